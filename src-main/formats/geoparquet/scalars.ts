// Parquet's types as ours: https://github.com/apache/parquet-format/blob/master/LogicalTypes.md
import type { SchemaElement } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import type { AttributeType } from '../../../src-core/data/batch/column-builder';
import type { Property } from '../../../src-core/model/project';
import { shortestSingle, withoutTrailingZeros } from '../../../src-core/values/digits';
import type { RowWarning } from '../../pipeline/row-warnings';
import type { Stored } from './pages';

export interface ScalarType {
  property: Pick<Property, 'precision' | 'scale' | 'timeZone'> & { type: AttributeType };
  /**
   * Absent where the stored value is ours already. Gives null for one that we cannot hold.
   * Bytes are reused: copy them before the next call.
   */
  convert?(stored: Stored): Stored | string | null;
  /** What a null from `convert` means. */
  loss?: RowWarning;
}

const NOT_FINITE = {
  code: 'number-infinite',
  text: 'NaN or an infinite number is read as no value.',
};
const OUT_OF_RANGE = {
  code: 'date-out-of-range',
  text: 'a date outside the years 1 to 9999, or a time outside the day, is read as no value.',
};

export const DAY_MILLISECONDS = 86_400_000;
const [FIRST_DAY, LAST_DAY] = [-719_162, 2_932_896];
const JULIAN_DAY_OF_1970 = 2_440_588n;
const DAY_NANOSECONDS = 86_400_000_000_000n;
const TICKS_PER_SECOND = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };
const MOST_SCALE = 1000;
const [POINT, ZERO, UTC] = [46, 48, 90];

// Times are spelled in one buffer, as a string for each takes several times as long.
const spelling = new TextEncoder().encode('0000-00-00T00:00:00.000000000Z');
const datetimes = Array.from({ length: spelling.length + 1 }, (_, end) =>
  spelling.subarray(0, end),
);
const calendar = new Date(0);
const lastDate = { days: 0, date: 19700101 };

/** Nothing for a type that is not read. */
export function scalarTypeOf(element: SchemaElement): ScalarType | undefined {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const is = (name: string): boolean => logical?.type === name || converted.startsWith(name);
  const isInteger = type === 'INT32' || type === 'INT64';
  const isBytes = type === 'BYTE_ARRAY' || type === 'FIXED_LEN_BYTE_ARRAY';

  if (is('DECIMAL') && (isInteger || isBytes)) {
    const { precision, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
    if (scale < 0 || scale > MOST_SCALE) return undefined;
    const convert = (stored: Stored): string => decimalOf(unscaledOf(stored), scale);
    return { property: { type: 'decimal', precision, scale }, convert };
  }
  if (isInteger && (is('TIME') || is('TIMESTAMP'))) return temporalTypeOf(element);
  if (type === 'INT32' && is('DATE')) {
    return {
      property: { type: 'date' },
      convert: (days) => dateOf(days as number),
      loss: OUT_OF_RANGE,
    };
  }
  if (isInteger) return integerTypeOf(element);
  if (type === 'BOOLEAN') return { property: { type: 'boolean' } };
  if (type === 'DOUBLE') return floatType('float64', Number);
  if (type === 'FLOAT') return floatType('float32', Number);
  if (type === 'INT96') {
    const convert = (stored: Stored): Stored | null => {
      const days = ((stored as bigint) >> 64n) - JULIAN_DAY_OF_1970;
      return datetimeOf(days * DAY_NANOSECONDS + BigInt.asIntN(64, stored as bigint), 1e9, false);
    };
    return { property: { type: 'datetime', timeZone: false }, convert, loss: OUT_OF_RANGE };
  }
  if (!isBytes) return undefined;
  if (is('FLOAT16')) return floatType('float32', (bytes) => parseFloat16(bytes as Uint8Array)!);
  if (is('UUID') && element.type_length === 16) {
    return { property: { type: 'uuid' }, convert: uuidOf };
  }
  if (is('INTERVAL') && element.type_length === 12) {
    return { property: { type: 'text' }, convert: durationOf };
  }
  if (is('JSON')) return { property: { type: 'json' } };
  return { property: { type: ['STRING', 'UTF8', 'ENUM'].some(is) ? 'text' : 'binary' } };
}

function integerTypeOf(element: SchemaElement): ScalarType {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const stated = logical?.type === 'INTEGER' ? logical : undefined;
  const isSigned = stated?.isSigned ?? !converted.startsWith('UINT');
  if (type === 'INT64') {
    if (isSigned) return { property: { type: 'int64' } };
    const convert = (stored: Stored): string => String(BigInt.asUintN(64, stored as bigint));
    return { property: { type: 'decimal', precision: 20, scale: 0 }, convert };
  }
  const bits = stated?.bitWidth ?? Number(/INT_(\d+)/.exec(converted)?.[1] ?? 32);
  const needed = isSigned ? bits : bits + 1;
  if (needed <= 32) return { property: { type: needed <= 16 ? 'int16' : 'int32' } };
  return { property: { type: 'int64' }, convert: (stored) => BigInt((stored as number) >>> 0) };
}

function floatType(type: 'float32' | 'float64', decode: (stored: Stored) => number): ScalarType {
  const convert = (stored: Stored): number | null => {
    const number = decode(stored);
    if (!Number.isFinite(number)) return null;
    return type === 'float32' ? shortestSingle(number) : number;
  };
  return { property: { type }, convert, loss: NOT_FINITE };
}

function temporalTypeOf(element: SchemaElement): ScalarType {
  const { logical_type, converted_type = '' } = element;
  const logical = logical_type && 'unit' in logical_type ? logical_type : undefined;
  const perSecond =
    TICKS_PER_SECOND[logical?.unit ?? (/MILLIS/.test(converted_type) ? 'MILLIS' : 'MICROS')];
  if (!(logical?.type ?? converted_type).startsWith('TIMESTAMP')) {
    const convert = (ticks: Stored): Stored | null => timeOf(Number(ticks), perSecond);
    return { property: { type: 'time' }, convert, loss: OUT_OF_RANGE };
  }
  const timeZone = logical?.isAdjustedToUTC ?? true;
  const convert = (ticks: Stored): Stored | null =>
    datetimeOf(BigInt(ticks as bigint), perSecond, timeZone);
  return { property: { type: 'datetime', timeZone }, convert, loss: OUT_OF_RANGE };
}

function unscaledOf(stored: Stored): bigint | number {
  if (!(stored instanceof Uint8Array)) return stored as bigint | number;
  return BigInt.asIntN(8 * stored.length, BigInt(`0x0${bufferOf(stored).toString('hex')}`));
}

function decimalOf(unscaled: bigint | number, scale: number): string {
  const small = Number(unscaled);
  // A double gives back up to 15 digits exactly, and prints these sizes without an exponent.
  if (Math.abs(small) < 1e15 && scale <= 6) return String(small / 10 ** scale);
  const digits = String(small < 0 ? -unscaled : unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const fraction = withoutTrailingZeros(digits.slice(point));
  return (small < 0 ? '-' : '') + digits.slice(0, point) + (fraction && `.${fraction}`);
}

/** As the number yyyymmdd. */
function dateOf(days: number): number | null {
  if (days < FIRST_DAY || days > LAST_DAY) return null;
  if (days !== lastDate.days) {
    calendar.setTime(days * DAY_MILLISECONDS);
    const month = 100 * calendar.getUTCFullYear() + calendar.getUTCMonth() + 1;
    lastDate.date = 100 * month + calendar.getUTCDate();
    lastDate.days = days;
  }
  return lastDate.date;
}

/** Writes the last digits of a whole number into `spelling`, ending before `end`. */
function spellDigits(number: number, count: number, end: number): void {
  for (let rest = number; count > 0; count--, rest = (rest / 10) | 0) {
    spelling[--end] = ZERO + (rest % 10);
  }
}

/** Returns where the time ends in `spelling`. */
function spellTime(ticks: number, perSecond: number): number {
  const seconds = Math.floor(ticks / perSecond);
  spellDigits((seconds / 3600) | 0, 2, 13);
  spellDigits(((seconds / 60) | 0) % 60, 2, 16);
  spellDigits(seconds % 60, 2, 19);
  const nanoseconds = (ticks - seconds * perSecond) * (1e9 / perSecond);
  if (nanoseconds === 0) return 19;
  spelling[19] = POINT;
  let end = 29;
  spellDigits(nanoseconds, 9, end);
  while (spelling[end - 1] === ZERO) end--;
  return end;
}

function timeOf(ticks: number, perSecond: number): Uint8Array | null {
  const isInDay = ticks >= 0 && ticks < 86_400 * perSecond;
  return isInDay ? spelling.subarray(11, spellTime(ticks, perSecond)) : null;
}

function datetimeOf(ticks: bigint, perSecond: number, isUtc: boolean): Uint8Array | null {
  const perDay = 86_400 * perSecond;
  const rough = Number(ticks);
  const signed = Number.isSafeInteger(rough) ? rough % perDay : Number(ticks % BigInt(perDay));
  const rest = signed < 0 ? signed + perDay : signed;
  const date = dateOf(Math.round((rough - rest) / perDay));
  if (date === null) return null;
  spellDigits((date / 10_000) | 0, 4, 4);
  spellDigits((date / 100) | 0, 2, 7);
  spellDigits(date, 2, 10);
  let end = spellTime(rest, perSecond);
  if (isUtc) spelling[end++] = UTC;
  return datetimes[end]!;
}

function uuidOf(stored: Stored): string {
  const hex = bufferOf(stored as Uint8Array).toString('hex');
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/** As an ISO 8601 duration. */
function durationOf(stored: Stored): string {
  const partAt = (at: number): number => bufferOf(stored as Uint8Array).readUInt32LE(at);
  return `P${partAt(0)}M${partAt(4)}DT${partAt(8) / 1000}S`;
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
