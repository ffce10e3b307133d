// Everything happens in one transaction.
import type { SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import { syntax as postgis } from '../../../src-core/sql/dialects/postgis/alter';
import type { ExistingPlan, MigrationOptions, Step } from '../../../src-core/sql/migrate/migration';
import type { Syntax } from '../../../src-core/sql/migrate/syntax';
import type { OutgoingRows } from '../../pipeline/export/outgoing-rows';
import { DatabaseError, quoteTable } from '../connection/database';
import type { LoadOrder, PublishDriver } from '../../pipeline/publish/driver';
import type { Loader } from '../../pipeline/publish/load/loader';
import type { RowsToLoad } from '../../pipeline/publish/load/rows-to-load';
import { busyError, LOCK_SECONDS, ServerDriver } from '../publish/server-driver';
import type { Review } from '../publish/review';
import { tokensOf } from '../publish/sql-text';
import { withDatabase } from '../registry';
import { RECORD_TABLE } from '../schema/design-record';
import { Dependants } from './dependants';
import { typeEditor } from './edit-type';
import { emptyTables, obstacleToEmptying } from './empty';
import { reviewInheritance } from './inheritance';
import type { PostgisDatabase } from './connect';
import { PostgisLoader, TYPE_LIMITS } from './load';

const LOCK_NOT_AVAILABLE = '55P03';
/** While a change waits for a table, every reader waits behind it. */
const TABLE_SECONDS = 30;

const TABLE_FACTS = `
  SELECT relname AS name, pg_has_role(relowner, 'USAGE') AS "isOwned", row_security_active(c.oid) AS "hidesRows",
    has_table_privilege(c.oid, 'UPDATE, DELETE, TRUNCATE') AS "mayLock",
    ARRAY(SELECT attname::text FROM pg_partitioned_table JOIN pg_attribute ON attrelid = partrelid
      WHERE partrelid = c.oid AND attnum = ANY (partattrs::int2[])) AS "partitionKey"
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE nspname = $1 AND relname = ANY ($2::text[]) AND relkind IN ('r', 'p')`;

const MAY_RECORD = `
  SELECT coalesce(has_table_privilege(to_regclass(format('%I.%I', $1::text, $2::text)), 'INSERT'),
    (SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = $1), true) AS may`;

interface TableFacts {
  name: string;
  isOwned: boolean;
  hidesRows: boolean;
  mayLock: boolean;
  partitionKey: string[];
}

const NEW_LABEL = /^ALTER TYPE .* ADD VALUE /;

export class PostgisDriver extends ServerDriver<PostgisDatabase> implements PublishDriver {
  protected readonly typeLimits = TYPE_LIMITS;
  private hasBegun = false;
  private opening: string[] = [];
  private isLoading = false;
  private facts = new Map<string, TableFacts>();
  private mayRecord = true;
  /** The steps that cannot wait for the commit, and those of them that have run. */
  private readonly early = new Set<Step>();
  private readonly committed: Step[] = [];
  private readonly created = new Set<SqlTable>();

  static async open(database: PostgisDatabase): Promise<PostgisDriver> {
    const found = await database.query('SELECT FROM pg_namespace WHERE nspname = $1', [
      database.schema,
    ]);
    return new PostgisDriver(database, inSchema(database.schema, found.length > 0));
  }

  async begin(): Promise<void> {
    const { database } = this;
    await database.query(
      `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = '${LOCK_SECONDS}s'`,
    );
    try {
      await database.query("SELECT pg_advisory_xact_lock(hashtext('ftstudio'), hashtext($1))", [
        database.schema,
      ]);
    } catch (error) {
      throw error instanceof DatabaseError && error.code === LOCK_NOT_AVAILABLE
        ? busyError()
        : error;
    }
    await database.query(`SET LOCAL lock_timeout = '${TABLE_SECONDS}s'`);
    this.hasBegun = true;
  }

  async existing(wanted: SqlPlan): Promise<ExistingPlan> {
    const { database } = this;
    const older = await this.readExisting(wanted);
    this.opening = this.syntax.opening(wanted).filter((statement) => statement !== 'BEGIN');
    const names = [...older.lookups, ...older.tables].map(({ name }) => name);
    const facts = await database.query<TableFacts>(TABLE_FACTS, [database.schema, names]);
    this.facts = new Map(facts.map((one) => [one.name, one]));
    this.mayRecord =
      (await database.query(MAY_RECORD, [database.schema, RECORD_TABLE]))[0]!.may === true;
    const locked = older.tables.filter(({ name }) => this.facts.get(name)?.mayLock);
    if (this.hasBegun && locked.length > 0) {
      // So that no row comes in between being counted and being converted. Reading goes on.
      await database.query(`LOCK TABLE ${this.listOf(locked)} IN SHARE ROW EXCLUSIVE MODE`);
    }
    return { ...older, editType: await typeEditor(older, wanted, this.live) };
  }

  /** Rows that are hidden count as being there. */
  override async hasRows(table: SqlTable): Promise<boolean> {
    return this.facts.get(table.name)?.hidesRows || super.hasRows(table);
  }

  /** A role that may only load rows does without the record. */
  override isRecorded(wanted: SqlPlan): boolean {
    return !this.mayRecord || super.isRecorded(wanted);
  }

  protected async reviewSteps(review: Review, { loaded }: MigrationOptions): Promise<void> {
    reviewInheritance(review, this.live);
    for (const step of review.result().steps) {
      const facts = this.facts.get(review.tables.get(step.featureType) ?? '');
      const { kind, column = '' } = step.touches ?? {};
      if (!facts) continue;
      const { name } = facts;
      if (!facts.isOwned) review.refuse(step, `Only the owner of ${name} may change it`);
      else if (
        facts.hidesRows &&
        (step.offenders || kind === 'retype' || kind === 'fill' || kind === 'drop')
      ) {
        review.refuse(
          step,
          `Row-level security hides rows of ${name} from this user, who cannot tell what would become of them`,
        );
      } else if ((kind === 'retype' || kind === 'drop') && facts.partitionKey.includes(column)) {
        review.refuse(step, `${name} is partitioned by ${column}`);
      }
      const parts = facts.partitionKey.map((one) => review.newNameOf(name, one));
      if (parts.some((one) => step.makesUnique?.includes(one) === false)) {
        review.refuse(
          step,
          `A key of ${name} has to include ${parts.join(', ')}, by which it is partitioned`,
        );
      }
    }
    await new Dependants(review, this.database, this.live).carry();
    this.reviewNewLabels(review, Boolean(loaded?.size));
  }

  /** A new label of an enum cannot be used until it is committed. */
  private reviewNewLabels(review: Review, isLoading: boolean): void {
    const { steps } = review.result();
    const adding = steps.filter(({ sql }) => NEW_LABEL.test(sql[0] ?? ''));
    for (const step of adding) {
      if (adding.find(({ sql }) => sql.join() === step.sql.join()) !== step) review.remove(step);
      const labels = step.sql.map((sql) => tokensOf(sql).find((token) => token.endsWith("'"))!);
      const others = steps.flatMap((one) => (adding.includes(one) ? [] : one.sql));
      if (!isLoading && !others.some((sql) => labels.some((label) => sql.includes(label))))
        continue;
      this.early.add(step);
      step.message += ' That is committed at once, as the rest needs it.';
    }
  }

  protected checksumOf(columns: string[]): string {
    return `sum(hashtextextended(ROW(${columns.join(', ')})::text COLLATE "C", 0))`;
  }

  async apply(step: Step): Promise<void> {
    const { database } = this;
    await this.endLoading();
    for (const statement of this.opening.splice(0)) await database.query(statement);
    if (this.early.has(step)) {
      await withDatabase(database.address, (other) => other.query(step.sql.join(';')));
      this.committed.push(step);
      return;
    }
    await this.withOtherValuesKept(step, async () => {
      for (const statement of step.sql) await database.query(statement);
    });
  }

  obstacleToEmptying(tables: SqlTable[]): Promise<string | undefined> {
    return obstacleToEmptying(this.database, tables);
  }

  empty(tables: SqlTable[]): Promise<void> {
    return emptyTables(this.database, tables);
  }

  override async load(table: SqlTable, outgoing: OutgoingRows, order: LoadOrder): Promise<number> {
    this.isLoading = true;
    if (order.isNew) this.created.add(table);
    await this.database.query('SET CONSTRAINTS ALL DEFERRED');
    return super.load(table, outgoing, order);
  }

  protected openLoader(rows: RowsToLoad, { isNew }: LoadOrder): Promise<Loader> {
    return PostgisLoader.open(this.database.client, this.database.schema, rows, isNew);
  }

  async record(wanted: SqlPlan): Promise<void> {
    await this.endLoading();
    // Maps take the extent of a layer from the statistics.
    for (const table of this.loaded) {
      // A small sample will do for a new table, which the server soon looks at again by itself.
      const target = this.created.has(table) ? 10 : 'DEFAULT';
      await this.database.query(
        `SET LOCAL default_statistics_target = ${target}; ANALYZE ${this.listOf([table])}`,
      );
    }
    if (this.mayRecord) await this.live.write(wanted);
  }

  async rollback(): Promise<Step[]> {
    // Closing the connection rolls back too, and does not wait behind a COPY.
    await this.database.close();
    return this.committed;
  }

  private async endLoading(): Promise<void> {
    if (this.isLoading) await this.database.query('SET CONSTRAINTS ALL IMMEDIATE');
    this.isLoading = false;
  }

  private listOf(tables: SqlTable[]): string {
    return tables.map(({ name }) => quoteTable(this.database, name)).join(', ');
  }
}

function inSchema(schema: string, exists: boolean): Syntax {
  if (schema === 'public' && exists) return postgis;
  const { identifier, literal } = postgis.dialect;
  const first = literal(`${identifier(schema)}, `, 'text');
  return {
    ...postgis,
    opening: (plan) => [
      ...postgis.opening(plan),
      // Even with IF NOT EXISTS it takes the right to create one.
      ...(exists ? [] : [`CREATE SCHEMA IF NOT EXISTS ${identifier(schema)}`]),
      `SELECT set_config('search_path', ${first} || current_setting('search_path'), true)`,
    ],
  };
}
