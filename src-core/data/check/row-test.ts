// What a pass over the rows finds. It holds no paths or wording, so it can be kept across edits.
import type { Scalar, ValueType } from '../../model/project';
import type { ResolvedRule } from '../../model/resolve';
import { textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import type { DesignedBatch } from '../mapping/reader';
import type { ValueCount } from '../profile/report';
import type { CandidateRowQuery } from '../server';
import { withRoom } from '../../util/typed-arrays';

/** What the design would have to allow for the offending rows to fit. */
export interface Needs {
  /** The longest length, the most digits or items, or the furthest value. */
  bound?: Scalar;
  /** The offending values as the design reads them. Absent when there are too many. */
  codes?: Scalar[];
  /** The types that would take every offending value. */
  types?: ValueType[];
  /** The source formats that would read every offending value. */
  formats?: readonly string[];
  /** The SHAPE of every row, fitting or not. */
  shapes?: number[];
  /** The first cause, in words. */
  reason?: string;
}

export interface Offence {
  /** The names that lead to the property: more than one for a nested property. */
  trail: string[];
  rule: string;
  /** For one of the type's rules, its name. */
  name?: string;
  /** For a rule over several properties, their names. */
  together?: string[];
  /** Every offending row, from 0 and in order. */
  rows: Uint32Array;
  /** The commonest offending values, as the source has them. */
  values: ValueCount[];
  /** `values` leaves none out. */
  hasAllValues: boolean;
  needs: Needs;
}

export interface RowTest {
  properties: string[];
  /** The rules that it can find broken; absent for all that a value can break by itself. */
  rules?: string[];
  /** The rule of the type that it tests. */
  of?: ResolvedRule;
  target?: CandidateRowQuery['target'];
  condition?: CandidateRowQuery['condition'];
  /** Everything but the values of `properties` that its findings depend on. */
  settings: unknown;
  start(): Promise<TestRun> | TestRun;
}

export interface TestRun {
  add(batch: DesignedBatch): void;
  finish(): Promise<Offence[]> | Offence[];
}

export const MOST_LISTED_VALUES = 50;
const MOST_COUNTED_VALUES = 5000;

/** Collects the rows that break one rule. */
export class Offenders {
  readonly needs: Needs = {};
  private rows: Uint32Array = new Uint32Array(0);
  private count = 0;
  private readonly values = new Map<Scalar, number>();

  constructor(
    private readonly trail: string[],
    private readonly rule: string,
    private readonly together?: string[],
  ) {}

  /** Rows come in order. One that offends twice, in two items of a list, counts once. */
  add(row: number, value: Value = null): void {
    if (this.rows[this.count - 1] !== row) {
      this.rows = withRoom(this.rows, this.count + 1);
      this.rows[this.count++] = row;
    }
    if (value === null) return;
    const scalar = typeof value === 'object' ? textOf(value) : value;
    const seen = this.values.get(scalar) ?? 0;
    if (seen > 0 || this.values.size < MOST_COUNTED_VALUES) this.values.set(scalar, seen + 1);
  }

  findings(): Offence[] {
    if (this.count === 0) return [];
    const values = [...this.values]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_LISTED_VALUES)
      .map(([value, count]) => ({ value, count }));
    const { trail, rule, together, needs } = this;
    const hasAllValues = values.length === this.values.size;
    return [
      { trail, rule, together, rows: this.rows.slice(0, this.count), values, hasAllValues, needs },
    ];
  }
}
