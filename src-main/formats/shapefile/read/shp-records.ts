import type { Bounds } from '../../../../src-core/geometry/bounds';
import { SHAPE, type GeometryColumn } from '../../../../src-core/geometry/column';
import { GeometryBuilder } from '../../../../src-core/geometry/builder';
import { endPath, SHAPE_WARNINGS, type Repair } from '../../../../src-core/geometry/repair';
import { FileWindow } from '../../../pipeline/files/data-file';
import type { RowWarning, RowWarnings } from '../../../pipeline/row-warnings';
import { groupRings } from './rings';
import {
  cutShort,
  damagedRecord,
  RECORD_HEADER_SIZE,
  SHAPE_TYPES,
  type ShapeType,
  type ShpFile,
} from './shp-file';

const REPAIRS: Record<Repair, RowWarning> = {
  closed: { ...SHAPE_WARNINGS.closed, code: 'unclosed-ring' },
  padded: SHAPE_WARNINGS.padded,
};
const WRONG_WINDING: RowWarning = {
  code: 'ring-direction',
  text: 'a ring runs the wrong way round. Holes are told by where the rings lie.',
};
const NOT_FINITE: RowWarning = {
  code: 'bad-coordinates',
  text: 'a shape has coordinates that are not numbers, and is read as empty.',
};

/** The format's mark for "no measure" is any number below this. */
const LOWEST_MEASURE = -1e38;
const PATCH = { strip: 0, fan: 1, outerRing: 2, innerRing: 3, firstRing: 4, ring: 5 };

/** Reads shapes into one geometry column after another. */
export class ShapeReader {
  private readonly window: FileWindow;
  private readonly builder: GeometryBuilder;
  private hasMeasures = false;
  private bytesRead = 0;
  private furthest = -1;

  // The record being read. Each position is in the window; 0 stands for "absent".
  private record = 0;
  private start = 0;
  private end = 0;
  private partCount = 0;
  private pointCount = 0;
  private xyAt = 0;
  private zAt = 0;
  private mAt = 0;
  private isFinite = true;

  constructor(
    private readonly shp: ShpFile,
    private readonly findings: RowWarnings,
    readAhead: number,
  ) {
    this.window = new FileWindow(shp.file, readAhead);
    this.builder = new GeometryBuilder({ z: shp.type?.z, m: shp.type?.z || shp.type?.m });
  }

  get pointsInColumn(): number {
    return this.builder.pointCount;
  }

  clear(): void {
    this.builder.clear();
    this.hasMeasures = false;
  }

  finish(): GeometryColumn {
    const column = this.builder.finish();
    return this.hasMeasures || this.shp.type?.m ? column : { ...column, m: undefined };
  }

  meets(record: number, [west, south, east, north]: Bounds): boolean {
    const type = this.load(record);
    if (!type) return false;
    const { view } = this.window;
    const low = this.start + 4;
    const high = type.layout === 'point' ? low : low + 16;
    return (
      view.getFloat64(low, true) <= east &&
      view.getFloat64(low + 8, true) <= north &&
      view.getFloat64(high, true) >= west &&
      view.getFloat64(high + 8, true) >= south
    );
  }

  add(record: number): void {
    const { builder } = this;
    const type = this.load(record);
    if (!type) return builder.addNull();
    this.isFinite = true;
    const shape = this.addParts(type);
    // The format has no empty shapes: a record without points stands for no shape.
    if (this.isFinite) return builder.endRow(builder.partsInRow > 0 ? shape : 0);
    this.findings.note(NOT_FINITE, record);
    builder.addNull();
  }

  private addParts({ layout }: ShapeType): number {
    const { builder } = this;
    switch (layout) {
      case 'point':
      case 'multipoint':
        for (let point = 0; point < this.pointCount; point++) {
          this.addPoints(point, point + 1);
          builder.endRing();
          builder.endPart(SHAPE.Point);
        }
        return layout === 'point' ? SHAPE.Point : SHAPE.MultiPoint;
      case 'line':
        for (let part = 0; part < this.partCount; part++) this.addLine(part);
        return builder.partsInRow > 1 ? SHAPE.MultiLineString : SHAPE.LineString;
      case 'polygon':
        this.addPolygons();
        return builder.partsInRow > 1 ? SHAPE.MultiPolygon : SHAPE.Polygon;
      case 'patch':
        this.addPatches();
        return SHAPE.MultiPolygon;
    }
  }

  /** Finds the record's arrays and checks that they lie inside it. Nothing for a null shape. */
  private load(record: number): ShapeType | undefined {
    const { window } = this;
    const { file, offsets } = this.shp;
    if (record >= offsets.length) return undefined;
    const position = 2 * offsets[record]!;
    const header = window.load(position, RECORD_HEADER_SIZE);
    const length = 2 * window.view.getUint32(header + 4);
    if (position + RECORD_HEADER_SIZE + length > file.size) throw cutShort(file, record);
    // An index that points to one record again and again would make a small file a huge one.
    if (record > this.furthest) this.bytesRead += length;
    this.furthest = Math.max(this.furthest, record);
    if (this.bytesRead > file.size) throw damagedRecord(file, record, 'it overlaps other records');
    this.record = record;
    this.start = window.load(position, RECORD_HEADER_SIZE + length) + RECORD_HEADER_SIZE;
    this.end = this.start + length;

    const code = length === 0 ? 0 : this.countAt(0);
    if (code === 0) return undefined;
    const type = SHAPE_TYPES[code];
    if (!type) throw damagedRecord(file, record, `it has the unknown shape type ${code}`);
    if ((type.z && !this.builder.z) || (type.m && !this.builder.m)) {
      throw damagedRecord(file, record, `its shape type ${code} is not that of the file`);
    }
    this.locateArrays(type);
    return type;
  }

  private locateArrays({ layout, z, m }: ShapeType): void {
    const isPoint = layout === 'point';
    const hasParts = !isPoint && layout !== 'multipoint';
    this.partCount = hasParts ? this.countAt(36) : 0;
    this.pointCount = isPoint ? 1 : this.countAt(hasParts ? 40 : 36);
    const partsSize = this.partCount * (layout === 'patch' ? 8 : 4);
    this.xyAt = this.start + (isPoint ? 4 : hasParts ? 44 + partsSize : 40);

    const rangeSize = isPoint ? 0 : 16;
    const arraySize = rangeSize + 8 * this.pointCount;
    let next = this.xyAt + 16 * this.pointCount;
    this.zAt = z && this.pointCount > 0 ? next + rangeSize : 0;
    if (this.zAt) next += arraySize;
    if (next > this.end) throw this.damaged('it is too short for the points that it counts');
    this.mAt = (z || m) && next + arraySize <= this.end ? next + rangeSize : 0;

    if (hasParts && this.pointCount > 0 && (this.partCount === 0 || this.partStart(0) !== 0)) {
      throw this.damaged('its first points belong to no part');
    }
    for (let part = 0; part < this.partCount; part++) {
      if (this.partStart(part) > this.partStart(part + 1)) {
        throw this.damaged('its parts are out of order');
      }
    }
  }

  private damaged(cause: string): Error {
    return damagedRecord(this.shp.file, this.record, cause);
  }

  private countAt(offset: number): number {
    if (this.start + offset + 4 > this.end) throw this.damaged('it is too short to be a shape');
    return this.window.view.getUint32(this.start + offset, true);
  }

  private partStart(part: number): number {
    return part < this.partCount ? this.countAt(44 + 4 * part) : this.pointCount;
  }

  private addPoints(from: number, to: number): void {
    const { builder, zAt, mAt } = this;
    const { view } = this.window;
    builder.reservePoints(to - from);
    const { xy, z, m } = builder;
    const shift = builder.pointCount - from;
    // Stays 0 unless a coordinate is NaN or infinite.
    let probe = 0;
    for (let point = from, at = this.xyAt + 16 * from; point < to; point++, at += 16) {
      const x = (xy[2 * (point + shift)] = view.getFloat64(at, true));
      const y = (xy[2 * (point + shift) + 1] = view.getFloat64(at + 8, true));
      probe += x * 0 + y * 0;
    }
    if (probe !== 0) this.isFinite = false;
    for (let point = from; z && point < to; point++) {
      z[point + shift] = zAt ? view.getFloat64(zAt + 8 * point, true) : 0;
    }
    for (let point = from; m && point < to; point++) {
      const measure = mAt ? view.getFloat64(mAt + 8 * point, true) : NaN;
      m[point + shift] = measure > LOWEST_MEASURE ? measure : NaN;
      if (measure > LOWEST_MEASURE) this.hasMeasures = true;
    }
    builder.pointCount = to + shift;
  }

  /** False for a part without points, which adds nothing. */
  private addPath(part: number, isRing: boolean): boolean {
    const { builder } = this;
    const first = builder.pointCount;
    this.addPoints(this.partStart(part), this.partStart(part + 1));
    if (builder.pointCount === first) return false;
    const repair = endPath(builder, first, isRing ? SHAPE.Polygon : SHAPE.LineString);
    if (repair && this.isFinite) this.findings.note(REPAIRS[repair], this.record);
    return true;
  }

  private addLine(part: number): void {
    if (this.addPath(part, false)) this.builder.endPart(SHAPE.LineString);
  }

  private addPolygons(): void {
    if (this.partCount === 1) {
      if (this.addPath(0, true)) this.builder.endPart(SHAPE.Polygon);
      return;
    }
    const starts: number[] = [];
    for (let part = 0; part <= this.partCount; part++) starts.push(this.partStart(part));
    const { polygons, isWoundWrongly } = groupRings(this.window.view, this.xyAt, starts);
    if (isWoundWrongly) this.findings.note(WRONG_WINDING, this.record);
    for (const rings of polygons) {
      for (const ring of rings) this.addPath(ring, true);
      this.builder.endPart(SHAPE.Polygon);
    }
  }

  private addPatches(): void {
    let isPolygonOpen = false;
    for (let part = 0; part < this.partCount; part++) {
      const kind = this.countAt(44 + 4 * (this.partCount + part)) & 15;
      if (kind > PATCH.ring) throw this.damaged(`it has the unknown kind of patch ${kind}`);
      const isHole = kind === PATCH.innerRing || kind === PATCH.ring;
      if (isPolygonOpen && !isHole) {
        this.builder.endPart(SHAPE.Polygon);
        isPolygonOpen = false;
      }
      if (kind <= PATCH.fan) this.addTriangles(part, kind === PATCH.fan);
      else if (!this.addPath(part, true)) continue;
      // A ring that follows no first ring is a surface by itself.
      else if (kind === PATCH.ring && !isPolygonOpen) this.builder.endPart(SHAPE.Polygon);
      else isPolygonOpen = true;
    }
    if (isPolygonOpen) this.builder.endPart(SHAPE.Polygon);
  }

  private addTriangles(part: number, isFan: boolean): void {
    const from = this.partStart(part);
    for (let point = from; point + 2 < this.partStart(part + 1); point++) {
      const apex = isFan ? from : point;
      this.addPoints(apex, apex + 1);
      this.addPoints(point + 1, point + 3);
      this.addPoints(apex, apex + 1);
      this.builder.endRing();
      this.builder.endPart(SHAPE.Polygon);
    }
  }
}
