// What an entry in the table of constraints provides.
import type { Risk } from '../compare/comparison';
import type { Constraints, Scalar, ValueType } from '../model/project';
import type { ResolvedProperty } from '../model/resolve';
import { convertValue } from '../values/convert';
import type { Value } from '../values/value';
import type { Rules } from './effective';
import type { SqlValue } from './sql';

export type ConstraintKey = keyof Constraints;

/** One constraint may have several keys, as a range has `min` and `max`. */
export interface Constraint<Key = ConstraintKey> {
  /** Absent where it suits every type. */
  appliesTo?(type: ValueType): boolean;
  /** Whether a property allows more than its shared property type. */
  widens?(own: ResolvedProperty, shared: ResolvedProperty, key: Key): boolean;
  /** Notes how it differs between two versions of a property. */
  compare?(from: Version, to: Version, note: Note): void;
  /** Continues "3 rows", up to the property's name. `verb` picks singular or plural. */
  violation?(property: ResolvedProperty, verb: Verb, key: Key): string;
  /** For a limit: the number or value that it is compared with. */
  measure?(value: Scalar, type: ValueType, key: Key): Scalar;
  /** The fix that makes room for the furthest `measure` in the data. */
  loosen?(bound: Scalar, property: ResolvedProperty, key: Key): Loosening;
  /** Its name in the fix "Remove the …"; without one that fix is not offered. */
  removalName?(key: Key): string;
}

/** A constraint that one value keeps or breaks by itself. */
export interface ValueConstraint<Key = ConstraintKey> extends Constraint<Key> {
  /** Ends the name of its CHECK constraint. Published tables record it, so it never changes. */
  check: string;
  /** It is part of a column's type, as in varchar(20). */
  isSize?: boolean;
  /** The row tests. Called only for a type that it applies to. */
  tests(property: ResolvedProperty): ValueRule[];
  /** The condition that a fitting value meets, if it is set and the dialect can say it. */
  sql(rules: Rules, value: SqlValue): string | undefined;
  /** For the data dictionary. A `literal` is shown as code. */
  sentence?(rules: Rules, type: ValueType): string | { verb: string; literal: string } | undefined;
  /** A few words for the property grid. */
  summary?(property: ResolvedProperty): string | undefined;
}

export interface ValueRule {
  rule: ConstraintKey;
  message: string;
  allows(value: Value): boolean;
}

export type Version = ResolvedProperty & { rules: Rules; fewest: number; most: number };
export type Note = (kind: string, says: string, risk?: Risk) => void;
export type Verb = (singular: string, plural: string) => string;
export type Loosening = { label: string; limits: Partial<Record<ConstraintKey, Scalar>> };

export const checkIf = (isTighter: boolean): Risk => (isTighter ? 'needs-check' : 'safe');

export const isAbove = (own = 0, shared = Infinity): boolean => own > shared;

export const shown = (value: Scalar): string =>
  typeof value === 'string' ? `"${value}"` : String(value);

/** A bound or code of the design in the spelling of its type, or null where it does not fit. */
export function designValue(value: Scalar | undefined, type: ValueType): Value {
  const result = convertValue(value ?? null, type);
  return result.ok ? result.value : null;
}
