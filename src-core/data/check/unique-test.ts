// Finds the rows that share their values with another row. One pass keeps only a hash of each
// row; a second reads the rows whose hashes met and compares their real values.
import { keyOf } from '../../values/convert';
import { designValue } from '../../constraints/constraint';
import type { Scalar } from '../../model/project';
import type { Column } from '../batch/batch';
import { firstPointOf, type GeometryColumn } from '../../geometry/column';
import { valueAt } from '../batch/column';
import type { DesignedBatch, RowReader } from '../mapping/reader';
import { halvesOf, withRoom } from '../../util/typed-arrays';
import { Offenders, type Offence, type RowTest, type TestRun } from './row-test';
import { sourceValueAt } from './value-test';

/** Equal values of these types can differ in spelling, as 1.5 and 1.50 do. */
const LOOSELY_SPELLED = ['decimal', 'time', 'datetime', 'uuid'];
const FADE = 0.9993147;
const sums = new Float64Array(2);
const sumWords = halvesOf(sums);
const utf8 = new TextEncoder();

/** As in SQL, a row that lacks one of the values equals no other. `tick` may cancel. */
export function uniqueTest(reader: RowReader, properties: string[], tick: () => void): RowTest {
  return {
    properties,
    rules: ['unique'],
    settings: 'unique',
    start: async () => new UniqueRun(reader, properties, await reader.count(), tick),
  };
}

class UniqueRun implements TestRun {
  private hashes: Float64Array;
  private rows: Uint32Array;
  private count = 0;
  private readonly hasher = new Hasher();

  constructor(
    private readonly reader: RowReader,
    private readonly names: string[],
    expectedRows: number,
    private readonly tick: () => void,
  ) {
    this.hashes = new Float64Array(expectedRows);
    this.rows = new Uint32Array(expectedRows);
  }

  add(batch: DesignedBatch): void {
    const columns = this.columnsOf(batch);
    const feeds = columns.map((column) => this.hasher.feedOf(column));
    this.hashes = withRoom(this.hashes, this.count + batch.length);
    this.rows = withRoom(this.rows, this.count + batch.length);
    nextRow: for (let index = 0; index < batch.length; index++) {
      this.hasher.reset();
      for (let at = 0; at < feeds.length; at++) {
        if (columns[at]!.nulls[index]) continue nextRow;
        feeds[at]!(index);
      }
      this.hashes[this.count] = this.hasher.result();
      this.rows[this.count++] = batch.rows[index]!;
    }
  }

  async finish(): Promise<Offence[]> {
    const rows = this.rowsWithSharedHash();
    if (rows.length === 0) return [];

    const groupOfKey = new Map<string, number>();
    const sizes: number[] = [];
    const shown: (Scalar | null)[] = [];
    const groups = new Uint32Array(rows.length);
    let position = 0;
    for await (const batch of this.reader.read({
      properties: this.names,
      rows,
      onProgress: this.tick,
    })) {
      const columns = this.columnsOf(batch);
      for (let index = 0; index < batch.length; index++) {
        const key = JSON.stringify(columns.map((column) => exactKeyAt(column, index)));
        let group = groupOfKey.get(key);
        if (group === undefined) {
          groupOfKey.set(key, (group = sizes.push(0) - 1));
          shown.push(columns[0]!.kind === 'geometry' ? null : this.shownAt(batch, index));
        }
        sizes[group]!++;
        groups[position++] = group;
      }
    }

    const together = this.names.length > 1 ? this.names : undefined;
    const offenders = new Offenders(this.names.slice(0, 1), 'unique', together);
    groups.forEach((group, at) => {
      if (sizes[group]! > 1) offenders.add(rows[at]!, shown[group]);
    });
    return offenders.findings();
  }

  private rowsWithSharedHash(): Uint32Array {
    const { hashes, count } = this;
    const mask = 2 ** Math.ceil(Math.log2(1.5 * count + 2)) - 1;
    const slots = new Uint32Array(mask + 1);
    const shared = new Uint8Array(count);
    for (let at = 0; at < count; at++) {
      let slot = hashes[at]! & mask;
      while (slots[slot] && hashes[slots[slot]! - 1] !== hashes[at]) slot = (slot + 1) & mask;
      if (slots[slot]) shared[at] = shared[slots[slot]! - 1] = 1;
      else slots[slot] = at + 1;
    }
    let kept = 0;
    for (let at = 0; at < count; at++) if (shared[at]) this.rows[kept++] = this.rows[at]!;
    return this.rows.subarray(0, kept);
  }

  private columnsOf(batch: DesignedBatch): Column[] {
    return this.names.map((name) => batch.properties.get(name)!.column);
  }

  private shownAt(batch: DesignedBatch, index: number): Scalar {
    const values = this.names.map((name) => sourceValueAt(batch.properties.get(name)!, index));
    return values.length > 1 ? values.join(', ') : (values[0] as Scalar);
  }
}

/** The same text for equal values, and only for those. */
function exactKeyAt(column: Column, index: number): string {
  if (column.kind === 'geometry') return shapeKeyAt(column, index);
  const value = valueAt(column, index) as Scalar;
  if (!LOOSELY_SPELLED.includes(column.type)) return String(value);
  return keyOf(designValue(value, column.type) ?? value, column.type);
}

function shapeKeyAt(column: GeometryColumn, index: number): string {
  const { rowParts, partRings, ringPoints, partShapes, xy, z, m } = column;
  const [start, end] = [firstPointOf(column, index), firstPointOf(column, index + 1)];
  const layout: number[][] = [];
  for (let part = rowParts[index]!; part < rowParts[index + 1]!; part++) {
    const ringEnds = ringPoints.subarray(partRings[part]! + 1, partRings[part + 1]! + 1);
    layout.push([partShapes[part]!, ...ringEnds.map((point) => point - start)]);
  }
  const axes = [xy.subarray(2 * start, 2 * end), z?.subarray(start, end), m?.subarray(start, end)];
  return [layout.join(';'), ...axes.map((axis) => axis?.join())].join('|');
}

/** Mixes words into 52 bits, so that millions of different rows rarely meet. */
class Hasher {
  private readonly state = new Int32Array(2);

  reset(): void {
    this.state[0] = 0x2545f491;
    this.state[1] = 0x1b873593;
  }

  result(): number {
    this.mix(0);
    return (this.state[1]! >>> 12) * 2 ** 32 + (this.state[0]! >>> 0);
  }

  feedOf(column: Column): (index: number) => void {
    if (column.kind === 'geometry') return (index) => this.mixShape(column, index);
    if (column.kind === 'number') {
      const words = halvesOf(column.values);
      return (index) => this.mixDoubles(words, 2 * index, 2 * index + 2);
    }
    if (column.kind === 'int64') {
      const words = halvesOf(column.values);
      return (index) => this.mixAll(words, 2 * index, 2 * index + 2);
    }
    if (column.kind !== 'bytes') return (index) => this.mix(column.values[index]!);
    if (!LOOSELY_SPELLED.includes(column.type)) {
      return (index) => this.mixAll(column.bytes, column.starts[index]!, column.ends[index]!);
    }
    return (index) => {
      const bytes = utf8.encode(exactKeyAt(column, index));
      this.mixAll(bytes, 0, bytes.length);
    };
  }

  /** Two weighted sums stand for all coordinates, which is much quicker than mixing each. */
  private mixShape(column: GeometryColumn, index: number): void {
    const { xy } = column;
    const end = 2 * firstPointOf(column, index + 1);
    let x = 0;
    let y = 0;
    for (let at = 2 * firstPointOf(column, index); at < end; at += 2) {
      x = x * FADE + xy[at]!;
      y = y * FADE + xy[at + 1]!;
    }
    sums[0] = x;
    sums[1] = y;
    this.mixDoubles(sumWords, 0, 4);
  }

  private mixAll(words: Int32Array | Uint8Array, start: number, end: number): void {
    for (let at = start; at < end; at++) this.mix(words[at]!);
    this.mix(end - start);
  }

  private mixDoubles(words: Int32Array, start: number, end: number): void {
    for (let at = start; at < end; at += 2) {
      const low = words[at]!;
      const high = words[at + 1]!;
      const isZero = low === 0 && high << 1 === 0;
      this.mix(low);
      this.mix(isZero ? 0 : high);
    }
  }

  private mix(word: number): void {
    const { state } = this;
    const low = Math.imul(state[0]! ^ word, 0x9e3779b1);
    const high = Math.imul(state[1]! + word, 0x85ebca6b);
    state[0] = low ^ (low >>> 15);
    state[1] = high ^ (high >>> 13);
  }
}
