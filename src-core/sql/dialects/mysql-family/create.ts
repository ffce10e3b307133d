// What MySQL, MariaDB and SingleStore have in common.
import { enclose } from '../../../util/quote';
import type { Scalar, ValueType } from '../../../model/project';
import type { Dialect, Limits } from '../../syntax/dialect';
import type { SqlColumn } from '../../plan/plan';
import {
  bareLiteral,
  keyBytesOf,
  oneLine,
  quoted,
  standard,
  storedType,
  utcText,
  words,
} from '../../syntax/standard';
import { asItIs, castTo, STANDARD_RULES } from '../../syntax/rules';
import type { RuleSyntax } from '../../../constraints/sql';

const BYTES_PER_CHARACTER = 4;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\x1a': '\\Z' };
const BEYOND_BMP = /[\u{10000}-\u{10ffff}]/gu;

const bytesOf = (column: SqlColumn): number => keyBytesOf(column, BYTES_PER_CHARACTER);

export const familyLimits: Limits = {
  nameBytes: 64,
  columns: 1017,
  keyColumns: 16,
  varcharLength: 16_000,
  decimalDigits: 65,
  decimalScale: 30,
  indexes: 64,
  commentBytes: 1024,
  key: { bytes: 3072, textLength: 255, bytesOf },
  rows: [
    // The server's own limit, in which a large object counts only as a pointer.
    { bytes: 65_300, bytesOf: (column) => (isLarge(column) ? 12 : bytesOf(column) + 2) },
    // Half a page of InnoDB, which can move only values of over 255 bytes off the page.
    { bytes: 7950, bytesOf: (column) => (bytesOf(column) > 255 ? 21 : bytesOf(column) + 1) },
  ],
};

export const family = {
  ...standard,
  limits: familyLimits,
  ignoresCase: true,
  illegalInNames: /[\u{10000}-\u{10ffff}]|\s$/gu,
  systemColumns: words('db_row_id db_trx_id db_roll_ptr fts_doc_id'),
  systemObjects: words('primary gen_clust_index'),
  identifier: (name) => enclose(name, '`'),
  literal,
  types: {
    text: 'longtext',
    boolean: 'boolean',
    int16: 'smallint',
    int32: 'int',
    int64: 'bigint',
    float32: 'float',
    float64: 'double',
    decimal: 'decimal(65, 30)',
    date: 'date',
    time: 'time(6)',
    datetime: 'datetime(6)',
    uuid: 'char(36)',
    json: 'json',
    binary: 'longblob',
  },
  numeric: (precision, scale) => `decimal(${precision}, ${scale})`,
  defaultValue: (expression, column) =>
    isLarge(column) || !/^(?:['\d-]|true|false)/.test(expression) ? `(${expression})` : expression,
  clockDefault(when, { property }) {
    if (when === 'today') return '(CURRENT_DATE)';
    return property.timeZone ? '(UTC_TIMESTAMP(6))' : 'CURRENT_TIMESTAMP(6)';
  },
  // InnoDB reads SET DEFAULT and does not carry it out.
  actions: {
    onDelete: ['cascade', 'set-null', 'restrict'],
    onUpdate: ['cascade', 'set-null', 'restrict'],
  },
  identities: 'indexed',
  identity: () => 'NOT NULL AUTO_INCREMENT',
  isFlat: true,
  whyNoSpatialIndex: ({ notNull }) =>
    notNull ? undefined : 'It indexes only a geometry that every feature has. Make it required.',
  whyNoChecks: ({ sequence }) => sequence && 'It cannot check a column that it numbers itself.',
  rules: {
    ...STANDARD_RULES,
    real: castTo('DOUBLE'),
    wide: castTo('DECIMAL(65, 0)'),
    typed: undefined,
    trunc: (value) => `TRUNCATE(${value}, 0)`,
    midnight: asItIs,
    utc: asItIs,
    days: (a, b) => `DATEDIFF(${a}, ${b})`,
    seconds: (a, b) => `(TIMESTAMPDIFF(MICROSECOND, ${b}, ${a}) / 1e6)`,
    addDays: (date, days) => `(${date} + INTERVAL ${days} DAY)`,
  } as RuleSyntax,
  indexPrefix: 255,
  canRefer: (column, target) => column.sqlType === target.sqlType || storedType(column) === 'text',
  inlineIndex: ({ spatial }) => (spatial ? 'SPATIAL INDEX' : 'INDEX'),
  // The catalogue holds three bytes a character.
  commentClause: (text) => `COMMENT ${escaped(oneLine(text).replace(BEYOND_BMP, '\ufffd'))}`,
  opening: () => [
    'SET NAMES utf8mb4',
    "SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '')",
  ],
} satisfies Partial<Dialect>;

export function isLarge(column: SqlColumn): boolean {
  return bytesOf(column) === Infinity;
}

/** A boolean is a small integer, and a time may be a duration of weeks. */
export function rangeOfType(value: string, column: SqlColumn): string | undefined {
  const type = storedType(column);
  if (type === 'boolean') return `${value} IN (0, 1)`;
  return type === 'time' ? `${value} BETWEEN '00:00:00' AND '23:59:59.999999'` : undefined;
}

export function escaped(text: string): string {
  // eslint-disable-next-line no-control-regex -- Ctrl+Z ends a file on Windows.
  return quoted(text).replace(/[\\\n\r\x1a]/g, (character) => ESCAPES[character]!);
}

function literal(value: Scalar, type: ValueType): string {
  // Without the cast, the stored 0.1 would be greater than the bound 0.1.
  if (type === 'float32') return `CAST(${value} AS FLOAT)`;
  return bareLiteral(value, type) ?? escaped(type === 'datetime' ? utcText(value) : String(value));
}
