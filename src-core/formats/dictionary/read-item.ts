// The cells of one row as an item of the design.
import { applyChanges } from '../../model/change';
import type { Project, Scalar, ValueType } from '../../model/project';
import { readTypeSpelling } from '../../model/type-spellings';
import { GEOMETRY_TYPES, VALUE_TYPES } from '../../model/value-types';
import { convertValue } from '../../values/convert';
import { designValue } from '../../constraints/constraint';
import { readCases, readNames, readText } from './cells';
import type { Problems, Row } from './read-rows';
import type { CellKind } from './sheets';

interface CellReader {
  /** Absent when the cell cannot be read. */
  read(cell: string): unknown;
  advice?: string;
}

const READERS: Record<CellKind, CellReader> = {
  text: { read: readText },
  literal: { read: readText },
  names: { read: (cell) => readNames(cell, ',') },
  cases: { read: readCases, advice: 'Write one line for each value, such as tree: oak, ash.' },
  number: {
    read: (cell) => designValue(cell.replace(',', '.'), 'float64') ?? undefined,
    advice: 'Write a number.',
  },
  flag: {
    read(cell) {
      const flag = convertValue(cell.replace(/^[x✓]$/i, 'yes'), 'boolean');
      return flag.ok ? flag.value : undefined;
    },
    advice: 'Write yes or no.',
  },
  count: {
    read(cell) {
      if (/^(?:unbounded|\*)$/i.test(cell)) return 'unbounded';
      const count = convertValue(cell, 'int32');
      return count.ok ? count.value : undefined;
    },
    advice: 'Write a whole number.',
  },
  type: { read: readTypeSpelling, advice: `Choose from ${Object.keys(VALUE_TYPES).join(', ')}.` },
  shape: {
    read: (cell) => readTypeSpelling(cell)?.geometry?.type,
    advice: `Choose from ${GEOMETRY_TYPES.join(', ')}.`,
  },
};

/** Literals stay text: what they are depends on a type that another row may state. */
export function itemOf(row: Row, problems: Problems): object {
  let item = {} as Project;
  for (const column of row.sheet.columns) {
    const { key: path, kind } = column;
    const cell = row.cell(column);
    if (path === undefined || cell === '') continue;
    const value = READERS[kind].read(cell);
    if (value === undefined) {
      problems.error(row.place(column), `"${cell}" cannot be read. ${READERS[kind].advice}`);
    } else if (kind === 'type') {
      // A spelling such as varchar(20) or Polygon says more than the type.
      item = { ...item, ...(cell === 'geometry' ? { type: cell } : value) };
    } else if (
      value !== false ||
      path === '/timeZone' ||
      ('propertyType' in item && path.lastIndexOf('/') === 0)
    ) {
      // "No" says something only of a time zone, or where it overrides a property type.
      item = applyChanges(item, [{ path, value }]);
    }
  }
  return item;
}

/** Text that is no value of the type stays as it is, for the design checks to report. */
export function literalOf(text: Scalar, type: ValueType): Scalar {
  if (!/^(?:boolean|int|float)/.test(type)) return text;
  const converted = convertValue(text, type);
  return converted.ok && typeof converted.value !== 'object' ? converted.value : text;
}
