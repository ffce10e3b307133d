// Ranks encodings by how much the decoded text looks like writing. chardet's letter statistics
// need sentences, so they only break ties, and only where there is enough text.
import chardet from 'chardet';
import iconv from 'iconv-lite';
import { decode, encodingNamed } from './names';

export interface Candidate {
  encoding: string;
  script: string;
  /** The first bytes of the characters in everyday use, in a double-byte encoding. */
  commonLeads?: [first: number, last: number];
}

/** The commonest first. */
export const CANDIDATES: Candidate[] = [
  { encoding: 'windows-1252', script: 'Western European' },
  { encoding: 'windows-1250', script: 'Central European' },
  { encoding: 'windows-1251', script: 'Cyrillic' },
  { encoding: 'GBK', script: 'Simplified Chinese', commonLeads: [0xb0, 0xd7] },
  { encoding: 'Shift_JIS', script: 'Japanese', commonLeads: [0x81, 0x98] },
  { encoding: 'Big5', script: 'Traditional Chinese', commonLeads: [0xa4, 0xc6] },
  { encoding: 'EUC-KR', script: 'Korean', commonLeads: [0xb0, 0xc8] },
  { encoding: 'EUC-JP', script: 'Japanese', commonLeads: [0xa4, 0xcf] },
  { encoding: 'CP850', script: 'Western European, DOS' },
  { encoding: 'CP852', script: 'Central European, DOS' },
  { encoding: 'ISO-8859-2', script: 'Central European' },
  { encoding: 'CP866', script: 'Cyrillic, DOS' },
  { encoding: 'KOI8-R', script: 'Cyrillic' },
  { encoding: 'windows-1253', script: 'Greek' },
  { encoding: 'windows-1254', script: 'Turkish' },
  { encoding: 'windows-1255', script: 'Hebrew' },
  { encoding: 'windows-1256', script: 'Arabic' },
  { encoding: 'windows-1257', script: 'Baltic' },
  { encoding: 'windows-874', script: 'Thai' },
];

/** Everyday Chinese has the same bytes as Korean, but as Korean it gives mostly rare syllables. */
const COMMON_HANGUL =
  '가각간갈감갑강개거건검게경계고곡골공과곽관광괴교구국군굴궁권귀규그근글금기길김나낙난날남' +
  '납내너네년노녹논농누는능니다단달담답당대더덕데도독돈돌동두둔드들등디라락란람랑래량러레려' +
  '력련령례로록론롱료룡루류륜르른를릉리린림립마막만말망매맥머메면명모목몽묘무문물미민밀바박' +
  '반발방배백버번범법벽변별병보복본봉부북분불비빌사산살삼상새생서석선설성세센소속손송수숙순' +
  '술숭스습승시식신실심아악안암압앙애야약양어언업에여역연열염영예오옥온올완왕외요용우욱운울' +
  '웅원월위유육윤율은을음읍응의이익인일임입자작잠장재저적전절점접정제조족종좌주죽준중지직진' +
  '질집차착찬창채처척천철청체초촌총최추축춘출충측치칠카코크타탄탑태택터테토통트특파판팔페편' +
  '평포표풍프피하학한함합항해행향허현협형호홍화확환활황회횡효후휴흥희';
/** Enough to settle a tie, and too little to overrule the text. */
const PREFERENCE = 0.08;
const SCORED_BYTES = 4096;
const BYTES_FOR_STATISTICS = 200;
/** chardet gives the ISO name unless it sees a byte that only Windows uses. */
const WINDOWS_TWINS = new Map([
  ['ISO-8859-1', 'windows-1252'],
  ['ISO-8859-2', 'windows-1250'],
  ['ISO-8859-7', 'windows-1253'],
  ['ISO-8859-8', 'windows-1255'],
  ['ISO-8859-9', 'windows-1254'],
  ['GB18030', 'GBK'],
]);

/** A store is opened for every page of a table, with the samples that it kept. */
const knownScores = new WeakMap<readonly Uint8Array[], number[]>();

/** The encodings from before Unicode, the likeliest for these values first. */
export function rankEncodings(samples: readonly Uint8Array[], preferred: string[]): Candidate[] {
  if (!knownScores.has(samples)) knownScores.set(samples, scoresOf(samples));
  return knownScores
    .get(samples)!
    .map((score, order) => {
      const candidate = CANDIDATES[order]!;
      const votes = preferred.filter((encoding) => encoding === candidate.encoding).length;
      return { candidate, score: score + votes * PREFERENCE };
    })
    .sort((a, b) => b.score - a.score)
    .map(({ candidate }) => candidate);
}

function scoresOf(samples: readonly Uint8Array[]): number[] {
  const bytes = joined(samples).subarray(0, SCORED_BYTES);
  const confidences = statisticsOf(bytes);
  return CANDIDATES.map((candidate, order) => {
    const confidence = confidences.get(candidate.encoding) ?? 0;
    const prior = order === 0 ? 0.03 : -order / 500;
    return plausibility(bytes, candidate) + 0.3 * confidence + prior;
  });
}

export function joined(samples: readonly Uint8Array[]): Buffer {
  const space = Buffer.from(' ');
  return Buffer.concat(samples.flatMap((sample) => [sample, space]));
}

function statisticsOf(bytes: Buffer): Map<string, number> {
  const confidences = new Map<string, number>();
  if (bytes.length < BYTES_FOR_STATISTICS) return confidences;
  for (const { name, confidence } of chardet.analyse(bytes).reverse()) {
    const encoding = encodingNamed(name) ?? name;
    confidences.set(encoding, confidence / 100);
    confidences.set(WINDOWS_TWINS.get(encoding) ?? encoding, confidence / 100);
  }
  return confidences;
}

/** The mean score of the characters outside ASCII: 1 where each fits its place in a word. */
function plausibility(bytes: Buffer, candidate: Candidate): number {
  const text = decode(bytes, candidate.encoding);
  const scores = [...text.matchAll(/[^\0-\x7f]/g)].map(({ index }) =>
    scoreAt(text, index, candidate),
  );
  return scores.reduce((sum, score) => sum + score, 0) / Math.max(1, scores.length);
}

function scoreAt(text: string, index: number, { encoding, commonLeads }: Candidate): number {
  const character = text[index]!;
  const around = text.slice(Math.max(0, index - 1), index + 2);
  if (/[\uFFFD\p{C}]/u.test(character)) return -2;
  if (commonLeads) {
    if (/[a-z]/.test(around)) return 0;
    if (/\p{Script=Hangul}/u.test(character)) return COMMON_HANGUL.includes(character) ? 1.25 : 0.6;
    const [lead = 0, trail] = iconv.encode(character, encoding);
    const isCommon = trail !== undefined && lead >= commonLeads[0] && lead <= commonLeads[1];
    const isExtension = encoding !== 'Shift_JIS' && encoding !== 'Big5' && trail! < 0xa1;
    return isCommon && !isExtension ? (/[A-Z]/.test(around) ? 0.8 : 1.05) : 0.3;
  }
  if (!/[\p{L}\p{M}]/u.test(character) || /[ªºµ]/.test(character)) {
    const isEveryday = /[°²³ºªµ€£§©®«»–—‘’“”…·×±½\u00a0]/.test(character);
    return isEveryday && !/^\p{L}[^’–]\p{L}$/u.test(around) ? 0.9 : 0;
  }
  if (/\p{Ll}\p{Lu}/u.test(around)) return 0;
  // Two letters by themselves make a word in any script.
  if (isInPair(text, index)) return 0.8;
  if (/\p{Script=Latin}/u.test(character)) return /[a-z]/i.test(around) ? 1 : 0.3;
  if (/[a-z]/i.test(around)) return 0;
  return /\p{L}[\p{L}\p{M}]/u.test(around) ? 1 : 0.3;
}

function isInPair(text: string, index: number): boolean {
  const isLetter = (at: number): boolean => /[\p{L}\p{M}]/u.test(text[at] ?? '');
  const first = isLetter(index - 1) ? index - 1 : index;
  const isWord = !isLetter(first - 1) && isLetter(first + 1) && !isLetter(first + 2);
  return isWord && !/[a-z]/i.test(text.slice(first, first + 2));
}
