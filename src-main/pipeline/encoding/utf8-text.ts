// Parsers read UTF-8 only. A text file in another encoding is first copied into it.
/* eslint-disable no-control-regex -- control bytes tell text from other files */
import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Guess } from '../../../src-core/data/store';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { formatCount } from '../../../src-core/util/text';
import type { Source } from '../../../src-core/model/project';
import { utfEncodingOf } from '../../system/text-file';
import { chunksOf, readBytes, type DataFile } from '../files/data-file';
import { Kept } from '../files/kept';
import { scratchFile } from '../files/scratch';
import { warning } from '../row-warnings';
import { guessEncoding, samplesIn, unsureEncoding } from './guess';

/** The stretch of a file that is UTF-8 text, without marks before it or padding after it. */
export interface TextRange {
  file: DataFile;
  start: number;
  end: number;
}

export interface Utf8Text extends TextRange {
  guess: Guess & { value: string };
  diagnostics: Diagnostic[];
}

const HEAD_BYTES = 65_536;
const MOST_SAMPLES = 2000;
const MOST_SAMPLED_CHUNKS = 16;
const MARK = Buffer.from('\uFEFF');
const REPLACEMENT = Buffer.from('\uFFFD');

const decodings = new Kept<Pick<Utf8Text, 'guess' | 'diagnostics'> & { copy?: DataFile }>();

export function utf8Text(
  original: DataFile,
  { encoding, crs }: Pick<Source, 'encoding' | 'crs'>,
): Utf8Text {
  const { copy, ...found } = decodings.get([original.stamp, encoding, crs], () =>
    decoding(original, encoding, crs),
  );
  const file = copy ?? original;
  let start = 0;
  while (start < 9 && readBytes(file, start, 3).equals(MARK)) start += 3;
  const tail = readBytes(file, Math.max(start, file.size - HEAD_BYTES), HEAD_BYTES);
  let kept = tail.length;
  while (tail[kept - 1] === 0 || tail[kept - 1] === 0x1a) kept--;
  return { file, start, end: file.size - (tail.length - kept), ...found };
}

/** The start of a file, good enough to tell its format by. Nothing when it is not text. */
export function headOf(file: DataFile): string | undefined {
  const bytes = readBytes(file, 0, HEAD_BYTES);
  const text = iconv.decode(bytes, wideEncodingOf(bytes) ?? 'UTF-8');
  let end = text.length;
  while (end > 1 && (text[end - 1] === '\0' || text[end - 1] === '\x1a')) end--;
  const head = text.slice(0, end);
  const controls = head.match(/[\0-\x08\x0e-\x1a]/g)?.length ?? 0;
  return controls > head.length / 100 ? undefined : head;
}

/** The line that a byte is on, counted from 1. */
export function lineAt(file: DataFile, position: number): number {
  let line = 1;
  for (const chunk of chunksOf(file, position)) {
    for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) line++;
  }
  return line;
}

function wideEncodingOf(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return mark[0] === 'f' ? 'UTF-32LE' : 'UTF-32BE';
  const encoding = utfEncodingOf(bytes);
  const isMarked = bytes[0]! >= 0xfe && bytes[1]! >= 0xfe;
  const repeats = bytes[encoding === 'UTF-16LE' ? 3 : 2] === 0;
  return encoding !== 'UTF-8' && (isMarked || repeats) ? encoding : undefined;
}

function decoding(file: DataFile, chosen?: string, crs?: string): ReturnType<typeof decodings.get> {
  const start = readBytes(file, 0, 4);
  const [, bits, order] = /^utf-?(16|32)-?([lb]e)?$/i.exec(chosen ?? '') ?? [];
  const marked = wideEncodingOf(start);
  const named = order || !marked ? `UTF-${bits}${order?.toUpperCase() ?? 'LE'}` : marked;
  const wide = bits ? named : chosen === undefined ? marked : undefined;
  if (!wide && headOf(file) === undefined) {
    throw new InputError(`${file.name} is not text. Check that it is the right file.`);
  }

  const { samples, isValid } = wide ? { samples: [], isValid: false } : sampleText(file);
  const hasMark = start.subarray(0, 3).equals(MARK);
  const declared = hasMark ? { encoding: 'UTF-8', origin: 'The byte-order mark' } : undefined;
  const guess = guessEncoding({ samples, override: wide ? undefined : chosen, declared, crs });
  if (wide) {
    guess.value = wide;
    guess.evidence = bits ? 'You chose it.' : `The first bytes are those of ${wide}.`;
    guess.choices?.unshift({ value: wide, label: `${wide} (Unicode)` });
  }
  const diagnostics = guess.sure ? [] : [unsureEncoding(file.name, guess)];
  if (isValid && (guess.value === 'UTF-8' || samples.length === 0)) return { guess, diagnostics };

  const decoder = iconv.getDecoder(guess.value === 'ISO-8859-1' ? 'windows-1252' : guess.value);
  const copy = scratchFile(file, (write) => {
    for (const chunk of chunksOf(file)) write(decoder.write(chunk));
    write(decoder.end() ?? '');
  });
  return { guess, copy, diagnostics: [...diagnostics, ...undecodable(copy, guess.value)] };
}

/** Where some text is not UTF-8, the samples are of that text. */
function sampleText(file: DataFile): { samples: Buffer[]; isValid: boolean } {
  const words = new Set<string>();
  let invalidChunks = 0;
  for (const chunk of chunksOf(file)) {
    if (isAscii(chunk)) continue;
    const isValid = isUtf8(chunk);
    if (isValid && (words.size > 0 || invalidChunks > 0)) continue;
    if (!isValid && invalidChunks++ === 0) words.clear();
    const found = isValid
      ? samplesIn(chunk, 20)
          .filter((word) => isUtf8(word))
          .slice(0, 3)
      : samplesIn(chunk);
    for (const word of found) words.add(word.toString('latin1'));
    if (words.size >= MOST_SAMPLES || invalidChunks >= MOST_SAMPLED_CHUNKS) break;
  }
  const samples = [...words].map((word) => Buffer.from(word, 'latin1'));
  // A stray byte should not turn all other text into nonsense.
  const valid = samples.filter((sample) => isUtf8(sample));
  const isMostlyValid = 2 * valid.length > samples.length;
  return { samples: isMostlyValid ? valid : samples, isValid: invalidChunks === 0 };
}

function undecodable(copy: DataFile, encoding: string): Diagnostic[] {
  let position = 0;
  for (const chunk of chunksOf(copy)) {
    const at = chunk.indexOf(REPLACEMENT);
    if (at >= 0) {
      const place = `${copy.name}, from line ${formatCount(lineAt(copy, position + at))} on`;
      const fault = `some bytes are not ${encoding} text and are read as \uFFFD`;
      return [warning('undecodable-text', `${place}: ${fault}. Try another encoding.`)];
    }
    position += chunk.length;
  }
  return [];
}
