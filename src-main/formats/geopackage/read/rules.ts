// What SQLite's defaults, checks and globs mean as constraints.
import type { Severity } from '../../../../src-core/model/diagnostic';
import type { Constraints, Property, Scalar, ValueType } from '../../../../src-core/model/project';
import { VALUE_TYPES } from '../../../../src-core/model/value-types';
import { takesConstraint } from '../../../../src-core/constraints/table';
import { designValue } from '../../../../src-core/constraints/constraint';

/** Tells the user what was not kept as it is. */
export type Tell = (message: string, severity?: Severity) => void;

const TOKEN =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|\[[^\]]*\]|[-+]?\.?\d[\d.]*(?:e[-+]?\d+)?|[\p{L}_][\p{L}\p{N}_$]*|[<>=!]+|\S/giu;

/** The value of a literal such as 'it''s', (-1.5) or TRUE. */
export function literalOf(sql: string): string | undefined {
  const text = sql.trim().replace(/^\((.*)\)$/s, '$1');
  if (/^'(?:[^']|'')*'$/.test(text)) return text.slice(1, -1).replaceAll("''", "'");
  return /^(?:[-+]?\.?\d[\d.]*(?:e[-+]?\d+)?|true|false)$/i.test(text) ? text : undefined;
}

export function scalarOf(text: string | undefined, type: ValueType): Scalar | undefined {
  return (designValue(text, type) as Scalar | null) ?? undefined;
}

export function setDefault(property: Property, type: ValueType, sql: string, tell: Tell): void {
  if (/^null$/i.test(sql)) return;
  const value = scalarOf(literalOf(sql), type);
  if (value !== undefined && takesConstraint(type, 'default')) property.default = value;
  else tell(`the default of "${property.name}", ${sql}, is not a fixed value and is left out.`);
}

/** False where the type has no such bound. */
export function setBound(
  target: Constraints & { name: string },
  type: ValueType,
  bound: { key: 'min' | 'max'; text: string; inclusive: boolean },
  tell: Tell,
): boolean {
  const { key, text, inclusive } = bound;
  if (!takesConstraint(type, key)) return false;
  const isWhole = VALUE_TYPES[type].family === 'integer';
  let spelled = text;
  if (isWhole && /^[-+]?\d+$/.test(text)) {
    spelled = String(BigInt(text) + (inclusive ? 0n : key === 'min' ? 1n : -1n));
  } else if (isWhole) {
    const [up, down] = [Math.ceil(Number(text)), Math.floor(Number(text))];
    spelled = String(key === 'min' ? (inclusive ? up : down + 1) : inclusive ? down : up - 1);
  }
  const value = scalarOf(spelled, type) as number | string | undefined;
  if (value === undefined) return false;
  target[key] = value;
  if (!isWhole && !inclusive) {
    tell(`"${target.name}" excludes ${text} itself, but as its ${key} that value is allowed.`);
  }
  return true;
}

export function patternOfGlob(glob: string): string {
  return glob.replace(/\[(\^?)(\]?[^\]]*)\]|[^]/gu, (part, negation?: string, members?: string) => {
    if (members) return `[${negation}${members.replace(/[\\[\]^]/g, '\\$&')}]`;
    if (part === '*') return '[\\s\\S]*';
    return part === '?' ? '[\\s\\S]' : part.replace(/[\\^$.+()[\]{}|]/g, '\\$&');
  });
}

/** Applies the CHECK constraints of a CREATE TABLE statement that are about one column. */
export function applyChecks(createSql: string, properties: Property[], tell: Tell): void {
  const tokens = (createSql.match(TOKEN) ?? []).filter((token) => !/^(?:--|\/\*)/.test(token));
  tokens.forEach((token, index) => {
    if (token.toUpperCase() !== 'CHECK' || tokens[index + 1] !== '(') return;
    const check = tokens.slice(index + 1, closingOf(tokens, index + 1) + 1);
    for (const part of conditionsOf(check)) {
      if (!applyCondition(part, properties, tell)) {
        tell(`the check ${part.join(' ')} cannot be expressed and is left out.`);
      }
    }
  });
}

function closingOf(tokens: string[], opening: number): number {
  for (let at = opening, depth = 0; at < tokens.length; at++) {
    if (tokens[at] === '(') depth++;
    if (tokens[at] === ')' && --depth === 0) return at;
  }
  return tokens.length;
}

/** The parts that must all hold. */
function conditionsOf(tokens: string[]): string[][] {
  if (tokens[0] === '(' && closingOf(tokens, 0) === tokens.length - 1) {
    return conditionsOf(tokens.slice(1, -1));
  }
  // A check passes on no value anyway, so "x IS NULL OR" before a test of x adds nothing.
  if (/^is null or$/i.test(tokens.slice(1, 4).join(' '))) {
    const rest = conditionsOf(tokens.slice(4));
    if (rest.every((part) => part.includes(tokens[0]!))) return rest;
  }
  const parts: string[][] = [];
  let [start, isInBetween] = [0, false];
  for (let at = 0; at < tokens.length; at++) {
    const word = tokens[at]!.toUpperCase();
    if (word === 'OR' || word === 'CASE') return [tokens];
    if (word === '(') at = closingOf(tokens, at);
    if (word === 'AND' && !isInBetween) parts.push(tokens.slice(start, (start = at + 1) - 1));
    if (word === 'AND' || word === 'BETWEEN') isInBetween = word === 'BETWEEN';
  }
  return start === 0 ? [tokens] : [...parts, tokens.slice(start)].flatMap(conditionsOf);
}

function applyCondition(tokens: string[], properties: Property[], tell: Tell): boolean {
  const literals = tokens.flatMap((token) => literalOf(token) ?? []);
  const columnAt = /^length$/i.test(tokens[0] ?? '') && tokens[1] === '(' ? 2 : 0;
  const name = tokens[columnAt]?.replace(/^["`[](.*).$/s, '$1').replaceAll('""', '"');
  const property = properties.find((one) => one.name.toLowerCase() === name?.toLowerCase());
  if (!property) return false;
  const type = property.type!;
  const form = tokens
    .map((token, at) => (at === columnAt ? 'x' : literalOf(token) === undefined ? token : '?'))
    .join(' ')
    .toLowerCase();
  const [first = '', second = ''] = literals;
  const bound = (key: 'min' | 'max', text: string, inclusive = true): boolean =>
    setBound(property, type, { key, text, inclusive }, tell);

  if (form === 'x is not null') return (property.required = true);
  if (form === 'x between ? and ?') return bound('min', first) && bound('max', second);
  if (/^x [<>]=? \?$/.test(form)) {
    return bound(form.includes('>') ? 'min' : 'max', first, form.includes('='));
  }
  if (/^x in \( \?(?: , \?)* \)$/.test(form)) {
    const values = [...new Set(literals.flatMap((text) => scalarOf(text, type) ?? []))];
    if (type === 'boolean') return values.length === 2;
    if (values.length === 0 || !takesConstraint(type, 'values')) return false;
    property.values = values.map((value) => ({ value }));
    return true;
  }
  if (form === 'x glob ?' && type === 'text') {
    property.pattern = patternOfGlob(first);
    return true;
  }
  const length = Number(first) - (form.includes('=') ? 0 : 1);
  const isLength = /^length \( x \) <=? \?$/.test(form) && Number.isInteger(length) && length > 0;
  if (!isLength || !takesConstraint(type, 'length')) return false;
  property.length = Math.min(length, property.length ?? length);
  return true;
}
