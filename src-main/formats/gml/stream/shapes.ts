// Reads the shapes of GML 2, 3.1 and 3.2: https://www.ogc.org/standards/gml/ (clauses 10 and 11)
import { addArc, type Vertex } from '../../../../src-core/geometry/arc';
import type { GeometryBuilder } from '../../../../src-core/geometry/builder';
import { SHAPE } from '../../../../src-core/geometry/column';
import { endPath, type ShapeOutcome } from '../../../../src-core/geometry/repair';
import { findCrs } from '../../../crs/catalog';
import { copyOf, type Element } from './xml-stream';

/** What a srsName says of the coordinates. */
export interface System {
  srsName: string;
  crs?: string;
  isNorthFirst: boolean;
  dimension: number;
}

function named(names: string): Set<string> {
  return new Set(names.split(' ').map((name) => `gml:${name}`));
}

const LINES = named('LineString LinearRing Curve CompositeCurve OrientableCurve Ring');
const STRAIGHT = named('LineString LinearRing LineStringSegment GeodesicString Geodesic');
const ARCS = named('Arc ArcString Circle');
const POLYGONS = named('Polygon PolygonPatch Triangle Rectangle');
const POINTS = named('Point pos');
const BOXES = named('Envelope Box');
const POSITIONS = named('pos posList coordinates coord lowerCorner upperCorner');
const OUTER = named('exterior outerBoundaryIs');
const INNER = named('interior innerBoundaryIs');
const NOTES = named('name description identifier metaDataProperty descriptionReference X Y Z');
const MULTI = new Map<string, number>([
  ['gml:MultiPoint', SHAPE.MultiPoint],
  ['gml:MultiCurve', SHAPE.MultiLineString],
  ['gml:MultiLineString', SHAPE.MultiLineString],
  ['gml:MultiSurface', SHAPE.MultiPolygon],
  ['gml:MultiPolygon', SHAPE.MultiPolygon],
  ['gml:MultiGeometry', SHAPE.GeometryCollection],
]);
const SURFACES = named(
  'Surface CompositeSurface OrientableSurface PolyhedralSurface TriangulatedSurface Solid Shell MultiSolid CompositeSolid',
);
const SHAPES = new Set(
  [LINES, STRAIGHT, ARCS, POLYGONS, POINTS, BOXES, MULTI.keys(), SURFACES].flatMap((one) => [
    ...one,
  ]),
);
/** The older spellings always mean east first. */
const REGISTER_ORDER = /^urn:|\/def\/crs/i;
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

const systems = new Map<string, System>();

export function systemOf(name: string): System {
  let system = systems.get(name);
  if (!system) {
    const srsName = copyOf(name);
    const entry = findCrs(srsName);
    const isNorthFirst =
      !!entry?.isNorthFirst && REGISTER_ORDER.test(srsName) && /EPSG/i.test(srsName);
    system = { srsName, crs: entry?.code, isNorthFirst, dimension: entry?.dimension ?? 2 };
    systems.set(srsName, system);
  }
  return system;
}

/** The first srsName in or under an element. */
export function srsNameIn(element: Element): string | undefined {
  let name = element.attributes?.get('srsName');
  for (const child of element.children) name ??= srsNameIn(child);
  return name;
}

/** The most axes that a shape has, without reading its numbers; 0 if it has a part not read here. */
export function axesOf(element: Element, inherited: number): number {
  const { name, attributes, children, text } = element;
  const dimension = dimensionOf(element, inherited);
  if (name === 'gml:posList') return dimension;
  if (name === 'gml:coord') return Math.max(children.length, 2);
  if (POSITIONS.has(name)) return firstTupleOf(element).length > 2 && text ? 3 : 2;
  if (NOTES.has(name)) return 2;
  const isUnknown = !SHAPES.has(name) && !/^gml:[a-z]/.test(name);
  if (isUnknown || (children.length === 0 && attributes?.has('xlink:href'))) return 0;
  let most = 2;
  for (const child of children) {
    const axes = axesOf(child, dimension);
    if (axes === 0) return 0;
    most = Math.max(most, axes);
  }
  return most;
}

function dimensionOf({ attributes }: Element, inherited: number): number {
  return Number(attributes?.get('srsDimension') ?? attributes?.get('dimension') ?? inherited);
}

function firstTupleOf(element: Element): string[] {
  if (element.name !== 'gml:coordinates') return element.text.trim().split(/\s+/, 3);
  return plainCoordinates(element).split(/\s/, 1)[0]!.split(',');
}

/** With the usual separators: commas within a point, and spaces between points. */
function plainCoordinates({ text, attributes }: Element): string {
  const usual = new Map([
    [attributes?.get('ts') ?? ' ', ' '],
    [attributes?.get('cs') ?? ',', ','],
    [attributes?.get('decimal') ?? '.', '.'],
  ]);
  const isUsual = [...usual].every(([own, plain]) => own === plain);
  const plain = isUsual ? text : Array.from(text.trim(), (one) => usual.get(one) ?? one).join('');
  return plain.trim().replace(/\s*,\s*/g, ',');
}

export class ShapeReader {
  private outcome: ShapeOutcome = 'exact';
  private isNorthFirst = false;
  private lastPart = 0;
  private readonly numbers: number[] = [];

  constructor(private readonly builder: GeometryBuilder) {}

  /** Adds a row to the builder. */
  add(element: Element, system: System): ShapeOutcome {
    const { builder } = this;
    this.outcome = 'exact' as ShapeOutcome;
    this.isNorthFirst = system.isNorthFirst;
    this.lastPart = LINES.has(element.name)
      ? SHAPE.LineString
      : element.name === 'gml:Point'
        ? SHAPE.Point
        : SHAPE.Polygon;
    this.addParts(element, system.dimension, true);
    if (this.outcome === 'damaged') builder.addNull();
    else
      builder.endRow(MULTI.get(element.name) ?? this.lastPart + (builder.partsInRow > 1 ? 3 : 0));
    return this.outcome;
  }

  private addParts(element: Element, inherited: number, isTop = false): void {
    const { builder } = this;
    const { name, children } = element;
    const dimension = dimensionOf(element, inherited);
    if (POLYGONS.has(name)) {
      let rings = 0;
      for (const side of children) {
        const isRing = rings === 0 ? OUTER.has(side.name) : INNER.has(side.name);
        if (isRing && this.addPath(side, dimension, SHAPE.Polygon)) rings++;
      }
      if (rings > 0) this.endPart(SHAPE.Polygon);
    } else if (POINTS.has(name) || LINES.has(name)) {
      const shape = POINTS.has(name) ? SHAPE.Point : SHAPE.LineString;
      if (this.addPath(element, dimension, shape)) this.endPart(shape);
    } else if (BOXES.has(name)) {
      const first = builder.pointCount;
      this.addPoints(element, dimension, first);
      if (builder.pointCount - first !== 2) return this.note('damaged');
      const [x0, y0, x1, y1] = builder.xy.slice(2 * first, 2 * first + 4);
      builder.pointCount = first + 1;
      for (const [x, y] of [
        [x1, y0],
        [x1, y1],
        [x0, y1],
        [x0, y0],
      ])
        builder.addPoint(x!, y!);
      builder.endRing();
      this.endPart(SHAPE.Polygon);
    } else if (!NOTES.has(name)) {
      if (MULTI.has(name) && !isTop) this.note('flattened');
      this.requireKnown(element);
      for (const child of children) this.addParts(child, dimension);
    }
  }

  private endPart(shape: number): void {
    this.builder.endPart((this.lastPart = shape));
  }

  /** False where it has no points. */
  private addPath(element: Element, dimension: number, shape: number): boolean {
    const first = this.builder.pointCount;
    this.addPoints(element, dimension, first);
    const count = this.builder.pointCount - first;
    if (shape === SHAPE.Point && count > 1) this.note('damaged');
    if (count > 0) this.note(endPath(this.builder, first, shape));
    return count > 0;
  }

  /** Adds the points in and under an element to the path that starts at point `path`. */
  private addPoints(element: Element, inherited: number, path: number): void {
    const { builder } = this;
    const { name, children } = element;
    const dimension = dimensionOf(element, inherited);
    if (POSITIONS.has(name)) return this.addPositions(element, dimension);
    if (NOTES.has(name)) return;
    this.requireKnown(element);
    const first = builder.pointCount;
    const isReversed = element.attributes?.get('orientation') === '-';
    for (const child of children) this.addPoints(child, dimension, isReversed ? first : path);
    const isJoined = first > path && (isReversed || STRAIGHT.has(name) || ARCS.has(name));
    if (!isReversed && !isJoined && !ARCS.has(name)) return;

    const points: Vertex[] = [];
    for (let at = first; at < builder.pointCount; at++) {
      points.push([builder.xy[2 * at]!, builder.xy[2 * at + 1]!, builder.z?.[at] ?? 0, NaN]);
    }
    if (isReversed) points.reverse();
    builder.pointCount = first;
    const [start, ...rest] = points;
    if (!start) return;
    // A segment starts where the one before it ends.
    const isShared =
      isJoined && start[0] === builder.xy[2 * first - 2] && start[1] === builder.xy[2 * first - 1];
    if (!isShared) builder.addPoint(...start);
    if (ARCS.has(name)) this.addArcs(points, name === 'gml:Circle');
    else for (const point of rest) builder.addPoint(...point);
  }

  private addArcs(points: Vertex[], isCircle: boolean): void {
    if (points.length < 3 || points.length % 2 === 0) return this.note('damaged');
    if (isCircle) points.push(restOfCircle(points as [Vertex, Vertex, Vertex]), points[0]!);
    for (let at = 2; at < points.length; at += 2) {
      addArc(this.builder, points[at - 2]!, points[at - 1]!, points[at]!);
    }
    this.note('linearised');
  }

  private addPositions(element: Element, stated: number): void {
    const { builder, numbers } = this;
    const { name, children } = element;
    let text = name === 'gml:coord' ? children.map((axis) => axis.text).join(' ') : element.text;
    if (name === 'gml:coordinates') text = plainCoordinates(element);
    const count = readNumbers(text, numbers);
    if (count === 0) return;
    const dimension =
      name === 'gml:posList'
        ? stated
        : name === 'gml:coordinates'
          ? firstTupleOf(element).length
          : count;
    if (!(dimension >= 2) || count % dimension !== 0) return this.note('damaged');
    const [east, north] = this.isNorthFirst ? [1, 0] : [0, 1];
    for (let at = 0; at < count; at += dimension) {
      builder.addPoint(
        numbers[at + east]!,
        numbers[at + north]!,
        dimension > 2 ? numbers[at + 2] : 0,
      );
    }
  }

  private requireKnown({ name, children, attributes }: Element): void {
    const isKnown = SHAPES.has(name) || (name.startsWith('gml:') && name.charCodeAt(4) >= 97);
    if (!isKnown || (children.length === 0 && attributes?.has('xlink:href'))) this.note('damaged');
  }

  private note(outcome: ShapeOutcome | undefined): void {
    if (outcome && this.outcome !== 'damaged') this.outcome = outcome;
  }
}

/** The point halfway along the arc that leads from the third point back to the first. */
function restOfCircle([a, b, c]: [Vertex, Vertex, Vertex]): Vertex {
  // The chord's height over its middle is half the chord times tan(θ/2), θ being the angle at b.
  const [ux, uy, vx, vy] = [a[0] - b[0], a[1] - b[1], c[0] - b[0], c[1] - b[1]];
  const rise = Math.tan(Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy) / 2) / 2;
  return [
    (a[0] + c[0]) / 2 + (c[1] - a[1]) * rise,
    (a[1] + c[1]) / 2 - (c[0] - a[0]) * rise,
    a[2],
    NaN,
  ];
}

/** Returns how many numbers the text has, or NaN if it has something else. */
function readNumbers(text: string, numbers: number[]): number {
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    let code = text.charCodeAt(at);
    if (code <= 32 || code === 44) continue;
    const start = at;
    const sign = code === 45 ? -1 : 1;
    if (sign < 0) code = text.charCodeAt(++at);
    let [whole, digits, point] = [0, 0, -1];
    for (; code > 32 && code !== 44; code = text.charCodeAt(++at)) {
      if (code >= 48 && code <= 57) {
        whole = whole * 10 + code - 48;
        digits++;
      } else if (code === 46 && point < 0) point = digits;
      else digits = Infinity;
    }
    // Up to 15 digits and their power of ten are exact, so one division rounds correctly.
    const number =
      digits > 0 && digits <= 15
        ? (sign * whole) / POWERS_OF_TEN[point < 0 ? 0 : digits - point]!
        : Number(text.slice(start, at));
    if (!Number.isFinite(number)) return NaN;
    numbers[count++] = number;
  }
  return count;
}
