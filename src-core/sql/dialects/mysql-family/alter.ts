// MySQL and MariaDB, which restate a whole column to change any part of it.
import type { Dialect } from '../../syntax/dialect';
import { escaped, isLarge } from './create';
import { storedType } from '../../syntax/standard';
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

/** Holds the new values while a column is converted by an expression. */
export const SPARE_COLUMN = 'ftstudio_converted';

/** The conversions that MODIFY does exactly, for the values that fit. It keeps all else in place. */
const EXACT = [
  /^(?:int\d+|decimal|boolean) (?:int\d+|decimal|float\d+|boolean)$/,
  /^(?:int\d+|decimal|date|uuid|json|text) text$/,
  /^text (?:date|time|json|uuid|decimal)$/,
  /^float\d+ (?:float\d+|int\d+)$/,
  /^date(?:time)? date(?:time)?$/,
];

function convertsItself(from: ExistingColumn, to: SqlColumn): boolean {
  const [before, after] = [storedType(from), storedType(to)];
  const real = from.real?.type ?? '';
  const isOdd = real.startsWith('bit') || (/^(?:enum|set)\(/.test(real) && after !== 'text');
  const isPlain = !isOdd && from.property.list === to.property.list;
  return isPlain && EXACT.some((pair) => pair.test(`${before} ${after}`));
}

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
    holdsTruthAsNumber: true,
    spells: (value, type) =>
      type === 'json'
        ? `JSON_VALID(${value})`
        : spelledByRegex(dialect.regex!.matches)(value, type),
    asPlanned(value, { real }: ExistingColumn) {
      // As a text, bits would be characters; as a number, a label would be its place in the list.
      if (real?.type?.startsWith('bit')) return `CAST(${value} AS UNSIGNED)`;
      return /^(?:enum|set)\(/.test(real?.type ?? '') ? `CONCAT(${value})` : value;
    },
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
    const {
      type = column.sqlType,
      collation,
      clauses = [],
      checks = [],
      settings,
    } = column.real ?? {};
    // A comment that stays is not put on one line, as a new one is.
    const comment = column.comment === settings?.comment ? column.comment : undefined;
    const isNullable =
      type.startsWith('timestamp') &&
      !column.notNull &&
      !column.real?.clauses.some((one) => one.startsWith('GENERATED'));
    const sqlType = [type, collation && `COLLATE ${collation}`, ...clauses, isNullable && 'NULL'];
    const plain = {
      ...column,
      sqlType: sqlType.filter(Boolean).join(' '),
      comment: comment ? undefined : column.comment,
    };
    return [
      columnDefinition(plain, table, dialect),
      ...(comment ? [`COMMENT ${escaped(comment)}`] : []),
      ...checks.map((condition) => `CHECK (${condition})`),
    ].join(' ');
  };
  const modify = (table: SqlTable, column: SqlColumn): string =>
    `${on(table.name)} MODIFY ${restated(table, column)}`;
  const fill = (table: SqlTable, { name }: SqlColumn, value: string): string =>
    `UPDATE ${identifier(table.name)} SET ${identifier(name)} = ${value}`;
  const loose = (column: ExistingColumn): ExistingColumn => ({
    ...column,
    real: column.real && { ...column.real, clauses: [], checks: [] },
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
    retype(table, from, to, value) {
      if (value === undefined || convertsItself(from, to)) return [modify(table, to)];
      const spare = { ...loose(to), name: SPARE_COLUMN };
      const name = identifier(to.name);
      return [
        `${on(table.name)} ADD COLUMN ${restated(table, spare)} AFTER ${name}`,
        fill(table, spare, value),
        `${on(table.name)} DROP COLUMN ${name},\n` +
          `  CHANGE ${identifier(spare.name)} ${restated(table, to)}`,
      ];
    },
    keepsKeys: (from, to, value) =>
      (value === undefined || convertsItself(from, to)) && isLarge(from) === isLarge(to),
    commentOnTable: ({ name, comment = '' }) => [`${on(name)} ${dialect.commentClause!(comment)}`],
    leansOnIndexes: {
      drop: (table, name) => [`${on(table)} DROP INDEX ${ifThere}${identifier(name)}`],
    },
  };
}
