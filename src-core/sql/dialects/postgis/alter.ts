import { postgis as dialect } from './create';
import { isNumeric } from '../../../model/value-types';
import type { ExistingColumn } from '../../migrate/migration';
import type { Casts, Syntax } from '../../migrate/syntax';
import { nextNumber, spelledByRegex, standardAlter, standardSyntax } from '../standard-alter';

const { identifier } = dialect;
const text = (value: string): string => dialect.literal(value, 'text');

/** What the conversions rely on. */
const SETTINGS = ["TimeZone = 'UTC'", "DateStyle = 'ISO, YMD'", 'extra_float_digits = 1'];

const FORCE: Record<string, string> = { '': '2D', Z: '3DZ', M: '3DM', ZM: '4D' };

const casts: Casts = {
  cast(value, from, to) {
    const types = [from.type, to.type];
    if (types.includes('boolean') && types.some(isNumeric)) {
      return `(${value})::integer::${to.sqlType}`;
    }
    // Cast straight to numeric, a float keeps only 15 digits.
    const isFloat = from.type.startsWith('float') && isNumeric(to.type);
    const via = to.type.startsWith('float') ? '::text' : '::text::numeric';
    return `(${value})${isFloat ? via : ''}::${to.sqlType}`;
  },
  spells: spelledByRegex((value, regex) => `${value} ~ ${text(`^(${regex})$`)}`),
  // Without its size or kind, which the cast would cut the value to or stumble over.
  asPlanned: (value, { sqlType }) => `${value}::${sqlType.replace(/\(.*\)/, '')}`,
  shapes: {
    kindOf: (shape) => `upper(substr(ST_GeometryType(${shape}), 4))`,
    srid: (shape) => `ST_SRID(${shape})`,
    withSrid: (shape, srid = 0) => `ST_SetSRID(${shape}, ${srid})`,
    // A column that states no SRID may hold several, or shapes without one.
    transform: (shape, from, to) =>
      `ST_Transform(ST_SetSRID(${shape}, coalesce(nullif(ST_SRID(${shape}), 0), ${from})), ${to})`,
    toMulti: (shape) => `ST_Multi(${shape})`,
    parts: {
      count: (shape) => `ST_NumGeometries(${shape})`,
      first: (shape) => `ST_GeometryN(${shape}, 1)`,
    },
    withAxes: (shape, axes) => `ST_Force${FORCE[axes]}(${shape})`,
  },
};

const standard = standardAlter(dialect, (table, column, head) => {
  // A serial column has a default instead of an identity.
  if (!column.sequence) return [`${head} DROP IDENTITY IF EXISTS`, `${head} DROP DEFAULT`];
  const sequence = `pg_get_serial_sequence(${text(identifier(table.name))}, ${text(column.name)})`;
  return [
    `${head} ADD ${dialect.identity(column, table.name)}`,
    `SELECT setval(${sequence}, ${nextNumber(table, column, dialect)}, false)`,
  ];
});

export const syntax: Syntax = {
  ...standardSyntax(dialect),
  opening: (plan) => [
    ...dialect.opening(plan),
    ...SETTINGS.map((setting) => `SET LOCAL ${setting}`),
    // A table with checks still to come cannot be altered.
    'SET CONSTRAINTS ALL IMMEDIATE',
  ],
  guard(query, message) {
    const body = `BEGIN\n  IF (${query}) > 0 THEN\n    RAISE USING MESSAGE = ${text(message)};\n  END IF;\nEND`;
    let tag = '$guard$';
    while (body.includes(tag)) tag = tag.replace('$g', '$gg');
    // Or else a column called "found" would be taken for a variable.
    return [`DO ${tag} #variable_conflict use_column\n${body} ${tag}`];
  },
  casts,
  alter: {
    ...standard,
    rename: (kind, table, from, to) =>
      kind === 'sequence'
        ? [`ALTER SEQUENCE ${identifier(from)} RENAME TO ${identifier(to)}`]
        : standard.rename(kind, table, from, to),
    retype(table, from, to: ExistingColumn, value) {
      const { type = to.sqlType, collation, serial } = to.real ?? {};
      const sqlType = collation ? `${type} COLLATE ${collation}` : type;
      // An identity follows its column by itself. Others may draw from a sequence: it never shrinks.
      const isWider = type === 'bigint' || (type === 'integer' && from.sqlType === 'smallint');
      return [
        ...standard.retype(table, from, { ...to, sqlType }, value),
        ...(serial && to.sequence && isWider ? [`ALTER SEQUENCE ${serial} AS ${type}`] : []),
      ];
    },
    keepsKeys: (from, to) => from.storage === to.storage,
  },
};
