import type { Header } from './header';
import type { RowScanner } from './rows';

const HASH = 35;

export type SkippedRow = 'blank' | 'comment' | 'header';

/** Tells the rows between header and footer that are not data. */
export function rowSkipper({ names, width }: Header): (row: RowScanner) => SkippedRow | undefined {
  const named = names.findIndex(Boolean);
  const firstName = Buffer.from(names[named] ?? '');
  return (row) => {
    const { bytes, starts, ends, count } = row;
    let cell = 0;
    while (cell < count && starts[cell] === ends[cell]) cell++;
    if (cell === count) return 'blank';
    if (count === 1 && width > 1 && !row.quoted[0] && bytes[starts[0]!] === HASH) return 'comment';
    // Files that were joined end to end repeat their header, perhaps after a byte-order mark.
    const extra = ends[cell]! - starts[cell]! - firstName.length;
    const mayRepeat =
      cell === named &&
      width > 1 &&
      bytes[ends[cell]! - 1] === firstName[firstName.length - 1] &&
      (extra === 0 || extra === 3) &&
      bytes[starts[cell]! + extra] === firstName[0];
    const repeats = mayRepeat && names.every((name, index) => name === row.textAt(index).trim());
    return repeats ? 'header' : undefined;
  };
}
