// The tables in which a GeoPackage describes itself. Everything here works on the schema FILE of
// a new or an existing file, and can be part of a transaction.
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import type { GeometrySpec } from '../../../../src-core/model/project';
import { findCrs, wktOf } from '../../../crs/catalog';
import { FILE, type Connection } from '../../../pipeline/sqlite';

export type Cell = string | number | undefined;

const APPLICATION_ID = 0x47504b47;
const VERSION = 10300;
const UNDEFINED_SRS = -1;
const FIRST_OWN_SRS = 100_000;

const CORE_TABLES = [
  `gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL PRIMARY KEY,
  organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL,
  definition TEXT NOT NULL,
  description TEXT
)`,
  `gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY,
  data_type TEXT NOT NULL,
  identifier TEXT UNIQUE,
  description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE,
  min_y DOUBLE,
  max_x DOUBLE,
  max_y DOUBLE,
  srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id)
)`,
  `gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
  column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL,
  m TINYINT NOT NULL,
  PRIMARY KEY (table_name, column_name)
)`,
  `gpkg_extensions (
  table_name TEXT,
  column_name TEXT,
  extension_name TEXT NOT NULL,
  definition TEXT NOT NULL,
  scope TEXT NOT NULL,
  UNIQUE (table_name, column_name, extension_name)
)`,
];

/** Makes an empty file a GeoPackage, and adds what an existing one lacks. */
export function prepareFile(db: Connection): void {
  if (!firstValue(db, `PRAGMA ${FILE}.application_id`)) {
    db.exec(`PRAGMA ${FILE}.application_id = ${APPLICATION_ID}`);
    db.exec(`PRAGMA ${FILE}.user_version = ${VERSION}`);
  }
  CORE_TABLES.forEach((table) => ensureTable(db, table));
  for (const [id, kind] of [
    [UNDEFINED_SRS, 'Cartesian'],
    [0, 'geographic'],
  ]) {
    const system = [`Undefined ${kind} SRS`, id, 'NONE', id, 'undefined', undefined];
    if (!hasSrs(db, `srs_id = ${id}`)) addSrs(db, system);
  }
  srsIdOf(db, { crs: 'EPSG:4326' });
}

/** The number of a CRS in this file, which is added if it is new. */
export function srsIdOf(db: Connection, { crs, wkt }: Pick<GeometrySpec, 'crs' | 'wkt'>): number {
  const entry = crs === undefined ? undefined : findCrs(crs);
  const [, authority, digits] = /^(\w+):(\d{1,9})$/.exec(entry?.code ?? crs ?? '') ?? [];
  const definition = entry ? wktOf(entry) : wkt;
  if (authority === undefined && definition === undefined) return UNDEFINED_SRS;
  const known = hasSrs(
    db,
    authority === undefined
      ? `definition = ${quoteText(definition!)}`
      : `organization = '${authority}' COLLATE NOCASE AND organization_coordsys_id = ${digits}`,
  );
  if (known) return known.id;

  let id = digits === undefined ? FIRST_OWN_SRS : Number(digits);
  while (hasSrs(db, `srs_id = ${id}`)) id = Math.max(id + 1, FIRST_OWN_SRS);
  const name = entry?.name ?? wkt?.split('"', 2)[1] ?? crs ?? 'Unnamed';
  const code = [authority ?? 'NONE', Number(digits ?? id)];
  addSrs(db, [name, id, ...code, definition ?? 'undefined', entry?.area]);
  return id;
}

export function registerExtension(
  db: Connection,
  extension: 'schema' | 'rtree',
  table: string,
  column?: string,
): void {
  const name = extension === 'rtree' ? 'gpkg_rtree_index' : 'gpkg_schema';
  const same = `extension_name = '${name}' AND table_name = ${quoteText(table)}`;
  db.exec(`DELETE FROM ${FILE}.gpkg_extensions WHERE ${same}`);
  insertInto(db, 'gpkg_extensions', {
    table_name: table,
    column_name: column,
    extension_name: name,
    definition: `http://www.geopackage.org/spec/#extension_${extension}`,
    scope: extension === 'rtree' ? 'write-only' : 'read-write',
  });
}

/** `definition` is the name of the table with its columns. */
export function ensureTable(db: Connection, definition: string): void {
  db.exec(`CREATE TABLE IF NOT EXISTS ${FILE}.${definition}`);
}

export function insertInto(db: Connection, table: string, row: Record<string, Cell>): void {
  const cells = Object.values(row).map((cell) => cell ?? null);
  const marks = cells.map(() => '?').join();
  db.prepare(`INSERT INTO ${FILE}.${table} (${Object.keys(row).join()}) VALUES (${marks})`).run(
    cells,
  );
}

/** The query must give a number. */
export function firstValue(db: Connection, sql: string): number | undefined {
  return (db.prepare(sql).raw().all() as (number | null)[][])[0]?.[0] ?? undefined;
}

function hasSrs(db: Connection, condition: string): { id: number } | undefined {
  const id = firstValue(db, `SELECT srs_id FROM ${FILE}.gpkg_spatial_ref_sys WHERE ${condition}`);
  return id === undefined ? undefined : { id };
}

function addSrs(db: Connection, [name, id, authority, code, definition, area]: Cell[]): void {
  // Files with the extension for WKT 2 have one more column, which needs a value.
  const columns = `pragma_table_info('gpkg_spatial_ref_sys', '${FILE}')`;
  const hasNewer = firstValue(db, `SELECT 1 FROM ${columns} WHERE name = 'definition_12_063'`);
  insertInto(db, 'gpkg_spatial_ref_sys', {
    srs_name: name,
    srs_id: id,
    organization: authority,
    organization_coordsys_id: code,
    definition,
    description: area,
    ...(hasNewer && { definition_12_063: 'undefined' }),
  });
}
