import { oracle as dialect } from './create';
import type { SqlColumn, SqlTable } from '../../plan/plan';
import { isShape, quoted } from '../../syntax/standard';
import { columnDefinition } from '../../plan/write';
import type { Syntax } from '../../migrate/syntax';
import { refuse, standardAlter, standardSyntax } from '../standard-alter';

const { identifier } = dialect;
const standard = standardAlter(dialect);
const modify = (table: SqlTable, { name }: SqlColumn, clause: string): string =>
  `${standard.on(table.name)} MODIFY (${identifier(name)} ${clause})`;

function unregister(table: SqlTable, columns: SqlColumn[]): string[] {
  return columns
    .filter(isShape)
    .map(
      ({ name }) =>
        'DELETE FROM USER_SDO_GEOM_METADATA ' +
        `WHERE TABLE_NAME = ${quoted(table.name)} AND COLUMN_NAME = ${quoted(name)}`,
    );
}

export const syntax: Syntax = {
  ...standardSyntax(dialect),
  opening: (plan) => ['WHENEVER SQLERROR EXIT FAILURE', ...dialect.opening(plan)],
  guard: (query) => [`SELECT 1 / (1 - SIGN((${query}))) AS ROWS_MUST_FIT FROM DUAL`],
  dropTable: (table) => [
    `DROP TABLE ${identifier(table.name)}`,
    ...unregister(table, table.columns),
  ],
  alter: {
    ...standard,
    renameTable: (from, to, table) =>
      table.columns.some(isShape)
        ? refuse('rename a table with shapes')
        : standard.renameTable(from, to, table),
    renameColumn: (table, from, to, column) =>
      isShape(column)
        ? refuse('rename a column of shapes')
        : standard.renameColumn(table, from, to, column),
    // The index of a key has the key's name, and does not follow it.
    rename: (kind, ...names) => [
      ...standard.rename(kind, ...names),
      ...(kind === 'key' || kind === 'unique' ? standard.rename('index', ...names) : []),
    ],
    addColumn: (table, column) => [
      `${standard.on(table.name)} ADD (${columnDefinition(column, table, dialect)})`,
    ],
    dropColumn: (table, column) => [
      ...standard.dropColumn(table, column),
      ...unregister(table, [column]),
    ],
    change(table, from, to) {
      if (!from.sequence !== !to.sequence) refuse('start or stop numbering a column');
      const presence = to.notNull ? 'NOT NULL' : 'NULL';
      return [
        ...(from.default === to.default
          ? []
          : [modify(table, to, `DEFAULT ${to.default ?? 'NULL'}`)]),
        ...(from.notNull === to.notNull ? [] : [modify(table, to, presence)]),
        ...standard.setComment(table, from, to),
      ];
    },
    retype: (table, from, to) =>
      [from, to].some(({ sqlType }) => sqlType.endsWith('LOB'))
        ? refuse('change text to or from one without a length')
        : [modify(table, to, to.sqlType)],
  },
};
