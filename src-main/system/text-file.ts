import { createReadStream } from 'node:fs';
import { InputError } from '../../src-core/util/input-error';
import { plainFileError } from './file-errors';

export const TEXT_LIMIT_MB = 64;

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
export async function readTextFile(path: string): Promise<string> {
  return decodeTextFile(await readTextBytes(path), path);
}

export async function readTextBytes(path: string): Promise<Buffer> {
  const limit = TEXT_LIMIT_MB * 1024 * 1024;
  const chunks: Buffer[] = [];
  try {
    // As a stream, because a pipe does not tell its size.
    for await (const chunk of createReadStream(path, { end: limit })) chunks.push(chunk as Buffer);
  } catch (error) {
    throw plainFileError(error, 'read', path);
  }
  const bytes = Buffer.concat(chunks);
  if (bytes.length <= limit) return bytes;
  throw new InputError(
    `Cannot read ${path}: it is larger than ${TEXT_LIMIT_MB} MB. Check that it is the right file.`,
  );
}

export function decodeTextFile(bytes: Uint8Array, path: string): string {
  const encoding = utfEncodingOf(bytes);
  const refusal = (text: string, position: number): InputError => {
    const line = text.slice(0, position).split('\n').length;
    return new InputError(
      `Cannot read ${path}: line ${line} is not ${encoding} text. ` +
        'Check that it is the right file, and save it as UTF-8.',
    );
  };
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const damaged = new TextDecoder(encoding).decode(bytes);
    throw refusal(damaged, damaged.indexOf('\uFFFD'));
  }
  if (text.includes('\0')) throw refusal(text, text.indexOf('\0'));
  return text;
}

/** Without a mark, UTF-16 shows by the zero half of its first character. */
export function utfEncodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'UTF-16LE';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'UTF-16BE';
  return 'UTF-8';
}
