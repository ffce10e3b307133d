// The one table of constraints. Its order is that of tests, checks, changes and messages.
import type { ValueType } from '../model/project';
import { codeList } from './code-list';
import type { Constraint, ConstraintKey, ValueConstraint } from './constraint';
import { clockDefault, defaultValue } from './default';
import { digits } from './digits';
import { geometry } from './geometry';
import { length } from './length';
import { occurs } from './occurs';
import { pattern } from './pattern';
import { range } from './range';
import { required } from './required';
import { timeZone } from './time-zone';
import { unit } from './unit';

const TABLE = {
  type: {},
  required,
  unique: { widens: (own, shared) => shared.unique === true && !own.unique },
  indexed: {},
  minOccurs: occurs,
  maxOccurs: occurs,
  default: defaultValue,
  defaultTo: clockDefault,
  timeZone,
  length,
  precision: digits,
  scale: digits,
  min: range,
  max: range,
  pattern,
  values: codeList,
  nillable: {},
  unit,
  geometry,
  properties: { appliesTo: (type) => type === 'object' },
} satisfies { [Key in ConstraintKey]: Constraint<Key> };

type KeysWith<Member extends string> = {
  [Key in ConstraintKey]: Member extends keyof (typeof TABLE)[Key] ? Key : never;
}[ConstraintKey];
export type TypedConstraint = KeysWith<'appliesTo'>;
export type ValueKey = KeysWith<'tests'>;

export const CONSTRAINTS = TABLE as Record<ConstraintKey, Constraint> &
  Record<ValueKey, ValueConstraint>;
export const CONSTRAINT_KEYS = Object.keys(TABLE) as ConstraintKey[];

/** The keys that suit some types only. */
export const TYPED_CONSTRAINTS = CONSTRAINT_KEYS.filter(
  (key): key is TypedConstraint => 'appliesTo' in TABLE[key],
);
/** The keys that one value keeps or breaks by itself. */
export const VALUE_KEYS = CONSTRAINT_KEYS.filter((key): key is ValueKey => 'tests' in TABLE[key]);
export const SIZE_KEYS = VALUE_KEYS.filter((key) => CONSTRAINTS[key].isSize);
export const NON_SIZE_KEYS = VALUE_KEYS.filter((key) => !CONSTRAINTS[key].isSize);
export const VALUE_CONSTRAINTS = [...new Set(VALUE_KEYS.map((key) => CONSTRAINTS[key]))];

/** The entry for a violation's `rule`. Some rules, such as "references", have none. */
export function constraintOf(rule: string): Constraint | undefined {
  return CONSTRAINTS[rule as ConstraintKey];
}

export function takesConstraint(type: ValueType, key: TypedConstraint): boolean {
  return CONSTRAINTS[key].appliesTo!(type);
}

/** The keys that no longer apply after a change of type. */
export function keysLostByRetyping(from: ValueType, to: ValueType): TypedConstraint[] {
  return TYPED_CONSTRAINTS.filter((key) => takesConstraint(from, key) && !takesConstraint(to, key));
}
