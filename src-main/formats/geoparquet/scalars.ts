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
  /** Absent where the stored value is ours already. Null for one that we cannot hold. */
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
const UNIT_DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const MOST_SCALE = 1000;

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
    const convert = (stored: Stored): string | null => {
      const days = ((stored as bigint) >> 64n) - JULIAN_DAY_OF_1970;
      return datetimeOf(days * DAY_NANOSECONDS + BigInt.asIntN(64, stored as bigint), 9, '');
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
  const digits =
    UNIT_DIGITS[logical?.unit ?? (/MILLIS/.test(converted_type) ? 'MILLIS' : 'MICROS')];
  if (!(logical?.type ?? converted_type).startsWith('TIMESTAMP')) {
    const convert = (ticks: Stored): string | null => timeOf(Number(ticks), digits);
    return { property: { type: 'time' }, convert, loss: OUT_OF_RANGE };
  }
  const timeZone = logical?.isAdjustedToUTC ?? true;
  const convert = (ticks: Stored): string | null =>
    datetimeOf(BigInt(ticks as bigint), digits, timeZone ? 'Z' : '');
  return { property: { type: 'datetime', timeZone }, convert, loss: OUT_OF_RANGE };
}

function unscaledOf(stored: Stored): bigint | number {
  if (!(stored instanceof Uint8Array)) return stored as bigint | number;
  return BigInt.asIntN(8 * stored.length, BigInt(`0x0${bufferOf(stored).toString('hex')}`));
}

function decimalOf(unscaled: bigint | number, scale: number): string {
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const fraction = withoutTrailingZeros(digits.slice(point));
  return (unscaled < 0 ? '-' : '') + digits.slice(0, point) + (fraction && `.${fraction}`);
}

function dateOf(days: number): string | null {
  if (days < FIRST_DAY || days > LAST_DAY) return null;
  const date = new Date(days * DAY_MILLISECONDS);
  const year = String(date.getUTCFullYear()).padStart(4, '0');
  return `${year}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
}

/** A tick is a second with this many decimals. */
function timeOf(ticks: number, digits: number): string | null {
  const seconds = Math.floor(ticks / 10 ** digits);
  if (seconds < 0 || seconds >= 86_400) return null;
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const fraction = withoutTrailingZeros(String(ticks % 10 ** digits).padStart(digits, '0'));
  return `${two(hours)}:${two(minutes)}:${two(seconds % 60)}${fraction && `.${fraction}`}`;
}

function datetimeOf(ticks: bigint, digits: number, zone: string): string | null {
  const perDay = BigInt(86_400 * 10 ** digits);
  const rest = ((ticks % perDay) + perDay) % perDay;
  const date = dateOf(Number((ticks - rest) / perDay));
  return date && `${date}T${timeOf(Number(rest), digits)}${zone}`;
}

function two(part: number): string {
  return part < 10 ? `0${part}` : String(part);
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
