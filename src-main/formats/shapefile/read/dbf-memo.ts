import { InputError } from '../../../../src-core/util/input-error';
import { formatCount } from '../../../../src-core/util/text';
import { readBytes, type DataFile } from '../../../pipeline/files/data-file';

/** The memo that a cell points to, if any. */
export type MemoReader = (cell: Buffer, record: number) => Buffer | undefined;

const DBASE_BLOCK = 512;
const DBASE_4_MARK = 0x0008ffff;
const END_OF_TEXT = 0x1a;

/** Reads FoxPro's .fpt and dBASE's .dbt files. */
export function memoReader(file: DataFile, isFoxPro: boolean): MemoReader {
  const header = Buffer.concat([readBytes(file, 0, 22)], 22);
  const blockSize = (isFoxPro ? header.readUInt16BE(6) : header.readUInt16LE(20)) || DBASE_BLOCK;

  return (cell, record) => {
    if (cell.every((byte) => byte === 0x20)) return undefined;
    const block = cell.length === 4 ? cell.readUInt32LE() : parseInt(cell.toString('latin1'), 10);
    if (!(block > 0)) return undefined;
    const start = block * blockSize;
    const stretch = (position: number, length: number): Buffer => {
      if (position + length <= file.size) return readBytes(file, position, length);
      throw new InputError(
        `${file.name} is cut short: the memo of record ${formatCount(record + 1)} lies past its ` +
          'end. Get a complete copy of the file.',
      );
    };
    if (isFoxPro) return stretch(start + 8, stretch(start, 8).readUInt32BE(4));
    if (start + 8 <= file.size && stretch(start, 8).readUInt32LE() === DBASE_4_MARK) {
      return stretch(start + 8, Math.max(0, stretch(start, 8).readUInt32LE(4) - 8));
    }
    for (let length = DBASE_BLOCK; ; length *= 4) {
      const bytes = stretch(start, Math.max(1, Math.min(length, file.size - start)));
      const end = bytes.indexOf(END_OF_TEXT);
      if (end >= 0 || bytes.length < length) return end < 0 ? bytes : bytes.subarray(0, end);
    }
  };
}
