import type { SqlColumn } from '../../../../src-core/sql/plan/plan';
import { InputError } from '../../../../src-core/util/input-error';
import { counted, formatCount } from '../../../../src-core/util/text';
import type { LoadOrder } from '../driver';
import type { RowsToLoad } from './rows-to-load';
import type { StoredRows } from './verify';

/** One kind of database, for one table. */
export interface Loader extends StoredRows {
  /** Looks at the live columns, to leave out those that the server fills and limit the others. */
  prepare?(): Promise<void>;
  /** The highest number that a generated column has, or has had. */
  lastNumber(column: SqlColumn): Promise<string>;
  countRows(): Promise<number>;
  write(progress: (fraction: number) => void): Promise<void>;
}

export async function load(
  rowsToLoad: RowsToLoad,
  loader: Loader,
  order: LoadOrder,
): Promise<number> {
  const { verify, progress } = order;
  await loader.prepare?.();
  await rowsToLoad.number(
    (column) => loader.lastNumber(column),
    () => progress(0),
  );
  const share = verify ? 0.4 : 1;
  const isCounted = verify && rowsToLoad.key.length === 0;
  const total = isCounted ? (await loader.countRows()) + rowsToLoad.count : undefined;
  await loader.write((fraction) => progress(share * fraction));
  if (!verify) return rowsToLoad.count;

  const { verifyRows } = await import('./verify');
  await verifyRows(rowsToLoad, loader, verify, (fraction) =>
    progress(share + (1 - share) * fraction),
  );
  // An older row that looks the same must not stand in for one that got lost.
  if (isCounted) requireCount(rowsToLoad, await loader.countRows(), total!);
  return rowsToLoad.count;
}

export function requireCount(rowsToLoad: RowsToLoad, found: number, expected: number): void {
  if (found === expected) return;
  throw new InputError(
    `${rowsToLoad.table.type.name}: the database has ${counted(found, 'row')} where there should be ` +
      `${formatCount(expected)}. Look for a trigger or rule on the table ${rowsToLoad.table.name}.`,
  );
}
