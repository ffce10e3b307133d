// The steps from the layers that a GeoPackage has to those of the design.
import { createIndexesSql, createTableSql } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { STYLES_TABLE } from '../../../../src-core/formats/geopackage/target';
import { messageOf, type Diagnostic } from '../../../../src-core/model/diagnostic';
import { findType } from '../../../../src-core/model/resolve';
import { strandedMembers } from '../../../../src-core/sql/migrate/members';
import type { Migration, MigrationOptions, Step } from '../../../../src-core/sql/migrate/migration';
import { pairTables } from '../../../../src-core/sql/migrate/pairs';
import type { SqlPlan } from '../../../../src-core/sql/plan/plan';
import { InputError } from '../../../../src-core/util/input-error';
import { errorCodeOf } from '../../../system/file-errors';
import { saveStyle, styleLosses } from '../write/styles';
import { runInFile } from './actions';
import { sameAs } from './catalog';
import { LayerChange } from './change';
import { ColumnSteps } from './column-steps';
import { Descriptions } from './descriptions';
import type { LiveLayer } from './existing';
import type { TargetFile } from './file';
import { isImported, type Layer } from './plan';
import { outlineOf } from './record';
import { spatialIndexName } from './renames';
import { TableSteps, type Tools } from './table-steps';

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
  const all = [...changes.values()];
  const isEmpty = (change: LayerChange): boolean => options.empty?.has(change.older.name) ?? false;
  const migration: Migration = {
    steps: [],
    diagnostics: takenNames(layers, [...pairs.values()], file),
  };
  const { steps, diagnostics } = migration;

  const altered = all.filter((change) => {
    change.pairRelations(all);
    const columns = new ColumnSteps(change, changes, file, actions, isEmpty);
    const isAltered = columns.steps.length > 0 || isRearranged(change);
    if (change.older.isView) {
      const message = `${change.older.name} is a view, so it stays as it is, though ${change.newer.type.name} differs from it.`;
      if (isAltered)
        diagnostics.push({
          code: 'view-kept',
          severity: 'warning',
          message,
          path: change.newer.type.path,
        });
      return false;
    }
    for (const [{ property }, { column }] of isEmpty(change) ? [] : change.origins)
      diagnostics.push(...strandedMembers(column.property, property));
    steps.push(...columns.steps);
    return isAltered;
  });
  if (altered.length > 0 && diagnostics.every(({ code }) => code !== 'name-taken')) {
    const tables = new TableSteps(altered, tools, isEmpty);
    try {
      steps.push(...tables.plan());
    } catch (error) {
      if (!(error instanceof InputError) && !errorCodeOf(error)?.startsWith('SQLITE_')) throw error;
      const { older, newer } = tables.current;
      const message = `${file.name}: ${older.name} cannot be changed: ${tables.inOlderNames(messageOf(error))}. Correct that in the file, or undo the edit.`;
      diagnostics.push({
        code: 'cannot-change',
        severity: 'error',
        message,
        path: newer.type.path,
      });
    } finally {
      tables.close();
    }
  }

  for (const { name, readOnly } of newer.project.featureTypes) {
    if (!readOnly || file.reader?.has(name)) continue;
    const message = `${name} is read-only, so no table is made for it in ${file.name}.`;
    diagnostics.push({
      code: 'view-not-made',
      severity: 'warning',
      message,
      path: findType(newer.project, name)!.path,
    });
  }

  const descriptions = new Descriptions(file, catalog);
  for (const layer of layers) {
    const change = changes.get(layer.name);
    if (change?.older.isView && change.older.name !== layer.name) continue;
    const edits = change?.older.isView ? [] : descriptions.editsOf(layer, change);
    const record = change?.older.record;
    const [main] = layer.parts;
    if (change && lacksSpatialIndex(change, file)) {
      const { name, indexed, path } = main.shape!.property;
      const step: Step = {
        featureType: layer.type.name,
        message: `Give ${layer.name} a spatial index.`,
        risk: 'safe',
        sql: [],
      };
      const message = `${layer.name} has no spatial index, so maps of it are slow. Mark ${name} as indexed to make one.`;
      if (indexed) steps.push(actions.step(step, () => catalog.noteShapes(layer.name, true)));
      else diagnostics.push({ code: 'no-spatial-index', severity: 'info', message, path });
    }
    if (layer.type.style && record?.text !== outlineOf(layer)) {
      edits.push(() => void saveStyle(file.db, newer.project, main, catalog.now, baseDir));
      diagnostics.push(...styleLosses(newer.project, main, baseDir));
    } else if (!layer.type.style && record?.type.style && !isImported(layer)) {
      const own = `f_table_name = ${sameAs(layer.name)} AND styleName = f_table_name`;
      edits.push(() => catalog.run(STYLES_TABLE, `DELETE FROM $ WHERE ${own}`));
    }
    if (edits.length === 0) continue;
    const sql = change
      ? []
      : layer.parts.flatMap((part) => [createTableSql(part), ...createIndexesSql(part)]);
    const message = change
      ? `Store the titles, code lists and style of ${layer.name}.`
      : `Create the table ${layer.name}.`;
    const creates = change ? undefined : layer.name;
    const step = actions.step(
      { featureType: layer.type.name, message, risk: 'safe', sql, creates },
      () => {
        runInFile(file.db, sql);
        for (const edit of edits) edit();
        if (!change) for (const { name } of layer.parts) catalog.noteShapes(name, true);
      },
    );
    steps.push(step);
  }
  return migration;
}

function lacksSpatialIndex(change: LayerChange, file: TargetFile): boolean {
  const {
    name,
    hasKeyColumn,
    parts: [{ shape }],
  } = change.older;
  const [main] = change.newer.parts;
  const isKept = main.shape && !change.addedTo(main).some(({ storage }) => storage === 'shape');
  return Boolean(
    shape && isKept && hasKeyColumn && !file.reader!.has(spatialIndexName(name, shape.name)),
  );
}

/** Whether tables, keys or indexes change, apart from what the steps of the columns say. */
function isRearranged(change: LayerChange): boolean {
  const { older, newer, parts } = change;
  const keysOf = ({ indexes }: GpkgTable): string =>
    indexes
      .map((one) => JSON.stringify(one))
      .sort()
      .join();
  return (
    change.hasNewKey ||
    parts.size !== older.parts.length ||
    older.parts.some(
      (part) => change.nameNow(part) !== part.name || change.renamingsIn(part).length > 0,
    ) ||
    keysOf(older.parts[0]) !== keysOf(newer.parts[0])
  );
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
