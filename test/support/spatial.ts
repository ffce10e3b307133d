// Seeded shapes that touch, overlap and nearly meet, and what PostGIS says of them. The queries
// here are the plain definitions of the rules, and share nothing with those of the app.
import type { Geometry, Position } from 'geojson';
import type { FeatureRule } from '../../src-core/model/rules';
import type { Postgres } from './postgres';

export type Random = () => number;

export function seeded(seed: number): Random {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const ORIGIN = [155000, 463000];
const at = (x: number, y: number): Position => [ORIGIN[0] + x, ORIGIN[1] + y];
const closed = (points: Position[]) => [...points, points[0]];
const box = (x: number, y: number, width: number, height = width) =>
  closed([at(x, y), at(x + width, y), at(x + width, y + height), at(x, y + height)]);

/** A warped grid of cells, of which some are missing, doubled or have a corner of their own. */
export function mosaic(random: Random, side: number, cell = 10): Geometry[] {
  const wobble = (size: number) => (random() - 0.5) * size;
  const corners = Array.from({ length: side + 1 }, (_, x) =>
    Array.from({ length: side + 1 }, (_, y) =>
      at(x * cell + wobble(cell / 3), y * cell + wobble(cell / 3)),
    ),
  );
  const cells: Geometry[] = [];
  for (let x = 0; x < side; x++) {
    for (let y = 0; y < side; y++) {
      const ring = [corners[x][y], corners[x + 1][y], corners[x + 1][y + 1], corners[x][y + 1]];
      const luck = random();
      if (luck < 0.06) continue;
      if (luck < 0.2) ring[0] = ring[0].map((value) => value + wobble(2));
      if (random() < 0.5) ring.reverse();
      cells.push({ type: 'Polygon', coordinates: [closed(ring)] });
      if (luck > 0.98) cells.push(cells.at(-1));
    }
  }
  return cells;
}

/** On whole coordinates, so that corners and edges often coincide. Some are invalid. */
export function latticeShapes(
  random: Random,
  kind: 'polygon' | 'line' | 'point',
  count: number,
  span: number,
): Geometry[] {
  const whole = (below: number) => Math.floor(random() * below);
  return Array.from({ length: count }, (): Geometry => {
    const [x, y, luck] = [whole(span), whole(span), random()];
    const points = (length: number) => Array.from({ length }, () => at(x + whole(5), y + whole(5)));
    if (kind === 'point')
      return luck < 0.8
        ? { type: 'Point', coordinates: at(x, y) }
        : { type: 'MultiPoint', coordinates: points(2) };
    if (kind === 'line') {
      if (luck < 0.05) return { type: 'LineString', coordinates: box(x, y, 2) };
      if (luck < 0.2) return { type: 'MultiLineString', coordinates: [points(2), points(2)] };
      return { type: 'LineString', coordinates: points(2 + whole(2)) };
    }
    if (luck < 0.45)
      return { type: 'Polygon', coordinates: [box(x, y, 1 + whole(4), 1 + whole(4))] };
    if (luck < 0.55) return { type: 'Polygon', coordinates: [box(x, y, 6), box(x + 1, y + 1, 4)] };
    if (luck < 0.6)
      return {
        type: 'Polygon',
        coordinates: [box(x, y, 4), closed([at(x + 2, y), at(x + 3, y + 3), at(x + 1, y + 3)])],
      };
    if (luck < 0.7)
      return { type: 'MultiPolygon', coordinates: [[box(x, y, 2)], [box(x + 2, y + 2, 2)]] };
    return { type: 'Polygon', coordinates: [closed(points(3 + whole(2)))] };
  });
}

/** Tables have `id` from 1 and `geom`. For no-gaps the answer is one number, the count. */
export function offendersInPostgis(
  postgres: Postgres,
  rule: FeatureRule,
  table: string,
  srid: number,
): number[] {
  const { spatial, of, tolerance = 0, when = 'TRUE' } = rule;
  const shapes = (name: string, condition: string) => `MATERIALIZED (
    SELECT id, ST_Transform(geom, ${srid}) AS g FROM ${name} WHERE ST_IsValid(ST_Transform(geom, ${srid}), 0) AND ${condition})`;
  const withPartner = (test: string) =>
    `SELECT id FROM a WHERE EXISTS (SELECT FROM ${of ? 'b WHERE' : 'a b WHERE b.id <> a.id AND'} a.g && b.g AND ${test})`;
  const shared = 'ST_Intersection(a.g, b.g)';
  const queries = {
    'no-overlap': withPartner(
      `ST_Relate(a.g, b.g, 'T********') AND (${tolerance} = 0 OR NOT ST_IsEmpty(ST_Buffer(${shared}, -${tolerance} / 2.0)))`,
    ),
    'no-crossing':
      withPartner(`ST_Crosses(a.g, b.g) AND (${tolerance} = 0 OR EXISTS (SELECT FROM ST_DumpPoints(${shared})
      WHERE NOT ST_DWithin(geom, ST_Collect(ST_Boundary(a.g), ST_Boundary(b.g)), ${tolerance})))`),
    within: `SELECT id FROM a WHERE NOT coalesce(ST_CoveredBy(g, (SELECT ${tolerance ? `ST_Buffer(ST_Union(b.g), ${tolerance})` : 'ST_Union(b.g)'}
      FROM b WHERE ST_DWithin(a.g, b.g, ${tolerance}))), FALSE)`,
    'no-gaps': `SELECT count(*) - 1 FROM (SELECT ST_Union(g) AS u FROM a) whole,
      ST_Dump(ST_Difference(ST_Expand(u, 1000), u)) WHERE ${tolerance} = 0 OR NOT ST_IsEmpty(ST_Buffer(geom, -${tolerance} / 2.0))`,
    'no-dangles': `SELECT DISTINCT id FROM a, ST_Dump(g) part, ST_Dump(ST_Boundary(part.geom)) tip
      WHERE NOT EXISTS (SELECT FROM every, ST_Dump(every.g) other WHERE every.g && ST_Expand(tip.geom, ${tolerance})
        AND (every.id, other.path) <> (a.id, part.path)
        AND (ST_Intersects(other.geom, tip.geom) OR ST_Distance(other.geom, tip.geom) < ${tolerance}))
      ${of ? `AND NOT EXISTS (SELECT FROM b WHERE ST_DWithin(b.g, tip.geom, ${tolerance}))` : ''}`,
  };
  const tables = `a AS ${shapes(table, when)}, b AS ${shapes(of ?? table, 'TRUE')}, every AS ${shapes(table, 'TRUE')}`;
  return postgres
    .run(`WITH ${tables} ${queries[spatial]} ORDER BY 1`)
    .split('\n')
    .filter(Boolean)
    .map(Number);
}
