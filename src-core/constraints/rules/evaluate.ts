// Decides a condition as SQL does: a missing value leaves a comparison open, which is null.
import type { ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { lengthOf } from '../../values/convert';
import { ORDERS } from '../../values/cql/evaluate';
import { likeTest } from '../../values/cql/like';
import { instantOf } from '../../values/temporal';
import type { Value } from '../../values/value';
import { simpleCase } from './case';
import { isFloat, type Condition, type Term } from './condition';
import { calculate, compareExact, exactOf, roundExact } from './exact';

/**
 * A float is a number and a date is its number of days since 1970. Other numbers are `Exact`, and
 * so is a datetime, in seconds since 1970. The rest is text.
 */
type Key = number | string;
export type Getter<Row> = (row: Row) => Key | null;
export type Measure = 'area' | 'shapeLength' | 'vertices';

/** How to read the rows at hand. */
export interface RowAccess<Row> {
  /** Each value as `ruleKey` gives it. */
  value(property: ResolvedProperty): Getter<Row>;
  measure(property: ResolvedProperty, measure: Measure): Getter<Row>;
}

const SECONDS_PER_DAY = 86_400;

/** A value of a type, in the form that a condition compares. */
export function ruleKey(value: Value, type: ValueType): Key | null {
  if (value === null) return null;
  if (typeof value === 'object') return '';
  if (type === 'float32') return Math.fround(Number(value));
  if (type === 'float64') return Number(value);
  if (isNumeric(type)) return exactOf(String(value));
  if (type === 'date') return Date.parse(String(value)) / (1000 * SECONDS_PER_DAY);
  if (type !== 'datetime') return String(value);
  const [clock, fraction] = instantOf(String(value)).split('.');
  const seconds = Date.parse(`${clock}Z`) / 1000;
  return fraction ? calculate(seconds, '+', `0.${fraction}`) : seconds;
}

export function compileCondition<Row>(
  condition: Condition,
  access: RowAccess<Row>,
): (row: Row) => boolean | null {
  const compile = (one: Condition): ((row: Row) => boolean | null) => compileCondition(one, access);
  switch (condition.kind) {
    case 'always':
      return () => condition.value;
    case 'and':
    case 'or': {
      const tests = condition.parts.map(compile);
      const decisive = condition.kind === 'or';
      return (row) => {
        let result: boolean | null = !decisive;
        for (const test of tests) {
          const truth = test(row);
          if (truth === decisive) return decisive;
          if (truth === null) result = null;
        }
        return result;
      };
    }
    case 'not':
      return mapped(compile(condition.part), (truth) => !truth);
    case 'null': {
      const get = getterOf(condition.value, access);
      return (row) => get(row) === null;
    }
    case 'like': {
      const isLike = likeTest(condition.pattern, false);
      return mapped(getterOf(condition.value, access), (text) => isLike(String(text)));
    }
    case 'compare': {
      const { left, right, operator } = condition;
      const [a, b] = [alike(left, right, access), alike(right, left, access)];
      const [order, holds] = [orderOf(left, right), ORDERS[operator]];
      return combined(a, b, (x, y) => holds(order(x, y)));
    }
    case 'in': {
      const { value, list } = condition;
      const widest = list.find(({ type }) => type === 'datetime') ?? value;
      const keys = new Set(list.map((one) => alike(one, widest, access)(undefined as Row)));
      return mapped(alike(value, widest, access), (key) => keys.has(key));
    }
    case 'cases': {
      const { by, cases } = condition;
      const tests = new Map<Key | null, (row: Row) => boolean | null>();
      for (const { when, then } of cases) {
        const key = alike(when, by, access)(undefined as Row);
        const [earlier, test] = [tests.get(key), compile(then)];
        tests.set(key, earlier ? (row) => (earlier(row) === false ? false : test(row)) : test);
      }
      const get = getterOf(by, access);
      // A list is never negated, so open and true come to the same.
      return (row) => tests.get(get(row))?.(row) ?? null;
    }
  }
}

function mapped<Row, From, To>(
  get: (row: Row) => From | null,
  change: (value: From) => To,
): (row: Row) => To | null {
  return (row) => {
    const value = get(row);
    return value === null ? null : change(value);
  };
}

function combined<Row, To>(
  a: Getter<Row>,
  b: Getter<Row>,
  combine: (a: Key, b: Key) => To,
): (row: Row) => To | null {
  return (row) => {
    const x = a(row);
    const y = x === null ? null : b(row);
    return y === null ? null : combine(x!, y);
  };
}

/** Beside a float a number is a float, and beside a datetime a date is its midnight in UTC. */
function alike<Row>(term: Term, other: Term, access: RowAccess<Row>): Getter<Row> {
  const get = getterOf(term, access);
  if (isFloat(other) && !isFloat(term)) return mapped(get, Number);
  const isWidened = term.type === 'date' && other.type === 'datetime';
  return isWidened ? mapped(get, (days) => Number(days) * SECONDS_PER_DAY) : get;
}

function orderOf(left: Term, right: Term): (a: Key, b: Key) => number {
  if (isFloat(left) || isFloat(right)) return (a, b) => Number(a) - Number(b);
  return isNumeric(left.type) || left.type.startsWith('date') ? compareExact : compareCodePoints;
}

function compareCodePoints(first: Key, second: Key): number {
  const [a, b] = [String(first), String(second)];
  if (a === b) return 0;
  let at = 0;
  while (a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

function getterOf<Row>(term: Term, access: RowAccess<Row>): Getter<Row> {
  if (term.kind === 'property') return access.value(term.property);
  if (term.kind === 'constant') {
    const key = ruleKey(term.value, term.type);
    return () => key;
  }
  const { operation } = term;
  const [first, second] = term.args as [Term, Term];
  if (first.kind === 'property' && first.type === 'geometry')
    return access.measure(first.property, operation as Measure);
  const get = getterOf(first, access);
  switch (operation) {
    case 'lower':
    case 'upper':
      return mapped(get, (text) => simpleCase(String(text), operation));
    case 'length':
      return mapped(get, (text) => lengthOf(text, 'text'));
    case 'abs':
      return mapped(get, (one) => (typeof one === 'number' ? Math.abs(one) : one.replace('-', '')));
    case 'floor':
    case 'ceil':
      return mapped(get, (one) =>
        isFloat(term) ? Math[operation](+one) : roundExact(one, operation),
      );
    case 'trunc':
      return mapped(get, (one) => Math.trunc(+one));
    case 'seconds': {
      const moment = { ...first, type: 'datetime' as const };
      const [a, b] = [alike(first, moment, access), alike(second, moment, access)];
      return combined(a, b, (x, y) => Number(calculate(x, '-', y)));
    }
    default: {
      const operator = operation === 'days' ? '-' : operation === 'addDays' ? '+' : operation;
      const apply = (a: Key, b: Key): Key | null =>
        isFloat(term) ? onFloats(+a, operator, +b) : calculate(a, operator as '+' | '-' | '*', b);
      return combined(get, getterOf(second, access), apply);
    }
  }
}

/** A division by zero has no value. */
function onFloats(a: number, operator: string, b: number): number | null {
  const result =
    operator === '+' ? a + b : operator === '-' ? a - b : operator === '*' ? a * b : a / b;
  return Number.isFinite(result) ? result : null;
}
