// GeoPackage's geometry: a short header, the box unless it is a point or empty, and WKB.
import {
  firstPointOf,
  hasNoPoints,
  SHAPE,
  type GeometryColumn,
} from '../../../../src-core/geometry/column';
import { wkbSize, writeWkb } from '../../../../src-core/geometry/wkb-writer';
import { Boxes } from './rtree';

const MAGIC_AND_VERSION = 0x47500000;
const [LITTLE_ENDIAN, HAS_BOX, IS_EMPTY] = [1, 2, 0x10];
const OWN_AXES = {};

function hasBox(column: GeometryColumn, index: number): boolean {
  return column.shapes[index] !== SHAPE.Point && !hasNoPoints(column, index);
}

/** Writes the shapes of one table, and gathers their boxes for its spatial index. */
export class ShapeEncoder {
  readonly boxes = new Boxes();

  constructor(private readonly srsId: number) {}

  sizeOf(column: GeometryColumn, index: number): number {
    return (hasBox(column, index) ? 40 : 8) + wkbSize(column, index, OWN_AXES);
  }

  /** `key` is the row's integer key. */
  write(
    view: DataView,
    at: number,
    column: GeometryColumn,
    index: number,
    key: number | bigint,
  ): void {
    const { xy } = column;
    const end = 2 * firstPointOf(column, index + 1);
    let west = Infinity;
    let south = Infinity;
    let east = -Infinity;
    let north = -Infinity;
    for (let point = 2 * firstPointOf(column, index); point < end; point += 2) {
      const x = xy[point]!;
      const y = xy[point + 1]!;
      if (x < west) west = x;
      if (x > east) east = x;
      if (y < south) south = y;
      if (y > north) north = y;
    }
    if (west <= east && south <= north) this.boxes.add(key, west, east, south, north);

    const isBoxed = hasBox(column, index);
    const flags = isBoxed ? HAS_BOX : hasNoPoints(column, index) ? IS_EMPTY : 0;
    view.setUint32(at, MAGIC_AND_VERSION | LITTLE_ENDIAN | flags);
    view.setInt32(at + 4, this.srsId, true);
    if (isBoxed) {
      view.setFloat64(at + 8, west, true);
      view.setFloat64(at + 16, east, true);
      view.setFloat64(at + 24, south, true);
      view.setFloat64(at + 32, north, true);
    }
    writeWkb(view, at + (isBoxed ? 40 : 8), column, index, OWN_AXES);
  }
}
