// The SQL of a feature table. `schema` is the name that the file is attached under, if any.
import { conditionsOf } from '../../constraints/sql';
import { actionClauses } from '../../constraints/actions';
import { sqliteClock } from '../../constraints/default';
import type { Rules } from '../../constraints/effective';
import { enclose, quoteName } from '../../util/quote';
import type { ReferentialActions, Scalar } from '../../model/project';
import { instantOf } from '../../values/temporal';
import type { GpkgColumn, GpkgForeignKey, GpkgIndex, GpkgRuleCheck, GpkgTable } from './plan';

export const ROW_KEY = 'INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL';

/** A zero character would end the statement. */
export function quoteText(text: string): string {
  const quoted = enclose(text, "'");
  return text.includes('\0') ? `(${quoted.replaceAll('\0', "' || char(0) || '")})` : quoted;
}

/**
 * In UTC and with milliseconds, as https://www.geopackage.org/spec/#table_column_data_types asks.
 * A time without a zone is not given one.
 */
export function storedDatetime(iso: string): string {
  const utc = iso.at(-3) === ':' && '+-'.includes(iso.at(-6)!) ? `${instantOf(iso)}Z` : iso;
  // An offset may lead out of the years 1 to 9999.
  return withMilliseconds(/^(?!0000)\d{4}-/.test(utc) ? utc : iso);
}

export function withMilliseconds(iso: string): string {
  const fraction = (_: string, digits = ''): string => `.${digits.padEnd(3, '0')}`;
  return iso.replace(/(?<=T\d\d:\d\d:\d\d)(?:\.(\d+))?/, fraction);
}

export function createTableSql(table: GpkgTable, schema?: string): string {
  const { key, owner } = table;
  const keyLine = owner
    ? `${quoteName(key.name)} INTEGER PRIMARY KEY NOT NULL${referenceTo(owner.name, [key.name])}`
    : `${quoteName(key.name)} ${ROW_KEY}`;
  const lines = table.columns.map((column) =>
    column.name === key.name ? keyLine + constraintsOf(column) : columnSql(column),
  );
  if (!hasKeyColumn(table)) lines.unshift(keyLine);
  lines.push(
    ...table.foreignKeys.map(foreignKeySql),
    ...(table.ruleChecks ?? []).map(ruleCheckSql),
  );
  return `CREATE TABLE ${within(schema, table.name)} (\n  ${lines.join(',\n  ')}\n)`;
}

/** False where the key comes first as a column of its own, and is not among `columns`. */
export function hasKeyColumn({ key, columns }: GpkgTable): boolean {
  return columns.some(({ name }) => name === key.name);
}

export function columnSql(column: GpkgColumn): string {
  const { name, sqlType, property } = column;
  const notNull = property.required ? ' NOT NULL' : '';
  return `${quoteName(name)} ${sqlType}${notNull}${defaultSql(column)}${constraintsOf(column)}`;
}

export function defaultSql(column: GpkgColumn): string {
  const { rules, property } = column;
  if (rules.defaultTo) return ` DEFAULT ${sqliteClock(rules.defaultTo, property)}`;
  return rules.default === undefined ? '' : ` DEFAULT ${literal(rules.default, column)}`;
}

/** Unique keys are indexes, so that they can be made after the rows are in, and dropped. */
export function createIndexesSql({ name, indexes }: GpkgTable, schema?: string): string[] {
  return indexes.map((index) => createIndexSql(name, index, schema));
}

export function createIndexSql(table: string, index: GpkgIndex, schema?: string): string {
  const on = `${quoteName(table)} ${listOf(index.columns)}`;
  return `CREATE ${index.unique ? 'UNIQUE ' : ''}INDEX ${within(schema, index.name)} ON ${on}`;
}

export function checksOf(column: GpkgColumn, rules: Rules = column.rules): string[] {
  const sql = quoteName(column.name);
  return Object.values(
    conditionsOf(rules, {
      sql,
      literal: (value) => literal(value, column),
      length: `length(${sql})`,
    }),
  ).flatMap((condition) => condition ?? []);
}

export function ruleCheckSql({ name, condition }: GpkgRuleCheck): string {
  return `CONSTRAINT ${quoteName(name)} CHECK (${condition})`;
}

export function foreignKeySql(key: GpkgForeignKey): string {
  return `FOREIGN KEY ${listOf(key.columns)}${referenceTo(key.table, key.targets, key)}`;
}

function constraintsOf(column: GpkgColumn): string {
  const checks = checksOf(column);
  const check = checks.length > 0 ? ` CHECK (${checks.join(' AND ')})` : '';
  const { refersTo } = column;
  return check + (refersTo ? referenceTo(refersTo.table, [refersTo.column], refersTo) : '');
}

function referenceTo(table: string, columns: string[], actions: ReferentialActions = {}): string {
  return ` REFERENCES ${quoteName(table)} ${listOf(columns)}${actionClauses(actions)} DEFERRABLE INITIALLY DEFERRED`;
}

function listOf(names: string[]): string {
  return `(${names.map(quoteName).join(', ')})`;
}

function literal(value: Scalar, { storage, property }: GpkgColumn): string {
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (storage !== 'text') return String(value);
  return quoteText(property.type === 'datetime' ? storedDatetime(String(value)) : String(value));
}

function within(schema: string | undefined, name: string): string {
  return schema === undefined ? quoteName(name) : `${schema}.${quoteName(name)}`;
}
