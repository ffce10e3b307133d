import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { utfEncodingOf } from '../../system/text-file';
import { normalizeEncoding } from './names';
import { openDataFile, readBytes } from '../files/data-file';

const START_BYTES = 262_144;
const DECLARATION = /^\s*<\?xml[^>]*\?>/;

/** The start of an XML file as text, and the encoding that the file marks or declares. */
export function startOfXml(path: string): { start: string; encoding: string } {
  const file = openDataFile(path, path);
  const bytes = readBytes(file, 0, START_BYTES);
  file.close();
  return encodingOfXml(bytes);
}

export function encodingOfXml(bytes: Uint8Array): { start: string; encoding: string } {
  const marked = utfEncodingOf(bytes);
  const start = new TextDecoder(marked).decode(bytes.subarray(0, START_BYTES));
  const declared = /encoding\s*=\s*["']([^"']+)/.exec(DECLARATION.exec(start)?.[0] ?? '')?.[1];
  const isUnicode = marked !== 'UTF-8' || bytes[0] === 0xef || !declared || /^utf/i.test(declared);
  return { start, encoding: isUnicode ? marked : declared };
}

/** GDAL reads few encodings and no blank first line, so such a file is copied as plain UTF-8. */
export async function asUtf8(path: string, folder: string, chosen?: string): Promise<string> {
  const { start, encoding: own } = startOfXml(path);
  const encoding = chosen === undefined ? own : normalizeEncoding(chosen);
  const declaration = DECLARATION.exec(start)?.[0] ?? '';
  const isPlain = start.startsWith('<') && !/encoding\s*=\s*["'](?!utf-8)/i.test(declaration);
  if (encoding === 'UTF-8' && isPlain) return path;

  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) return path;
  const copy = join(folder, 'utf-8.xml');
  await pipeline(
    createReadStream(path),
    iconv.decodeStream(encoding),
    async function* (chunks) {
      let isFirst = true;
      for await (const chunk of chunks) {
        yield isFirst ? `<?xml version="1.0"?>${String(chunk).replace(DECLARATION, '')}` : chunk;
        isFirst = false;
      }
    },
    createWriteStream(copy),
  );
  return copy;
}
