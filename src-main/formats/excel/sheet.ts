// Copies a sheet into comma-separated text, so that it is read by the same rules as any table.
// SpreadsheetML: https://ecma-international.org/publications-and-standards/standards/ecma-376/
import { enclose } from '../../../src-core/util/quote';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import type { CsvDialect } from '../csv/rows';
import type { DataFile } from '../../pipeline/files/data-file';
import { scratchFile } from '../../pipeline/files/scratch';
import { RowWarnings, type RowWarning } from '../../pipeline/row-warnings';
import { spellNumber } from './number-formats';
import type { SharedParts } from './workbook';
import { damaged, readXml, RichText, type Attributes } from './xml';

export const SHEET_DIALECT: CsvDialect = { separator: 44, quote: 34, isSheet: true };

const [LAST_ROW, LAST_COLUMN] = [1_048_576, 16_384];
const WRITE_SIZE = 1 << 16;
/** Shared texts and empty cells make a copy larger than its sheet, but not this much. */
const MOST_GROWTH = 50;
const ANY_GROWTH = 1 << 28;

const NO_RESULT: RowWarning = {
  code: 'formula-without-result',
  text: 'a formula has no stored result, and is read as no value. Save the workbook from Excel.',
};
const MERGED: RowWarning = {
  code: 'merged-cells',
  text: 'cells are merged. Only the first of them has the value.',
};

/** What a sheet holds beside its cells, by the element that stands for it. */
const EXTRAS = new Map([
  ['hyperlink', 'the addresses of links'],
  ['legacyDrawing', 'comments'],
  ['drawing', 'pictures and charts'],
  ['oleObject', 'embedded objects'],
]);

export interface SheetCopy {
  /** What is not in the copy. */
  unread: string[];
  file: DataFile;
  diagnostics: Diagnostic[];
}

export function copySheet(
  sheet: DataFile,
  name: string,
  shared: SharedParts,
  isFrom1904: boolean,
): SheetCopy {
  const findings = new RowWarnings(name, 'row');
  const unread = new Set<string>();
  const text = new RichText();
  let [row, column, rowsEnded, commas, size] = [0, 0, 0, 0, 0];
  let cell: Attributes = {};
  let awaitsResult = false;
  let pending = '';

  function open(element: string, attributes: Attributes): void {
    text.open(element);
    if (element === 'row') {
      const number = attributes.r === undefined ? row + 1 : Number(attributes.r);
      if (!(number > row && number <= LAST_ROW)) throw damaged(sheet, 'its rows are out of order');
      [row, column, commas] = [number, 0, 0];
      pending += '\n'.repeat(row - 1 - rowsEnded);
      rowsEnded = row - 1;
    } else if (element === 'c') {
      const number = attributes.r === undefined ? column + 1 : columnOf(attributes.r);
      if (!(number > column && number <= LAST_COLUMN)) {
        throw damaged(sheet, `the cells of row ${row} are out of order`);
      }
      [column, cell, awaitsResult] = [number, attributes, false];
      text.take();
    } else if (element === 'f') {
      awaitsResult = true;
    } else if (element === 'mergeCell') {
      findings.note(MERGED, Number(/\d+/.exec(attributes.ref ?? '')?.[0] ?? 1) - 1);
    } else if (EXTRAS.has(element)) {
      unread.add(EXTRAS.get(element)!);
    }
  }

  function spell(stored: string): string {
    const { t: type = 'n', s: style = 0 } = cell;
    if (stored === '') return '';
    if (type === 'b') return String(stored === '1' || stored === 'true');
    if (type === 'n' && Number.isFinite(Number(stored))) {
      return spellNumber(stored, shared.formats[Number(style)], isFrom1904);
    }
    const value = type === 's' ? shared.strings[Number(stored)]?.trim() : stored;
    if (value === undefined) throw damaged(sheet, `a text of row ${row} is missing`);
    return value && enclose(value, '"');
  }

  const file = scratchFile({ name, stamp: sheet.stamp }, (write) => {
    function close(element: string): void {
      text.close(element);
      if (element !== 'c') return;
      const value = spell(text.take().trim());
      if (value === '') {
        if (awaitsResult && cell.t !== 'str') findings.note(NO_RESULT, row - 1);
        return;
      }
      pending += ','.repeat(column - 1 - commas) + value;
      commas = column - 1;
      if (pending.length < WRITE_SIZE) return;
      if ((size += pending.length) > Math.max(ANY_GROWTH, MOST_GROWTH * sheet.size)) {
        throw new InputError(`${name} is mostly empty or repeated cells. Save the table as CSV.`);
      }
      write(pending);
      pending = '';
    }
    readXml(sheet, { open, close, text: (piece) => text.add(piece) });
    write(pending);
  });
  return { file, unread: [...unread], diagnostics: findings.diagnostics() };
}

/** 28 for AB7. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) {
    column = 26 * column + (reference.charCodeAt(at) & 31);
  }
  return column;
}
