import { db2 as dialect } from './create';
import type { SqlTable } from '../../plan/plan';
import { isShape, quoted } from '../../syntax/standard';
import { quoteName } from '../../../util/quote';
import type { Syntax } from '../../migrate/syntax';
import { refuse, standardAlter, standardSyntax } from '../standard-alter';

const { identifier } = dialect;
const standard = standardAlter(dialect);

/** Until then a table whose columns changed takes hardly any statement. */
function reorganised(table: SqlTable, statements: string[]): string[] {
  const reorg = quoted(`REORG TABLE ${identifier(table.name)}`);
  return [...statements, `CALL SYSPROC.ADMIN_CMD(${reorg})`];
}

function unregister(table: SqlTable, columns = table.columns): string[] {
  return columns
    .filter((column) => isShape(column) && column.srid !== undefined)
    .map(({ name }) => {
      const names = [table.name, name].map((one) => quoted(quoteName(one)));
      return `CALL db2gse.ST_unregister_spatial_column(NULL, ${names.join(', ')}, ?, ?)`;
    });
}

export const syntax: Syntax = {
  ...standardSyntax(dialect),
  opening: () => ['UPDATE COMMAND OPTIONS USING s ON'],
  guard: (query) => [
    `VALUES CASE WHEN (${query}) > 0 THEN RAISE_ERROR('70001', 'Some rows do not fit.') ELSE 0 END`,
  ],
  dropTable: (table) => [...unregister(table), `DROP TABLE ${identifier(table.name)}`],
  alter: {
    ...standard,
    // It refuses a table with checks, or at either end of a relation.
    renameTable: () => refuse('rename a table'),
    renameColumn: (table, from, to, column) =>
      isShape(column)
        ? refuse('rename a column of shapes')
        : standard.renameColumn(table, from, to, column),
    renamable: ['index'],
    rename: (kind, _, from, to) =>
      kind === 'index' ? [`RENAME INDEX ${identifier(from)} TO ${identifier(to)}`] : [],
    addColumn: (table, column) =>
      column.sequence ? refuse('add a numbered column') : standard.addColumn(table, column),
    dropColumn: (table, column) =>
      reorganised(table, [...unregister(table, [column]), ...standard.dropColumn(table, column)]),
    change(table, from, to) {
      const statements = standard.change(table, from, to);
      return from.notNull === to.notNull ? statements : reorganised(table, statements);
    },
    retype(table, from, to, value) {
      if (from.sequence) refuse('retype a numbered column');
      if (from.sqlType.includes('LOB')) refuse('give a length to text that has none');
      return reorganised(table, standard.retype(table, from, to, value));
    },
    keepsKeys: () => false,
  },
};
