// The size of a shape in the units of its coordinates, summed in the order that PostGIS does.
import { firstPointOf, SHAPE, type GeometryColumn } from '../../geometry/column';

type Measure = (column: GeometryColumn, index: number) => number;
type RingMeasure = (xy: Float64Array, from: number, to: number) => number;

export const MEASURES = {
  area: (column, index) => sumOfRings(column, index, ringArea, -1),
  /** Of lines, and of the rings of polygons. */
  shapeLength: (column, index) => sumOfRings(column, index, ringLength, 1),
  vertices: (column, index) => firstPointOf(column, index + 1) - firstPointOf(column, index),
} satisfies Record<string, Measure>;

function sumOfRings(
  column: GeometryColumn,
  index: number,
  measure: RingMeasure,
  holeSign: number,
): number {
  const { rowParts, partShapes, partRings, ringPoints, xy } = column;
  let total = 0;
  for (let part = rowParts[index]!; part < rowParts[index + 1]!; part++) {
    if (measure === ringArea && partShapes[part] !== SHAPE.Polygon) continue;
    let size = 0;
    for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
      const sign = ring === partRings[part] ? 1 : holeSign;
      size += sign * measure(xy, 2 * ringPoints[ring]!, 2 * ringPoints[ring + 1]!);
    }
    total += size;
  }
  return total;
}

function ringArea(xy: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let at = from + 2; at < to - 2; at += 2)
    sum += (xy[at]! - xy[from]!) * (xy[at - 1]! - xy[at + 3]!);
  return Math.abs(sum / 2);
}

function ringLength(xy: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let at = from + 2; at < to; at += 2) {
    const [dx, dy] = [xy[at]! - xy[at - 2]!, xy[at + 1]! - xy[at - 1]!];
    sum += Math.sqrt(dx * dx + dy * dy);
  }
  return sum;
}
