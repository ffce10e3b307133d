import type { Geometry, Position } from 'geojson';
import { ringCentroid } from '../util/ring-centroid';

/** Where a shape's marker or label stands: inside its largest polygon, or halfway along a line. */
export function anchorOf(geometry: Geometry): Geometry | undefined {
  const point = (coordinates: Position | undefined): Geometry | undefined =>
    coordinates && { type: 'Point', coordinates };
  switch (geometry.type) {
    case 'LineString':
      return point(halfway(geometry.coordinates));
    case 'MultiLineString':
      return point(
        halfway(largest(geometry.coordinates, (line) => lengthsOf(line).at(-1) ?? 0) ?? []),
      );
    case 'Polygon':
      return point(inside(geometry.coordinates));
    case 'MultiPolygon':
      return point(
        inside(largest(geometry.coordinates, ([ring = []]) => ringCentroid(ring).area) ?? []),
      );
    case 'GeometryCollection':
      return geometry.geometries[0] && anchorOf(geometry.geometries[0]);
    default:
      return geometry;
  }
}

function largest<T>(items: T[], sizeOf: (item: T) => number): T | undefined {
  const sizes = items.map(sizeOf);
  return items[sizes.reduce((best, size, index) => (size > sizes[best]! ? index : best), 0)];
}

function lengthsOf(line: Position[]): number[] {
  let length = 0;
  return line.map(([x = 0, y = 0], index) => {
    const [lastX = x, lastY = y] = line[index - 1] ?? [];
    return (length += Math.hypot(x - lastX, y - lastY));
  });
}

function halfway(line: Position[]): Position | undefined {
  const lengths = lengthsOf(line);
  const half = (lengths.at(-1) ?? 0) / 2;
  const end = lengths.findIndex((length) => length > half);
  if (end < 1) return line[0];
  const part = (half - lengths[end - 1]!) / (lengths[end]! - lengths[end - 1]!);
  return line[end - 1]!.map((start, axis) => start + part * (line[end]![axis]! - start));
}

/** The centroid, or where that is outside, the middle of the widest stretch at its height. */
function inside(rings: Position[][]): Position | undefined {
  if (!rings[0]?.length) return undefined;
  const { x, y, area } = ringCentroid(rings[0]);
  if (area === 0) return rings[0][0];
  const crossings: number[] = [];
  for (const ring of rings) {
    for (let at = 1; at < ring.length; at++) {
      const [[x1 = 0, y1 = 0], [x2 = 0, y2 = 0]] = [ring[at - 1]!, ring[at]!];
      if (y1 > y !== y2 > y) crossings.push(x1 + ((y - y1) * (x2 - x1)) / (y2 - y1));
    }
  }
  crossings.sort((a, b) => a - b);
  const stretches = crossings.flatMap((east, at) =>
    at % 2 ? { west: crossings[at - 1]!, east } : [],
  );
  if (stretches.some(({ west, east }) => west <= x && x <= east)) return [x, y];
  const widest = largest(stretches, ({ west, east }) => east - west);
  return widest ? [(widest.west + widest.east) / 2, y] : rings[0][0];
}
