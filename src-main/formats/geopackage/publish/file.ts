// The file that is published to. It is only read until `begin`; a missing one is made aside.
import { constants, existsSync, realpathSync, statSync } from 'node:fs';
import { chmod, copyFile, mkdir, mkdtemp, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { messageOf } from '../../../../src-core/model/diagnostic';
import { InputError } from '../../../../src-core/util/input-error';
import { prepareFile } from '../write/catalog';
import { Staging } from '../../../pipeline/export/staging';
import { attach, FILE, SqliteFile, type Connection } from '../../../pipeline/sqlite';
import { errorCodeOf, plainFileError } from '../../../system/file-errors';
import { sqliteUri } from '../../../system/paths';
import { scratchRoot } from '../../../system/scratch';

const PATIENCE_MS = 1000;

export class TargetFile {
  readonly name: string;
  /** Absent while there is no file. */
  reader: SqliteFile | undefined;
  private writer: Connection | undefined;
  private staging: Staging | undefined;

  /** `original` is the file that this one is a trial copy of. */
  private constructor(
    private readonly path: string,
    private readonly original?: string,
  ) {
    this.name = basename(path);
  }

  static async open(path: string): Promise<TargetFile> {
    const file = new TargetFile(path);
    if (!statSync(path, { throwIfNoEntry: false })?.size) return file;
    file.reader = await SqliteFile.open(path, file.name);
    try {
      if (file.reader.has('gpkg_contents')) return file;
      throw new InputError(
        `${file.name} is an SQLite file, but no GeoPackage. Choose another name.`,
      );
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  /** A copy to publish to, which passes for this file and is deleted when it is closed. */
  async trialCopy(): Promise<TargetFile> {
    await mkdir(scratchRoot(), { recursive: true, mode: 0o700 });
    const folder = await mkdtemp(join(scratchRoot(), 'trial-'));
    const copy = new TargetFile(join(folder, this.name), realpathSync(this.path));
    try {
      for (const suffix of ['', '-wal'].filter((one) => existsSync(copy.original + one))) {
        await copyFile(copy.original + suffix, copy.path + suffix, constants.COPYFILE_FICLONE);
        await chmod(copy.path + suffix, 0o600);
      }
      copy.reader = await SqliteFile.open(copy.path, copy.name);
      return copy;
    } catch (error) {
      await copy.close();
      throw plainFileError(error, 'write', copy.path);
    }
  }

  /** Also under another name, by way of a link. */
  is(path: string): boolean {
    const [own, other] = [this.original ?? this.path, path].map((one) =>
      statSync(one, { bigint: true, throwIfNoEntry: false }),
    );
    return own !== undefined && own.ino === other?.ino && own.dev === other.dev;
  }

  get db(): Connection {
    return this.writer!;
  }

  async begin(): Promise<void> {
    const isThere = existsSync(this.path);
    this.release();
    try {
      if (!isThere) this.staging = await Staging.open(this.path, () => undefined);
    } catch (error) {
      throw plainFileError(error, 'write', this.path);
    }
    await this.plainly(() => {
      this.writer = attach(sqliteUri(this.staging?.pathFor() ?? this.path));
      this.reader = new SqliteFile(this.writer, this.name);
      // Relations are checked at the end, so that tables can be rebuilt and loaded in any order.
      this.db.exec(`PRAGMA foreign_keys = OFF; PRAGMA busy_timeout = ${PATIENCE_MS};
        PRAGMA ${FILE}.cache_size = -32000; BEGIN EXCLUSIVE`);
      if (!this.reader.has('gpkg_contents')) prepareFile(this.db);
    });
  }

  async commit(): Promise<void> {
    await this.plainly(() => this.db.exec('COMMIT'));
    if (!this.staging) return;
    this.release();
    if (existsSync(this.path)) {
      throw new InputError(`${this.name} was made by another program meanwhile. Publish again.`);
    }
    // SQLite would play the journal of a file that was deleted into the new one.
    for (const suffix of ['-wal', '-shm', '-journal']) this.staging.removeStale(this.name + suffix);
    await this.staging.commit();
  }

  /** Undoes what was not committed. */
  async close(): Promise<void> {
    this.release();
    await this.staging?.discard();
    this.staging = undefined;
    if (this.original) await rm(dirname(this.path), { recursive: true, force: true });
  }

  async plainly<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      const code = errorCodeOf(error);
      if (!code?.startsWith('SQLITE_')) throw error;
      const message = /BUSY|LOCKED/.test(code)
        ? `Another publish or program is using ${this.name}. Try again when that is done.`
        : `Cannot change ${this.name}: ${messageOf(error)}.${/FULL|IOERR/.test(code) ? ' Free some space.' : ''}`;
      throw new InputError(message, { cause: error });
    }
  }

  private release(): void {
    const { reader } = this;
    this.reader = this.writer = undefined;
    reader?.close();
  }
}
