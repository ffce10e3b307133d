import type { Column } from '../../../../src-core/sql/plan/plan';
import { InputError } from '../../../../src-core/model/diagnostic';
import { counted, formatCount } from '../../../../src-core/util/text';
import type { LoadOrder } from '../driver';
import type { Cargo } from './rows-to-load';
import type { StoredRows } from './verify';

/** One kind of database, for one table. */
export interface Loader extends StoredRows {
  /** The highest number that a generated column has, or has had. */
  lastNumber(column: Column): Promise<string>;
  countRows(): Promise<number>;
  write(progress: (fraction: number) => void): Promise<void>;
}

export async function load(cargo: Cargo, loader: Loader, order: LoadOrder): Promise<number> {
  const { verify, progress } = order;
  await cargo.number(
    (column) => loader.lastNumber(column),
    () => progress(0),
  );
  const share = verify ? 0.4 : 1;
  const isCounted = verify && cargo.key.length === 0;
  const total = isCounted ? (await loader.countRows()) + cargo.count : undefined;
  await loader.write((fraction) => progress(share * fraction));
  if (!verify) return cargo.count;

  const { verifyRows } = await import('./verify');
  await verifyRows(cargo, loader, verify, (fraction) => progress(share + (1 - share) * fraction));
  // An older row that looks the same must not stand in for one that got lost.
  if (isCounted) requireCount(cargo, await loader.countRows(), total!);
  return cargo.count;
}

export function requireCount(cargo: Cargo, found: number, expected: number): void {
  if (found === expected) return;
  throw new InputError(
    `${cargo.table.type.name}: the database has ${counted(found, 'row')} where there should be ` +
      `${formatCount(expected)}. Look for a trigger or rule on the table ${cargo.table.name}.`,
  );
}
