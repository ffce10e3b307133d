// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- ambient, so not importable
/// <reference path="./papaparse.d.ts" />
import Papa from 'papaparse';
import { formatCount } from '../util/text';
import { convertValue, keyOf } from '../values/convert';
import { without } from './lookup';
import type { Code, Property, ValueType } from '../model/project';
import { readTypeSpelling } from '../model/type-spellings';
import { takesConstraint } from '../constraints/table';

const MAX_LENGTH = 5_000_000;
/** A title and a blank line may stand above the header. */
const HEADER_SEARCH_ROWS = 3;

/** The headings of each column. The first column is the one that every row needs. */
type Headings<K extends string> = Record<K, RegExp>;

const SIZE_WITH_COMMA = /\b((?:numeric|decimal|number|geometry) ?\(\w+), ?(\d+\))/gi;
const DESCRIPTION = /^(description|definition|comments?|notes?|remarks?|omschrijving)$/;
const CODE_HEADINGS = {
  value: /^(value|code|key|id|coded value|waarde)$/,
  label: /^(label|name|title|text|meaning|naam)$/,
  description: DESCRIPTION,
};
const FIELD_HEADINGS = {
  name: /^((field|column|property|attribute) ?(name)?|name|naam|veld)$/,
  type: /^((data|field) ?)?type$/,
  description: DESCRIPTION,
  title: /^(title|alias|label)$/,
  length: /^(length|width|size|lengte)$/,
  precision: /^precision$/,
  scale: /^(scale|decimals)$/,
  required: /^(required|mandatory|not null|verplicht)$/,
  nullable: /^(nullable|allow nulls?|optional)$/,
  unique: /^unique$/,
  unit: /^units?$/,
};

interface Line<K extends string> {
  cells: Partial<Record<K, string>>;
  report(problem: string): void;
}

/** Reads spreadsheet cells: value, label and description, or the columns that a header names. */
export function parsePastedCodes(
  text: string,
  type: ValueType,
): { codes: Code[]; problems: string[] } {
  const problems: string[] = [];
  const codes = new Map<string, Code>();
  for (const { cells, report } of readLines(text, CODE_HEADINGS, problems)) {
    const converted = convertValue(cells.value ?? null, type);
    if (!converted.ok) report(`"${cells.value}" is left out. ${converted.reason}`);
    else if (typeof converted.value === 'object') report('it has no value, so it is left out.');
    else if (codes.has(keyOf(converted.value, type)))
      report(`"${cells.value}" is repeated and left out.`);
    else codes.set(keyOf(converted.value, type), { ...cells, value: converted.value });
  }
  return { codes: [...codes.values()], problems };
}

/** Reads spreadsheet cells: name, type and description, or the columns that a header names. */
export function parsePastedFields(text: string): { properties: Property[]; problems: string[] } {
  const problems: string[] = [];
  // The comma in numeric(8,2) separates no cells.
  const guarded = text.replace(SIZE_WITH_COMMA, '$1.$2');
  const properties = readLines(guarded, FIELD_HEADINGS, problems).flatMap((line) => {
    if (line.cells.name !== undefined) return fieldOf(line.cells.name, line);
    line.report('it has no name, so it is left out.');
    return [];
  });
  return { properties, problems };
}

function fieldOf(name: string, { cells, report }: Line<keyof typeof FIELD_HEADINGS>): Property {
  const spelled = readTypeSpelling(cells.type ?? 'text');
  if (!spelled) report(`the type "${cells.type}" is unknown, so "${name}" is text.`);
  const type = spelled?.type ?? 'text';

  const read = (key: keyof typeof cells, as: 'boolean' | 'int32'): unknown => {
    const cell = cells[key]?.replace(/^(x|✓|ja)$/i, 'yes').replace(/^nee$/i, 'no');
    const converted = convertValue(cell ?? null, as);
    if (!converted.ok) report(`${key} "${cells[key]}" is left out. ${converted.reason}`);
    return converted.ok ? converted.value : null;
  };
  const property: Property = {
    name,
    title: cells.title,
    description: cells.description,
    unit: cells.unit,
    ...spelled,
    type,
  };
  for (const key of ['length', 'precision', 'scale'] as const) {
    const size = read(key, 'int32') as number | null;
    // Desktop GIS lists show 0 for a size that does not apply.
    if (size !== null && size > 0 && takesConstraint(type, key)) property[key] = size;
  }
  if (read('required', 'boolean') === true || read('nullable', 'boolean') === false)
    property.required = true;
  if (read('unique', 'boolean') === true) property.unique = true;
  return without(property, []);
}

function readLines<K extends string>(
  text: string,
  headings: Headings<K>,
  problems: string[],
): Line<K>[] {
  const rows = splitRows(text, problems);
  const keys = Object.keys(headings) as K[];
  const columnsOf = (cells: string[]): (K | undefined)[] =>
    cells.map((cell) =>
      keys.find((key) => headings[key].test(cell.toLowerCase().replace(/[\s_]+/g, ' '))),
    );
  const headerAt = rows.slice(0, HEADER_SEARCH_ROWS).findIndex(({ cells }, index) => {
    const found = columnsOf(cells).filter(Boolean);
    // One heading alone may be data: a field called "name", a code "id".
    const isPlain =
      found.length > 1 || (cells.length === 1 && /^(code|value|field( name)?)$/i.test(cells[0]!));
    const isFirstTable = rows
      .slice(0, index)
      .every((row) => found.length > 1 && row.cells.filter(Boolean).length === 1);
    return found.includes(keys[0]) && isPlain && isFirstTable;
  });

  const header = rows[headerAt]?.cells;
  const columns = (header ? columnsOf(header) : keys.slice(0, 3)).map((key, index, all) =>
    all.indexOf(key) === index ? key : undefined,
  );
  const unused = new Set<number>();
  const lines = rows.slice(headerAt + 1).map(({ cells, number }) => {
    const line: Line<K> = {
      cells: {},
      report: (problem) => problems.push(`Row ${number}: ${problem}`),
    };
    cells.forEach((cell, index) => {
      const key = columns[index];
      if (cell !== '' && key) line.cells[key] = cell;
      else if (cell !== '') unused.add(index);
    });
    return line;
  });
  for (const index of unused) {
    const column = header?.[index] ? `"${header[index]}"` : index + 1;
    problems.push(`Column ${column} is left out. A header row can name ${keys.join(', ')}.`);
  }
  return lines;
}

function splitRows(pasted: string, problems: string[]): { cells: string[]; number: number }[] {
  if (pasted.length > MAX_LENGTH) {
    problems.push(`Paste at most ${formatCount(MAX_LENGTH)} characters at a time.`);
    return [];
  }
  const text = pasted.replace(/\r\n?/g, '\n').replace(/^\uFEFF?(sep=.\n)?/, '');
  const { data, errors } = Papa.parse(text, {
    delimiter: delimiterOf(text),
    newline: '\n',
  });
  const [fault] = errors;
  if (fault)
    problems.push(
      `Row ${(fault.row ?? 0) + 1}: a quote is not closed, so rows may have run together.`,
    );
  const rows = data
    .map((cells, index) => ({ cells: cells.map((cell) => cell.trim()), number: index + 1 }))
    .filter(({ cells }) => cells.some(Boolean));
  const margin = rows.reduce(
    (least, { cells }) => Math.min(least, cells.findIndex(Boolean)),
    Infinity,
  );
  return rows.map((row) => ({ ...row, cells: row.cells.slice(margin) }));
}

/** Tabs win. A comma or semicolon must be on most lines, or it is just part of a single column. */
function delimiterOf(text: string): string {
  const lines = text
    .replace(/(?<=^|[\t;,\n])"[^"]*(?:""[^"]*)*"/g, 'x')
    .split('\n')
    .filter((line) => line.trim() !== '');
  const isOnMostLines = (mark: string): boolean =>
    lines.filter((line) => line.includes(mark)).length * 2 > lines.length;
  const isSpreadsheet = lines[0]?.includes('\t') || isOnMostLines('\t');
  return (!isSpreadsheet && [';', ','].find(isOnMostLines)) || '\t';
}
