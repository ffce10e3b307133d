// The rules that two shapes break together: no-overlap and no-crossing.
import type { Geometry, Position } from 'geojson';
import { geometryAt, SHAPE } from '../column';
import { doPolygonsOverlap, mayInteriorsMeet, type Member } from './contacts';
import type { SpatialFindings } from './findings';
import * as library from './library';
import type { SpatialSearch } from '.';

/** Shapes that all lie in one place make a pair for every two of them. */
const MOST_PAIRS = 1_000_000;

interface PairRule {
  isBroken(a: Member, b: Member, tolerance: number): boolean;
  placeOf(a: Member, b: Member, tolerance: number): Geometry | undefined;
}

const kindOf = ({ set, shape }: Member): number => set.kindOf(shape);

export const OVERLAP: PairRule = {
  isBroken(a, b, tolerance) {
    const kind = Math.min(kindOf(a), kindOf(b));
    const known =
      kind === SHAPE.Polygon ? doPolygonsOverlap(a, b) : mayInteriorsMeet(a, b) && undefined;
    if (!(known ?? library.interiorsMeet(library.shapeOf(a), library.shapeOf(b)))) return false;
    if (tolerance === 0 || kind === SHAPE.Point) return true;
    const shared = sharedBy(a, b);
    return kind === SHAPE.Polygon
      ? library.isWiderThan(shared, tolerance)
      : shared.getLength() > tolerance;
  },
  placeOf(a, b) {
    const shared = sharedBy(a, b);
    return shared.isEmpty() ? undefined : library.toGeoJson(shared);
  },
};

function sharedBy(a: Member, b: Member): library.Shape {
  return library.mainParts(library.intersection(library.shapeOf(a), library.shapeOf(b)));
}

export const CROSSING: PairRule = {
  isBroken: (a, b, tolerance) =>
    kindOf(a) === SHAPE.LineString &&
    kindOf(b) !== SHAPE.Point &&
    mayInteriorsMeet(a, b) &&
    library.crosses(library.shapeOf(a), library.shapeOf(b)) &&
    (tolerance === 0 || crossingsOf(a, b, tolerance).length > 0),
  placeOf(a, b, tolerance) {
    const coordinates = crossingsOf(a, b, tolerance);
    return coordinates.length > 0 ? { type: 'MultiPoint', coordinates } : undefined;
  },
};

/** Where a line meets another or a border, further than the tolerance from the end of a line. */
function crossingsOf(a: Member, b: Member, tolerance: number): Position[] {
  const line = library.shapeOf(a);
  const other =
    kindOf(b) === SHAPE.Polygon ? library.boundary(library.shapeOf(b)) : library.shapeOf(b);
  const ends = [line, other].flatMap((one) => library.boundary(one).getCoordinates());
  return library
    .intersection(line, other)
    .getCoordinates()
    .filter(({ x, y }) => ends.every((end) => Math.hypot(end.x - x, end.y - y) > tolerance))
    .map(({ x, y }) => [x, y]);
}

export function findPairs(rule: PairRule, search: SpatialSearch): SpatialFindings {
  const { shapes, others = shapes, tolerance, tick } = search;
  const isAmongOwn = others === shapes;
  const pairs: number[] = [];
  const offends = new Uint8Array(shapes.length);
  const undecided = new Set<number>();
  let isPartial = false;

  for (
    let shape = 0;
    shape < shapes.length && pairs.length < 2 * (search.limit ?? Infinity);
    shape++
  ) {
    tick(shape / shapes.length);
    isPartial ||= pairs.length > 2 * MOST_PAIRS;
    if (isPartial && offends[shape]) continue;
    const own = { set: shapes, shape };
    const near = others.near(shapes.boxOf(shape));
    const found: number[] = [];
    for (const other of near) {
      if (isAmongOwn && (isPartial ? other === shape : other <= shape)) continue;
      if (near.length > 100) tick(shape / shapes.length);
      try {
        if (rule.isBroken(own, { set: others, shape: other }, tolerance)) found.push(other);
      } catch {
        undecided.add(shapes.rows[shape]!);
      }
      if (isPartial && found.length > 0) break;
    }
    for (const other of found.sort((a, b) => a - b)) {
      pairs.push(shape, other);
      offends[shape] = 1;
      if (isAmongOwn) offends[other] = 1;
    }
  }

  return {
    length: pairs.length / 2,
    rows: shapes.rows.filter((_, shape) => offends[shape]),
    isPartial,
    undecided: [...undecided],
    at(index) {
      const [shape, other] = [pairs[2 * index]!, pairs[2 * index + 1]!];
      const [row, otherRow] = [shapes.rows[shape]!, others.rows[other]!];
      const own = { set: shapes, shape };
      const place = orWholeShape(own, () =>
        rule.placeOf(own, { set: others, shape: other }, tolerance),
      );
      return isAmongOwn ? { rows: [row, otherRow], place } : { rows: [row], otherRow, place };
    },
  };
}

/** A sliver can be too thin to have coordinates of its own. */
export function orWholeShape(
  { set, shape }: Member,
  placeOf: () => Geometry | undefined,
): Geometry {
  try {
    return placeOf() ?? geometryAt(set.column, shape)!;
  } catch {
    return geometryAt(set.column, shape)!;
  }
}
