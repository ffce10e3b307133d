// Adds GeoJSON geometries that nobody has checked to a builder.
// https://www.rfc-editor.org/rfc/rfc7946#section-3.1
import type { GeometryBuilder } from '../../../geometry/builder';
import { SHAPE } from '../../../geometry/column';
import { endPath, type Repair } from '../../../geometry/repair';
import { isJsonObject, type Json } from './json';

const SHAPES = new Map(Object.entries(SHAPE).map(([name, code]) => [name.toLowerCase(), code]));
const TO_SINGLE = SHAPE.MultiPoint - SHAPE.Point;

export type ShapeNote = 'unreadable' | 'overlay' | 'flattened' | Repair;

export function isGeometryType(type: Json | undefined): boolean {
  return typeof type === 'string' && SHAPES.has(type.toLowerCase());
}

export class ShapeAdder {
  /** The fewest and most numbers in any position. */
  fewestOrdinates = Infinity;
  mostOrdinates = 0;
  private note: ShapeNote | undefined;

  constructor(readonly builder: GeometryBuilder) {}

  /** Adds one row, and tells what was unusual about it. */
  add(geometry: Json): ShapeNote | undefined {
    this.note = undefined;
    const shape = geometry === null ? 0 : this.addParts(geometry);
    if (shape) this.builder.endRow(shape);
    else this.builder.addNull();
    return shape === undefined ? 'unreadable' : this.note;
  }

  private addParts(geometry: Json): number | undefined {
    if (!isJsonObject(geometry)) return undefined;
    const type = geometry.get('type');
    const coordinates = geometry.get('coordinates');
    if (type === 'Overlay') return this.addOverlay(coordinates);
    const shape = typeof type === 'string' ? SHAPES.get(type.toLowerCase()) : undefined;
    if (shape === undefined) return undefined;
    const isRead =
      shape === SHAPE.GeometryCollection
        ? all(geometry.get('geometries'), (member) => this.addMember(member))
        : shape >= SHAPE.MultiPoint
          ? all(coordinates, (part) => this.addPart(shape - TO_SINGLE, part))
          : this.addPart(shape, coordinates);
    return isRead ? shape : undefined;
  }

  private addMember(geometry: Json): boolean {
    const shape = this.addParts(geometry);
    if (shape !== undefined && shape > SHAPE.Polygon) this.note = 'flattened';
    return shape !== undefined;
  }

  /** csWeb places an image by its two corners, latitude first. */
  private addOverlay(corners: Json | undefined): number | undefined {
    const [south = null, west = null, north = null, east = null] = [corners].flat(2) as Json[];
    const ring = [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ];
    this.note = 'overlay';
    return this.addPart(SHAPE.Polygon, [ring]) ? SHAPE.Polygon : undefined;
  }

  private addPart(shape: number, coordinates: Json | undefined): boolean {
    if (!Array.isArray(coordinates)) return false;
    const rings =
      shape === SHAPE.Polygon ? coordinates : [shape === SHAPE.Point ? [coordinates] : coordinates];
    if (coordinates.length === 0 || (rings.length === 1 && all(rings[0], () => false))) return true;
    if (!all(rings, (ring) => this.addRing(ring, shape))) return false;
    this.builder.endPart(shape);
    return true;
  }

  private addRing(positions: Json, shape: number): boolean {
    const { builder } = this;
    const first = builder.pointCount;
    if (!Array.isArray(positions) || positions.length === 0) return false;
    for (const position of positions) if (!this.addPoint(position)) return false;
    this.note = endPath(builder, first, shape) ?? this.note;
    return true;
  }

  private addPoint(position: Json): boolean {
    if (!Array.isArray(position)) return false;
    if (position.some(isQuotedNumber)) {
      return this.addPoint(position.map((one) => (isQuotedNumber(one) ? Number(one) : one)));
    }
    let count = 0;
    while (count < position.length && Number.isFinite(position[count])) count++;
    if (count < 2 || (position[count] ?? null) !== null) return false;
    if (count > this.mostOrdinates) this.mostOrdinates = count;
    if (count < this.fewestOrdinates) this.fewestOrdinates = count;
    const at = position as number[];
    this.builder.addPoint(at[0]!, at[1]!, count > 2 ? at[2] : 0, count > 3 ? at[3] : NaN);
    return true;
  }
}

function isQuotedNumber(value: Json): boolean {
  return typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value);
}

function all(items: Json | undefined, test: (item: Json) => boolean): boolean {
  return Array.isArray(items) && items.every(test);
}
