import type { GeometrySpec, GeometryType } from '../../model/project';
import { GEOMETRY_TYPES } from '../../model/value-types';
import type { Definitions } from './definitions';
import type { Schema } from '../json/print';

const SINGLE_FORMS: Partial<Record<GeometryType, GeometryType>> = {
  MultiPoint: 'Point',
  MultiLineString: 'LineString',
  MultiPolygon: 'Polygon',
};

const listOf = (items: Schema, minItems?: number): Schema => ({ type: 'array', minItems, items });

/** A GeoJSON geometry of this kind. A Multi kind also takes its single form. */
export function geometrySchema(
  { type, z = false }: GeometrySpec,
  definitions: Definitions,
): Schema {
  const define = (name: string, build: () => Schema): Schema => {
    const fullName = z ? `${name}Z` : name;
    return definitions.refer(fullName, fullName, build);
  };
  const position = (): Schema =>
    define('Position', () => ({
      type: 'array',
      minItems: z ? 3 : 2,
      maxItems: z ? 3 : 2,
      items: { type: 'number' },
    }));

  const coordinates = (kind: GeometryType): Schema => {
    const single = SINGLE_FORMS[kind];
    if (single) return listOf(coordinates(single));
    if (kind === 'Polygon') return listOf(listOf(position(), 4));
    return kind === 'LineString' ? listOf(position(), 2) : position();
  };

  const shape = (kind: GeometryType): Schema =>
    define(kind, () => {
      if (kind === 'Geometry') {
        return { anyOf: GEOMETRY_TYPES.filter((other) => other !== kind).map(shape) };
      }
      const [member, content] =
        kind === 'GeometryCollection'
          ? ['geometries', listOf(shape('Geometry'))]
          : ['coordinates', coordinates(kind)];
      return {
        type: 'object',
        required: ['type', member],
        properties: { type: { const: kind }, [member]: content },
      };
    });

  const single = SINGLE_FORMS[type];
  return single ? { anyOf: [shape(type), shape(single)] } : shape(type);
}
