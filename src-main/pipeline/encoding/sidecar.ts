import { utfEncodingOf } from '../../system/text-file';
import { decode } from './names';
import { readBytes, type DataFile } from '../files/data-file';

const MOST_SIDECAR_BYTES = 65_536;

/** As editors save it: UTF-8, UTF-16 or Latin-1, with or without a byte-order mark. */
export function sidecarText(file: DataFile): string {
  const bytes = readBytes(file, 0, MOST_SIDECAR_BYTES);
  const text = decode(bytes, utfEncodingOf(bytes));
  const readable = text.includes('\uFFFD') ? decode(bytes, 'windows-1252') : text;
  return readable.replaceAll('\0', '').trim();
}
