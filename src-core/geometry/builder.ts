import type { Geometry, Position } from 'geojson';
import { SHAPE, type GeometryColumn } from './column';
import { withRoom } from '../util/typed-arrays';

export interface Dimensions {
  z?: boolean;
  m?: boolean;
}

/** A column from GeoJSON geometries. Heights and measures are a position's third and fourth. */
export function buildGeometryColumn(
  geometries: readonly (Geometry | null)[],
  dimensions: Dimensions = {},
): GeometryColumn {
  const builder = new GeometryBuilder(dimensions);
  for (const geometry of geometries) builder.addGeometry(geometry);
  return builder.finish();
}

/** Builds from the inside out: add points, then end the ring, the part and the row. */
export class GeometryBuilder {
  /** To add many points at once: `reservePoints`, write here, then raise `pointCount`. */
  xy: Float64Array = new Float64Array(64);
  z: Float64Array | undefined;
  m: Float64Array | undefined;
  pointCount = 0;
  private rowCount = 0;
  private partCount = 0;
  private ringCount = 0;
  private nulls: Uint8Array = new Uint8Array(16);
  private shapes: Uint8Array = new Uint8Array(16);
  private rowParts: Uint32Array = new Uint32Array(17);
  private partShapes: Uint8Array = new Uint8Array(16);
  private partRings: Uint32Array = new Uint32Array(17);
  private ringPoints: Uint32Array = new Uint32Array(17);

  constructor({ z, m }: Dimensions = {}) {
    this.z = z ? new Float64Array(32) : undefined;
    this.m = m ? new Float64Array(32) : undefined;
  }

  /** Begins another column in the same buffers. */
  clear(): void {
    this.rowCount = this.partCount = this.ringCount = this.pointCount = 0;
  }

  reservePoints(count: number): void {
    const needed = this.pointCount + count;
    if (2 * needed <= this.xy.length) return;
    this.xy = withRoom(this.xy, 2 * needed);
    this.z &&= withRoom(this.z, this.xy.length / 2);
    this.m &&= withRoom(this.m, this.xy.length / 2);
  }

  addPoint(x: number, y: number, z = 0, m = NaN): void {
    this.reservePoints(1);
    const point = this.pointCount++;
    this.xy[2 * point] = x;
    this.xy[2 * point + 1] = y;
    if (this.z) this.z[point] = z;
    if (this.m) this.m[point] = m;
  }

  repeatPoint(point: number): void {
    this.addPoint(this.xy[2 * point]!, this.xy[2 * point + 1]!, this.z?.[point], this.m?.[point]);
  }

  endRing(): void {
    if (++this.ringCount === this.ringPoints.length) {
      this.ringPoints = withRoom(this.ringPoints, this.ringCount + 1);
    }
    this.ringPoints[this.ringCount] = this.pointCount;
  }

  /** Takes SHAPE.Point, SHAPE.LineString or SHAPE.Polygon. */
  endPart(shape: number): void {
    if (this.partCount === this.partShapes.length) {
      this.partShapes = withRoom(this.partShapes, this.partCount + 1);
      this.partRings = withRoom(this.partRings, this.partShapes.length + 1);
    }
    this.partShapes[this.partCount++] = shape;
    this.partRings[this.partCount] = this.ringCount;
  }

  /** How many parts the unfinished row has. */
  get partsInRow(): number {
    return this.partCount - this.rowParts[this.rowCount]!;
  }

  /** The SHAPE of the last finished row, or 0 where it has none. */
  get lastShape(): number {
    return this.shapes[this.rowCount - 1] ?? 0;
  }

  /** Without parts the shape is empty. SHAPE 0 stands for no value. */
  endRow(shape: number): void {
    if (this.rowCount === this.shapes.length) {
      this.shapes = withRoom(this.shapes, this.rowCount + 1);
      this.nulls = withRoom(this.nulls, this.shapes.length);
      this.rowParts = withRoom(this.rowParts, this.shapes.length + 1);
    }
    this.nulls[this.rowCount] = shape === 0 ? 1 : 0;
    this.shapes[this.rowCount++] = shape;
    this.rowParts[this.rowCount] = this.partCount;
  }

  /** Ends the row without a value, dropping whatever was added to it. */
  addNull(): void {
    this.partCount = this.rowParts[this.rowCount]!;
    this.ringCount = this.partRings[this.partCount]!;
    this.pointCount = this.ringPoints[this.ringCount]!;
    this.endRow(0);
  }

  addGeometry(geometry: Geometry | null): void {
    if (!geometry) return this.addNull();
    this.addParts(geometry);
    this.endRow(SHAPE[geometry.type]);
  }

  finish(): GeometryColumn {
    return {
      kind: 'geometry',
      type: 'geometry',
      nulls: this.nulls.subarray(0, this.rowCount),
      shapes: this.shapes.subarray(0, this.rowCount),
      rowParts: this.rowParts.subarray(0, this.rowCount + 1),
      partShapes: this.partShapes.subarray(0, this.partCount),
      partRings: this.partRings.subarray(0, this.partCount + 1),
      ringPoints: this.ringPoints.subarray(0, this.ringCount + 1),
      xy: this.xy.subarray(0, 2 * this.pointCount),
      z: this.z?.subarray(0, this.pointCount),
      m: this.m?.subarray(0, this.pointCount),
    };
  }

  private addParts(geometry: Geometry): void {
    switch (geometry.type) {
      case 'Point':
        return this.addPart(SHAPE.Point, [[geometry.coordinates]]);
      case 'MultiPoint':
        return geometry.coordinates.forEach((point) => this.addPart(SHAPE.Point, [[point]]));
      case 'LineString':
        return this.addPart(SHAPE.LineString, [geometry.coordinates]);
      case 'MultiLineString':
        return geometry.coordinates.forEach((line) => this.addPart(SHAPE.LineString, [line]));
      case 'Polygon':
        return this.addPart(SHAPE.Polygon, geometry.coordinates);
      case 'MultiPolygon':
        return geometry.coordinates.forEach((rings) => this.addPart(SHAPE.Polygon, rings));
      case 'GeometryCollection':
        return geometry.geometries.forEach((member) => this.addParts(member));
    }
  }

  private addPart(shape: number, rings: Position[][]): void {
    if (!rings[0]?.[0]?.length) return;
    for (const ring of rings) {
      for (const [x, y, z, m] of ring) this.addPoint(x!, y!, z, m);
      this.endRing();
    }
    this.endPart(shape);
  }
}
