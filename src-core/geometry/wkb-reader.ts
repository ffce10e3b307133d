// Reads ISO WKB and PostGIS's EWKB, in either byte order.
// https://libgeos.org/specifications/wkb/
import { addArc, type Vertex } from './arc';
import { SHAPE, type GeometryColumn } from './column';
import { GeometryBuilder, type Dimensions } from './builder';
import { endPath, type Repair, type ShapeOutcome } from './repair';

/** The bits that EWKB sets in the type code. */
export const EWKB = { z: 0x80000000, m: 0x40000000, srid: 0x20000000 } as const;

const CIRCULAR_STRING = 8;
const COMPOUND_CURVE = 9;
const CURVE_POLYGON = 10;
/** The SHAPE that each code is read as. From 8 on: curves, then surfaces of flat faces. */
const SHAPE_OF_CODE = [0, 1, 2, 3, 4, 5, 6, 7, 2, 2, 3, 5, 6, 0, 0, 6, 6, 3];
const DEEPEST = 32;
const DAMAGED = new RangeError('Not WKB');

/** Builds one geometry column after another in the same buffers. */
export class WkbReader {
  readonly builder: GeometryBuilder;
  private view: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;
  private end = 0;
  private isLittle = true;
  private hasZ = false;
  private hasM = false;
  private hasArcs = false;
  private isNested = false;
  private repair: Repair | undefined;

  /** The column also gets heights or measures as soon as a row has them. */
  constructor(dimensions: Dimensions = {}) {
    this.builder = new GeometryBuilder(dimensions);
  }

  clear(): void {
    this.builder.clear();
  }

  addNull(): void {
    this.builder.addNull();
  }

  /** Adds one row. Collections inside collections are flattened. */
  add(bytes: Uint8Array, start = 0, end = bytes.length): ShapeOutcome {
    if (this.view.buffer !== bytes.buffer) this.view = new DataView(bytes.buffer);
    this.at = bytes.byteOffset + start;
    this.end = bytes.byteOffset + Math.min(end, bytes.length);
    this.hasArcs = this.isNested = false;
    this.repair = undefined;
    try {
      const shape = this.geometry(0);
      const isFlattened = this.isNested && this.builder.partsInRow > 0;
      this.builder.endRow(shape);
      return this.repair ?? (this.hasArcs ? 'linearised' : isFlattened ? 'flattened' : 'exact');
    } catch (error) {
      if (error !== DAMAGED) throw error;
      this.builder.addNull();
      return 'damaged';
    }
  }

  finish(): GeometryColumn {
    return this.builder.finish();
  }

  private geometry(depth: number): number {
    const { builder } = this;
    const code = this.header();
    const shape = SHAPE_OF_CODE[code];
    if (!shape || depth > DEEPEST) throw DAMAGED;
    if (shape > SHAPE.Polygon) {
      for (let left = this.count(); left > 0; left--) {
        const member = this.geometry(depth + 1);
        this.isNested ||= member > SHAPE.Polygon;
        if (shape !== SHAPE.GeometryCollection && member !== shape - 3) throw DAMAGED;
      }
      return shape;
    }

    const first = builder.pointCount;
    if (shape === SHAPE.Point) {
      if (this.points(1)) builder.endRing();
      // An empty point is written as NaN, NaN.
      else if (Number.isNaN(builder.xy[2 * first])) builder.pointCount = first;
      else throw DAMAGED;
    } else if (shape === SHAPE.LineString) {
      this.ring(code, shape);
    } else {
      for (let left = this.count(); left > 0; left--) {
        this.ring(code === CURVE_POLYGON ? this.header() : SHAPE.LineString, shape);
      }
    }
    if (builder.pointCount > first) builder.endPart(shape);
    return shape;
  }

  private ring(code: number, shape: number): void {
    const first = this.builder.pointCount;
    if (code === COMPOUND_CURVE) {
      for (let left = this.count(); left > 0; left--) {
        this.stretch(this.header(), this.builder.pointCount > first);
      }
    } else {
      this.stretch(code, false);
    }
    if (this.builder.pointCount === first) return;
    this.repair = endPath(this.builder, first, shape) ?? this.repair;
  }

  /** A stretch that continues another starts with the point that the other ended on. */
  private stretch(code: number, continues: boolean): void {
    const count = this.count();
    if (code !== SHAPE.LineString && code !== CIRCULAR_STRING) throw DAMAGED;
    if (count === 0) return;
    if (continues) this.builder.pointCount--;
    if (code === SHAPE.LineString) {
      if (!this.points(count)) throw DAMAGED;
      return;
    }

    if (count % 2 === 0) throw DAMAGED;
    this.hasArcs = true;
    let start = this.vertex();
    this.builder.addPoint(...start);
    for (let read = 1; read < count; read += 2) {
      const [middle, end] = [this.vertex(), this.vertex()];
      addArc(this.builder, start, middle, end);
      start = end;
    }
  }

  private vertex(): Vertex {
    if (!this.points(1)) throw DAMAGED;
    const { xy, z, m } = this.builder;
    const point = --this.builder.pointCount;
    return [xy[2 * point]!, xy[2 * point + 1]!, z?.[point] ?? 0, m?.[point] ?? NaN];
  }

  /** False when a coordinate is NaN or infinite. */
  private points(count: number): boolean {
    const { builder, view, isLittle, hasZ, hasM } = this;
    const stride = 16 + (hasZ ? 8 : 0) + (hasM ? 8 : 0);
    let at = this.take(count * stride);
    builder.reservePoints(count);
    if (hasZ) builder.z ??= new Float64Array(builder.xy.length / 2);
    if (hasM) builder.m ??= new Float64Array(builder.xy.length / 2).fill(NaN);
    const { xy, z, m } = builder;
    const last = builder.pointCount + count;
    let probe = 0;
    for (let point = builder.pointCount; point < last; point++, at += stride) {
      const x = (xy[2 * point] = view.getFloat64(at, isLittle));
      const y = (xy[2 * point + 1] = view.getFloat64(at + 8, isLittle));
      probe += x * 0 + y * 0;
      if (z) z[point] = hasZ ? view.getFloat64(at + 16, isLittle) : 0;
      if (m) m[point] = hasM ? view.getFloat64(at + stride - 8, isLittle) : NaN;
    }
    builder.pointCount = last;
    return probe === 0;
  }

  /** Returns the type code without its dimensions. */
  private header(): number {
    const order = this.view.getUint8(this.take(1));
    this.isLittle = order === 1;
    const flagged = this.count();
    const code = flagged & 0x0fffffff;
    const thousands = Math.floor(code / 1000);
    if (order > 1 || thousands > 3) throw DAMAGED;
    this.hasZ = (flagged & EWKB.z) !== 0 || (thousands & 1) !== 0;
    this.hasM = (flagged & EWKB.m) !== 0 || (thousands & 2) !== 0;
    if (flagged & EWKB.srid) this.take(4);
    return code % 1000;
  }

  private count(): number {
    return this.view.getUint32(this.take(4), this.isLittle);
  }

  private take(size: number): number {
    if (this.at + size > this.end) throw DAMAGED;
    return (this.at += size) - size;
  }
}
