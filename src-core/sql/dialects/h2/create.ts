import type { Scalar, ValueType } from '../../../model/project';
import type { Dialect } from '../../syntax/dialect';
import {
  anchored,
  anySridOf,
  bareLiteral,
  dimensionsOf,
  PERL_REGEX,
  quoted,
  standard,
  utcText,
} from '../../syntax/standard';
import { STANDARD_RULES } from '../../syntax/rules';

export const h2: Dialect = {
  ...standard,
  id: 'h2',
  label: 'H2',
  description: 'SQL that creates the tables in H2 2.1 or later',
  removesCommentWithNull: true,

  limits: {
    nameBytes: 256,
    columns: 16_384,
    keyColumns: 16_384,
    varcharLength: 1_000_000,
    decimalDigits: 100_000,
  },
  letterCase: 'upper',
  systemColumns: ['_ROWID_'],

  literal,
  types: {
    text: 'VARCHAR',
    boolean: 'BOOLEAN',
    int16: 'SMALLINT',
    int32: 'INTEGER',
    int64: 'BIGINT',
    float32: 'REAL',
    float64: 'DOUBLE PRECISION',
    // NUMERIC without a scale has no decimals.
    decimal: 'DECFLOAT',
    date: 'DATE',
    time: 'TIME(6)',
    datetime: 'TIMESTAMP WITH TIME ZONE',
    uuid: 'UUID',
    json: 'JSON',
    binary: 'VARBINARY',
  },
  varchar: (length) => `VARCHAR(${length})`,
  numeric: (precision, scale) => `NUMERIC(${precision}, ${scale})`,
  rules: {
    ...STANDARD_RULES,
    days: (a, b) => `DATEDIFF(DAY, ${b}, ${a})`,
    seconds: (a, b) => `(CAST(DATEDIFF(MICROSECOND, ${b}, ${a}) AS DOUBLE PRECISION) / 1000000)`,
    addDays: (date, days) => `DATEADD(DAY, ${days}, ${date})`,
  },
  datetimeTypes: { local: 'TIMESTAMP' },
  newUuid: 'RANDOM_UUID()',
  identities: 'one',

  geometryType(spec, srid) {
    const kind = spec.type === 'Geometry' ? '' : dimensionsOf(spec);
    const shape = `${spec.type.toUpperCase()} ${kind}`.trimEnd();
    return `GEOMETRY(${shape}${srid === undefined ? '' : `, ${srid}`})`;
  },
  sridOf: anySridOf,
  // Without H2GIS, only text can give a shape its SRID.
  geometryValue(value, encoding, { srid = 0 }) {
    const text = encoding === 'wkt' ? value : `CAST(CAST(${value} AS GEOMETRY) AS VARCHAR)`;
    return `CAST('SRID=${srid};' || ${text} AS GEOMETRY)`;
  },
  spatialIndex: ({ index, on }) => `CREATE SPATIAL INDEX ${index} ON ${on}`,

  fitsDigits(value, scale, precision) {
    const decimalsFit = `ROUND(${value}, ${scale}) = ${value}`;
    if (precision === undefined) return decimalsFit;
    return `${decimalsFit} AND ABS(${value}) < 1E${precision - scale}`;
  },
  regex: {
    syntax: PERL_REGEX,
    matches: (value, regex) => `REGEXP_LIKE(${value}, ${quoted(anchored(regex))})`,
  },
  defaultBeforeNotNull: true,
};

function literal(value: Scalar, type: ValueType): string {
  if (type === 'float32') return `CAST(${value} AS REAL)`;
  if (type === 'datetime') return `TIMESTAMP WITH TIME ZONE ${quoted(`${utcText(value)}Z`)}`;
  const isTyped = type === 'date' || type === 'time' || type === 'json';
  return (
    bareLiteral(value, type) ?? (isTyped ? `${type.toUpperCase()} ` : '') + quoted(String(value))
  );
}
