import { InputError } from '../../util/input-error';

export class FilterError extends InputError {
  /** `position` counts characters from 0. */
  constructor(
    readonly reason: string,
    readonly position: number,
  ) {
    super(`At character ${position + 1}: ${reason}`);
  }
}

export interface Token {
  kind: 'word' | 'keyword' | 'name' | 'text' | 'number' | 'date' | 'symbol' | 'end';
  /** Without its quotes; a keyword in capitals. */
  value: string;
  start: number;
  end: number;
}

export const KEYWORDS: ReadonlySet<string> = new Set(
  'AND OR NOT BETWEEN IN LIKE ILIKE IS NULL TRUE FALSE INCLUDE EXCLUDE'.split(' '),
);

const SPACE = /\s*/y;
const SHAPES: [Token['kind'], RegExp][] = [
  ['date', /\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?)?/y],
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy],
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy],
  ['symbol', /<>|!=|<=|>=|[=<>+\-*/(),]/y],
];

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; ;) {
    SPACE.lastIndex = at;
    at += SPACE.exec(text)![0].length;
    if (at >= text.length) return [...tokens, { kind: 'end', value: '', start: at, end: at }];
    const token = `'"`.includes(text[at]!) ? quotedAt(text, at) : plainAt(text, at);
    tokens.push(token);
    at = token.end;
  }
}

function plainAt(text: string, start: number): Token {
  for (const [kind, shape] of SHAPES) {
    shape.lastIndex = start;
    const value = shape.exec(text)?.[0];
    if (value === undefined) continue;
    const end = start + value.length;
    if (/^[a-z]+$/i.test(value) && KEYWORDS.has(value.toUpperCase()))
      return { kind: 'keyword', value: value.toUpperCase(), start, end };
    return { kind, value: value === '!=' ? '<>' : value, start, end };
  }
  const character = String.fromCodePoint(text.codePointAt(start)!);
  const advice = '&|'.includes(character)
    ? 'Join conditions with AND or OR.'
    : `Put text in 'single' quotes and an unusual property name in "double" quotes.`;
  throw new FilterError(`${character} cannot stand here. ${advice}`, start);
}

function quotedAt(text: string, start: number): Token {
  const quote = text[start]!;
  let close = text.indexOf(quote, start + 1);
  while (close >= 0 && text[close + 1] === quote) close = text.indexOf(quote, close + 2);
  if (close < 0) throw new FilterError(`this quote is never closed. Add a ${quote}.`, start);
  const value = text.slice(start + 1, close).replaceAll(quote + quote, quote);
  return { kind: quote === '"' ? 'name' : 'text', value, start, end: close + 1 };
}
