// The field types that FoxPro and later dBASE versions added. They are rare, so clarity wins.
import type { Column } from '../../../../src-core/data/batch/batch';
import { buildColumn, type AttributeType } from '../../../../src-core/data/batch/column-builder';
import type { Constraints } from '../../../../src-core/model/project';
import { parseDigits } from '../../../../src-core/values/digits';
import type { Value } from '../../../../src-core/values/value';
import { decode } from '../../../pipeline/encoding/names';
import { beforeZero } from '../../../pipeline/encoding/transcoder';
import type { Records } from './dbf-cells';
import { isBitSet, type DbfField, type DbfHeader } from './dbf-header';
import type { MemoReader } from './dbf-memo';

export interface BinaryContext {
  dialect: DbfHeader['dialect'];
  memo?: MemoReader;
  encoding: string;
  onUndecodable(record: number): void;
}

export interface BinaryField {
  constraints: Constraints & { type: AttributeType };
  /** The cell points into the memo file. */
  isMemo?: boolean;
  /** Without it, the bytes themselves are the value. */
  parse?(cell: Buffer): Value;
}

const DAY_MS = 86_400_000;
const JULIAN_1970 = 2_440_588;
const DAYS_FROM_YEAR_0_TO_1970 = 719_163;

export function binaryFieldOf(
  { letter, width }: DbfField,
  dialect: DbfHeader['dialect'],
): BinaryField | undefined {
  const isSortable = dialect === 'dBASE 7';
  const field = (type: AttributeType, parse: BinaryField['parse']): BinaryField => {
    return { constraints: { type }, parse };
  };
  switch (`${letter}${width}`) {
    case 'I4':
    case '+4':
      return field('int32', isSortable ? sortableInteger : (cell) => cell.readInt32LE());
    case 'B8':
    case 'O8':
      return field('float64', (cell) =>
        finite(isSortable ? sortableDouble(cell) : cell.readDoubleLE()),
      );
    case 'Y8':
      return {
        constraints: { type: 'decimal', precision: 19, scale: 4 },
        parse: (cell) => parseDigits(`${cell.readBigInt64LE()}e-4`)!,
      };
    case 'T8':
    case '@8':
      return field('datetime', isSortable ? dbaseMoment : julianMoment);
  }
  if (letter === 'M') return { constraints: { type: 'text' }, isMemo: true };
  if ('BGPW'.includes(letter)) return { constraints: { type: 'binary' }, isMemo: true };
  if (letter === 'V') return { constraints: { type: 'text', length: Math.max(1, width) } };
  return letter === 'Q' ? { constraints: { type: 'binary' } } : undefined;
}

export function readBinaryField(
  { bytes, starts, numbers, length }: Records,
  { offset, width, shortBit }: DbfField,
  { constraints: { type }, isMemo, parse }: BinaryField,
  { memo, encoding, onUndecodable }: BinaryContext,
): Column {
  const values = Array.from({ length }, (_, index): Value => {
    const start = starts[index]!;
    let cell: Buffer | undefined = bytes.subarray(start + offset, start + offset + width);
    if (parse) return cell.every((byte) => byte === 0x20) ? null : parse(cell);
    if (isMemo) cell = memo?.(cell, numbers[index]!);
    else if (isBitSet(bytes, start, shortBit)) cell = cell.subarray(0, cell.at(-1));
    if (!cell?.length) return null;
    if (type === 'binary') return cell.toString('base64');
    const text = decode(beforeZero(cell), encoding).trimEnd();
    if (text.includes('\uFFFD')) onUndecodable(numbers[index]!);
    return text || null;
  });
  return buildColumn(type, values);
}

function finite(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

/** dBASE 7 flips bits so that numbers sort as bytes do. All zeros means no value. */
function sortableInteger(cell: Buffer): number | null {
  return cell.readInt32BE() === 0 ? null : cell.readInt32BE() ^ (1 << 31);
}

function sortableDouble(cell: Buffer): number {
  if (cell[0]! & 0x80) return -cell.readDoubleBE();
  return Buffer.from(cell.map((byte) => ~byte)).readDoubleBE();
}

function dbaseMoment(cell: Buffer): string | null {
  return momentAt(Math.abs(cell.readDoubleBE()) - DAYS_FROM_YEAR_0_TO_1970 * DAY_MS);
}

function julianMoment(cell: Buffer): string | null {
  return momentAt((cell.readInt32LE() - JULIAN_1970) * DAY_MS + cell.readInt32LE(4));
}

function momentAt(milliseconds: number): string | null {
  const moment = new Date(milliseconds);
  const year = moment.getUTCFullYear();
  return year >= 1 && year <= 9999 ? moment.toISOString().replace(/\.?0*Z$/, '') : null;
}
