// Reads a table back and finds each row of the source in it. Rows that come back in step are
// compared on the spot; the others wait in a temporary file, so memory does not grow.
import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { Statement } from 'libsql';
import { valueAt } from '../../../../src-core/data/batch/column';
import type { SqlColumn } from '../../../../src-core/sql/plan/plan';
import { InputError } from '../../../../src-core/util/input-error';
import { textOf } from '../../../../src-core/values/convert';
import { connect } from '../../sqlite';
import type { RowsToLoad } from './rows-to-load';
import { wkbOf } from './leaves';
import { isSameShape, toleranceOf, cornerOf, type Verification } from './shapes';
import { spelled } from './spelling';

/** Shapes as ISO WKB, bytes as they are, lists as JSON, and all else as text. */
export type StoredRow = (string | Buffer | null)[];

export interface StoredRows {
  /** Shapes keep only x and y. */
  isFlat?: boolean;
  /** At least the rows that were loaded, in any order. */
  read(columns: SqlColumn[]): AsyncIterable<StoredRow>;
}

/** Shapes as WKB, and all else in its one spelling. */
type Cells = StoredRow;

const SHOWN_CHARACTERS = 60;
const ROWS_BETWEEN_PROGRESS = 2000;

/** Throws an InputError for the first row that the table does not have as it was sent. */
export async function verifyRows(
  rowsToLoad: RowsToLoad,
  table: StoredRows,
  verification: Verification,
  progress: (fraction: number) => void,
): Promise<void> {
  const columns = rowsToLoad.sourced;
  const waiting = new Waiting(rowsToLoad, verification);
  const stored = table.read(columns)[Symbol.asyncIterator]();
  const next = async (): Promise<Cells | undefined> => {
    const step = await stored.next();
    return step.done ? undefined : columns.map((column, at) => cellOf(column, step.value[at]!));
  };
  try {
    for await (const { length, rows, values } of rowsToLoad.batches(
      (at) => progress(at / 2),
      columns,
    )) {
      const cells = values.map((one, at) =>
        one.kind === 'geometry'
          ? wkbOf(columns[at]!, one, table.isFlat)
          : (index: number) => spelled(columns[at]!, textOf(valueAt(one, index))),
      );
      for (let index = 0; index < length; index++) {
        const sent = cells.map((cell, at) => (values[at]!.nulls[index] ? null : cell(index)));
        const found = await next();
        if (found && differenceOf(sent, found, verification) < 0) continue;
        waiting.addSent(rows[index]!, sent);
        if (found) waiting.addStored(found);
      }
    }
    for (let found = await next(), count = 0; found; found = await next()) {
      if (waiting.count > 0) waiting.addStored(found);
      if (++count % ROWS_BETWEEN_PROGRESS === 0) progress(0.5);
    }
    await waiting.match((fraction) => progress((1 + fraction) / 2));
  } finally {
    await stored.return?.();
    waiting.close();
  }
}

function cellOf(column: SqlColumn, cell: StoredRow[number]): Cells[number] {
  if (cell === null) return null;
  if (typeof cell === 'string') return spelled(column, cell);
  return column.property.type === 'geometry' ? cell : cell.toString('base64');
}

/** The first column that differs, or -1. */
function differenceOf(sent: Cells, stored: Cells, verification: Verification): number {
  return sent.findIndex((cell, at) => {
    const other = stored[at];
    if (Buffer.isBuffer(cell) && Buffer.isBuffer(other))
      return !isSameShape(cell, other, verification);
    return cell !== other;
  });
}

/** The rows that came out of step. They are paired by their values, and then by their shapes. */
class Waiting {
  count = 0;
  private readonly db = connect(':memory:');
  private readonly insertSent: Statement;
  private readonly insertStored: Statement;

  constructor(
    private readonly rowsToLoad: RowsToLoad,
    private readonly verification: Verification,
  ) {
    this.db.exec(`PRAGMA temp_store = FILE;
      CREATE TEMP TABLE sent (row INTEGER PRIMARY KEY, cells);
      CREATE TEMP TABLE stored (digest, corner, cells); BEGIN`);
    this.insertSent = this.db.prepare('INSERT INTO sent VALUES (?, ?)');
    this.insertStored = this.db.prepare('INSERT INTO stored VALUES (?, ?, ?)');
  }

  addSent(row: number, cells: Cells): void {
    this.insertSent.run([row, packed(cells)]);
    this.count++;
  }

  addStored(cells: Cells): void {
    this.insertStored.run([...addressOf(cells), packed(cells)]);
  }

  async match(progress: (fraction: number) => void): Promise<void> {
    const { db, verification } = this;
    db.exec('CREATE INDEX stored_address ON stored (digest, corner)');
    const reach = 2 * toleranceOf(verification);
    const remove = db.prepare('DELETE FROM stored WHERE rowid = ?');
    const candidate = db
      .prepare(
        `SELECT rowid, cells FROM stored WHERE digest = ? AND corner BETWEEN ? AND ? LIMIT 1 OFFSET ?`,
      )
      .raw();
    let done = 0;
    for (const [row, sent] of this.rowsOf('sent')) {
      const [digest, corner] = addressOf(sent);
      for (let skipped = 0; ; skipped++) {
        const found = candidate.get([digest, corner - reach, corner + reach, skipped]) as
          Packed | undefined;
        if (!found) throw this.mismatch(row, sent);
        if (differenceOf(sent, unpacked(found), verification) >= 0) continue;
        remove.run([found[0]]);
        break;
      }
      if (++done % ROWS_BETWEEN_PROGRESS > 0) continue;
      progress(done / this.count);
      // The driver frees its results only between turns.
      await setImmediate();
    }
  }

  close(): void {
    this.db.exec('ROLLBACK');
    this.db.close();
  }

  private *rowsOf(table: string): Iterable<[number, Cells]> {
    const page = this.db
      .prepare(`SELECT rowid, cells FROM ${table} WHERE rowid > ? LIMIT 500`)
      .raw();
    for (let rows = page.all([-1]) as Packed[]; rows.length > 0;) {
      for (const row of rows) yield [row[0], unpacked(row)];
      rows = page.all([rows.at(-1)![0]]) as Packed[];
    }
  }

  /** Tells how the row differs from the stored one that is most like it. */
  private mismatch(row: number, sent: Cells): InputError {
    const { rowsToLoad, verification } = this;
    const { sourced: columns, table } = rowsToLoad;
    const weights = columns.map((one) =>
      table.primaryKey?.columns.includes(one) ? columns.length : 1,
    );
    let [closest, best]: [Cells | undefined, number] = [undefined, -1];
    for (const [, stored] of this.rowsOf('stored')) {
      const score = weights.reduce(
        (sum, weight, at) => sum + (sent[at] === stored[at] ? weight : 0),
        0,
      );
      if (score > best) [closest, best] = [stored, score];
    }
    const at = closest ? differenceOf(sent, closest, verification) : -1;
    const [was, is] = [sent[at], closest?.[at]];
    let what = `${shown(was)} was sent, and ${shown(is)} came back`;
    if (at < 0) what = 'the row did not come back';
    else if (Buffer.isBuffer(was) && is)
      what = `the shape came back changed (compared: ${verification.mode})`;
    return new InputError(
      `Verifying failed at ${rowsToLoad.place(row, at < 0 ? [] : [columns[at]!])}: ${what}. ` +
        `Look for a trigger or rule on the table ${table.name}.`,
    );
  }
}

type Packed = [rowid: number, cells: string];

function packed(cells: Cells): string {
  return JSON.stringify(
    cells.map((cell) => (Buffer.isBuffer(cell) ? [cell.toString('base64')] : cell)),
  );
}

function unpacked([, text]: Packed): Cells {
  const cells = JSON.parse(text) as (string | [string] | null)[];
  return cells.map((cell) => (Array.isArray(cell) ? Buffer.from(cell[0], 'base64') : cell));
}

/** What equal rows have in common. */
function addressOf(cells: Cells): [digest: string, corner: number] {
  const shape = cells.find((cell) => Buffer.isBuffer(cell));
  const values = JSON.stringify(cells.filter((cell) => !Buffer.isBuffer(cell)));
  return [createHash('sha1').update(values).digest('base64'), shape ? cornerOf(shape) : 0];
}

function shown(cell: Cells[number] | undefined): string {
  if (typeof cell !== 'string') return cell ? 'a shape' : 'no value';
  return `"${cell.length > SHOWN_CHARACTERS ? `${cell.slice(0, SHOWN_CHARACTERS)}…` : cell}"`;
}
