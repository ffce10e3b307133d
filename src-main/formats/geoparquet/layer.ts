// The rows of a Parquet file in batches. Only the wanted row groups and columns are read.
import type { SchemaTree } from 'hyparquet';
import type { Batch } from '../../../src-core/data/batch/batch';
import { shapesMeeting, wantedColumns, wantedRows } from '../../../src-core/data/batch/row-query';
import { take, takeRows } from '../../../src-core/data/batch/take-rows';
import type { ReadQuery } from '../../../src-core/data/store';
import type { GeometryColumn } from '../../../src-core/geometry/column';
import type { Source } from '../../../src-core/model/project';
import { InputError } from '../../../src-core/util/input-error';
import type { DataFile } from '../../pipeline/files/data-file';
import { RowWarnings, type Note } from '../../pipeline/row-warnings';
import type { SurveyedLayer } from '../../pipeline/sources/surveyed-store';
import { attributeReader, type ColumnReader } from './attributes';
import { describeParquet, shapeCode, specOf, type Field } from './describe';
import { Cursor, leavesOf, openParquet, type ParquetFile } from './pages';
import { shapeReader } from './shapes';

const MOST_ROWS = 8192;
const BATCH_BYTES = 8 * 2 ** 20;

export function parquetLayer(file: DataFile, name: string, source: Source): SurveyedLayer {
  const parquet = openParquet(file);
  const count = Number(parquet.metadata.num_rows);
  if (count >= 2 ** 32) throw new InputError(`${file.name} has too many rows. Split it.`);
  const { schema, fields } = describeParquet(parquet, name, source);
  for (const field of fields) if (field.needsSurvey) surveyShapes(parquet, field);

  function* read(query: ReadQuery): Generator<Batch> {
    const names = wantedColumns(schema, query);
    const shape = query.bbox && fields.find(({ encoding }) => encoding)?.property.name;
    if (query.bbox && shape === undefined) return;
    const needed = fields.filter(
      ({ property: { name } }) => name === shape || names.includes(name),
    );
    const findings = new RowWarnings(file.name, 'row');
    const limit = query.limit ?? Infinity;
    let given = 0;
    for (let batch of batchesOf(parquet, needed, query, findings)) {
      query.onProgress?.((batch.rows.at(-1)! + 1) / count);
      if (shape !== undefined) {
        const kept = shapesMeeting(batch.columns.get(shape) as GeometryColumn, query.bbox!);
        batch = only(batch, names, Uint32Array.from(kept.slice(0, limit - given)));
      }
      if (batch.length > 0) yield batch;
      if ((given += batch.length) >= limit) break;
    }
    for (const diagnostic of findings.diagnostics()) query.onDiagnostic?.(diagnostic);
  }
  return { schema, count, read };
}

function surveyShapes(parquet: ParquetFile, field: Field): void {
  const { name, geometry } = field.property;
  const codes = new Set<number>();
  for (const { columns } of batchesOf(parquet, [field], {}, new RowWarnings(''))) {
    const { shapes, z, m } = columns.get(name) as GeometryColumn;
    for (const shape of shapes) if (shape) codes.add(shapeCode(shape, z, m));
  }
  Object.assign(geometry!, specOf([...codes]));
}

function* batchesOf(
  parquet: ParquetFile,
  fields: Field[],
  query: ReadQuery,
  findings: RowWarnings,
): Generator<Batch> {
  const { row_groups: groups, num_rows: total } = parquet.metadata;
  const columnIndexes = new Map(leavesOf(parquet.root).map((leaf, index) => [leaf, index]));
  const wanted = wantedRows(query, Number(total));
  let left = query.bbox ? Infinity : (query.limit ?? Infinity);
  let next = wanted.next();
  let rows = new Uint32Array(0);
  const note: Note = (finding, index) => findings.note(finding, rows[index]!);

  /** Gives a function that reads the field at `rows`, in a group that starts at this row. */
  function open({ node, encoding, property }: Field, group: number, start: number) {
    const cursors = new Map(
      leavesOf(node).map((leaf) => [
        leaf,
        new Cursor(parquet, group, leaf, columnIndexes.get(leaf)!),
      ]),
    );
    const cursorOf = (leaf: SchemaTree): Cursor => cursors.get(leaf)!;
    const read: ColumnReader = encoding
      ? shapeReader(node, encoding, property.geometry!, cursorOf, note)
      : attributeReader(node, cursorOf, note);
    let row = start;
    const skipTo = (index: number): void => {
      while (row++ < rows[index]!) for (const cursor of cursors.values()) cursor.skipRow();
    };
    return () => [property.name, read(rows.length, skipTo)] as const;
  }

  let end = 0;
  for (const [group, { num_rows, total_byte_size }] of groups.entries()) {
    const start = end;
    end += Number(num_rows);
    const fitting = Math.ceil((BATCH_BYTES * Number(num_rows)) / Number(total_byte_size));
    const size = fitting >= 1 ? Math.min(MOST_ROWS, fitting) : MOST_ROWS;
    let readers: ReturnType<typeof open>[] | undefined;
    while (left > 0 && !next.done && next.value < end) {
      rows = new Uint32Array(Math.min(size, left));
      let length = 0;
      while (length < rows.length && !next.done && next.value < end) {
        const row: number = (rows[length++] = next.value);
        while (!next.done && next.value <= row) next = wanted.next();
      }
      rows = rows.subarray(0, length);
      left -= length;
      readers ??= fields.map((field) => open(field, group, start));
      yield { length, rows, columns: new Map(readers.map((read) => read())) };
    }
  }
}

function only({ rows, columns }: Batch, names: string[], indexes: Uint32Array): Batch {
  const taken = new Map(names.map((name) => [name, takeRows(columns.get(name)!, indexes)]));
  return { length: indexes.length, rows: take(rows, indexes), columns: taken };
}
