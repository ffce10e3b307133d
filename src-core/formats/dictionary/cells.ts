// How texts are spelled in cells, so that each comes back from a spreadsheet as it went in.
import type { DependentCase } from '../../model/rules';

/** What a spreadsheet would trim, drop or refuse. */
const FRAGILE = /^$|^\s|\s$|[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
/** The start of a formula, or of what Excel reads as a number, a date or yes or no. */
const CONVERTED =
  /^'*(?:[=+\-@＝＋－＠#\d]|[.,($€£]\s?\d|(?:true|false)$|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ ./-]?\d)/i;
const SMALL_NUMBER = /^(?:0|[1-9]\d{0,8})$/;

/** A fragile text goes in double quotes, with JSON's escapes. */
export function spellText(text: string): string {
  return needsQuotes(text) ? quoted(text) : text;
}

export function readText(cell: string): string {
  const inner = unquoted(cell);
  return inner !== undefined && needsQuotes(inner) ? inner : cell;
}

/** Such as "section, lot" or "address.street". A name that holds the separator is quoted. */
export function spellNames(names: readonly string[], separator: ', ' | '.' | ':'): string {
  const isPlain = (name: string): boolean =>
    !name.includes(separator.trim()) && !/["\n]/.test(name) && !FRAGILE.test(name);
  return names.map((name) => (isPlain(name) ? name : quoted(name))).join(separator);
}

export function readNames(cell: string, separator: ',' | '.' | ':'): string[] {
  const parts = cell.match(new RegExp(`\\s*"(?:[^"\\\\]|\\\\.)*"|[^${separator}]+`, 'g')) ?? [];
  return parts
    .map((part) => part.trim())
    .filter(Boolean)
    .map((part) => unquoted(part) ?? part);
}

/** One line for each, such as "tree: oak, ash". */
export function spellCases(cases: readonly DependentCase[]): string {
  const lineOf = ({ when, values }: DependentCase): string =>
    `${spellNames([String(when)], ':')}: ${spellNames(values.map(String), ', ')}`.trimEnd();
  return cases.map(lineOf).join('\n');
}

/** Nothing where a line has no colon. */
export function readCases(cell: string): DependentCase[] | undefined {
  const lines = cell.split('\n').filter((line) => line.trim() !== '');
  const cases = lines.flatMap((line) => {
    const [, head, rest] = /^\s*("(?:[^"\\]|\\.)*"|[^:\s][^:]*)\s*:(.*)$/s.exec(line) ?? [];
    return head ? { when: readNames(head, ':')[0]!, values: readNames(rest!, ',') } : [];
  });
  return cases.length === lines.length ? cases : undefined;
}

/**
 * A CSV file cannot mark a cell as text, so an apostrophe goes before what Excel would run or
 * convert. Also after a semicolon, tab or line break: Excel may split a line there.
 */
export function guard(cell: string): string {
  const inner = cell.replace(/(?<=[;\t\n])(?='*[=+\-@])/g, "'");
  return CONVERTED.test(cell) && !SMALL_NUMBER.test(cell) ? `'${inner}` : inner;
}

export function unguard(cell: string): string {
  const inner = cell.replace(/(?<=[;\t\n])'(?='*[=+\-@])/g, '');
  return inner.startsWith("'") && CONVERTED.test(inner) ? inner.slice(1) : inner;
}

function needsQuotes(text: string): boolean {
  return FRAGILE.test(text) || readText(text) !== text;
}

function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\ufffe\uffff]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16)}`;
  });
}

function unquoted(cell: string): string | undefined {
  if (!cell.startsWith('"') || !cell.endsWith('"')) return undefined;
  try {
    return JSON.parse(cell) as string;
  } catch {
    return undefined;
  }
}
