import { withRoom } from '../../util/typed-arrays';

/** Up to this many distinct values are counted exactly. Above it, the error is about 1%. */
export const EXACT_DISTINCT = 50_000;

const REGISTER_BITS = 14;
const REGISTERS = 1 << REGISTER_BITS;

/** Counts values by a 64-bit key: each by itself at first, then in a HyperLogLog sketch. */
export class ValueCounter {
  /** The number of entries, in the order of first sight. */
  size = 0;
  /** The low and high half of each entry's key. */
  keys: Int32Array = new Int32Array(32);
  counts: Uint32Array = new Uint32Array(16);
  /** Entry numbers from 1, by hash. They fit 16 bits, and so more of them fit the cache. */
  private slots = new Uint16Array(1024);
  private registers: Uint8Array | undefined;

  /** Once false, the entries count only the values before the one that made it so. */
  get isExact(): boolean {
    return this.registers === undefined;
  }

  /**
   * Takes two halves for each row, and tells `onNew` of each row that gets an entry. Returns how
   * many of the rows the entries count.
   */
  addAll(halves: Int32Array, nulls: Uint8Array, onNew?: (index: number) => void): number {
    let counted = 0;
    while (!this.registers && (counted = this.countKnown(halves, nulls, counted)) < nulls.length) {
      if (this.size === EXACT_DISTINCT) {
        this.startSketch();
      } else {
        this.addEntry(halves[2 * counted]!, halves[2 * counted + 1]!);
        onNew?.(counted);
        counted++;
      }
    }
    const { registers } = this;
    if (registers) sketchAll(registers, halves, nulls, counted);
    return counted;
  }

  distinct(): number {
    if (!this.registers) return this.size;
    let sum = 0;
    for (const rank of this.registers) sum += 2 ** -rank;
    const estimate = ((0.7213 / (1 + 1.079 / REGISTERS)) * REGISTERS ** 2) / sum;
    return Math.max(EXACT_DISTINCT + 1, Math.round(estimate));
  }

  /** Entry numbers, the commonest first. */
  commonest(limit: number): number[] {
    const entries = Array.from({ length: this.size }, (_, entry) => entry);
    return entries.sort((a, b) => this.counts[b]! - this.counts[a]!).slice(0, limit);
  }

  /** Stops at the first row whose value has no entry, and returns its index. */
  private countKnown(halves: Int32Array, nulls: Uint8Array, from: number): number {
    const { slots, keys, counts } = this;
    const mask = slots.length - 1;
    for (let index = from; index < nulls.length; index++) {
      if (nulls[index]) continue;
      const low = halves[2 * index]!;
      const high = halves[2 * index + 1]!;
      for (let slot = hashOf(low, high) & mask; ; slot = (slot + 1) & mask) {
        const entry = slots[slot]! - 1;
        if (entry < 0) return index;
        if (keys[2 * entry] !== low || keys[2 * entry + 1] !== high) continue;
        counts[entry]!++;
        break;
      }
    }
    return nulls.length;
  }

  private addEntry(low: number, high: number): void {
    const entry = this.size++;
    if (entry === this.counts.length) {
      this.counts = withRoom(this.counts, this.size);
      this.keys = withRoom(this.keys, 2 * this.counts.length);
    }
    this.keys[2 * entry] = low;
    this.keys[2 * entry + 1] = high;
    this.counts[entry] = 1;
    if (4 * this.size <= this.slots.length) return this.place(entry);
    this.slots = new Uint16Array(4 * this.slots.length);
    for (let each = 0; each < this.size; each++) this.place(each);
  }

  private place(entry: number): void {
    const { slots, keys } = this;
    let slot = hashOf(keys[2 * entry]!, keys[2 * entry + 1]!) & (slots.length - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = entry + 1;
  }

  private startSketch(): void {
    this.registers = new Uint8Array(REGISTERS);
    sketchAll(this.registers, this.keys, new Uint8Array(this.size), 0);
    this.slots = new Uint16Array(0);
  }
}

/** MurmurHash3's finishing step. */
function mix(bits: number): number {
  let hash = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function hashOf(low: number, high: number): number {
  return mix(low ^ mix(high));
}

function sketchAll(
  registers: Uint8Array,
  halves: Int32Array,
  nulls: Uint8Array,
  from: number,
): void {
  for (let index = from; index < nulls.length; index++) {
    if (nulls[index]) continue;
    const low = halves[2 * index]!;
    const hash = hashOf(low, halves[2 * index + 1]!);
    const register = hash & (REGISTERS - 1);
    const rank = Math.clz32(mix((hash + Math.imul(low, 0x9e3779b1)) | 0)) + 1;
    if (rank > registers[register]!) registers[register] = rank;
  }
}
