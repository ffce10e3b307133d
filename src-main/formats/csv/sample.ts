// The first rows of a table as texts, from which its form is worked out.
import { InputError } from '../../../src-core/util/input-error';
import type { TextRange } from '../../pipeline/encoding/utf8-text';
import { readMoment } from '../../../src-core/values/guess/moments';
import { plainNumber } from '../../../src-core/values/guess/numbers';
import { shortened } from '../../../src-core/util/text';
import { RowScanner, type CsvDialect, type RowPlace } from './rows';

export interface SampleRow extends RowPlace {
  cells: string[];
  /** How many cells have a value. Rows without any are left out of a sample. */
  filled: number;
  followsBlank: boolean;
  hasStrayQuote: boolean;
}

const MOST_ROWS = 200;
const FEWEST_ROWS = 5;
const ENOUGH_BYTES = 1 << 17;

/** Reads the next row that has a value. */
export function nextFilledRow(scanner: RowScanner): SampleRow | undefined {
  for (let followsBlank = false; scanner.next(); followsBlank = true) {
    if (scanner.count === 1 && scanner.isEmpty(0)) continue;
    const { position, line, hasStrayQuote } = scanner;
    const cells = scanner.texts();
    const filled = cells.filter(Boolean).length;
    if (filled > 0) return { position, line, cells, filled, followsBlank, hasStrayQuote };
  }
  return undefined;
}

/** Ends early at text that cannot be read in this dialect, and says so. */
export function sampleRows(
  text: TextRange,
  dialect: CsvDialect,
): { rows: SampleRow[]; fault?: InputError } {
  const scanner = new RowScanner(text, dialect);
  const rows: SampleRow[] = [];
  try {
    for (let row; rows.length < MOST_ROWS && (row = nextFilledRow(scanner));) {
      rows.push(row);
      if (rows.length >= FEWEST_ROWS && row.position > ENOUGH_BYTES) break;
    }
    return { rows };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { rows, fault: error };
  }
}

/** A number, a code of digits, a date or a shape: not what a column is usually called. */
export function isValueLike(text: string): boolean {
  return (
    /^\d+$|^(?:SRID=\d+;)?[A-Z]{5,18} ?Z?M? ?\(+-?\d/.test(text) ||
    (plainNumber(text, 'point') ?? plainNumber(text, 'comma') ?? readMoment(text)) !== undefined
  );
}

/** The commonest number; of equally common ones the largest. */
export function commonest(numbers: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0]?.[0] ?? 0;
}

export function preview({ cells }: SampleRow): string {
  return shortened(cells.filter(Boolean).join(', '));
}
