// Validity by the OGC rules. Most shapes are cleared on the flat coordinates; JSTS judges the rest.
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js';
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js';
import IsValidOp from 'jsts/org/locationtech/jts/operation/valid/IsValidOp.js';
import { geometryAt, hasNoPoints, SHAPE, type GeometryColumn } from './column';

/** Beyond these, comparing every pair costs more than JSTS's index does. */
const MOST_PAIRED_POINTS = 500;
const MOST_PAIRED_RINGS = 50;
/** A turn this slight, relative to its terms, may be rounding. */
const SURE_TURN = 1e-12;

const geoJsonReader = new GeoJSONReader(new GeometryFactory());

/** Why a row's shape is invalid, or nothing when it is valid. */
export function invalidityAt(column: GeometryColumn, index: number): string | undefined {
  if (hasNoPoints(column, index) || isSurelyValid(column, index)) return undefined;
  let shape: unknown;
  try {
    shape = geoJsonReader.read(geometryAt(column, index));
  } catch {
    return 'Too few points, or a ring that is not closed';
  }
  const operation = new IsValidOp(shape);
  return operation.isValid() ? undefined : String(operation.getValidationError().getMessage());
}

function isSurelyValid(column: GeometryColumn, index: number): boolean {
  const { rowParts, partRings, ringPoints, partShapes, xy } = column;
  const firstPart = rowParts[index]!;
  const endPart = rowParts[index + 1]!;
  for (let part = firstPart; part < endPart; part++) {
    if (partRings[part] === partRings[part + 1]) return false;
    for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
      const start = 2 * ringPoints[ring]!;
      if (!isSoundPath(xy, start, 2 * ringPoints[ring + 1]! - 2, partShapes[part]!)) return false;
    }
  }
  const ringCount = partRings[endPart]! - partRings[firstPart]!;
  const shape = column.shapes[index];
  if (ringCount <= 1 || shape === SHAPE.MultiPoint || shape === SHAPE.MultiLineString) return true;
  return (
    shape !== SHAPE.GeometryCollection &&
    ringCount <= MOST_PAIRED_RINGS &&
    areRingsInPlace(column, firstPart, endPart)
  );
}

/** `start` and `last` are the places in xy of the first and last point. */
function isSoundPath(xy: Float64Array, start: number, last: number, shape: number): boolean {
  let sum = 0;
  for (let at = start; at <= last; at += 2) sum += xy[at]! + xy[at + 1]!;
  if (!Number.isFinite(sum)) return false;
  if (shape === SHAPE.Point) return true;
  if (last <= start || isSamePoint(xy, start, start + 2)) return false;
  if (shape === SHAPE.LineString) return true;
  const isRing = last - start >= 6 && isSamePoint(xy, start, last);
  return isRing && (isConvex(xy, start, last) || isSimple(xy, start, last));
}

function isSamePoint(xy: Float64Array, a: number, b: number): boolean {
  return xy[a] === xy[b] && xy[a + 1] === xy[b + 1];
}

/** 1 for a left turn from a over b to c, -1 for a right turn, 0 when straight or too close to call. */
function turn(xy: Float64Array, a: number, b: number, c: number): number {
  const left = (xy[b]! - xy[a]!) * (xy[c + 1]! - xy[a + 1]!);
  const right = (xy[b + 1]! - xy[a + 1]!) * (xy[c]! - xy[a]!);
  const margin = SURE_TURN * (Math.abs(left) + Math.abs(right));
  return left - right > margin ? 1 : right - left > margin ? -1 : 0;
}

/** Always turns the same way, and goes round once: east and back. */
function isConvex(xy: Float64Array, start: number, last: number): boolean {
  const way = turn(xy, last - 2, start, start + 2);
  let heading = 0;
  let reversals = 0;
  for (let at = start; at < last; at += 2) {
    if (at > start && turn(xy, at - 2, at, at + 2) !== way) return false;
    const step = Math.sign(xy[at + 2]! - xy[at]!);
    if (step === 0) continue;
    if (step === -heading) reversals++;
    heading = step;
  }
  return way !== 0 && reversals <= 2;
}

/** No edge comes near another, except its neighbours at their shared point. */
function isSimple(xy: Float64Array, start: number, last: number): boolean {
  if (last - start > 2 * MOST_PAIRED_POINTS) return false;
  for (let a = start; a < last; a += 2) {
    const before = a === start ? last - 2 : a - 2;
    const onward =
      (xy[a]! - xy[before]!) * (xy[a + 2]! - xy[a]!) +
      (xy[a + 1]! - xy[before + 1]!) * (xy[a + 3]! - xy[a + 1]!);
    if (onward <= 0 && turn(xy, before, a, a + 2) === 0) return false;

    if (!isClearOf(xy, a, a + 4, a === start ? last - 2 : last)) return false;
  }
  return true;
}

/** The edge from a meets none of the edges between two points. */
function isClearOf(xy: Float64Array, a: number, start: number, last: number): boolean {
  const west = Math.min(xy[a]!, xy[a + 2]!);
  const east = Math.max(xy[a]!, xy[a + 2]!);
  const south = Math.min(xy[a + 1]!, xy[a + 3]!);
  const north = Math.max(xy[a + 1]!, xy[a + 3]!);
  for (let b = start; b < last; b += 2) {
    if ((xy[b]! < west && xy[b + 2]! < west) || (xy[b]! > east && xy[b + 2]! > east)) continue;
    if (xy[b + 1]! < south && xy[b + 3]! < south) continue;
    if (xy[b + 1]! > north && xy[b + 3]! > north) continue;
    if (!isAside(xy, a, b) && !isAside(xy, b, a)) return false;
  }
  return true;
}

/** The edge from b lies wholly on one side of the line through the edge from a. */
function isAside(xy: Float64Array, a: number, b: number): boolean {
  return turn(xy, a, a + 2, b) * turn(xy, a, a + 2, b + 2) > 0;
}

/** No two rings touch, each hole lies in its own outer ring, and no ring lies in any other. */
function areRingsInPlace(column: GeometryColumn, firstPart: number, endPart: number): boolean {
  const { partRings, ringPoints, xy } = column;
  const [firstRing, endRing] = [partRings[firstPart]!, partRings[endPart]!];
  if (ringPoints[endRing]! - ringPoints[firstRing]! > MOST_PAIRED_POINTS) return false;
  let part = firstPart;
  for (let ring = firstRing; ring < endRing; ring++) {
    if (ring === partRings[part + 1]) part++;
    const start = 2 * ringPoints[ring]!;
    const last = 2 * ringPoints[ring + 1]! - 2;
    for (let other = firstRing; other < endRing; other++) {
      if (other === ring) continue;
      const otherStart = 2 * ringPoints[other]!;
      const otherLast = 2 * ringPoints[other + 1]! - 2;
      if (isInside(xy, start, otherStart, otherLast) !== (other === partRings[part])) return false;
      for (let edge = start; other > ring && edge < last; edge += 2) {
        if (!isClearOf(xy, edge, otherStart, otherLast)) return false;
      }
    }
  }
  return true;
}

/** Nothing when it is too close to call. */
function isInside(
  xy: Float64Array,
  point: number,
  start: number,
  last: number,
): boolean | undefined {
  let inside = false;
  for (let edge = start; edge < last; edge += 2) {
    const endsAbove = xy[edge + 3]! > xy[point + 1]!;
    if (xy[edge + 1]! > xy[point + 1]! === endsAbove) continue;
    const side = turn(xy, edge, edge + 2, point);
    if (side === 0) return undefined;
    if (side > 0 === endsAbove) inside = !inside;
  }
  return inside;
}
