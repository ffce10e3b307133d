// The rows of a lookup table that stays.
import type { LookupTable, SqlTable } from '../plan/plan';
import { insertCodes } from '../plan/write';
import { counted } from '../../util/text';
import type { Steps } from './steps';
import type { TableChange } from './table-change';

export function isLookup(table: SqlTable): table is LookupTable {
  return 'rows' in table;
}

/** As SQL literals. */
export function removedCodes({ older, newer }: TableChange): string[] {
  if (!isLookup(older) || !isLookup(newer)) return [];
  const wanted = new Set(newer.rows.map(([code]) => code));
  return older.rows.flatMap(([code]) => (wanted.has(code) ? [] : code!));
}

export function updateCodes(change: TableChange, steps: Steps): void {
  const { older, newer } = change;
  if (!isLookup(older) || !isLookup(newer)) return;
  const { dialect } = steps.syntax;
  const table = dialect.identifier(newer.name);
  const [code, label, description] = newer.columns.map(({ name }) => dialect.identifier(name));
  const before = new Map(older.rows.map((row) => [row[0], JSON.stringify(row)]));
  const added = newer.rows.filter((row) => !before.has(row[0]));
  const reworded = newer.rows.filter(
    (row) => before.has(row[0]) && before.get(row[0]) !== JSON.stringify(row),
  );

  const step = (verb: string, count: number, preposition: string, sql: string[]): void => {
    const message = `${verb} ${counted(count, 'code')} ${preposition} ${newer.name}.`;
    if (count > 0) steps.alter(newer, message, () => sql);
  };
  const deletes = removedCodes(change).map((one) => `DELETE FROM ${table} WHERE ${code} = ${one}`);
  const updates = reworded.map(
    (row) =>
      `UPDATE ${table} SET ${label} = ${row[1]}, ${description} = ${row[2]} WHERE ${code} = ${row[0]}`,
  );
  step('Removes', deletes.length, 'from', deletes);
  step('Rewords', updates.length, 'in', updates);
  step('Adds', added.length, 'to', insertCodes({ ...newer, rows: added }, dialect));
}
