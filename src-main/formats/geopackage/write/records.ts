// A row in SQLite's record format: a header with the kind and size of each value, then the values.
import type { Batch, BytesColumn, Column } from '../../../../src-core/data/batch/batch';
import { textAt } from '../../../../src-core/data/batch/column';
import { halvesOf } from '../../../../src-core/util/typed-arrays';
import { hasKeyColumn, storedDatetime } from '../../../../src-core/formats/geopackage/ddl';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { putVarint, varintSize, type TablePages } from './pages';
import type { ShapeEncoder } from './shapes';

/** Adds the value of a row to the record, and returns its serial type. */
type Put = (index: number, key: number) => number;

const SERIAL = {
  null: 0,
  int8: 1,
  int16: 2,
  int32: 4,
  int64: 6,
  real: 7,
  zero: 8,
  blob: 12,
  text: 13,
};
const [ZERO, HYPHEN] = [0x30, 0x2d];
/** A loop copies fewer bytes than this sooner than a call does. */
const SHORT_COPY = 48;

export class RecordWriter {
  private bytes = Buffer.alloc(0);
  private view: DataView = new DataView(this.bytes.buffer);
  private end = 0;
  /** The values start here, and the header is put just before them once it is known. */
  private readonly valuesAt: number;

  constructor(
    private readonly table: GpkgTable,
    private readonly shapes: ShapeEncoder,
    private readonly pages: TablePages,
  ) {
    this.valuesAt = 5 * (table.columns.length + 2);
    this.grow(this.valuesAt);
  }

  add(batch: Batch, keyAt: (index: number) => number | bigint): void {
    const { table, valuesAt } = this;
    // The integer key is stored apart from the record, which has no value in its place.
    const cells = table.columns.map((planned) => {
      const column = batch.columns.get(planned.property.name)!;
      return planned.name === table.key.name
        ? undefined
        : { nulls: column.nulls, put: this.putOf(planned, column) };
    });
    if (!hasKeyColumn(table)) cells.unshift(undefined);
    const serials = new Uint32Array(cells.length);

    for (let index = 0; index < batch.length; index++) {
      const key = Number(keyAt(index));
      this.end = valuesAt;
      let serialBytes = 0;
      for (let at = 0; at < cells.length; at++) {
        const cell = cells[at];
        const serial = !cell || cell.nulls[index] ? SERIAL.null : cell.put(index, key);
        serials[at] = serial;
        serialBytes += serial < 128 ? 1 : varintSize(serial);
      }
      // The size of the header counts its own bytes.
      const headerSize = serialBytes + varintSize(serialBytes + varintSize(serialBytes));
      const { bytes } = this;
      let place = putVarint(bytes, valuesAt - headerSize, headerSize);
      for (let at = 0; at < cells.length; at++) {
        if (serials[at]! < 128) bytes[place++] = serials[at]!;
        else place = putVarint(bytes, place, serials[at]!);
      }
      this.pages.add(key, bytes, valuesAt - headerSize, this.end);
    }
  }

  private putOf({ storage }: GpkgColumn, column: Column): Put {
    switch (column.kind) {
      case 'geometry':
        return (index, key) => {
          const size = this.shapes.sizeOf(column, index);
          const at = this.reserve(size);
          this.shapes.write(this.view, at, column, index, key);
          return SERIAL.blob + 2 * size;
        };
      case 'int64': {
        const halves = halvesOf(column.values);
        return (index) => this.putLong(halves[2 * index + 1]!, halves[2 * index]!);
      }
      case 'date':
        return (index) => this.putDate(column.values[index]!);
      case 'bytes':
        if (storage === 'real') return (index) => this.putReal(Number(textAt(column, index)));
        if (column.type === 'datetime') return (index) => this.putDatetime(textAt(column, index));
        return (index) =>
          (storage === 'blob' ? SERIAL.blob : SERIAL.text) + 2 * this.copy(column, index);
      default:
        if (storage === 'real') return (index) => this.putReal(column.values[index]!);
        return (index) => this.putWhole(column.values[index]!);
    }
  }

  private putWhole(value: number): number {
    if (value === 0 || value === 1) return SERIAL.zero + value;
    const magnitude = Math.abs(value);
    const size =
      magnitude < 2 ** 7 ? SERIAL.int8 : magnitude < 2 ** 15 ? SERIAL.int16 : SERIAL.int32;
    const at = this.reserve(size);
    for (let place = 0; place < size; place++)
      this.bytes[at + place] = value >> (8 * (size - 1 - place));
    return size;
  }

  private putLong(high: number, low: number): number {
    if (high === low >> 31) return this.putWhole(low);
    const at = this.reserve(8);
    this.view.setInt32(at, high);
    this.view.setInt32(at + 4, low);
    return SERIAL.int64;
  }

  private putReal(value: number): number {
    const at = this.reserve(8);
    this.view.setFloat64(at, value);
    return SERIAL.real;
  }

  private putDate(yyyymmdd: number): number {
    const at = this.reserve(10);
    for (let place = 9, rest = yyyymmdd; place >= 0; place--) {
      const isHyphen = place === 4 || place === 7;
      this.bytes[at + place] = isHyphen ? HYPHEN : ZERO + (rest % 10);
      if (!isHyphen) rest = (rest / 10) | 0;
    }
    return SERIAL.text + 20;
  }

  private putDatetime(iso: string): number {
    const text = storedDatetime(iso);
    const at = this.reserve(text.length);
    return SERIAL.text + 2 * this.bytes.write(text, at, 'latin1');
  }

  /** Returns the number of bytes. */
  private copy({ bytes: from, starts, ends }: BytesColumn, index: number): number {
    const start = starts[index]!;
    const size = ends[index]! - start;
    const at = this.reserve(size);
    const { bytes } = this;
    if (size >= SHORT_COPY) bytes.set(from.subarray(start, start + size), at);
    else for (let offset = 0; offset < size; offset++) bytes[at + offset] = from[start + offset]!;
    return size;
  }

  private reserve(size: number): number {
    if (this.end + size > this.bytes.length) this.grow(this.end + size);
    return (this.end += size) - size;
  }

  private grow(size: number): void {
    const larger = Buffer.alloc(2 * size);
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer, larger.byteOffset);
  }
}
