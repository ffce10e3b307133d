import type { Constraints, GeometryType, ValueType } from './project';

/** The constraints that make sense for some types only. */
export type TypedConstraint = keyof Pick<
  Constraints,
  | 'length'
  | 'precision'
  | 'scale'
  | 'min'
  | 'max'
  | 'pattern'
  | 'values'
  | 'default'
  | 'unit'
  | 'geometry'
  | 'properties'
>;

export type TypeFamily = 'text' | 'boolean' | 'integer' | 'real' | 'temporal' | 'other';

export interface ValueTypeInfo {
  label: string;
  family: TypeFamily;
  constraints: readonly TypedConstraint[];
}

const ORDERED: TypedConstraint[] = ['min', 'max', 'values', 'default'];
const NUMERIC: TypedConstraint[] = [...ORDERED, 'unit'];

/** The one table behind the type menu, the inspector's fields and the design checks. */
export const VALUE_TYPES: Record<ValueType, ValueTypeInfo> = {
  text: { label: 'Text', family: 'text', constraints: ['length', 'pattern', 'values', 'default'] },
  boolean: { label: 'Yes or no', family: 'boolean', constraints: ['default'] },
  int16: { label: 'Small whole number', family: 'integer', constraints: NUMERIC },
  int32: { label: 'Whole number', family: 'integer', constraints: NUMERIC },
  int64: { label: 'Large whole number', family: 'integer', constraints: NUMERIC },
  float32: { label: 'Number, 7 digits', family: 'real', constraints: NUMERIC },
  float64: { label: 'Number', family: 'real', constraints: NUMERIC },
  decimal: {
    label: 'Exact decimal',
    family: 'real',
    constraints: ['precision', 'scale', ...NUMERIC],
  },
  date: { label: 'Date', family: 'temporal', constraints: ORDERED },
  time: { label: 'Time of day', family: 'temporal', constraints: ORDERED },
  datetime: { label: 'Date and time', family: 'temporal', constraints: ORDERED },
  uuid: { label: 'UUID', family: 'other', constraints: ['values', 'default'] },
  json: { label: 'Any JSON', family: 'other', constraints: [] },
  binary: { label: 'Bytes', family: 'other', constraints: ['length'] },
  geometry: { label: 'Geometry', family: 'other', constraints: ['geometry'] },
  object: { label: 'Nested properties', family: 'other', constraints: ['properties'] },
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

export function takesConstraint(type: ValueType, constraint: TypedConstraint): boolean {
  return VALUE_TYPES[type].constraints.includes(constraint);
}

export function isNumeric(type: ValueType): boolean {
  const { family } = VALUE_TYPES[type];
  return family === 'integer' || family === 'real';
}

export function isOrdered(type: ValueType): boolean {
  return isNumeric(type) || VALUE_TYPES[type].family === 'temporal';
}

export const TYPED_CONSTRAINTS: readonly TypedConstraint[] = [
  ...new Set(Object.values(VALUE_TYPES).flatMap((info) => info.constraints)),
];
