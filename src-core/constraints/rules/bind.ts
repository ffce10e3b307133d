// From the CQL of a rule to its condition: finds the properties and checks the types.
import type { Scalar, ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import type { DependentList } from '../../model/rules';
import { isNumeric } from '../../model/value-types';
import { InputError } from '../../util/input-error';
import { convertValue, textOf } from '../../values/convert';
import { printOperand, quoteValue } from '../../values/cql/print';
import type { Comparison, Filter, Operand } from '../../values/cql/tree';
import { parseDigits } from '../../values/digits';
import { instantOf } from '../../values/temporal';
import { simpleCase } from './case';
import {
  isFloat,
  isWhole,
  joined,
  opposite,
  type Condition,
  type Constant,
  type Operation,
  type Term,
} from './condition';

export class UnknownPropertyError extends InputError {}

type Family = 'number' | 'text' | 'date' | 'time' | 'boolean' | 'uuid' | 'shape' | 'other';

interface RuleFunction {
  takes: Family;
  operation: Operation;
  /** Absent where it gives what it takes. */
  gives?: ValueType;
  help: string;
}

/** Named as in GeoServer: https://docs.geoserver.org/latest/en/user/filter/function_reference.html */
export const RULE_FUNCTIONS: Record<string, RuleFunction> = {
  area: { takes: 'shape', operation: 'area', gives: 'float64', help: 'area, in CRS units' },
  geomLength: {
    takes: 'shape',
    operation: 'shapeLength',
    gives: 'float64',
    help: 'length or perimeter, in CRS units',
  },
  numPoints: { takes: 'shape', operation: 'vertices', gives: 'int32', help: 'number of vertices' },
  strLength: { takes: 'text', operation: 'length', gives: 'int32', help: 'number of characters' },
  strToLowerCase: { takes: 'text', operation: 'lower', help: 'in lower case' },
  strToUpperCase: { takes: 'text', operation: 'upper', help: 'in upper case' },
  abs: { takes: 'number', operation: 'abs', help: 'without its sign' },
  floor: { takes: 'number', operation: 'floor', help: 'rounded down' },
  ceil: { takes: 'number', operation: 'ceil', help: 'rounded up' },
};

const SECONDS_PER_UNIT = new Map(Object.entries({ s: 1, m: 60, h: 3600, d: 86_400 }));

function familyOf({ type }: Term): Family {
  if (isNumeric(type)) return 'number';
  if (type === 'date' || type === 'datetime') return 'date';
  if (type === 'geometry') return 'shape';
  return (['text', 'time', 'boolean', 'uuid'] as const).find((one) => one === type) ?? 'other';
}

function describe(term: Term): string {
  const family = familyOf(term);
  if (family === 'other') return 'a list, nested value or bytes';
  return family === 'text' ? family : `a ${family}`;
}

const operation = (name: Operation, type: ValueType, ...args: Term[]): Term => ({
  kind: 'operation',
  operation: name,
  type,
  args,
});

const number = (value: string | number): Constant => ({
  kind: 'constant',
  type: String(value).includes('.') ? 'decimal' : 'int64',
  value: String(value),
});

/** Each method throws an InputError that says what does not fit. */
export class Binder {
  constructor(private readonly properties: readonly ResolvedProperty[]) {}

  condition(filter: Filter): Condition {
    switch (filter.kind) {
      case 'constant':
        return { kind: 'always', value: filter.value };
      case 'and':
      case 'or':
        return joined(
          filter.kind,
          filter.parts.map((part) => this.condition(part)),
        );
      case 'not':
        return opposite(this.condition(filter.part));
      case 'null':
        return { kind: 'null', value: this.term(filter.value) };
      case 'compare':
        return this.compare(filter.left, filter.operator, filter.right);
      case 'between':
        return joined('and', [
          this.compare(filter.value, '>=', filter.low),
          this.compare(filter.value, '<=', filter.high),
        ]);
      case 'in': {
        const parts = filter.list.map((item) => this.compare(filter.value, '=', item));
        const list = parts.flatMap(({ right }) => (right.kind === 'constant' ? right : []));
        if (list.length < parts.length) return joined('or', parts);
        return { kind: 'in', value: parts[0]!.left, list };
      }
      case 'like': {
        const value = demand(this.term(filter.value), filter.value, 'text', 'LIKE');
        if (!filter.ignoreCase) return { kind: 'like', value, pattern: filter.pattern };
        const pattern = simpleCase(filter.pattern, 'lower');
        return { kind: 'like', value: operation('lower', 'text', value), pattern };
      }
    }
  }

  list({ property, by: name, cases }: DependentList): Condition {
    const [value, by] = [property, name].map((one) => {
      const term = this.term({ kind: 'property', name: one });
      if (!['shape', 'other'].includes(familyOf(term))) return term;
      throw new InputError(`${one} is ${describe(term)}, which has no codes.`);
    }) as [Term, Term];
    const allowed = (values: Scalar[]): Condition =>
      values.length === 0
        ? { kind: 'null', value }
        : { kind: 'in', value, list: values.map((one) => constantLike(one, value, property)) };
    return {
      kind: 'cases',
      by,
      cases: cases.map(({ when, values }) => ({
        when: constantLike(when, by, name),
        then: allowed(values),
      })),
    };
  }

  term(operand: Operand): Term {
    switch (operand.kind) {
      case 'property': {
        const property = this.properties.findLast(({ name }) => name === operand.name);
        if (!property) throw new UnknownPropertyError(`There is no property "${operand.name}".`);
        return { kind: 'property', type: property.list ? 'json' : property.type, property };
      }
      case 'literal': {
        const { type, value } = operand;
        if (type === 'number') return number(value);
        if (type !== 'date') return { kind: 'constant', type, value };
        return constantOf(value, value.includes('T') ? 'datetime' : 'date', 'a date');
      }
      case 'function':
        return this.call(operand.name, operand.args);
      case 'arithmetic':
        return this.arithmetic(operand);
    }
  }

  /** A literal takes the type of what it stands beside. */
  private pair(a: Operand, b: Operand): [Term, Term] {
    const [left, right] = [this.term(a), this.term(b)];
    if ([left, right].some((one) => ['shape', 'other'].includes(familyOf(one))))
      return [left, right];
    if (right.kind === 'constant') return [left, constantLike(right.value, left, printOperand(a))];
    if (left.kind === 'constant') return [constantLike(left.value, right, printOperand(b)), right];
    return [left, right];
  }

  private compare(
    a: Operand,
    operator: Comparison,
    b: Operand,
  ): Extract<Condition, { kind: 'compare' }> {
    const [left, right] = this.pair(a, b);
    const family = familyOf(left);
    const isOrdering = operator !== '=' && operator !== '<>';
    if (family === familyOf(right) && family !== 'shape' && family !== 'other') {
      if (!isOrdering || (family !== 'boolean' && family !== 'uuid'))
        return { kind: 'compare', operator, left, right };
      throw new InputError(
        `${printOperand(a)} is ${describe(left)}, which has no order. Use = or <>.`,
      );
    }
    const advice = family === 'shape' ? ' Use area(), geomLength() or numPoints().' : '';
    throw new InputError(
      `${printOperand(a)} is ${describe(left)}, and cannot be compared with ${printOperand(b)}, which is ${describe(right)}.${advice}`,
    );
  }

  private arithmetic({
    operator,
    left: a,
    right: b,
  }: Extract<Operand, { kind: 'arithmetic' }>): Term {
    const [left, right] = [this.term(a), this.term(b)];
    if (familyOf(left) === 'date' && (operator === '-' || operator === '+')) {
      if (operator === '-' && familyOf(right) !== 'number') return this.difference(a, b);
      if (left.type !== 'date' || !isWhole(right)) {
        throw new InputError(
          'Only whole days can be added to a date, and none to a datetime. Subtract the two instead, as in end - start <= 1.5.',
        );
      }
      const days = operator === '+' ? right : negative(right);
      return operation('addDays', 'date', left, days);
    }
    const args = [demand(left, a, 'number', operator), demand(right, b, 'number', operator)];
    const isReal = operator === '/' || args.some(isFloat);
    return operation(
      operator,
      isReal ? 'float64' : args.every(isWhole) ? 'int64' : 'decimal',
      ...args,
    );
  }

  /** In days and their fraction, or in whole units as GeoServer's dateDifference gives it. */
  private difference(a: Operand, b: Operand, secondsPerUnit?: number): Term {
    const args = this.pair(a, b);
    args.forEach((term, at) => demand(term, [a, b][at]!, 'date', 'A difference in time'));
    if (args.every(({ type }) => type === 'date')) {
      const days = operation('days', 'int32', ...args);
      const factor = 86_400 / (secondsPerUnit ?? 86_400);
      return factor === 1 ? days : operation('*', 'int64', days, number(factor));
    }
    const seconds = operation('seconds', 'float64', ...args);
    const units = operation('/', 'float64', seconds, number(secondsPerUnit ?? 86_400));
    return secondsPerUnit === undefined ? units : operation('trunc', 'float64', units);
  }

  private call(name: string, args: Operand[]): Term {
    const [first, second, unit] = args;
    if (name.toLowerCase() === 'datedifference') {
      const seconds = unit?.kind === 'literal' ? SECONDS_PER_UNIT.get(unit.value) : undefined;
      if (seconds && args.length === 3) return this.difference(first!, second!, seconds);
      throw new InputError("Write dateDifference(later, earlier, 'd'), with 'd', 'h', 'm' or 's'.");
    }
    const isNamed = ([known]: [string, unknown]): boolean =>
      known.toLowerCase() === name.toLowerCase();
    const known = Object.entries(RULE_FUNCTIONS).find(isNamed)?.[1];
    if (!known) {
      const names = [...Object.keys(RULE_FUNCTIONS), 'dateDifference'].join(', ');
      throw new InputError(`A rule cannot use ${name}(). It can use ${names}.`);
    }
    if (!first || second) throw new InputError(`${name}() takes one value.`);
    const value = demand(this.term(first), first, known.takes, `${name}()`);
    if (isWhole(value) && known.operation !== 'abs') return value;
    const type = known.gives ?? (isFloat(value) ? 'float64' : value.type);
    return operation(known.operation, type, value);
  }
}

function demand(term: Term, operand: Operand, family: Family, user: string): Term {
  if (familyOf(term) === family) return term;
  const wanted = family === 'text' ? family : `a ${family}`;
  throw new InputError(
    `${user} takes ${wanted}, and ${printOperand(operand)} is ${describe(term)}.`,
  );
}

function negative(term: Term): Term {
  if (term.kind === 'constant') return number(String(-BigInt(term.value)));
  return operation('-', 'int64', number(0), term);
}

function constantLike(value: Scalar, other: Term, label: string): Constant {
  if (familyOf(other) !== 'number') {
    const hasTime = other.type === 'date' && !convertValue(value, 'date').ok;
    return constantOf(
      value,
      hasTime ? 'datetime' : other.type,
      `${label}, which is ${describe(other)}`,
    );
  }
  const digits = parseDigits(String(value).trim());
  if (digits === undefined || !Number.isFinite(Number(digits)))
    throw new InputError(`${quoteValue(value)} does not suit ${label}, which is a number.`);
  // Beside a float32, 0.1 is the nearest float32, as that is how the property holds it.
  const isSingle = other.type === 'float32' && convertValue(digits, 'float32').ok;
  return isSingle ? { kind: 'constant', type: 'float32', value: digits } : number(digits);
}

function constantOf(value: Scalar, type: ValueType, purpose: string): Constant {
  const result = convertValue(value, type);
  if (!result.ok || result.value === null)
    throw new InputError(`${quoteValue(value)} does not suit ${purpose}.`);
  const text = textOf(result.value);
  return { kind: 'constant', type, value: type === 'datetime' ? `${instantOf(text)}Z` : text };
}
