// Settles how most pairs of shapes lie from the places where their edges meet, without computing
// any new point. What is left open here is for the geometry library.
import { SHAPE } from '../column';
import { isAt, isBetween, isInAngle, sideOf } from './predicates';
import type { ShapeSet } from './shape-set';

/** A shape of a set. */
export interface Member {
  set: ShapeSet;
  shape: number;
}

/** A point of one shape that lies on an edge of the other. Returns true to end the search. */
type OnTouch = (x: number, y: number, edgeOfA: number, edgeOfB: number) => boolean;

/** Looks at every pair of edges, until two cross or `onTouch` has seen enough. */
function findContact(a: Member, b: Member, onTouch: OnTouch): 'crossing' | 'touch' | undefined {
  if (a.set.pointCountOf(a.shape) > b.set.pointCountOf(b.shape))
    return findContact(b, a, (x, y, edgeOfB, edgeOfA) => onTouch(x, y, edgeOfA, edgeOfB));
  const [own, other] = [a.set.xy, b.set.xy];
  const box = b.set.boxOf(b.shape);
  for (const p of a.set.edgesIn(a.shape, box[0], box[1], box[2], box[3])) {
    const [px, py, qx, qy] = [own[2 * p]!, own[2 * p + 1]!, own[2 * p + 2]!, own[2 * p + 3]!];
    const edges = b.set.edgesIn(
      b.shape,
      Math.min(px, qx),
      Math.min(py, qy),
      Math.max(px, qx),
      Math.max(py, qy),
    );
    for (const r of edges) {
      const sideP = sideOf(other, r, r + 1, px, py);
      const sideQ = sideOf(other, r, r + 1, qx, qy);
      if (sideP * sideQ > 0) continue;
      const [rx, ry, sx, sy] = [
        other[2 * r]!,
        other[2 * r + 1]!,
        other[2 * r + 2]!,
        other[2 * r + 3]!,
      ];
      const sideR = sideOf(own, p, p + 1, rx, ry);
      const sideS = sideOf(own, p, p + 1, sx, sy);
      if (sideP * sideQ < 0 && sideR * sideS < 0) return 'crossing';
      const isEnough =
        (sideP === 0 && isBetween(other, r, r + 1, px, py) && onTouch(px, py, p, r)) ||
        (sideQ === 0 && isBetween(other, r, r + 1, qx, qy) && onTouch(qx, qy, p, r)) ||
        (sideR === 0 && isBetween(own, p, p + 1, rx, ry) && onTouch(rx, ry, p, r)) ||
        (sideS === 0 && isBetween(own, p, p + 1, sx, sy) && onTouch(sx, sy, p, r));
      if (isEnough) return 'touch';
    }
  }
  return undefined;
}

/** Whether the interiors of two polygons meet. Nothing where that takes more to tell. */
export function doPolygonsOverlap(a: Member, b: Member): boolean | undefined {
  const [one, other] = [a.set.boxOf(a.shape), b.set.boxOf(b.shape)];
  if (one[2] <= other[0] || other[2] <= one[0] || one[3] <= other[1] || other[3] <= one[1])
    return false;
  return meetsSide(a, b, 'inside');
}

/** Whether a polygon lies in another, border included. Nothing where that takes more to tell. */
export function isPolygonCovered(a: Member, b: Member): boolean | undefined {
  const sticksOut = meetsSide(a, b, 'outside');
  return sticksOut === undefined ? undefined : !sticksOut;
}

/** Whether the interior of polygon a meets what is inside polygon b, or what is outside it. */
function meetsSide(a: Member, b: Member, side: 'inside' | 'outside'): boolean | undefined {
  const [own, other] = [a.set.xy, b.set.xy];
  const isOutside = side === 'outside';
  const [touchedOfA, touchedOfB] = [new Set<number>(), new Set<number>()];
  const contact = findContact(a, b, (x, y, edgeOfA, edgeOfB) => {
    // The end of an edge comes up again as the start of the next.
    if (isAt(own, edgeOfA + 1, x, y) || isAt(other, edgeOfB + 1, x, y)) return false;
    const [ringA, ringB] = [a.set.ringOf(a.shape, edgeOfA), b.set.ringOf(b.shape, edgeOfB)];
    touchedOfA.add(ringA);
    touchedOfB.add(ringB);
    // Around the point, each polygon fills the angle from its next point to its previous one.
    const [fromA, toA] = [edgeOfA + 1, pointBefore(a.set, ringA, edgeOfA, x, y)];
    const before = pointBefore(b.set, ringB, edgeOfB, x, y);
    const [fromB, toB] = isOutside ? [before, edgeOfB + 1] : [edgeOfB + 1, before];
    return (
      isInAngle(x, y, other, fromB, toB, own[2 * fromA]!, own[2 * fromA + 1]!) ||
      isInAngle(x, y, own, fromA, toA, other[2 * fromB]!, other[2 * fromB + 1]!)
    );
  });
  // Another ring of the same shape may pass through that very point, and change the angle.
  if (contact) return hasOneRing(a) && hasOneRing(b) ? true : undefined;
  return hasLooseRing(a, touchedOfA, b, !isOutside) || hasLooseRing(b, touchedOfB, a, true);
}

function pointBefore(set: ShapeSet, ring: number, edge: number, x: number, y: number): number {
  const { ringPoints } = set.column;
  if (!isAt(set.xy, edge, x, y)) return edge;
  return edge > ringPoints[ring]! ? edge - 1 : ringPoints[ring + 1]! - 2;
}

function hasOneRing({ set, shape }: Member): boolean {
  return set.firstRingOf(shape + 1) - set.firstRingOf(shape) === 1;
}

/** A ring or line that does not touch a polygon is wholly inside it, or wholly outside. */
function hasLooseRing(
  { set, shape }: Member,
  touched: Set<number>,
  polygon: Member,
  isInside: boolean,
): boolean {
  const box = polygon.set.boxOf(polygon.shape);
  for (let ring = set.firstRingOf(shape); ring < set.firstRingOf(shape + 1); ring++) {
    if (touched.has(ring)) continue;
    const point = set.column.ringPoints[ring]!;
    const [x, y] = [set.xy[2 * point]!, set.xy[2 * point + 1]!];
    const isInBox = x >= box[0] && y >= box[1] && x <= box[2] && y <= box[3];
    if ((isInBox && polygon.set.holds(polygon.shape, x, y)) === isInside) return true;
  }
  return false;
}

/** Whether a line lies in a polygon without touching its border. */
export function isLineClearInside(line: Member, polygon: Member): boolean {
  return !findContact(line, polygon, () => true) && !hasLooseRing(line, new Set(), polygon, false);
}

/** False where the interiors of two shapes surely do not meet, as with lines that only join. */
export function mayInteriorsMeet(a: Member, b: Member): boolean {
  const [kindA, kindB] = [a.set.kindOf(a.shape), b.set.kindOf(b.shape)];
  if (kindA > kindB) return mayInteriorsMeet(b, a);
  if (kindA === SHAPE.Point) return somePoint(a, (x, y) => b.set.reaches(b.shape, x, y, 0));
  if (kindB === SHAPE.Polygon)
    return findContact(a, b, () => true) !== undefined || hasLooseRing(a, new Set(), b, true);
  // Lines that run along each other meet in two places at least.
  let first: number[] | undefined;
  const contact = findContact(a, b, (x, y) => {
    first ??= [x, y];
    return first[0] !== x || first[1] !== y || !(isOnlyEnd(a, x, y) || isOnlyEnd(b, x, y));
  });
  return contact !== undefined;
}

/** Where two ends of one shape meet, they count as its interior. */
function isOnlyEnd({ set, shape }: Member, x: number, y: number): boolean {
  const { ringPoints } = set.column;
  let ends = 0;
  for (let line = set.firstRingOf(shape); line < set.firstRingOf(shape + 1); line++) {
    ends += Number(isAt(set.xy, ringPoints[line]!, x, y));
    ends += Number(isAt(set.xy, ringPoints[line + 1]! - 1, x, y));
  }
  return ends === 1;
}

export function somePoint(
  { set, shape }: Member,
  test: (x: number, y: number) => boolean,
): boolean {
  const first = set.column.ringPoints[set.firstRingOf(shape)]!;
  const end = first + set.pointCountOf(shape);
  for (let point = first; point < end; point++)
    if (test(set.xy[2 * point]!, set.xy[2 * point + 1]!)) return true;
  return false;
}
