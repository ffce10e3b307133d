// Whether a shape that was read back is the one that was sent.
import RelateOp from 'jsts/org/locationtech/jts/operation/relate/RelateOp.js';
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js';
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js';
import { geometryAt, SHAPE, type GeometryColumn } from '../../../../src-core/geometry/column';
import { emptyBounds, extendBounds } from '../../../../src-core/geometry/bounds';
import { WkbReader } from '../../../../src-core/geometry/wkb-writer';
import type { PublishOrder } from '../../../../src-core/api/publishing';
import { compareText } from '../../../../src-core/values/digits';

export type Verification = NonNullable<PublishOrder['verify']>;

/** In the units of the CRS: a tenth of a millimetre in degrees. */
const USUAL_TOLERANCE = 1e-9;

/** X, y, z and m, with NaN for what it lacks. */
type Point = number[];
type Ring = Point[];
type Part = Ring[];

export function toleranceOf({ mode, tolerance = USUAL_TOLERANCE }: Verification): number {
  return mode === 'tolerance' ? tolerance : 0;
}

/**
 * One number for the south-west corner. Shapes that count as the same differ in it by less than
 * twice the tolerance; the odd weight keeps the cells of a grid apart.
 */
export function cornerOf(wkb: Uint8Array): number {
  const { xy } = parsed(wkb);
  const box = emptyBounds();
  extendBounds(box, xy, 0, xy.length / 2);
  const corner = box[0] + Math.SQRT1_2 * box[1];
  return Number.isFinite(corner) ? corner : 0;
}

export function isSameShape(sent: Buffer, stored: Buffer, verification: Verification): boolean {
  if (sent.equals(stored)) return true;
  const [a, b] = [parsed(sent), parsed(stored)];
  const { mode } = verification;
  const isOrdered = mode === 'exact' || mode === 'tolerance';
  const [left, right] = [a, b].map((one) => (isOrdered ? partsOf(one) : normalised(one)));
  const tolerance = toleranceOf(verification);
  const isNear = (p: Point, q: Point): boolean =>
    Math.hypot(...p.map((value, axis) => (Object.is(value, q[axis]) ? 0 : value - q[axis]!))) <=
    tolerance;
  const isSame =
    a.shapes[0] === b.shapes[0] &&
    pairwise(left!, right!, (p, q) => pairwise(p, q, (r, s) => pairwise(r, s, isNear)));
  return isSame || (mode === 'topological' && coverTheSame(a, b));
}

function parsed(wkb: Uint8Array): GeometryColumn {
  const reader = new WkbReader();
  reader.add(wkb);
  return reader.finish();
}

function pairwise<Item>(a: Item[], b: Item[], isSame: (a: Item, b: Item) => boolean): boolean {
  return a.length === b.length && a.every((item, at) => isSame(item, b[at]!));
}

function partsOf({ rowParts, partRings, ringPoints, xy, z, m }: GeometryColumn): Part[] {
  const within = <Item>(offsets: Uint32Array, at: number, make: (at: number) => Item): Item[] =>
    Array.from({ length: offsets[at + 1]! - offsets[at]! }, (_, item) => make(offsets[at]! + item));
  const pointAt = (at: number): Point => [
    xy[2 * at]!,
    xy[2 * at + 1]!,
    z?.[at] ?? NaN,
    m?.[at] ?? NaN,
  ];
  return within(rowParts, 0, (part) =>
    within(partRings, part, (ring) => within(ringPoints, ring, pointAt)),
  );
}

/** The same whatever the direction of lines, the start of rings and the order of holes and parts. */
function normalised(shape: GeometryColumn): Part[] {
  const parts = partsOf(shape).map((rings, at) => {
    const isArea = shape.partShapes[at] === SHAPE.Polygon;
    const [outer, ...holes] = rings.map((ring) => {
      const ways = [ring, [...ring].reverse()];
      return sorted(isArea ? ways.map(fromLowest) : ways)[0]!;
    });
    return [outer!, ...sorted(holes)];
  });
  return sorted(parts);
}

function fromLowest(closed: Ring): Ring {
  const ring = closed.slice(0, -1);
  const lowest = sorted(ring.map((point, at) => [point, ring[(at + 1) % ring.length]!]))[0]?.[0];
  const start = ring.indexOf(lowest!);
  return [...ring.slice(start), ...ring.slice(0, start)];
}

/** Any order will do, as long as it goes by the coordinates alone. */
function sorted<Item extends Ring | Part>(items: Item[]): Item[] {
  const keyed = items.map((item) => ({ item, key: item.join(';') }));
  return keyed.sort((a, b) => compareText(a.key, b.key)).map(({ item }) => item);
}

function coverTheSame(a: GeometryColumn, b: GeometryColumn): boolean {
  const reader = new GeoJSONReader(new GeometryFactory());
  try {
    return Boolean(
      RelateOp.equalsTopo(reader.read(geometryAt(a, 0)), reader.read(geometryAt(b, 0))),
    );
  } catch {
    // An invalid shape has no topology to compare.
    return false;
  }
}
