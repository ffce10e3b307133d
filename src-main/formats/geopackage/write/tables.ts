// Creates a table with all that describes it. Works on a new or an existing file, in a transaction.
import {
  createIndexesSql,
  createTableSql,
  quoteText,
} from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { freeName } from '../../../../src-core/util/text';
import { FILE, type Connection } from '../../../pipeline/sqlite';
import {
  ensureTable,
  firstValue,
  insertInto,
  prepareFile,
  registerExtension,
  srsIdOf,
} from './catalog';
import { createSpatialIndex, type Boxes } from './rtree';

export const DATA_COLUMNS = 'gpkg_data_columns';
export const DOMAINS = 'gpkg_data_column_constraints';

/** Returns the number of the table's CRS. `changed` is an ISO time in UTC, with milliseconds. */
export function createTable(db: Connection, table: GpkgTable, changed: string): number {
  db.exec(createTableSql(table, FILE));
  return registerTable(db, table, changed);
}

/** Enters a table in the catalogue, with its titles and domains. */
function registerTable(db: Connection, table: GpkgTable, changed: string): number {
  const { name, shape, type, owner } = table;
  const srsId = srsIdOf(db, shape?.spec ?? {});
  const named = owner ? shape!.property : type;
  addContents(db, name, changed, { ...named, srsId: shape && srsId });
  if (shape) registerShape(db, table, srsId);
  describeColumns(db, table);
  return srsId;
}

export function registerShape(db: Connection, { name, shape }: GpkgTable, srsId: number): void {
  insertInto(db, 'gpkg_geometry_columns', {
    table_name: name,
    column_name: shape!.name,
    geometry_type_name: shape!.sqlType,
    srs_id: srsId,
    z: shape!.spec.z ? 1 : 0,
    m: shape!.spec.m ? 1 : 0,
  });
}

/** For after the rows are in: indexes are much quicker to make at once than row by row. */
export function indexTable(db: Connection, table: GpkgTable, boxes: Boxes): void {
  for (const sql of createIndexesSql(table, FILE)) db.exec(sql);
  if (table.shape) createSpatialIndex(db, table, boxes);
}

export function addContents(
  db: Connection,
  table: string,
  changed: string,
  { title, description, srsId }: { title?: string; description?: string; srsId?: number } = {},
): void {
  insertInto(db, 'gpkg_contents', {
    table_name: table,
    data_type: srsId === undefined ? 'attributes' : 'features',
    identifier: freeIdentifier(db, table, title),
    description: description ?? '',
    last_change: changed,
    srs_id: srsId,
  });
}

/** Identifiers must differ, and titles need not. */
export function freeIdentifier(db: Connection, table: string, title?: string): string | undefined {
  const others = `${FILE}.gpkg_contents WHERE table_name <> ${quoteText(table)}`;
  return [title, title && `${title} (${table})`, table].find(
    (text) =>
      text && !firstValue(db, `SELECT 1 FROM ${others} AND identifier = ${quoteText(text)}`),
  );
}

export function isJson({ property, storage }: GpkgColumn): boolean {
  return storage === 'text' && (property.list || ['json', 'object'].includes(property.type));
}

function describeColumns(db: Connection, table: GpkgTable): void {
  const described = table.columns.filter(
    (one) => one.property.title || one.property.description || one.domain || isJson(one),
  );
  if (described.length === 0) return;
  ensureSchemaTables(db);
  for (const column of described) {
    const { title, description } = column.property;
    insertInto(db, DATA_COLUMNS, {
      table_name: table.name,
      column_name: column.name,
      name: title && freeAlias(db, table.name, column.name, title),
      title,
      description,
      mime_type: isJson(column) ? 'application/json' : undefined,
      constraint_name: column.domain,
    });
    if (column.domain !== undefined) replaceDomain(db, column.domain, column);
  }
}

/**
 * GDAL and QGIS show "name" as the alias. It is unique in a table, and before GeoPackage 1.3 in the
 * whole file.
 */
export function freeAlias(db: Connection, table: string, column: string, title: string): string {
  const isFileWide = firstValue(
    db,
    `SELECT 1 FROM pragma_index_list('${DATA_COLUMNS}', '${FILE}') AS list WHERE list."unique"
      AND (SELECT group_concat(name) FROM pragma_index_info(list.name, '${FILE}')) = 'name'`,
  );
  const rivals = `${FILE}.${DATA_COLUMNS} WHERE ${isFileWide ? 'true' : `table_name = ${quoteText(table)}`}`;
  const isTaken = (alias: string): boolean =>
    Boolean(firstValue(db, `SELECT 1 FROM ${rivals} AND name = ${quoteText(alias)}`));
  return isTaken(title) ? freeName(`${title} (${isFileWide ? table : column})`, isTaken) : title;
}

/** Takes out the titles, domains and media types. The checks of the tables stay. */
export function dropSchemaExtension(db: Connection): void {
  for (const table of [DATA_COLUMNS, DOMAINS]) db.exec(`DROP TABLE IF EXISTS ${FILE}.${table}`);
  db.exec(`DELETE FROM ${FILE}.gpkg_extensions WHERE extension_name = 'gpkg_schema'`);
}

export function replaceDomain(db: Connection, name: string, { rules }: GpkgColumn): void {
  db.exec(`DELETE FROM ${FILE}.${DOMAINS} WHERE constraint_name = ${quoteText(name)}`);
  if (rules.codes) {
    const insert = db.prepare(`INSERT INTO ${FILE}.${DOMAINS}
      (constraint_name, constraint_type, value, description) VALUES (?, 'enum', ?, ?)`);
    for (const { value, label, description } of rules.codes) {
      insert.run([name, String(value), label ?? description ?? null]);
    }
    return;
  }
  insertInto(db, DOMAINS, {
    constraint_name: name,
    constraint_type: 'range',
    min: rules.min === undefined ? -Infinity : (rules.min as number | string),
    min_is_inclusive: 1,
    max: rules.max === undefined ? Infinity : (rules.max as number | string),
    max_is_inclusive: 1,
  });
}

export function ensureSchemaTables(db: Connection): void {
  const both = `${FILE}.sqlite_master WHERE name IN ('${DATA_COLUMNS}', '${DOMAINS}')`;
  if (firstValue(db, `SELECT count(*) FROM ${both}`) === 2) return;
  prepareFile(db);
  ensureTable(
    db,
    `${DATA_COLUMNS} (
  table_name TEXT NOT NULL,
  column_name TEXT NOT NULL,
  name TEXT,
  title TEXT,
  description TEXT,
  mime_type TEXT,
  constraint_name TEXT,
  PRIMARY KEY (table_name, column_name),
  UNIQUE (table_name, name)
)`,
  );
  ensureTable(
    db,
    `${DOMAINS} (
  constraint_name TEXT NOT NULL,
  constraint_type TEXT NOT NULL,
  value TEXT,
  min NUMERIC,
  min_is_inclusive BOOLEAN,
  max NUMERIC,
  max_is_inclusive BOOLEAN,
  description TEXT,
  UNIQUE (constraint_name, constraint_type, value)
)`,
  );
  for (const table of [DATA_COLUMNS, DOMAINS]) registerExtension(db, 'schema', table);
}
