// Writes rows of a geometry column as little-endian ISO WKB, or as PostGIS's EWKB.
// https://libgeos.org/specifications/wkb/
import { hasNoPoints, SHAPE, type GeometryColumn } from './column';
import { EWKB } from './wkb-reader';

export { WkbReader } from './wkb-reader';

export interface WkbOptions {
  /** Defaults to what the column has. A missing height is written as 0, a measure as NaN. */
  z?: boolean;
  m?: boolean;
  /** Writes a point, line or polygon as a Multi of one part. */
  multi?: boolean;
  /** Makes it EWKB with this SRID; 0 gives EWKB without one. */
  srid?: number;
}

const HEADER_BYTES = 5;
const QUIET_NAN = 0x7ff8000000000000n;

/** The bytes that `writeWkb` needs for a row, which must have a shape. */
export function wkbSize(column: GeometryColumn, row: number, options: WkbOptions = {}): number {
  const { rowParts, partShapes, partRings, ringPoints } = column;
  const stride = 16 + ((options.z ?? column.z) ? 8 : 0) + ((options.m ?? column.m) ? 8 : 0);
  let size = options.srid ? 4 : 0;
  const shape = shapeOf(column, row, options);
  if (shape > SHAPE.Polygon || hasNoPoints(column, row)) {
    size += HEADER_BYTES + (shape === SHAPE.Point ? stride : 4);
  }
  for (let part = rowParts[row]!; part < rowParts[row + 1]!; part++) {
    const first = partRings[part]!;
    const last = partRings[part + 1]!;
    size += HEADER_BYTES + stride * (ringPoints[last]! - ringPoints[first]!);
    if (partShapes[part] !== SHAPE.Point) size += 4 * (last - first);
    if (partShapes[part] === SHAPE.Polygon) size += 4;
  }
  return size;
}

/** Writes into the caller's buffer from `at` on, and returns where the geometry ends. */
export function writeWkb(
  view: DataView,
  at: number,
  column: GeometryColumn,
  row: number,
  options: WkbOptions = {},
): number {
  const { rowParts, partShapes, partRings, ringPoints, xy, z, m } = column;
  const hasZ = options.z ?? z !== undefined;
  const hasM = options.m ?? m !== undefined;
  const dimensions =
    options.srid === undefined
      ? (hasZ ? 1000 : 0) + (hasM ? 2000 : 0)
      : (hasZ ? EWKB.z : 0) + (hasM ? EWKB.m : 0);
  const shape = shapeOf(column, row, options);
  let srid = options.srid ?? 0;
  if (shape > SHAPE.Polygon || hasNoPoints(column, row)) {
    at = writeHeader(view, at, shape + dimensions, srid);
    if (shape === SHAPE.Point) return writeEmptyPoint(view, at, 2 + Number(hasZ) + Number(hasM));
    at = writeCount(view, at, rowParts[row + 1]! - rowParts[row]!);
    srid = 0;
  }

  for (let part = rowParts[row]!; part < rowParts[row + 1]!; part++) {
    const partShape = partShapes[part]!;
    const lastRing = partRings[part + 1]!;
    at = writeHeader(view, at, partShape + dimensions, srid);
    if (partShape === SHAPE.Polygon) at = writeCount(view, at, lastRing - partRings[part]!);
    for (let ring = partRings[part]!; ring < lastRing; ring++) {
      const lastPoint = ringPoints[ring + 1]!;
      if (partShape !== SHAPE.Point) at = writeCount(view, at, lastPoint - ringPoints[ring]!);
      for (let point = ringPoints[ring]!; point < lastPoint; point++) {
        view.setFloat64(at, xy[2 * point]!, true);
        view.setFloat64(at + 8, xy[2 * point + 1]!, true);
        at += 16;
        if (hasZ) view.setFloat64((at += 8) - 8, z ? z[point]! : 0, true);
        if (hasM) view.setFloat64((at += 8) - 8, m ? m[point]! : NaN, true);
      }
    }
  }
  return at;
}

/** Writes one row at a time into a buffer of its own. */
export class WkbWriter {
  private view = new DataView(new ArrayBuffer(256));

  constructor(private readonly options: WkbOptions = {}) {}

  /** The bytes hold until the next call. The first `lead` of them are the caller's to fill. */
  write(column: GeometryColumn, row: number, lead = 0): Uint8Array {
    const size = lead + wkbSize(column, row, this.options);
    if (size > this.view.byteLength) this.view = new DataView(new ArrayBuffer(2 * size));
    writeWkb(this.view, lead, column, row, this.options);
    return new Uint8Array(this.view.buffer, 0, size);
  }
}

function shapeOf({ shapes }: GeometryColumn, row: number, { multi }: WkbOptions): number {
  const shape = shapes[row]!;
  return multi && shape <= SHAPE.Polygon ? shape + 3 : shape;
}

function writeHeader(view: DataView, at: number, code: number, srid: number): number {
  view.setUint8(at, 1);
  at = writeCount(view, at + 1, srid ? code + EWKB.srid : code);
  return srid ? writeCount(view, at, srid) : at;
}

/** GeoPackage asks for this very NaN, and JavaScript does not promise the bits of its own. */
function writeEmptyPoint(view: DataView, at: number, axes: number): number {
  for (let axis = 0; axis < axes; axis++) view.setBigUint64(at + 8 * axis, QUIET_NAN, true);
  return at + 8 * axes;
}

function writeCount(view: DataView, at: number, count: number): number {
  view.setUint32(at, count, true);
  return at + 4;
}
