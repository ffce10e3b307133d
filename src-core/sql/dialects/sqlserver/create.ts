import { enclose } from '../../../util/quote';
import type { Scalar, ValueType } from '../../../model/project';
import type { Conditions, Dialect } from '../../syntax/dialect';
import type { SqlColumn } from '../../plan/plan';
import {
  anySridOf,
  bareLiteral,
  geometryFrom,
  isShape,
  keyBytesOf,
  oneLine,
  quoted,
  quotedOnOneLine,
  specOf,
  standard,
  storedType,
  untried,
  utcText,
  worldOf,
} from '../../syntax/standard';
import { asItIs, call, castTo, likeEscaping, STANDARD_RULES } from '../../syntax/rules';

/** Under the usual collation 'a' and 'A' would be one key and one code. */
const EXACT = 'COLLATE Latin1_General_100_BIN2';

const national = (text: string): string => `N${quoted(text)}`;
const bytesOf = (column: SqlColumn): number =>
  storedType(column) === 'uuid' ? 16 : keyBytesOf(column, 2);

export const sqlserver: Dialect = {
  ...standard,
  id: 'sqlserver',
  label: 'SQL Server',
  description: 'SQL that creates the tables in SQL Server 2016 or later',
  caveat: untried('SQL Server'),

  limits: {
    nameBytes: 128,
    columns: 1024,
    keyColumns: 15,
    varcharLength: 4000,
    decimalDigits: 38,
    indexes: 999,
    commentBytes: 3750,
    key: { bytes: 895, textLength: 200, bytesOf },
    // Text of varying length moves off the page by itself.
    rows: [{ bytes: 7900, bytesOf: (column) => (bytesOf(column) > 24 ? 2 : bytesOf(column)) }],
  },
  ignoresCase: true,
  // sqlcmd would take $(…) for one of its variables.
  illegalInNames: /\$(?=\()|\s$/g,
  systemPrefix: /^#/,
  identifier: (name) => enclose(name, '[', ']'),

  literal,
  types: {
    text: 'nvarchar(max)',
    boolean: 'bit',
    int16: 'smallint',
    int32: 'int',
    int64: 'bigint',
    float32: 'real',
    float64: 'float',
    decimal: 'decimal(38, 12)',
    date: 'date',
    time: 'time(6)',
    datetime: 'datetimeoffset(6)',
    uuid: 'uniqueidentifier',
    json: 'nvarchar(max)',
    binary: 'varbinary(max)',
  },
  varchar: (length) => `nvarchar(${length}) ${EXACT}`,
  numeric: (precision, scale) => `decimal(${precision}, ${scale})`,
  datetimeTypes: { local: 'datetime2(6)' },
  clockDefault(when, { property }) {
    if (when === 'today') return 'CAST(SYSDATETIME() AS date)';
    return property.timeZone === false ? 'SYSDATETIME()' : 'SYSDATETIMEOFFSET()';
  },
  actions: {
    onDelete: ['cascade', 'set-null', 'set-default'],
    onUpdate: ['cascade', 'set-null', 'set-default'],
  },
  newUuid: 'NEWID()',
  identities: 'one',
  identity: () => 'IDENTITY(1, 1) NOT NULL',

  // Unlike geography, it takes every CRS, and rings that run either way.
  geometryType: () => 'geometry',
  sridOf: anySridOf,
  geometryValue: geometryFrom('geometry::ST'),
  whyNoSpatialIndex: (_, { primaryKey }) =>
    primaryKey ? undefined : 'It indexes shapes only in a table with a key. Give the type one.',
  spatialIndex({ index, on }, column) {
    const { x, y } = worldOf(column);
    return `CREATE SPATIAL INDEX ${index} ON ${on}\n  WITH (BOUNDING_BOX = (-${x}, -${y}, ${x}, ${y}))`;
  },

  typeChecks,
  // LEN would pass over spaces at the end.
  lengthOf: (value, type) => `DATALENGTH(${value})${type === 'text' ? ' / 2' : ''}`,
  rules: {
    ...STANDARD_RULES,
    ceil: call('CEILING'),
    trunc: (value) => `ROUND(${value}, 0, 1)`,
    like: likeEscaping(/[%_![]/g),
    midnight: castTo('datetime2'),
    utc: asItIs,
    days: (a, b) => `DATEDIFF(day, ${b}, ${a})`,
    seconds: (a, b) => `(DATEDIFF_BIG(microsecond, ${b}, ${a}) / 1e6)`,
    addDays: (date, days) => `DATEADD(day, ${days}, ${date})`,
    area: (shape) => `${shape}.STArea()`,
    shapeLength: (shape) => `${shape}.STLength()`,
    vertices: (shape) => `${shape}.STNumPoints()`,
  },
  isValidGeometry: (value) => `${value}.STIsValid() = 1`,

  skipNulls: (columns) => `WHERE ${columns.map((name) => `${name} IS NOT NULL`).join(' AND ')}`,
  canRefer: (column, target) => column.sqlType === target.sqlType,

  commentStatement: (text, table, column) =>
    `EXEC sp_addextendedproperty N'MS_Description', ${national(oneLine(text).replaceAll('$(', '$ ('))},\n` +
    `  N'SCHEMA', @schema, N'TABLE', ${national(table.name)}` +
    (column ? `, N'COLUMN', ${national(column.name)}` : ''),
  opening: () => [
    'SET QUOTED_IDENTIFIER ON',
    'SET XACT_ABORT ON',
    'DECLARE @schema sysname = SCHEMA_NAME()',
    'BEGIN TRANSACTION',
  ],
  closing: ['COMMIT TRANSACTION'],
};

function typeChecks(value: string, column: SqlColumn): Conditions {
  // By itself ISJSON takes only objects and arrays.
  if (storedType(column) === 'json') return { type: `ISJSON(N'[' + ${value} + N']') = 1` };
  if (!isShape(column)) return {};
  const { type } = specOf(column);
  return {
    type: type === 'Geometry' ? undefined : `${value}.STGeometryType() = '${type}'`,
    srid: column.srid === undefined ? undefined : `${value}.STSrid = ${column.srid}`,
  };
}

function literal(value: Scalar, type: ValueType): string {
  if (type === 'float32') return `CAST(${value} AS real)`;
  if (type === 'datetime') return quoted(`${utcText(value).replace(' ', 'T')}Z`);
  const withoutVariables = (text: string): string =>
    national(text).replaceAll('$(', () => "$' + N'(");
  return (
    bareLiteral(value, type, true) ?? quotedOnOneLine(String(value), '+', 'NCHAR', withoutVariables)
  );
}
