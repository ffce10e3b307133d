import type { Value } from '../../values/value';
import type { BytesColumn, Column } from '../batch/batch';
import { valueAt } from '../batch/column';

export type PerValue<Result> = (column: Column, index: number) => Result;

const SLOTS = 2048;
const LONGEST_KEPT = 64;

/** Applies `compute` to cells. Text that repeats, as codes do, is decoded and computed once. */
export function perValue<Result>(compute: (value: Value) => Result): PerValue<Result> {
  const slots = new Array<{ bytes: Uint8Array; result: Result } | undefined>(SLOTS).fill(undefined);
  return (column, index) => {
    if (column.kind !== 'bytes' || column.nulls[index]) return compute(valueAt(column, index));
    const start = column.starts[index]!;
    const length = column.ends[index]! - start;
    if (length > LONGEST_KEPT) return compute(valueAt(column, index));

    let hash = 0;
    for (let at = 0; at < length; at++)
      hash = Math.imul(hash ^ column.bytes[start + at]!, 0x01000193);
    const slot = (hash ^ (hash >>> 15)) & (SLOTS - 1);
    const kept = slots[slot];
    if (kept?.bytes.length === length && startsWith(column, start, kept.bytes)) return kept.result;

    const result = compute(valueAt(column, index));
    slots[slot] ??= {
      bytes: Uint8Array.from(column.bytes.subarray(start, start + length)),
      result,
    };
    return result;
  };
}

function startsWith({ bytes }: BytesColumn, start: number, prefix: Uint8Array): boolean {
  for (let at = 0; at < prefix.length; at++) if (bytes[start + at] !== prefix[at]) return false;
  return true;
}
