// Turns what a server sends into values and columns.
import type { GeometryColumn } from '../../../src-core/geometry/column';
import { buildColumn, type AttributeColumn } from '../../../src-core/data/batch/column-builder';
import type { WkbReader } from '../../../src-core/geometry/wkb-writer';
import type { Scalar } from '../../../src-core/model/project';
import { convertValue } from '../../../src-core/values/convert';
import { shortestSingle } from '../../../src-core/values/digits';
import { SHAPE_WARNINGS } from '../../../src-core/geometry/repair';
import type { Note, RowWarning } from '../../pipeline/row-warnings';
import type { Field } from './table';

const NOT_A_NUMBER: RowWarning = {
  code: 'number-infinite',
  text: 'NaN or an infinite number is read as no value.',
};

const NESTED_ARRAY: RowWarning = {
  code: 'list-flattened',
  text: 'An array of several dimensions is read as one list of all its items.',
};
const TEXT_OR_BRACKET = /("[^"\\]*(?:\\.[^"\\]*)*")|[[\]]/g;

/** PostgreSQL's timestamptz and MySQL's timestamp. */
export function holdsMoments({ column }: Pick<Field, 'column'>): boolean {
  return /^timestamp(?:\(\d\))?(?: with time zone)?$/.test(
    column.userType?.baseType ?? column.sqlType,
  );
}

/** Null for a number that is none, and nothing for another value that does not fit the type. */
export function valueOfCell(cell: unknown, { type, column }: Field): Scalar | null | undefined {
  if (cell === null) return null;
  if (type === 'binary') return (cell as Buffer).toString('base64');
  let text = cell as string;
  if (type === 'text' || type === 'json') return text;
  if (/^(?:NaN|-?Infinity)$/.test(text)) return null;
  if (type === 'float32') return shortestSingle(Number(text));
  if (type === 'float64' || type === 'int16' || type === 'int32') return Number(text);
  if (type === 'datetime') {
    // Sessions are in UTC, and MySQL's timestamp does not say that it is.
    text = text.replace(' ', 'T').replace(/\+00$/, '') + (holdsMoments({ column }) ? 'Z' : '');
  }
  const result = convertValue(text, type);
  return result.ok ? (result.value as Scalar) : undefined;
}

/** Of the declared type, or text where a value does not fit it. */
export function attributeColumn(cells: unknown[], field: Field, note: Note): AttributeColumn {
  // An item of a JSON or composite type may hold a list itself.
  const { sqlType } = field.column;
  const isPlainArray =
    field.type === 'json' && sqlType.endsWith('[]') && !sqlType.startsWith('json');
  const values = cells.map((cell, index) => {
    if (isPlainArray && typeof cell === 'string' && /^\[\[[^{]*(?:"|$)/.test(cell)) {
      note(NESTED_ARRAY, index);
      return `[${cell.replace(TEXT_OR_BRACKET, '$1')}]`;
    }
    const value = valueOfCell(cell, field);
    if (value === null && cell !== null) note(NOT_A_NUMBER, index);
    return value;
  });
  if (!values.includes(undefined)) return buildColumn(field.type, values as (Scalar | null)[]);
  return buildColumn(
    'text',
    values.map((value, index) => (value === undefined ? (cells[index] as string) : value)),
  );
}

export function geometryColumn(cells: unknown[], reader: WkbReader, note: Note): GeometryColumn {
  reader.clear();
  cells.forEach((cell, index) => {
    if (cell === null) return reader.addNull();
    const outcome = reader.add(cell as Buffer);
    if (outcome !== 'exact') note(SHAPE_WARNINGS[outcome], index);
  });
  return reader.finish();
}
