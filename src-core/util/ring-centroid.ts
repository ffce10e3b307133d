import type { Position } from 'geojson';

/** The centre and the area of a closed ring, whichever way it runs. */
export function ringCentroid(ring: Position[]): { x: number; y: number; area: number } {
  // Measured from the first point, as the products of whole coordinates would drown a small area.
  const [originX = 0, originY = 0] = ring[0] ?? [];
  let [doubled, x, y] = [0, 0, 0];
  for (let at = 1; at < ring.length; at++) {
    const [x1, y1] = [ring[at - 1]![0]! - originX, ring[at - 1]![1]! - originY];
    const [x2, y2] = [ring[at]![0]! - originX, ring[at]![1]! - originY];
    const cross = x1 * y2 - x2 * y1;
    doubled += cross;
    x += (x1 + x2) * cross;
    y += (y1 + y2) * cross;
  }
  return {
    x: originX + (x / (3 * doubled) || 0),
    y: originY + (y / (3 * doubled) || 0),
    area: Math.abs(doubled) / 2,
  };
}
