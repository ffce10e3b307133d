const STEPS = 20;
const FINE_BINS = 4096;

/** Counts in equal steps from min to max. */
export function histogramOf(
  min: number,
  max: number,
  positions: ArrayLike<number>,
  counts: ArrayLike<number>,
): number[] {
  const histogram = new Array<number>(max > min ? STEPS : 1).fill(0);
  for (let index = 0; index < positions.length; index++) {
    // Halved, so that the widest range of doubles does not overflow.
    const share = (positions[index]! / 2 - min / 2) / (max / 2 - min / 2) || 0;
    const step = Math.max(0, Math.min(histogram.length - 1, Math.floor(share * STEPS)));
    histogram[step]! += counts[index]!;
  }
  return histogram;
}

function binOf(place: number): number {
  return place >= FINE_BINS ? FINE_BINS - 1 : place > 0 ? place | 0 : 0;
}

/** Many narrow bins, whose range doubles when the values outgrow it. */
export class FineHistogram {
  private bins = new Float64Array(FINE_BINS);
  private width: number;

  constructor(
    private start: number,
    end: number,
  ) {
    this.width = end / FINE_BINS - start / FINE_BINS || 1;
  }

  /** Makes room for the positions from `first` to `last`. */
  cover(first: number, last: number): void {
    while (Number.isFinite(2 * FINE_BINS * this.width)) {
      const isBelow = first < this.start;
      if (!isBelow && last <= this.start + FINE_BINS * this.width) return;
      this.double(isBelow);
    }
  }

  add(position: number, count: number): void {
    this.bins[binOf((position - this.start) / this.width)]! += count;
  }

  addAll(positions: Float64Array, nulls: Uint8Array, from: number): void {
    const { bins, start, width } = this;
    for (let index = from; index < nulls.length; index++) {
      if (!nulls[index]) bins[binOf((positions[index]! - start) / width)]!++;
    }
  }

  steps(min: number, max: number): number[] {
    const centres = this.bins.map((_, bin) => this.start + (bin + 0.5) * this.width);
    return histogramOf(min, max, centres, this.bins);
  }

  private double(isDownward: boolean): void {
    const merged = new Float64Array(FINE_BINS);
    const shift = isDownward ? FINE_BINS / 2 : 0;
    this.bins.forEach((count, bin) => (merged[shift + (bin >> 1)]! += count));
    if (isDownward) this.start -= FINE_BINS * this.width;
    this.width *= 2;
    this.bins = merged;
  }
}
