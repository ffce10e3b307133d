// Reads single values out of columns. Loops over every row should use the arrays directly.
import type { Geometry, LineString, Point, Polygon, Position } from 'geojson';
import type { GeometryType } from '../../model/project';
import { counted } from '../../util/text';
import type { Value } from '../../values/value';
import { SHAPE, type BytesColumn, type Column, type GeometryColumn } from './batch';

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const SHAPE_NAMES = Object.keys(SHAPE) as GeometryType[];

/** A geometry gives a short summary, and JSON stays text so that long numbers keep their digits. */
export function valueAt(column: Column, index: number): Value {
  if (column.nulls[index]) return null;
  switch (column.kind) {
    case 'number':
      return column.values[index]!;
    case 'int64':
      return wholeNumberValue(column.values[index]!);
    case 'boolean':
      return column.values[index] === 1;
    case 'date':
      return isoDate(column.values[index]!);
    case 'bytes':
      return textAt(column, index);
    case 'geometry':
      return summaryAt(column, index);
  }
}

export function textAt(column: BytesColumn, index: number): string {
  const bytes = column.bytes.subarray(column.starts[index], column.ends[index]);
  if (column.type !== 'binary') return utf8.decode(bytes);
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

/** A number where that is exact, else a string of digits. */
export function wholeNumberValue(value: bigint): number | string {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : String(value);
}

export function isoDate(yyyymmdd: number): string {
  const digits = String(yyyymmdd).padStart(8, '0');
  return `${digits.slice(0, 4)}-${digits.slice(4, 6)}-${digits.slice(6)}`;
}

export function shapeName(shape: number): GeometryType {
  return SHAPE_NAMES[shape - 1] ?? 'Geometry';
}

/** A row's points run from its own first point to the first point of the next row. */
export function firstPointOf(column: GeometryColumn, index: number): number {
  return column.ringPoints[column.partRings[column.rowParts[index]!]!]!;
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

function summaryAt(column: GeometryColumn, index: number): string {
  const shape = column.shapes[index]!;
  if (shape === SHAPE.Point) return 'Point';
  const points = firstPointOf(column, index + 1) - firstPointOf(column, index);
  return `${shapeName(shape)}, ${counted(points, 'point')}`;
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
