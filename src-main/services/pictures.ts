// Icons, overlays and base map tiles for the window, which may not read files or the web itself.
import { readFile, stat } from 'node:fs/promises';
import type { Picture } from '../../src-core/api/api';
import { rootNameOf } from '../../src-core/xml/root';
import { InputError } from '../../src-core/util/input-error';

const MOST_MB = 16;

/** Known by its first bytes, whatever its name says. */
const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
];

export async function readPicture(address: string): Promise<Picture> {
  const bytes = /^https?:\/\//i.test(address) ? await fetched(address) : await stored(address);
  const start = bytes.toString('latin1', 0, 4096);
  const isSvg = rootNameOf(start.replace(/^\xef\xbb\xbf/, '')) === 'svg';
  const mediaType = isSvg
    ? 'image/svg+xml'
    : SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  if (!mediaType) throw new InputError('It is not a PNG, JPEG, GIF, WebP or SVG picture.');
  return { bytes, mediaType };
}

async function stored(path: string): Promise<Buffer> {
  const file = await stat(path).catch(() => undefined);
  if (!file?.isFile()) throw new InputError('There is no such file.');
  if (file.size > MOST_MB * 2 ** 20) throw new InputError(`It is larger than ${MOST_MB} MB.`);
  return readFile(path);
}

async function fetched(address: string): Promise<Buffer> {
  const { download } = await import('./web/http');
  const pieces: Uint8Array[] = [];
  const request = { home: address, url: new URL(address), accept: 'image/*' };
  await download(request, MOST_MB, (bytes) => pieces.push(bytes));
  return Buffer.concat(pieces);
}
