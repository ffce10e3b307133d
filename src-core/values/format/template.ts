import { InputError } from '../../util/input-error';
import { valueIn, type Row } from '../value';

/** Where a text names a property. */
export interface NameSpan {
  /** The property, after the properties that it is nested in. */
  names: string[];
  start: number;
  end: number;
  /** The text that names another property in this place. */
  spell(name: string): string;
}

const PLACEHOLDER = /\{\{|\}\}|\{([^{}]+)\}/g;

/** Puts raw values into "{street} {houseNumber}". A missing value gives no text. */
export function fillTemplate(template: string, row: Row): string {
  return template.replace(PLACEHOLDER, (match, name: string | undefined) => {
    if (name === undefined) return match.charAt(0);
    const value = valueIn(row, name) ?? '';
    return typeof value === 'object' ? JSON.stringify(value) : String(value);
  });
}

export function templateProperties(template: string): string[] {
  return [...new Set(templateSpans(template).flatMap((span) => span.names))];
}

export function templateSpans(template: string): NameSpan[] {
  return [...template.matchAll(PLACEHOLDER)].flatMap(({ 1: name, index }) =>
    name === undefined
      ? []
      : { names: [name], start: index + 1, end: index + 1 + name.length, spell },
  );
}

/** Writes a name into each of the spans of a template or expression. */
export function renameSpans(text: string, spans: readonly NameSpan[], name: string): string {
  return [...spans]
    .sort((a, b) => b.start - a.start)
    .reduce(
      (rest, span) => rest.slice(0, span.start) + span.spell(name) + rest.slice(span.end),
      text,
    );
}

function spell(name: string): string {
  if (/[{}]/.test(name)) {
    throw new InputError('A template uses this property, so its name cannot contain { or }.');
  }
  return name;
}

export type TemplatePart = string | { name: string };

/** The plain texts and the properties of a template, in their order. */
export function templateParts(template: string): TemplatePart[] {
  const plain = (from: number, to?: number): string =>
    template.slice(from, to).replace(/([{}])\1/g, '$1');
  const parts: TemplatePart[] = [];
  let cursor = 0;
  for (const { names, start, end } of templateSpans(template)) {
    parts.push(plain(cursor, start - 1), { name: names[0]! });
    cursor = end + 1;
  }
  return [...parts, plain(cursor)].filter((part) => part !== '');
}

export function templateOf(parts: readonly TemplatePart[]): string {
  return parts
    .map((part) => (typeof part === 'string' ? part.replace(/[{}]/g, '$&$&') : `{${part.name}}`))
    .join('');
}
