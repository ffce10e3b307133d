// Turns cells into columns of the declared type, or of a wider one where they do not fit it.
import { isUtf8 } from 'node:buffer';
import type { GeometryColumn } from '../../../../src-core/geometry/column';
import {
  buildColumn,
  type AttributeColumn,
  type AttributeType,
} from '../../../../src-core/data/batch/column-builder';
import { SHAPE_WARNINGS } from '../../../../src-core/geometry/repair';
import type { WkbReader } from '../../../../src-core/geometry/wkb-reader';
import type { Scalar } from '../../../../src-core/model/project';
import { convertValue, INTEGER_RANGES } from '../../../../src-core/values/convert';
import type { Value } from '../../../../src-core/values/value';
import { decode } from '../../../pipeline/encoding/names';
import type { Note, RowWarning } from '../../../pipeline/row-warnings';
import { CELL, type Cells } from './cells';

/** For text that is not UTF-8. `doubt` says that it is a guess. */
export interface LegacyEncoding {
  name: string;
  doubt?: RowWarning;
}

const BYTES_AS_TEXT: RowWarning = {
  code: 'bytes-as-text',
  text: 'a field that is not declared as bytes holds some. They are read as base64 text.',
};
const INFINITE: RowWarning = {
  code: 'number-infinite',
  text: 'an infinite number is read as no value.',
};

/** The bytes of the envelope, by its code in a geometry's flags. */
export const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const WIDER: Partial<Record<AttributeType, AttributeType[]>> = {
  boolean: [],
  int16: ['int32', 'int64', 'float64', 'decimal'],
  int32: ['int64', 'float64', 'decimal'],
  int64: ['float64', 'decimal'],
  float32: ['float64', 'decimal'],
  float64: ['decimal'],
};

export function geometryColumn(cells: Cells, reader: WkbReader, note: Note): GeometryColumn {
  const { kinds, bytes, offsets } = cells;
  reader.clear();
  for (let index = 0; index < kinds.length; index++) {
    if (kinds[index] === CELL.null) {
      reader.addNull();
      continue;
    }
    const outcome = reader.add(bytes, wkbStartOf(bytes, offsets[index]!), offsets[index + 1]);
    if (outcome !== 'exact') note(SHAPE_WARNINGS[outcome], index);
  }
  return reader.finish();
}

/** https://www.geopackage.org/spec/#gpb_format */
export function wkbStartOf(bytes: Uint8Array, start: number): number {
  const hasHeader = bytes[start] === 0x47 && bytes[start + 1] === 0x50;
  return start + (hasHeader ? 8 + (ENVELOPE_BYTES[(bytes[start + 3]! >> 1) & 7] ?? Infinity) : 0);
}

export function attributeColumn(
  cells: Cells,
  type: AttributeType,
  encoding: () => LegacyEncoding,
  note: Note,
): AttributeColumn {
  const direct = asDeclared(cells, type);
  if (direct) return direct;
  const values = Array.from(cells.kinds, (_, index) => valueOf(cells, index, type, encoding, note));
  for (const candidate of [type, ...(WIDER[type] ?? [])]) {
    const converted = convertAll(values, candidate);
    if (converted) return buildColumn(candidate, converted);
  }
  return buildColumn('text', values);
}

/** The usual case, which needs no value of its own for each cell. */
function asDeclared(cells: Cells, type: AttributeType): AttributeColumn | undefined {
  const { kinds, numbers, huge, bytes, offsets } = cells;
  const nulls = kinds.map((kind) => (kind === CELL.null ? 1 : 0));
  const allAre = (one: number, other = one): boolean =>
    kinds.every((kind) => kind === one || kind === other || kind === CELL.null);
  const allWithin = (low: number, high: number): boolean =>
    numbers.every((number) => number >= low && number <= high);

  switch (type) {
    case 'text':
    case 'binary': {
      const fits =
        type === 'text' ? allAre(CELL.text) && isUtf8(bytes) : allAre(CELL.blob, CELL.text);
      const [starts, ends] = [offsets.subarray(0, -1), offsets.subarray(1)];
      return fits ? { kind: 'bytes', type, nulls, bytes, starts, ends } : undefined;
    }
    case 'int16':
    case 'int32': {
      const fits = allAre(CELL.integer) && allWithin(...(INTEGER_RANGES[type] as [number, number]));
      return fits ? { kind: 'number', type, nulls, values: numbers } : undefined;
    }
    case 'int64': {
      if (!allAre(CELL.integer)) return undefined;
      const values = new BigInt64Array(kinds.length);
      numbers.forEach((number, index) => (values[index] = huge.get(index) ?? BigInt(number)));
      return { kind: 'int64', type, nulls, values };
    }
    case 'float32':
    case 'float64': {
      const isHeld = (number: number): boolean =>
        Number.isFinite(number) && (type === 'float64' || Math.fround(number) === number);
      const fits = allAre(CELL.real, CELL.integer) && huge.size === 0 && numbers.every(isHeld);
      return fits ? { kind: 'number', type, nulls, values: numbers } : undefined;
    }
    default:
      return undefined;
  }
}

function valueOf(
  { kinds, numbers, huge, bytes, offsets }: Cells,
  index: number,
  type: AttributeType,
  encoding: () => LegacyEncoding,
  note: Note,
): Scalar | null {
  const kind = kinds[index];
  if (kind === CELL.null) return null;
  if (kind === CELL.integer || kind === CELL.real) {
    const number = huge.get(index)?.toString() ?? numbers[index]!;
    if (number === Infinity || number === -Infinity) return (note(INFINITE, index), null);
    return type === 'binary' ? btoa(String(number)) : number;
  }
  const cell = bytes.subarray(offsets[index], offsets[index + 1]);
  if (type === 'binary') return cell.toString('base64');
  if (isUtf8(cell) && (kind === CELL.text || !cell.includes(0))) return cell.toString();
  if (kind === CELL.blob) return (note(BYTES_AS_TEXT, index), cell.toString('base64'));
  const { name, doubt } = encoding();
  if (doubt) note(doubt, index);
  return decode(cell, name);
}

function convertAll(values: (Scalar | null)[], type: AttributeType): Value[] | undefined {
  const converted: Value[] = [];
  for (const value of values) {
    const result = convertValue(value, type);
    if (!result.ok || (type === 'json' && !isJson(value))) return undefined;
    converted.push(result.value);
  }
  return converted;
}

function isJson(value: Scalar | null): boolean {
  try {
    JSON.parse(String(value));
    return true;
  } catch {
    return false;
  }
}
