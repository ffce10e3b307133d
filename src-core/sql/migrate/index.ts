import { unpaired } from '../../compare/pairing';
import type { SqlColumn, ForeignKey, Key, SqlPlan, SqlTable } from '../plan/plan';
import { ColumnSteps } from './columns';
import { addChecks, checkChangesOf, dropChecks } from './checks';
import { addKeys, dropKeys, keyChangesOf, keysOf } from './keys';
import { updateCodes } from './lookups';
import type { ExistingPlan, Migration, MigrationOptions } from './migration';
import { pairLookups, pairTables } from './pairs';
import { Relations } from './relations';
import { renameColumns, renameObjects } from './renames';
import { Steps } from './steps';
import type { Syntax } from './syntax';
import { changeOf, type TableChange } from './table-change';
import { createTable, dropTable, rebuildTables } from './tables';
import { addRuleChecks, ruleChangesOf } from './rules';

/** Whatever leans on something else goes first and comes back last. */
export function migrate(
  older: ExistingPlan,
  newer: SqlPlan,
  syntax: Syntax,
  { empty = new Set(), loaded = new Set() }: MigrationOptions = {},
): Migration {
  const steps = new Steps(syntax, older.takenNames);
  const changes = tableChanges(older, newer, empty, steps);
  const pairs = new Map(changes.map((change) => [change.newer, change.older]));
  const dropped = unpaired([...[...older.tables].reverse(), ...older.lookups], pairs);
  const created = [...newer.lookups, ...newer.tables].filter((table) => !pairs.has(table));

  const tableNames = new Set([...newer.lookups, ...newer.tables].map(({ name }) => name));
  const keepsName = (item: Key | ForeignKey | SqlColumn, name: string): boolean =>
    Boolean(older.implied?.has(item as Key)) ||
    (Boolean(older.adopted?.has(item)) && !tableNames.has(name));
  const keys = new Map(changes.map((change) => [change, keyChangesOf(change, syntax, older)]));
  const relations = new Relations(keys, steps, older);
  const work = changes.map((change) => ({
    change,
    keys: keys.get(change)!,
    checks: checkChangesOf(change, older, syntax.dialect),
    columns: new ColumnSteps(change, steps),
  }));

  relations.drop(dropped);
  for (const table of dropped) dropTable(table, empty.has(table.name), steps);
  for (const { change, keys, checks, columns } of work) {
    dropChecks(change, [...checks.dropped, ...ruleChangesOf(change).dropped], steps);
    columns.trimOwnChecks();
    columns.stopNumbering(keys);
    dropKeys(change, keys.dropped, older, steps);
    columns.drop();
  }
  for (const { columns } of work) columns.convert();
  renameObjects(keys, relations, keepsName, steps);
  for (const { change } of work) renameColumns(change, steps);
  for (const { columns } of work) columns.alter();
  for (const { change, keys, checks, columns } of work) {
    updateCodes(change, steps);
    const numbersKeys = syntax.dialect.identities === 'indexed';
    if (!numbersKeys) columns.startNumbering();
    addKeys(change.newer, keys.added, steps, change);
    if (numbersKeys) columns.startNumbering();
    addChecks(change, checks.added, steps);
    addRuleChecks(change, steps);
  }

  if (syntax.alter) {
    for (const table of created) createTable(table, newer, loaded.has(table.name), steps);
    for (const table of created) if (loaded.has(table.name)) addKeys(table, keysOf(table), steps);
  }
  relations.add(newer.tables, newer.lookups, loaded);
  if (!syntax.alter) {
    const changed = changes.filter((change) => steps.toRebuild.has(change.newer));
    rebuildTables(changed, newer, steps);
    for (const table of created) createTable(table, newer, false, steps);
    // The rebuilding that carries them out comes before any load.
    for (const step of steps.list) delete step.afterLoad;
  }
  return { steps: steps.list, diagnostics: steps.diagnostics };
}

function tableChanges(
  older: ExistingPlan,
  newer: SqlPlan,
  empty: ReadonlySet<string>,
  steps: Steps,
): TableChange[] {
  const changesOf = (pairs: Map<SqlTable, SqlTable>): TableChange[] =>
    [...pairs].map(([after, before]) =>
      changeOf(before, after, empty.has(before.name), older, steps),
    );
  const tables = changesOf(pairTables(older.tables, newer.tables));
  const columns = tables.flatMap(({ successors }) =>
    [...successors].map(([before, after]): [SqlColumn, SqlColumn] => [after, before]),
  );
  return [...changesOf(pairLookups(older, newer, columns)), ...tables];
}

/** Of tables and all that belongs to them but columns, in lower case. */
export function namesIn({ lookups, tables }: Pick<SqlPlan, 'lookups' | 'tables'>): Set<string> {
  const names = [...lookups, ...tables].flatMap((table) => [
    table.name,
    ...[...table.checks, ...(table.ruleChecks ?? [])].map(({ name }) => name),
    ...[...keysOf(table).map(({ key }) => key), ...table.foreignKeys].map(({ name }) => name),
    ...table.columns.flatMap(({ sequence }) => sequence ?? []),
  ]);
  return new Set(names.map((name) => name.toLowerCase()));
}
