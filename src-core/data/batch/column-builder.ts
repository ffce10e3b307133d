import type { ValueType } from '../../model/project';
import type { Value } from '../../values/value';
import type { BytesColumn, Column } from './batch';
import type { GeometryColumn } from '../../geometry/column';
import { withRoom } from '../../util/typed-arrays';

export type AttributeType = Exclude<ValueType, 'geometry' | 'object'>;
export type AttributeColumn = Exclude<Column, GeometryColumn>;

const utf8 = new TextEncoder();

/** A column from values that are spelled as `valueAt` gives them for this type. */
export function buildColumn(type: AttributeType, values: readonly Value[]): AttributeColumn {
  const nulls = new Uint8Array(values.map((value) => (value === null ? 1 : 0)));
  switch (type) {
    case 'int16':
    case 'int32':
    case 'float32':
    case 'float64':
      return { kind: 'number', type, nulls, values: new Float64Array(values.map(Number)) };
    case 'int64': {
      const wholes = BigInt64Array.from(values, (value) => BigInt(spelled(value ?? 0)));
      return { kind: 'int64', type, nulls, values: wholes };
    }
    case 'boolean':
      return { kind: 'boolean', type, nulls, values: Uint8Array.from(values, Number) };
    case 'date': {
      const dates = Int32Array.from(values, (date) => +spelled(date ?? 0).replaceAll('-', ''));
      return { kind: 'date', type, nulls, values: dates };
    }
    default:
      return buildBytes(type, values);
  }
}

function buildBytes(type: BytesColumn['type'], values: readonly Value[]): BytesColumn {
  const builder = new BytesBuilder();
  builder.start(values.length);
  for (const value of values) {
    if (value === null) builder.addNull();
    else if (type !== 'binary') builder.addText(spelled(value));
    else builder.addBytes(Uint8Array.from(atob(spelled(value)), (byte) => byte.charCodeAt(0)));
  }
  return builder.finish(type);
}

function spelled(value: Value): string {
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** Builds one bytes column after another in the same buffers. */
export class BytesBuilder {
  /** To add a value without a copy: `reserve`, write here from `size` on, then `endValue`. */
  bytes: Uint8Array = new Uint8Array(256);
  size = 0;
  private count = 0;
  private offsets: Uint32Array = new Uint32Array(1);
  private nulls: Uint8Array = new Uint8Array(0);

  /** Begins a column of at most this many rows. */
  start(rows: number): void {
    this.size = this.count = 0;
    this.offsets = withRoom(this.offsets, rows + 1);
    this.nulls = withRoom(this.nulls, rows);
  }

  reserve(byteCount: number): Uint8Array {
    const needed = this.size + byteCount;
    if (needed > this.bytes.length) this.bytes = withRoom(this.bytes, needed);
    return this.bytes;
  }

  endValue(end: number): void {
    this.nulls[this.count++] = 0;
    this.offsets[this.count] = this.size = end;
  }

  addNull(): void {
    this.nulls[this.count++] = 1;
    this.offsets[this.count] = this.size;
  }

  addText(text: string): void {
    const room = this.reserve(3 * text.length).subarray(this.size);
    this.endValue(this.size + utf8.encodeInto(text, room).written);
  }

  addBytes(bytes: Uint8Array): void {
    this.reserve(bytes.length).set(bytes, this.size);
    this.endValue(this.size + bytes.length);
  }

  finish(type: BytesColumn['type']): BytesColumn {
    return {
      kind: 'bytes',
      type,
      nulls: this.nulls.subarray(0, this.count),
      bytes: this.bytes.subarray(0, this.size),
      starts: this.offsets.subarray(0, this.count),
      ends: this.offsets.subarray(1, this.count + 1),
    };
  }
}
