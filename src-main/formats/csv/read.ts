import type { Batch } from '../../../src-core/data/batch/batch';
import { meetsBox, wantedColumns, wantedRows } from '../../../src-core/data/batch/row-query';
import type { ReadQuery } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { TextRange } from '../../pipeline/encoding/utf8-text';
import { RowWarnings } from '../../pipeline/row-warnings';
import { cellReader, shapeReader } from './cell-readers';
import { rowSkipper } from './data-rows';
import { RowScanner } from './rows';
import { ROWS_PER_STOP, type TableSurvey } from './survey';

const MOST_BATCH_ROWS = 4096;
const MOST_BATCH_CELLS = 1 << 18;
const MOST_BATCH_BYTES = 1 << 23;

export function* readTable(
  text: TextRange,
  table: TableSurvey,
  query: ReadQuery,
): Generator<Batch> {
  const { count, dialect, noValue, geometries } = table;
  const names = wantedColumns(table.schema, query);
  const capacity = Math.min(MOST_BATCH_ROWS, Math.ceil(MOST_BATCH_CELLS / names.length));
  const findings = new RowWarnings(text.file.name, dialect.isSheet ? 'row' : 'line');
  const context = { capacity, noValue, findings };
  const columns = new Map(table.columns.map((column) => [column.name, column]));
  const readers = names.map((name) => {
    const plan = geometries.find((geometry) => geometry.name === name);
    return plan ? shapeReader(plan, context) : cellReader(columns.get(name)!, context);
  });
  const probe =
    geometries[0] && shapeReader(geometries[0], { ...context, findings: new RowWarnings('') });
  const rowAt = rowFinder(text, table);
  const rows = new Uint32Array(capacity);
  let [length, size, left] = [0, 0, query.limit ?? Infinity];

  function finish(): Batch {
    query.onProgress?.((rows[length - 1]! + 1) / count);
    const built = new Map(names.map((name, index) => [name, readers[index]!.finish()]));
    const batch = { length, rows: rows.subarray(0, length), columns: built };
    length = size = 0;
    return batch;
  }

  for (const number of wantedRows(query, count)) {
    if (left <= 0) break;
    const row = rowAt(number);
    if (query.bbox) {
      if (number % MOST_BATCH_ROWS === 0) query.onProgress?.(number / count);
      probe?.start();
      probe?.add(row);
      if (!probe || !meetsBox(probe.builder, query.bbox)) continue;
    }
    if (length === 0) for (const reader of readers) reader.start();
    for (const reader of readers) reader.add(row);
    left--;
    rows[length++] = number;
    size += row.ends[row.count - 1]! - row.starts[0]!;
    if (length === capacity || size > MOST_BATCH_BYTES) yield finish();
  }
  if (length > 0) yield finish();
  for (const diagnostic of findings.diagnostics()) query.onDiagnostic?.(diagnostic);
}

/** Moves to a row by way of the last stop before it, unless reading on is shorter. */
function rowFinder(text: TextRange, table: TableSurvey): (number: number) => RowScanner {
  const { dialect, header, stops } = table;
  const row = new RowScanner(text, dialect);
  const skips = rowSkipper(header);
  let current = -Infinity;
  return (number) => {
    const stop = Math.floor(number / ROWS_PER_STOP);
    if (number < current || current < stop * ROWS_PER_STOP - 1) {
      row.seek({ position: stops[2 * stop]!, line: stops[2 * stop + 1]! });
      current = stop * ROWS_PER_STOP - 1;
    }
    while (current < number) {
      if (!row.next())
        throw new InputError(`${text.file.name} changed while it was read. Try again.`);
      if (!skips(row)) current++;
    }
    return row;
  };
}
