import type { Geometry, Position } from 'geojson';
import type { GeometrySpec } from '../../model/project';
import type { Bounds } from '../../geometry/bounds';

/** The height of one feature's cell: about 65 m. */
const CELL_DEGREES = 0.0006;
const DEFAULT_BOUNDS: Bounds = [5.37, 52.145, 5.4, 52.165];

/** Turns a place within a cell, both ways from 0 to 1, into degrees. */
type Place = (x: number, y: number) => Position;

/** One shape in each cell of a grid at the centre of the bounds, so that none overlap. */
export function sampleShapes(
  spec: GeometrySpec,
  count: number,
  random: () => number,
  bounds = DEFAULT_BOUNDS,
): Geometry[] {
  const [west, south, east, north] = bounds;
  const width = east >= west ? east - west : east - west + 360;
  const [centreX, centreY] = [west + width / 2, (south + north) / 2];
  const stretch = 1 / Math.max(0.05, Math.cos((centreY * Math.PI) / 180));
  const columns = Math.ceil(Math.sqrt(count));
  const rows = Math.ceil(count / columns);
  const room = Math.min((north - south) / rows, width / stretch / columns);
  const size = Math.min(CELL_DEGREES, room || CELL_DEGREES);
  const shift = centreX > 180 ? -360 : 0;

  return Array.from({ length: count }, (_, index) => {
    const height = spec.z ? [Math.round(random() * 200) / 10] : [];
    const place: Place = (x, y) => [
      centreX + shift + ((index % columns) + x - columns / 2) * size * stretch,
      centreY + (rows / 2 - 1 - Math.floor(index / columns) + y) * size,
      ...height,
    ];
    const mixed = (['Polygon', 'LineString', 'Point'] as const)[index % 3]!;
    return shape(spec.type === 'Geometry' ? mixed : spec.type, place, random);
  });
}

function shape(type: Geometry['type'], place: Place, random: () => number): Geometry {
  const near = (x: number, y: number, spread: number): Position =>
    place(x + (random() - 0.5) * spread, y + (random() - 0.5) * spread);
  const point = (): Position => near(0.5, 0.5, 0.6);
  const line = (): Position[] => {
    const [phase, slope] = [random() * Math.PI * 2, (random() - 0.5) * 0.5];
    return Array.from({ length: 13 }, (_, step) => {
      const along = step / 12;
      return place(
        0.05 + along * 0.9,
        0.5 + slope * (along - 0.5) + Math.sin(phase + along * 5) * 0.12,
      );
    });
  };
  const ring = (): Position[] => {
    const corner = (x: number, y: number): Position => near(x, y, 0.09);
    const notch =
      random() < 0.3 ? [corner(0.9, 0.6), corner(0.6, 0.6), corner(0.6, 0.9)] : [corner(0.9, 0.9)];
    const start = corner(0.1, 0.1);
    return [start, corner(0.9, 0.1), ...notch, corner(0.1, 0.9), start];
  };

  switch (type) {
    case 'Point':
      return { type, coordinates: point() };
    case 'MultiPoint':
      return { type, coordinates: [near(0.3, 0.3, 0.2), near(0.7, 0.4, 0.2), near(0.5, 0.7, 0.2)] };
    case 'LineString':
      return { type, coordinates: line() };
    case 'MultiLineString':
      return { type, coordinates: [line()] };
    case 'Polygon':
      return { type, coordinates: [ring()] };
    case 'MultiPolygon':
      return { type, coordinates: [[ring()]] };
    case 'GeometryCollection':
      return { type, geometries: [shape('Polygon', place, random), shape('Point', place, random)] };
  }
}
