// Relations are checked once, at the end of a publish. Rows that pointed nowhere before may go on
// doing so: SQLite enforces foreign keys only for programs that ask it to.
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { InputError } from '../../../../src-core/util/input-error';
import { quoteName } from '../../../../src-core/util/quote';
import { counted } from '../../../../src-core/util/text';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { pragma } from '../read/keys';

interface Orphans {
  table: string;
  column: string;
  target: string;
  count: number;
  /** The rowid of one of them. */
  last?: bigint;
}

/** For each foreign key from or to one of these tables that has any. */
export function orphansAround(file: SqliteFile, tables: Iterable<string>): Orphans[] {
  const own = new Set([...tables].map((name) => name.toLowerCase()));
  const all = file.records(
    ['name'],
    `${FILE}.sqlite_master WHERE type = 'table' AND name NOT GLOB 'gpkg_*' AND sql LIKE '%references%'`,
  );
  return all.flatMap(({ name = '' }) => {
    const keys = file
      .records(['id', 'table', 'from'], `${pragma('foreign_key_list', name)} WHERE seq = 0`)
      .filter((key) => own.has(name.toLowerCase()) || own.has(key.table!.toLowerCase()));
    if (keys.length === 0) return [];
    return violationsIn(file, name).flatMap(([id, count, last]) => {
      const key = keys.find((one) => one.id === String(id));
      return key
        ? { table: name, column: key.from!, target: key.table!, count: Number(count), last }
        : [];
    });
  });
}

/** Throws when a table has more rows that point to nothing than `allowed` says. */
export function requireRelations(
  file: SqliteFile,
  changed: Iterable<string>,
  allowed: (table: string) => number,
): void {
  const all = orphansAround(file, changed);
  for (const { table, column, target, count, last } of all) {
    if (countOrphans(all, table) <= allowed(table)) continue;
    const row = `(SELECT ${quoteName(column)} AS value FROM ${FILE}.${quoteName(table)} WHERE _rowid_ = ${last})`;
    const example = last ? `, such as "${file.records(['value'], row)[0]?.value}"` : '';
    throw new InputError(
      `${table}, ${column}: ${counted(count, 'row')} would point to no row of ${target}${example}. Load those rows too, correct the values, or update the rows of ${target} rather than replace them.`,
    );
  }
}

/** Whether a foreign key points to the table. With a column: from or to that column of it. */
export function isRelated(file: SqliteFile, table: string, column?: string): boolean {
  const is = (field: string, name: string): string =>
    `${field} = ${quoteText(name)} COLLATE NOCASE`;
  const pointsTo = is('fk."table"', table);
  const condition =
    column === undefined
      ? pointsTo
      : `${pointsTo} AND (fk."to" ISNULL OR ${is('fk."to"', column)})
        OR ${is('own.name', table)} AND ${is('fk."from"', column)}`;
  const keys = `${FILE}.sqlite_master own, pragma_foreign_key_list(own.name, '${FILE}') fk`;
  return (
    file.values(`SELECT 1 FROM ${keys} WHERE own.type = 'table' AND (${condition})`).length > 0
  );
}

export function countOrphans(orphans: Orphans[], table: string): number {
  return orphans.reduce((sum, one) => sum + (one.table === table ? one.count : 0), 0);
}

function violationsIn(file: SqliteFile, table: string): bigint[][] {
  const rows = `pragma_foreign_key_check(${quoteText(table)}, '${FILE}')`;
  try {
    return file.values(
      `SELECT fkid, count(*), max(rowid) FROM ${rows} GROUP BY fkid`,
    ) as bigint[][];
  } catch (error) {
    // A key without a unique target cannot be checked. The rehearsal refuses to make one.
    if (error instanceof InputError && error.message.includes('foreign key mismatch')) return [];
    throw error;
  }
}
