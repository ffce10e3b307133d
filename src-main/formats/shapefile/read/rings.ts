// A shapefile lists a polygon's rings in any order: outer rings clockwise, holes the other way.
// Not every writer keeps to that, so where a ring lies decides what it is.
import Flatbush from 'flatbush';

export interface RingGroups {
  /** The parts of each polygon, its outer ring first. */
  polygons: number[][];
  isWoundWrongly: boolean;
}

const FEW_RINGS = 24;
const EDGES_IN_RUN = 32;
const TESTED_POINTS = 12;
/** Bounds the work on a shape of many rings that all overlap. */
const MOST_TESTED_RINGS = 64;

class Ring {
  west = Infinity;
  south = Infinity;
  east = -Infinity;
  north = -Infinity;
  area = 0;
  isClockwise: boolean;
  /** For a hole, the ring around it. */
  outer: Ring | undefined;
  private runs: Flatbush | undefined;

  constructor(
    readonly part: number,
    private readonly view: DataView,
    private readonly start: number,
    readonly length: number,
  ) {
    const originX = this.x(0);
    const originY = this.y(0);
    let lastX = originX;
    let lastY = originY;
    let twiceArea = 0;
    for (let point = 0; point < length; point++) {
      const x = this.x(point);
      const y = this.y(point);
      if (x < this.west) this.west = x;
      if (x > this.east) this.east = x;
      if (y < this.south) this.south = y;
      if (y > this.north) this.north = y;
      twiceArea += (lastX - originX) * (y - originY) - (x - originX) * (lastY - originY);
      lastX = x;
      lastY = y;
    }
    this.area = Math.abs(twiceArea / 2) || 0;
    this.isClockwise = twiceArea <= 0;
  }

  x(point: number): number {
    return this.view.getFloat64(this.start + 16 * (point % this.length), true);
  }

  y(point: number): number {
    return this.view.getFloat64(this.start + 16 * (point % this.length) + 8, true);
  }

  /** A ring that claims to be a hole may stray over the edge; any other must lie wholly inside. */
  contains(other: Ring): boolean {
    const step = Math.ceil(other.length / TESTED_POINTS);
    let [inside, outside] = [0, 0];
    for (let point = 0; point < other.length; point += step) {
      const side = this.sideOf(other.x(point), other.y(point));
      if (side > 0) inside++;
      if (side < 0) outside++;
    }
    const claimsHole = this.isClockwise && !other.isClockwise;
    return claimsHole ? inside >= outside : inside > 0 && outside === 0;
  }

  /** 1 inside, -1 outside and 0 on the ring itself. */
  private sideOf(x: number, y: number): number {
    const runs = this.length > 4 * EDGES_IN_RUN ? this.edgeRuns().search(x, y, Infinity, y) : [0];
    const runLength = this.runs ? EDGES_IN_RUN : this.length;
    let side = -1;
    for (const run of runs) {
      const end = Math.min(this.length, (run + 1) * runLength);
      for (let edge = run * runLength; edge < end; edge++) {
        const [x1, y1] = [this.x(edge) - x, this.y(edge) - y];
        const [x2, y2] = [this.x(edge + 1) - x, this.y(edge + 1) - y];
        const cross = x1 * y2 - x2 * y1;
        if (cross === 0 && x1 * x2 <= 0 && y1 * y2 <= 0) return 0;
        if (y1 > 0 !== y2 > 0 && cross > 0 === y2 > y1) side = -side;
      }
    }
    return side;
  }

  /** A coastline with thousands of islands must not be walked once for each of them. */
  private edgeRuns(): Flatbush {
    if (this.runs) return this.runs;
    this.runs = new Flatbush(Math.ceil(this.length / EDGES_IN_RUN));
    for (let first = 0; first < this.length; first += EDGES_IN_RUN) {
      const points = Array.from({ length: EDGES_IN_RUN + 1 }, (_, step) => first + step);
      const xs = points.map((point) => this.x(point));
      const ys = points.map((point) => this.y(point));
      this.runs.add(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys));
    }
    this.runs.finish();
    return this.runs;
  }
}

/** `starts` has the first point of each part, and then the number of points. */
export function groupRings(view: DataView, xyAt: number, starts: number[]): RingGroups {
  const rings: Ring[] = [];
  for (let part = 0; part + 1 < starts.length; part++) {
    const length = starts[part + 1]! - starts[part]!;
    if (length > 0) rings.push(new Ring(part, view, xyAt + 16 * starts[part]!, length));
  }

  const ringsAround = boxSearch(rings);
  for (const ring of [...rings].sort((a, b) => b.area - a.area)) {
    const around = ringsAround(ring).sort((a, b) => a.area - b.area);
    const nearest = around.slice(0, MOST_TESTED_RINGS).find((other) => other.contains(ring));
    // What lies in a hole is an island.
    if (nearest && !nearest.outer) ring.outer = nearest;
  }

  const polygons = new Map(rings.filter(({ outer }) => !outer).map((ring) => [ring, [ring.part]]));
  for (const { outer, part } of rings) if (outer) polygons.get(outer)!.push(part);
  return {
    polygons: [...polygons.values()],
    isWoundWrongly: rings.some((ring) => ring.area > 0 && ring.isClockwise !== !ring.outer),
  };
}

/** Finds the larger rings whose box holds a ring's box. */
function boxSearch(rings: Ring[]): (ring: Ring) => Ring[] {
  const holds = (outer: Ring, inner: Ring): boolean =>
    outer.area > inner.area &&
    outer.west <= inner.west &&
    outer.east >= inner.east &&
    outer.south <= inner.south &&
    outer.north >= inner.north;
  if (rings.length <= FEW_RINGS) return (ring) => rings.filter((other) => holds(other, ring));

  const index = new Flatbush(rings.length);
  for (const { west, south, east, north } of rings) index.add(west, south, east, north);
  index.finish();
  return (ring) =>
    index
      .search(ring.west, ring.south, ring.west, ring.south, (item) => holds(rings[item]!, ring))
      .map((item) => rings[item]!);
}
