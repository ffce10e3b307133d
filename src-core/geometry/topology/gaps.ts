// Finds the areas that polygons enclose and do not cover.
import type { Polygon, Position } from 'geojson';
import { buildGeometryColumn } from '../builder';
import { Outline } from './outline';
import { isAt, isInAngle, sideOf } from './predicates';
import { isAnticlockwise, ShapeSet } from './shape-set';

/** `tick` is called for every shape and edge. */
export function findGaps(set: ShapeSet, tick: () => void): Polygon[] {
  const outline = new Outline();
  for (let shape = 0; shape < set.length; shape++) {
    tick();
    outline.addPolygon(set, shape);
  }
  outline.split(tick);

  // With polygons on their left, edges go clockwise round a gap, and anticlockwise round an island.
  const gaps: Polygon[] = [];
  for (const ring of ringsOf(outline, tick)) {
    if (!isIsland(outline, ring) && isUncovered(outline, ring))
      gaps.push({ type: 'Polygon', coordinates: [positionsOf(outline, ring)] });
  }
  if (gaps.length === 0) return gaps;

  const shells = new ShapeSet(buildGeometryColumn(gaps), new Uint32Array(gaps.length));
  const widthOf = (gap: number): number => shells.boxOf(gap)[2] - shells.boxOf(gap)[0];
  for (const ring of ringsOf(outline, tick)) {
    if (!isIsland(outline, ring)) continue;
    const positions = positionsOf(outline, ring);
    const [x, y] = middleOf(positions[0]!, positions[1]!);
    const around = shells.near([x, y, x, y]).filter((gap) => shells.holds(gap, x, y));
    const [nearest] = around.sort((a, b) => widthOf(a) - widthOf(b));
    if (nearest !== undefined && isUncovered(outline, ring))
      gaps[nearest]!.coordinates.push(positions);
  }
  return gaps;
}

/** The borders, as points, of the areas that lie to the right of all their edges. */
function* ringsOf(outline: Outline, tick: () => void): Generator<number[]> {
  const isSeen = new Uint8Array(outline.from.length);
  for (const first of outline.edges) {
    const walk: number[] = [];
    let edge: number | undefined = first;
    for (; edge !== undefined && !isSeen[edge]; edge = nextOnRight(outline, edge)) {
      tick();
      isSeen[edge] = 1;
      walk.push(outline.from[edge]!);
    }
    if (edge === first && walk.length > 2) yield* loopsOf(walk);
  }
}

/** The sharpest turn to the right, unless that goes against an edge: the area is then covered. */
function nextOnRight(outline: Outline, edge: number): number | undefined {
  const { xy, from, to } = outline;
  const [back, corner] = [from[edge]!, to[edge]!];
  const [x, y] = [xy[2 * corner]!, xy[2 * corner + 1]!];
  let best: number | undefined;
  let bestEnd = back;
  for (const other of outline.edgesIn(x, y, x, y)) {
    const end = from[other] === corner ? to[other]! : to[other] === corner ? from[other]! : back;
    if (end === back) continue;
    const isSharper =
      best === undefined ||
      (end === bestEnd
        ? other < best
        : isInAngle(x, y, xy, back, bestEnd, xy[2 * end]!, xy[2 * end + 1]!));
    if (isSharper) [best, bestEnd] = [other, end];
  }
  return best !== undefined && from[best] === corner ? best : undefined;
}

/** A border passes a point twice where an island touches it. Each loop ends with its first point. */
function* loopsOf(walk: number[]): Generator<number[]> {
  const open: number[] = [];
  const places = new Map<number, number>();
  for (const point of [...walk, walk[0]!]) {
    const place = places.get(point);
    if (place === undefined) {
      places.set(point, open.push(point) - 1);
      continue;
    }
    const loop = open.splice(place + 1);
    for (const passed of loop) places.delete(passed);
    if (loop.length > 1) yield [point, ...loop, point];
  }
}

function isIsland({ xy }: Outline, ring: number[]): boolean {
  const flat: number[] = [];
  for (const point of ring) flat.push(xy[2 * point]!, xy[2 * point + 1]!);
  return isAnticlockwise(flat, 0, ring.length - 1);
}

/** Counts the polygons to the right of a rising edge, by the edges that a ray to the east passes. */
function isUncovered(outline: Outline, ring: number[]): boolean {
  const { xy, from, to } = outline;
  const at = ring.findIndex((point, place) => xy[2 * ring[place + 1]! + 1]! > xy[2 * point + 1]!);
  if (at < 0) return false;
  const [start, end] = [ring[at]!, ring[at + 1]!];
  const [x, y] = [xy[2 * start]!, xy[2 * start + 1]!];
  let depth = 0;
  for (const edge of outline.edgesIn(x, y, Infinity, y)) {
    const rises = xy[2 * to[edge]! + 1]! > y;
    if (xy[2 * from[edge]! + 1]! > y === rises) continue;
    const [low, high] = rises ? [from[edge]!, to[edge]!] : [to[edge]!, from[edge]!];
    const probe = isAt(xy, low, x, y) ? end : start;
    if (sideOf(xy, low, high, xy[2 * probe]!, xy[2 * probe + 1]!) > 0) depth += rises ? 1 : -1;
  }
  return depth === 0;
}

function positionsOf({ xy }: Outline, ring: number[]): Position[] {
  return ring.map((point) => [xy[2 * point]!, xy[2 * point + 1]!]).reverse();
}

function middleOf(a: Position, b: Position): [number, number] {
  return [(a[0]! + b[0]!) / 2, (a[1]! + b[1]!) / 2];
}
