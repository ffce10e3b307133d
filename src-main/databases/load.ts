// Loads the rows of a type into its table on a server, inside the caller's transaction.
import { mariadb } from '../../src-core/sql/dialects/mariadb/create';
import { mysql } from '../../src-core/sql/dialects/mysql/create';
import type { SqlTable } from '../../src-core/sql/plan/plan';
import { InputError } from '../../src-core/util/input-error';
import type { OutgoingRows } from '../pipeline/export/outgoing-rows';
import type { Database } from './connection/database';
import { statementError } from './connection/errors';
import type { LoadOrder } from '../pipeline/publish/driver';
import { RowsToLoad } from '../pipeline/publish/load/rows-to-load';
import { load, type Loader } from '../pipeline/publish/load/loader';

export { rowRequestFor } from '../pipeline/publish/load/limits';

/**
 * Returns the number of rows, after verifying them if the order asks for that. A row that the
 * server refuses, or that reads back differently, throws an InputError: roll back then.
 */
export function loadTable(
  db: Database,
  table: SqlTable,
  outgoing: OutgoingRows,
  order: LoadOrder,
): Promise<number> {
  return inPlainWords(db, async () => {
    const toLoad = new RowsToLoad(table, outgoing, order);
    return load(toLoad, await loaderOf(db, toLoad, order), order);
  });
}

/** Call it once, after the last table: checks the relations that could not be checked row by row. */
export function finishLoading(db: Database, tables: SqlTable[]): Promise<void> {
  return inPlainWords(db, async () => {
    if (db.kind === 'postgis') await db.query('SET CONSTRAINTS ALL IMMEDIATE');
    else await (await import('./mysql/load')).checkRelations(db.client, tables);
  });
}

async function loaderOf(db: Database, toLoad: RowsToLoad, { isNew }: LoadOrder): Promise<Loader> {
  if (db.kind === 'postgis') {
    return (await import('./postgis/load')).PostgisLoader.open(db.client, db.schema, toLoad, isNew);
  }
  const { MysqlLoader } = await import('./mysql/load');
  return new MysqlLoader(db.client, db.kind === 'mysql' ? mysql : mariadb, toLoad);
}

async function inPlainWords<Result>(db: Database, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const isDrivers =
      error instanceof Error && ('code' in error || /connection/i.test(error.message));
    throw isDrivers && !(error instanceof InputError) ? statementError(error, db.address) : error;
  }
}
