import type { SqlColumn, SqlTable } from '../../plan/plan';
import { sqlserver as dialect } from './create';
import { oneLine, quoted } from '../../syntax/standard';
import { columnDefinition, comments } from '../../plan/write';
import type { Syntax } from '../../migrate/syntax';
import { refuse, standardAlter, standardSyntax } from '../standard-alter';

const { identifier } = dialect;
const standard = standardAlter(dialect);
const national = (text: string): string => `N${quoted(text)}`;

function rename(path: string[], to: string, kind: string): string[] {
  const from = national(path.map(identifier).join('.'));
  return [`EXEC sp_rename ${from}, ${national(to)}, '${kind}'`];
}

/** A default is a constraint with a name that the server made up. */
function dropDefault(table: SqlTable, column: SqlColumn): string[] {
  if (column.default === undefined) return [];
  const id = `OBJECT_ID(${national(identifier(table.name))})`;
  return [
    `DECLARE @drop nvarchar(max) = (SELECT ${national(`${standard.on(table.name)} DROP CONSTRAINT `)} + QUOTENAME(name)\n` +
      `  FROM sys.default_constraints WHERE parent_object_id = ${id}\n` +
      `  AND parent_column_id = COLUMNPROPERTY(${id}, ${national(column.name)}, 'ColumnId'));\n` +
      'EXEC (@drop)',
  ];
}

function dropComment(table: SqlTable, column?: SqlColumn): string {
  return (
    "EXEC sp_dropextendedproperty N'MS_Description', " +
    `N'SCHEMA', @schema, N'TABLE', ${national(table.name)}` +
    (column ? `, N'COLUMN', ${national(column.name)}` : '')
  );
}

function restate(table: SqlTable, column: SqlColumn): string {
  const presence = column.notNull ? 'NOT NULL' : 'NULL';
  return `${standard.onColumn(table, column)} ${column.sqlType} ${presence}`;
}

export const syntax: Syntax = {
  ...standardSyntax(dialect),
  guard(query, message) {
    const text = national(oneLine(message).replaceAll('%', '%%').replaceAll('$(', '$ ('));
    return [`IF (${query}) > 0 THROW 50000, ${text}, 1`];
  },
  // A batch is compiled as a whole, before the columns that it adds or renames are there.
  wrap: (statement) => `EXEC sp_executesql ${national(statement)}, N'@schema sysname', @schema`,
  alter: {
    ...standard,
    renameTable: (from, to) => rename([from], to, 'OBJECT'),
    renameColumn: (table, from, to) => rename([table, from], to, 'COLUMN'),
    // The filter of a unique index keeps its columns from being renamed.
    renamable: ['key', 'unique', 'spatial', 'relation'],
    rename(kind, table, from, to) {
      if (kind === 'sequence') return [];
      return kind === 'spatial' ? rename([table, from], to, 'INDEX') : rename([from], to, 'OBJECT');
    },
    drop: (kind, table, name) =>
      kind === 'index' || kind === 'spatial'
        ? [`DROP INDEX ${identifier(name)} ON ${identifier(table)}`]
        : standard.drop(kind, table, name),
    addColumn: (table, column) => [
      `${standard.on(table.name)} ADD ${columnDefinition(column, table, dialect)}` +
        (column.default === undefined ? '' : ' WITH VALUES'),
    ],
    dropColumn: (table, column) => [
      ...dropDefault(table, column),
      ...standard.dropColumn(table, column),
    ],
    change(table, from, to) {
      if (!from.sequence !== !to.sequence) refuse('start or stop numbering a column');
      const statements = from.notNull === to.notNull ? [] : [restate(table, to)];
      if (from.default !== to.default) {
        statements.push(...dropDefault(table, from));
        const clause = `ADD DEFAULT ${to.default} FOR ${identifier(to.name)}`;
        if (to.default !== undefined) statements.push(`${standard.on(table.name)} ${clause}`);
      }
      if (from.comment === to.comment) return statements;
      if (from.comment) statements.push(dropComment(table, to));
      return [...statements, ...comments({ ...table, comment: undefined, columns: [to] }, dialect)];
    },
    retype: (table, _, to) => [restate(table, to)],
    keepsKeys: () => false,
    indexesFixPresence: true,
    commentOnTable: (table, hadComment) => [
      ...(hadComment ? [dropComment(table)] : []),
      ...comments({ ...table, columns: [] }, dialect),
    ],
  },
};
