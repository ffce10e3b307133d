// Which older table or column each newer one is.
import { alike, pairUp } from '../../compare/pairing';
import type { SqlColumn, LookupTable, SqlPlan, SqlTable } from '../plan/plan';
import { idOf } from '../../editing/lookup';

const byName = alike<SqlTable | SqlColumn>(({ name }) => name);

export function pairTables(older: SqlTable[], newer: SqlTable[]): Map<SqlTable, SqlTable> {
  const byId = alike<SqlTable>(({ type }) => idOf(type));
  const byTypeName = alike<SqlTable>(({ type }) => type.name);
  return pairUp<SqlTable>(older, newer, byId, byTypeName, byName);
}

export function columnIdOf({ parents, property }: SqlColumn): string {
  return JSON.stringify([...parents, property].map(idOf));
}

/** A table that was made from a script has no ids, only names in the database's letter case. */
export function pairColumns(older: SqlTable, newer: SqlTable): Map<SqlColumn, SqlColumn> {
  const foldedName = ({ name }: SqlColumn): string => name.toLowerCase();
  return pairUp<SqlColumn>(
    older.columns,
    newer.columns,
    alike(columnIdOf),
    byName,
    alike(foldedName),
    [
      foldedName,
      ({ parents, property }) => [...parents, property].map(idOf).join('_').toLowerCase(),
    ],
    [foldedName, ({ property }) => property.from?.toLowerCase() || undefined],
  );
}

/** A lookup table is the one that its columns used. With codes of another type it is made anew. */
export function pairLookups(
  older: SqlPlan,
  newer: SqlPlan,
  columns: Iterable<[SqlColumn, SqlColumn]>,
): Map<LookupTable, LookupTable> {
  const used = new Map([...columns].map(([after, before]) => [after.lookup, before.lookup]));
  const typed = (name: string | undefined, { columns }: SqlTable): string =>
    JSON.stringify([name, columns[0]?.sqlType]);
  const own = (table: SqlTable): string => typed(table.name, table);
  return pairUp<LookupTable>(older.lookups, newer.lookups, alike(own), [
    own,
    (table) => typed(used.get(table.name), table),
  ]);
}
