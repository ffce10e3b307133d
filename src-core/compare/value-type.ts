// What becomes of the values of one type in another.
import type { Rules } from '../constraints/effective';
import type { GeometrySpec, GeometryType, ValueType } from '../model/project';
import { isNumeric, VALUE_TYPES } from '../model/value-types';
import type { Risk } from './comparison';

export interface Typed extends Pick<Rules, 'length' | 'precision' | 'scale'> {
  type: ValueType;
}

const WHOLE_DIGITS: Partial<Record<ValueType, number>> = { int16: 5, int32: 10, int64: 19 };

const HELD_BY: Partial<Record<ValueType, ValueType[]>> = {
  boolean: ['int16', 'int32', 'int64'],
  int16: ['int32', 'int64', 'float32', 'float64'],
  int32: ['int64', 'float64'],
  float32: ['float64'],
  date: ['datetime'],
};

/** Whether any value of one type means something in the other. */
export function isConvertible(from: ValueType, to: ValueType): boolean {
  const both = [from, to];
  if (from === to || (isNumeric(from) && isNumeric(to))) return true;
  if (both.some((type) => ['geometry', 'binary', 'object'].includes(type))) return false;
  if (both.includes('text')) return true;
  if (both.includes('boolean')) return both.some((type) => VALUE_TYPES[type].family === 'integer');
  return both.includes('date') && both.includes('datetime');
}

/** Whether every value of `from` is exactly a value of `to`. */
export function holdsAll(from: Typed, to: Typed): boolean {
  const within = (older?: number, newer?: number): boolean =>
    (older ?? Infinity) <= (newer ?? Infinity);
  if (to.type === 'text' || to.type === 'binary') {
    return isConvertible(from.type, to.type) && within(from.length, to.length);
  }
  if (to.type === 'decimal' && isNumeric(from.type)) {
    const scale = from.type in WHOLE_DIGITS ? 0 : from.scale;
    return within(scale, to.scale) && within(wholeDigitsOf(from), wholeDigitsOf(to));
  }
  return from.type === to.type || (HELD_BY[from.type]?.includes(to.type) ?? false);
}

export function riskOfRetyping(from: Typed, to: Typed): Risk {
  if (!isConvertible(from.type, to.type)) return 'destructive';
  return holdsAll(from, to) ? 'safe' : 'needs-check';
}

export function holdsKind(from: GeometryType, to: GeometryType): boolean {
  return ['Geometry', from, `Multi${from}`].includes(to);
}

/** The CRS, such that two spellings of one are equal. */
export function crsOf({ crs, wkt }: GeometrySpec): string | undefined {
  return crs?.toUpperCase().replace(/^(?:OGC:CRS84|CRS:84)$/, 'EPSG:4326') ?? wkt;
}

function wholeDigitsOf({ type, precision, scale = 0 }: Typed): number | undefined {
  return WHOLE_DIGITS[type] ?? (precision === undefined ? undefined : precision - scale);
}
