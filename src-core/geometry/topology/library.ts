// What spatial rules leave to JSTS, with types. Any of it may throw on nearly coincident edges.
import type { Geometry } from 'geojson';
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js';
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js';
import GeoJSONWriter from 'jsts/org/locationtech/jts/io/GeoJSONWriter.js';
import BoundaryOp from 'jsts/org/locationtech/jts/operation/BoundaryOp.js';
import BufferOp from 'jsts/org/locationtech/jts/operation/buffer/BufferOp.js';
import OverlayOp from 'jsts/org/locationtech/jts/operation/overlay/OverlayOp.js';
import RelateOp from 'jsts/org/locationtech/jts/operation/relate/RelateOp.js';
import { geometryAt } from '../column';
import type { Member } from './contacts';

export interface Shape {
  isEmpty(): boolean;
  getDimension(): number;
  getArea(): number;
  getLength(): number;
  getCoordinates(): { x: number; y: number }[];
  getNumGeometries(): number;
  getGeometryN(index: number): Shape;
}

const factory = new GeometryFactory();
const reader = new GeoJSONReader(factory);
const writer = new GeoJSONWriter();

export const fromGeoJson = (geometry: Geometry): Shape => reader.read(geometry) as Shape;
export const toGeoJson = (shape: Shape): Geometry => writer.write(shape) as Geometry;
export const shapeOf = ({ set, shape }: Member): Shape =>
  fromGeoJson(geometryAt(set.column, shape)!);

export const interiorsMeet = (a: Shape, b: Shape): boolean =>
  RelateOp.relate(a, b).matches('T********');
export const covers = (a: Shape, b: Shape): boolean => RelateOp.relate(a, b).isCovers();
export const crosses = (a: Shape, b: Shape): boolean => RelateOp.crosses(a, b);

export const intersection = (a: Shape, b: Shape): Shape => OverlayOp.intersection(a, b);
export const difference = (a: Shape, b: Shape): Shape => OverlayOp.difference(a, b);
export const boundary = (shape: Shape): Shape => BoundaryOp.getBoundary(shape);
export const buffer = (shape: Shape, distance: number): Shape => BufferOp.bufferOp(shape, distance);

/** By halves, which keeps the pieces small. */
export function union(shapes: Shape[]): Shape {
  if (shapes.length === 1) return shapes[0]!;
  const half = shapes.length >> 1;
  return OverlayOp.union(union(shapes.slice(0, half)), union(shapes.slice(half)));
}

/** Without the parts of a lower dimension, such as the shared border beside an overlap. */
export function mainParts(shape: Shape): Shape {
  const parts = Array.from({ length: shape.getNumGeometries() }, (_, at) => shape.getGeometryN(at));
  const main = parts.filter((part) => part.getDimension() === shape.getDimension());
  if (main.length === parts.length) return shape;
  const coordinates = main.map((part) => (toGeoJson(part) as { coordinates: unknown }).coordinates);
  const type = shape.getDimension() === 2 ? 'MultiPolygon' : 'MultiLineString';
  return fromGeoJson({ type, coordinates } as Geometry);
}

/** Whether a circle of more than this diameter fits in it. */
export function isWiderThan(shape: Shape, width: number): boolean {
  return shape.getArea() > (Math.PI * width * width) / 4 && !buffer(shape, -width / 2).isEmpty();
}
