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
import { rowRequestFor, type TypeLimits } from '../../pipeline/publish/load/limits';
import { load, type Loader } from '../../pipeline/publish/load/loader';
import { RowsToLoad } from '../../pipeline/publish/load/rows-to-load';
import { sourceTableIn } from './match-tables';
import { Review } from './review';
import { reviewStyles } from './stored-styles';
import { endpointOf } from '../connection/endpoint';
import { pairColumns, pairTables } from '../../../src-core/sql/migrate/pairs';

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
  /** By wanted table: the columns that the server fills by itself. */
  private readonly selfFilled = new Map<string, string[]>();

  constructor(
    protected readonly database: Server,
    readonly syntax: Syntax,
  ) {
    this.live = new LiveSchema(database, syntax.dialect);
    this.supportsTransactionalDdl = database.supportsTransactionalDdl;
  }

  protected abstract openLoader(rows: RowsToLoad, order: LoadOrder): Promise<Loader>;

  /** Finds what depends on the changed columns, and what the server would refuse. */
  protected abstract reviewSteps(review: Review, options: MigrationOptions): Promise<void>;

  /** An expression that sums a hash of these quoted columns over all rows. */
  protected abstract checksumOf(columns: string[]): string;

  get place(): string {
    const { address, schema } = this.database;
    const { host, database } = endpointOf(address);
    const inSchema = this.syntax.dialect.hasSchemas ? `the schema ${schema} of ` : '';
    return `${inSchema}the database ${database} on ${host}`;
  }

  plan(project: Project): SqlPlan {
    return planFor(project, this.syntax);
  }

  migrate(older: ExistingPlan, newer: SqlPlan, options: MigrationOptions): Migration {
    return migrate(older, newer, this.syntax, options);
  }

  async review(
    planned: Migration,
    older: ExistingPlan,
    newer: SqlPlan,
    options: MigrationOptions,
  ): Promise<Migration> {
    const review = new Review(planned, older, newer);
    if (planned.steps.length === 0) return planned;
    for (const step of review.touching('retype', 'fill')) {
      const { table, column, isCompatible } = step.touches;
      const isComputed = this.live
        .tableNamed(table)
        ?.columns.find(({ name }) => name === column)?.computed;
      if (isComputed && !isCompatible)
        review.refuse(step, `The server computes ${table}.${column} by a formula`);
    }
    await reviewStyles(review, this.database, this.syntax.dialect);
    await this.reviewSteps(review, options);
    return review.result();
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

  countRows({ name }: SqlTable): Promise<number> {
    const only = this.live.tableNamed(name)?.children ? 'ONLY ' : '';
    return this.count(`SELECT count(*) FROM ${only}${quoteTable(this.database, name)}`);
  }

  async count(query: string): Promise<number> {
    const [row] = await this.database.query(query);
    return Number(Object.values(row!)[0]);
  }

  isRecorded(wanted: SqlPlan): boolean {
    return this.live.isRecorded(wanted);
  }

  rowRequest(table: SqlTable): RowRequest {
    return rowRequestFor(table, this.typeLimits, this.selfFilled.get(table.name) ?? []);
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

  protected async readExisting(wanted: SqlPlan): Promise<ExistingPlan> {
    const older = await this.live.read(wanted);
    for (const [after, before] of pairTables(older.tables, wanted.tables)) {
      if (after === before) continue;
      const filled = [...pairColumns(before, after)].filter(([, was]) => {
        const { column } = this.live.behind(was);
        return column.default ?? column.computed ?? column.identity ?? column.userType?.default;
      });
      this.selfFilled.set(
        after.name,
        filled.map(([{ name }]) => name),
      );
    }
    return older;
  }

  /** Where a step rewrites rows, makes sure that it leaves their number and their other values. */
  protected async withOtherValuesKept(
    { touches, sql }: Step,
    work: () => Promise<void>,
  ): Promise<void> {
    const isResize =
      touches?.isCompatible &&
      !sql.some((one) => /^UPDATE | USING /.test(one)) &&
      /^(?:varchar|text)/.test(touches.to!);
    if ((touches?.kind !== 'retype' && touches?.kind !== 'fill') || isResize) return work();
    const { database } = this;
    const [table] = await database.catalog.tables([touches.table]);
    const others = table!.columns.filter(
      ({ name, computed }) => name !== touches.column && !computed,
    );
    const checksum = this.checksumOf(others.map(({ name }) => database.quoteName(name)));
    const measure = async (): Promise<string> =>
      JSON.stringify(
        await database.query(
          `SELECT count(*) AS total, ${checksum} AS hash FROM ${quoteTable(database, touches.table)}`,
        ),
      );
    const before = await measure();
    await work();
    if ((await measure()) !== before) {
      throw new InputError(
        `Other values of ${touches.table} than those of ${touches.column} changed, perhaps by a rule, a trigger or a cascade.`,
      );
    }
  }

  /** For work that uses the client library directly, rather than `query`. */
  protected async withPlainErrors<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      const isFromClient =
        error instanceof Error && ('code' in error || /connection/i.test(error.message));
      if (!isFromClient || error instanceof InputError) throw error;
      throw this.database.explain(error);
    }
  }
}
