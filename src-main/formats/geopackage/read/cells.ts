// Fetches many rows in one call. Crossing into SQLite for each value is three times slower, so
// SQLite packs a column into two blobs: a tag for each cell, and all of its texts and blobs.
import type { SqliteFile } from '../../../pipeline/sqlite';
import { quoteName } from '../../../../src-core/util/quote';

/** The tags: SQLite's storage classes by their first letter. */
export const CELL = { null: 110, integer: 105, real: 114, text: 116, blob: 98 } as const;

/** One column of some rows. Any cell can be of any kind, whatever the column declares. */
export interface Cells {
  kinds: Uint8Array;
  /** Integers and reals. */
  numbers: Float64Array;
  /** The integers that `numbers` would round, by index. */
  huge: Map<number, bigint>;
  bytes: Buffer;
  /** A text or blob runs from its own offset to the next. */
  offsets: Uint32Array;
}

/** SQLite gives at most 2,000 columns. */
const MOST_AT_ONCE = 500;
const [MINUS, ZERO, NINE] = [45, 48, 57];

/** `rows` is what follows FROM in a query that gives `count` rows in a fixed order. */
export function fetchCells(db: SqliteFile, names: string[], rows: string, count: number): Cells[] {
  if (names.length > MOST_AT_ONCE) {
    const halves = [names.slice(0, MOST_AT_ONCE), names.slice(MOST_AT_ONCE)];
    return halves.flatMap((half) => fetchCells(db, half, rows, count));
  }
  if (names.length === 0) return [];
  const picked = names.map((name, index) => `${quoteName(name)} AS c${index}`);
  const packs = names.map((_, index) => packOf(`c${index}`));
  const [packed = []] = db.values(
    `SELECT ${packs.join()} FROM (SELECT ${picked.join()} FROM ${rows})`,
  );
  const blobAt = (index: number): Buffer => (packed[index] as Buffer | null) ?? Buffer.alloc(0);
  const columns = names.map((_, index) => unpack(blobAt(2 * index), blobAt(2 * index + 1), count));

  // SQLite's text for a real is not exact, so these alone come one by one.
  const withReals = columns.flatMap((cells, index) =>
    cells.kinds.includes(CELL.real) ? { cells, name: quoteName(names[index]!) } : [],
  );
  if (withReals.length === 0) return columns;
  const reals = withReals.map(({ name }) => `iif(typeof(${name}) = 'real', ${name}, NULL)`);
  db.values(`SELECT ${reals.join()} FROM ${rows}`).forEach((row, index) => {
    for (let column = 0; column < row.length; column++) {
      if (row[column] !== null) withReals[column]!.cells.numbers[index] = row[column] as number;
    }
  });
  return columns;
}

function packOf(name: string): string {
  return `CAST(group_concat(CASE typeof(${name})
      WHEN 'integer' THEN 'i' || ${name}
      WHEN 'text' THEN 't' || octet_length(${name})
      WHEN 'blob' THEN 'b' || length(${name})
      WHEN 'real' THEN 'r' ELSE 'n' END, '') AS BLOB),
    CAST(group_concat(${name}, '') FILTER (WHERE typeof(${name}) IN ('text', 'blob')) AS BLOB)`;
}

function unpack(tags: Buffer, bytes: Buffer, count: number): Cells {
  const kinds = new Uint8Array(count).fill(CELL.null);
  const numbers = new Float64Array(count);
  const offsets = new Uint32Array(count + 1);
  const huge = new Map<number, bigint>();
  for (let index = 0, at = 0; index < count; index++) {
    const kind = (kinds[index] = tags[at++] ?? CELL.null);
    const start = at;
    const sign = tags[at] === MINUS ? (at++, -1) : 1;
    let number = 0;
    for (; at < tags.length && tags[at]! <= NINE; at++) number = 10 * number + (tags[at]! - ZERO);
    if (kind === CELL.integer) {
      numbers[index] = sign * number;
      if (number >= 2 ** 53) huge.set(index, BigInt(tags.toString('latin1', start, at)));
    }
    offsets[index + 1] = offsets[index]! + (kind === CELL.integer ? 0 : number);
  }
  return { kinds, numbers, huge, bytes, offsets };
}
