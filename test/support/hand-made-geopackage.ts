// GeoPackages with tables that someone wrote in SQL, and what an analyst does to them.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import type { FeatureType, Project, Property } from '../../src-core/model/project';
import { diff } from '../../src-main/jobs/compare/diff';
import { planPublish } from '../../src-main/jobs/publish';
import { connect } from '../../src-main/pipeline/sqlite';
import { point, writeFeatures } from './exported';
import { imported } from './imported';
import { errorsOf, inGeopackage, published, publishTo, type Order } from './publish-targets';
import { withNames } from '../../src-core/constraints/rules';

const QUIET = { progress() {} };

/** GDAL's own file, with the layer "base" and empty tables for describing columns. */
export function gdalTemplate(folder: string): string {
  const [path, rows] = [join(folder, 'template.gpkg'), join(folder, 'base.geojson')];
  writeFeatures(rows, [
    [{ label: 'oak', size: 3 }, point(5, 52)],
    [{ label: 'elm' }, point(6, 53)],
  ]);
  execFileSync('ogr2ogr', [path, rows, '-nln', 'base']);
  inGeopackage(
    path,
    `CREATE TABLE gpkg_data_columns (table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT,
      description TEXT, mime_type TEXT, constraint_name TEXT, PRIMARY KEY (table_name, column_name), UNIQUE (table_name, name));
    CREATE TABLE gpkg_data_column_constraints (constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT,
      min NUMERIC, min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT,
      UNIQUE (constraint_name, constraint_type, value));
    INSERT INTO gpkg_extensions SELECT name, NULL, 'gpkg_schema', 'http://www.geopackage.org/spec/#extension_schema', 'read-write'
      FROM sqlite_master WHERE name LIKE 'gpkg_data_col%'`,
  );
  return path;
}

/** A copy of the template in which the SQL has run. The tables and views that it makes are listed. */
export function withTables(template: string, path: string, sql: string): string {
  copyFileSync(template, path);
  inGeopackage(
    path,
    `PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF; ${sql};
    INSERT OR IGNORE INTO gpkg_contents (table_name, data_type, identifier) SELECT name, 'attributes', name FROM sqlite_master
    WHERE type IN ('table', 'view') AND name NOT GLOB 'gpkg_*' AND name NOT GLOB 'sqlite_*' AND name NOT GLOB 'rtree_*'`,
  );
  return path;
}

/** The statement of every object, and the cells of every column, apart from our own record. */
export function dumpOf(path: string): Record<string, string> {
  const db = connect(path);
  const rows = (sql: string) => db.prepare(sql).raw().all() as string[][];
  const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;
  const dump: Record<string, string> = {};
  const objects = "sqlite_master WHERE sql NOTNULL AND name <> 'gpkgext_featuretype_studio'";
  for (const [type, name = '', sql = ''] of rows(`SELECT type, name, sql FROM ${objects}`)) {
    dump[`${type} ${name}`] = sql;
    if (type !== 'table') continue;
    for (const [, column = ''] of rows(`PRAGMA table_xinfo(${quoted(name)})`)) {
      const own = quoted(column);
      const cell = `iif(typeof(${own}) = 'text', 'text' || hex(${own}), quote(${own}))`;
      const cells = rows(`SELECT ${cell} FROM ${quoted(name)} NOT INDEXED`);
      dump[`cells ${name}.${column}`] = (name === 'sqlite_sequence' ? cells.sort() : cells).join();
    }
  }
  db.close();
  return dump;
}

/** The entries that differ, apart from the time of the last change. */
function differences(before: Record<string, string>, after: Record<string, string>): string[] {
  return Object.keys({ ...before, ...after })
    .filter((key) => before[key] !== after[key] && key !== 'cells gpkg_contents.last_change')
    .sort();
}

/** A file with the project that importing it gives, to edit and publish. */
export async function opened(address: string) {
  const project: Project = structuredClone((await imported(address)).project);
  const baseDir = dirname(address);
  const typeOf = (name: string): FeatureType =>
    project.featureTypes.find((type) => (type.id ?? type.name) === name)!;
  const plan = (order?: Order) =>
    planPublish(
      { project: structuredClone(project), baseDir, address, withData: false, ...order },
      QUIET,
    );
  const isSettled = async () => {
    const { steps, diagnostics } = await plan();
    expect([steps, errorsOf({ diagnostics })]).toEqual([[], '']);
    const { comparison } = await diff(
      { source: { path: address } },
      { project: structuredClone(project), baseDir },
      undefined,
      QUIET,
    );
    expect(comparison.types.flatMap((type) => type.differences)).toEqual([]);
  };
  return {
    address,
    project,
    typeOf,
    plan,
    isSettled,
    query: (sql: string) => inGeopackage(address, sql),
    sqlOf: (name: string) =>
      inGeopackage(address, `SELECT sql FROM sqlite_master WHERE name = '${name}'`),
    messages: async () => (await plan()).steps.map(({ message }) => message).join('\n'),
    /** `place` is "table.column". Without `keys` the property is removed. */
    edit(place: string, keys?: Partial<Property>) {
      const [table = '', column] = place.split('.');
      const type = typeOf(table);
      // As in the app, rules follow a rename and go with their property.
      const newName = keys && (keys.name ?? column);
      type.rules = type.rules?.flatMap(
        (rule) => withNames(rule, (name) => (name === column ? newName : name)) ?? [],
      );
      type.properties = type.properties.flatMap((one) => {
        if ((one.id ?? one.name) !== column) return one;
        return keys ? { ...one, id: column, ...keys } : [];
      });
    },
    /** Returns what changed in the dump, and proves that nothing is left to do. */
    async send(order?: Order) {
      const before = dumpOf(address);
      await published(address, structuredClone(project), baseDir, { withData: false, ...order });
      await isSettled();
      return differences(before, dumpOf(address));
    },
    async refusal(order?: Order) {
      const before = readFileSync(address);
      const result = await publishTo(address, structuredClone(project), baseDir, {
        withData: false,
        ...order,
      });
      expect(readFileSync(address).equals(before)).toBe(true);
      return errorsOf(result);
    },
  };
}

/** Import, then publish. */
export async function expectUntouched(address: string): Promise<void> {
  const before = dumpOf(address);
  const file = await opened(address);
  const { steps, comparison } = await file.plan();
  expect(steps.filter(({ message }) => !message.startsWith('Records the design'))).toEqual([]);
  expect(comparison.types.flatMap((type) => type.differences)).toEqual([]);
  await file.send();
  expect(dumpOf(address)).toEqual(before);
}
