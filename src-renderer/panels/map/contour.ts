import type { GeoJSON } from 'geojson';
import type { ResolvedType } from '../../../src-core/model/resolve';
import { valueIn, type Row } from '../../../src-core/values/value';
import type { Part } from './stage';

/** The outline that a feature holds as GeoJSON in degrees; nothing when it holds something else. */
export function drawContour({ contourProperty, style }: ResolvedType, row: Row): Part[] {
  const value = valueIn(row, contourProperty ?? '');
  const data = typeof value === 'string' ? parseLoosely(value) : value;
  if (!isGeoJson(data)) return [];
  const paint = { 'line-color': style?.selectedStrokeColor ?? '#0033ff', 'line-width': 2.5 };
  return [
    {
      sources: { contour: { type: 'geojson', data } },
      layers: [{ id: 'contour', type: 'line', source: 'contour', paint }],
    },
  ];
}

function parseLoosely(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isGeoJson(data: unknown): data is GeoJSON {
  const { type, coordinates, geometry, geometries, features } = (data ?? {}) as Record<
    string,
    unknown
  >;
  const members = type === 'Feature' ? [geometry] : (geometries ?? features);
  if (Array.isArray(members)) return members.every(isGeoJson);
  return /^(?:Multi)?(?:LineString|Polygon)$/.test(String(type)) && Array.isArray(coordinates);
}
