// The CRS of a live column. An import and the baseline of a publish must agree on it.
import type { GeometrySpec } from '../../../src-core/model/project';
import { crsOfSrid } from '../../../src-core/sql/read/types';
import { findCrs } from '../../crs/catalog';
import { quoteTable, type Database } from '../connection/database';
import type { LiveColumn } from './live-table';

/** The one that the column states, or else that of its first shape, or else 0. */
export async function sridOf(
  database: Database,
  table: string,
  { name, geometry }: LiveColumn,
  query: (sql: string) => Promise<Record<string, unknown>[]> = database.query,
): Promise<number> {
  if (geometry?.srid) return geometry.srid;
  const column = database.quoteName(name);
  const [first] = await query(
    `SELECT ST_SRID(${column}) AS srid FROM ${quoteTable(database, table)} WHERE ${column} IS NOT NULL LIMIT 1`,
  );
  return Number(first?.srid ?? 0);
}

/** A number that is no known code may be one that the database defines for itself. */
export async function crsOfDatabase(
  database: Database,
  srid: number,
): Promise<Pick<GeometrySpec, 'crs' | 'wkt'> | undefined> {
  const crs = crsOfSrid(String(srid));
  if (crs && findCrs(crs)) return { crs };
  const row = await database.catalog.findSrid?.(srid);
  if (row?.code && findCrs(row.code)) return { crs: row.code };
  return row?.wkt ? { wkt: row.wkt } : undefined;
}
