// What SQLite's defaults, checks and globs mean as constraints.
import type { Constraints, Property, Scalar, ValueType } from '../../../../src-core/model/project';
import { VALUE_TYPES } from '../../../../src-core/model/value-types';
import { takesConstraint } from '../../../../src-core/constraints/table';
import { designValue } from '../../../../src-core/constraints/constraint';
import {
  closingOf,
  conditionsIn,
  isSameName,
  splitAtAnd,
  unquoted,
  wordOf,
  type TableSql,
  type Token,
} from './table-sql';
import type { LayerSchema } from '../../../../src-core/data/store';
import { addImportedRule } from '../../../../src-core/importing/rules';
import { nameOfClause, readCondition } from './row-rules';

/** Tells the user what was not kept as it is. `notKept` names it for the type's list of those. */
export type Tell = (message: string, notKept?: string) => void;

const NOW =
  /^\(?(?:current_timestamp|(?:datetime\(|strftime\('%Y-%m-%d[T ]%H:%M:(?:%f|%S)Z?',)\s*'now'(?:,\s*'localtime')?\))\)?$/i;
const TODAY =
  /^\(?(?:current_date|(?:date\(|strftime\('%Y-%m-%d(?:T00:00:00.000Z?)?',)\s*'now'(?:,\s*'localtime')?\))\)?$/i;

export function leaveOut(tell: Tell, what: string): void {
  tell(`a design cannot say ${what}. Publishing to this file keeps it.`, what);
}

/** The value of a literal such as 'it''s', (-1.5) or TRUE. */
function literalOf(sql: string): string | undefined {
  const text = sql.trim().replace(/^\((.*)\)$/s, '$1');
  if (/^'(?:[^']|'')*'$/.test(text)) return text.slice(1, -1).replaceAll("''", "'");
  return /^(?:[-+]?\.?\d[\d.]*(?:e[-+]?\d+)?|true|false)$/i.test(text) ? text : undefined;
}

export function scalarOf(text: string | undefined, type: ValueType): Scalar | undefined {
  return (designValue(text, type) as Scalar | null) ?? undefined;
}

export function setDefault(property: Property, type: ValueType, sql: string, tell: Tell): void {
  if (/^null$/i.test(sql)) return;
  const defaultTo = NOW.test(sql) ? 'now' : TODAY.test(sql) ? 'today' : undefined;
  if (defaultTo && takesConstraint(type, 'defaultTo')) {
    property.defaultTo = type === 'date' ? 'today' : defaultTo;
    return;
  }
  const value = scalarOf(literalOf(sql), type);
  if (value !== undefined && takesConstraint(type, 'default')) property.default = value;
  else
    tell(
      `the default of "${property.name}", ${sql}, is not a fixed value and is left out.`,
      `the default ${sql} of ${property.name}`,
    );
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

/** Applies the CHECK constraints of a table: to one column where they are about that, else as rules. */
export function applyChecks({ items }: TableSql, schema: LayerSchema, tell: Tell): void {
  const { properties } = schema;
  for (const clause of items.flatMap(({ clauses }) =>
    clauses.filter(({ kind }) => kind === 'CHECK'),
  )) {
    const filters = conditionsIn(clause)
      .flatMap(testsOf)
      .flatMap((part) => {
        if (applyTest(part, properties, tell)) return [];
        const read = readCondition(part, properties);
        const check = `the check ${part.map(({ text }) => text).join(' ')}`;
        if (!read) tell(`${check} cannot be expressed and is left out.`, check);
        return read?.filter ?? [];
      });
    addImportedRule(schema, nameOfClause(clause), filters);
  }
}

/** The plain tests in one condition of a check. */
export function testsOf(tokens: Token[]): Token[][] {
  if (tokens[0]?.text === '(' && closingOf(tokens, 0) === tokens.length - 1) {
    return splitAtAnd(tokens.slice(1, -1)).flatMap(testsOf);
  }
  // A check passes on no value anyway, so "x IS NULL OR" before a test of x adds nothing.
  if (tokens.slice(1, 4).map(wordOf).join(' ') === 'IS NULL OR') {
    const rest = splitAtAnd(tokens.slice(4)).flatMap(testsOf);
    const isOfSame = (part: Token[]): boolean =>
      part.some(({ text }) => text === tokens[0]!.text) &&
      !part.some((token) => wordOf(token) === 'NULL');
    if (rest.every(isOfSame)) return rest;
  }
  return [tokens];
}

/** False where the test is about none of the properties, or a design cannot say it. */
export function applyTest(test: Token[], properties: Property[], tell: Tell): boolean {
  const tokens = test.map(({ text }) => text);
  const literals = tokens.flatMap((token) => literalOf(token) ?? []);
  const columnAt = /^length$/i.test(tokens[0] ?? '') && tokens[1] === '(' ? 2 : 0;
  const name = test[columnAt] && unquoted(test[columnAt]);
  const property = properties.find((one) => isSameName(one.name, name));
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
