// Exact answers about points and edges. A point is a position in an array of x, y pairs.
import CGAlgorithmsDD from 'jsts/org/locationtech/jts/algorithm/CGAlgorithmsDD.js';

/** A determinant this small, relative to its terms, may have the wrong sign. */
const ROUNDING = 1e-15;

/** 1 when c lies left of the line from a to b, -1 when right, 0 when on it. */
export function orientation(
  ax: number,
  ay: number,
  bx: number,
  by: number,
  cx: number,
  cy: number,
): number {
  const left = (ax - cx) * (by - cy);
  const right = (ay - cy) * (bx - cx);
  const margin = ROUNDING * (Math.abs(left) + Math.abs(right));
  if (left - right > margin) return 1;
  if (right - left > margin) return -1;
  if (margin === 0) return 0;
  return CGAlgorithmsDD.orientationIndex({ x: ax, y: ay }, { x: bx, y: by }, { x: cx, y: cy });
}

/** The side on which x, y lies of the edge between two points. */
export function sideOf(xy: Float64Array, from: number, to: number, x: number, y: number): number {
  return orientation(xy[2 * from]!, xy[2 * from + 1]!, xy[2 * to]!, xy[2 * to + 1]!, x, y);
}

export function isAt(xy: Float64Array, point: number, x: number, y: number): boolean {
  return xy[2 * point] === x && xy[2 * point + 1] === y;
}

/** For an x, y on the line through two points: whether it is on their edge, ends included. */
export function isBetween(
  xy: Float64Array,
  from: number,
  to: number,
  x: number,
  y: number,
): boolean {
  return (
    Math.sign(xy[2 * from]! - x) * Math.sign(xy[2 * to]! - x) <= 0 &&
    Math.sign(xy[2 * from + 1]! - y) * Math.sign(xy[2 * to + 1]! - y) <= 0
  );
}

/**
 * Turning anticlockwise around x, y, from the direction of the point `from` up to but not
 * including that of `to`: whether the direction of px, py is passed.
 */
export function isInAngle(
  x: number,
  y: number,
  xy: Float64Array,
  from: number,
  to: number,
  px: number,
  py: number,
): boolean {
  const afterFrom = orientation(x, y, xy[2 * from]!, xy[2 * from + 1]!, px, py);
  if (afterFrom === 0 && isSameWay(x, y, xy, from, px, py)) return true;
  const afterTo = orientation(x, y, xy[2 * to]!, xy[2 * to + 1]!, px, py);
  const isReflex = sideOf(xy, from, to, x, y) < 0;
  return isReflex ? afterFrom > 0 || afterTo < 0 : afterFrom > 0 && afterTo < 0;
}

function isSameWay(
  x: number,
  y: number,
  xy: Float64Array,
  point: number,
  px: number,
  py: number,
): boolean {
  return (
    Math.sign(xy[2 * point]! - x) === Math.sign(px - x) &&
    Math.sign(xy[2 * point + 1]! - y) === Math.sign(py - y)
  );
}

/** Exactly 0 for an x, y that is on the edge. */
export function distanceToEdge(
  xy: Float64Array,
  from: number,
  to: number,
  x: number,
  y: number,
): number {
  if (sideOf(xy, from, to, x, y) === 0 && isBetween(xy, from, to, x, y)) return 0;
  const [dx, dy] = [xy[2 * to]! - xy[2 * from]!, xy[2 * to + 1]! - xy[2 * from + 1]!];
  const [px, py] = [x - xy[2 * from]!, y - xy[2 * from + 1]!];
  const share = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(px - share * dx, py - share * dy) || Number.MIN_VALUE;
}

/** Where two edges cross that are known to, rounded to the nearest coordinates. */
export function crossingOf(xy: Float64Array, ...ends: number[]): { x: number; y: number } {
  const [a, b, c, d] = ends.map((point) => ({ x: xy[2 * point]!, y: xy[2 * point + 1]! }));
  return (CGAlgorithmsDD.intersection(a, b, c, d) as { x: number; y: number } | null) ?? a!;
}
