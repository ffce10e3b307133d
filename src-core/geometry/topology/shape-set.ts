// The shapes that a spatial rule compares: flat arrays with an index, and no object for a shape.
import Flatbush from 'flatbush';
import type { Geometry } from 'geojson';
import { Cache } from '../../util/cache';
import { withRoom } from '../../util/typed-arrays';
import { emptyBounds, extendBounds, type Bounds } from '../bounds';
import { buildGeometryColumn, GeometryBuilder } from '../builder';
import { firstPointOf, SHAPE, type GeometryColumn } from '../column';
import { distanceToEdge, isAt, isBetween, orientation, sideOf } from './predicates';

/** The edges of a larger shape get an index of their own. */
const MOST_SCANNED_POINTS = 128;
const MOST_INDEXED_EDGES = 3_000_000;

/** Takes valid shapes that are not empty and not collections. */
export class ShapeSetBuilder {
  private readonly builder = new GeometryBuilder();
  private rows: Uint32Array = new Uint32Array(0);
  private count = 0;

  /** Leaves out repeated points, and turns each ring so that the polygon lies on its left. */
  add(column: GeometryColumn, index: number, row: number): void {
    const { rowParts, partRings, ringPoints, partShapes, xy } = column;
    const { builder } = this;
    for (let part = rowParts[index]!; part < rowParts[index + 1]!; part++) {
      for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
        const first = builder.pointCount;
        for (let point = ringPoints[ring]!; point < ringPoints[ring + 1]!; point++) {
          const [x, y] = [xy[2 * point]!, xy[2 * point + 1]!];
          const isRepeated = builder.pointCount > first && isAt(xy, point - 1, x, y);
          if (!isRepeated) builder.addPoint(x, y);
        }
        const last = builder.pointCount - 1;
        const isOuter = ring === partRings[part];
        if (
          partShapes[part] === SHAPE.Polygon &&
          isAnticlockwise(builder.xy, first, last) !== isOuter
        )
          reverse(builder.xy, first, last);
        builder.endRing();
      }
      builder.endPart(partShapes[part]!);
    }
    builder.endRow(column.shapes[index]!);
    this.rows = withRoom(this.rows, this.count + 1);
    this.rows[this.count++] = row;
  }

  finish(): ShapeSet {
    return new ShapeSet(this.builder.finish(), this.rows.subarray(0, this.count));
  }
}

/** A set of one shape, or of none when it is empty. */
export function shapeSetOf(geometry: Geometry): ShapeSet {
  const column = buildGeometryColumn([geometry]);
  const builder = new ShapeSetBuilder();
  if (column.xy.length > 0) builder.add(column, 0, 0);
  return builder.finish();
}

/** An edge goes by the number of its first point. */
export class ShapeSet {
  readonly length: number;
  readonly xy: Float64Array;
  private readonly index?: Flatbush;
  private readonly edgeIndexes = new Cache<Flatbush>(MOST_INDEXED_EDGES, (one) => one.numItems);
  private readonly boxes: Float64Array;

  constructor(
    readonly column: GeometryColumn,
    /** The row of each shape in its layer, from 0 and ascending. */
    readonly rows: Uint32Array,
  ) {
    this.length = rows.length;
    this.xy = column.xy;
    this.boxes = new Float64Array(4 * this.length);
    if (this.length === 0) return;
    this.index = new Flatbush(this.length);
    for (let shape = 0; shape < this.length; shape++) {
      const box = emptyBounds();
      extendBounds(box, this.xy, firstPointOf(column, shape), firstPointOf(column, shape + 1));
      this.boxes.set(box, 4 * shape);
      this.index.add(...box);
    }
    this.index.finish();
  }

  /** SHAPE.Point, SHAPE.LineString or SHAPE.Polygon. */
  kindOf(shape: number): number {
    return this.column.partShapes[this.column.rowParts[shape]!]!;
  }

  boxOf(shape: number): Bounds {
    const { boxes } = this;
    const at = 4 * shape;
    return [boxes[at]!, boxes[at + 1]!, boxes[at + 2]!, boxes[at + 3]!];
  }

  /** The rings or lines of a shape run up to the first one of the next shape. */
  firstRingOf(shape: number): number {
    return this.column.partRings[this.column.rowParts[shape]!]!;
  }

  pointCountOf(shape: number): number {
    return firstPointOf(this.column, shape + 1) - firstPointOf(this.column, shape);
  }

  ringOf(shape: number, point: number): number {
    let low = this.firstRingOf(shape);
    for (let high = this.firstRingOf(shape + 1) - 1; low < high;) {
      const middle = (low + high + 1) >>> 1;
      if (this.column.ringPoints[middle]! <= point) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The shapes whose boxes come within `margin` of this one. */
  near(box: Bounds, margin = 0): number[] {
    return (
      this.index?.search(box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin) ?? []
    );
  }

  /** The edges of a shape whose boxes meet this one. */
  edgesIn(shape: number, west: number, south: number, east: number, north: number): number[] {
    const { xy, column } = this;
    if (this.pointCountOf(shape) > MOST_SCANNED_POINTS) {
      const first = firstPointOf(column, shape);
      const points = this.edgeIndexOf(shape).search(west, south, east, north);
      return points
        .map((point) => first + point)
        .filter((point) => point + 1 < column.ringPoints[this.ringOf(shape, point) + 1]!);
    }
    const edges: number[] = [];
    for (let ring = this.firstRingOf(shape); ring < this.firstRingOf(shape + 1); ring++) {
      for (let edge = column.ringPoints[ring]!; edge + 1 < column.ringPoints[ring + 1]!; edge++) {
        const at = 2 * edge;
        if ((xy[at]! < west && xy[at + 2]! < west) || (xy[at]! > east && xy[at + 2]! > east))
          continue;
        if (xy[at + 1]! < south && xy[at + 3]! < south) continue;
        if (xy[at + 1]! <= north || xy[at + 3]! <= north) edges.push(edge);
      }
    }
    return edges;
  }

  /** Whether a polygon holds a point, border included. */
  holds(shape: number, x: number, y: number): boolean {
    const { xy } = this;
    let isInside = false;
    for (const edge of this.edgesIn(shape, x, y, Infinity, y)) {
      const side = sideOf(xy, edge, edge + 1, x, y);
      if (side === 0 && isBetween(xy, edge, edge + 1, x, y)) return true;
      const endsAbove = xy[2 * edge + 3]! > y;
      if (xy[2 * edge + 1]! > y !== endsAbove && side > 0 === endsAbove) isInside = !isInside;
    }
    return isInside;
  }

  /** Whether a shape comes within a distance of a point, not counting one of its lines. */
  reaches(shape: number, x: number, y: number, distance: number, exceptRing = -1): boolean {
    const { xy, column } = this;
    const kind = this.kindOf(shape);
    if (kind === SHAPE.Point) {
      for (
        let point = firstPointOf(column, shape);
        point < firstPointOf(column, shape + 1);
        point++
      )
        if (Math.hypot(xy[2 * point]! - x, xy[2 * point + 1]! - y) <= distance) return true;
      return false;
    }
    if (kind === SHAPE.Polygon && this.holds(shape, x, y)) return true;
    return this.edgesIn(shape, x - distance, y - distance, x + distance, y + distance).some(
      (edge) =>
        distanceToEdge(xy, edge, edge + 1, x, y) <= distance &&
        this.ringOf(shape, edge) !== exceptRing,
    );
  }

  /** It has an entry for every point, so that the last one of a ring is none of its edges. */
  private edgeIndexOf(shape: number): Flatbush {
    let index = this.edgeIndexes.get(String(shape));
    if (index) return index;
    index = new Flatbush(this.pointCountOf(shape));
    const { ringPoints } = this.column;
    for (let ring = this.firstRingOf(shape); ring < this.firstRingOf(shape + 1); ring++) {
      const end = ringPoints[ring + 1]!;
      for (let point = ringPoints[ring]!; point < end; point++)
        addEdge(index, this.xy, point, Math.min(point + 1, end - 1));
    }
    index.finish();
    this.edgeIndexes.set(String(shape), index);
    return index;
  }
}

export function addEdge(index: Flatbush, xy: Float64Array, from: number, to: number): void {
  const [x0, y0, x1, y1] = [xy[2 * from]!, xy[2 * from + 1]!, xy[2 * to]!, xy[2 * to + 1]!];
  index.add(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
}

/** A ring turns its own way at its lowest point. */
export function isAnticlockwise(xy: ArrayLike<number>, first: number, last: number): boolean {
  let low = 2 * first;
  for (let at = low + 2; at < 2 * last; at += 2)
    if (xy[at + 1]! < xy[low + 1]! || (xy[at + 1] === xy[low + 1] && xy[at]! < xy[low]!)) low = at;
  const before = (low === 2 * first ? 2 * last : low) - 2;
  return (
    orientation(xy[before]!, xy[before + 1]!, xy[low]!, xy[low + 1]!, xy[low + 2]!, xy[low + 3]!) >
    0
  );
}

function reverse(xy: Float64Array, first: number, last: number): void {
  for (let a = 2 * first, b = 2 * last; a < b; a += 2, b -= 2) {
    const [x, y] = [xy[a]!, xy[a + 1]!];
    xy[a] = xy[b]!;
    xy[a + 1] = xy[b + 1]!;
    xy[b] = x;
    xy[b + 1] = y;
  }
}
