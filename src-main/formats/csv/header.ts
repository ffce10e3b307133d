// Finds the row of column names, below any titles.
import type { Guess } from '../../../src-core/data/store';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { counted } from '../../../src-core/util/text';
import type { TextRange } from '../../pipeline/encoding/utf8-text';
import { warning } from '../../pipeline/row-warnings';
import { USUAL_MARKERS } from '../../../src-core/values/guess/type-guesser';
import {
  CHOSEN,
  labelled,
  lineName,
  NONE,
  shortened,
  wrongOption,
} from '../../pipeline/sources/options';
import { RowScanner, type CsvDialect, type RowPlace } from './rows';
import {
  commonest,
  isValueLike,
  nextFilledRow,
  preview,
  sampleRows,
  type SampleRow,
} from './sample';

export interface Header {
  /** Empty where the table has no header. */
  names: string[];
  /** How many cells a row should have. */
  width: number;
  firstRow: RowPlace;
  guess: Guess;
  diagnostics: Diagnostic[];
}

const MOST_TITLES = 50;
const MOST_CHOICES = 10;
const YEAR = /^(?:1[89]|2[01])\d\d(?:-\d\d-\d\d)?$/;

export function findHeader(text: TextRange, dialect: CsvDialect, { headerRow }: Source): Header {
  const { rows, fault } = sampleRows(text, dialect);
  if (fault && rows.length < 2) throw fault;
  if (rows.length === 0) throw new InputError(`${text.file.name} is empty.`);
  const scanner = new RowScanner(text, dialect);
  const at = (row: SampleRow): string => lineName(scanner, row.line);
  const start = headerRow === NONE ? rows.findIndex(isPastHint) : tableStart(rows);
  const isLine = headerRow !== undefined && headerRow !== NONE;
  const first = isLine ? rowOnLine(scanner, headerRow) : (rows[start] ?? rows[0]!);
  const { isHeader, evidence, sure } =
    headerRow === undefined
      ? judgeHeader(first, rows.slice(start + 1), at(first))
      : { isHeader: isLine, evidence: CHOSEN, sure: true };
  scanner.seek(first);
  scanner.next();
  if (isHeader) scanner.next();

  const diagnostics: Diagnostic[] = [];
  const units = rows[start + 1];
  if (headerRow === undefined && isHeader && units && areUnits(units, rows.slice(start + 2))) {
    while (scanner.line <= units.line) scanner.next();
    const skipped = `skipped "${preview(units)}" on ${at(units)}, which looks like units or labels`;
    const advice = `To read it as data, set "headerRow" to ${first.line}.`;
    diagnostics.push(warning('units-row', `${text.file.name}: ${skipped}. ${advice}`));
  }
  const titles = rows.filter((row) => row.line < first.line && isPastHint(row));
  if (titles.length > 0) {
    const skipped = `${counted(titles.length, 'row')} above ${at(first)}`;
    const message = `skipped ${skipped}, starting with "${preview(titles[0]!)}". To start elsewhere`;
    diagnostics.push(warning('title-rows', `${text.file.name}: ${message}, set "headerRow".`));
  }
  if (!sure) {
    const message = `${text.file.name}: ${evidence} If that is wrong, set "headerRow".`;
    diagnostics.push(warning('header-unsure', message));
  }
  const offered = new Set([
    ...rows.slice(0, MOST_CHOICES),
    rows.find((row) => row.line === first.line) ?? first,
  ]);
  const choices = [...offered].map((row) => {
    const label = at(row).replace(/^./, (letter) => letter.toUpperCase());
    return { value: String(row.line), label, sample: preview(row) };
  });
  const guess = labelled({
    option: 'headerRow',
    label: 'Column names',
    value: isHeader ? String(first.line) : NONE,
    evidence,
    sure,
    choices: [...choices, { value: NONE, label: 'None' }],
  });
  const firstRow = { position: scanner.position, line: scanner.line };
  const names = isHeader ? first.cells : [];
  const width = isHeader ? names.findLastIndex(Boolean) + 1 : first.cells.length;
  return { names, width, firstRow, guess, diagnostics };
}

/** Excel takes a first line such as sep=; for a hint. */
function isPastHint({ cells }: SampleRow): boolean {
  return !/^sep=/i.test(cells[0]!);
}

function rowOnLine(scanner: RowScanner, line: string): SampleRow {
  let row = nextFilledRow(scanner);
  while (row && row.line < Number(line)) row = nextFilledRow(scanner);
  if (row?.line === Number(line)) return row;
  throw wrongOption('headerRow', line, 'none, or the number of a line that has values');
}

/** The index of the first row that is no title. */
function tableStart(rows: SampleRow[]): number {
  const usual = commonest(rows.map(({ filled }) => filled).filter((filled) => filled > 1)) || 1;
  const isTitle = (row: SampleRow, index: number): boolean => {
    const next = rows[index + 1];
    if (!next) return false;
    if (row.cells[0]!.startsWith('#') && row.filled !== usual) return true;
    const isNames = (other: SampleRow): boolean => !other.cells.some(isValueLike);
    // Tables from R and pandas leave their first column unnamed.
    if (row.filled === 1 && usual === 2 && !row.cells[0] && !isNames(next)) return false;
    if (row.filled === 1 && usual > 1) return true;
    const below = rows.slice(index + 1, index + MOST_CHOICES);
    const names = below.find((other) => other.filled > row.filled);
    if (!names || names.filled < usual || !isNames(names)) return false;
    const data = rows[rows.indexOf(names) + 1];
    return names.followsBlank || row.filled < usual / 2 || (!!data && !isNames(data));
  };
  return Math.max(
    0,
    rows.slice(0, MOST_TITLES).findIndex((row, index) => !isTitle(row, index)),
  );
}

/** Words above every column of values, as in a second header row. */
function areUnits({ cells }: SampleRow, below: SampleRow[]): boolean {
  if (below.length < 2 || cells.some(isValueLike)) return false;
  const labels = cells.filter((cell, index) => isWord(cell) && holdsValues(valuesIn(below, index)));
  return labels.length >= 2;
}

function isWord(text: string): boolean {
  return text !== '' && !USUAL_MARKERS.texts.has(text) && !isValueLike(text);
}

function valuesIn(rows: SampleRow[], column: number): string[] {
  return rows.map(({ cells }) => cells[column] ?? '').filter(Boolean);
}

function holdsValues(texts: string[]): boolean {
  return texts.filter(isValueLike).length > texts.length / 2;
}

function judgeHeader(
  { cells }: SampleRow,
  below: SampleRow[],
  place: string,
): { isHeader: boolean; evidence: string; sure: boolean } {
  const columns = cells.flatMap((name, index) => {
    return name ? { name, values: valuesIn(below, index) } : [];
  });
  const valueLike = columns.filter(({ name }) => isValueLike(name));
  const named = columns.find(({ name, values }) => isWord(name) && holdsValues(values));
  const areYears = valueLike.every(
    ({ name, values }) => YEAR.test(name) && !values.every((value) => YEAR.test(value)),
  );
  if (named) {
    const evidence = `On ${place}, "${shortened(named.name)}" is a word, and below it are numbers, dates or shapes.`;
    return { isHeader: true, evidence, sure: areYears };
  }
  if (valueLike.length === 0) {
    const repeated = columns.find(({ name, values }) => values.includes(name));
    const evidence = repeated
      ? `The names are taken from ${place}, although "${shortened(repeated.name)}" is also a value.`
      : `All cells on ${place} are text, and none comes back below.`;
    return { isHeader: true, evidence, sure: !repeated };
  }
  const value = `"${shortened(valueLike[0]!.name)}" on ${place}`;
  const evidence = areYears
    ? `${value} is taken for a column name, as the values below it are of another kind.`
    : `${value} is a value, so the table is read without column names.`;
  return { isHeader: areYears, evidence, sure: false };
}
