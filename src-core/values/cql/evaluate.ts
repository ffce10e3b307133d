// Decides as GeoTools does: a test on a missing value is false, so its NOT (and <>) is true.
import { convertValue, textOf } from '../convert';
import { compareDigits, compareText, parseDigits } from '../digits';
import { instantOf } from '../temporal';
import { valueIn, type Row, type Value } from '../value';
import { functionOf, sharedDomain, type Domain, type PropertyTypes } from './functions';
import { likeTest } from './like';
import { spelledOut, type Arithmetic, type Comparison, type Filter, type Operand } from './tree';

export type RowTest = (row: Row) => boolean;
type Getter = (row: Row) => Value;

export const ORDERS: Record<Comparison, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

const OPERATIONS: Record<Arithmetic, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

const compiled = new WeakMap<Filter, { types?: PropertyTypes; test: RowTest }>();

export function matches(filter: Filter, row: Row, types?: PropertyTypes): boolean {
  let entry = compiled.get(filter);
  if (!entry || entry.types !== types) {
    entry = { types, test: compileFilter(filter, types) };
    compiled.set(filter, entry);
  }
  return entry.test(row);
}

export function compileFilter(filter: Filter, types?: PropertyTypes): RowTest {
  switch (filter.kind) {
    case 'constant':
      return () => filter.value;
    case 'and':
    case 'or': {
      const tests = filter.parts.map((part) => compileFilter(part, types));
      if (filter.kind === 'and') return (row) => tests.every((test) => test(row));
      return (row) => tests.some((test) => test(row));
    }
    case 'not': {
      const test = compileFilter(filter.part, types);
      return (row) => !test(row);
    }
    case 'between':
    case 'in':
      return compileFilter(spelledOut(filter), types);
    case 'null': {
      const get = getterOf(filter.value);
      return (row) => get(row) === null;
    }
    case 'like': {
      const get = getterOf(filter.value);
      const isLike = likeTest(filter.pattern, filter.ignoreCase);
      return (row) => anyOf(get(row), (value) => value !== null && isLike(textOf(value)));
    }
    case 'compare': {
      const [left, right] = [getterOf(filter.left), getterOf(filter.right)];
      const domain = sharedDomain(filter.left, filter.right, types);
      const holds = ORDERS[filter.operator];
      return (row) => anyOf(left(row), (a) => anyOf(right(row), (b) => holds(order(a, b, domain))));
    }
  }
}

/** A list passes when one of its values does. */
function anyOf(value: Value, test: (value: Value) => boolean): boolean {
  if (!Array.isArray(value)) return test(value);
  return value.length > 0 ? value.some(test) : test(null);
}

/** NaN where the values cannot be compared. */
function order(a: Value, b: Value, domain: Domain | undefined): number {
  if (a === null || b === null) return NaN;
  const isNumber = typeof a === 'number' || typeof b === 'number';
  if (isNumber && typeof a === typeof b && domain !== 'text' && domain !== 'boolean')
    return Number(a) - Number(b);
  const chosen = domain ?? (isNumber ? 'number' : 'text');
  const [x, y] = [keyIn(chosen, a), keyIn(chosen, b)];
  if (x === undefined || y === undefined) return NaN;
  return chosen === 'number' ? compareDigits(x, y) : compareText(x, y);
}

/** The one spelling of a value in a domain, if it has one there. */
export function keyIn(domain: Domain, value: Value): string | undefined {
  if (domain === 'text') return textOf(value);
  if (domain === 'number') return parseDigits(textOf(value).trim());
  const converted = convertValue(value, domain === 'date' ? 'datetime' : domain);
  if (!converted.ok || converted.value === null) return undefined;
  const text = textOf(converted.value);
  return domain.startsWith('date') ? instantOf(text) : text;
}

function getterOf(operand: Operand): Getter {
  switch (operand.kind) {
    case 'property':
      return (row) => valueIn(row, operand.name);
    case 'literal': {
      const { type, value } = operand;
      const constant = type === 'number' && String(Number(value)) === value ? Number(value) : value;
      return () => constant;
    }
    case 'arithmetic': {
      const [left, right] = [getterOf(operand.left), getterOf(operand.right)];
      const operate = OPERATIONS[operand.operator];
      return (row) => finite(operate(numberOf(left(row)), numberOf(right(row))));
    }
    case 'function': {
      const known = functionOf(operand);
      if (!known) return () => null;
      const get = getterOf(operand.args[0]!);
      return (row) => {
        const value = get(row);
        return value === null ? null : finite(known.apply(textOf(value)));
      };
    }
  }
}

function numberOf(value: Value): number {
  return typeof value === 'number' ? value : Number(keyIn('number', value));
}

function finite(value: string | number): Value {
  return typeof value === 'string' || Number.isFinite(value) ? value : null;
}
