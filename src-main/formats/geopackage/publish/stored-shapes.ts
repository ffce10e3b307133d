// The shapes of a table as they are stored, curves included.
// https://www.geopackage.org/spec/#gpb_format and https://libgeos.org/specifications/wkb/
import type { GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { emptyBounds, extendBounds, type Bounds } from '../../../../src-core/geometry/bounds';
import { GeometryBuilder } from '../../../../src-core/geometry/builder';
import { SHAPE } from '../../../../src-core/geometry/column';
import type { ShapeOutcome } from '../../../../src-core/geometry/repair';
import { EWKB, WkbReader } from '../../../../src-core/geometry/wkb-reader';
import { quoteName } from '../../../../src-core/util/quote';
import { shapeConverter, type ShapeRoute } from '../../../pipeline/export/shapes';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { CELL, fetchCells } from '../read/cells';
import { ENVELOPE_BYTES } from '../read/columns';

const ROWS_AT_ONCE = 5000;
const [CIRCULAR_STRING, TRIANGLE] = [8, 17];
const [LITTLE_ENDIAN, ENVELOPE] = [1, 0b1110];

interface StoredShape {
  key: number | bigint;
  blob: Buffer;
  outcome: ShapeOutcome;
  box: Bounds;
}

/** Where the WKB starts in a GeoPackage's geometry. */
export function wkbStart(bytes: Uint8Array): number {
  return 8 + (ENVELOPE_BYTES[(bytes[3]! >> 1) & 7] ?? 0);
}

/** Leaves out the rows without one. */
export function* storedShapes(
  file: SqliteFile,
  { name, key }: Pick<GpkgTable, 'name' | 'key'>,
  column: string,
): Generator<StoredShape> {
  const reader = new WkbReader();
  const id = quoteName(key.name);
  for (let after = 'true'; ;) {
    const rows = `${FILE}.${quoteName(name)} WHERE ${after} ORDER BY ${id} LIMIT ${ROWS_AT_ONCE}`;
    const count = Number(file.values(`SELECT count(*) FROM (SELECT 1 FROM ${rows})`)[0]![0]);
    if (count === 0) return;
    const [keys, shapes] = fetchCells(file, [key.name, column], rows, count);
    const keyAt = (index: number): number | bigint =>
      keys!.huge.get(index) ?? keys!.numbers[index]!;
    const { kinds, bytes, offsets } = shapes!;
    for (let index = 0; index < count; index++) {
      if (kinds[index] === CELL.null) continue;
      const blob = bytes.subarray(offsets[index], offsets[index + 1]);
      reader.clear();
      const outcome = reader.add(blob, wkbStart(blob));
      const box = emptyBounds();
      extendBounds(box, reader.builder.xy, 0, reader.builder.pointCount);
      yield { key: keyAt(index), blob, outcome, box };
    }
    after = `${id} > ${keyAt(count - 1)}`;
  }
}

/** Returns what gives a shape in another CRS. Only its points move, so arcs stay arcs. */
export function shapeMover(route: ShapeRoute, srsId: number): (blob: Buffer) => Buffer {
  const converter = shapeConverter(route);
  const builder = new GeometryBuilder({ z: true });
  return (blob) => {
    // Without the box, which is optional.
    const moved = Buffer.concat([blob.subarray(0, 8), blob.subarray(wkbStart(blob))]);
    moved[3] = (moved[3]! & ~ENVELOPE) | LITTLE_ENDIAN;
    moved.writeInt32LE(srsId, 4);
    const view = new DataView(moved.buffer, moved.byteOffset, moved.length);
    const points = pointsIn(view);
    builder.clear();
    for (const { at, isLittle, hasZ } of points) {
      const axis = (index: number): number => view.getFloat64(at + 8 * index, isLittle);
      builder.addPoint(axis(0), axis(1), hasZ ? axis(2) : 0);
    }
    if (points.length === 0) return moved;
    builder.endRing();
    builder.endPart(SHAPE.LineString);
    builder.endRow(SHAPE.LineString);
    const { xy, z } = converter.convert(builder.finish());
    for (const [index, { at, isLittle, hasZ }] of points.entries()) {
      view.setFloat64(at, xy[2 * index]!, isLittle);
      view.setFloat64(at + 8, xy[2 * index + 1]!, isLittle);
      if (hasZ && z) view.setFloat64(at + 16, z[index]!, isLittle);
    }
    return moved;
  };
}

/** Where the points are in a sound geometry that has no box. */
function pointsIn(view: DataView): { at: number; isLittle: boolean; hasZ: boolean }[] {
  const points: ReturnType<typeof pointsIn> = [];
  let at = 8;
  function geometry(): void {
    const isLittle = view.getUint8(at++) === 1;
    const next = (): number => view.getUint32((at += 4) - 4, isLittle);
    const code = next();
    if (code & EWKB.srid) next();
    const [kind, axes] = [(code & 0xffff) % 1000, Math.floor((code & 0xffff) / 1000)];
    const [hasZ, hasM] = [Boolean(axes & 1 || code & EWKB.z), Boolean(axes & 2 || code & EWKB.m)];
    const take = (count: number): void => {
      for (; count > 0; count--, at += 8 * (2 + Number(hasZ) + Number(hasM))) {
        if (!Number.isNaN(view.getFloat64(at, isLittle))) points.push({ at, isLittle, hasZ });
      }
    };
    if (kind === SHAPE.Point) return take(1);
    if (kind === SHAPE.LineString || kind === CIRCULAR_STRING) return take(next());
    for (let left = next(); left > 0; left--) {
      if (kind === SHAPE.Polygon || kind === TRIANGLE) take(next());
      else geometry();
    }
  }
  geometry();
  return points;
}
