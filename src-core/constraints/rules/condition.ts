// The condition of a row rule once its names and types are known. The row check, the SQL printer
// and JSON Schema all work from this tree, so they agree on what a rule means.
import type { ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import type { Arithmetic, Comparison } from '../../values/cql/tree';

export type Operation =
  | Arithmetic
  | 'abs'
  | 'floor'
  | 'ceil'
  | 'trunc'
  | 'lower'
  | 'upper'
  | 'length'
  | 'area'
  | 'shapeLength'
  | 'vertices'
  /** From the second argument to the first. */
  | 'days'
  | 'seconds'
  | 'addDays';

/** A list counts as JSON. A computed number is an int64, a decimal or a float64. */
export type Term =
  | { kind: 'property'; type: ValueType; property: ResolvedProperty }
  | Constant
  | { kind: 'operation'; type: ValueType; operation: Operation; args: Term[] };

/** In the spelling of its type; a datetime is in UTC. */
export interface Constant {
  kind: 'constant';
  type: ValueType;
  value: string;
}

export type Condition =
  | { kind: 'always'; value: boolean }
  | { kind: 'and' | 'or'; parts: Condition[] }
  | { kind: 'not'; part: Condition }
  | { kind: 'compare'; operator: Comparison; left: Term; right: Term }
  | { kind: 'in'; value: Term; list: Constant[] }
  | { kind: 'like'; value: Term; pattern: string }
  | { kind: 'null'; value: Term }
  | { kind: 'cases'; by: Term; cases: { when: Constant; then: Condition }[] };

const OPPOSITES = { '=': '<>', '<>': '=', '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;

export const isFloat = ({ type }: Term): boolean => type === 'float32' || type === 'float64';
export const isWhole = ({ type }: Term): boolean => type.startsWith('int');

/** Moves the NOT inwards, which also holds for a condition that a missing value leaves open. */
export function opposite(condition: Condition): Condition {
  switch (condition.kind) {
    case 'always':
      return { kind: 'always', value: !condition.value };
    case 'not':
      return condition.part;
    case 'compare':
      return { ...condition, operator: OPPOSITES[condition.operator] };
    case 'and':
    case 'or':
      return joined(condition.kind === 'and' ? 'or' : 'and', condition.parts.map(opposite));
    default:
      return { kind: 'not', part: condition };
  }
}

export function joined(kind: 'and' | 'or', conditions: Condition[]): Condition {
  const parts = conditions.flatMap((part) => (part.kind === kind ? part.parts : [part]));
  if (parts.length > 1) return { kind, parts };
  return parts[0] ?? { kind: 'always', value: kind === 'and' };
}

/** A dependent list as the plain conditions that it stands for. */
export function spelledOut({ by, cases }: Extract<Condition, { kind: 'cases' }>): Condition {
  const parts = cases.map(({ when, then }) =>
    joined('or', [{ kind: 'compare', operator: '<>', left: by, right: when }, then]),
  );
  return joined('and', parts);
}

/** Every term, those within others too. */
export function termsOf(condition: Condition): Term[] {
  const within = (term: Term): Term[] =>
    term.kind === 'operation' ? [term, ...term.args.flatMap(within)] : [term];
  switch (condition.kind) {
    case 'always':
      return [];
    case 'and':
    case 'or':
      return condition.parts.flatMap(termsOf);
    case 'not':
      return termsOf(condition.part);
    case 'cases':
      return termsOf(spelledOut(condition));
    case 'compare':
      return [condition.left, condition.right].flatMap(within);
    default:
      return [...within(condition.value), ...(condition.kind === 'in' ? condition.list : [])];
  }
}

export function propertiesIn(condition: Condition): ResolvedProperty[] {
  const all = termsOf(condition).flatMap((term) => (term.kind === 'property' ? term.property : []));
  return [...new Set(all)];
}

/**
 * One text for each part that has to hold. They are the same for conditions that differ only in
 * order or spelling, as a rule does from the check that a database gives back for it.
 */
export function demandsOf(
  condition: Condition,
  nameOf: (property: ResolvedProperty) => string | undefined = ({ name }) => name,
): string[] {
  const term = (one: Term): string => {
    if (one.kind === 'property') return `$${JSON.stringify(nameOf(one.property))}`;
    if (one.kind === 'constant') return JSON.stringify(one.value);
    return `${one.operation}(${one.args.map(term).join()})`;
  };
  const text = (one: Condition): string => {
    switch (one.kind) {
      case 'and':
      case 'or':
        return `${one.kind}(${[...new Set(one.parts.map(text))].sort().join()})`;
      case 'compare': {
        const sides = [term(one.left), term(one.right)];
        if (one.operator === '=' || one.operator === '<>') sides.sort();
        if (one.operator.startsWith('>')) sides.reverse();
        return sides.join(one.operator.replace(/^>/, '<'));
      }
      case 'not':
        return `not(${text(one.part)})`;
      case 'like':
        return `like(${term(one.value)},${JSON.stringify(one.pattern)})`;
      case 'null':
        return `null(${term(one.value)})`;
      default:
        return JSON.stringify(one);
    }
  };
  const plain = withoutLists(condition);
  return [...new Set((plain.kind === 'and' ? plain.parts : [plain]).map(text))].sort();
}

function withoutLists(condition: Condition): Condition {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return joined(condition.kind, condition.parts.map(withoutLists));
    case 'not':
      return opposite(withoutLists(condition.part));
    case 'cases':
      return withoutLists(spelledOut(condition));
    case 'in': {
      const { value: left, list } = condition;
      return joined(
        'or',
        list.map((right) => ({ kind: 'compare', operator: '=', left, right })),
      );
    }
    default:
      return condition;
  }
}
