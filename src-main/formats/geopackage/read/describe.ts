// Works out what a GeoPackage declares about one table.
import type { LayerSchema } from '../../../../src-core/data/store';
import { InputError } from '../../../../src-core/util/input-error';
import type {
  Constraints,
  GeometryType,
  Property,
  Source,
} from '../../../../src-core/model/project';
import { GEOMETRY_TYPES } from '../../../../src-core/model/value-types';
import { formatCount, freeName } from '../../../../src-core/util/text';
import { findCrs } from '../../../crs/catalog';
import {
  chosenCrs,
  crsWarnings,
  identifyCrs,
  unknownCrs,
  type CrsFinding,
} from '../../../crs/identify';
import { normalizeEncoding } from '../../../pipeline/encoding/names';
import { warning } from '../../../pipeline/row-warnings';
import { applyDataColumns } from './domains';
import { applyIndexes, applyRelations, pragma } from './keys';
import type { StoredTable } from './read';
import { applyChecks, leaveOut, setDefault, type Tell } from './rules';
import { parseTable, unquoted } from './table-sql';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';

/** GeoPackage's own types first, then those of other SQL that SQLite lets through. */
const COLUMN_TYPES: [RegExp, Constraints['type']][] = [
  [/^BOOL/, 'boolean'],
  [/^(?:TINY|SMALL)INT/, 'int16'],
  [/^MEDIUMINT/, 'int32'],
  [/(?<!PO)INT/, 'int64'],
  [/^FLOAT$/, 'float32'],
  [/^DATETIME|^TIMESTAMP/, 'datetime'],
  [/^DATE/, 'date'],
  [/^TIME/, 'time'],
  [/^(?:DECIMAL|NUMERIC)\s*\(/, 'decimal'],
  [/REAL|FLOA|DOUB|NUMERIC|DECIMAL/, 'float64'],
  [/^JSON/, 'json'],
  [/CHAR|CLOB|TEXT/, 'text'],
  [/BLOB/, 'binary'],
];
const TYPE_OF_CELL: Record<string, string> = { integer: 'INTEGER', real: 'REAL', blob: 'BLOB' };
const STRAIGHTENED: Record<string, GeometryType> = {
  CIRCULARSTRING: 'LineString',
  COMPOUNDCURVE: 'LineString',
  CURVE: 'LineString',
  CURVEPOLYGON: 'Polygon',
  SURFACE: 'Polygon',
  TRIANGLE: 'Polygon',
  MULTICURVE: 'MultiLineString',
  MULTISURFACE: 'MultiPolygon',
  POLYHEDRALSURFACE: 'MultiPolygon',
  TIN: 'MultiPolygon',
  GEOMCOLLECTION: 'GeometryCollection',
};
const MOST_VIEW_ROWS = 50_000_000;

/** Adds what a layer's source holds and its schema cannot to the schema's diagnostics. */
export function teller(db: SqliteFile, schema: LayerSchema): Tell {
  return (text, notKept) => {
    if (notKept) (schema.notKept ??= []).push(notKept);
    const message = `${db.name}, ${schema.name}: ${text}`;
    schema.diagnostics.push({ code: 'not-represented', severity: 'warning', message, path: '' });
  };
}

export function describeTable(
  db: SqliteFile,
  table: string,
  source: Source,
  name = table,
): StoredTable {
  const schema: LayerSchema = { name, properties: [], guesses: [], diagnostics: [] };
  const tell = teller(db, schema);
  const ofTable = `table_name = ${quoteText(table)} COLLATE NOCASE`;
  const [contents] = db.records(['identifier', 'description'], `gpkg_contents WHERE ${ofTable}`);
  if (contents?.identifier && contents.identifier !== table) schema.title = contents.identifier;
  if (contents?.description) schema.description = contents.description;

  const columns = db.records(
    ['name', 'type', 'notnull', 'dflt_value', 'pk', 'hidden'],
    `${pragma('table_xinfo', table)} WHERE hidden <> 1`,
  );
  const geometries = db.has('gpkg_geometry_columns')
    ? db.records(
        ['column_name', 'geometry_type_name', 'srs_id', 'z', 'm'],
        `gpkg_geometry_columns WHERE ${ofTable}`,
      )
    : [];
  const { sqlName, hasRowids } = rowsOf(db, table);
  for (const { name = '', type, notnull, dflt_value, hidden } of columns) {
    const shape = geometries.find((one) => one.column_name?.toLowerCase() === name.toLowerCase());
    const property: Property = shape
      ? { name, type: 'geometry' }
      : { name, ...constraintsOf(type || typeByValue(db, sqlName, name)) };
    if (notnull === '1') property.required = true;
    if (dflt_value !== undefined) setDefault(property, property.type!, dflt_value, tell);
    if (hidden !== '0')
      tell(
        `"${name}" is computed. Its values are read, but not its formula.`,
        `the formula of ${name}`,
      );
    if (shape) {
      const kind = shape.geometry_type_name?.toUpperCase() ?? '';
      if (/CURVE|CIRCULAR|SURFACE/.test(kind)) leaveOut(tell, `the type ${kind} of ${name}`);
      property.geometry = {
        type: geometryTypeOf(shape.geometry_type_name),
        ...crsFor(db, schema, shape.srs_id, source),
        ...(shape.z === '1' && { z: true }),
        ...(shape.m === '1' && { m: true }),
      };
    }
    schema.properties.push(property);
  }

  const key = columns.filter(({ pk }) => pk !== '0').sort((a, b) => Number(a.pk) - Number(b.pk));
  if (key.length > 0) schema.primaryKey = key.map((column) => column.name!);
  if (hasRowids && key.length === 1 && key[0]!.type?.toUpperCase() === 'INTEGER') {
    Object.assign(schema.properties[columns.indexOf(key[0]!)]!, {
      required: true,
      generated: true,
    });
  }
  const objects = db.records(
    ['type', 'name', 'sql'],
    `${FILE}.sqlite_master WHERE tbl_name = ${quoteText(table)} COLLATE NOCASE`,
  );
  const created = objects.find(({ type }) => type === 'table' || type === 'view');
  if (created?.type === 'view') schema.readOnly = true;
  const definition = parseTable(created?.sql ?? '');
  for (const { name: column, clauses } of definition.items) {
    const collation = clauses.find(({ kind }) => kind === 'COLLATE')?.tokens.at(-1);
    if (column && collation)
      leaveOut(tell, `the collation ${unquoted(collation)} of ${unquoted(column)}`);
  }
  for (const { type, name = '' } of objects) {
    if (type === 'trigger' && !isUpkeepTrigger(name)) leaveOut(tell, `the trigger ${name}`);
  }
  applyChecks(definition, schema, tell);
  applyDataColumns(db, table, schema, tell);
  applyIndexes(db, table, schema, tell);
  applyRelations(db, table, schema, tell);

  // The list, even if empty, says that this import knew of actions, clock defaults and composite keys.
  const hasAny = schema.properties.some(
    (one) => one.defaultTo ?? one.references?.onDelete ?? one.references?.onUpdate,
  );
  if (hasAny || schema.foreignKeys) schema.notKept ??= [];

  const taken = new Set(columns.map((column) => column.name?.toLowerCase()));
  const rowid = ['rowid', '_rowid_'].find((alias) => !taken.has(alias)) ?? 'oid';
  const encoding = source.encoding && normalizeEncoding(source.encoding);
  return { schema, name: table, sqlName, rowid, encoding };
}

/** One that keeps the spatial index or GDAL's count of the rows up to date. */
export function isUpkeepTrigger(name: string): boolean {
  return /^(?:rtree_|trigger_(?:insert|delete)_feature_count_)/i.test(name);
}

/** Rows are read by rowid, so a view or a table without one is copied to a temporary table. */
function rowsOf(db: SqliteFile, table: string): { sqlName: string; hasRowids: boolean } {
  const sqlName = `${FILE}.${quoteName(table)}`;
  const [kind] = db.records(['type', 'wr'], `pragma_table_list(${quoteText(table)})`);
  if (kind?.type === 'table' && kind.wr === '0') return { sqlName, hasRowids: true };
  const copy = quoteName(freeName(`rows of ${table}`, (name) => db.has(name)));
  db.run(`DROP TABLE IF EXISTS temp.${copy}`);
  db.run(`CREATE TEMP TABLE ${copy} AS SELECT * FROM ${sqlName} LIMIT ${MOST_VIEW_ROWS + 1}`);
  if (Number(db.values(`SELECT max(rowid) FROM ${copy}`)[0]![0]) <= MOST_VIEW_ROWS) {
    return { sqlName: copy, hasRowids: false };
  }
  throw new InputError(
    `${db.name}: the view "${table}" has more than ${formatCount(MOST_VIEW_ROWS)} rows. Save it as a table.`,
  );
}

function typeByValue(db: SqliteFile, sqlName: string, name: string): string {
  const column = quoteName(name);
  const filled = `SELECT typeof(${column}) AS kind FROM ${sqlName} WHERE ${column} NOTNULL LIMIT 1`;
  return TYPE_OF_CELL[db.records(['kind'], `(${filled})`)[0]?.kind ?? ''] ?? 'TEXT';
}

function constraintsOf(declared: string): Constraints {
  const type = COLUMN_TYPES.find(([name]) => name.test(declared.toUpperCase()))?.[1] ?? 'text';
  const [size = 0, scale = 0] = /\(.*/.exec(declared)?.[0].match(/\d+/g)?.map(Number) ?? [];
  if (size === 0) return { type };
  if (type === 'decimal') return { type, precision: Math.max(size, scale), scale };
  return type === 'text' || type === 'binary' ? { type, length: size } : { type };
}

function geometryTypeOf(declared = ''): GeometryType {
  const name = declared.toUpperCase();
  return (
    GEOMETRY_TYPES.find((type) => type.toUpperCase() === name) ?? STRAIGHTENED[name] ?? 'Geometry'
  );
}

function crsFor(
  db: SqliteFile,
  schema: LayerSchema,
  id: string | undefined,
  source: Source,
): CrsFinding['crs'] {
  const finding = source.crs === undefined ? storedCrs(db, id) : chosenCrs(source.crs);
  if (schema.guesses.length === 0) schema.guesses.push(finding.guess);
  for (const { code, message } of crsWarnings(finding)) {
    schema.diagnostics.push(warning(code, `${schema.name}: ${message}`));
  }
  return finding.crs;
}

function storedCrs(db: SqliteFile, id = ''): CrsFinding {
  const systems = `gpkg_spatial_ref_sys WHERE srs_id = ${quoteText(id)}`;
  const [system] = db.records(['organization', 'organization_coordsys_id', 'definition'], systems);
  const code = `${system?.organization}:${system?.organization_coordsys_id}`;
  if (findCrs(code)) return identifyCrs(code, db.name);
  const newer = `${pragma('table_info', 'gpkg_spatial_ref_sys')} WHERE name = 'definition_12_063'`;
  const hasNewer = db.records(['name'], newer).length > 0;
  const definition = [
    system?.definition,
    hasNewer ? db.records(['definition_12_063'], systems)[0]?.definition_12_063 : undefined,
  ].find((text) => text?.includes('[') && !/^\w+\["Undefined/.test(text));
  if (definition) return identifyCrs(definition, db.name);
  return unknownCrs(`${db.name} does not name a coordinate system.`);
}
