import type { GeometrySpec } from '../../../model/project';
import type { Dialect } from '../../syntax/dialect';
import { family, familyLimits, isLarge } from '../mysql-family/create';
import type { SqlColumn } from '../../plan/plan';
import { anySridOf, dimensionsOf, isShape, specOf, untried } from '../../syntax/standard';

export const singlestore: Dialect = {
  ...family,
  id: 'singlestore',
  label: 'SingleStore',
  description: 'SQL that creates the tables in SingleStore 8 or later',
  caveat: untried('SingleStore'),

  limits: { ...familyLimits, columns: 4096, rows: undefined },

  literal: (value, type) => family.literal(value, type === 'float32' ? 'float64' : type),
  defaultValue: (expression, column) => (isLarge(column) ? undefined : expression),
  clockDefault: (when) => (when === 'now' ? 'CURRENT_TIMESTAMP(6)' : undefined),
  identityType: 'bigint',
  typeLoss(column) {
    if (!isShape(column)) return undefined;
    return isGeography(column)
      ? 'keeps its coordinates only to some centimetres.'
      : 'holds it as WKB, since its own shapes are single and flat, in EPSG:4326.';
  },

  isFlat: false,
  geometryType,
  sridOf: anySridOf,
  geometryValue(value, encoding, column) {
    if (isGeography(column) === (encoding === 'wkt')) return value;
    throw new Error(`SingleStore cannot convert ${encoding} to ${column.sqlType}.`);
  },
  whyNoSpatialIndex: (column) => (isGeography(column) ? undefined : 'It is held as plain bytes.'),

  whyNoChecks: () => 'It has no check constraints.',
  foreignKeys: 'none',
  whyNoUniqueKey: (columns, { primaryKey }) =>
    primaryKey?.columns.every((part) => columns.includes(part))
      ? undefined
      : 'A unique key must include the primary key, by which rows are spread over the cluster.',
  indexPrefix: undefined,

  // Only a rowstore has spatial indexes, and unique keys beside the primary one.
  tableKind: () => 'ROWSTORE TABLE',
  inlineIndex: () => 'INDEX',
  tableOptions: 'COLLATE utf8mb4_bin',
};

function geometryType(spec: GeometrySpec, srid: number | undefined): string {
  if (srid !== 4326 || dimensionsOf(spec)) return 'longblob';
  if (spec.type === 'Point') return 'geographypoint';
  return spec.type === 'LineString' || spec.type === 'Polygon' ? 'geography' : 'longblob';
}

function isGeography(column: SqlColumn): boolean {
  return geometryType(specOf(column), column.srid) !== 'longblob';
}
