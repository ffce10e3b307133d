// Turns one field of a batch of records into a column.
import type { Column } from '../../../../src-core/data/batch/batch';
import { BytesBuilder } from '../../../../src-core/data/batch/column-builder';
import { valueAt } from '../../../../src-core/data/batch/column';
import type { Constraints } from '../../../../src-core/model/project';
import { parseMoment } from '../../../../src-core/values/temporal';
import type { Transcoder } from '../../../pipeline/encoding/transcoder';
import type { RowWarning, RowWarnings } from '../../../pipeline/row-warnings';
import { binaryFieldOf, readBinaryField, type BinaryContext } from './dbf-binary';
import { cellText, contentEnd, contentStart, ZERO, type Records } from './dbf-cells';
import { isBitSet, type DbfField, type DbfHeader } from './dbf-header';
import { declaredNumberType, readNumbers } from './dbf-numbers';

export interface TableContext extends Pick<BinaryContext, 'dialect' | 'memo'> {
  transcoder: Transcoder;
  findings: RowWarnings;
}

export type ColumnReader = (records: Records) => Column;

const DAYS_IN_MONTH = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const NO_LOGICAL = 2;
const NOT_LOGICAL = 3;
const LOGICALS = new Uint8Array(256).fill(NOT_LOGICAL);
['FfNn0', 'TtYy1', '? *\0'].forEach((letters, meaning) => {
  for (const letter of letters) LOGICALS[letter.charCodeAt(0)] = meaning;
});

const TYPED_READERS: Record<string, (records: Records, field: DbfField) => Column | undefined> = {
  N: readNumbers,
  F: readNumbers,
  D: readDates,
  L: readLogicals,
};

export function declaredConstraints(field: DbfField, dialect: DbfHeader['dialect']): Constraints {
  const binary = binaryFieldOf(field, dialect);
  if (binary) return binary.constraints;
  if (field.letter === 'N' || field.letter === 'F') return { type: declaredNumberType(field) };
  if (field.letter === 'D') return { type: 'date' };
  if (field.letter === 'L') return { type: 'boolean' };
  return { type: 'text', length: Math.max(1, field.width) };
}

/** A batch in which some cell is not what the field declares is read as text. */
export function columnReader(field: DbfField, name: string, context: TableContext): ColumnReader {
  const { transcoder, findings } = context;
  const builder = new BytesBuilder();
  const binary = binaryFieldOf(field, context.dialect);
  const undecodable: RowWarning = {
    code: 'undecodable-text',
    text:
      `"${name}" has bytes that are not ${transcoder.encoding}, shown as \uFFFD. ` +
      'Choose another encoding if the text looks wrong.',
  };

  function readText(records: Records): Column {
    const { bytes, view, starts, length } = records;
    builder.start(length);
    for (let index = 0; index < length; index++) {
      const cell = starts[index]! + field.offset;
      const end = contentEnd(bytes, view, cell, field.width);
      const start = contentStart(bytes, view, cell, end);
      if (start === end || bytes[start] === 0) builder.addNull();
      else if (!transcoder.add(builder, bytes, start, end)) {
        findings.note(undecodable, records.numbers[index]!);
      }
    }
    return builder.finish('text');
  }

  /** Dates keep the one spelling in every batch, and the marks for "no value" their meaning. */
  function readMisfits(records: Records): Column {
    builder.start(records.length);
    for (let index = 0; index < records.length; index++) {
      const text = cellText(records, index, field);
      const one = { ...records, length: 1, starts: records.starts.subarray(index) };
      const typed = TYPED_READERS[field.letter]!(one, field);
      const value = typed ? valueAt(typed, 0) : text;
      if (value === null) builder.addNull();
      else builder.addText(String(value));
    }
    return builder.finish('text');
  }

  function read(records: Records): Column {
    if (binary) {
      const onUndecodable = (record: number): void => findings.note(undecodable, record);
      const { encoding } = transcoder;
      return readBinaryField(records, field, binary, { ...context, encoding, onUndecodable });
    }
    const readTyped = TYPED_READERS[field.letter];
    if (readTyped) return readTyped(records, field) ?? readMisfits(records);
    return (records.isPlainText && locateTexts(records, field)) || readText(records);
  }

  return (records) => {
    const column = read(records);
    for (let index = 0; field.nullBit !== undefined && index < records.length; index++) {
      if (isBitSet(records.bytes, records.starts[index]!, field.nullBit)) column.nulls[index] = 1;
    }
    return column;
  };
}

/** A column that points into the records. Nothing where a cell's edge cuts a character in two. */
function locateTexts(records: Records, { offset, width }: DbfField): Column | undefined {
  const { bytes, view, length } = records;
  const nulls = new Uint8Array(length);
  const starts = new Uint32Array(length);
  const ends = new Uint32Array(length);
  for (let index = 0; index < length; index++) {
    const cell = records.starts[index]! + offset;
    const next = cell + width;
    if (bytes[cell]! >> 6 === 2 || (next < bytes.length && bytes[next]! >> 6 === 2))
      return undefined;
    const end = contentEnd(bytes, view, cell, width);
    const start = contentStart(bytes, view, cell, end);
    starts[index] = start;
    ends[index] = end;
    if (start === end) nulls[index] = 1;
  }
  return { kind: 'bytes', type: 'text', nulls, bytes, starts, ends };
}

function readDates(records: Records, field: DbfField): Column | undefined {
  const { bytes, view, starts, length } = records;
  const nulls = new Uint8Array(length);
  const values = new Int32Array(length);
  for (let index = 0; index < length; index++) {
    const cell = starts[index]! + field.offset;
    const end = contentEnd(bytes, view, cell, field.width);
    let date = end === cell ? 0 : end - cell === 8 ? plainDate(bytes, cell) : -1;
    if (date < 0) date = unusualDate(cellText(records, index, field));
    if (date < 0) return undefined;
    values[index] = date;
    if (date === 0) nulls[index] = 1;
  }
  return { kind: 'date', type: 'date', nulls, values };
}

/** As yyyymmdd; 0 for no date and -1 for anything else, leap days included. */
function plainDate(bytes: Buffer, start: number): number {
  let date = 0;
  for (let at = start; at < start + 8; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit < 0 || digit > 9) return -1;
    date = date * 10 + digit;
  }
  const day = date % 100;
  const days = DAYS_IN_MONTH[((date / 100) | 0) % 100] ?? 0;
  return date === 0 || (date > 10_000 && day >= 1 && day <= days) ? date : -1;
}

function unusualDate(text: string): number {
  if (/^[0*\s/.-]*$/.test(text)) return 0;
  const { date, time } = parseMoment(text.replace(/[/.]/g, '-')) ?? {};
  return date && !time ? Number(date.replaceAll('-', '')) : -1;
}

function readLogicals(records: Records, { offset, width }: DbfField): Column | undefined {
  const { bytes, view, starts, length } = records;
  const nulls = new Uint8Array(length);
  const values = new Uint8Array(length);
  for (let index = 0; index < length; index++) {
    const cell = starts[index]! + offset;
    const start = contentStart(bytes, view, cell, cell + width);
    const meaning = start < cell + width ? LOGICALS[bytes[start]!]! : NO_LOGICAL;
    if (meaning === NOT_LOGICAL) return undefined;
    if (meaning === NO_LOGICAL) nulls[index] = 1;
    else values[index] = meaning;
  }
  return { kind: 'boolean', type: 'boolean', nulls, values };
}
