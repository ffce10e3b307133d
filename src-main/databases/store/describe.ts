// What the catalogue says of one table, as the schema of a layer.
import type { Guess, LayerSchema } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { GeometrySpec, Source } from '../../../src-core/model/project';
import { findCrs } from '../../crs/catalog';
import type { RecordedDesign } from '../schema/design-record';
import { designOfImport, withoutOwnRules } from '../schema/published-design';
import { projectOfTables } from '../schema/live-design';
import type { LiveTable } from '../schema/live-table';
import { holdsSmallNumbers } from '../schema/small-integers';
import { crsOfDatabase, sridOf } from '../schema/live-crs';
import { warning } from '../../pipeline/row-warnings';
import type { ReadSession } from './session';
import { ServerTable } from './table';

export async function describeTable(
  session: ReadSession,
  name: string,
  source: Source,
  record: RecordedDesign,
): Promise<ServerTable> {
  const { database } = session;
  const [live] = await database.catalog.tables([name]);
  if (!live) throw new InputError(`${database.address} has no table or view "${name}".`);
  for (const column of live.columns) {
    if (await holdsSmallNumbers(database, live, column)) column.sqlType = 'tinyint';
  }
  const targets = targetsOf(live);
  const { project, diagnostics: all } = await projectOfTables([live, ...targets], name);
  // The record has the rules that a publish made, so those lose nothing.
  const { diagnostics, project: others } = record.has(name)
    ? await projectOfTables([withoutOwnRules(live, record.get(name)), ...targets], name)
    : { diagnostics: all, project };
  const { description, primaryKey, indexes, foreignKeys, readOnly, properties } =
    project.featureTypes[0]!;
  const { notKept, rules } = others.featureTypes[0]!;
  const schema: LayerSchema = {
    name,
    ...(description && { description }),
    ...(primaryKey && { primaryKey }),
    ...(indexes && { indexes }),
    ...(foreignKeys && { foreignKeys }),
    ...(readOnly && { readOnly }),
    ...(rules && { rules }),
    ...(notKept && { notKept }),
    ...(live.parent !== undefined && { extends: live.parent }),
    ...(project.propertyTypes && { propertyTypes: project.propertyTypes }),
    properties,
    isFixed: true,
    guesses: [],
    diagnostics,
  };
  const design = designOfImport(live, project, record);
  if (design) schema.design = design;

  const srids = new Map<string, number>();
  for (const [index, column] of live.columns.entries()) {
    if (!column.geometry) continue;
    const srid = await sridOf(database, name, column, (sql) => session.rows(sql));
    srids.set(column.name, srid);

    const property = properties[index]!;
    const shared = project.propertyTypes?.find((one) => one.name === property.propertyType);
    const { crs, ...shape } = property.geometry ?? shared!.geometry!;
    const chosen = srids.size === 1 ? source.crs : undefined;
    const found = chosen
      ? { crs: chosen }
      : srid
        ? await crsOfDatabase(database, srid)
        : crs && { crs };
    delete property.propertyType;
    Object.assign(property, { type: 'geometry', geometry: { ...shape, ...found } });
    if (shared?.required) property.required = true;
    if (srids.size === 1) schema.guesses.push(crsGuess(found || undefined, srid, chosen));
    if (!found) {
      const message = `${name}.${column.name} has no SRID that is known. Choose its coordinate system.`;
      diagnostics.push(warning('crs-unknown', message));
    }
  }
  return new ServerTable(session, live, schema, srids);
}

/** Stand-ins for the tables that are referred to, so that their catalogues need not be read. */
function targetsOf(live: LiveTable): LiveTable[] {
  const targets = new Map<string, LiveTable>();
  for (const { table: name, columns, targetColumns } of live.foreignKeys) {
    if (name === live.name) continue;
    const { dialect, syntax, kind } = live;
    const empty = {
      name,
      dialect,
      syntax,
      kind,
      columns: [],
      checks: [],
      indexes: [],
      foreignKeys: [],
    };
    const target: LiveTable = targets.get(name) ?? empty;
    targets.set(name, target);
    for (const [index, key] of targetColumns.entries()) {
      if (target.columns.some((column) => column.name === key)) continue;
      const { sqlType, userType } = live.columns.find((column) => column.name === columns[index])!;
      target.columns.push({ name: key, sqlType, userType, notNull: true });
    }
    if (target.indexes.some((one) => one.columns.join() === targetColumns.join())) continue;
    const plain = { spatial: false, isConstraint: true, isSpecial: false };
    target.indexes.push({ name: '', columns: targetColumns, unique: true, ...plain });
  }
  return [...targets.values()];
}

function crsGuess(
  found: Pick<GeometrySpec, 'crs' | 'wkt'> | undefined,
  srid: number,
  chosen: string | undefined,
): Guess {
  const stated = srid ? `The database gives SRID ${srid}.` : 'The database gives no SRID.';
  return {
    option: 'crs',
    label: 'Coordinate system',
    value: found?.crs,
    valueLabel: found?.wkt ? `SRID ${srid}` : findCrs(found?.crs ?? '')?.name,
    evidence: chosen ? `Chosen by you. ${stated}` : stated,
    sure: found !== undefined,
  };
}
