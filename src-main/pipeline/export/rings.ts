import { SHAPE, type GeometryColumn } from '../../../src-core/geometry/column';

/** Whether a ring must be written backwards, for outer rings to run this way and holes the other. */
export function isReversed(
  column: GeometryColumn,
  part: number,
  ring: number,
  outer: 'clockwise' | 'anticlockwise',
): boolean {
  if (column.partShapes[part] !== SHAPE.Polygon) return false;
  const area = doubleAreaOf(column, ring);
  const isOuter = ring === column.partRings[part];
  return isOuter === (outer === 'clockwise') ? area > 0 : area < 0;
}

/** Positive for a ring that runs anticlockwise. */
export function doubleAreaOf({ xy, ringPoints }: GeometryColumn, ring: number): number {
  const [start, end] = [2 * ringPoints[ring]!, 2 * ringPoints[ring + 1]!];
  // Measured from the first point, so that large coordinates do not drown a small ring.
  const [x, y] = [xy[start]!, xy[start + 1]!];
  let area = 0;
  for (let at = start + 2; at < end - 2; at += 2) {
    area += (xy[at]! - x) * (xy[at + 3]! - y) - (xy[at + 2]! - x) * (xy[at + 1]! - y);
  }
  return area;
}
