import type { Batch, Column } from '../../../../src-core/data/batch/batch';
import { valueAt } from '../../../../src-core/data/batch/column';
import {
  WIDEST_FIELD,
  type FieldSize,
  type Needs,
} from '../../../../src-core/formats/shapefile/fields';
import { InputError } from '../../../../src-core/util/input-error';
import type { Limit } from '../../../pipeline/export/outgoing-rows';
import type { OutputFile } from '../../../pipeline/export/output-file';

export interface DbfField extends FieldSize {
  name: string;
  /** The name of its column. Absent for a field that numbers the rows. */
  property?: string;
}

const SPACE = 0x20;
const MOST_DECIMALS = 50;
const LONGEST_RECORD = 65_535;
/** A fixed day, so that the same rows give the same file. */
const VERSION_AND_DATE = [3, 100, 1, 1];

export const dbfLimit: Limit = (column, index) => {
  if (column.kind !== 'bytes') return undefined;
  const [start, end] = [column.starts[index]!, column.ends[index]!];
  const isBinary = column.type === 'binary';
  if ((isBinary ? 4 * Math.ceil((end - start) / 3) : end - start) > WIDEST_FIELD) {
    return `takes more than the ${WIDEST_FIELD} bytes of a shapefile's field`;
  }
  for (let at = start; at < end && !isBinary; at++) {
    if (column.bytes[at] === 0) return 'has a zero character, at which a shapefile ends the text';
  }
  return undefined;
};

/** What the values of one field need. */
export class FieldSurvey {
  needs: Needs | undefined;
  /** The values that padding changes: empty ones, and those with a space at either end. */
  padded = 0;

  add(column: Column, length: number): void {
    if (column.kind === 'boolean' || column.kind === 'date') return;
    for (let index = 0; index < length; index++) {
      if (column.nulls[index]) continue;
      const needs = (this.needs ??= { longest: 0, whole: 1, decimals: 0 });
      if (isCopied(column)) {
        const [start, end] = [column.starts[index]!, column.ends[index]!];
        needs.longest = Math.max(needs.longest, end - start);
        const { bytes } = column;
        if (start === end || bytes[start] === SPACE || bytes[end - 1] === SPACE) this.padded++;
        continue;
      }
      const text = String(valueAt(column, index));
      needs.longest = Math.max(needs.longest, text.length);
      if (text === '') this.padded++;
      if (text.includes('e')) {
        needs.decimals = Math.max(needs.decimals, decimalsOfTiny(text));
        continue;
      }
      const point = text.indexOf('.');
      needs.whole = Math.max(needs.whole, point < 0 ? text.length : point);
      if (point >= 0) needs.decimals = Math.max(needs.decimals, text.length - point - 1);
    }
  }
}

/** GDAL rounds to the declared decimals when it copies a field, so 1.5e-9 needs ten of them. */
function decimalsOfTiny(text: string): number {
  const [, fraction = '', exponent = 0] = /^-?\d(?:\.(\d+))?e-(\d+)$/.exec(text) ?? [];
  return Math.min(fraction.length + Number(exponent), MOST_DECIMALS);
}

export class DbfWriter {
  private count = 0;
  private readonly recordSize: number;

  constructor(
    readonly file: OutputFile,
    private readonly fields: DbfField[],
    typeName: string,
  ) {
    this.recordSize = fields.reduce((sum, { width }) => sum + width, 1);
    if (this.recordSize > LONGEST_RECORD) {
      throw new InputError(
        `The fields of ${typeName} are too wide together for a shapefile. Give its texts a shorter length, or use GeoPackage.`,
      );
    }
    file.write(this.header());
  }

  /** Returns what adds a row of this batch. */
  rowsOf(batch: Batch): (index: number) => void {
    const { file, fields, recordSize } = this;
    const columns = fields.map(({ property }) =>
      property === undefined ? undefined : batch.columns.get(property),
    );
    return (index) => {
      let at = file.reserve(recordSize);
      file.bytes.fill(SPACE, at, at + recordSize);
      at++;
      for (let field = 0; field < fields.length; field++) {
        const column = columns[field];
        if (!column) putText(file.bytes, at, fields[field]!, String(batch.rows[index]! + 1));
        else if (!column.nulls[index]) putCell(file.bytes, at, fields[field]!, column, index);
        at += fields[field]!.width;
      }
      this.count++;
    };
  }

  finish(): void {
    this.file.write(Uint8Array.of(0x1a));
    this.file.overwrite(0, this.header());
    this.file.close();
  }

  private header(): Buffer {
    const header = Buffer.alloc(32 * this.fields.length + 33);
    header.set(VERSION_AND_DATE);
    header.writeUInt32LE(this.count, 4);
    header.writeUInt16LE(header.length, 8);
    header.writeUInt16LE(this.recordSize, 10);
    this.fields.forEach(({ name, letter, width, decimals }, index) => {
      const at = 32 * (index + 1);
      header.write(name, at);
      header.write(letter, at + 11);
      header.set([width, decimals], at + 16);
    });
    header[header.length - 1] = 0x0d;
    return header;
  }
}

/** Its bytes go into the field as they are. */
function isCopied(column: Column): column is Extract<Column, { kind: 'bytes' }> & { type: 'text' } {
  return column.kind === 'bytes' && column.type !== 'binary' && column.type !== 'decimal';
}

function putCell(bytes: Buffer, at: number, field: DbfField, column: Column, index: number): void {
  if (column.kind === 'boolean') putText(bytes, at, field, column.values[index] ? 'T' : 'F');
  else if (column.kind === 'date') {
    putText(bytes, at, field, String(column.values[index]).padStart(8, '0'));
  } else if (isCopied(column)) {
    const end = column.ends[index]!;
    for (let from = column.starts[index]!; from < end; from++) bytes[at++] = column.bytes[from]!;
  } else putText(bytes, at, field, withDecimals(String(valueAt(column, index)), field.decimals));
}

/** Only the very large and the very small have an exponent, and keep it. */
function withDecimals(digits: string, decimals: number): string {
  if (decimals === 0 || digits.includes('e')) return digits;
  const point = digits.indexOf('.');
  return point < 0 ? `${digits}.${'0'.repeat(decimals)}` : digits.padEnd(point + 1 + decimals, '0');
}

function putText(bytes: Buffer, at: number, { letter, width }: DbfField, ascii: string): void {
  const start = letter === 'N' ? at + width - ascii.length : at;
  for (let offset = 0; offset < ascii.length; offset++)
    bytes[start + offset] = ascii.charCodeAt(offset);
}
