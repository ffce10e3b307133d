import { isUtf8 } from 'node:buffer';
import type { Guess, GuessChoice } from '../../../src-core/data/store';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { warning } from '../row-warnings';
import { CANDIDATES, joined, rankEncodings } from './detect';
import { decode, isSingleByte, normalizeEncoding } from './names';
import { regionalEncodings } from './regions';

export interface EncodingClues {
  /** Values that have bytes outside ASCII. */
  samples: readonly Uint8Array[];
  /** The user's choice. */
  override?: string;
  /** The code of the data's coordinate system, whose area of use hints at a language. */
  crs?: string;
  /** The encodings that this kind of file usually has. */
  usual?: string[];
  declared?: {
    encoding: string;
    /** Such as "roads.cpg". */
    origin: string;
    /** Programs write this mark without looking at the text. */
    isHabit?: boolean;
  };
}

type Verdict = Pick<Guess, 'evidence' | 'sure'> & { value: string };

const SAMPLE_LENGTH = 60;
const MOST_SAMPLES = 2000;
// eslint-disable-next-line no-control-regex -- values end at control bytes
const WORD = /[^\0-\x1f",;]{1,120}/g;

/** The stretches of a text that have bytes outside ASCII, each once. */
export function samplesIn(bytes: Buffer, most = MOST_SAMPLES): Buffer[] {
  const words = new Set<string>();
  for (const [word] of bytes.toString('latin1').matchAll(WORD)) {
    if (/[\x80-\xff]/.test(word) && words.add(word).size >= most) break;
  }
  return [...words].map((word) => Buffer.from(word, 'latin1'));
}

export function guessEncoding(clues: EncodingClues): Guess & { value: string } {
  const { samples } = clues;
  const looksUtf8 = samples.length > 0 && mostlyUtf8(samples);
  const ranked =
    looksUtf8 || samples.length === 0
      ? CANDIDATES
      : rankEncodings(samples, [...regionalEncodings(clues.crs), ...(clues.usual ?? [])]);
  const verdict = verdictOn(clues, looksUtf8, ranked[0]!.encoding);
  const scripts = new Map([
    ['UTF-8', 'Unicode'],
    ...ranked.map(({ encoding, script }) => [encoding, script] as const),
  ]);
  const choices = [...new Set([verdict.value, ...scripts.keys()])].map((value): GuessChoice => {
    const label = scripts.has(value) ? `${value} (${scripts.get(value)})` : value;
    // The tables of the Asian encodings are slow to build, and here would only show nonsense.
    const isNonsense = looksUtf8 && value !== verdict.value && !isSingleByte(value);
    const read = (bytes: Uint8Array): string =>
      isNonsense ? new TextDecoder(value).decode(bytes) : decode(bytes, value);
    const texts = samples.slice(0, 3).map(read);
    const sample = [...texts.join(', ')].slice(0, SAMPLE_LENGTH).join('');
    return sample ? { value, label, sample } : { value, label };
  });
  return { option: 'encoding', label: 'Text encoding', ...verdict, choices };
}

export function unsureEncoding(fileName: string, { evidence, value, choices }: Guess): Diagnostic {
  const reading = `It is read as ${value}: "${choices?.[0]?.sample}".`;
  const message = `${evidence} ${reading} Choose another encoding if that looks wrong.`;
  return warning('encoding-unsure', `${fileName}: ${message}`);
}

function verdictOn(
  { samples, override, declared }: EncodingClues,
  looksUtf8: boolean,
  likeliest: string,
): Verdict {
  if (override !== undefined) {
    return { value: normalizeEncoding(override), evidence: 'You chose it.', sure: true };
  }
  if (!declared) {
    const verdict = (value: string, finding: string, sure: boolean): Verdict => {
      return { value, evidence: `No encoding is stated. ${finding}`, sure };
    };
    if (samples.length === 0) return verdict('UTF-8', 'All text is plain ASCII.', true);
    if (looksUtf8) return verdict('UTF-8', 'The text is valid UTF-8.', true);
    return verdict(likeliest, `The text is not UTF-8, and reads best as ${likeliest}.`, false);
  }

  const { encoding, origin, isHabit } = declared;
  const stated = `${origin} says ${encoding}`;
  const decodes = !decode(joined(samples), encoding).includes('\uFFFD');
  if (looksUtf8 && encoding !== 'UTF-8' && (isSingleByte(encoding) || !decodes)) {
    const evidence = `${stated}, but the text is valid UTF-8.`;
    return { value: isHabit ? 'UTF-8' : encoding, evidence, sure: isHabit === true };
  }
  if (isHabit && samples.length > 0 && likeliest !== encoding) {
    const evidence = `${stated}, as it does in many files, but the text reads best as ${likeliest}.`;
    return { value: likeliest, evidence, sure: false };
  }
  if (decodes || looksUtf8) return { value: encoding, evidence: `${stated}.`, sure: true };
  return { value: encoding, evidence: `${stated}, but some text is not valid in it.`, sure: false };
}

/** A field of fixed width may cut its last character short, which does not count against UTF-8. */
function mostlyUtf8(samples: readonly Uint8Array[]): boolean {
  const broken = samples.filter((sample) => !isUtf8(sample));
  const isCutShort = (sample: Uint8Array): boolean =>
    [1, 2, 3].some((cut) => sample.at(-cut)! >= 0xc2 && isUtf8(sample.subarray(0, -cut)));
  return broken.length <= samples.length / 2 && broken.every(isCutShort);
}
