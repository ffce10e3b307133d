// The rows of one type that are not written, and why.
import type { Batch } from '../../../src-core/data/batch/batch';
import type { Violation } from '../../../src-core/data/profile/report';
import { withRoom } from '../../../src-core/util/typed-arrays';
import type { Diagnostic, Fix, Severity } from '../../../src-core/model/diagnostic';
import type { Pointer } from '../../../src-core/model/pointer';
import type { ResolvedProperty } from '../../../src-core/model/resolve';
import { counted, formatCount } from '../../../src-core/util/text';

export interface Rejection {
  property: string;
  path: Pointer;
  /** About one row, and naming the property. */
  reason: string;
  /** From 0 and in order. */
  rows: ArrayLike<number>;
  /** About all of the rows, where the design's own check has words and ways out. */
  summary?: string;
  fixes?: Fix[];
}

const NAMED_ROWS = 5;

export class Rejections {
  readonly all: Rejection[] = [];
  count = 0;
  private marks: Uint8Array = new Uint8Array(0);
  private readonly rowsByReason = new Map<string, number[]>();

  /** `reason` continues the sentence after the name of the property. */
  add(row: number, { name, path }: ResolvedProperty, reason: string): void {
    const sentence = `${name} ${reason}`;
    let rows = this.rowsByReason.get(sentence);
    if (!rows) {
      this.rowsByReason.set(sentence, (rows = []));
      this.all.push({ property: name, path, reason: sentence, rows });
    }
    // Only rows that follow a rejected one into a second round come out of order.
    let at = rows.length;
    while (at > 0 && rows[at - 1]! > row) at--;
    rows.splice(at, 0, row);
    this.mark(row);
  }

  addViolation(
    { property, path, message, fixes }: Violation,
    rows: Uint32Array,
    reason: string,
  ): void {
    this.all.push({ property, path, reason, rows, summary: message, fixes });
    for (const row of rows) this.mark(row);
  }

  has(row: number): boolean {
    return this.marks[row] === 1;
  }

  /** From 0 and in order. */
  rows(): Uint32Array {
    const rows = new Uint32Array(this.count);
    for (let at = 0, row = -1; at < rows.length; at++) {
      rows[at] = row = this.marks.indexOf(1, row + 1);
    }
    return rows;
  }

  reasonsFor(row: number): string[] {
    return this.all.filter(({ rows }) => holds(rows, row)).map(({ reason }) => reason);
  }

  /** The indexes of the rows to write. Nothing when that is all of them. */
  keptOf({ rows, length }: Pick<Batch, 'rows' | 'length'>): Uint32Array | undefined {
    if (this.count === 0) return undefined;
    const kept = new Uint32Array(length);
    let count = 0;
    for (let index = 0; index < length; index++) if (!this.has(rows[index]!)) kept[count++] = index;
    return count === length ? undefined : kept.subarray(0, count);
  }

  diagnostics(typeName: string, severity: Severity): Diagnostic[] {
    return this.all.map(({ path, reason, rows, summary, fixes }) => {
      const named = Array.from({ length: Math.min(rows.length, NAMED_ROWS) }, (_, at) =>
        formatCount(rows[at]! + 1),
      );
      if (rows.length > NAMED_ROWS) named.push('…');
      const what = summary?.replace(/\.$/, '') ?? `in ${counted(rows.length, 'row')}, ${reason}`;
      const where = `${rows.length === 1 ? 'row' : 'rows'} ${named.join('; ')}`;
      const message = `${typeName}: ${what} (${where}).`;
      return { code: 'rows-rejected', severity, message, path, ...(fixes && { fixes }) };
    });
  }

  private mark(row: number): void {
    if (this.has(row)) return;
    this.marks = withRoom(this.marks, row + 1);
    this.marks[row] = 1;
    this.count++;
  }
}

function holds(sorted: ArrayLike<number>, wanted: number): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === wanted;
}
