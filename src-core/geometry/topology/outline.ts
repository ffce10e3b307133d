// The edges of a set of polygons that no neighbour shares, split wherever they meet. Each has a
// polygon on its left. Where polygons tile, little more is left than the outline and the gaps.
import Flatbush from 'flatbush';
import { withRoom } from '../../util/typed-arrays';
import { SHAPE } from '../column';
import { crossingOf, isBetween, sideOf } from './predicates';
import { addEdge, type ShapeSet } from './shape-set';

/** A crossing is rounded, which bends its edges a little and can make them meet others. */
const MOST_ROUNDS = 6;
const NONE = -1;

const hashed = new Float64Array(2);
const hashedWords = new Int32Array(hashed.buffer);

export class Outline {
  /** Every distinct point once. */
  xy: Float64Array = new Float64Array(0);
  from: Int32Array = new Int32Array(0);
  to: Int32Array = new Int32Array(0);
  /** The numbers of the edges, in the order of `index`. Both are set by `split`. */
  edges: Int32Array = new Int32Array(0);
  index?: Flatbush;
  private pointCount = 0;
  /** A hash table of points, counted from 1. */
  private slots = new Int32Array(1024);
  /** The edges that leave a point are a linked list, and so are the free ones. */
  private firstEdge: Int32Array = new Int32Array(0);
  private nextEdge: Int32Array = new Int32Array(0);
  private freeEdge = NONE;
  private edgeCount = 0;

  addPolygon(set: ShapeSet, shape: number): void {
    if (set.kindOf(shape) !== SHAPE.Polygon) return;
    const { xy, ringPoints } = set.column;
    for (let ring = set.firstRingOf(shape); ring < set.firstRingOf(shape + 1); ring++) {
      let last = NONE;
      for (let at = ringPoints[ring]!; at < ringPoints[ring + 1]!; at++) {
        const point = this.pointAt(xy[2 * at]!, xy[2 * at + 1]!);
        if (last !== NONE) this.add(last, point);
        last = point;
      }
    }
  }

  /** Afterwards edges meet only at their ends. */
  split(tick: () => void): void {
    for (let round = 0; ; round++) {
      this.indexEdges();
      const cuts = round < MOST_ROUNDS ? this.findCuts(tick) : new Map<number, number[]>();
      if (cuts.size === 0) return;
      const paths = [...cuts].map(([edge, points]) => this.pathThrough(edge, points));
      for (const path of paths) this.remove(path[0]!, path.at(-1)!);
      for (const path of paths)
        for (let at = 1; at < path.length; at++) this.add(path[at - 1]!, path[at]!);
    }
  }

  edgesIn(west: number, south: number, east: number, north: number): number[] {
    return this.index!.search(west, south, east, north).map((at) => this.edges[at]!);
  }

  private pointAt(x: number, y: number): number {
    let slot = this.slotOf(x, y);
    if (this.slots[slot]) return this.slots[slot]! - 1;
    if (2 * this.pointCount > this.slots.length) {
      this.slots = new Int32Array(2 * this.slots.length);
      for (let point = 0; point < this.pointCount; point++)
        this.slots[this.slotOf(this.xy[2 * point]!, this.xy[2 * point + 1]!)] = point + 1;
      slot = this.slotOf(x, y);
    }
    const point = this.pointCount++;
    this.slots[slot] = point + 1;
    this.xy = withRoom(this.xy, 2 * point + 2);
    this.firstEdge = withRoom(this.firstEdge, point + 1);
    this.xy[2 * point] = x;
    this.xy[2 * point + 1] = y;
    this.firstEdge[point] = NONE;
    return point;
  }

  private slotOf(x: number, y: number): number {
    // Adding 0 turns -0 into 0.
    hashed[0] = x + 0;
    hashed[1] = y + 0;
    let hash = 0;
    for (let word = 0; word < 4; word++) {
      hash = Math.imul(hash ^ hashedWords[word]!, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const { slots, xy } = this;
    for (hash = Math.imul(hash, 0x85ebca6b) >>> 4; ; hash++) {
      const slot = hash & (slots.length - 1);
      const point = slots[slot]! - 1;
      if (point === NONE || (xy[2 * point] === x && xy[2 * point + 1] === y)) return slot;
    }
  }

  /** An edge and its opposite cancel out. */
  private add(from: number, to: number): void {
    if (from === to || this.remove(to, from)) return;
    let edge = this.freeEdge;
    if (edge === NONE) {
      edge = this.edgeCount++;
      this.from = withRoom(this.from, this.edgeCount);
      this.to = withRoom(this.to, this.edgeCount);
      this.nextEdge = withRoom(this.nextEdge, this.edgeCount);
    } else this.freeEdge = this.nextEdge[edge]!;
    this.from[edge] = from;
    this.to[edge] = to;
    this.nextEdge[edge] = this.firstEdge[from]!;
    this.firstEdge[from] = edge;
  }

  private remove(from: number, to: number): boolean {
    const { nextEdge, firstEdge } = this;
    for (
      let before = NONE, edge = firstEdge[from]!;
      edge !== NONE;
      before = edge, edge = nextEdge[edge]!
    ) {
      if (this.to[edge] !== to) continue;
      if (before === NONE) firstEdge[from] = nextEdge[edge]!;
      else nextEdge[before] = nextEdge[edge]!;
      this.from[edge] = NONE;
      nextEdge[edge] = this.freeEdge;
      this.freeEdge = edge;
      return true;
    }
    return false;
  }

  private indexEdges(): void {
    const edges = new Int32Array(this.edgeCount);
    let count = 0;
    for (let edge = 0; edge < this.edgeCount; edge++)
      if (this.from[edge] !== NONE) edges[count++] = edge;
    this.edges = edges.subarray(0, count);
    if (count === 0) return;
    this.index = new Flatbush(count);
    for (const edge of this.edges) addEdge(this.index, this.xy, this.from[edge]!, this.to[edge]!);
    this.index.finish();
  }

  /** For each edge that others meet between its ends, the points where they do. */
  private findCuts(tick: () => void): Map<number, number[]> {
    const cuts = new Map<number, number[]>();
    const cut = (edge: number, point: number): void => {
      if (point === this.from[edge] || point === this.to[edge]) return;
      if (!cuts.get(edge)?.push(point)) cuts.set(edge, [point]);
    };
    const sideOfEnd = (edge: number, point: number): number => {
      const [from, to, x, y] = [
        this.from[edge]!,
        this.to[edge]!,
        this.xy[2 * point]!,
        this.xy[2 * point + 1]!,
      ];
      const side = sideOf(this.xy, from, to, x, y);
      if (side === 0 && isBetween(this.xy, from, to, x, y)) cut(edge, point);
      return side;
    };
    for (const edge of this.edges) {
      tick();
      const [a, b] = [this.from[edge]!, this.to[edge]!];
      const [ax, ay, bx, by] = [
        this.xy[2 * a]!,
        this.xy[2 * a + 1]!,
        this.xy[2 * b]!,
        this.xy[2 * b + 1]!,
      ];
      for (const other of this.edgesIn(
        Math.min(ax, bx),
        Math.min(ay, by),
        Math.max(ax, bx),
        Math.max(ay, by),
      )) {
        if (other <= edge) continue;
        const [c, d] = [this.from[other]!, this.to[other]!];
        const straddles = sideOfEnd(edge, c) * sideOfEnd(edge, d) < 0;
        if (sideOfEnd(other, a) * sideOfEnd(other, b) >= 0 || !straddles) continue;
        const { x, y } = crossingOf(this.xy, a, b, c, d);
        const point = this.pointAt(x, y);
        cut(edge, point);
        cut(other, point);
      }
    }
    return cuts;
  }

  private pathThrough(edge: number, points: number[]): number[] {
    const { xy } = this;
    const [from, to] = [this.from[edge]!, this.to[edge]!];
    const [dx, dy] = [xy[2 * to]! - xy[2 * from]!, xy[2 * to + 1]! - xy[2 * from + 1]!];
    points.sort((a, b) => (xy[2 * a]! - xy[2 * b]!) * dx + (xy[2 * a + 1]! - xy[2 * b + 1]!) * dy);
    return [from, ...points, to];
  }
}
