// Each change to a table commits by itself, so the steps come first and the record follows them.
// The rows then go in one transaction.
import type { SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import type { ExistingPlan, Step } from '../../../src-core/sql/migrate/migration';
import { InputError } from '../../../src-core/util/input-error';
import type { OutgoingRows } from '../../pipeline/export/outgoing-rows';
import { withDatabase } from '../registry';
import { quoteTable, type Database } from '../connection/database';
import type { LoadOrder, PublishDriver } from '../../pipeline/publish/driver';
import type { Loader } from '../../pipeline/publish/load/loader';
import type { RowsToLoad } from '../../pipeline/publish/load/rows-to-load';
import {
  hasRecordTable,
  readRecordedDesign,
  RECORD_TABLE,
  writeRecordedDesign,
  type RecordedDesign,
} from '../schema/design-record';
import { busyError, LOCK_SECONDS, ServerDriver } from '../publish/server-driver';
import type { Review } from '../publish/review';
import { Dependants, keepIndexNames } from './dependants';
import { editType } from './edit-type';
import { rehearse, reviewUncopied } from './rehearsal';
import type { MysqlDatabase } from './connect';
import { checkRelations, MysqlLoader, TYPE_LIMITS } from './load';

const REFERENCING_TABLES = `
  SELECT TABLE_SCHEMA AS home, TABLE_NAME AS name, REFERENCED_TABLE_NAME AS target
  FROM information_schema.KEY_COLUMN_USAGE
  WHERE REFERENCED_TABLE_SCHEMA = ? AND REFERENCED_TABLE_NAME IN (?)`;

const WITHOUT_TRANSACTIONS = `
  SELECT TABLE_NAME AS name, ENGINE AS engine
  FROM information_schema.TABLES JOIN information_schema.ENGINES USING (ENGINE)
  WHERE TABLE_SCHEMA = ? AND TRANSACTIONS <> 'YES'`;

/** GDAL finds the geometry and CRS of its tables in a list of its own. */
const GDAL_LIST = `
  SELECT 1 FROM information_schema.COLUMNS
  WHERE TABLE_SCHEMA = ? AND BINARY TABLE_NAME = 'geometry_columns' AND COLUMN_NAME = 'F_TABLE_NAME'`;

export class MysqlDriver extends ServerDriver<MysqlDatabase> implements PublishDriver {
  protected readonly typeLimits = TYPE_LIMITS;
  private readonly applied: Step[] = [];
  /** What puts back the things that are taken away for now. */
  private readonly undos = new Set<string[]>();
  private wanted!: SqlPlan;
  private opening: string[] = [];
  /** Absent where there was no table for it. */
  private firstRecord?: RecordedDesign;
  private enginesWithoutUndo = new Map<string, string>();
  private followsRenames = false;
  private areStepsDone = false;

  async begin(): Promise<void> {
    await lock(this.database);
    await this.database.query('SET SESSION lock_wait_timeout = 30');
  }

  async existing(wanted: SqlPlan): Promise<ExistingPlan> {
    const older = await this.readExisting(wanted);
    this.wanted = wanted;
    this.opening = this.syntax.opening(wanted);
    this.firstRecord = (await hasRecordTable(this.database)) ? this.live.record : undefined;
    const found = await this.database.query<Record<'name' | 'engine', string>>(
      WITHOUT_TRANSACTIONS,
      [this.database.schema],
    );
    this.enginesWithoutUndo = new Map(found.map(({ name, engine }) => [name, engine]));
    return { ...older, editType: (edit) => editType(this.live.behind(edit.older).column, edit) };
  }

  protected async reviewSteps(review: Review): Promise<void> {
    await new Dependants(review, this.database, this.live).carry();
    if (this.syntax.dialect.id === 'mariadb') keepIndexNames(review, this.live);
    await reviewUncopied(review, this.database, this.live);
    for (const statement of this.opening) await this.database.query(statement);
    await rehearse(review, this.database, [...review.tables.values()]);
  }

  protected checksumOf(columns: string[]): string {
    const values = columns.map((column) => `, COALESCE(MD5(CAST(${column} AS BINARY)), '')`);
    return `SUM(CRC32(CONCAT_WS(',', ''${values.join('')})))`;
  }

  obstacleToLoading({ name }: SqlTable): string | undefined {
    const engine = this.enginesWithoutUndo.get(name);
    if (!engine) return undefined;
    return (
      `${name} is a ${engine} table, in which a load that fails cannot be undone. ` +
      `Run ALTER TABLE ${this.syntax.dialect.identifier(name)} ENGINE=InnoDB first.`
    );
  }

  async apply(step: Step): Promise<void> {
    const { database, live, applied } = this;
    for (const statement of this.opening.splice(0)) await database.query(statement);
    if (step.renames && !this.followsRenames) {
      await live.recordOlder(this.wanted.project.name);
      this.followsRenames = true;
    }
    await this.withOtherValuesKept(step, async () => {
      for (const [index, statement] of step.sql.entries()) {
        await database.query(statement);
        if (index > 0) applied.pop();
        else if (step.undo) this.undos.add(step.undo);
        const part = ` (only ${index + 1} of its ${step.sql.length} statements)`;
        applied.push(
          index + 1 < step.sql.length ? { ...step, message: step.message + part } : step,
        );
      }
    });
    // Either this step put back what an earlier one took away, or it left nothing to undo itself.
    this.undos.delete(step.touches ? step.undo! : step.sql);
    if (!step.renames) return;
    await live.follow(step.renames);
    await this.renameInGdalList(step.renames);
  }

  private async renameInGdalList({ table, from, to }: NonNullable<Step['renames']>): Promise<void> {
    const { database } = this;
    if ((await database.query(GDAL_LIST, [database.schema])).length === 0) return;
    const column = table === undefined ? 'F_TABLE_NAME' : 'F_GEOMETRY_COLUMN';
    await database.query(
      `UPDATE ${quoteTable(database, 'geometry_columns')} SET ${column} = ?
       WHERE BINARY ${column} = ? AND BINARY F_TABLE_NAME = ?`,
      [to, from, table ?? from],
    );
  }

  async obstacleToEmptying(tables: SqlTable[]): Promise<string | undefined> {
    const { database } = this;
    const names = tables.map(({ name }) => name);
    const referencing = await database.query<Record<'home' | 'name' | 'target', string>>(
      REFERENCING_TABLES,
      [database.schema, names],
    );
    const outsider = referencing.find(
      ({ home, name }) => home !== database.schema || !names.includes(name),
    );
    return (
      outsider &&
      `The rows of ${outsider.target} cannot be replaced, because ${outsider.name} points to them. Update by key instead.`
    );
  }

  async empty(tables: SqlTable[]): Promise<void> {
    const { database } = this;
    await this.endSteps();
    await database.query('SET SESSION foreign_key_checks = 0');
    for (const { name } of tables)
      await database.query(`DELETE FROM ${quoteTable(database, name)}`);
    await database.query('SET SESSION foreign_key_checks = 1');
  }

  override async load(table: SqlTable, outgoing: OutgoingRows, order: LoadOrder): Promise<number> {
    await this.endSteps();
    return super.load(table, outgoing, order);
  }

  protected async openLoader(rows: RowsToLoad): Promise<Loader> {
    return new MysqlLoader(this.database.client, this.syntax.dialect, rows);
  }

  async record(): Promise<void> {
    await this.endSteps();
    await this.withPlainErrors(() => checkRelations(this.database.client, this.loaded));
  }

  /** New tables can be taken back, on a connection of their own as this one may be lost. */
  async rollback(): Promise<Step[]> {
    const { applied, database } = this;
    await database.close();
    if (this.undos.size > 0) await this.putBack().catch(() => undefined);
    if (applied.length === 0 || !applied.every(({ creates }) => creates)) return applied;
    try {
      await withDatabase(database.address, (fresh) => this.dropNewTables(fresh));
      return [];
    } catch {
      return applied;
    }
  }

  /** As far as it can: some of it may be there still, or no longer suit its column. */
  private putBack(): Promise<void> {
    return withDatabase(this.database.address, async (fresh) => {
      for (const statement of [...this.undos].reverse().flat()) {
        await fresh.query(statement).catch(() => undefined);
      }
    });
  }

  private async dropNewTables(database: Database): Promise<void> {
    // The lock is free once the server has rolled the rows back.
    await lock(database, 600);
    const created = [...new Set(this.applied.map(({ creates }) => creates!))];
    for (const name of created) {
      if (this.wanted.lookups.some((lookup) => lookup.name === name)) continue;
      const rows = await database.query(`SELECT 1 FROM ${quoteTable(database, name)} LIMIT 1`);
      if (rows.length > 0) throw new InputError(`${name} has got rows meanwhile.`);
    }
    await database.query('SET SESSION foreign_key_checks = 0');
    await database.query(
      `DROP TABLE ${created.map((name) => quoteTable(database, name)).join(', ')}`,
    );
    if (this.firstRecord) {
      await writeRecordedDesign(database, await readRecordedDesign(database), this.firstRecord);
    } else await database.query(`DROP TABLE IF EXISTS ${quoteTable(database, RECORD_TABLE)}`);
  }

  private async endSteps(): Promise<void> {
    if (this.areStepsDone) return;
    this.areStepsDone = true;
    await this.live.write(this.wanted);
    await this.database.query('START TRANSACTION');
  }
}

async function lock(database: Database, seconds = LOCK_SECONDS): Promise<void> {
  const [row] = await database.query("SELECT GET_LOCK(CONCAT('ftstudio:', SHA1(?)), ?) AS taken", [
    database.schema,
    seconds,
  ]);
  if (Number(row?.taken) !== 1) throw busyError();
}
