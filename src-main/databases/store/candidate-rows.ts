// The SQL that finds the rows which may break a rule.
import { SHAPE, shapeName } from '../../../src-core/geometry/column';
import { takesShape } from '../../../src-core/data/check/geometry-tests';
import type { CandidateRowQuery } from '../../../src-core/data/server';
import type { Scalar } from '../../../src-core/model/project';
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { designValue, valueRules } from '../../../src-core/constraints/check-value';
import { INTEGER_RANGES } from '../../../src-core/values/convert';
import { translatePattern } from '../../../src-core/values/pattern/print';
import type { Field, ServerTable } from './table';

export const NO_ROW = 'FALSE';

export interface CandidateSql {
  condition: string;
  /** Rows that the test must see as well, once there is a suspect. */
  witnesses?: string;
}

/** `target` is the table that a relation points to, if it is in the same database. */
export function candidateSqlOf(
  table: ServerTable,
  doubt: CandidateRowQuery,
  target?: ServerTable,
): CandidateSql | undefined {
  const { reader, properties, rule } = doubt;
  const step = reader.steps.get(properties[0]!)!;
  const { property } = step;
  if (step.kind === 'absent' && rule === undefined) {
    const isFine = property.default === undefined && (!property.required || property.generated);
    return isFine ? { condition: NO_ROW } : undefined;
  }
  if (step.kind === 'field' && table.isShape(step.field.name) && properties.length === 1) {
    return property.type === 'geometry'
      ? shapeCandidateSql(table, step.field.name, property, rule)
      : undefined;
  }
  const fields = properties.map((name) => table.fieldReadBy(reader, name));
  if (!fields.every((field) => field !== undefined)) return undefined;

  let condition: string | undefined;
  if (rule === undefined) condition = breaksValueRules(table, fields[0]!, property);
  else if (rule === 'unique') condition = isRepeated(table, fields);
  else if (rule === 'references' && target) {
    const key = target.fieldReadBy(doubt.target!.readers[0]!, doubt.target!.property.name, 'other');
    condition = key && pointsNowhere(fields[0]!, target, key);
  }
  return condition === undefined ? undefined : { condition };
}

/** Nothing where a rule has no SQL. */
export function breaksValueRules(
  table: ServerTable,
  field: Field,
  property: ResolvedProperty,
): string | undefined {
  const { value, misfit } = field;
  const conditions = valueRules(property).map(({ rule }) => breaks(table, field, property, rule));
  if (misfit) conditions.push(misfit);
  if (property.required && !property.generated) conditions.push(`${value} IS NULL`);
  if (property.type !== field.type && property.type.startsWith('int')) {
    const [low, high] = INTEGER_RANGES[property.type as keyof typeof INTEGER_RANGES];
    conditions.push(`${value} NOT BETWEEN ${low} AND ${high}`);
  }
  return conditions.includes(undefined) ? undefined : anyOf(conditions as string[]);
}

export function pointsNowhere(field: Field, target: ServerTable, key: Field): string | undefined {
  if (field.type !== key.type && ![field, key].every(({ type }) => type.startsWith('int'))) {
    return undefined;
  }
  const others = target.from.replace(/ t$/, ' other');
  const matches = [`${key.value} = ${field.value}`];
  // Lets the server use the key's index, which is not in the order of code points.
  const isComparable = (one: Field): string => one.column.sqlType + one.column.collation;
  if (field.type !== 'json' && isComparable(field) === isComparable(key)) {
    matches.push(`${target.reference(key.name, 'other')} = ${target.reference(field.name)}`);
  }
  return `${field.value} IS NOT NULL AND NOT EXISTS (SELECT 1 FROM ${others} WHERE ${matches.join(' AND ')})`;
}

/** How many digits count before and after the point. */
export function digitCounts(table: ServerTable, { value }: Field): [string, string] {
  const [whole, fraction] = table.session.queries.digits(value);
  return [`length(trim(LEADING '0' FROM ${whole}))`, `length(trim(TRAILING '0' FROM ${fraction}))`];
}

export function lengthSql({ type, value }: Field): string {
  return `${type === 'binary' ? 'octet_length' : 'char_length'}(${value})`;
}

export function anyOf(conditions: string[]): string {
  return conditions.map((condition) => `(${condition})`).join(' OR ') || NO_ROW;
}

function breaks(
  table: ServerTable,
  field: Field,
  property: ResolvedProperty,
  rule: string,
): string | undefined {
  const { value } = field;
  const { type, length, precision = 0, scale = 0 } = property;
  const literals = (values: (Scalar | undefined)[]): string[] =>
    values
      .map((one) => designValue(one, type) as Scalar | null)
      .flatMap((one) => (one === null ? [] : table.literal(one, field)));
  switch (rule) {
    case 'length':
      return `${lengthSql(field)} > ${length}`;
    case 'scale':
      return `${digitCounts(table, field)[1]} > ${scale}`;
    case 'precision':
      return `${digitCounts(table, field)[0]} > ${precision - scale}`;
    case 'min':
    case 'max': {
      // A bound may round to the very float that exceeds it.
      const orEqual = type === 'float32' && Math.fround(Number(property[rule])) !== property[rule];
      return `${value} ${rule === 'min' ? '<' : '>'}${orEqual ? '=' : ''} ${literals([property[rule]])[0]}`;
    }
    case 'values': {
      const codes = literals(property.values!.map((code) => code.value));
      return type === 'float32' || codes.length === 0
        ? undefined
        : `${value} NOT IN (${codes.join(', ')})`;
    }
    case 'pattern': {
      const regex = table.session.queries.dialect.regex!;
      const translation = translatePattern(property.pattern!, regex.syntax);
      const matches = translation.ok ? regex.matches(value, translation.regex) : undefined;
      return matches && `NOT (${matches})`;
    }
    default:
      return undefined;
  }
}

function isRepeated({ live }: ServerTable, fields: Field[]): string {
  const names = fields.map(({ name }) => name);
  const keys = live.indexes.filter(({ unique, isSpecial }) => unique && !isSpecial);
  const isEnforced = [...keys, ...(live.primaryKey ? [live.primaryKey] : [])].some(({ columns }) =>
    columns.every((column) => names.includes(column)),
  );
  const values = fields.map(({ value }) => value);
  const filled = values.map((value) => `${value} IS NOT NULL`).join(' AND ');
  return isEnforced
    ? NO_ROW
    : `${filled} AND count(*) OVER (PARTITION BY ${values.join(', ')}) > 1`;
}

function shapeCandidateSql(
  table: ServerTable,
  name: string,
  { geometry, required }: ResolvedProperty,
  rule: string | undefined,
): CandidateSql | undefined {
  const shape = table.shape(name);
  const { kind, isFilled, hasZ, hasM, sides } = shape;
  switch (rule) {
    case undefined:
      return { condition: required ? `(${isFilled}) IS NOT TRUE` : NO_ROW };
    case 'unique':
      return { condition: `${isFilled} AND count(*) OVER (PARTITION BY ${sides.join(', ')}) > 1` };
    case 'valid': {
      const isPoint =
        table.live.columns.find((one) => one.name === name)!.geometry!.type === 'POINT';
      const condition = shape.mayBeInvalid ?? (isPoint ? NO_ROW : undefined);
      return condition === undefined ? undefined : { condition };
    }
    case 'geometry': {
      const taken = Object.values(SHAPE)
        .filter((one) => takesShape(geometry!.type, one))
        .map((one) => `'${shapeName(one).toUpperCase()}'`);
      const condition = anyOf([
        `replace(upper(${kind}), 'ST_', '') NOT IN (${taken.join(', ')})`,
        geometry!.z ? `${isFilled} AND NOT (${hasZ})` : hasZ,
        geometry!.m ? NO_ROW : hasM,
      ]);
      // The way out depends on all the kinds that there are.
      return { condition, witnesses: `row_number() OVER (PARTITION BY ${kind}, ${isFilled}) = 1` };
    }
    default:
      return undefined;
  }
}
