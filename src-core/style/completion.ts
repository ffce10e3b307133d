// What may come next in a filter that is being typed.
import type { Scalar } from '../model/project';
import type { ResolvedProperty } from '../model/resolve';
import { displayText } from '../values/format/present';
import { FUNCTIONS, quoteName, quoteValue } from '../values/cql';

export interface Completion {
  text: string;
  detail?: string;
}

export interface Place {
  /** Where the word starts that a completion replaces. */
  start: number;
  typed: string;
  expects: 'property' | 'operator' | 'value' | 'joiner';
  /** The property that is being tested. */
  property?: ResolvedProperty;
}

// Unlike the parser's, these tokens may be unfinished.
const TOKEN = /'(?:[^']|'')*'?|"(?:[^"]|"")*"?|[\p{L}\p{N}_.]+|[<>=!]+|\S/gu;
const OPERATORS = [
  '=',
  '<>',
  '<',
  '<=',
  '>',
  '>=',
  'IN (',
  'LIKE',
  'ILIKE',
  'BETWEEN',
  'IS NULL',
  'IS NOT NULL',
];

/** `before` is the text in front of the caret. */
export function placeIn(before: string, properties: ResolvedProperty[]): Place {
  const tokens = [...before.matchAll(TOKEN)];
  const last = tokens.at(-1);
  const isInWord =
    last && last.index + last[0].length === before.length && /^['"\p{L}\p{N}_]/u.test(last[0]);
  const typed = isInWord ? tokens.pop()![0] : '';

  let expects: Place['expects'] = 'property';
  let property: ResolvedProperty | undefined;
  let isInBetween = false;
  for (const [token] of tokens) {
    const word = token.toUpperCase();
    const named = properties.find(({ name }) => name === token || quoteName(name) === token);
    if (word === 'AND' || word === 'OR') {
      expects = isInBetween ? 'value' : 'property';
      isInBetween = false;
    } else if (/^(?:[<>=!]+|IN|I?LIKE|BETWEEN|,)$/.test(word)) {
      expects = 'value';
      isInBetween = word === 'BETWEEN';
    } else if (named && expects === 'property') [expects, property] = ['operator', named];
    else if (word === 'NULL' || (expects === 'value' && word !== '(')) expects = 'joiner';
  }
  return { start: before.length - typed.length, typed, expects, property };
}

/** `seen` are values that the data has for the property of the place. */
export function completionsAt(
  { typed, expects, property }: Place,
  properties: ResolvedProperty[],
  seen: Scalar[],
): Completion[] {
  const words = (list: string[]): Completion[] => list.map((text) => ({ text }));
  const values = property?.values?.map(({ value }) => value) ?? seen;
  const all = {
    property: [
      ...properties
        .filter(({ type }) => type !== 'geometry')
        .map(({ name, title }) => ({ text: quoteName(name), detail: title })),
      ...words(['NOT', ...[...FUNCTIONS.keys()].map((name) => `${name}(`)]),
    ],
    operator: words(OPERATORS),
    value: values.map((value) => ({
      text: quoteValue(value, property?.type),
      detail: property?.values && displayText(property, value),
    })),
    joiner: words(['AND', 'OR']),
  }[expects];
  const bare = (text: string): string => text.replace(/^['"]/, '').toLowerCase();
  return all.filter(({ text }) => text !== typed && bare(text).startsWith(bare(typed)));
}
