// The values that fit a design but not a server. They are found before anything is changed.
import type { BytesColumn, Column as Values } from '../../../../src-core/data/batch/batch';
import { textAt, valueAt } from '../../../../src-core/data/batch/column';
import { designedValueAt } from '../../../../src-core/data/mapping/structured';
import { hasTimeZone } from '../../../../src-core/constraints/time-zone';
import type { SqlColumn, SqlTable } from '../../../../src-core/sql/plan/plan';
import { countDigits, parseDigits } from '../../../../src-core/values/digits';
import type { Limit, RowRequest } from '../../export/outgoing-rows';
import { itemsOf, leafOf, rootOf } from './leaves';

const SECOND_DIGITS = 6;

/** The values of each type that one kind of server cannot store. */
export type TypeLimits = Partial<Record<SqlColumn['property']['type'], Limit>>;

/** `filled` names the live columns that have a default or are computed. */
export function rowRequestFor(
  table: SqlTable,
  typeLimits: TypeLimits,
  filled: readonly string[] = [],
): RowRequest {
  const columnOf = ({ name }: { name: string }): SqlColumn | undefined =>
    table.columns.find((column) => rootOf(column).name === name);
  return {
    type: table.type,
    leavesGenerated: true,
    isFilledByTarget(property) {
      const column = columnOf(property);
      if (!column || column.parents.length > 0) return false;
      return filled.includes(column.name) || Boolean(column.rules.defaultTo && column.default);
    },
    cautionOf(property) {
      const column = columnOf(property);
      if (property.type !== 'datetime' || column?.storage !== 'value') return undefined;
      return column.sqlType === 'timestamptz' ? takenAsUtc : undefined;
    },
    limitOf({ name }) {
      const limits = table.columns
        .filter((column) => rootOf(column).name === name)
        .flatMap((column) => limitOfColumn(column, typeLimits) ?? []);
      if (limits.length < 2) return limits[0];
      return (values, index) => limits.map((limit) => limit(values, index)).find(Boolean);
    },
  };
}

export const takenAsUtc: Limit = (values, index) =>
  hasTimeZone(textAt(values as BytesColumn, index))
    ? undefined
    : 'no time zone, and the column holds moments, so UTC is assumed. To keep clock readings, set timeZone to false';

function limitOfColumn(column: SqlColumn, typeLimits: TypeLimits): Limit | undefined {
  const ofValue = limitOfValue(column, typeLimits);
  if (column.parents.length === 0 && column.storage !== 'array') return ofValue;
  return (values, index) => {
    try {
      const value = leafOf(column, designedValueAt(rootOf(column), values, index));
      const items: Values = itemsOf(column, column.storage === 'array' ? [value].flat() : [value]);
      for (let at = 0; ofValue && at < items.nulls.length; at++) {
        const reason = items.nulls[at] ? undefined : ofValue(items, at);
        if (reason) return reason;
      }
      return undefined;
    } catch {
      return `has a value that does not fit the column ${column.name}`;
    }
  };
}

function limitOfValue(column: SqlColumn, typeLimits: TypeLimits): Limit | undefined {
  const type = column.storage === 'json' ? 'json' : column.property.type;
  if (type === 'time' || type === 'datetime') return secondsWithin(SECOND_DIGITS);
  return type === 'decimal' ? digitsWithin(column) : typeLimits[type];
}

export function secondsWithin(digits: number): Limit {
  const tooFine = new RegExp(String.raw`:\d\d\.\d{${digits + 1}}`);
  const reason = `has more than the ${digits} decimals of a second that its column keeps`;
  return (values, index) =>
    tooFine.test(textAt(values as BytesColumn, index)) ? reason : undefined;
}

function digitsWithin({ sqlType, rules }: SqlColumn): Limit | undefined {
  const [precision, scale = 0] = sqlType.match(/\d+/g)?.map(Number) ?? [];
  const isCheckedByDesign = precision === rules.precision && scale === rules.scale;
  if (precision === undefined || isCheckedByDesign) return undefined;
  return (values, index) => {
    const digits = countDigits(textAt(values as BytesColumn, index));
    const fits = digits.scale <= scale && digits.whole <= precision - scale;
    return fits ? undefined : `has more digits than ${sqlType} keeps`;
  };
}

/** For a column that rounds a number to so many decimals silently. */
export function decimalsWithin(scale: number, sqlType: string): Limit {
  return (values, index) => {
    const digits = parseDigits(String(valueAt(values, index) as string | number)) ?? '0';
    return countDigits(digits).scale > scale
      ? `has more decimals than ${sqlType} keeps`
      : undefined;
  };
}
