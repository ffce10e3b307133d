// Which older table or column each newer one is.
import { alike, pairUp } from '../../compare/pairing';
import type { Column, LookupTable, SqlPlan, Table } from '../plan/plan';
import { idOf } from '../../editing/lookup';

const byName = alike<Table | Column>(({ name }) => name);

export function pairTables(older: Table[], newer: Table[]): Map<Table, Table> {
  const byId = alike<Table>(({ type }) => idOf(type));
  const byTypeName = alike<Table>(({ type }) => type.name);
  return pairUp<Table>(older, newer, byId, byTypeName, byName);
}

export function columnIdOf({ parents, property }: Column): string {
  return JSON.stringify([...parents, property].map(idOf));
}

/** A table that was made from a script has no ids, only names in the database's letter case. */
export function pairColumns(older: Table, newer: Table): Map<Column, Column> {
  const foldedName = ({ name }: Column): string => name.toLowerCase();
  return pairUp<Column>(
    older.columns,
    newer.columns,
    alike(columnIdOf),
    byName,
    alike(foldedName),
    [
      foldedName,
      ({ parents, property }) => [...parents, property].map(idOf).join('_').toLowerCase(),
    ],
    [foldedName, ({ property }) => property.from?.toLowerCase()],
  );
}

/** A lookup table is the one that its columns used. With codes of another type it is made anew. */
export function pairLookups(
  older: SqlPlan,
  newer: SqlPlan,
  columns: Iterable<[Column, Column]>,
): Map<LookupTable, LookupTable> {
  const used = new Map([...columns].map(([after, before]) => [after.lookup, before.lookup]));
  const typed = (name: string | undefined, { columns }: Table): string =>
    JSON.stringify([name, columns[0]?.sqlType]);
  const own = (table: Table): string => typed(table.name, table);
  return pairUp<LookupTable>(older.lookups, newer.lookups, alike(own), [
    own,
    (table) => typed(used.get(table.name), table),
  ]);
}
