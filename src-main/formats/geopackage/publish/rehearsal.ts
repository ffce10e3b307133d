// A copy of a file's schema in memory, without rows. The steps are worked out on it one by one, so
// SQLite itself says what depends on a column, and what would fail or stop working.
import { quoteText } from '../../../../src-core/formats/geopackage/ddl';
import { messageOf } from '../../../../src-core/model/diagnostic';
import { quoteName } from '../../../../src-core/util/quote';
import { attach, FILE, SqliteFile } from '../../../pipeline/sqlite';
import { isUpkeepTrigger } from '../read/describe';
import { pragma } from '../read/keys';
import { isSameName, tokensOf, wordOf } from '../read/table-sql';
import { runInFile } from './actions';

export interface SchemaObject {
  type: string;
  name: string;
  table: string;
  sql: string;
}

export interface Fault extends SchemaObject {
  reason: string;
}

/** In the order of their making. */
export function objectsIn(file: SqliteFile, table?: string): SchemaObject[] {
  const own = table === undefined ? 'true' : `tbl_name = ${quoteText(table)} COLLATE NOCASE`;
  return file
    .records(
      ['type', 'name', 'tbl_name', 'sql'],
      `${FILE}.sqlite_master WHERE sql NOTNULL AND ${own} ORDER BY rowid`,
    )
    .map(({ type = '', name = '', tbl_name = '', sql = '' }) => ({
      type,
      name,
      table: tbl_name,
      sql,
    }));
}

export function dropSql({ type, name }: Pick<SchemaObject, 'type' | 'name'>): string {
  return `DROP ${type.toUpperCase()} IF EXISTS ${quoteName(name)}`;
}

export class Rehearsal {
  private readonly db = attach(':memory:');
  readonly reader: SqliteFile;
  /** What needs a function, collation or module that only another program has. */
  readonly uncopied: Fault[] = [];

  constructor(file: SqliteFile) {
    this.reader = new SqliteFile(this.db, file.name);
    this.db.exec('PRAGMA foreign_keys = OFF');
    const rank = ({ type, sql }: SchemaObject): number =>
      sql.startsWith('CREATE VIRTUAL')
        ? 0
        : ['table', 'index', 'view', 'trigger'].indexOf(type) + 1;
    for (const object of objectsIn(file).sort((a, b) => rank(a) - rank(b))) {
      const reason = this.failureOf(() => this.run([object.sql]));
      if (!reason || /already exists|reserved for internal/.test(reason)) continue;
      this.uncopied.push({ ...object, reason });
      if (object.type !== 'table' || object.sql.startsWith('CREATE VIRTUAL')) continue;
      const columns = file.records(['name'], pragma('table_xinfo', object.name));
      this.run([
        `CREATE TABLE ${quoteName(object.name)} (${columns.map(({ name }) => quoteName(name!)).join()})`,
      ]);
    }
  }

  run(statements: string[]): void {
    runInFile(this.db, statements);
  }

  objects(table?: string): SchemaObject[] {
    return objectsIn(this.reader, table);
  }

  columnsOf(table: string): string[] {
    let names: string[] = [];
    // A view that cannot be read has none.
    this.failureOf(
      () =>
        (names = this.reader
          .records(['name'], pragma('table_xinfo', table))
          .map(({ name }) => name!)),
    );
    return names;
  }

  /** The schema as it would be after these statements. */
  objectsAfter(statements: string[]): SchemaObject[] {
    return this.undone(() => (this.run(statements), this.objects()));
  }

  /** The views that cannot be read, the triggers that cannot fire, and tables whose foreign key has no target. */
  faults(): Fault[] {
    const objects = this.objects();
    const triggers = objects.filter(({ type }) => type === 'trigger');
    return this.undone(() => {
      // Each is tried alone, as the others may need the functions of GDAL.
      this.run(triggers.map(dropSql));
      return objects.flatMap((object) => {
        const reason = this.failureOf(() => this.tryOut(object));
        return reason ? { ...object, reason } : [];
      });
    });
  }

  close(): void {
    this.reader.close();
  }

  private tryOut({ type, name, table, sql }: SchemaObject): void {
    const target = `${FILE}.${quoteName(table)}`;
    if (type === 'view') this.db.prepare(`SELECT * FROM ${target}`);
    if (type === 'table' && /\bREFERENCES\b/i.test(sql))
      this.db.exec(`PRAGMA ${FILE}.foreign_key_check(${quoteName(name)})`);
    if (type !== 'trigger' || isUpkeepTrigger(name)) return;
    const event = tokensOf(sql)
      .map(wordOf)
      .find((word) => /^(?:INSERT|UPDATE|DELETE)$/.test(word));
    const settings = this.reader
      .records(['name'], pragma('table_info', table))
      .map((column) => `${quoteName(column.name!)} = NULL`);
    this.undone(() => {
      this.run([sql]);
      if (event === 'INSERT') this.db.prepare(`INSERT INTO ${target} DEFAULT VALUES`);
      else
        this.db.prepare(
          event === 'DELETE' ? `DELETE FROM ${target}` : `UPDATE ${target} SET ${settings.join()}`,
        );
    });
  }

  private undone<Result>(work: () => Result): Result {
    this.db.exec('SAVEPOINT trial');
    try {
      return work();
    } finally {
      this.db.exec('ROLLBACK TO trial; RELEASE trial');
    }
  }

  private failureOf(work: () => void): string | undefined {
    try {
      return void work();
    } catch (error) {
      return messageOf(error instanceof Error ? (error.cause ?? error) : error).replaceAll(
        `${FILE}.`,
        '',
      );
    }
  }
}

export function isNamed(name: string): (object: { name: string }) => boolean {
  return (object) => isSameName(object.name, name);
}
