// Relations are checked once, at the end of a publish.
import { InputError } from '../../../../src-core/util/input-error';
import { counted } from '../../../../src-core/util/text';
import { pragma } from '../read/keys';
import { FILE, type SqliteFile } from '../../../pipeline/sqlite';
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';

/** Throws when a row of one of these tables, or one that points to them, points to nothing. */
export function requireRelations(file: SqliteFile, changed: string[]): void {
  const own = new Set(changed.map((name) => name.toLowerCase()));
  const tables = file.records(
    ['name'],
    `${FILE}.sqlite_master WHERE type = 'table' AND name NOT LIKE 'gpkg%'`,
  );
  for (const { name = '' } of tables) {
    for (const key of file.records(['id', 'table', 'from'], pragma('foreign_key_list', name))) {
      if (!own.has(name.toLowerCase()) && !own.has(key.table!.toLowerCase())) continue;
      const orphans = `pragma_foreign_key_check(${quoteText(name)}, '${FILE}') WHERE fkid = ${key.id}`;
      const [count, first] = file.values(
        `SELECT count(*), min(rowid) FROM ${orphans}`,
      )[0] as bigint[];
      if (!count) continue;
      const row = `(SELECT ${quoteName(key.from!)} AS value FROM ${FILE}.${quoteName(name)} WHERE _rowid_ = ${first})`;
      const example = first ? `, such as "${file.records(['value'], row)[0]?.value}"` : '';
      throw new InputError(
        `${name}, ${key.from}: ${counted(Number(count), 'row')} would point to no row of ${key.table}${example}. Load those rows too, or correct the values.`,
      );
    }
  }
}
