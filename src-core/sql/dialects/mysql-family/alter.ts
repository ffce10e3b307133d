// MySQL and MariaDB, which restate a whole column to change any part of it.
import type { Dialect } from '../../syntax/dialect';
import { isLarge } from './create';
import type { SqlColumn, SqlTable } from '../../plan/plan';
import { columnDefinition } from '../../plan/write';
import type { GeometryType, ValueType } from '../../../model/project';
import type { ExistingColumn } from '../../migrate/migration';
import type { Alter, Casts, Syntax } from '../../migrate/syntax';
import { castTruth, spelledByRegex, standardAlter, standardSyntax } from '../standard-alter';

const CAST_TYPES: Partial<Record<ValueType, string>> = {
  text: 'CHAR',
  int16: 'SIGNED',
  int32: 'SIGNED',
  int64: 'SIGNED',
  uuid: 'CHAR',
  json: 'CHAR',
};
const WKB_TYPES: Partial<Record<GeometryType, number>> = {
  MultiPoint: 4,
  MultiLineString: 5,
  MultiPolygon: 6,
};

export function familySyntax(dialect: Dialect): Syntax {
  return {
    ...standardSyntax(dialect),
    opening: (plan) => [
      ...dialect.opening(plan),
      // Strict, so that nothing is cut; and a 0 is not renumbered when numbering starts.
      "SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO')",
    ],
    guard: (query) => [
      'CREATE TEMPORARY TABLE IF NOT EXISTS ftstudio_guard (rows_must_fit int NOT NULL)',
      `INSERT INTO ftstudio_guard SELECT CASE WHEN (${query}) = 0 THEN 0 END`,
    ],
    casts: familyCasts(dialect),
    alter: familyAlter(dialect),
  };
}

function familyCasts(dialect: Dialect): Casts {
  const isMySql = dialect.id === 'mysql';
  const order = isMySql ? ", 'axis-order=long-lat'" : '';
  const wkb = (shape: string): string => `ST_AsWKB(${shape}${order})`;
  const shapeOf = (bytes: string, srid: string | number): string =>
    `ST_GeomFromWKB(${bytes}, ${srid}${order})`;
  const kindOf = (shape: string): string =>
    `REPLACE(UPPER(ST_GeometryType(${shape})), 'GEOMCOLLECTION', 'GEOMETRYCOLLECTION')`;
  return {
    cast(value, from, to) {
      const truth = castTruth(value, from, to);
      if (truth) return truth;
      let read = value;
      // By itself a float prints only six digits.
      if (from.type === 'float32') read = `CAST(${value} AS DOUBLE)`;
      if (from.type === 'text' && to.type === 'datetime') {
        read = `SUBSTRING_INDEX(REPLACE(${value}, 'Z', ''), '+', 1)`;
      }
      return `CAST(${read} AS ${CAST_TYPES[to.type] ?? to.sqlType})`;
    },
    spells: (value, type) =>
      type === 'json'
        ? `JSON_VALID(${value})`
        : spelledByRegex(dialect.regex!.matches)(value, type),
    // As a text, the bits would be characters.
    asPlanned: (value, { real }: ExistingColumn) =>
      real?.type?.startsWith('bit') ? `CAST(${value} AS UNSIGNED)` : value,
    jsonList: (value) => `JSON_ARRAY(${value})`,
    shapes: {
      kindOf,
      srid: (shape) => `ST_SRID(${shape})`,
      withSrid: (shape, srid = 0) => shapeOf(wkb(shape), srid),
      transform: isMySql ? (shape, _, to) => `ST_Transform(${shape}, ${to})` : undefined,
      toMulti(shape, kind) {
        const header = `x'010${WKB_TYPES[kind]}00000001000000'`;
        const multi = shapeOf(`CONCAT(${header}, ${wkb(shape)})`, `ST_SRID(${shape})`);
        return `CASE WHEN ${kindOf(shape)} LIKE 'MULTI%' THEN ${shape} ELSE ${multi} END`;
      },
      parts: {
        count: (shape) => `ST_NumGeometries(${shape})`,
        first: (shape) => shapeOf(wkb(`ST_GeometryN(${shape}, 1)`), `ST_SRID(${shape})`),
      },
    },
  };
}

export function familyAlter(dialect: Dialect): Alter {
  const { identifier } = dialect;
  const standard = standardAlter(dialect);
  const { on } = standard;
  const restated = (table: SqlTable, column: ExistingColumn): string => {
    const { type = column.sqlType, collation, clauses = [], checks = [] } = column.real ?? {};
    const own = clauses.filter((one) => column.default === undefined || !one.startsWith('DEFAULT'));
    const sqlType = [type, ...(collation ? [`COLLATE ${collation}`] : []), ...own].join(' ');
    const rules = checks.map((condition) => ` CHECK (${condition})`).join('');
    return columnDefinition({ ...column, sqlType }, table, dialect) + rules;
  };
  const modify = (table: SqlTable, column: SqlColumn): string =>
    `${on(table.name)} MODIFY ${restated(table, column)}`;
  const fill = (table: SqlTable, { name }: SqlColumn, value: string): string =>
    `UPDATE ${identifier(table.name)} SET ${identifier(name)} = ${value}`;
  const loose = (column: SqlColumn): SqlColumn => ({
    ...column,
    notNull: false,
    default: undefined,
    sequence: undefined,
  });
  const ifThere = dialect.id === 'mariadb' ? 'IF EXISTS ' : '';

  return {
    ...standard,
    renamable: ['key', 'unique', 'index', 'spatial'],
    // Every primary key is called PRIMARY.
    rename: (kind, table, from, to) =>
      kind === 'key' || kind === 'sequence'
        ? []
        : [`${on(table)} RENAME INDEX ${identifier(from)} TO ${identifier(to)}`],
    drop(kind, table, name) {
      if (kind === 'key') return [`${on(table)} DROP PRIMARY KEY`];
      const check = dialect.id === 'mysql' ? 'CHECK' : 'CONSTRAINT';
      const what = kind === 'check' ? check : kind === 'relation' ? 'FOREIGN KEY' : 'INDEX';
      return [`${on(table)} DROP ${what} ${identifier(name)}`];
    },
    addColumn(table, column) {
      if (!column.sequence && !column.property.generated) return standard.addColumn(table, column);
      const value = column.sequence ? '(@ftstudio_row := @ftstudio_row + 1)' : column.default;
      return [
        ...standard.addColumn(table, loose(column)),
        ...(column.sequence ? ['SET @ftstudio_row = 0'] : []),
        fill(table, column, value ?? 'NULL'),
        modify(table, { ...column, sequence: undefined }),
      ];
    },
    change: (table, _, to) => [modify(table, to)],
    retype(table, _, to, value) {
      if (value === undefined) return [modify(table, to)];
      const spare = { ...loose(to), name: 'ftstudio_converted' };
      const name = identifier(to.name);
      return [
        `${on(table.name)} ADD COLUMN ${restated(table, spare)} AFTER ${name}`,
        fill(table, spare, value),
        `${on(table.name)} DROP COLUMN ${name},\n` +
          `  CHANGE ${identifier(spare.name)} ${restated(table, to)}`,
      ];
    },
    keepsKeys: (from, to, value) => value === undefined && isLarge(from) === isLarge(to),
    commentOnTable: ({ name, comment = '' }) => [`${on(name)} ${dialect.commentClause!(comment)}`],
    leansOnIndexes: {
      drop: (table, name) => [`${on(table)} DROP INDEX ${ifThere}${identifier(name)}`],
    },
  };
}
