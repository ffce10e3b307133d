import { isAscii, isUtf8 } from 'node:buffer';
import type { Batch, Column } from '../../../../src-core/data/batch/batch';
import { wantedColumns } from '../../../../src-core/data/batch/row-query';
import type { ReadQuery } from '../../../../src-core/data/store';
import { Transcoder } from '../../../pipeline/encoding/transcoder';
import { FileWindow } from '../../../pipeline/files/data-file';
import { RowWarnings } from '../../../pipeline/row-warnings';
import { SPACE, type Records } from './dbf-cells';
import { columnReader, type ColumnReader } from './dbf-columns';
import type { ShapefileLayer, DbfTable } from './layer';
import { ShapeReader } from './shp-records';

// A batch's records fit in the processor's cache, because each column walks through them again.
const BATCH_BYTES = 1 << 19;
const MOST_BATCH_ROWS = 4096;
const MOST_BATCH_POINTS = 1 << 20;
const READ_AHEAD = 1 << 18;
const SPARSE_READ_AHEAD = 1 << 13;

export function rowCountOf({ recordCount, table }: ShapefileLayer): number {
  return recordCount - (table?.deleted.length ?? 0);
}

export function* readBatches(layer: ShapefileLayer, query: ReadQuery): Generator<Batch> {
  const { shp, table, geometryName } = layer;
  const { bbox, rows: wanted } = query;
  const names = wantedColumns(layer.schema, query);

  const rowCount = rowCountOf(layer);
  const total = wanted?.length ?? rowCount;
  const readAhead = total < rowCount / 16 ? SPARSE_READ_AHEAD : READ_AHEAD;
  const shapeFindings = new RowWarnings(shp?.file.name ?? '');
  const shapes = shp && new ShapeReader(shp, shapeFindings, readAhead);
  const wantsShapes = names.some((name) => name === geometryName);
  const attributes = table && new TableReader(table);
  const capacity = Math.min(
    MOST_BATCH_ROWS,
    Math.ceil(BATCH_BYTES / (table?.header.recordSize ?? 1)),
  );
  const rows = new Uint32Array(capacity);
  const records = new Uint32Array(capacity);
  const deleted = table?.deleted ?? [];
  let next = 0;
  let left = query.limit ?? Infinity;
  /** How many deleted records come before the current row. */
  let skipped = 0;

  /** Takes the next rows that the query asks for, and returns how many. */
  function select(): number {
    let length = 0;
    const stop = Math.min(total, next + 16 * capacity);
    while (next < stop && length < Math.min(capacity, left)) {
      const row = wanted ? wanted[next]! : next;
      next++;
      if (!(row >= 0 && row < rowCount)) continue;
      while (skipped > 0 && deleted[skipped - 1]! >= row + skipped) skipped--;
      while (skipped < deleted.length && deleted[skipped]! <= row + skipped) skipped++;
      if (bbox && !shapes?.meets(row + skipped, bbox)) continue;
      rows[length] = row;
      records[length++] = row + skipped;
      if (wantsShapes) shapes!.add(row + skipped);
      if (shapes && shapes.pointsInColumn > MOST_BATCH_POINTS) break;
    }
    return length;
  }

  while (next < total && left > 0) {
    shapes?.clear();
    const length = select();
    left -= length;
    query.onProgress?.(next / total);
    if (length === 0) continue;
    attributes?.moveTo(records.subarray(0, length));
    const columns = new Map<string, Column>();
    for (const name of names) {
      columns.set(name, name === geometryName ? shapes!.finish() : attributes!.column(name));
    }
    yield { length, rows: rows.subarray(0, length), columns };
  }
  const found = [shapeFindings, attributes?.findings].flatMap((one) => one?.diagnostics() ?? []);
  for (const diagnostic of found) query.onDiagnostic?.(diagnostic);
}

class TableReader {
  readonly findings: RowWarnings;
  private readonly window: FileWindow;
  private readonly transcoder: Transcoder;
  private readonly readers = new Map<string, ColumnReader>();
  private numbers: Uint32Array = new Uint32Array(0);
  private records: Records | undefined;

  constructor(private readonly table: DbfTable) {
    this.findings = new RowWarnings(table.file.name);
    this.window = new FileWindow(table.file, 0);
    this.transcoder = new Transcoder(table.encoding);
  }

  moveTo(numbers: Uint32Array): void {
    this.numbers = numbers;
    this.records = undefined;
  }

  column(name: string): Column {
    const { fields, header, memo } = this.table;
    let reader = this.readers.get(name);
    if (!reader) {
      const { findings, transcoder } = this;
      const context = { dialect: header.dialect, memo, findings, transcoder };
      this.readers.set(name, (reader = columnReader(fields.get(name)!, name, context)));
    }
    return reader((this.records ??= this.load()));
  }

  private load(): Records {
    const { numbers, window } = this;
    const { start, recordSize, recordCount } = this.table.header;
    const { length } = numbers;
    const starts = new Uint32Array(length);
    let first = numbers[0]!;
    let last = first;
    for (let index = 1; index < length; index++) {
      first = Math.min(first, numbers[index]!);
      last = Math.max(last, numbers[index]!);
    }
    const span = last - first + 1;
    if (span <= 4 * length && first + span <= recordCount) {
      const at = window.load(start + first * recordSize, span * recordSize);
      for (let index = 0; index < length; index++) {
        starts[index] = at + (numbers[index]! - first) * recordSize;
      }
      const { bytes, view } = window;
      const isPlainText = this.isPlainText(bytes.subarray(at, at + span * recordSize));
      return { length, bytes, view, starts, numbers, isPlainText };
    }

    // Scattered records are gathered. Those that the table lacks stay blank.
    const bytes = Buffer.alloc(length * recordSize, SPACE);
    numbers.forEach((record, index) => {
      starts[index] = index * recordSize;
      if (record >= recordCount) return;
      const at = window.load(start + record * recordSize, recordSize);
      window.bytes.copy(bytes, starts[index], at, at + recordSize);
    });
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return { length, bytes, view, starts, numbers, isPlainText: this.isPlainText(bytes) };
  }

  private isPlainText(bytes: Buffer): boolean {
    const isValid = this.table.encoding === 'UTF-8' ? isUtf8(bytes) : isAscii(bytes);
    return isValid && !bytes.includes(0);
  }
}
