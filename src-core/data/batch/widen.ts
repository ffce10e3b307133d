// Which type holds values that do not fit the declared one.
import type { ValueType } from '../../model/project';
import { parseDigits } from '../../values/digits';
import { valueAt } from './column';
import { buildColumn, type AttributeColumn, type AttributeType } from './column-builder';

const NUMBERS: ValueType[] = ['int16', 'int32', 'int64', 'float32', 'float64', 'decimal'];

/** The type for values of both. Whole numbers beyond 2^53 need more: see `widenColumn`. */
export function widerType(a: AttributeType, b: AttributeType): AttributeType {
  if (a === b) return a;
  const ranks = [NUMBERS.indexOf(a), NUMBERS.indexOf(b)];
  if (ranks.includes(-1)) return 'text';
  const wider = NUMBERS[Math.max(...ranks)] as AttributeType;
  return wider === 'float32' ? 'float64' : wider;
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
