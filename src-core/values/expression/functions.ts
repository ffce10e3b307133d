// The functions that only a mapping can call. Shapes are GeoJSON, measured in the plane.
import type { Geometry, Position } from 'geojson';
import { ringCentroid } from '../../util/ring-centroid';
import { parseMoment } from '../temporal';
import { toText, type Operand } from './operators';

interface SourceFunction {
  example: string;
  arity: number;
  apply(...operands: Operand[]): Operand;
}

/** A size, and that size times the x and the y of its centre. */
type Weight = [size: number, x: number, y: number];

export const SOURCE_FUNCTIONS = new Map<string, SourceFunction>([
  ['parseDate', { example: "parseDate(source.DAY, 'dd-MM-yyyy')", arity: 2, apply: parseDate }],
  ['area', ofShape('area', (shape) => total(surfacesOf(shape))[0])],
  ['length', ofShape('length', (shape) => total(ringsOf(shape).flatMap(segmentsOf))[0])],
  ['centroid', ofShape('centroid', centroidOf)],
]);

/** A text that is no such date stays as it is, so that the check names it. */
function parseDate(value: Operand, format: Operand): Operand {
  const text = toText(value).trim();
  if (text === '') return undefined;
  const { date, time, zone = '' } = parseMoment(text, toText(format)) ?? {};
  return date && time ? `${date}T${time}${zone}` : (date ?? time ?? text);
}

export function isShape(value: unknown): value is Geometry {
  const { coordinates, geometries } = (value ?? {}) as Record<string, unknown>;
  return Array.isArray(coordinates ?? geometries);
}

function ofShape(name: string, measure: (shape: Geometry) => Operand): SourceFunction {
  const apply = (value: Operand): Operand => (isShape(value) ? measure(value) : undefined);
  return { example: `${name}(source.geometry)`, arity: 1, apply };
}

/** Of the surfaces where there are any, else of the lines, else of the points. */
function centroidOf(shape: Geometry): Geometry | undefined {
  let weight = total(surfacesOf(shape));
  if (!weight[0]) weight = total(ringsOf(shape).flatMap(segmentsOf));
  if (!weight[0])
    weight = total(
      ringsOf(shape)
        .flat()
        .map(([x = 0, y = 0]) => [1, x, y]),
    );
  const [size, x, y] = weight;
  return size ? { type: 'Point', coordinates: [x / size, y / size] } : undefined;
}

function total(weights: Weight[]): Weight {
  return weights.reduce((a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]], [0, 0, 0]);
}

/** Every run of points: rings, lines, and each point by itself. */
function ringsOf(shape: Geometry): Position[][] {
  switch (shape.type) {
    case 'GeometryCollection':
      return shape.geometries.flatMap(ringsOf);
    case 'Point':
      return shape.coordinates.length > 0 ? [[shape.coordinates]] : [];
    case 'MultiPoint':
      return shape.coordinates.map((point) => [point]);
    case 'LineString':
      return [shape.coordinates];
    case 'MultiPolygon':
      return shape.coordinates.flat();
    default:
      return shape.coordinates;
  }
}

function segmentsOf(line: Position[]): Weight[] {
  return line.slice(1).map(([x2 = 0, y2 = 0], at) => {
    const [x1 = 0, y1 = 0] = line[at]!;
    const length = Math.hypot(x2 - x1, y2 - y1);
    return [length, (length * (x1 + x2)) / 2, (length * (y1 + y2)) / 2];
  });
}

/** Holes weigh less than nothing, whichever way their rings run. */
function surfacesOf(shape: Geometry): Weight[] {
  if (shape.type === 'GeometryCollection') return shape.geometries.flatMap(surfacesOf);
  const polygons =
    shape.type === 'Polygon'
      ? [shape.coordinates]
      : shape.type === 'MultiPolygon'
        ? shape.coordinates
        : [];
  return polygons.flatMap((rings) =>
    rings.map((ring, at): Weight => {
      const { x, y, area } = ringCentroid(ring);
      const size = at === 0 ? area : -area;
      return [size, size * x, size * y];
    }),
  );
}
