// The facts about one property that suggestions rest on, gathered in one pass.
import type { ResolvedProperty } from '../../model/resolve';
import { convertValue, lengthOf } from '../../values/convert';
import type { BytesColumn } from '../batch/batch';
import { textAt } from '../batch/column';
import { NUMBER_MARKERS, TEXT_MARKER } from '../check/markers';
import { approximate, type DesignedColumn } from '../mapping/convert-column';
import { perValue } from '../mapping/per-value';
import { READINGS, type Reading } from './readings';

/** Past this many different values, only the first ones are kept, as a sample. */
const MOST_KEPT_VALUES = 200;
const LONGEST_TEXT_MARKER = 7;
const SPACE = 0x20;

export class Survey {
  rows = 0;
  /** Rows with no value, or with blank text. */
  empty = 0;
  blank = 0;
  failed = 0;
  /** How often each value occurs; complete only while `isComplete`. Markers are left out. */
  readonly counts = new Map<string | number, number>();
  isComplete = true;
  /** Values that look like stand-ins for no value. */
  readonly markers = new Map<string | number, number>();
  min = Infinity;
  max = -Infinity;
  isWhole = true;
  longest = 0;
  shortestBytes = Infinity;
  longestBytes = 0;
  hasSpaces = false;
  isMidnight = true;
  readings: readonly Reading[] = READINGS;

  private readonly textOf = perValue(String);

  constructor(readonly property: ResolvedProperty) {}

  get filled(): number {
    return this.rows - this.empty;
  }

  add({ column, failures }: DesignedColumn, length: number): void {
    this.rows += length;
    this.failed += failures.size;
    const numbers =
      column.kind === 'int64'
        ? approximate(column.values)
        : column.kind === 'number' && column.values;
    for (let index = 0; index < length; index++) {
      if (column.nulls[index]) this.empty++;
      else if (numbers) this.addNumber(numbers[index]!);
      else if (column.kind === 'bytes') this.addBytes(column, index);
    }
  }

  private addNumber(value: number): void {
    if (value < 0 && NUMBER_MARKERS.has(value)) return tally(this.markers, value);
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    this.isWhole &&= Number.isSafeInteger(value);
    if (this.isComplete) this.addValue(value);
  }

  private addBytes(column: BytesColumn, index: number): void {
    if (column.type === 'decimal') {
      const digits = textAt(column, index);
      this.isWhole &&= !/\.\d*[1-9]/.test(digits);
      this.addNumber(Number(digits));
    } else if (column.type === 'datetime') {
      this.isMidnight &&= convertValue(textAt(column, index), 'date').ok;
    } else if (column.type === 'uuid' && this.isComplete) {
      this.addValue(textAt(column, index));
    } else if (column.type === 'text') {
      this.addText(column, index);
    }
  }

  private addText(column: BytesColumn, index: number): void {
    const [start, end] = [column.starts[index]!, column.ends[index]!];
    const bytes = end - start;
    for (let at = start; at < end && !this.hasSpaces; at++)
      this.hasSpaces = column.bytes[at] === SPACE;
    this.shortestBytes = Math.min(this.shortestBytes, bytes);
    this.longestBytes = Math.max(this.longestBytes, bytes);

    const first = column.bytes[start]!;
    const startsWithDigit = bytes > 0 && first >= 0x30 && first <= 0x39;
    const mayBeEmpty = first <= SPACE || (bytes <= LONGEST_TEXT_MARKER && !startsWithDigit);
    if (!this.isComplete && this.readings.length === 0 && bytes <= this.longest && !mayBeEmpty)
      return;

    const text = this.textOf(column, index);
    if (bytes > this.longest) this.longest = Math.max(this.longest, lengthOf(text, 'text'));
    if (this.counts.has(text)) return tally(this.counts, text);
    const trimmed = text.trim();
    if (trimmed === '') {
      this.empty++;
      this.blank++;
    } else if (TEXT_MARKER.test(text)) {
      tally(this.markers, text);
    } else {
      this.readings = this.readings.filter((reading) => reading.accepts(trimmed));
      if (this.isComplete) this.addValue(text);
    }
  }

  private addValue(value: string | number): void {
    tally(this.counts, value);
    this.isComplete = this.counts.size < MOST_KEPT_VALUES;
  }
}

function tally(counts: Map<string | number, number>, value: string | number): void {
  counts.set(value, (counts.get(value) ?? 0) + 1);
}
