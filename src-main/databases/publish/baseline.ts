// The baseline of a publish: a live table as an import would give it, planned as the design is.
// Steps come only from where the design differs from this.
import { takeRemarks } from '../../../src-core/importing/remarks';
import { FORMAT_VERSION, type Property } from '../../../src-core/model/project';
import { VALUE_TYPES } from '../../../src-core/model/value-types';
import { pairColumns } from '../../../src-core/sql/migrate/pairs';
import type { SqlColumn, SqlTable } from '../../../src-core/sql/plan/plan';
import { planSql } from '../../../src-core/sql/plan/planner';
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import type { Database } from '../connection/database';
import type { RecordedTable } from '../schema/design-record';
import { crsOfDatabase, sridOf } from '../schema/live-crs';
import type { LiveColumn, LiveTable } from '../schema/live-table';
import { holdsSmallNumbers } from '../schema/small-integers';
import type { TableType } from '../schema/published-design';

/** A live table with all that is known of it. */
export interface Match {
  live: LiveTable;
  recorded?: RecordedTable;
  /** Absent for a lookup table. */
  wanted?: SqlTable;
}

export async function planBaseline(
  match: Match,
  tableType: TableType,
  database: Database,
  dialect: Dialect,
): Promise<SqlTable> {
  const { live, wanted } = match;
  const first = planAlone(match, tableType, dialect);
  if (!wanted) return first;
  for (const [column, { name }] of pairColumns(first, wanted)) {
    const real = live.columns.find((one) => one.name === name)!;
    const property = tableType.leaves.get(name)!;
    forgetUnstated(property, column, name, match);
    if (property.geometry) await readShapesAlike(property, column, real, match, database);
    if (await isReadAsNumber(property, column, real, match, database)) {
      const initial = property.default === undefined ? undefined : Number(real.default);
      Object.assign(property, { type: 'int16', default: initial });
      // A number can have a unit in its comment.
      takeRemarks(property);
    }
  }
  return planAlone(match, tableType, dialect);
}

/**
 * Whether a design that lacks a time zone, an action, a default of now or a relation over several
 * properties means that. One that was written by hand, or before these keys were, may not know.
 */
export function statesAll({ wanted }: Match): boolean {
  return wanted?.type.notKept !== undefined;
}

/** As the record has it. */
export function recordedProperty({ recorded }: Match, column: string): Property | undefined {
  const path = recorded?.columns.find(({ name }) => name === column)?.id;
  let found: Pick<Property, 'properties'> | undefined = path ? recorded.type : undefined;
  for (const id of JSON.parse(path ?? '[]') as string[]) {
    found = found?.properties?.find((one) => (one.id ?? one.name) === id);
  }
  return found as Property | undefined;
}

function forgetUnstated(property: Property, wanted: SqlColumn, name: string, match: Match): void {
  for (const key of ['timeZone', 'defaultTo'] as const) {
    const isMeant = statesAll(match) || recordedProperty(match, name)?.[key] !== undefined;
    if (wanted.property[key] === undefined && !isMeant) delete property[key];
  }
}

/** Rows come and go, so the design has a say in whether a tinyint(1) is a boolean or a number. */
async function isReadAsNumber(
  property: Property,
  { property: { type } }: SqlColumn,
  real: LiveColumn,
  { live, recorded }: Match,
  database: Database,
): Promise<boolean> {
  const isOwn = recorded && !recorded.isAdopted;
  if (real.sqlType !== 'tinyint(1)' || property.type !== 'boolean' || isOwn) return false;
  if (VALUE_TYPES[type].family === 'integer') {
    return !live.checks.some(({ columns }) => columns.includes(real.name));
  }
  return type !== 'boolean' && holdsSmallNumbers(database, live, real);
}

/** Where a column leaves its SRID or its axes open, an import takes them from the rows. */
async function readShapesAlike(
  property: Property,
  { property: { geometry: wanted } }: SqlColumn,
  real: LiveColumn,
  match: Match,
  database: Database,
): Promise<void> {
  const { live } = match;
  const geometry = (property.geometry = { ...property.geometry! });
  if (!wanted || !real.geometry) return;
  const isChecked = (what: RegExp): boolean =>
    live.checks.some(
      ({ columns, condition }) => columns.includes(real.name) && what.test(condition),
    );
  const isUntyped = /geo(?:metry|graphy)$/.test(real.userType?.baseType ?? real.sqlType);
  if (isUntyped && !isChecked(/ndims/i)) Object.assign(geometry, { z: wanted.z, m: wanted.m });

  const recorded = recordedProperty(match, real.name)?.geometry;
  const isRecorded = (recorded?.crs ?? recorded?.wkt) && recorded.crs === geometry.crs;
  if (isRecorded || (!real.geometry.srid && (geometry.crs || !(wanted.crs ?? wanted.wkt)))) return;
  const srid = await sridOf(database, live.name, real);
  // A code that only the design and the column know is still one and the same.
  if (geometry.crs && geometry.crs === wanted.crs) return;
  delete geometry.crs;
  Object.assign(geometry, srid ? await crsOfDatabase(database, srid) : {});
}

function planAlone(
  { live, recorded }: Match,
  { type, leaves }: TableType,
  dialect: Dialect,
): SqlTable {
  for (const [name, property] of leaves) property.targetNames = { [dialect.id]: name };
  // A copy, as what has been resolved once is remembered.
  const featureTypes = [{ ...structuredClone(type), targetNames: { [dialect.id]: live.name } }];
  const project = { formatVersion: FORMAT_VERSION, name: live.name, featureTypes };
  const codeLists = recorded?.usesLookups ? 'tables' : 'checks';
  const [table] = planSql(project, { settings: { codeLists } }, dialect).tables;
  return { ...table!, name: live.name };
}
