// The SQL that finds the rows which may break a rule.
import { SHAPE, shapeName } from '../../../src-core/geometry/column';
import type { Conditions } from '../../../src-core/sql/syntax/dialect';
import { DiagnosticList } from '../../../src-core/model/diagnostic-list';
import { rulesOf } from '../../../src-core/constraints/effective';
import type { Condition } from '../../../src-core/constraints/rules/condition';
import type { RowReader } from '../../../src-core/data/mapping/reader';
import { conditionsOf, Inexpressible, ruleSql } from '../../../src-core/constraints/sql';
import { CONSTRAINTS, type ValueKey } from '../../../src-core/constraints/table';
import { takesShape } from '../../../src-core/data/check/geometry-tests';
import type { CandidateRowQuery } from '../../../src-core/data/server';
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { valueRules } from '../../../src-core/constraints/check-value';
import { INTEGER_RANGES } from '../../../src-core/values/convert';
import { exportPattern } from '../../../src-core/values/pattern';
import type { Field, ServerTable } from './table';
import { holdsMoments } from './values';

export const NO_ROW = 'FALSE';

export interface CandidateSql {
  condition: string;
  /** Rows that the test must see as well, if any row meets the condition. */
  contextRows?: string;
}

/** `target` is the table that a relation points to, if it is in the same database. */
export function candidateSqlOf(
  table: ServerTable,
  query: CandidateRowQuery,
  target?: ServerTable,
): CandidateSql | undefined {
  const { reader, properties, rule } = query;
  if (query.condition) return breaksRowRule(table, reader, query.condition);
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
    const key = target.fieldReadBy(query.target!.readers[0]!, query.target!.property.name, 'other');
    condition = key && pointsNowhere(fields[0]!, target, key);
  }
  return condition === undefined ? undefined : { condition };
}

/** Nothing where the server does not see the values as the design does, or cannot say the rule. */
function breaksRowRule(
  table: ServerTable,
  reader: RowReader,
  rule: Condition,
): CandidateSql | undefined {
  const { dialect, datetime } = table.session.queries;
  const misfits = new Set<string>();
  const column = ({ name, geometry }: ResolvedProperty): string => {
    const field = table.fieldReadBy(reader, name);
    if (field?.misfit) misfits.add(field.misfit);
    if (field) return field.value;
    const step = reader.steps.get(name);
    const read = step?.kind === 'field' ? step.field : undefined;
    const stored = table.live.columns.find((one) => one.name === read?.name)?.geometry;
    const isAlike =
      read?.geometry?.crs === geometry?.crs && read?.geometry?.type === geometry?.type;
    if (stored && !stored.isGeography && isAlike) return table.reference(read!.name);
    throw new Inexpressible();
  };
  try {
    const fits = ruleSql(rule, {
      // Text is read by code point, and so would change case only in ASCII.
      syntax: { ...dialect.rules, lower: undefined, upper: undefined },
      column,
      literal(value, type) {
        if (type === 'boolean') return value === 'true' ? '1' : '0';
        const literal = dialect.literal(value, type);
        return (type === 'datetime' && datetime?.(literal)) || literal;
      },
      length: (value) => `char_length(${value})`,
    });
    return { condition: anyOf([`NOT (${fits})`, ...misfits]) };
  } catch (error) {
    if (error instanceof Inexpressible) return undefined;
    throw error;
  }
}

/** Nothing where a rule has no SQL. */
export function breaksValueRules(
  table: ServerTable,
  field: Field,
  property: ResolvedProperty,
): string | undefined {
  const { value, misfit } = field;
  // All values of a column have a time zone, or none has.
  const zone = holdsMoments(field) === property.timeZone ? 'TRUE' : `${value} IS NULL`;
  const fits: Conditions = { ...fitConditions(table, field, property), zone };
  const checks = new Set(
    valueRules(property).map(({ rule }) => CONSTRAINTS[rule as ValueKey].check),
  );
  const conditions = [...checks].map((check) => fits[check] && `NOT (${fits[check]})`);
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

function fitConditions(table: ServerTable, field: Field, property: ResolvedProperty): Conditions {
  const rules = rulesOf(property, new DiagnosticList(''));
  const isFloat32 = property.type === 'float32';
  return conditionsOf(isFloat32 ? { ...rules, codes: undefined } : rules, {
    sql: field.value,
    literal: (value) => table.literal(value, field),
    length: lengthSql(field),
    // A bound may round to the very float that exceeds it.
    excludesBound: (key) => isFloat32 && Math.fround(Number(property[key])) !== property[key],
    fitsDigits(scale, precision) {
      const [whole, fraction] = digitCounts(table, field);
      const wholeFits = precision === undefined ? '' : ` AND ${whole} <= ${precision - scale}`;
      return `${fraction} <= ${scale}${wholeFits}`;
    },
    matches(pattern) {
      const regex = table.session.queries.dialect.regex!;
      const translation = exportPattern(pattern, regex.syntax);
      return translation.ok ? regex.matches(field.value, translation.regex) : undefined;
    },
  });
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
      // The suggested geometry type must suit the fitting rows too, so read one of each kind.
      return {
        condition,
        contextRows: `row_number() OVER (PARTITION BY ${kind}, ${isFilled}) = 1`,
      };
    }
    default:
      return undefined;
  }
}
