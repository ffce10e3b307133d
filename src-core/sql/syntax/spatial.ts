// Spatial rules as PostGIS queries. They find what geometry/topology finds.
import { TOUCHING } from '../../geometry/topology/findings';
import type { SpatialRelation } from '../../model/rules';

/** The shapes of one table. All of it is SQL. */
export interface ShapeTable {
  from: string;
  /** Tells the rows apart, and can be sorted. */
  id: string;
  column: string;
  /** Every shape is known to be usable, which spares the test. */
  isSound?: boolean;
  /** The system to convert to, where it is not that of the column. */
  srid?: number;
}

export interface SpatialQuery {
  relation: SpatialRelation;
  tolerance: number;
  own: ShapeTable;
  /** Picks rows of `own`. */
  when?: string;
  other?: ShapeTable;
}

/** Valid, and neither a collection nor curved. */
export function isUsableSql(shape: string): string {
  const isPlain = `ST_GeometryType(${shape}) ~ '^ST_(Multi)?(Point|LineString|Polygon)$'`;
  return `CASE WHEN ${isPlain} THEN ST_IsValid(${shape}, 0) END`;
}

/** A row for each finding: the ids of its `features`, that of the `other` feature, and the `place`. */
export function spatialSql(query: SpatialQuery): string {
  const { relation, own, when, other } = query;
  const tables = [shapesSql('rule_shapes', own, when)];
  if (relation === 'no-dangles') tables.push(shapesSql('rule_lines', own));
  if (other) tables.push(shapesSql('rule_others', other));
  return `WITH ${tables.join(',\n')}\n${SELECTS[relation](query)}`;
}

/** `box` is the bare column, so that its index serves. `shape` is null where it cannot be compared. */
function shapesSql(
  name: string,
  { from, id, column, isSound, srid }: ShapeTable,
  when?: string,
): string {
  const moved = srid === undefined ? column : `ST_Transform(${column}, ${srid})`;
  const shape = isSound ? moved : `CASE WHEN ${isUsableSql(moved)} THEN ${moved} END`;
  return `${name} AS ${srid === undefined ? 'NOT ' : ''}MATERIALIZED (
  SELECT ${id} AS id, ${moved} AS box,
    ${shape} AS shape
  FROM ${from} WHERE NOT ST_IsEmpty(${column})${when ? ` AND (${when})` : ''})`;
}

function pairsSql({ other }: SpatialQuery, place: string): string {
  return other
    ? `SELECT ARRAY[a.id] AS features, b.id AS other, ${place} AS place
FROM rule_shapes a JOIN rule_others b ON a.box && b.box`
    : `SELECT ARRAY[a.id, b.id] AS features, NULL AS other, ${place} AS place
FROM rule_shapes a JOIN rule_shapes b ON a.box && b.box AND a.id < b.id`;
}

const SHARED = 'ST_CollectionExtract(ST_Intersection(a.shape, b.shape))';
const isWide = (shape: string, width: number): string =>
  `NOT ST_IsEmpty(ST_Buffer(${shape}, ${-width / 2}))`;

const SELECTS: Record<SpatialRelation, (query: SpatialQuery) => string> = {
  'no-overlap'(query) {
    const { tolerance } = query;
    const overlaps = `${pairsSql(query, SHARED)}\nWHERE ST_Relate(a.shape, b.shape, 'T********')`;
    if (tolerance === 0) return overlaps;
    return `${overlaps} AND CASE least(ST_Dimension(a.shape), ST_Dimension(b.shape))
  WHEN 2 THEN ${isWide(SHARED, tolerance)}
  WHEN 1 THEN ST_Length(${SHARED}) > ${tolerance}
  ELSE TRUE END`;
  },

  'no-crossing': (query) => `${pairsSql(query, 'coalesce(crossings.points, a.shape)')},
  LATERAL (SELECT CASE ST_Dimension(b.shape) WHEN 2 THEN ST_Boundary(b.shape) ELSE b.shape END AS line) border,
  LATERAL (SELECT ST_Collect(geom) AS points FROM ST_DumpPoints(ST_Intersection(a.shape, border.line))
    WHERE NOT ST_DWithin(geom, ST_Boundary(a.shape), ${query.tolerance})
      AND NOT ST_DWithin(geom, ST_Boundary(border.line), ${query.tolerance})) crossings
WHERE ST_Dimension(a.shape) = 1 AND ST_Dimension(b.shape) > 0 AND ST_Crosses(a.shape, b.shape)${
    query.tolerance > 0 ? ' AND crossings.points IS NOT NULL' : ''
  }`,

  within({ tolerance }) {
    const area = tolerance > 0 ? `ST_Buffer(near.area, ${tolerance})` : 'near.area';
    return `SELECT ARRAY[a.id] AS features, NULL AS other, coalesce(ST_Difference(a.shape, ${area}), a.shape) AS place
FROM (SELECT * FROM rule_shapes a WHERE a.shape IS NOT NULL AND NOT EXISTS (
    SELECT FROM rule_others b WHERE b.box && a.box AND ST_Dimension(b.shape) = 2 AND ST_Covers(b.shape, a.shape)
  ) OFFSET 0) a,
  LATERAL (SELECT ST_Union(b.shape) AS area FROM rule_others b
    WHERE b.box && ST_Expand(a.box, ${tolerance}) AND ST_Dimension(b.shape) = 2) near
WHERE near.area IS NULL OR CASE ST_Dimension(a.shape)
  WHEN 0 THEN EXISTS (SELECT FROM ST_Dump(a.shape) WHERE NOT ${touches('geom', 'near.area', tolerance)})
  ELSE NOT ST_Covers(${area}, a.shape) END`;
  },

  'no-gaps': ({ tolerance }) => `SELECT ARRAY(SELECT a.id FROM rule_shapes a
    WHERE a.box && ST_Expand(gap.geom, ${TOUCHING}) AND ST_Dimension(a.shape) = 2
      AND ST_DWithin(a.shape, ST_Points(gap.geom), ${TOUCHING})) AS features,
  NULL AS other, gap.geom AS place
FROM (SELECT ST_Union(ST_Force2D(shape)) AS area FROM rule_shapes WHERE ST_Dimension(shape) = 2) merged,
  ST_Dump(ST_Difference(ST_Expand(area, 1), area)) gap
WHERE ST_XMin(gap.geom) >= ST_XMin(area)${tolerance > 0 ? ` AND ${isWide('gap.geom', tolerance)}` : ''}`,

  'no-dangles'({ tolerance, other }) {
    const isNear = `b.box && ST_Expand(tip, ${tolerance})`;
    const onOthers = `\n  AND NOT EXISTS (SELECT FROM rule_others b WHERE ${isNear} AND ${touches('b.shape', 'tip', tolerance)})`;
    return `SELECT ARRAY[a.id] AS features, NULL AS other, tip AS place
FROM rule_shapes a, ST_Dump(a.shape) line, unnest(ARRAY[ST_StartPoint(line.geom), ST_EndPoint(line.geom)]) tip
WHERE ST_Dimension(a.shape) = 1 AND NOT ST_IsClosed(ST_Force2D(line.geom))
  AND NOT EXISTS (SELECT FROM rule_lines b, ST_Dump(b.shape) part
    WHERE ${isNear} AND ST_Dimension(b.shape) = 1
      AND (b.id <> a.id OR part.path <> line.path) AND ${touches('part.geom', 'tip', tolerance)})${other ? onOthers : ''}`;
  },
};

function touches(a: string, b: string, tolerance: number): string {
  return tolerance > 0 ? `ST_DWithin(${a}, ${b}, ${tolerance})` : `ST_Intersects(${a}, ${b})`;
}
