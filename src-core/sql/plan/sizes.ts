// The sizes of text and decimal columns, within what a database allows in a key and in a row.
import { pathOfKey, type ResolvedProperty } from '../../model/resolve';
import { formatCount } from '../../util/text';
import type { Rules } from '../../constraints/effective';
import type { Context } from './naming';
import type { SqlColumn, SqlTable } from './plan';

type Size = Pick<SqlColumn, 'sqlType' | 'length' | 'precision' | 'scale'>;

/** `isKeyed` if the values must be compared: in a key or a relation. */
export function textSize(
  property: ResolvedProperty,
  rules: Rules,
  isKeyed: boolean,
  { dialect, findings }: Context,
): Size {
  const { key, varcharLength } = dialect.limits;
  let { length } = rules;
  if (key && rules.codes && (length ?? Infinity) > key.textLength) {
    const longest = longestCode(rules);
    if (longest <= (length ?? Infinity)) length = Math.max(longest, key.textLength);
  } else if (key && isKeyed && length === undefined) {
    length = key.textLength;
    const message =
      `${dialect.label} needs a length for text in a key or relation, so ${property.name} holds ` +
      `at most ${length} characters. Give it a length to choose that yourself.`;
    findings.add('warning', 'narrowed', property.path, message);
  }
  return length === undefined || length > varcharLength
    ? { sqlType: dialect.types.text }
    : { sqlType: dialect.varchar(length), length };
}

export function longestCode({ codes = [] }: Rules): number {
  return codes.reduce((most, { value }) => Math.max(most, String(value).length), 1);
}

export function decimalSize(
  property: ResolvedProperty,
  { precision, scale }: Rules,
  { dialect, findings }: Context,
): Size {
  const { decimalDigits, decimalScale = decimalDigits } = dialect.limits;
  const sized = (digits: number, decimals: number): Size => ({
    sqlType: dialect.numeric(digits, decimals),
    precision: digits,
    scale: decimals,
  });
  if (precision && scale !== undefined && precision <= decimalDigits && scale <= decimalScale) {
    return sized(precision, scale);
  }
  const loose = { sqlType: dialect.types.decimal };
  if (dialect.fitsDigits) return loose;

  const size = scale === undefined ? loose : sized(decimalDigits, Math.min(scale, decimalScale));
  const message =
    `${dialect.label} stores ${property.name} as ${size.sqlType}, which rounds or refuses longer ` +
    `numbers. Give it a precision of at most ${decimalDigits}.`;
  findings.add('warning', 'narrowed', pathOfKey(property, 'precision'), message);
  return size;
}

/** Turns the widest text columns into large objects until a row fits. A check keeps their length. */
export function fitRow(
  table: SqlTable,
  mustStay: (column: SqlColumn) => boolean,
  context: Context,
): void {
  const { dialect, findings } = context;
  for (const { bytes, bytesOf } of dialect.limits.rows ?? []) {
    let excess = table.columns.reduce((sum, column) => sum + bytesOf(column), -bytes);
    if (excess <= 0) continue;
    const movable = table.columns
      .filter((column) => column.length !== undefined && !mustStay(column))
      .sort((one, other) => bytesOf(other) - bytesOf(one));
    for (const column of movable) {
      const large = { ...column, length: undefined, sqlType: dialect.types.text };
      const saved = bytesOf(column) - bytesOf(large);
      if (excess <= 0 || saved <= 0) break;
      excess -= saved;
      Object.assign(column, large);
      const message =
        `A row of ${table.type.name} would be too wide for ${dialect.label}, so its widest ` +
        `text columns are ${dialect.types.text}.`;
      findings.add('info', 'widened', table.type.path, message);
    }
    if (excess > 0) {
      const message =
        `A row of ${table.type.name} can take more than the ${formatCount(bytes)} bytes that ` +
        `${dialect.label} allows. Split the type.`;
      findings.add('error', 'row-too-wide', table.type.path, message);
    }
  }
}
