// The one printer from rules to SQL: for CHECK constraints, and for finding rows that break them.
import type { Scalar } from '../model/project';
import type { Conditions } from '../sql/syntax/dialect';
import type { Rules } from './effective';
import { VALUE_CONSTRAINTS } from './table';

/** How one dialect writes about one value. What the dialect cannot say is absent. */
export interface SqlValue {
  /** The value, in a form that compares with what `literal` gives. */
  sql: string;
  literal(value: Scalar): string;
  /** The expression for its number of characters or bytes. */
  length: string;
  fitsDigits?(scale: number, precision?: number): string | undefined;
  matches?(pattern: string): string | undefined;
  usesBetween?: boolean;
  excludesBound?(key: 'min' | 'max'): boolean;
  mostInList?: number;
}

/** The conditions that a fitting value meets, by the name of their check. */
export function conditionsOf(rules: Rules, value: SqlValue): Conditions {
  const conditions = VALUE_CONSTRAINTS.map(({ check, sql }) => [check, sql(rules, value)] as const);
  return Object.fromEntries(conditions.filter(([, condition]) => condition));
}
