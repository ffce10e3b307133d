// Cuts shapes in degrees at 180°: https://www.rfc-editor.org/rfc/rfc7946#section-3.1.9
import { GeometryBuilder } from '../../src-core/geometry/builder';
import { SHAPE, type GeometryColumn } from '../../src-core/geometry/column';
import type { PointTransform } from './transform';

type Vertex = [x: number, y: number, z: number, m: number];
type Path = Vertex[];

/** Files of the whole world often reach a hair past 180, as single precision rounds it. */
const EDGE = 180.0001;
/** Anything further out is no longitude, and is left for the writer to refuse. */
const MOST_LONGITUDE = 361;
const PERIMETER = 1080;
/** Each with its distance along the border of the world, anticlockwise from the south-east. */
const CORNERS = [
  [0, 180, -90],
  [180, 180, 90],
  [540, -180, 90],
  [720, -180, -90],
] as const;

/**
 * Whether an edge between longitudes that are over 180° apart takes the short way. In a projection
 * the longitude of its `middle` tells. In degrees only ends near the antimeridian do, as in GDAL.
 */
export function crossesAntimeridian(from: number, to: number, middle?: number): boolean {
  if (middle !== undefined) return !(Math.abs(middle - (from + to) / 2) < 90);
  const jump = Math.abs(to - from);
  return jump > 350 && jump < 359.999_99 && Math.max(from, to) <= EDGE;
}

/**
 * Returns the same column where nothing reaches past 180°. `source` has the coordinates before they
 * were converted, and `toDegrees` is given where those are projected.
 */
export function cutAtAntimeridian(
  column: GeometryColumn,
  source: Float64Array,
  toDegrees?: PointTransform,
): GeometryColumn {
  const { xy, z, m, nulls, shapes, rowParts, partShapes, partRings, ringPoints } = column;

  function crossesBefore(point: number): boolean {
    const at = 2 * point;
    if (!(Math.abs(xy[at]! - xy[at - 2]!) > 180)) return false;
    // A datum shift may have wrapped longitudes that ran on past 180.
    if (!toDegrees && Math.abs(source[at]! - source[at - 2]!) <= 180) return true;
    const [x, y] = [(source[at]! + source[at - 2]!) / 2, (source[at + 1]! + source[at - 1]!) / 2];
    return crossesAntimeridian(xy[at - 2]!, xy[at]!, toDegrees?.(x, y)[0]);
  }

  function needsCut(row: number): boolean {
    let isPast = false;
    for (let part = rowParts[row]!; part < rowParts[row + 1]!; part++) {
      for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
        let crossings = 0;
        for (let point = ringPoints[ring]!; point < ringPoints[ring + 1]!; point++) {
          const longitude = Math.abs(xy[2 * point]!);
          if (!(longitude <= MOST_LONGITUDE)) return false;
          if (point > ringPoints[ring]! && crossesBefore(point)) crossings++;
          isPast ||= longitude > EDGE || crossings > 0;
        }
        // A ring in degrees that jumps only once is drawn flat, as Antarctica often is.
        if (!toDegrees && partShapes[part] === SHAPE.Polygon && crossings % 2 === 1) return false;
      }
    }
    return isPast;
  }

  /** Longitudes run on past 180 instead of jumping. */
  function pathOf(ring: number, isUnwrapped: boolean): Path {
    const path: Path = [];
    for (let point = ringPoints[ring]!, shift = 0; point < ringPoints[ring + 1]!; point++) {
      const x = xy[2 * point]!;
      if (isUnwrapped && path.length > 0 && crossesBefore(point)) {
        shift += x < xy[2 * point - 2]! ? 360 : -360;
      }
      path.push([x + shift, xy[2 * point + 1]!, z?.[point] ?? 0, m?.[point] ?? NaN]);
    }
    return path;
  }

  if (!nulls.some((_, row) => needsCut(row))) return column;
  const builder = new GeometryBuilder({ z: z !== undefined, m: m !== undefined });
  for (let row = 0; row < nulls.length; row++) {
    const isCut = needsCut(row);
    for (let part = rowParts[row]!; part < rowParts[row + 1]!; part++) {
      const rings: Path[] = [];
      for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
        rings.push(pathOf(ring, isCut));
      }
      for (const piece of isCut ? cutPart(partShapes[part]!, rings) : [rings]) {
        for (const ring of piece) {
          for (const vertex of ring) builder.addPoint(...vertex);
          builder.endRing();
        }
        builder.endPart(partShapes[part]!);
      }
    }
    const shape = nulls[row] ? 0 : shapes[row]!;
    builder.endRow(shape <= SHAPE.Polygon && builder.partsInRow > 1 ? shape + 3 : shape);
  }
  return builder.finish();
}

function cutPart(shape: number, rings: Path[]): Path[][] {
  if (shape !== SHAPE.Polygon) return piecesOf(rings[0]!).map((piece) => [piece]);
  const [open, closed]: [Path[], Path[]] = [[], []];
  for (const [index, ring] of rings.entries()) {
    const pieces = piecesOf(isAnticlockwise(ring) === (index === 0) ? ring : ring.reverse());
    // The first and the last piece are one, unless the ring begins where it crosses.
    if (pieces[0]![0]![0] === pieces.at(-1)!.at(-1)![0] || !isOnEdge(pieces[0]![0]!)) {
      if (pieces.length === 1) {
        closed.push(pieces[0]!);
        continue;
      }
      pieces[0] = pieces.pop()!.concat(pieces[0]!.slice(1));
    }
    open.push(...pieces);
  }
  if (open.length === 0) return [closed];
  const polygons = closedAlongBorder(open).map((outer) => [outer]);
  for (const hole of closed) {
    (polygons.find(([outer]) => encloses(outer!, hole)) ?? polygons[0]!).push(hole);
  }
  return polygons;
}

function isOnEdge([x]: Vertex): boolean {
  return Math.abs(x) === 180;
}

/** How many turns of the earth a longitude is away from the usual range. */
function turnOf(x: number): number {
  return Math.floor((x + 180) / 360);
}

/** Splits a path wherever it passes the antimeridian, and moves the pieces between -180 and 180. */
function piecesOf(path: Path): Path[] {
  const pieces: Path[] = [];
  let current: number | undefined;
  function addEdge(from: Vertex, to: Vertex): void {
    const middle = (from[0] + to[0]) / 2;
    // An edge that runs north along the antimeridian has the inside of its polygon to the west.
    const turn = turnOf(middle) - (Math.abs(middle % 360) === 180 && to[1] > from[1] ? 1 : 0);
    const moved = ([x, ...rest]: Vertex): Vertex => [x - 360 * turn, ...rest];
    if (turn !== current) pieces.push([moved(from)]);
    current = turn;
    if (from !== to) pieces.at(-1)!.push(moved(to));
  }
  for (let at = 1; at < path.length; at++) {
    const [from, to] = [path[at - 1]!, path[at]!];
    if (from[0] === to[0] && from[1] === to[1]) continue;
    const x = 360 * turnOf(Math.min(from[0], to[0])) + 180;
    if (x < Math.max(from[0], to[0])) {
      const share = (x - from[0]) / (to[0] - from[0]);
      const cut = from.map((value, axis) => value + share * (to[axis]! - value)) as Vertex;
      cut[0] = x;
      addEdge(from, cut);
      addEdge(cut, to);
    } else {
      addEdge(from, to);
    }
  }
  if (pieces.length > 0) return pieces;
  return [path.map(([x, ...rest]) => [x - 360 * turnOf(x), ...rest])];
}

/** A ring around a pole ends a whole turn from where it began, and holds the nearer pole. */
function isAnticlockwise(ring: Path): boolean {
  const [startX, startY] = ring[0]!;
  const isAroundPole = Math.abs(ring.at(-1)![0] - startX) > 180;
  let area = 0;
  for (let at = 1; at < ring.length; at++) {
    const [from, to] = [ring[at - 1]!, ring[at]!];
    area += (to[0] - from[0]) * (from[1] + to[1] - (isAroundPole ? 0 : 2 * startY));
  }
  return isAroundPole ? area > 0 : area < 0;
}

/** Joins pieces that begin and end on the antimeridian, going anticlockwise around the world. */
function closedAlongBorder(pieces: Path[]): Path[] {
  const placeOf = ([x, y]: Vertex): number => (x > 0 ? 90 + y : 630 - y);
  const waiting = new Set(pieces);
  const rings: Path[] = [];
  for (const first of waiting) {
    const ring: Path = [];
    let piece = first;
    do {
      for (const vertex of piece) ring.push(vertex);
      const end = piece.at(-1)!;
      const ahead = (place: number): number => (place - placeOf(end) + PERIMETER) % PERIMETER;
      const distanceTo = (one: Path): number => ahead(placeOf(one[0]!));
      piece = [...waiting].reduce((best, one) => (distanceTo(one) < distanceTo(best) ? one : best));
      waiting.delete(piece);
      const passed = CORNERS.filter(([place]) => ahead(place) < distanceTo(piece));
      for (const [, x, y] of passed.sort((a, b) => ahead(a[0]) - ahead(b[0]))) {
        ring.push([x, y, end[2], end[3]]);
      }
    } while (piece !== first);
    rings.push([...ring, first[0]!]);
  }
  return rings;
}

function encloses(outer: Path, hole: Path): boolean {
  const [x, y] = hole.find((vertex) => !isOnEdge(vertex)) ?? hole[0]!;
  let isInside = false;
  for (let at = 1; at < outer.length; at++) {
    const [[x1, y1], [x2, y2]] = [outer[at - 1]!, outer[at]!];
    if (y1 > y !== y2 > y && x < x1 + ((y - y1) / (y2 - y1)) * (x2 - x1)) isInside = !isInside;
  }
  return isInside;
}
