// Each reader gathers one column of a batch, a row at a time.
import type { Column } from '../../../src-core/data/batch/batch';
import { SHAPE } from '../../../src-core/geometry/column';
import { buildColumn, BytesBuilder } from '../../../src-core/data/batch/column-builder';
import { GeometryBuilder } from '../../../src-core/geometry/builder';
import { SHAPE_WARNINGS } from '../../../src-core/geometry/repair';
import { ShapeTextReader } from '../../../src-core/geometry/wkt-reader';
import type { Value } from '../../../src-core/values/value';
import type { RowWarning, RowWarnings } from '../../pipeline/row-warnings';
import { readSpelled, type Markers } from '../../../src-core/values/guess/type-guesser';
import type { GeometryPlan } from './geometry';
import { isIsoDatetimeAt, plainDateAt, readMoment } from '../../../src-core/values/guess/moments';
import { plainNumber, SimpleNumber } from '../../../src-core/values/guess/numbers';
import type { RowScanner } from './rows';
import type { TableColumn } from './column-survey';

export interface CellReader {
  start(): void;
  add(row: RowScanner): void;
  finish(): Column;
}

export interface ReadContext {
  /** The most rows in a batch. */
  capacity: number;
  noValue: Markers;
  findings: RowWarnings;
}

const SHORT_TEXT = 64;
const simple = new SimpleNumber();

export function cellReader(column: TableColumn, context: ReadContext): CellReader {
  const { type, cell } = column;
  const { capacity, noValue } = context;
  if (type === 'text' || type === 'datetime') return bytesReader(column, type, context);
  if (type !== 'int32' && type !== 'float64' && type !== 'date') {
    const values: Value[] = [];
    return {
      start: () => void (values.length = 0),
      add: (row) => void values.push(isMissing(row, column, noValue) ? null : valueAt(row, column)),
      finish: () => buildColumn(type, values),
    };
  }

  const nulls = new Uint8Array(capacity);
  const values = new Float64Array(capacity);
  let length = 0;
  const dateAt = (row: RowScanner): number =>
    plainDateAt(row.bytes, row.starts[cell]!, row.ends[cell]!, column.order) ||
    Number(momentAt(row, column)?.replaceAll('-', ''));
  return {
    start: () => void (length = 0),
    add(row) {
      let value = NaN;
      if (!isMissing(row, column, noValue))
        value = type === 'date' ? dateAt(row) : numberAt(row, column);
      nulls[length] = Number.isNaN(value) ? 1 : 0;
      values[length++] = value || 0;
    },
    finish() {
      const some = { nulls: nulls.subarray(0, length), values: values.subarray(0, length) };
      if (type !== 'date') return { kind: 'number', type, ...some };
      return { kind: 'date', type, nulls: some.nulls, values: Int32Array.from(some.values) };
    },
  };
}

function bytesReader(
  column: TableColumn,
  type: 'text' | 'datetime',
  context: ReadContext,
): CellReader {
  const builder = new BytesBuilder();
  return {
    start: () => builder.start(context.capacity),
    add(row) {
      if (isMissing(row, column, context.noValue) && !isEmptyText(row, column))
        return builder.addNull();
      const { bytes } = row;
      const start = row.starts[column.cell]!;
      const end = row.ends[column.cell]!;
      if (type === 'datetime' && !isIsoDatetimeAt(bytes, start, end)) {
        const moment = momentAt(row, column);
        if (moment === undefined) return builder.addNull();
        return builder.addText(moment.includes('T') ? moment : `${moment}T00:00:00`);
      }
      const target = builder.reserve(end - start);
      const { size } = builder;
      if (end - start > SHORT_TEXT) bytes.copy(target, size, start, end);
      else for (let at = start; at < end; at++) target[size + at - start] = bytes[at]!;
      if (type === 'datetime') target[size + 10] = 84;
      builder.endValue(size + end - start);
    },
    finish: () => builder.finish(type),
  };
}

/** Our own markers need no looking for: they fail to read as a number or a date. */
function isMissing(row: RowScanner, { cell }: TableColumn, { areChosen, texts }: Markers): boolean {
  return row.isEmpty(cell) || (areChosen && texts.has(row.textAt(cell).trim()));
}

function isEmptyText(row: RowScanner, { cell, type }: TableColumn): boolean {
  return (
    row.dialect.isRejects === true &&
    type === 'text' &&
    cell < row.count &&
    row.quoted[cell] !== 0 &&
    row.isEmpty(cell)
  );
}

function spelledNumber(row: RowScanner, { cell, mark = 'point' }: TableColumn): string | undefined {
  return plainNumber(row.textAt(cell).trim(), row.isStoredNumber(cell) ? 'point' : mark);
}

function numberAt(row: RowScanner, column: TableColumn): number {
  const { cell, mark } = column;
  const isSimple = simple.read(row.bytes, row.starts[cell]!, row.ends[cell]!);
  if (!isSimple || (simple.mark ?? mark) !== mark) return Number(spelledNumber(row, column));
  if (simple.isShort) return simple.value;
  const text = row.bytes.toString('latin1', row.starts[cell], row.ends[cell]);
  return Number(mark === 'comma' ? text.replace(',', '.') : text);
}

function momentAt(row: RowScanner, { cell, order }: TableColumn): string | undefined {
  return readMoment(row.textAt(cell).trim())?.[order!];
}

function valueAt(row: RowScanner, column: TableColumn): Value {
  const { type, cell } = column;
  const isSimple = simple.read(row.bytes, row.starts[cell]!, row.ends[cell]!);
  if (type === 'int64' && isSimple && !simple.mark) return row.textAt(cell);
  return readSpelled(
    row.textAt(cell).trim(),
    row.isStoredNumber(cell) ? { ...column, mark: 'point' } : column,
  );
}

export function shapeReader(
  plan: GeometryPlan,
  { noValue, findings }: ReadContext,
): CellReader & { builder: GeometryBuilder } {
  const shapes = 'column' in plan ? new ShapeTextReader(plan.spec) : undefined;
  const builder = shapes?.builder ?? new GeometryBuilder();
  const notes: Record<string, RowWarning> = {
    ...SHAPE_WARNINGS,
    damaged: {
      code: 'geometry-unreadable',
      text: `"${plan.name}" is no valid shape, and is left empty.`,
    },
    partial: {
      code: 'point-unreadable',
      text: 'a coordinate is missing or no number, so there is no point.',
    },
  };
  const isBlank = (row: RowScanner, column: TableColumn): boolean =>
    row.isEmpty(column.cell) || noValue.texts.has(row.textAt(column.cell).trim());

  function addPoint(row: RowScanner, x: TableColumn, y: TableColumn): void {
    const east = isMissing(row, x, noValue) ? NaN : numberAt(row, x);
    const north = isMissing(row, y, noValue) ? NaN : numberAt(row, y);
    if (Number.isFinite(east + north)) {
      builder.addPoint(east, north);
      builder.endRing();
      builder.endPart(SHAPE.Point);
      return builder.endRow(SHAPE.Point);
    }
    if (!isBlank(row, x) || !isBlank(row, y)) findings.note(notes.partial!, row.line - 1);
    builder.addNull();
  }

  function addShape(row: RowScanner, column: TableColumn): void {
    if (row.isEmpty(column.cell)) return builder.addNull();
    const note = notes[shapes!.add(row.bytes, row.starts[column.cell], row.ends[column.cell])];
    if (note && !isBlank(row, column)) findings.note(note, row.line - 1);
  }

  return {
    builder,
    start: () => builder.clear(),
    add: (row) => ('column' in plan ? addShape(row, plan.column) : addPoint(row, plan.x, plan.y)),
    finish: () => builder.finish(),
  };
}
