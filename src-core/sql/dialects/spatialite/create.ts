import { sqliteClock } from '../../../constraints/default';
import type { Dialect } from '../../syntax/dialect';
import type { SqlColumn, SqlPlan } from '../../plan/plan';
import {
  bareLiteral,
  dimensionsOf,
  geometryFrom,
  oneLine,
  quoted,
  shapesOf,
  specOf,
  standard,
  storedType,
  utcText,
  words,
} from '../../syntax/standard';
import { PLANAR_MEASURES, SQLITE_RULES } from '../../syntax/rules';

const EXACT_DIGITS = 15;
const NO_SRID = -1;
const randomHex = (bytes: number): string => `hex(randomblob(${bytes}))`;

export const spatialite: Dialect = {
  ...standard,
  id: 'spatialite',
  label: 'SpatiaLite',
  description: 'SQL that creates the tables in SQLite with SpatiaLite 5',
  remark: 'SQLite enforces relations only in a connection that has set PRAGMA foreign_keys = ON.',

  limits: {
    nameBytes: 255,
    columns: 2000,
    keyColumns: 2000,
    varcharLength: 1_000_000_000,
    decimalDigits: 1000,
  },
  ignoresCase: true,
  // The catalogue of geometry columns refuses them.
  illegalInNames: /['"]/g,
  systemColumns: ['rowid'],
  systemObjects: words(`
    spatial_ref_sys spatial_ref_sys_aux spatial_ref_sys_all spatialite_history sql_statements_log
    geom_cols_ref_sys spatialindex elementarygeometries knn knn2 data_licenses`),
  systemPrefix: /^(?:sqlite_|idx_|vector_layers|(?:views_|virts_)?geometry_columns)/i,

  literal: (value, type) =>
    bareLiteral(value, type, true) ??
    quoted(type === 'datetime' ? `${utcText(value).replace(' ', 'T')}Z` : String(value)),
  // A key of type INTEGER would number itself, so only a generated one has that type.
  types: {
    text: 'TEXT',
    boolean: 'BOOLEAN',
    int16: 'SMALLINT',
    int32: 'INT',
    int64: 'BIGINT',
    float32: 'FLOAT',
    float64: 'DOUBLE',
    decimal: 'DECIMAL',
    date: 'DATE',
    time: 'TIME',
    datetime: 'DATETIME',
    uuid: 'TEXT',
    json: 'TEXT',
    binary: 'BLOB',
  },
  varchar: (length) => `VARCHAR(${length})`,
  numeric: (precision, scale) => `DECIMAL(${precision}, ${scale})`,
  typeLoss: (column) =>
    storedType(column) === 'decimal' && (column.precision ?? Infinity) > EXACT_DIGITS
      ? `keeps only ${EXACT_DIGITS} of its digits. Give it a precision within that, or make it text.`
      : undefined,
  datetimeTypes: { zoned: 'DATETIME' },
  clockDefault: (when, { property }) => sqliteClock(when, property),
  newUuid:
    `(lower(${randomHex(4)} || '-' || ${randomHex(2)} || '-4' || substr(${randomHex(2)}, 2) || ` +
    `'-8' || substr(${randomHex(2)}, 2) || '-' || ${randomHex(6)}))`,
  identities: 'key',
  identityType: 'INTEGER',
  identity: () => 'NOT NULL',

  geometryType: ({ type }) => type.toUpperCase(),
  geometryValue: geometryFrom('ST_', NO_SRID),
  // AddGeometryColumn would put the column last, and out of reach of the table's constraints.
  register(column, table) {
    const spec = specOf(column);
    const kind = `'${spec.type.toUpperCase()}', 'XY${dimensionsOf(spec)}'`;
    const names = `${quoted(table.name)}, ${quoted(column.name)}`;
    return [`SELECT RecoverGeometryColumn(${names}, ${column.srid ?? NO_SRID}, ${kind})`];
  },
  registeredName: (column, table) => `${table.name}_${column.name}`.toLowerCase(),
  spatialIndex: (_, column, table) =>
    `SELECT CreateSpatialIndex(${quoted(table.name)}, ${quoted(column.name)})`,

  typeChecks(value, column) {
    const condition = isOfType(value, column);
    return { type: condition && `${value} IS NULL OR ${condition}` };
  },
  ignoresSizes: true,
  lengthOf: (value) => `length(${value})`,
  fitsDigits(value, scale, precision) {
    const decimalsFit = `round(${value}, ${scale}) = ${value}`;
    if (precision === undefined) return decimalsFit;
    return `${decimalsFit} AND abs(${value}) < 1e${precision - scale}`;
  },
  comparable: (value, type) =>
    type === 'datetime' || type === 'time' ? `julianday(${value})` : value,
  rules: { ...SQLITE_RULES, ...PLANAR_MEASURES },
  // It gives -1 for an absent shape.
  isValidGeometry: (value) => `ST_IsValid(${value}) <> 0`,

  foreignKeys: 'ahead',
  commentClause: (text) => `/* ${oneLine(text).replaceAll('*/', '* /')} */`,
  opening,
  closing: ['COMMIT'],
};

/** SQLite takes any value in any column. */
function isOfType(value: string, column: SqlColumn): string | undefined {
  const isInteger = `typeof(${value}) = 'integer'`;
  switch (storedType(column)) {
    case 'boolean':
      return `${value} IN (0, 1)`;
    case 'int16':
      return `${isInteger} AND ${value} BETWEEN -32768 AND 32767`;
    case 'int32':
      return `${isInteger} AND ${value} BETWEEN -2147483648 AND 2147483647`;
    case 'int64':
      return isInteger;
    case 'float32':
    case 'float64':
    case 'decimal':
      return `typeof(${value}) IN ('integer', 'real')`;
    case 'date':
      return `date(${value}, '+0 days') IS ${value}`;
    case 'time':
      return `time(${value}) IS substr(${value}, 1, 8)`;
    case 'datetime':
      return `typeof(${value}) = 'text' AND julianday(${value}) IS NOT NULL`;
    case 'uuid':
      return `${value} LIKE '________-____-____-____-____________' AND ${value} NOT GLOB '*[^0-9a-f-]*'`;
    case 'json':
      return `json_valid(${value})`;
    default:
      return undefined;
  }
}

function opening(plan: SqlPlan): string[] {
  const statements = [
    'PRAGMA foreign_keys = ON',
    'BEGIN',
    'SELECT InitSpatialMetaData() WHERE CheckSpatialMetaData() = 0',
  ];
  // A column whose SRID is not in the catalogue cannot be registered, so at least a stub goes in.
  for (const { srid = NO_SRID, property } of shapesOf(plan)) {
    let authority = 'NONE';
    if (srid !== NO_SRID) {
      authority = /^ESRI:/i.test(property.geometry?.crs ?? '') ? 'esri' : 'epsg';
      const isLacking = `NOT EXISTS (SELECT 1 FROM spatial_ref_sys WHERE srid = ${srid})`;
      statements.push(`SELECT InsertEpsgSrid(${srid}) WHERE ${isLacking}`);
    }
    statements.push(
      'INSERT OR IGNORE INTO spatial_ref_sys (srid, auth_name, auth_srid, proj4text)\n' +
        `  VALUES (${srid}, '${authority}', ${srid}, '')`,
    );
  }
  return [...new Set(statements)];
}
