// What the publish drivers of all database servers have in common.
import type { Comparison } from '../../../src-core/compare/comparison';
import { comparePlans } from '../../../src-core/sql/migrate/compare-plans';
import type { SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import { migrate } from '../../../src-core/sql/migrate';
import type {
  ExistingPlan,
  Migration,
  MigrationOptions,
  Step,
} from '../../../src-core/sql/migrate/migration';
import { planFor, writeMigration } from '../../../src-core/sql/migrate/script';
import type { Syntax } from '../../../src-core/sql/migrate/syntax';
import type { Project } from '../../../src-core/model/project';
import { InputError } from '../../../src-core/util/input-error';
import type { OutgoingRows, RowRequest } from '../../pipeline/export/outgoing-rows';
import { quoteTable, type Database } from '../connection/database';
import type { LoadOrder } from '../../pipeline/publish/driver';
import { LiveSchema } from './live-schema';
import { statementError } from '../connection/errors';
import { rowRequestFor, type TypeLimits } from '../../pipeline/publish/load/limits';
import { load, type Loader } from '../../pipeline/publish/load/loader';
import { RowsToLoad } from '../../pipeline/publish/load/rows-to-load';
import { sourceTableIn } from './match-tables';

/** How long to wait for another publish to end. */
export const LOCK_SECONDS = 3;

export function busyError(): InputError {
  return new InputError(
    'Someone else is publishing to this database. Try again when that is done.',
  );
}

export abstract class ServerDriver<Server extends Database> {
  readonly supportsTransactionalDdl: boolean;
  protected abstract readonly typeLimits: TypeLimits;
  protected readonly live: LiveSchema;
  protected readonly loaded: SqlTable[] = [];

  constructor(
    protected readonly database: Server,
    readonly syntax: Syntax,
  ) {
    this.live = new LiveSchema(database, syntax.dialect);
    this.supportsTransactionalDdl = database.supportsTransactionalDdl;
  }

  protected abstract openLoader(rows: RowsToLoad, order: LoadOrder): Promise<Loader>;

  plan(project: Project): SqlPlan {
    return planFor(project, this.syntax);
  }

  migrate(older: ExistingPlan, newer: SqlPlan, options: MigrationOptions): Migration {
    return migrate(older, newer, this.syntax, options);
  }

  compare(older: SqlPlan, newer: SqlPlan): Comparison {
    return comparePlans(older, newer, this.syntax.dialect.isFlat);
  }

  script(steps: Step[], newer: SqlPlan): string {
    return writeMigration(steps, newer, this.syntax);
  }

  sourceTableOf({ type }: SqlTable, project: Project): string | undefined {
    return sourceTableIn(this.database.address, project, type);
  }

  async hasRows({ name }: SqlTable): Promise<boolean> {
    const rows = await this.database.query(
      `SELECT 1 FROM ${quoteTable(this.database, name)} LIMIT 1`,
    );
    return rows.length > 0;
  }

  async count(query: string): Promise<number> {
    const [row] = await this.database.query(query);
    return Number(Object.values(row!)[0]);
  }

  isRecorded(wanted: SqlPlan): boolean {
    return this.live.isRecorded(wanted);
  }

  rowRequest(table: SqlTable): RowRequest {
    return rowRequestFor(table, this.typeLimits);
  }

  load(table: SqlTable, outgoing: OutgoingRows, order: LoadOrder): Promise<number> {
    this.loaded.push(table);
    return this.withPlainErrors(async () => {
      const rows = new RowsToLoad(table, outgoing, order);
      return load(rows, await this.openLoader(rows, order), order);
    });
  }

  async commit(): Promise<void> {
    await this.database.query('COMMIT');
  }

  interrupt(): Promise<void> {
    return this.database.cancel();
  }

  close(): Promise<void> {
    return this.database.close();
  }

  /** For work that uses the client library directly, rather than `query`. */
  protected async withPlainErrors<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      const isFromClient =
        error instanceof Error && ('code' in error || /connection/i.test(error.message));
      if (!isFromClient || error instanceof InputError) throw error;
      throw statementError(error, this.database.address);
    }
  }
}
