// MySQL's boolean is a tinyint(1), in which people also keep small numbers.
import { quoteTable, type Database } from '../connection/database';
import type { LiveColumn, LiveTable } from './live-table';

/** Such a column is read as a number, by an import and by the baseline of a publish alike. */
export async function holdsSmallNumbers(
  database: Database,
  { name, primaryKey, checks, foreignKeys }: LiveTable,
  column: LiveColumn,
): Promise<boolean> {
  const constraints = [primaryKey ?? [], checks, foreignKeys].flat();
  const isConstrained = constraints.some(({ columns }) => columns.includes(column.name));
  if (column.sqlType !== 'tinyint(1)' || isConstrained) return false;
  const isOther = `${database.quoteName(column.name)} NOT IN (0, 1)`;
  const sql = `SELECT 1 FROM ${quoteTable(database, name)} WHERE ${isOther} LIMIT 1`;
  return (await database.query(sql)).length > 0;
}
