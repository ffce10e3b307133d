// Reads single values out of columns. Loops over every row should use the arrays directly.
import { firstPointOf, SHAPE, shapeName, type GeometryColumn } from '../../geometry/column';
import { counted } from '../../util/text';
import type { Value } from '../../values/value';
import type { BytesColumn, Column } from './batch';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
/** A geometry gives a short summary, and JSON stays text so that long numbers keep their digits. */
export function valueAt(column: Column, index: number): Value {
  if (column.nulls[index]) return null;
  switch (column.kind) {
    case 'number':
      return column.values[index]!;
    case 'int64':
      return wholeNumberValue(column.values[index]!);
    case 'boolean':
      return column.values[index] === 1;
    case 'date':
      return isoDate(column.values[index]!);
    case 'bytes':
      return textAt(column, index);
    case 'geometry':
      return summaryAt(column, index);
  }
}

export function textAt(column: BytesColumn, index: number): string {
  const bytes = column.bytes.subarray(column.starts[index], column.ends[index]);
  if (column.type !== 'binary') return utf8.decode(bytes);
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

/** A number where that is exact, else a string of digits. */
export function wholeNumberValue(value: bigint): number | string {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : String(value);
}

export function isoDate(yyyymmdd: number): string {
  const digits = String(yyyymmdd).padStart(8, '0');
  return `${digits.slice(0, 4)}-${digits.slice(4, 6)}-${digits.slice(6)}`;
}

function summaryAt(column: GeometryColumn, index: number): string {
  const shape = column.shapes[index]!;
  if (shape === SHAPE.Point) return 'Point';
  const points = firstPointOf(column, index + 1) - firstPointOf(column, index);
  return `${shapeName(shape)}, ${counted(points, 'point')}`;
}
