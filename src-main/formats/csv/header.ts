// Finds the row of column names, below any titles.
import type { Guess } from '../../../src-core/data/store';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { counted, shortened } from '../../../src-core/util/text';
import type { TextRange } from '../../pipeline/encoding/utf8-text';
import { warning } from '../../pipeline/row-warnings';
import { USUAL_MARKERS } from '../../../src-core/values/guess/type-guesser';
import { CHOSEN, labelled, NONE, wrongOption } from '../../pipeline/sources/options';
import { lineName, RowScanner, type CsvDialect, type RowPlace } from './rows';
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
const NO_UNIT = /^(?:[-–—]*|\[.*\]|\(.*\))$/;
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
  let names = isHeader ? first.cells : [];
  const [units, ...below] = headerRow === undefined && isHeader ? rows.slice(start + 1) : [];
  if (units && areSubheadings(first, units, below)) {
    while (scanner.line <= units.line) scanner.next();
    names = joinedNames(first, units);
    const message = `${text.file.name}: the column names are joined from ${at(first)} and ${at(units)}.`;
    const advice = `To read the second as data, set "headerRow" to ${first.line}.`;
    diagnostics.push(warning('header-joined', `${message} ${advice}`));
  } else if (units && areUnits(units, below)) {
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
    // Headings over several columns belong to the names below them.
    const spans =
      row.filled > 1 && !next.followsBlank && row.cells.some((cell, at) => cell && !next.cells[at]);
    if (spans && areSubheadings(row, next, rows.slice(index + 2))) return false;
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

/** Names below a heading that spans several columns, as lat and lon below Position. */
function areSubheadings(first: SampleRow, { cells }: SampleRow, below: SampleRow[]): boolean {
  const isName = (cell: string, index: number): boolean => {
    const values = valuesIn(below, index);
    const isYear = YEAR.test(cell) && !values.some((value) => YEAR.test(value));
    return (isWord(cell) || isYear) && holdsValues(values);
  };
  const isSpanned = (index: number): boolean =>
    !first.cells[index] && first.cells.slice(0, index).some(Boolean);
  return (
    cells.some((cell, index) => isSpanned(index) && isName(cell, index)) &&
    cells.every((cell, index) => !isValueLike(cell) || isName(cell, index))
  );
}

function joinedNames(first: SampleRow, second: SampleRow): string[] {
  let heading = '';
  return Array.from({ length: Math.max(first.cells.length, second.cells.length) }, (_, index) => {
    const own = second.cells[index] ?? '';
    heading = first.cells[index] || (own && heading);
    return `${heading} ${own}`.trim();
  });
}

/** Words above columns of values, or nothing but such words, dashes and units in brackets. */
function areUnits({ cells }: SampleRow, below: SampleRow[]): boolean {
  if (below.length < 2 || cells.some(isValueLike)) return false;
  const isLabel = (cell: string, index: number): boolean =>
    isWord(cell) && holdsValues(valuesIn(below, index));
  if (cells.filter(isLabel).length >= 2) return true;
  return (
    cells.length > 1 && cells.every((cell, index) => NO_UNIT.test(cell) || isLabel(cell, index))
  );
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
