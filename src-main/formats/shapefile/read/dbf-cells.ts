import type { DbfField } from './dbf-header';

/** The records of one batch. */
export interface Records {
  length: number;
  bytes: Buffer;
  view: DataView;
  /** Where each record starts in `bytes`. */
  starts: Uint32Array;
  /** The number of each record in the file, from 0. */
  numbers: Uint32Array;
  /** The records are valid UTF-8 without zero bytes, so a text can be used where it lies. */
  isPlainText: boolean;
}

export const SPACE = 0x20;
export const ZERO = 0x30;
const FOUR_SPACES = 0x20202020;
const [EIGHT_SPACES] = new Float64Array(new Uint8Array(8).fill(SPACE).buffer);

/** Where a cell's content ends, before its padding of spaces or zero bytes. */
export function contentEnd(bytes: Buffer, view: DataView, start: number, width: number): number {
  let end = start + width;
  while (end - 8 >= start && view.getFloat64(end - 8, true) === EIGHT_SPACES) end -= 8;
  if (end - 4 >= start && view.getInt32(end - 4, true) === FOUR_SPACES) end -= 4;
  while (end > start && (bytes[end - 1]! | SPACE) === SPACE) end--;
  return end;
}

export function contentStart(bytes: Buffer, view: DataView, start: number, end: number): number {
  let at = start;
  while (at + 4 <= end && view.getInt32(at, true) === FOUR_SPACES) at += 4;
  while (at < end && bytes[at] === SPACE) at++;
  return at;
}

/** A cell that should hold ASCII, without its padding. */
export function cellText(records: Records, index: number, { offset, width }: DbfField): string {
  const start = records.starts[index]! + offset;
  return records.bytes
    .toString('latin1', start, start + width)
    .replaceAll('\0', ' ')
    .trim();
}
