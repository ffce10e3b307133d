// Which type holds values that do not fit the declared one.
import type { ValueType } from '../../model/project';
import { parseDigits, withoutTrailingZeros } from '../../values/digits';
import { valueAt } from './column';
import { buildColumn, type AttributeColumn, type AttributeType } from './column-builder';

export type NumberType = 'int32' | 'int64' | 'float64' | 'decimal';

const NUMBERS: ValueType[] = ['int16', 'int32', 'int64', 'float32', 'float64', 'decimal'];

/** The type for values of both. Whole numbers beyond 2^53 need more: see `widenColumn`. */
export function widerType(a: AttributeType, b: AttributeType): AttributeType {
  if (a === b) return a;
  const ranks = [NUMBERS.indexOf(a), NUMBERS.indexOf(b)];
  if (ranks.includes(-1)) return 'text';
  const wider = NUMBERS[Math.max(...ranks)] as AttributeType;
  return wider === 'float32' ? 'float64' : wider;
}

/** The first type from `least` on that keeps every digit of a number spelled by `parseDigits`. */
export function narrowestNumberType(digits: string, least: NumberType): NumberType {
  if (least !== 'float64' && !digits.includes('.')) {
    const whole = BigInt(digits);
    if (BigInt.asIntN(32, whole) === whole) return 'int32';
    return BigInt.asIntN(64, whole) === whole ? 'int64' : 'decimal';
  }
  return isDouble(digits) ? 'float64' : 'decimal';
}

/** Whether the digits are a double as some program prints it: rounded or cut off at any length. */
function isDouble(digits: string): boolean {
  const value = Math.abs(Number(digits));
  const significant = withoutTrailingZeros(digits.replace(/^[-0.]+|\./g, ''));
  if (significant === '') return true;
  if (value === 0 || value === Infinity || significant.length > 100) return false;
  const printed = (length: number): string => value.toExponential(length - 1).replace('.', '');
  if (printed(significant.length).startsWith(significant)) return true;
  if (printed(101).startsWith(significant)) return true;
  return parseDigits(String(value)) === digits.replace('-', '');
}

/** The same values as `type`, or as decimals where a double would round them. */
export function widenColumn(column: AttributeColumn, type: AttributeType): AttributeColumn {
  if (column.type === type) return column;
  const values = Array.from(column.nulls, (_, index) => valueAt(column, index));
  const wouldRound = type === 'float64' && values.some((value) => typeof value === 'string');
  const spelled = values.map((value) =>
    typeof value === 'number' ? (parseDigits(String(value)) ?? value) : value,
  );
  return buildColumn(wouldRound ? 'decimal' : type, spelled);
}
