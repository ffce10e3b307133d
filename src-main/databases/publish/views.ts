// The types that read a view of this database, compared with that view.
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Project } from '../../../src-core/model/project';
import {
  resolveTypes,
  sourceFieldOf,
  type ResolvedProperty,
  type ResolvedType,
} from '../../../src-core/model/resolve';
import { unpublishedEdits } from '../../pipeline/publish/views';
import type { Database } from '../connection/database';
import { crsOfDatabase } from '../schema/live-crs';
import { projectOfTables } from '../schema/live-design';
import { isView, type LiveColumn } from '../schema/live-table';
import { sourceTableIn } from './match-tables';

export async function editsOfViews(
  database: Database,
  project: Project,
  types: ResolvedType[],
): Promise<Diagnostic[]> {
  const names = types.map((type) => sourceTableIn(database.address, project, type));
  if (!names.some(Boolean)) return [];
  const views = (await database.catalog.tables(names.flatMap((name) => name ?? []))).filter(isView);
  const readings = resolveTypes((await projectOfTables(views)).project);
  const found: Diagnostic[] = [];
  for (const [index, type] of types.entries()) {
    const at = views.findIndex(({ name }) => name === names[index]);
    if (at < 0) continue;
    const properties: ResolvedProperty[] = [];
    for (const [place, read] of readings[at]!.properties.entries()) {
      const wanted = type.properties.find((one) => sourceFieldOf(one) === read.name);
      const column = views[at]!.columns[place]!;
      properties.push(wanted ? await readAlike(read, wanted, column, database) : read);
    }
    found.push(...unpublishedEdits({ ...readings[at]!, properties }, type));
  }
  return found;
}

/** What an import takes from the rows rather than from the catalog is no edit. */
async function readAlike(
  read: ResolvedProperty,
  wanted: ResolvedProperty,
  { sqlType, geometry }: LiveColumn,
  database: Database,
): Promise<ResolvedProperty> {
  if (sqlType === 'tinyint(1)' && wanted.type === 'int16') return wanted;
  if (read.propertyType && wanted.propertyType) {
    // An edit to a shared type reaches the view by way of the tables.
    const own = Object.keys(wanted.declared) as (keyof ResolvedProperty)[];
    return { ...wanted, ...Object.fromEntries(own.map((key) => [key, read[key]])) };
  }
  if (!read.geometry || !wanted.geometry) return read;
  if (!geometry?.srid) return { ...read, geometry: wanted.geometry };
  const { crs, ...shape } = read.geometry;
  return { ...read, geometry: { ...shape, ...(await crsOfDatabase(database, geometry.srid)) } };
}
