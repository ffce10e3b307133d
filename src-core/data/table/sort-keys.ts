import type { ValueType } from '../../model/project';
import { compareValues, keyOf } from '../../values/convert';
import type { Column } from '../batch/batch';
import { perValue } from '../mapping/per-value';
import { withRoom } from '../../util/typed-arrays';

const collator = new Intl.Collator('en', { numeric: true });

/** Gives each row a number to sort by: its value, or else the rank of its value. */
export class SortKeys {
  private keys: Float64Array = new Float64Array(0);
  private count = 0;
  private readonly ids = new Map<string | number, number>();
  private readonly idAt = perValue((value) => {
    const key = typeof value === 'number' ? value : keyOf(value, this.type);
    if (!this.ids.has(key)) this.ids.set(key, this.ids.size);
    return this.ids.get(key)!;
  });

  constructor(private readonly type: ValueType) {}

  add(column: Column, index: number): void {
    this.keys = withRoom(this.keys, this.count + 1);
    const isNumber =
      column.kind === 'number' || column.kind === 'date' || column.kind === 'boolean';
    this.keys[this.count++] = column.nulls[index]
      ? NaN
      : isNumber
        ? column.values[index]!
        : this.idAt(column, index);
  }

  /** Rows without a value come last either way, and equal rows keep their order. */
  sort(rows: Uint32Array, descending: boolean): Uint32Array {
    const ranks = this.ranks();
    const keys = this.keys.subarray(0, this.count).map((key) => {
      if (Number.isNaN(key)) return Infinity;
      return (ranks ? ranks[key]! : key) * (descending ? -1 : 1);
    });
    const positions = rows.map((_, position) => position);
    return positions
      .sort((a, b) => keys[a]! - keys[b]! || a - b)
      .map((position) => rows[position]!);
  }

  private ranks(): Uint32Array | undefined {
    if (this.ids.size === 0) return undefined;
    const { type } = this;
    const isText = type === 'text' || type === 'geometry';
    const sorted = [...this.ids.keys()].sort((a, b) =>
      isText
        ? collator.compare(String(a), String(b))
        : compareValues(a, b, type === 'datetime' ? 'text' : type),
    );
    const ranks = new Uint32Array(sorted.length);
    sorted.forEach((key, rank) => (ranks[this.ids.get(key)!] = rank));
    return ranks;
  }
}
