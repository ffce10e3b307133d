import type { GeometryType, Scalar, ValueType } from '../../../model/project';
import type { Dialect } from '../../syntax/dialect';
import type { SqlColumn, SqlTable } from '../../plan/plan';
import {
  bareLiteral,
  commonSridOf,
  keyBytesOf,
  PERL_REGEX,
  quoted,
  quotedOnOneLine,
  specOf,
  standard,
  storedType,
  untried,
  utcText,
  UUID_REGEX,
  worldOf,
} from '../../syntax/standard';
import { asItIs, castTo, STANDARD_RULES } from '../../syntax/rules';

const LAYER_TYPES: Partial<Record<GeometryType, string>> = {
  Point: 'POINT',
  LineString: 'LINE',
  Polygon: 'POLYGON',
  MultiPoint: 'MULTIPOINT',
  MultiLineString: 'MULTILINE',
  MultiPolygon: 'MULTIPOLYGON',
};
const INTEGER_BITS: Partial<Record<ValueType, bigint>> = { int16: 15n, int32: 31n, int64: 63n };

export const oracle: Dialect = {
  ...standard,
  id: 'oracle',
  label: 'Oracle',
  description: 'SQL that creates the tables in Oracle 19c or later',
  caveat: untried('Oracle'),
  remark: 'Oracle holds empty text as NULL.',

  limits: {
    nameBytes: 128,
    columns: 1000,
    keyColumns: 32,
    // VARCHAR2 holds 4,000 bytes however it is declared.
    varcharLength: 1000,
    decimalDigits: 38,
    listItems: 1000,
    insertRows: 1,
    commentBytes: 4000,
    key: { bytes: 6300, textLength: 255, bytesOf: (column) => keyBytesOf(column, 4) + 2 },
  },
  letterCase: 'upper',
  illegalInNames: /"/g,
  systemColumns: ['ROWID'],
  systemObjects: ['DUAL', 'USER_SDO_GEOM_METADATA', 'SDO_GEOMETRY'],

  literal,
  types: {
    text: 'CLOB',
    boolean: 'NUMBER(1)',
    int16: 'NUMBER(5)',
    int32: 'NUMBER(10)',
    int64: 'NUMBER(19)',
    float32: 'BINARY_FLOAT',
    float64: 'BINARY_DOUBLE',
    decimal: 'NUMBER',
    date: 'DATE',
    time: 'INTERVAL DAY(0) TO SECOND(6)',
    // A timestamp with a zone cannot be a key.
    datetime: 'TIMESTAMP(6)',
    uuid: 'VARCHAR2(36)',
    json: 'CLOB',
    binary: 'BLOB',
  },
  varchar: (length) => `VARCHAR2(${length} CHAR)`,
  numeric: (precision, scale) => `NUMBER(${precision}, ${scale})`,
  emptyTextIsNull: true,
  datetimeTypes: { zoned: 'TIMESTAMP(6) WITH TIME ZONE' },
  clockDefault(when, { property: { timeZone } }) {
    if (when === 'today') return 'TRUNC(CURRENT_DATE)';
    if (timeZone === undefined) return 'SYS_EXTRACT_UTC(SYSTIMESTAMP)';
    return timeZone ? 'CURRENT_TIMESTAMP' : 'LOCALTIMESTAMP';
  },
  actions: { onDelete: ['cascade', 'set-null'], onUpdate: [] },
  newUuid:
    "LOWER(REGEXP_REPLACE(RAWTOHEX(SYS_GUID()), '(.{8})(.{4})(.{4})(.{4})', '\\1-\\2-\\3-\\4-'))",
  identities: 'one',

  geometryType: () => 'SDO_GEOMETRY',
  sridOf: commonSridOf,
  geometryValue: (value, _, { srid }) => `SDO_GEOMETRY(${value}, ${srid ?? 'NULL'})`,
  whyNoSpatialIndex: (column, table) =>
    canRegister(column, table)
      ? undefined
      : 'It registers only tables and columns named with up to 32 capitals, digits and _.',
  register,
  spatialIndex({ index, on }, column) {
    const layerType = LAYER_TYPES[specOf(column).type];
    const parameters = layerType ? ` PARAMETERS ('layer_gtype=${layerType}')` : '';
    return `CREATE INDEX ${index} ON ${on}\n  INDEXTYPE IS MDSYS.SPATIAL_INDEX_V2${parameters}`;
  },

  typeChecks: (value, column) => ({ type: isOfType(value, column) }),
  lengthOf: (value) => `LENGTH(${value})`,
  regex: {
    syntax: { ...PERL_REGEX, groupOpening: '(', hasCategories: false, mostRepeats: 255 },
    matches,
  },
  cannotCompareLongText: true,
  rules: {
    ...STANDARD_RULES,
    real: castTo('BINARY_DOUBLE'),
    wide: asItIs,
    typed: undefined,
    days: (a, b) => `(${a} - ${b})`,
    addDays: (date, days) => `(${date} + ${days})`,
  },
  foreignKeys: 'deferrable',
  defaultBeforeNotNull: true,
  // Or else the client would ask for a value after each & in a text.
  opening: () => ['SET DEFINE OFF'],
  closing: ['COMMIT'],
};

/** It has no escapes for characters, nor any within brackets, and takes 512 bytes. */
function matches(value: string, regex: string): string | undefined {
  const whole = `^(${regex})\\z`;
  const unescaped = regex.replace(/\\[\\^.|?*+()[\]{}Az]|(\[[^\]]*\])/g, '$1');
  if (unescaped.includes('\\') || new TextEncoder().encode(whole).length > 512) return undefined;
  return `REGEXP_LIKE(${value}, ${quoted(whole)}, 'c')`;
}

function isOfType(value: string, column: SqlColumn): string | undefined {
  const type = storedType(column);
  const bits = INTEGER_BITS[type];
  if (bits) return `${value} BETWEEN ${-(2n ** bits)} AND ${2n ** bits - 1n}`;
  if (type === 'boolean') return `${value} IN (0, 1)`;
  if (type === 'date') return `${value} = TRUNC(${value})`;
  if (type === 'uuid') return matches(value, UUID_REGEX);
  return type === 'json' ? `${value} IS JSON` : undefined;
}

function canRegister(column: SqlColumn, table: SqlTable): boolean {
  return [table, column].every(({ name }) => /^[A-Z\d_]{1,32}$/.test(name));
}

function register(column: SqlColumn, table: SqlTable): string[] {
  if (!canRegister(column, table)) return [];
  const { x, y, isDegrees } = worldOf(column);
  const { z, m } = specOf(column);
  // In metres, also for a CRS in degrees, where it cannot be less than 0.05.
  const tolerance = isDegrees ? 0.05 : 0.001;
  const axes = Object.entries({ X: x, Y: y, Z: z && 100_000, M: m && 1_000_000_000 })
    .filter(([, bound]) => bound)
    .map(([axis, bound]) => `SDO_DIM_ELEMENT('${axis}', -${bound}, ${bound}, ${tolerance})`);
  return [
    'INSERT INTO USER_SDO_GEOM_METADATA (TABLE_NAME, COLUMN_NAME, DIMINFO, SRID)\n' +
      `  VALUES ('${table.name}', '${column.name}', SDO_DIM_ARRAY(\n    ${axes.join(',\n    ')}` +
      `\n  ), ${column.srid ?? 'NULL'})`,
  ];
}

function literal(value: Scalar, type: ValueType): string {
  if (type === 'float32') return `${value}f`;
  if (type === 'float64') return `${value}d`;
  if (type === 'date') return `DATE ${quoted(String(value))}`;
  if (type === 'time') return `INTERVAL ${quoted(`0 ${value}`)} DAY TO SECOND`;
  if (type === 'datetime') return `TIMESTAMP ${quoted(utcText(value))}`;
  return bareLiteral(value, type, true) ?? quotedOnOneLine(String(value), '||', 'CHR');
}
