// SQLite cannot alter a column or a constraint, so tables are rebuilt.
import { spatialite as dialect } from './create';
import { isShape, quoted } from '../../syntax/standard';
import { isNumeric, VALUE_TYPES } from '../../../model/value-types';
import type { Casts, Syntax } from '../../migrate/syntax';
import { castTruth } from '../standard-alter';

/** For values; what it does with shapes needs SpatiaLite. */
export const sqliteCasts: Casts = {
  cast(value, from, to) {
    const truth = castTruth(value, from, to);
    if (truth) return truth;
    if (VALUE_TYPES[to.type].family === 'integer') return `CAST(${value} AS INTEGER)`;
    if (to.type === 'decimal') {
      const number = `CAST(${value} AS NUMERIC)`;
      return to.scale === undefined ? number : `round(${number}, ${to.scale})`;
    }
    if (isNumeric(to.type)) return `CAST(${value} AS REAL)`;
    if (to.type === 'date') return `substr(${value}, 1, 10)`;
    if (to.type !== 'datetime') return `CAST(${value} AS TEXT)`;
    return `(${value} || CASE length(${value}) WHEN 10 THEN 'T00:00:00Z' ELSE '' END)`;
  },
  spells(value, type) {
    if (isNumeric(type)) return `CAST(CAST(${value} AS NUMERIC) AS TEXT) = ${value}`;
    if (type === 'boolean') return `${value} IN ('true', 'false')`;
    if (type === 'date') return `date(${value}, '+0 days') IS ${value}`;
    if (type === 'time') return `time(${value}) IS ${value}`;
    if (type === 'json') return `json_valid(${value})`;
    if (type === 'uuid') return `${value} GLOB '${[8, 4, 4, 4, 12].map(hexDigits).join('-')}'`;
    const moment = `strftime('%Y-%m-%dT%H:%M:%SZ', ${value}, '+0 days')`;
    return `${moment} IS ${value} OR date(${value}, '+0 days') IS ${value}`;
  },
  jsonList: (value) => `json_array(${value})`,
  shapes: {
    kindOf: (shape) => `GeometryAliasType(${shape})`,
    srid: (shape) => `ST_SRID(${shape})`,
    withSrid: (shape, srid = -1) => `SetSRID(${shape}, ${srid})`,
    transform: (shape, _, to) => `ST_Transform(${shape}, ${to})`,
    toMulti: (shape) => `CastToMulti(${shape})`,
    parts: {
      count: (shape) => `ST_NumGeometries(${shape})`,
      first: (shape) => `CastToSingle(${shape})`,
    },
    withAxes: (shape, axes) => `CastToXY${axes}(${shape})`,
  },
};

// The sqlite3 shell goes on after an error, so a guard also leaves a row that undoes it all.
export const syntax: Syntax = {
  dialect,
  opening: (plan) => [
    'PRAGMA foreign_keys = OFF',
    ...dialect.opening(plan).filter((statement) => !statement.startsWith('PRAGMA')),
    'CREATE TEMP TABLE IF NOT EXISTS ftstudio_guard (rows_must_fit NOT NULL)',
  ],
  closing: [
    'INSERT OR ROLLBACK INTO ftstudio_guard SELECT NULL FROM ftstudio_guard',
    'COMMIT',
    'PRAGMA foreign_keys = ON',
  ],
  guard: (query) => [
    `INSERT OR FAIL INTO ftstudio_guard SELECT * FROM (VALUES (1), (NULL)) WHERE (${query}) > 0`,
  ],
  casts: sqliteCasts,
  dropTable: ({ name, columns }) => [
    columns.some(isShape)
      ? `SELECT DropTable(NULL, ${quoted(name)})`
      : `DROP TABLE ${dialect.identifier(name)}`,
  ],
};

function hexDigits(count: number): string {
  return '[0-9a-f]'.repeat(count);
}
