import { enclose } from '../../util/quote';
import type { Project } from '../../model/project';
import { counted, formatCount } from '../../util/text';
import { DiagnosticList } from '../../model/diagnostic-list';
import type { ExportPlan, ExportRequest, Target } from '../../targets/target';
import { guard, spellText } from './cells';
import { cellOf, contentsOf, entriesOf, type Entry } from './entries';
import { ALL_COLUMNS, keysIn, PROJECT, SHEETS, type Sheet } from './sheets';

export interface DictionaryPlan extends ExportPlan {
  entries: Entry[];
}

const LONGEST_CELL = 32_767;
/** An escaped character takes this many at most. */
const LONGEST_ESCAPE = 6;
/** Keys that have rows of their own, or that say nothing of the design. */
const HELD_ELSEWHERE = [
  ...['id', 'properties', 'values', 'indexes', 'rules'],
  ...['featureTypes', 'propertyTypes', 'formatVersion', '$schema'],
];

export const xlsxTarget = {
  id: 'xlsx',
  label: 'Excel dictionary',
  description: 'The design as a workbook to edit and import again',
  extension: 'xlsx',
  group: 'Documents',
  language: 'text',
  files: true,
  scope: 'project',
  options: [],
  plan: (project, request): DictionaryPlan => plan(project, request, 'The workbook', outlineOf),
} satisfies Target;

export const csvTarget: Target = {
  id: 'csv',
  label: 'CSV dictionary',
  description: 'The design as one table to edit and import again',
  extension: 'csv',
  group: 'Documents',
  language: 'text',
  scope: 'project',
  options: [],
  plan: (project, request) => plan(project, request, 'The table', csvOf),
};

function plan(
  project: Project,
  { typeName }: ExportRequest,
  format: string,
  print: (entries: Entry[]) => string,
): DictionaryPlan {
  const findings = new DiagnosticList(format);
  const entries = entriesOf(project, contentsOf(project, typeName, findings));
  for (const sheet of SHEETS) {
    const own = entries.filter((entry) => entry.sheet === sheet);
    reportLimits(sheet, own, findings);
  }
  return { names: [], diagnostics: findings.list(), entries, write: () => print(entries) };
}

function reportLimits(sheet: Sheet, entries: Entry[], findings: DiagnosticList): void {
  const held = new Set([...keysIn(sheet), ...HELD_ELSEWHERE]);
  const leftOut = new Map<string, string>();
  for (const { item, path } of entries) {
    for (const [key, value] of Object.entries(item)) {
      if (!held.has(key)) {
        if (value !== undefined && !leftOut.has(key)) leftOut.set(key, path);
      } else if (isTooLong(value)) {
        const message = `Excel cuts a cell at ${formatCount(LONGEST_CELL)} characters. Shorten this ${key}.`;
        findings.add('error', 'too-long', `${path}/${key}`, message);
      }
    }
  }
  const [path] = leftOut.values();
  if (path === undefined) return;
  const keys = [...leftOut.keys()].map((key) => `"${key}"`).join(', ');
  const owner = sheet === PROJECT ? 'the project' : `each ${sheet.kind}`;
  const message = `${findings.format} leaves out ${keys} of ${owner}. Importing it onto the project keeps these.`;
  findings.note('not-held', path, message);
}

function isTooLong(value: unknown): boolean {
  if (typeof value !== 'string' || value.length * LONGEST_ESCAPE < LONGEST_CELL) return false;
  return spellText(value).length > LONGEST_CELL;
}

function outlineOf(entries: Entry[]): string {
  const parts = SHEETS.map((sheet) => {
    const { length } = entries.filter((entry) => entry.sheet === sheet);
    const headings = sheet.columns.map(({ heading }) => `  ${heading}\n`).join('');
    return `Sheet "${sheet.name}", ${counted(length, 'row')}\n${headings}`;
  });
  return parts.join('\n');
}

/** The byte-order mark tells Excel that the text is UTF-8. */
function csvOf(entries: Entry[]): string {
  const rows = [
    ALL_COLUMNS.map(({ heading }) => heading),
    ...entries.map((entry) => ALL_COLUMNS.map((column) => guard(cellOf(entry, column)))),
  ];
  const quote = (cell: string): string => (/[",;\t\n]/.test(cell) ? enclose(cell, '"') : cell);
  return `\ufeff${rows.map((cells) => `${cells.map(quote).join(',')}\r\n`).join('')}`;
}
