// GeoPackages written with plain SQL, for what no well-behaved program would write.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '../../src-main/pipeline/sqlite';
import { folderForTest } from './workspace';

const CATALOGUE = `
  CREATE TABLE gpkg_spatial_ref_sys (srs_id INTEGER, organization, organization_coordsys_id, definition);
  INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', 28992, 'undefined');
  CREATE TABLE gpkg_contents (table_name, data_type DEFAULT 'features', identifier, description);
  CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m);
  CREATE TABLE gpkg_data_columns (table_name, column_name, name, title, description, mime_type, constraint_name);
  CREATE TABLE gpkg_data_column_constraints (constraint_name, constraint_type, value,
    min NUMERIC, min_is_inclusive, max NUMERIC, max_is_inclusive, description);`;

/** Every table and view that the SQL makes is listed as a layer. */
export function geopackageWith(sql: string): { path: string } {
  const path = join(folderForTest(), 'test #1.gpkg');
  const db = connect(path);
  db.exec(`PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF; ${CATALOGUE} ${sql};
    INSERT INTO gpkg_contents (table_name) SELECT name FROM sqlite_master
    WHERE type IN ('table', 'view') AND name NOT LIKE 'gpkg%' AND name NOT LIKE 'sqlite%'`);
  db.close();
  return { path };
}

/** The name, time and content of every file in and below a folder. */
export function snapshotOf(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => {
    const path = join(folder, name);
    const stats = statSync(path);
    const content = stats.isFile() ? readFileSync(path) : '';
    return `${name} ${stats.mtimeMs} ${createHash('sha256').update(content).digest('hex')}`;
  });
}
