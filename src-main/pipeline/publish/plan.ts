// What a publish would do, given what is on the server now.
import { createHash } from 'node:crypto';
import type { Comparison } from '../../../src-core/compare/comparison';
import { compareTypes } from '../../../src-core/compare';
import { emptyTable, type SqlPlan, type SqlTable } from '../../../src-core/sql/plan/plan';
import { isNotKept } from '../../../src-core/sql/plan/planner';
import type { Step } from '../../../src-core/sql/migrate/migration';
import { pairTables } from '../../../src-core/sql/migrate/pairs';
import { hasErrors, type Diagnostic } from '../../../src-core/model/diagnostic';
import type { PublishPlan, PublishRequest, PublishStep } from '../../../src-core/api/publishing';
import { TypeGraph } from '../../../src-core/targets/selection';
import { checkDesign } from '../../../src-core/editing/checks';
import { typeNamed } from '../../../src-core/editing/lookup';
import { isWithin } from '../../../src-core/model/pointer';
import type { PublishDriver } from './driver';

export interface PreparedPlan {
  plan: PublishPlan;
  steps: Step[];
  loads: { table: SqlTable; isNew: boolean; hasRows: boolean }[];
  /** Under the names that they have when they are emptied. */
  emptied: SqlTable[];
}

const RECORDING = 'Records the design on the server.';

export async function preparePlan(
  driver: PublishDriver,
  wanted: SqlPlan,
  request: PublishRequest,
  { counts }: { counts: boolean },
): Promise<PreparedPlan> {
  const { mode, withData, project } = request;
  const older = await driver.existing(wanted);
  const pairs = pairTables(older.tables, wanted.tables);
  const filled = new Set<SqlTable>();
  for (const [table, live] of pairs) if (await driver.hasRows(live)) filled.add(table);

  const originOf = (table: SqlTable): string | undefined =>
    driver.originOf?.(table, request.baseDir) ?? driver.sourceTableOf?.(table, project);
  const hasSource = (table: SqlTable): boolean =>
    table.type.source !== undefined && (originOf(table) ?? '') !== pairs.get(table)?.name;
  const loads = (withData ? wanted.tables.filter(hasSource) : []).map((table) => ({
    table,
    isNew: !pairs.has(table),
    hasRows: filled.has(table),
  }));
  const replaced = loads.flatMap(({ table, hasRows }) =>
    hasRows && mode === 'replace' ? table : [],
  );
  // Where the steps cannot be undone they come first, so the old rows have to survive them.
  const isEmptiedFirst = driver.supportsTransactionalDdl;
  const empty = [...pairs].filter(
    ([table]) => !filled.has(table) || (isEmptiedFirst && replaced.includes(table)),
  );
  const options = {
    baseDir: request.baseDir,
    empty: new Set(empty.map(([, { name }]) => name)),
    loaded: new Set(isEmptiedFirst ? loads.map(({ table }) => table.name) : []),
  };
  const planned = driver.migrate(older, wanted, options);
  const migration = (await driver.review?.(planned, older, wanted, options)) ?? planned;

  const { steps } = migration;
  const views = (wanted.readOnly ?? [])
    .map(({ name, type }) => emptyTable(name, type))
    .filter((view) => originOf(view) !== undefined);
  const diagnostics = [
    ...wanted.diagnostics.filter((one) => !isMoot(one, pairs, wanted, views, steps)),
    ...older.diagnostics,
    ...migration.diagnostics,
  ];
  for (const { table, hasRows } of loads) {
    const origin = [...pairs].find(([, { name }]) => name === originOf(table))?.[0];
    const isChanged = steps.some(({ featureType }) => featureType === origin?.type.name);
    if (origin && (isChanged || replaced.includes(origin))) {
      const message = `${table.type.name} reads its rows from the table of ${origin.type.name}, which changes too. Publish one type at a time.`;
      diagnostics.push(errorAt(table, 'source-changes', message));
    }
    if (driver.originOf?.(table, request.baseDir) !== undefined) {
      const message = `${table.type.name} reads its rows from the file that it is published to. Read them from a copy of that file.`;
      diagnostics.push(errorAt(table, 'source-changes', message));
    }
    const obstacle = pairs.has(table) && driver.obstacleToLoading?.(pairs.get(table)!);
    if (obstacle) diagnostics.push(errorAt(table, 'cannot-load', obstacle));
    if (hasRows && mode === 'update' && !table.primaryKey) {
      const message = `${table.type.name} has no key to update by. Give it one, or replace its rows.`;
      diagnostics.push(errorAt(table, 'no-key-to-update', message));
    }
  }

  for (const [table, { name }] of pairs) {
    if (originOf(table) !== name || table.name === name) continue;
    const message = `${table.type.name} reads the table ${name}, which becomes ${table.name}. Afterwards, make that the layer of its source.`;
    diagnostics.push({ ...errorAt(table, 'source-renamed', message), severity: 'warning' });
  }

  // A table without rows that points to an emptied one has to be emptied with it.
  const bare = wanted.tables.filter((table) => !filled.has(table));
  if (replaced[0]) {
    const obstacle = await driver.obstacleToEmptying?.(withPointers(replaced, bare, pairs));
    if (obstacle) diagnostics.push(errorAt(replaced[0], 'cannot-load', obstacle));
  }

  const shown: PublishStep[] = [];
  for (const { featureType, message, risk, offenders } of steps) {
    const isCounted = counts && offenders && !hasErrors(diagnostics);
    const offendingRows = isCounted ? await driver.count(offenders) : undefined;
    shown.push({ featureType, message, risk, offendingRows });
  }
  const [first] = wanted.tables;
  if (first && steps.length === 0 && !driver.isRecorded(wanted)) {
    shown.push({ featureType: first.type.name, message: RECORDING, risk: 'safe' });
  }

  const deleted = new Map<SqlTable, number | undefined>();
  for (const table of replaced) deleted.set(table, await driver.countRows?.(pairs.get(table)!));

  const actions = [steps.map(({ sql, risk }) => [sql, risk]), replaced.map(({ name }) => name)];
  const plan: PublishPlan = {
    place: driver.place,
    comparison: compareOn(driver, older, wanted),
    steps: shown,
    sql: driver.script(steps, wanted),
    tables: wanted.tables.map((table) => ({
      featureType: table.type.name,
      table: table.name,
      exists: pairs.has(table),
      hasRows: filled.has(table),
      hasSource: hasSource(table),
      deletedRows: deleted.get(table),
    })),
    needsMode: mode === undefined && loads.some(({ hasRows }) => hasRows),
    losesData: replaced.length > 0 || steps.some(({ risk }) => risk === 'destructive'),
    diagnostics,
    fingerprint: createHash('sha256').update(JSON.stringify(actions)).digest('hex'),
  };
  const emptied = withPointers(replaced, bare, isEmptiedFirst ? pairs : undefined);
  return { plan, steps, loads, emptied };
}

/** The tables of these types and those they point to, under the names they have in the whole. */
export function narrowed(whole: SqlPlan, typeNames: string[] | undefined): SqlPlan {
  const { project } = whole;
  const faults = checkDesign(project).filter(({ severity }) => severity === 'error');
  if (!typeNames) return { ...whole, diagnostics: [...faults, ...whole.diagnostics] };

  const graph = new TypeGraph(project);
  const types = new Set(
    typeNames.flatMap((name) => graph.concreteKindsOf(typeNamed(project, name))),
  );
  const names = new Set(whole.tables.flatMap(({ type, name }) => (types.has(type) ? name : [])));
  for (const name of names) {
    const keys = whole.tables.find((table) => table.name === name)?.foreignKeys ?? [];
    for (const { target } of keys) names.add(target.table);
  }
  const tables = whole.tables.filter(({ name }) => names.has(name));
  const others = whole.tables.filter(({ name }) => !names.has(name));
  const matters = ({ path }: { path: string }): boolean =>
    !others.some(({ type }) => isWithin(path, type.path)) ||
    tables.some(({ columns }) => columns.some(({ property }) => isWithin(path, property.path)));
  return {
    ...whole,
    tables,
    lookups: whole.lookups.filter(({ name }) => names.has(name)),
    diagnostics: [...faults, ...whole.diagnostics].filter(matters),
  };
}

export function compareOn(driver: PublishDriver, older: SqlPlan, newer: SqlPlan): Comparison {
  const typesOf = ({ tables }: SqlPlan): SqlTable['type'][] => tables.map(({ type }) => type);
  return (
    driver.compare?.(older, newer) ?? {
      types: compareTypes(typesOf(older), typesOf(newer)),
      diagnostics: [],
    }
  );
}

/** What a new table would lose, or could not hold, is no news of one that is there and stays. */
function isMoot(
  diagnostic: Diagnostic,
  pairs: Map<SqlTable, SqlTable>,
  wanted: SqlPlan,
  views: SqlTable[],
  steps: Step[],
): boolean {
  const { path, code } = diagnostic;
  if (views.some(({ type }) => isWithin(path, type.path))) return isNotKept(diagnostic);
  const table = wanted.tables.find(({ type }) => isWithin(path, type.path));
  if (!table || !pairs.has(table)) return false;
  const isUnchanged = !steps.some(({ featureType }) => featureType === table.type.name);
  return isNotKept(diagnostic) || (isUnchanged && code === 'row-too-wide');
}

/** With `olderOf`, as they are before the steps. */
function withPointers(
  tables: SqlTable[],
  candidates: SqlTable[],
  olderOf?: Map<SqlTable, SqlTable>,
): SqlTable[] {
  const asThen = (list: SqlTable[]): SqlTable[] =>
    olderOf ? list.flatMap((table) => olderOf.get(table) ?? []) : list;
  const all = new Set(asThen(tables));
  for (const { name } of all) {
    for (const other of asThen(candidates)) {
      if (other.foreignKeys.some(({ target }) => target.table === name)) all.add(other);
    }
  }
  return [...all];
}

function errorAt({ type }: SqlTable, code: string, message: string): Diagnostic {
  return { code, severity: 'error', message, path: type.path };
}
