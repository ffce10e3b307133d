import { compareDigits, countDigits } from '../../values/digits';
import type { BytesColumn } from '../batch/batch';
import { textAt } from '../batch/column';
import { FieldProfiler, type Statistics } from './field';
import { withRoom } from '../../util/typed-arrays';

/** Top texts are given while the distinct ones take no more room than this. */
const MOST_KEPT_TEXTS = 10_000;
const MOST_KEPT_BYTES = 1 << 20;

/** A value's key is a 64-bit hash of its bytes. Texts are ordered by code point. */
export class BytesProfiler extends FieldProfiler {
  private texts: string[] | undefined = [];
  private hashes: Int32Array = new Int32Array(0);
  private keptBytes = 0;
  private longest = 0;
  private min: Uint8Array | undefined;
  private max: Uint8Array | undefined;
  // For decimals, which do not sort as their bytes do.
  private lowest = '';
  private highest = '';
  private wholeDigits = 0;
  private scale = 0;

  add(column: BytesColumn): void {
    const { nulls } = column;
    this.hashes = withRoom(this.hashes, 2 * nulls.length);
    const { hashes } = this;
    const filled = hashValues(column, hashes);
    this.filled += filled;
    this.nulls += nulls.length - filled;
    const counted = this.counter.addAll(hashes, nulls, (index) => {
      this.keep(column, index);
      this.measure(column, index);
    });
    for (let index = counted; index < nulls.length; index++) {
      if (!nulls[index]) this.measure(column, index);
    }
  }

  protected statistics(): Statistics {
    const { type, texts, longest, scale } = this;
    if (type === 'binary') return { longest };
    const top = texts && this.top((entry) => texts[entry]!);
    if (type === 'decimal') {
      const precision = Math.max(1, this.wholeDigits + scale);
      return { min: this.lowest, max: this.highest, precision, scale, ...top };
    }
    const utf8 = new TextDecoder();
    return { min: utf8.decode(this.min), max: utf8.decode(this.max), longest, ...top };
  }

  private keep(column: BytesColumn, index: number): void {
    this.keptBytes += column.ends[index]! - column.starts[index]!;
    if (this.counter.size > MOST_KEPT_TEXTS || this.keptBytes > MOST_KEPT_BYTES) {
      this.texts = undefined;
    }
    this.texts?.push(textAt(column, index));
  }

  private measure(column: BytesColumn, index: number): void {
    if (this.type === 'decimal') return this.measureDecimal(textAt(column, index));
    const { bytes } = column;
    const start = column.starts[index]!;
    const end = column.ends[index]!;
    if (end - start > this.longest) {
      let length = end - start;
      for (let at = start; at < end; at++) if (bytes[at]! >> 6 === 2) length--;
      this.longest = Math.max(this.longest, this.type === 'binary' ? end - start : length);
    }
    if (!this.min || compareBytes(bytes, start, end, this.min) < 0)
      this.min = copyOf(bytes, start, end);
    if (!this.max || compareBytes(bytes, start, end, this.max) > 0)
      this.max = copyOf(bytes, start, end);
  }

  private measureDecimal(digits: string): void {
    const { whole, scale } = countDigits(digits);
    this.wholeDigits = Math.max(this.wholeDigits, whole);
    this.scale = Math.max(this.scale, scale);
    if (!this.lowest || compareDigits(digits, this.lowest) < 0) this.lowest = digits;
    if (!this.highest || compareDigits(digits, this.highest) > 0) this.highest = digits;
  }
}

/** Writes two halves for each row, and returns how many rows have a value. */
function hashValues({ nulls, bytes, starts, ends }: BytesColumn, hashes: Int32Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let filled = 0;
  for (let index = 0; index < nulls.length; index++) {
    if (nulls[index]) continue;
    filled++;
    const start = starts[index]! | 0;
    const end = ends[index]! | 0;
    let low = Math.imul(end - start, 0x85ebca6b);
    let high = end - start;
    for (let at = start; at < end; at += 4) {
      let piece = 0;
      // The last piece overlaps the one before it, which is quicker than going byte by byte.
      if (end - start >= 4) piece = view.getInt32(Math.min(at, end - 4), true);
      else for (let byte = start; byte < end; byte++) piece = (piece << 8) | bytes[byte]!;
      low = Math.imul(low ^ piece, 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high + piece, 0x5bd1e995);
      high ^= high >>> 13;
    }
    hashes[2 * index] = low;
    hashes[2 * index + 1] = high;
  }
  return filled;
}

function compareBytes(bytes: Uint8Array, start: number, end: number, other: Uint8Array): number {
  const shared = Math.min(end - start, other.length);
  for (let at = 0; at < shared; at++) {
    if (bytes[start + at] !== other[at]) return bytes[start + at]! - other[at]!;
  }
  return end - start - other.length;
}

/** Not `slice`: on a Node buffer that gives a view, which the next batch overwrites. */
function copyOf(bytes: Uint8Array, start: number, end: number): Uint8Array {
  return new Uint8Array(bytes.subarray(start, end));
}
