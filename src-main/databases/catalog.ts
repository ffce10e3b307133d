import { MYSQL_NAMES, readMysqlTables } from './mysql/catalog';
import { POSTGIS_NAMES, readPostgisTables } from './postgis/catalog';
import type { Database } from './connection/database';
import type { LiveTable } from './schema/live-table';

export type * from './schema/live-table';
export { projectOfTables } from './schema/live-design';

/** The tables and views that the user may read. */
export async function readTableNames(database: Database): Promise<string[]> {
  const rows = await database.query<{ name: string }>(
    database.kind === 'postgis' ? POSTGIS_NAMES : MYSQL_NAMES,
    [database.schema],
  );
  return rows.map(({ name }) => name);
}

/** The tables and views of the database's schema, by name. A name that is not there is left out. */
export function readTables(database: Database, names?: readonly string[]): Promise<LiveTable[]> {
  return database.kind === 'postgis'
    ? readPostgisTables(database, names)
    : readMysqlTables(database, names);
}
