import type { Scalar, ValueType } from '../../../src-core/model/project';
import { isNumeric } from '../../../src-core/model/value-types';

/** A value of the type to start a new line with, which no other line has. */
export function unusedValue(type: ValueType, used: readonly Scalar[]): Scalar {
  const taken = new Set(used.map(String));
  for (let number = 1; ; number++) {
    const value = numbered(type, number);
    if (type === 'boolean' || !taken.has(String(value))) return value;
  }
}

function numbered(type: ValueType, number: number): Scalar {
  if (isNumeric(type)) return number;
  const day = new Date(Date.UTC(2000, 0, number, 0, 0, number)).toISOString();
  if (type === 'date') return day.slice(0, 10);
  if (type === 'time') return day.slice(11, 19);
  if (type === 'datetime') return day.slice(0, 19);
  if (type === 'boolean') return true;
  return type === 'uuid' ? crypto.randomUUID() : `v${number}`;
}
