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

/** The encodings from before Unicode, the likeliest for these values first. */
export function rankEncodings(samples: readonly Uint8Array[]): Candidate[] {
  const bytes = joined(samples).subarray(0, SCORED_BYTES);
  const confidences = statisticsOf(bytes);
  return CANDIDATES.map((candidate, order) => {
    const confidence = confidences.get(candidate.encoding) ?? 0;
    const prior = order === 0 ? 0.03 : -order / 500;
    return { candidate, score: plausibility(bytes, candidate) + 0.3 * confidence + prior };
  })
    .sort((a, b) => b.score - a.score)
    .map(({ candidate }) => candidate);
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
  if (/\p{Script=Latin}/u.test(character)) return /[a-z]/i.test(around) ? 1 : 0.3;
  if (/[a-z]/i.test(around)) return 0;
  return /\p{L}[\p{L}\p{M}]/u.test(around) ? 1 : 0.3;
}
