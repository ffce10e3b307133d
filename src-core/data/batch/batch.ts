import type { ValueType } from '../../model/project';

/** West, south, east, north. */
export type Bounds = [number, number, number, number];

interface Nullable {
  /** 1 where the row has no value. */
  nulls: Uint8Array;
}

export interface NumberColumn extends Nullable {
  kind: 'number';
  type: 'int16' | 'int32' | 'float32' | 'float64';
  values: Float64Array;
}

export interface Int64Column extends Nullable {
  kind: 'int64';
  type: 'int64';
  values: BigInt64Array;
}

export interface BooleanColumn extends Nullable {
  kind: 'boolean';
  type: 'boolean';
  values: Uint8Array;
}

export interface DateColumn extends Nullable {
  kind: 'date';
  type: 'date';
  /** Dates as the number yyyymmdd, which sorts as dates do. */
  values: Int32Array;
}

/** Row i is bytes[starts[i]..ends[i]]: UTF-8 in the spelling of `Value`, or raw for binary. */
export interface BytesColumn extends Nullable {
  kind: 'bytes';
  type: Extract<ValueType, 'text' | 'decimal' | 'time' | 'datetime' | 'uuid' | 'json' | 'binary'>;
  bytes: Uint8Array;
  starts: Uint32Array;
  ends: Uint32Array;
}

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
 * Coordinates are always east, north.
 */
export interface GeometryColumn extends Nullable {
  kind: 'geometry';
  type: 'geometry';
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

/**
 * A column states its own type. Where values do not fit the type that the source declares, a
 * store hands out a wider one for that batch (whole number, then real, then text).
 */
export type Column =
  NumberColumn | Int64Column | BooleanColumn | DateColumn | BytesColumn | GeometryColumn;

export interface Batch {
  length: number;
  /** The number of each row in its layer, from 0. Deleted records have no number. */
  rows: Uint32Array;
  columns: Map<string, Column>;
}
