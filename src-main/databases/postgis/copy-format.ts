// PostgreSQL's binary COPY format, written straight from column batches.
import type { BytesColumn, Column as Values } from '../../../src-core/data/batch/batch';
import { textAt } from '../../../src-core/data/batch/column';
import { parseJson } from '../../../src-core/data/mapping/structured';
import { wkbSize, writeWkb } from '../../../src-core/geometry/wkb-writer';
import type { SqlColumn } from '../../../src-core/sql/plan/plan';
import { instantOf } from '../../../src-core/values/temporal';
import type { LoadBatch } from '../../pipeline/publish/load/rows-to-load';
import { itemsOf } from '../../pipeline/publish/load/leaves';

/** Small enough that the server works on one while the next is made. */
const CHUNK_BYTES = 1 << 18;
const SPARE_BYTES = 1 << 14;
const SHORT_BYTES = 48;
const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const EPOCH_MS = Date.UTC(2000, 0, 1);
const JSONB_VERSION = 1;

/** Writes a value, with its length, that is not null. */
type Field = (index: number) => void;

export interface CopyColumn {
  column: SqlColumn;
  /** For an array: the server's number for the type of its items. */
  itemType: number;
}

class Output {
  bytes = Buffer.allocUnsafeSlow(CHUNK_BYTES + SPARE_BYTES);
  view = new DataView(this.bytes.buffer);
  size = 0;

  /** Makes room and returns where it starts. `bytes` and `view` may be new ones afterwards. */
  claim(count: number): number {
    const at = this.size;
    if (at + count > this.bytes.length) this.renew(2 * (at + count), at);
    this.size = at + count;
    return at;
  }

  field(count: number): number {
    const at = this.claim(4 + count);
    this.view.setInt32(at, count);
    return at + 4;
  }

  int16(value: number): void {
    const at = this.claim(2);
    this.view.setInt16(at, value);
  }

  int32(value: number): void {
    const at = this.claim(4);
    this.view.setInt32(at, value);
  }

  take(): Buffer {
    const chunk = this.bytes.subarray(0, this.size);
    this.renew(CHUNK_BYTES + SPARE_BYTES, (this.size = 0));
    return chunk;
  }

  private renew(size: number, kept: number): void {
    const bytes = Buffer.allocUnsafeSlow(size);
    this.bytes.copy(bytes, 0, 0, kept);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}

/** With `isNumbered`, each row ends with its number in the source, as a bigint. */
export async function* copyData(
  columns: CopyColumn[],
  batches: AsyncIterable<LoadBatch>,
  isNumbered: boolean,
): AsyncIterable<Buffer> {
  const out = new Output();
  yield HEADER;
  for await (const batch of batches) {
    const fields = columns.map((one, at) => fieldOf(out, one, batch.values[at]!));
    for (let index = 0; index < batch.length;) {
      index = writeRows(out, batch, fields, index, isNumbered);
      if (out.size >= CHUNK_BYTES) yield out.take();
    }
  }
  out.int16(-1);
  yield out.take();
}

/** Stops when the chunk is full, and returns the next row. */
function writeRows(
  out: Output,
  { length, rows, values }: LoadBatch,
  fields: Field[],
  index: number,
  isNumbered: boolean,
): number {
  const nulls = values.map((one) => one.nulls);
  for (; index < length && out.size < CHUNK_BYTES; index++) {
    out.int16(fields.length + Number(isNumbered));
    for (let at = 0; at < fields.length; at++) {
      if (nulls[at]![index]) out.int32(-1);
      else fields[at]!(index);
    }
    if (isNumbered) writeInt64(out, BigInt(rows[index]!));
  }
  return index;
}

function fieldOf(out: Output, { column, itemType }: CopyColumn, values: Values): Field {
  if (column.storage !== 'array') return valueField(out, column, values);
  return (index) => {
    // A source gives one shape to a row, also where the design allows more.
    const items =
      values.kind === 'bytes'
        ? itemsOf(column, [parseJson(textAt(values, index))!].flat())
        : values;
    const [first, count] = items === values ? [index, 1] : [0, items.nulls.length];
    const start = out.field(0);
    // Dimensions, flags and the type; then the size and the first index of the one dimension.
    for (const word of count > 0 ? [1, 0, itemType, count, 1] : [0, 0, itemType]) out.int32(word);
    const write = valueField(out, column, items);
    for (let item = first; item < first + count; item++) {
      if (items.nulls[item]) out.int32(-1);
      else write(item);
    }
    out.view.setInt32(start - 4, out.size - start);
  };
}

function valueField(out: Output, column: SqlColumn, source: Values): Field {
  switch (source.kind) {
    case 'number':
      return numberField(out, source.type, source.values);
    case 'int64':
      return (index) => writeInt64(out, source.values[index]!);
    case 'boolean':
      return (index) => {
        const at = out.field(1);
        out.bytes[at] = source.values[index]!;
      };
    case 'date':
      return (index) => {
        out.int32(4);
        out.int32(daysSince2000(source.values[index]!));
      };
    case 'bytes':
      return bytesField(out, source);
    case 'geometry': {
      const { z = false, m = false, type = '' } = column.property.geometry ?? {};
      const options = { z, m, multi: type.startsWith('Multi'), srid: column.srid ?? 0 };
      return (index) => {
        const at = out.field(wkbSize(source, index, options));
        writeWkb(out.view, at, source, index, options);
      };
    }
  }
}

function numberField(out: Output, type: string, values: Float64Array): Field {
  const size = type === 'int16' ? 2 : type === 'float64' ? 8 : 4;
  const isReal = type === 'float32';
  return (index) => {
    const at = out.field(size);
    if (size === 8) out.view.setFloat64(at, values[index]!);
    else if (size === 2) out.view.setInt16(at, values[index]!);
    else if (isReal) out.view.setFloat32(at, values[index]!);
    else out.view.setInt32(at, values[index]!);
  };
}

function bytesField(out: Output, source: BytesColumn): Field {
  switch (source.type) {
    case 'decimal':
      return (index) => writeNumeric(out, textAt(source, index));
    case 'time':
      return (index) => writeInt64(out, microseconds(`2000-01-01T${textAt(source, index)}`));
    case 'datetime':
      return (index) => writeInt64(out, microseconds(instantOf(textAt(source, index))));
    case 'uuid':
      return (index) => {
        const at = out.field(16);
        out.bytes.write(textAt(source, index).replaceAll('-', ''), at, 16, 'hex');
      };
  }
  const { bytes, starts, ends } = source;
  const lead = source.type === 'json' ? 1 : 0;
  return (index) => {
    const start = starts[index]!;
    const end = ends[index]!;
    let at = out.field(lead + end - start);
    const target = out.bytes;
    if (lead) target[at++] = JSONB_VERSION;
    if (end - start > SHORT_BYTES) target.set(bytes.subarray(start, end), at);
    else for (let from = start; from < end; from++) target[at++] = bytes[from]!;
  };
}

function writeInt64(out: Output, value: bigint): void {
  const at = out.field(8);
  out.view.setBigInt64(at, value);
}

/** In groups of four digits on both sides of the point. */
function writeNumeric(out: Output, digits: string): void {
  const [whole = '', fraction = ''] = digits.replace('-', '').split('.');
  const wholeGroups = Math.ceil(whole.length / 4);
  const count = wholeGroups + Math.ceil(fraction.length / 4);
  const padded = (whole.padStart(4 * wholeGroups, '0') + fraction).padEnd(4 * count, '0');
  out.int32(8 + 2 * count);
  out.int16(count);
  out.int16(wholeGroups - 1);
  out.int16(digits.startsWith('-') ? 0x4000 : 0);
  out.int16(fraction.length);
  for (let at = 0; at < padded.length; at += 4) out.int16(Number(padded.slice(at, at + 4)));
}

function microseconds(utc: string): bigint {
  const [clock, fraction = ''] = utc.split('.');
  const milliseconds = Date.parse(`${clock}Z`) - EPOCH_MS;
  return BigInt(milliseconds) * 1000n + BigInt(fraction.padEnd(6, '0'));
}

/** Counts in years that start in March, so that a leap day comes last. */
function daysSince2000(yyyymmdd: number): number {
  const month = ((yyyymmdd / 100) | 0) % 100;
  const year = ((yyyymmdd / 10000) | 0) - (month < 3 ? 1 : 0);
  const inYear = (((153 * ((month + 9) % 12) + 2) / 5) | 0) + (yyyymmdd % 100);
  return 365 * year + (year >> 2) - ((year / 100) | 0) + ((year / 400) | 0) + inYear - 730426;
}
