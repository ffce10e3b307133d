import type { GeometryColumn } from '../../geometry/column';
import type { ValueType } from '../../model/project';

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
