// Geometry columns as WKB or GeoArrow: https://geoparquet.org/releases/v1.1.0/#encoding
import type { SchemaTree } from 'hyparquet';
import { GeometryBuilder, type Dimensions } from '../../../src-core/geometry/builder';
import { SHAPE } from '../../../src-core/geometry/column';
import { endPath, SHAPE_WARNINGS, type ShapeOutcome } from '../../../src-core/geometry/repair';
import { WkbReader } from '../../../src-core/geometry/wkb-reader';
import type { Note } from '../../pipeline/row-warnings';
import type { ColumnReader, CursorOf } from './attributes';
import { leavesOf, type Cursor } from './pages';

/** `lists` is how deep the points are nested. */
export const GEOARROW = new Map([
  ['point', { shape: SHAPE.Point, lists: 0 }],
  ['linestring', { shape: SHAPE.LineString, lists: 1 }],
  ['polygon', { shape: SHAPE.Polygon, lists: 2 }],
  ['multipoint', { shape: SHAPE.MultiPoint, lists: 1 }],
  ['multilinestring', { shape: SHAPE.MultiLineString, lists: 2 }],
  ['multipolygon', { shape: SHAPE.MultiPolygon, lists: 3 }],
]);

export function axisOf(node: SchemaTree, axis: string): SchemaTree | undefined {
  return leavesOf(node).find(({ element }) => element.name === axis && element.type === 'DOUBLE');
}

export function shapeReader(
  node: SchemaTree,
  encoding: string,
  dimensions: Dimensions,
  cursorOf: CursorOf,
  note: Note,
): ColumnReader {
  const rows = GEOARROW.has(encoding)
    ? geoArrowRows(node, encoding, dimensions, cursorOf)
    : wkbRows(cursorOf(node), dimensions);
  return (count, before) => {
    rows.builder.clear();
    for (let index = 0; index < count; index++) {
      before(index);
      const outcome = rows.add();
      if (outcome !== 'exact') note(SHAPE_WARNINGS[outcome], index);
    }
    return rows.builder.finish();
  };
}

interface ShapeRows {
  builder: GeometryBuilder;
  add(): ShapeOutcome;
}

function wkbRows(cursor: Cursor, dimensions: Dimensions): ShapeRows {
  const reader = new WkbReader(dimensions);
  const add = (): ShapeOutcome => {
    const bytes = cursor.take() as Uint8Array | null;
    if (bytes) return reader.add(bytes);
    reader.addNull();
    return 'exact';
  };
  return { builder: reader.builder, add };
}

function geoArrowRows(
  node: SchemaTree,
  encoding: string,
  dimensions: Dimensions,
  cursorOf: CursorOf,
): ShapeRows {
  const { shape, lists } = GEOARROW.get(encoding)!;
  const isMulti = shape > SHAPE.Polygon;
  const partShape = isMulti ? shape - 3 : shape;
  const isOptional = node.element.repetition_type === 'OPTIONAL';
  const [xs, ys, zs, ms] = ['x', 'y', 'z', 'm'].map((name) => {
    const leaf = axisOf(node, name);
    return leaf && cursorOf(leaf);
  });
  const next = (cursor: Cursor | undefined): number => (cursor?.take() as number | null) ?? NaN;
  const builder = new GeometryBuilder(dimensions);

  const add = (): ShapeOutcome => {
    const isNull = isOptional && xs!.definition === 0;
    let outcome: ShapeOutcome = 'exact';
    let isDamaged = false;
    let ringStart = builder.pointCount;
    let partStart = ringStart;
    let level: number;
    do {
      const hasPoint = xs!.definition === xs!.defined;
      const [x, y, z, m] = [next(xs), next(ys), next(zs), next(ms)];
      // An empty point is written as NaN, NaN.
      const isEmpty = !hasPoint || (partShape === SHAPE.Point && Number.isNaN(x));
      if (Number.isFinite(x) && Number.isFinite(y)) builder.addPoint(x, y, z, m);
      else isDamaged ||= !isEmpty;
      // The next entry's level says which list it continues: the deeper ones end here.
      level = xs!.repetition;
      if ((level < lists || partShape === SHAPE.Point) && builder.pointCount > ringStart) {
        outcome = endPath(builder, ringStart, partShape) ?? outcome;
        ringStart = builder.pointCount;
      }
      if (level <= Number(isMulti) && builder.pointCount > partStart) {
        builder.endPart(partShape);
        partStart = builder.pointCount;
      }
    } while (level > 0);
    if (isNull || isDamaged) builder.addNull();
    else builder.endRow(shape);
    return isDamaged ? 'damaged' : outcome;
  };
  return { builder, add };
}
