import type { GeometryType, ValueType } from './project';

export type TypeFamily = 'text' | 'boolean' | 'integer' | 'real' | 'temporal' | 'other';

export interface ValueTypeInfo {
  label: string;
  family: TypeFamily;
}

/** The value types, in the order of the type menu. */
export const VALUE_TYPES: Record<ValueType, ValueTypeInfo> = {
  text: { label: 'Text', family: 'text' },
  boolean: { label: 'Yes or no', family: 'boolean' },
  int16: { label: 'Small whole number', family: 'integer' },
  int32: { label: 'Whole number', family: 'integer' },
  int64: { label: 'Large whole number', family: 'integer' },
  float32: { label: 'Number, 7 digits', family: 'real' },
  float64: { label: 'Number', family: 'real' },
  decimal: { label: 'Exact decimal', family: 'real' },
  date: { label: 'Date', family: 'temporal' },
  time: { label: 'Time of day', family: 'temporal' },
  datetime: { label: 'Date and time', family: 'temporal' },
  uuid: { label: 'UUID', family: 'other' },
  json: { label: 'Any JSON', family: 'other' },
  binary: { label: 'Bytes', family: 'other' },
  geometry: { label: 'Geometry', family: 'other' },
  object: { label: 'Nested properties', family: 'other' },
};

export const GEOMETRY_TYPES: readonly GeometryType[] = [
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
  'Geometry',
];

export function isNumeric(type: ValueType): boolean {
  const { family } = VALUE_TYPES[type];
  return family === 'integer' || family === 'real';
}

export function isOrdered(type: ValueType): boolean {
  return isNumeric(type) || VALUE_TYPES[type].family === 'temporal';
}
