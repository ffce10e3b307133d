// Shapes as flat arrays, and how to read one out of them.
import type { Geometry, LineString, Point, Polygon, Position } from 'geojson';
import type { GeometryType } from '../model/project';

/** The WKB code of each kind of shape. */
export const SHAPE = {
  Point: 1,
  LineString: 2,
  Polygon: 3,
  MultiPoint: 4,
  MultiLineString: 5,
  MultiPolygon: 6,
  GeometryCollection: 7,
} as const;

/**
 * Rows hold parts, parts hold rings and rings hold points; each offset array has one more entry
 * than it has items. A point or line part has one ring; a polygon part has its outer ring first.
 * An empty shape, such as POINT EMPTY, is a value: a row without parts. Coordinates are always east, north.
 */
export interface GeometryColumn {
  kind: 'geometry';
  type: 'geometry';
  /** 1 where the row has no shape. */
  nulls: Uint8Array;
  /** The SHAPE of each row. */
  shapes: Uint8Array;
  rowParts: Uint32Array;
  /** SHAPE.Point, SHAPE.LineString or SHAPE.Polygon for each part. */
  partShapes: Uint8Array;
  partRings: Uint32Array;
  ringPoints: Uint32Array;
  xy: Float64Array;
  z?: Float64Array;
  /** NaN where a point has no measure. */
  m?: Float64Array;
}

const SHAPE_NAMES = Object.keys(SHAPE) as GeometryType[];

export function shapeName(shape: number): GeometryType {
  return SHAPE_NAMES[shape - 1] ?? 'Geometry';
}

/** A row's points run from its own first point to the first point of the next row. */
export function firstPointOf(column: GeometryColumn, index: number): number {
  return column.ringPoints[column.partRings[column.rowParts[index]!]!]!;
}

/** The row has no shape, or an empty one. */
export function hasNoPoints({ rowParts }: GeometryColumn, index: number): boolean {
  return rowParts[index] === rowParts[index + 1];
}

/** Positions include the height; GeoJSON has no place for measures. */
export function geometryAt(column: GeometryColumn, index: number): Geometry | null {
  if (column.nulls[index]) return null;
  const parts = range(column.rowParts, index).map((part) => partAt(column, part));
  const type = shapeName(column.shapes[index]!);
  if (type === 'GeometryCollection') return { type, geometries: parts };
  if (!type.startsWith('Multi')) return parts[0] ?? ({ type, coordinates: [] } as Geometry);
  return { type, coordinates: parts.map((part) => part.coordinates) } as Geometry;
}

function partAt(column: GeometryColumn, part: number): Point | LineString | Polygon {
  const rings = range(column.partRings, part).map((ring) =>
    range(column.ringPoints, ring).map((point) => positionAt(column, point)),
  );
  switch (column.partShapes[part]) {
    case SHAPE.Point:
      return { type: 'Point', coordinates: rings[0]?.[0] ?? [] };
    case SHAPE.LineString:
      return { type: 'LineString', coordinates: rings[0] ?? [] };
    default:
      return { type: 'Polygon', coordinates: rings };
  }
}

function positionAt({ xy, z }: GeometryColumn, point: number): Position {
  const x = xy[2 * point]!;
  const y = xy[2 * point + 1]!;
  return z ? [x, y, z[point]!] : [x, y];
}

function range(offsets: Uint32Array, index: number): number[] {
  const items: number[] = [];
  for (let item = offsets[index]!; item < offsets[index + 1]!; item++) items.push(item);
  return items;
}
