// Whole tables: made, dropped, or copied aside and made anew.
import type { SqlPlan, SqlTable } from '../plan/plan';
import { columnList, createAll } from '../plan/write';
import { isLookup } from './lookups';
import type { Steps } from './steps';
import { futureValue, type TableChange } from './table-change';

export function dropTable(table: SqlTable, isEmpty: boolean, steps: Steps): void {
  // The codes of a lookup table come from the design.
  const isLoss = !isEmpty && !isLookup(table);
  const message = `Drops the table ${table.name}${isLoss ? ', with its rows' : ''}.`;
  steps.add(table, message, steps.syntax.dropTable(table), {
    risk: isLoss ? 'destructive' : 'safe',
  });
}

/** Foreign keys come later where they can; with `isBare` so do its other keys and indexes. */
export function createTable(table: SqlTable, plan: SqlPlan, isBare: boolean, steps: Steps): void {
  const made = {
    ...table,
    ...(steps.syntax.alter && { foreignKeys: [] }),
    ...(isBare && { primaryKey: undefined, uniqueKeys: [], indexes: [] }),
  };
  const sql = creation(made, plan, steps);
  steps.add(table, `Creates the table ${table.name}.`, sql, { creates: table.name });
}

/** All are set aside before any is made anew, so that names can be swapped. */
export function rebuildTables(changes: TableChange[], plan: SqlPlan, steps: Steps): void {
  const { syntax } = steps;
  const { dialect } = syntax;
  const { identifier } = dialect;
  const copyOf = (index: number): string => identifier(`ftstudio_aside_${index}`);

  for (const [index, { older, newer }] of changes.entries()) {
    const copy = `CREATE TABLE ${copyOf(index)} AS SELECT * FROM ${identifier(older.name)}`;
    const message = `Sets the rows of ${older.name} aside and drops it, with any triggers of yours.`;
    steps.add(newer, message, [...(isLookup(older) ? [] : [copy]), ...syntax.dropTable(older)]);
  }
  for (const [index, change] of changes.entries()) {
    const table = change.newer;
    const [name, copy] = [identifier(table.name), copyOf(index)];
    const values = table.columns.map((column) => futureValue(change, column));
    const lost = `SELECT (SELECT count(*) FROM ${copy}) - count(*) FROM ${name}`;
    const refill = [
      `INSERT INTO ${name} ${columnList(table, dialect)}\n  SELECT ${values.join(', ')} FROM ${copy}`,
      ...syntax.guard(lost, `Not every row is back in ${table.name}.`),
      `DROP TABLE ${copy}`,
    ];
    steps.add(table, `Makes ${table.name} anew, with its rows.`, [
      ...creation(table, plan, steps),
      ...(isLookup(table) ? [] : refill),
    ]);
  }
}

function creation(table: SqlTable, plan: SqlPlan, { syntax }: Steps): string[] {
  const only = isLookup(table)
    ? { lookups: [table], tables: [] }
    : { lookups: [], tables: [table] };
  return createAll({ ...plan, ...only }, syntax.dialect).flat();
}
