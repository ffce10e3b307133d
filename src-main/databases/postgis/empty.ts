import { quoteTable, type Session } from '../connection/database';

const TABLES = `
  SELECT relname AS name, relkind = 'r' AS "isPlain",
    has_table_privilege(c.oid, 'TRUNCATE') AS "mayTruncate",
    (SELECT string_agg(DISTINCT conrelid::regclass::text, ', ') FROM pg_constraint
     WHERE confrelid = c.oid AND conparentid = 0 AND conrelid <> ALL ($1::text[]::regclass[])) AS referrers
  FROM pg_class c WHERE oid = ANY ($1::text[]::regclass[])`;

interface Table {
  name: string;
  isPlain: boolean;
  mayTruncate: boolean;
  referrers: string | null;
}

function describe(session: Session, tables: { name: string }[]): Promise<Table[]> {
  return session.query<Table>(TABLES, [tables.map(({ name }) => quoteTable(session, name))]);
}

export async function obstacleToEmptying(
  session: Session,
  tables: { name: string }[],
): Promise<string | undefined> {
  const referred = (await describe(session, tables)).find(({ referrers }) => referrers);
  return (
    referred &&
    `The rows of ${referred.name} cannot be replaced, because other tables point to them: ${referred.referrers}. ` +
      'Use the mode "update", which keeps the rows and changes their values.'
  );
}

/** Removes the rows of these tables. Ask for an obstacle first, or a DELETE may cascade. */
export async function emptyTables(session: Session, tables: { name: string }[]): Promise<void> {
  const found = await describe(session, tables);
  const names = found.map(
    ({ name, isPlain }) => `${isPlain ? 'ONLY ' : ''}${quoteTable(session, name)}`,
  );
  // One statement, so that the relations among the tables are checked only at its end.
  const deletes = names.map((name, at) => `emptied${at} AS (DELETE FROM ${name})`);
  await session.query(
    found.every(({ mayTruncate }) => mayTruncate)
      ? `TRUNCATE ${names.join(', ')}`
      : `WITH ${deletes.join(', ')} SELECT`,
  );
}
