// The one place that opens SQLite files. It steps around two traps of libsql: text that is not
// UTF-8 aborts the process, and a closed connection keeps its file open until its statements are
// garbage collected.
import { statSync } from 'node:fs';
import { copyFile, chmod, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import type Libsql from 'libsql';
import { quoteText } from '../../src-core/formats/geopackage/ddl';
import { messageOf } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import { errorCodeOf } from '../system/file-errors';
import { sqliteUri } from '../system/paths';
import { requirePackage } from '../system/resources';
import { scratchFolder } from '../system/scratch';
import { openDataFile, readBytes } from './files/data-file';

export type Connection = Libsql.Database;
export type SqlValue = Buffer | bigint | number | null;

/** The schema name of the file that `attach` opened. */
export const FILE = 'file';

const MAGIC = 'SQLite format 3\0';
const JOURNALS = ['-wal', '-journal'];

/** A connection of its own to a path or a "file:" URI. A missing file is created. */
export function connect(location: string): Connection {
  // Not bundled: it loads a native file that suits the system.
  const Database = requirePackage('libsql') as typeof Libsql;
  return new Database(location);
}

/** Works on a file as the schema FILE, and has really let go of it afterwards. */
export function withAttached(path: string, work: (db: Connection) => void): void {
  const db = attach(sqliteUri(path));
  try {
    work(db);
  } finally {
    detach(db);
  }
}

export function attach(uri: string): Connection {
  const db = connect(':memory:');
  db.exec(`PRAGMA trusted_schema = OFF; PRAGMA temp_store = FILE; PRAGMA busy_timeout = 5000`);
  db.exec(`ATTACH ${quoteText(uri)} AS ${FILE}`);
  return db;
}

export function detach(db: Connection): void {
  db.exec(`${db.inTransaction ? 'ROLLBACK;' : ''} DETACH ${FILE}`);
  db.close();
}

/** Reads a file without changing it or adding anything to its folder. */
export class SqliteFile {
  /** `db` has the file attached as FILE. */
  constructor(
    private readonly db: Connection,
    /** The file as messages name it. */
    readonly name: string,
  ) {}

  static async open(path: string, name: string): Promise<SqliteFile> {
    const file = openDataFile(path, name);
    const header = Buffer.from(readBytes(file, 0, 100));
    file.close();
    if (header.length < 100 || header.toString('latin1', 0, 16) !== MAGIC) {
      throw new InputError(`${name} is not a GeoPackage, or is cut short. Get a new copy.`);
    }
    if (header.readUInt32BE(56) > 1) {
      throw new InputError(`${name} stores its text as UTF-16. Save it again from QGIS or GDAL.`);
    }
    try {
      const copy = await settledCopy(await realpath(path), file.stamp);
      // In WAL mode even a reader makes files, unless it is told that nothing will change.
      const options = !copy && header[18] === 2 ? 'immutable=1' : 'mode=ro';
      return new SqliteFile(attach(`${sqliteUri(copy ?? path)}?${options}`), name);
    } catch (error) {
      throw explained(error, name);
    }
  }

  /** The query must give no text: cast that to a blob. */
  values(sql: string): SqlValue[][] {
    try {
      return this.db.prepare(sql).raw().safeIntegers().all() as SqlValue[][];
    } catch (error) {
      throw explained(error, this.name);
    }
  }

  /** For temporary tables: the file itself cannot be written. */
  run(sql: string): void {
    try {
      this.db.exec(sql);
    } catch (error) {
      throw explained(error, this.name);
    }
  }

  /** Named columns of a small table, each as text. */
  records<Key extends string>(keys: Key[], from: string): Partial<Record<Key, string>>[] {
    const cells = keys.map((key) => {
      const name = `[${key}]`;
      return `iif(typeof(${name}) = 'real', ${name}, CAST(${name} AS BLOB))`;
    });
    return this.values(`SELECT ${cells.join(', ')} FROM ${from}`).map(
      (row) =>
        Object.fromEntries(keys.map((key, index) => [key, row[index]?.toString()])) as Partial<
          Record<Key, string>
        >,
    );
  }

  /** The name of a table or view as the file spells it. */
  tableNamed(name: string): string | undefined {
    const wanted = `name = ${quoteText(name)} COLLATE NOCASE AND type IN ('table', 'view')`;
    return this.records(['name'], `${FILE}.sqlite_master WHERE ${wanted}`)[0]?.name;
  }

  has(table: string): boolean {
    return this.tableNamed(table) !== undefined;
  }

  close(): void {
    detach(this.db);
  }
}

/** Edits that are still in a journal count, and only a copy may take them in. */
async function settledCopy(path: string, stamp: string): Promise<string | undefined> {
  const journals = JOURNALS.flatMap((suffix) => {
    const stats = statSync(path + suffix, { throwIfNoEntry: false });
    return stats?.size ? { suffix, size: stats.size, changed: stats.mtimeMs } : [];
  });
  if (journals.length === 0) return undefined;
  const folder = await scratchFolder([stamp, journals], async (staged) => {
    const copy = join(staged, 'copy');
    for (const suffix of ['', ...journals.map((journal) => journal.suffix)]) {
      await copyFile(path + suffix, copy + suffix);
      await chmod(copy + suffix, 0o600);
    }
    withAttached(copy, (db) => db.exec(`PRAGMA ${FILE}.journal_mode = DELETE`));
  });
  return join(folder, 'copy');
}

function explained(error: unknown, name: string): unknown {
  const code = errorCodeOf(error);
  if (!code?.startsWith('SQLITE_')) return error;
  const advice = /BUSY|LOCKED/.test(code)
    ? 'Another program is writing to it; try again when that is done.'
    : 'Get a new copy, or save it again from the program that made it.';
  return new InputError(`Cannot read ${name}: ${messageOf(error)}. ${advice}`, { cause: error });
}
