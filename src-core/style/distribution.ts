// How the values of one property are spread, in memory that does not grow with the rows.
import type { ValueCount } from '../data/profile/report';
import type { Scalar } from '../model/project';
import type { Value } from '../values/value';

export interface Spread {
  min: number;
  max: number;
  /** Every value is a whole number. */
  whole: boolean;
  /** Ascending: all values, or values at even steps through them. */
  ranked: number[];
  /** Row counts in equal steps from min to max; estimated from a sample past 100,000 rows. */
  histogram: number[];
}

export interface Distribution {
  nulls: number;
  /** The commonest values, commonest first. */
  top: ValueCount[];
  /** Absent when there are no numbers. */
  spread?: Spread;
}

const MOST_DISTINCT = 10_000;
const MOST_TOP = 100;
const SAMPLE_SIZE = 100_000;
const MOST_RANKED = 1000;
const BARS = 48;

export class DistributionCounter {
  private readonly counts = new Map<Scalar, number>();
  private readonly sample: number[] = [];
  private nulls = 0;
  private numbers = 0;
  private min = Infinity;
  private max = -Infinity;
  private whole = true;
  private seed = 1;

  constructor(private readonly isNumeric: boolean) {}

  add(value: Value): void {
    if (typeof value === 'object') {
      this.nulls++;
      return;
    }
    const count = this.counts.get(value) ?? 0;
    if (count > 0 || this.counts.size < MOST_DISTINCT) this.counts.set(value, count + 1);

    const number = this.isNumeric ? Number(value) : NaN;
    if (!Number.isFinite(number)) return;
    if (number < this.min) this.min = number;
    if (number > this.max) this.max = number;
    this.whole &&= Number.isInteger(number);
    // Reservoir sampling, seeded so that the same data gives the same classes.
    this.seed = (this.seed * 48271) % 2147483647;
    const slot = ++this.numbers <= SAMPLE_SIZE ? this.numbers - 1 : this.seed % this.numbers;
    if (slot < SAMPLE_SIZE) this.sample[slot] = number;
  }

  result(): Distribution {
    const top = [...this.counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_TOP)
      .map(([value, count]) => ({ value, count }));
    return { nulls: this.nulls, top, spread: this.numbers > 0 ? this.spread() : undefined };
  }

  private spread(): Spread {
    const { min, max, whole } = this;
    const sorted = Float64Array.from(this.sample).sort();
    const length = Math.min(MOST_RANKED, sorted.length);
    const ranked = Array.from(
      { length },
      (_, at) => sorted[Math.floor((at * sorted.length) / length)]!,
    );
    const bars = whole ? Math.min(BARS, max - min + 1) : BARS;
    const counts = new Array<number>(bars).fill(0);
    for (const number of sorted)
      counts[Math.min(bars - 1, Math.floor((bars * (number - min)) / (max - min) || 0))]!++;
    const histogram = counts.map((count) => Math.round((count * this.numbers) / sorted.length));
    return { min, max, whole, ranked, histogram };
  }
}
