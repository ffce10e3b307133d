// The values that fit a design but not a server. They are found before anything is changed.
import type {
  BytesColumn,
  Column as Values,
  NumberColumn,
} from '../../../../src-core/data/batch/batch';
import { textAt, valueAt } from '../../../../src-core/data/batch/column';
import { designedValueAt } from '../../../../src-core/data/mapping/structured';
import type { SqlColumn, SqlTable } from '../../../../src-core/sql/plan/plan';
import { countDigits, parseDigits } from '../../../../src-core/values/digits';
import type { Limit, RowRequest } from '../../export/outgoing-rows';
import { itemsOf, leafOf, rootOf } from './leaves';

const SECOND_DIGITS = 6;
const ZERO_ESCAPE = /(?<!\\)(?:\\\\)*\\u0000/;

/** `kind` is the id of the dialect: "postgis", "mysql" or "mariadb". */
export function rowRequestFor(kind: string, table: SqlTable): RowRequest {
  return {
    type: table.type,
    leavesGenerated: true,
    limitOf({ name }) {
      const limits = table.columns
        .filter((column) => rootOf(column).name === name)
        .flatMap((column) => limitOfColumn(column, kind === 'postgis') ?? []);
      if (limits.length < 2) return limits[0];
      return (values, index) => limits.map((limit) => limit(values, index)).find(Boolean);
    },
  };
}

function limitOfColumn(column: SqlColumn, isPostgres: boolean): Limit | undefined {
  const ofValue = limitOfValue(column, isPostgres);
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

function limitOfValue(column: SqlColumn, isPostgres: boolean): Limit | undefined {
  switch (column.storage === 'json' ? 'json' : column.property.type) {
    case 'text':
      return isPostgres ? withoutZeroByte : undefined;
    case 'json':
      return isPostgres ? withoutZeroEscape : undefined;
    case 'time':
    case 'datetime':
      return secondsWithin(SECOND_DIGITS);
    case 'decimal':
      return digitsWithin(column);
    case 'float32':
    case 'float64':
      return isPostgres ? undefined : finite;
    default:
      return undefined;
  }
}

const HAS_ZERO = 'has a zero character, which PostgreSQL cannot store';

function withoutZeroByte(values: Values, index: number): string | undefined {
  const { bytes, starts, ends } = values as BytesColumn;
  for (let at = starts[index]!, end = ends[index]!; at < end; at++) {
    if (bytes[at] === 0) return HAS_ZERO;
  }
  return undefined;
}

function withoutZeroEscape(values: Values, index: number): string | undefined {
  return ZERO_ESCAPE.test(textAt(values as BytesColumn, index)) ? HAS_ZERO : undefined;
}

function finite(values: Values, index: number): string | undefined {
  const isFinite = Number.isFinite((values as NumberColumn).values[index]);
  return isFinite ? undefined : 'is not a finite number, which the server cannot store';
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

/** For a column that rounds a number to so many decimals without a word. */
export function decimalsWithin(scale: number, sqlType: string): Limit {
  return (values, index) => {
    const digits = parseDigits(String(valueAt(values, index) as string | number)) ?? '0';
    return countDigits(digits).scale > scale
      ? `has more decimals than ${sqlType} keeps`
      : undefined;
  };
}

/** MySQL reads 20 as the year 2020. */
export function fullYear(values: Values, index: number): string | undefined {
  const year = Number(valueAt(values, index));
  return year > 0 && year < 100
    ? 'is not a year of four digits, which its column needs'
    : undefined;
}
