import type { Scalar } from '../../model/project';
import type { BytesColumn } from '../batch/batch';
import { isoDate, wholeNumberValue } from '../batch/column';
import type { AttributeColumn } from '../batch/column-builder';
import { FieldProfiler, type Statistics } from './field';
import { FineHistogram, histogramOf } from './histogram';
import { halvesOf } from '../../util/typed-arrays';

type FixedColumn = Exclude<AttributeColumn, BytesColumn>;

const DAY_MS = 86_400_000;

/** For every type of fixed size. A value's key is the bits of a double, or of the int64. */
export class NumberProfiler extends FieldProfiler {
  private readonly range = Float64Array.of(Infinity, -Infinity);
  /** The range of the int64 values that a double would round. */
  private hugeMin: bigint | undefined;
  private hugeMax: bigint | undefined;
  private fine: FineHistogram | undefined;
  private doubles = new Float64Array(0);

  add(column: FixedColumn): void {
    const { nulls } = column;
    const doubles = this.asDoubles(column);
    const keys = halvesOf(column.kind === 'int64' ? column.values : doubles);
    const filled = extendRange(this.range, doubles, nulls);
    this.filled += filled;
    this.nulls += nulls.length - filled;
    const [min = 0, max = 0] = this.range;
    if (column.kind === 'int64' && Math.max(-min, max) >= 2 ** 53) {
      this.trackHuge(column.values, nulls);
    }

    const counted = this.counter.addAll(keys, nulls);
    if (counted === nulls.length) return;
    this.fine ??= this.fineHistogram(min, max);
    this.fine.cover(this.position(min), this.position(max));
    const positions = this.type === 'date' ? doubles.map((date) => this.position(date)) : doubles;
    this.fine.addAll(positions, nulls, counted);
  }

  protected statistics(): Statistics {
    const { counter, type } = this;
    const [min = 0, max = 0] = this.range;
    const [first, last] = [this.position(min), this.position(max)];
    const keys = new BigInt64Array(counter.keys.buffer);
    const doubles = this.entryDoubles();
    const exact = (double: number, huge?: bigint): Scalar =>
      huge !== undefined && Math.abs(double) >= 2 ** 53
        ? wholeNumberValue(huge)
        : this.spell(double);
    const positions = doubles.map((value) => this.position(value));
    return {
      min: exact(min, this.hugeMin),
      max: exact(max, this.hugeMax),
      ...this.top((entry) => exact(doubles[entry]!, type === 'int64' ? keys[entry] : undefined)),
      ...(type !== 'boolean' && {
        histogram:
          this.fine?.steps(first, last) ?? histogramOf(first, last, positions, counter.counts),
      }),
    };
  }

  private asDoubles(column: FixedColumn): Float64Array {
    if (column.kind === 'number') return column.values;
    const { length } = column.nulls;
    if (this.doubles.length < length) this.doubles = new Float64Array(length);
    if (column.kind === 'int64') joinHalves(halvesOf(column.values), this.doubles, length);
    else this.doubles.set(column.values.subarray(0, length));
    return this.doubles;
  }

  private entryDoubles(): Float64Array {
    const { keys, size } = this.counter;
    if (this.type !== 'int64') return new Float64Array(keys.buffer, 0, size);
    return joinHalves(keys, new Float64Array(size), size);
  }

  private fineHistogram(min: number, max: number): FineHistogram {
    const fine = new FineHistogram(this.position(min), this.position(max));
    const { counts } = this.counter;
    this.entryDoubles().forEach((value, entry) => fine.add(this.position(value), counts[entry]!));
    return fine;
  }

  private trackHuge(values: BigInt64Array, nulls: Uint8Array): void {
    for (let index = 0; index < nulls.length; index++) {
      if (nulls[index]) continue;
      const value = values[index]!;
      if (this.hugeMin === undefined || value < this.hugeMin) this.hugeMin = value;
      if (this.hugeMax === undefined || value > this.hugeMax) this.hugeMax = value;
    }
  }

  /** Dates are spread by day, not by their digits. */
  private position(value: number): number {
    if (this.type !== 'date') return value;
    // 400 years later the calendar is the same, and Date.UTC takes no year for one in the 1900s.
    const year = 400 + Math.floor(value / 10_000);
    return Date.UTC(year, (Math.floor(value / 100) % 100) - 1, value % 100) / DAY_MS;
  }

  private spell(value: number): Scalar {
    if (this.type === 'date') return isoDate(value);
    return this.type === 'boolean' ? value === 1 : value;
  }
}

/** Returns how many rows have a value. */
function extendRange(range: Float64Array, values: Float64Array, nulls: Uint8Array): number {
  let min = range[0]!;
  let max = range[1]!;
  let filled = 0;
  for (let index = 0; index < nulls.length; index++) {
    if (nulls[index]) continue;
    const value = values[index]!;
    filled++;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  range[0] = min;
  range[1] = max;
  return filled;
}

function joinHalves(halves: Int32Array, into: Float64Array, length: number): Float64Array {
  for (let index = 0; index < length; index++) {
    into[index] = halves[2 * index + 1]! * 2 ** 32 + (halves[2 * index]! >>> 0);
  }
  return into;
}
