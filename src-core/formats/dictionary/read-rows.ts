// Finds the headings in grids of cells, and gives each row below them its sheet and its place.
// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient, so not importable
/// <reference path="../../editing/papaparse.d.ts" />
import Papa from 'papaparse';
import type { Diagnostic } from '../../model/diagnostic';
import { InputError } from '../../util/input-error';
import { counted } from '../../util/text';
import { unguard } from './cells';
import * as sheets from './sheets';

/** A sheet of a workbook, or without a name all of a CSV file. */
export interface Grid {
  name?: string;
  rows: string[][];
}

export interface Row {
  sheet: sheets.Sheet;
  cell(column: sheets.SheetColumn): string;
  /** Such as: plan.xlsx, sheet "Codes", row 4, column C (Value). */
  place(column?: sheets.SheetColumn): string;
}

const MOST_SHOWN = 10;
const HEADING_SEARCH_ROWS = 20;

/** Gathers faults, so that one import shows several. */
export class Problems {
  readonly warnings: Diagnostic[] = [];
  private readonly errors = new Set<string>();

  error(place: string, message: string): void {
    this.errors.add(`${place}: ${message}`);
  }

  warn(place: string, message: string): void {
    const text = `${place}: ${message}`;
    this.warnings.push({ code: 'not-imported', severity: 'warning', message: text, path: '' });
  }

  stopOnErrors(): void {
    if (this.errors.size === 0) return;
    const more = this.errors.size - MOST_SHOWN;
    const rest = more > 0 ? [`And ${counted(more, 'more fault')}.`] : [];
    throw new InputError([...[...this.errors].slice(0, MOST_SHOWN), ...rest].join('\n'));
  }
}

/** `separator` defaults to the commonest in the line of the headings. */
export function splitTable(text: string, place: string, separator?: string): string[][] {
  const body = text.replace(/\r\n?/g, '\n').replace(/^\ufeff?("?sep=."?\n)?/, '');
  const headings = body.split('\n', 100).find(sheets.looksLikeDictionary) ?? '';
  const count = (mark: string): number => headings.split(mark).length;
  const delimiter = separator ?? [',', ';', '\t', '|'].sort((a, b) => count(b) - count(a))[0]!;
  const { data, errors } = Papa.parse(body, { delimiter, newline: '\n' });
  const [fault] = errors;
  if (!fault) return data;
  throw new InputError(
    `${place}, row ${(fault.row ?? 0) + 1}: a quote is not closed. Close it, or double it.`,
  );
}

export function rowsIn(grids: Grid[], fileName: string, problems: Problems): Row[] {
  const placeOf = ({ name }: Grid): string =>
    name === undefined ? fileName : `${fileName}, sheet "${name}"`;
  if (grids.length === 1) return readGrid(grids[0]!, undefined, placeOf(grids[0]!), problems);

  const unread = new Map(grids.map((grid) => [sheets.plainName(grid.name ?? ''), grid]));
  unread.delete(sheets.plainName(sheets.HELP_SHEET));
  const rows = sheets.SHEETS.flatMap((sheet) => {
    const grid = unread.get(sheets.plainName(sheet.name));
    unread.delete(sheets.plainName(sheet.name));
    if (grid) return readGrid(grid, sheet, placeOf(grid), problems);
    if (sheet.isOptional) return [];
    problems.error(
      fileName,
      `the sheet "${sheet.name}" is missing. Put it back, with its headings.`,
    );
    return [];
  });
  for (const grid of unread.values()) {
    problems.warn(placeOf(grid), 'it is no sheet of a dictionary, so it is left out.');
  }
  return rows;
}

/** Without `only`, the first column says what each row is. */
function readGrid(
  grid: Grid,
  only: sheets.Sheet | undefined,
  place: string,
  problems: Problems,
): Row[] {
  const columns = only?.columns ?? sheets.ALL_COLUMNS;
  const byHeading = new Map(columns.map((one) => [sheets.plainName(one.heading), one]));
  const scores = grid.rows
    .slice(0, HEADING_SEARCH_ROWS)
    .map((cells) => cells.filter((cell) => byHeading.has(sheets.plainName(cell))).length);
  const top = Math.max(0, scores.indexOf(Math.max(...scores)));
  const headings = grid.rows[top] ?? [];
  const found = headings.map((cell) => byHeading.get(sheets.plainName(cell)));
  const indexes = new Map(columns.map((column) => [column, found.indexOf(column)]));

  const isNeeded = (column: sheets.SheetColumn): boolean =>
    only !== undefined ||
    column === sheets.KIND ||
    sheets.SHEETS.some((sheet) => !sheet.isOptional && sheet.columns.includes(column));
  const faulty = columns.filter((one) => {
    const { length } = found.filter((other) => other === one);
    return length > 1 || (length === 0 && !one.isOptional && isNeeded(one));
  });
  for (const column of faulty) {
    const fault = found.includes(column)
      ? 'is there twice. Remove one.'
      : 'is missing. Put it back; hide a column that you do not need.';
    problems.error(`${place}, row ${top + 1}`, `the column "${column.heading}" ${fault}`);
  }
  if (faulty.length > 0) return [];

  const strays = new Set<number>();
  const rows = grid.rows.flatMap((raw, index): Row[] => {
    if (index <= top) return [];
    const cells = raw.map((cell) => (only ? cell.trim() : unguard(cell.trim())));
    cells.forEach((text, at) => text && !found[at] && strays.add(at));
    const cell: Row['cell'] = (column) => cells[indexes.get(column)!] ?? '';
    const placeOf: Row['place'] = (column) => {
      const letters = column && sheets.columnLetters(indexes.get(column)!);
      return `${place}, row ${index + 1}${column ? `, column ${letters} (${column.heading})` : ''}`;
    };
    const filled = columns.filter((column) => cell(column) !== '');
    if (filled.length === 0) return [];
    const kind = only ? only.kind : sheets.plainName(cell(sheets.KIND));
    const sheet = sheets.SHEETS.find((one) => one.kind === kind);
    if (!sheet) {
      const kinds = sheets.SHEETS.map((one) => one.kind).join(', ');
      problems.error(placeOf(sheets.KIND), `"${kind}" is no kind of row. Choose from ${kinds}.`);
      return [];
    }
    for (const column of filled) {
      if (column === sheets.KIND || sheet.columns.includes(column)) continue;
      problems.warn(
        placeOf(column),
        `a row of kind "${kind}" has no such cell, so it is left out.`,
      );
    }
    return [{ sheet, cell, place: placeOf }];
  });
  for (const at of strays) {
    const heading = headings[at]?.trim() ? ` (${headings[at].trim()})` : '';
    const column = `${place}, column ${sheets.columnLetters(at)}${heading}`;
    problems.warn(column, 'it is no column of a dictionary, so it is left out.');
  }
  return rows;
}
