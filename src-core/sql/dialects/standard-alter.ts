// The ALTER statements of standard SQL, and the parts that several dialects are made of.
import type { Dialect } from '../syntax/dialect';
import type { SqlColumn, SqlTable } from '../plan/plan';
import { UUID_REGEX } from '../syntax/standard';
import { columnDefinition, comments } from '../plan/write';
import type { ValueType } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import { Unsupported, type Alter, type Casts, type Stored, type Syntax } from '../migrate/syntax';

const LEAP_YEAR = '([0-9]{2}(0[48]|[2468][048]|[13579][26])|(0[48]|[2468][048]|[13579][26])00)';
const YEAR = '([1-9][0-9]{3}|0[1-9][0-9]{2})';
const DAY = '((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)';
const DATE = `(${YEAR}-${DAY}|${LEAP_YEAR}-02-29)`;
const TIME = '([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]{1,6})?';

/** A leading zero would be lost, so "007" is no number. */
const NUMBER = '-?(0|[1-9][0-9]{0,29})([.][0-9]{1,30})?';
const SPELLINGS: Partial<Record<ValueType, string>> = {
  boolean: 'true|false',
  date: DATE,
  time: TIME,
  datetime: `${DATE}([T ]${TIME}(Z|[+]00(:00)?)?)?`,
  uuid: UUID_REGEX,
};

export function spelledByRegex(
  matches: (value: string, regex: string) => string | undefined,
): Casts['spells'] {
  return (value, type) => {
    const regex = isNumeric(type) ? NUMBER : SPELLINGS[type];
    return regex && matches(value, regex);
  };
}

/** For a dialect that holds truth as 0 and 1. */
export function castTruth(value: string, from: Stored, to: Stored): string | undefined {
  if (from.type === 'boolean' && to.type === 'text') {
    return `CASE ${value} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END`;
  }
  if (from.type === 'text' && to.type === 'boolean') return `(${value} = 'true')`;
  return from.type === 'boolean' || to.type === 'boolean' ? value : undefined;
}

export function refuse(what: string): never {
  throw new Unsupported(`cannot ${what} in place`);
}

export function standardSyntax(dialect: Dialect): Omit<Syntax, 'guard'> {
  return {
    dialect,
    opening: dialect.opening,
    closing: dialect.closing,
    dropTable: ({ name }) => [`DROP TABLE ${dialect.identifier(name)}`],
  };
}

export interface StandardAlter extends Alter {
  /** "ALTER TABLE name". */
  on(table: string): string;
  /** "ALTER TABLE name ALTER COLUMN name". */
  onColumn(table: SqlTable, column: SqlColumn): string;
  setComment(table: SqlTable, from: SqlColumn, to: SqlColumn): string[];
}

/** `numbering` gives the statements that start or stop it. */
export function standardAlter(
  dialect: Dialect,
  numbering: (table: SqlTable, column: SqlColumn, onColumn: string) => string[] = () =>
    refuse('start or stop numbering a column'),
): StandardAlter {
  const { identifier } = dialect;
  const on = (table: string): string => `ALTER TABLE ${identifier(table)}`;
  const onColumn = (table: SqlTable, { name }: SqlColumn): string =>
    `${on(table.name)} ALTER COLUMN ${identifier(name)}`;
  const noComment = dialect.removesCommentWithNull ? 'NULL' : "''";
  const setComment = (table: SqlTable, from: SqlColumn, to: SqlColumn): string[] => {
    if (from.comment === to.comment) return [];
    if (to.comment) return comments({ ...table, comment: undefined, columns: [to] }, dialect);
    return [`COMMENT ON COLUMN ${identifier(table.name)}.${identifier(to.name)} IS ${noComment}`];
  };

  return {
    on,
    onColumn,
    setComment,
    renameTable: (from, to) => [`${on(from)} RENAME TO ${identifier(to)}`],
    renameColumn: (table, from, to) => [
      `${on(table)} RENAME COLUMN ${identifier(from)} TO ${identifier(to)}`,
    ],
    renamable: ['key', 'unique', 'index', 'spatial', 'relation'],
    rename(kind, table, from, to) {
      const names = `${identifier(from)} TO ${identifier(to)}`;
      if (kind === 'sequence') return [];
      return kind === 'index' || kind === 'spatial'
        ? [`ALTER INDEX ${identifier(from)} RENAME TO ${identifier(to)}`]
        : [`${on(table)} RENAME CONSTRAINT ${names}`];
    },
    drop: (kind, table, name) => [
      kind === 'index' || kind === 'spatial'
        ? `DROP INDEX ${identifier(name)}`
        : `${on(table)} DROP CONSTRAINT ${identifier(name)}`,
    ],
    addColumn: (table, column) => [
      `${on(table.name)} ADD COLUMN ${columnDefinition(column, table, dialect)}`,
    ],
    dropColumn: (table, { name }) => [`${on(table.name)} DROP COLUMN ${identifier(name)}`],
    change(table, from, to) {
      const head = onColumn(table, to);
      const initial = to.default === undefined ? 'DROP DEFAULT' : `SET DEFAULT ${to.default}`;
      return [
        ...(from.default === to.default ? [] : [`${head} ${initial}`]),
        ...(from.notNull === to.notNull ? [] : [`${head} ${to.notNull ? 'SET' : 'DROP'} NOT NULL`]),
        ...(!from.sequence === !to.sequence ? [] : numbering(table, to, head)),
        ...setComment(table, from, to),
      ];
    },
    retype: (table, _, to, value) => [
      `${onColumn(table, to)} SET DATA TYPE ${to.sqlType}${value ? ` USING ${value}` : ''}`,
    ],
    keepsKeys: () => true,
    commentOnTable: (table) =>
      table.comment
        ? comments({ ...table, columns: [] }, dialect)
        : [`COMMENT ON TABLE ${identifier(table.name)} IS ${noComment}`],
  };
}

export function nextNumber(table: SqlTable, { name }: SqlColumn, { identifier }: Dialect): string {
  return `(SELECT GREATEST(COALESCE(max(${identifier(name)}), 0), 0) + 1 FROM ${identifier(table.name)})`;
}
