// The .shp and its index, the .shx.
import { SHAPE, type GeometryColumn } from '../../../../src-core/geometry/column';
import type { Dimensions } from '../../../../src-core/geometry/builder';
import type { ShapeKind } from '../../../../src-core/formats/shapefile/target';
import type { OutputFile } from '../../../pipeline/export/output-file';
import { doubleAreaOf, isReversed } from '../../../pipeline/export/rings';

const HEADER_BYTES = 100;
const SHAPE_TYPES: Record<ShapeKind, number> = {
  none: 0,
  point: 1,
  line: 3,
  polygon: 5,
  multipoint: 8,
};
/** Any measure below -1e38 stands for none. */
const NO_MEASURE = -Number.MAX_VALUE;
const [X, Y, Z, M] = [0, 1, 2, 3];

/** The kind of shapefile that takes a part of a row. */
export function kindOfPart(column: GeometryColumn, index: number, part: number): ShapeKind {
  if (column.partShapes[part] === SHAPE.Polygon) return 'polygon';
  if (column.partShapes[part] === SHAPE.LineString) return 'line';
  return column.shapes[index] === SHAPE.Point ? 'point' : 'multipoint';
}

export class ShpWriter {
  /** The rows with several rings, of which one has no area and so runs neither way. */
  unclearRows = 0;
  private count = 0;
  private readonly shapeType: number;
  /** The lowest and highest of each axis. */
  private readonly lowest = new Float64Array(4).fill(Infinity);
  private readonly highest = new Float64Array(4).fill(-Infinity);
  /** The record being written: its points in order, and where its rings start among them. */
  private readonly points: number[] = [];
  private readonly ringStarts: number[] = [];

  constructor(
    readonly file: OutputFile,
    private readonly index: OutputFile,
    private readonly kind: ShapeKind,
    { z, m }: Dimensions,
  ) {
    this.shapeType = SHAPE_TYPES[kind] + (z ? 10 : m ? 20 : 0);
    file.write(new Uint8Array(HEADER_BYTES));
    index.write(new Uint8Array(HEADER_BYTES));
  }

  addNull(): void {
    this.startRecord(4, 0);
  }

  /** Writes the parts of a row that are of this file's kind. False when it has none. */
  add(column: GeometryColumn, row: number): boolean {
    const { points, ringStarts, kind } = this;
    this.collect(column, row);
    if (points.length === 0) return false;
    if (kind === 'polygon' && ringStarts.length > 1 && hasFlatRing(column, row)) this.unclearRows++;
    const isPoint = kind === 'point';
    const hasRings = kind === 'line' || kind === 'polygon';
    const lead = isPoint ? 4 : hasRings ? 44 + 4 * ringStarts.length : 40;
    const axisBytes = (isPoint ? 0 : 16) + 8 * points.length;
    const xyEnd = lead + 16 * points.length;
    const zEnd = xyEnd + (column.z ? axisBytes : 0);
    const at = this.startRecord(zEnd + (column.m ? axisBytes : 0), this.shapeType);

    const { view } = this.file;
    if (hasRings) {
      view.setInt32(at + 36, ringStarts.length, true);
      ringStarts.forEach((start, ring) => view.setInt32(at + 44 + 4 * ring, start, true));
    }
    if (!isPoint) view.setInt32(at + (hasRings ? 40 : 36), points.length, true);
    const range = isPoint ? 0 : 16;
    this.putAxis(X, column.xy, at + lead, at + 4);
    this.putAxis(Y, column.xy, at + lead + 8, at + 12);
    if (column.z) this.putAxis(Z, column.z, at + xyEnd + range, at + xyEnd);
    if (column.m) this.putAxis(M, column.m, at + zEnd + range, at + zEnd);
    return true;
  }

  finish(): void {
    const [low, high] = [this.lowest, this.highest];
    const bounds = [low[X], low[Y], high[X], high[Y], low[Z], high[Z], low[M], high[M]];
    for (const file of [this.file, this.index]) {
      const header = Buffer.alloc(HEADER_BYTES);
      header.writeInt32BE(9994, 0);
      header.writeInt32BE(file.size / 2, 24);
      header.writeInt32LE(1000, 28);
      header.writeInt32LE(this.shapeType, 32);
      bounds.forEach((bound, at) => {
        header.writeDoubleLE(Number.isFinite(bound) ? bound! : 0, 36 + 8 * at);
      });
      file.overwrite(0, header);
      file.close();
    }
  }

  private collect(column: GeometryColumn, row: number): void {
    const { rowParts, partRings, ringPoints } = column;
    const { points, ringStarts } = this;
    points.length = ringStarts.length = 0;
    for (let part = rowParts[row]!; part < rowParts[row + 1]!; part++) {
      if (kindOfPart(column, row, part) !== this.kind) continue;
      for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
        ringStarts.push(points.length);
        const [first, last] = [ringPoints[ring]!, ringPoints[ring + 1]! - 1];
        const isBackwards = isReversed(column, part, ring, 'clockwise');
        for (let at = first; at <= last; at++) points.push(isBackwards ? first + last - at : at);
      }
    }
  }

  /** Returns where the content starts. */
  private startRecord(size: number, shapeType: number): number {
    const { file, index } = this;
    const entry = index.reserve(8);
    index.view.setInt32(entry, file.size / 2);
    index.view.setInt32(entry + 4, size / 2);
    const at = file.reserve(8 + size);
    file.view.setInt32(at, ++this.count);
    file.view.setInt32(at + 4, size / 2);
    file.view.setInt32(at + 8, shapeType, true);
    return at + 8;
  }

  /** X and Y alternate, in the column, in the record and in its box. */
  private putAxis(axis: number, values: Float64Array, at: number, rangeAt: number): void {
    const { view } = this.file;
    const [stride, offset] = axis < Z ? [2, axis] : [1, 0];
    let [low, high] = [Infinity, -Infinity];
    for (const point of this.points) {
      const value = values[stride * point + offset]!;
      if (value < low) low = value;
      if (value > high) high = value;
      view.setFloat64(at, axis === M && Number.isNaN(value) ? NO_MEASURE : value, true);
      at += 8 * stride;
    }
    this.lowest[axis] = Math.min(this.lowest[axis]!, low);
    this.highest[axis] = Math.max(this.highest[axis]!, high);
    if (this.kind === 'point') return;
    view.setFloat64(rangeAt, low > high ? NO_MEASURE : low, true);
    view.setFloat64(rangeAt + 8 * stride, low > high ? NO_MEASURE : high, true);
  }
}

function hasFlatRing(column: GeometryColumn, row: number): boolean {
  const { rowParts, partRings, partShapes } = column;
  for (let part = rowParts[row]!; part < rowParts[row + 1]!; part++) {
    if (partShapes[part] !== SHAPE.Polygon) continue;
    for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
      if (doubleAreaOf(column, ring) === 0) return true;
    }
  }
  return false;
}
