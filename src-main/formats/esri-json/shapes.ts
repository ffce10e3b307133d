// https://developers.arcgis.com/rest/services-reference/enterprise/geometry-objects/
import { listIn, memberOf, numberIn, numberOf } from '../../../src-core/formats/arcgis/members';
import { asJson, type Json } from '../../../src-core/formats/geojson/read/json';
import { addArc, type Vertex } from '../../../src-core/geometry/arc';
import { GeometryBuilder, type Dimensions } from '../../../src-core/geometry/builder';
import { groupRings } from '../shapefile/read/rings';

const TURN = 2 * Math.PI;
const STEPS_IN_TURN = 120;
const BEZIER_STEPS = 32;

class Damaged extends Error {}

/** Gives Esri's shapes the form of GeoJSON, with height and measure as third and fourth number. */
export class ShapeReader {
  /** What the last shape needed. */
  outcome: 'linearised' | 'damaged' | undefined;
  /** What any shape so far had. */
  readonly found: Dimensions = {};
  private readonly points = new GeometryBuilder({ z: true, m: true });
  private isThirdMeasure = false;

  constructor(private readonly declared: Dimensions) {}

  read(shape: Json | undefined): Json {
    this.outcome = undefined;
    if (shape === undefined) return null;
    const has = (key: string, declared = false): boolean =>
      memberOf(shape, key) === true || declared;
    this.isThirdMeasure = has('hasM', this.declared.m) && !has('hasZ', this.declared.z);
    this.points.clear();
    try {
      const [type, coordinates] = this.partsOf(shape);
      if (coordinates.length === 0) return null;
      return new Map<string, Json>().set('type', type).set('coordinates', coordinates);
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      this.outcome = 'damaged';
      return null;
    }
  }

  private partsOf(shape: Json): [type: string, coordinates: Json[]] {
    if (!(shape instanceof Map)) throw new Damaged();
    if (shape.has('points'))
      return ['MultiPoint', listIn(shape, 'points').map((one) => positionOf(this.vertexOf(one)))];
    const paths = memberOf(shape, 'curvePaths') ?? memberOf(shape, 'paths');
    if (paths) return ['MultiLineString', this.pathsOf(paths)];
    const rings = memberOf(shape, 'curveRings') ?? memberOf(shape, 'rings');
    if (rings) return ['MultiPolygon', this.polygonsOf(rings)];
    if (numberIn(shape, 'xmin') !== undefined) {
      const corners = ['min min', 'min max', 'max max', 'max min', 'min min'].map((corner) =>
        corner.split(' ').map((end, axis) => shape.get('xy'[axis] + end)),
      );
      return ['MultiPolygon', this.polygonsOf(asJson([corners]))];
    }
    // An empty point has null or "NaN" for x.
    if (numberIn(shape, 'x') === undefined) {
      if (shape.size > 0 && !shape.has('x') && !shape.has('xmin')) throw new Damaged();
      return ['Point', []];
    }
    this.isThirdMeasure = false;
    const ordinates = ['x', 'y', 'z', 'm'].map((key) => shape.get(key) ?? null);
    return ['Point', positionOf(this.vertexOf(ordinates))];
  }

  private polygonsOf(given: Json): Json[] {
    const rings = this.pathsOf(given);
    if (rings.length < 2) return rings.map((ring) => [ring]);
    const starts = [0];
    for (const { length } of rings) starts.push(starts.at(-1)! + length);
    const { polygons } = groupRings(new DataView(this.points.xy.buffer), 0, starts);
    return polygons.map((parts) => parts.map((part) => rings[part]!));
  }

  private pathsOf(paths: Json): number[][][] {
    const { points } = this;
    const vertexAt = (at: number): Vertex => {
      return [points.xy[2 * at]!, points.xy[2 * at + 1]!, points.z![at]!, points.m![at]!];
    };
    const read = arrayOf(paths).map((path) => {
      const first = points.pointCount;
      for (const step of arrayOf(path)) {
        if (Array.isArray(step)) points.addPoint(...this.vertexOf(step));
        else if (points.pointCount === first) throw new Damaged();
        else this.addCurve(vertexAt(points.pointCount - 1), step);
      }
      const length = points.pointCount - first;
      return Array.from({ length }, (_, index) => positionOf(vertexAt(first + index)));
    });
    return read.filter(({ length }) => length > 0);
  }

  /** A circular arc, an elliptic one or a Bézier curve. */
  private addCurve(start: Vertex, curve: Json): void {
    this.outcome = 'linearised';
    const kind = ['c', 'a', 'b'].find((key) => memberOf(curve, key)) ?? '';
    const [last, second, ...rest] = listIn(curve, kind);
    const [end, [x, y]] = [this.vertexOf(last), this.vertexOf(second)];
    const between = (share: number, xy: number[]): Vertex => [
      xy[0]!,
      xy[1]!,
      start[2] + share * (end[2] - start[2]),
      start[3] + share * (end[3] - start[3]),
    ];
    if (kind === 'c') return addArc(this.points, start, between(0.5, [x, y]), end);
    const { steps, at } =
      kind === 'a'
        ? ellipseOf(start, end, x, y, rest.map(numberOf))
        : bezierOf([start, [x, y], this.vertexOf(rest[0]), end]);
    for (let step = 1; step < steps; step++)
      this.points.addPoint(...between(step / steps, at(step / steps)));
    this.points.addPoint(...end);
  }

  private vertexOf(position: Json | undefined): Vertex {
    const [x, y, third, fourth] = arrayOf(position).map(numberOf);
    if (x === undefined || y === undefined) throw new Damaged();
    const [z, m] = this.isThirdMeasure ? [undefined, fourth ?? third] : [third, fourth];
    if (z !== undefined) this.found.z = true;
    if (m !== undefined) this.found.m = true;
    return [x, y, z ?? 0, m ?? NaN];
  }
}

interface Curve {
  steps: number;
  /** The point at this share of the way, from 0 to 1. */
  at(share: number): number[];
}

function ellipseOf(
  start: Vertex,
  end: Vertex,
  x: number,
  y: number,
  [isMinor, isClockwise, rotation = 0, axis, ratio = 1]: (number | undefined)[],
): Curve {
  const major = axis ?? Math.hypot(start[0] - x, start[1] - y);
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  const angleOf = ([px, py]: Vertex): number =>
    Math.atan2(((py - y) * cos - (px - x) * sin) / ratio, (px - x) * cos + (py - y) * sin);
  const direction = isClockwise ? -1 : 1;
  const first = angleOf(start);
  const sweep = (direction * (angleOf(end) - first) + TURN) % TURN || (isMinor ? 0 : TURN);
  return {
    steps: Math.ceil((sweep / TURN) * STEPS_IN_TURN),
    at(share) {
      const angle = first + direction * share * sweep;
      const [along, across] = [major * Math.cos(angle), major * ratio * Math.sin(angle)];
      return [x + along * cos - across * sin, y + along * sin + across * cos];
    },
  };
}

function bezierOf(controls: number[][]): Curve {
  return {
    steps: BEZIER_STEPS,
    at(t) {
      const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
      return [0, 1].map((axis) =>
        controls.reduce((sum, point, index) => sum + weights[index]! * point[axis]!, 0),
      );
    },
  };
}

function positionOf(vertex: Vertex): number[] {
  return Number.isNaN(vertex[3]) ? vertex.slice(0, 3) : vertex;
}

function arrayOf(value: Json | undefined): Json[] {
  if (!Array.isArray(value)) throw new Damaged();
  return value;
}
