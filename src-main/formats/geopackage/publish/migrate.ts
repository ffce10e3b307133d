// The steps from the layers that a GeoPackage has to those of the design.
import { createIndexesSql, createTableSql } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';
import type { GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import type { SqlPlan } from '../../../../src-core/sql/plan/plan';
import { strandedMembers } from '../../../../src-core/sql/migrate/members';
import type { Migration, MigrationOptions, Step } from '../../../../src-core/sql/migrate/migration';
import { pairTables } from '../../../../src-core/sql/migrate/pairs';
import type { Diagnostic } from '../../../../src-core/model/diagnostic';
import { styleLosses } from '../write/styles';
import { runInFile, type Action, type Actions } from './actions';
import { Alteration } from './alter';
import type { GeoPackageCatalog } from './catalog';
import { LayerChange } from './change';
import { ColumnSteps } from './column-steps';
import { outlineOf, type LiveLayer } from './existing';
import type { TargetFile } from './file';
import type { Layer } from './plan';

export interface Tools {
  file: TargetFile;
  catalog: GeoPackageCatalog;
  actions: Actions;
}

export function migrateLayers(
  older: SqlPlan,
  newer: SqlPlan,
  options: MigrationOptions,
  tools: Tools,
): Migration {
  const { file, catalog, actions } = tools;
  const { baseDir = '.' } = options;
  const layers = newer.tables as Layer[];
  const pairs = pairTables(older.tables, layers) as Map<Layer, LiveLayer>;
  const changes = new Map(
    [...pairs].map(([after, before]) => [after.name, new LayerChange(before, after)]),
  );
  const isEmpty = (change: LayerChange): boolean => options.empty?.has(change.older.name) ?? false;
  const stepOf = (layer: Layer, message: string, sql: string[], action?: Action): Step =>
    actions.step(
      { featureType: layer.type.name, message, risk: 'safe', sql },
      action ?? (() => runInFile(file.db, sql)),
    );

  const diagnostics: Diagnostic[] = takenNames(layers, [...pairs.values()], file);
  const steps = renamingSteps([...changes.values()], tools);
  const indexing: Step[] = [];
  for (const change of changes.values()) {
    const { older: before, newer: layer } = change;
    const columns = new ColumnSteps(change, changes, file, actions, isEmpty);
    for (const [{ property }, { column }] of isEmpty(change) ? [] : change.origins)
      diagnostics.push(...strandedMembers(column.property, property));
    const isRebuild = columns.needsRebuild || isRearranged(change);
    const indexesOf = ({ parts }: Layer): string => JSON.stringify(parts[0].indexes);
    const hasOtherKey = before.parts[0].key.name !== layer.parts[0].key.name;
    if (
      !isRebuild &&
      !hasOtherKey &&
      columns.steps.length === 0 &&
      indexesOf(before) === indexesOf(layer)
    )
      continue;

    const alteration = new Alteration(change, isRebuild);
    const message = isRebuild
      ? `Make the table ${layer.name} anew, and copy its rows.`
      : `Alter the table ${layer.name}.`;
    steps.push(
      ...columns.steps,
      stepOf(layer, message, alteration.sql, () => alteration.run(file, catalog)),
    );
    const sql = createIndexesSql(layer.parts[0]);
    if (sql.length > 0) indexing.push(stepOf(layer, `Index ${layer.name}.`, sql));
    for (const loss of isRebuild ? before.losses : []) {
      const message = `Making ${layer.name} anew takes this out of the file. ${loss.message}`;
      diagnostics.push({ ...loss, severity: 'warning', message, path: layer.type.path });
    }
  }
  steps.push(...indexing);

  const own = layers.flatMap(({ parts }) => parts.map(({ name }) => name));
  for (const layer of layers) {
    const before = pairs.get(layer);
    if (before?.recorded === outlineOf(layer)) continue;
    const sql = before
      ? []
      : layer.parts.flatMap((part) => [createTableSql(part), ...createIndexesSql(part)]);
    const message = before
      ? `Store the titles, code lists and style of ${layer.name}.`
      : `Create the table ${layer.name}.`;
    const step = stepOf(layer, message, sql, () => {
      runInFile(file.db, sql);
      for (const part of layer.parts) {
        if (!before) catalog.open(part);
        catalog.describe(part, newer.project, baseDir, own, before?.type.style !== undefined);
      }
    });
    diagnostics.push(...styleLosses(newer.project, layer.parts[0], baseDir));
    steps.push(before ? step : { ...step, creates: layer.name });
  }
  return { steps, diagnostics };
}

/** Whether a geometry moves to another table, or the rows get another key. */
function isRearranged({ older, newer, parts, origins, keepsNumbers }: LayerChange): boolean {
  const [{ key, columns }] = newer.parts;
  const keyOrigin = origins.get(columns.find(({ name }) => name === key.name)!);
  const isKeyKept = [...origins.values()].some(({ part, column }) => column.name === part.key.name);
  return (
    parts.size !== older.parts.length ||
    (keepsNumbers ? isKeyKept : keyOrigin?.column.name !== older.parts[0].key.name) ||
    newer.parts.some((part) =>
      part.columns.some((one) => origins.has(one) && origins.get(one)!.part !== parts.get(part)),
    )
  );
}

/** A table whose name is wanted steps aside first, as does one that changes only its letter case. */
function renamingSteps(changes: LayerChange[], { file, catalog, actions }: Tools): Step[] {
  const moves = changes.flatMap(({ parts, newer }) =>
    [...parts].flatMap(([{ name: to }, part]) =>
      part.name === to ? [] : { part, from: part.name, to, layer: newer },
    ),
  );
  const stepOf = (layer: Layer, part: GpkgTable, from: string, to: string): Step => {
    const sql = [`ALTER TABLE ${quoteName(from)} RENAME TO ${quoteName(to)}`];
    const message = `Rename the table ${from} to ${to}.`;
    const renames = { from, to };
    return actions.step(
      { featureType: layer.type.name, message, risk: 'safe', sql, renames },
      () => {
        catalog.open({ ...part, name: from });
        runInFile(file.db, sql);
        catalog.renameTable(from, to);
      },
    );
  };
  const aside = moves.flatMap((move, at) => {
    const { layer, part, from } = move;
    if (!moves.some(({ to }) => to.toLowerCase() === from.toLowerCase())) return [];
    move.from = `ftstudio_renamed_${at}`;
    return stepOf(layer, part, from, move.from);
  });
  return [...aside, ...moves.map(({ layer, part, from, to }) => stepOf(layer, part, from, to))];
}

function takenNames(layers: Layer[], existing: Layer[], file: TargetFile): Diagnostic[] {
  const own = new Set(existing.flatMap(({ parts }) => parts.map(({ name }) => name.toLowerCase())));
  return layers
    .flatMap(({ parts }) => parts)
    .filter(({ name }) => !own.has(name.toLowerCase()) && file.reader?.has(name))
    .map(({ name, type }) => ({
      code: 'name-taken',
      severity: 'error',
      message: `${file.name} has another table called ${name}. Rename that table, or ${type.name}.`,
      path: type.path,
    }));
}
