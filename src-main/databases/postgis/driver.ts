// Everything happens in one transaction.
import type { SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import { syntax as postgis } from '../../../src-core/sql/dialects/postgis/alter';
import type {
  ExistingPlan,
  Migration,
  MigrationOptions,
  Step,
} from '../../../src-core/sql/migrate/migration';
import { pairTables } from '../../../src-core/sql/migrate/pairs';
import type { Syntax } from '../../../src-core/sql/migrate/syntax';
import type { OutgoingRows } from '../../pipeline/export/outgoing-rows';
import { DatabaseError, quoteTable } from '../connection/database';
import type { LoadOrder, PublishDriver } from '../../pipeline/publish/driver';
import type { Loader } from '../../pipeline/publish/load/loader';
import type { RowsToLoad } from '../../pipeline/publish/load/rows-to-load';
import { busyError, LOCK_SECONDS, ServerDriver } from '../publish/server-driver';
import type { PostgisDatabase } from './connect';
import { PostgisLoader, TYPE_LIMITS } from './load';

const LOCK_NOT_AVAILABLE = '55P03';
/** While a change waits for a table, every reader waits behind it. */
const TABLE_SECONDS = 30;

const CHILDREN = `
  SELECT parent.relname AS name, array_agg(child.relname::text ORDER BY child.relname) AS children
  FROM pg_inherits JOIN pg_class parent ON parent.oid = inhparent AND parent.relkind = 'r'
  JOIN pg_class child ON child.oid = inhrelid JOIN pg_namespace n ON n.oid = parent.relnamespace
  WHERE nspname = $1 GROUP BY parent.relname`;

export class PostgisDriver extends ServerDriver<PostgisDatabase> implements PublishDriver {
  protected readonly typeLimits = TYPE_LIMITS;
  private hasBegun = false;
  private opening: string[] = [];
  private isLoading = false;
  /** The tables that inherit from each table. Partitions are a part of theirs. */
  private children = new Map<string, string[]>();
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
    const older = await this.live.read(wanted);
    this.opening = this.syntax.opening(wanted).filter((statement) => statement !== 'BEGIN');
    const found = await this.database.query<{ name: string; children: string[] }>(CHILDREN, [
      this.database.schema,
    ]);
    this.children = new Map(found.map(({ name, children }) => [name, children]));
    if (this.hasBegun && older.tables.length > 0) {
      // So that no row comes in between being counted and being converted. Reading goes on.
      await this.database.query(
        `LOCK TABLE ${this.listOf(older.tables)} IN SHARE ROW EXCLUSIVE MODE`,
      );
    }
    return older;
  }

  override migrate(older: ExistingPlan, newer: SqlPlan, options: MigrationOptions): Migration {
    const migration = super.migrate(older, newer, options);
    for (const [{ type }, { name }] of pairTables(older.tables, newer.tables)) {
      const children = this.children.get(name);
      if (!children || !migration.steps.some(({ featureType }) => featureType === type.name))
        continue;
      const message = `PostgreSQL also makes the changes to the columns of ${name} in what inherits from it: ${children.join(', ')}.`;
      migration.diagnostics.push({
        code: 'inherited',
        severity: 'warning',
        message,
        path: type.path,
      });
    }
    return migration;
  }

  async apply({ sql }: Step): Promise<void> {
    await this.endLoading();
    for (const statement of [...this.opening.splice(0), ...sql])
      await this.database.query(statement);
  }

  /** Unlike DELETE it never cascades: it refuses when another table points to these. */
  async empty(tables: SqlTable[]): Promise<void> {
    const names = tables.map(
      (table) => `${this.children.has(table.name) ? 'ONLY ' : ''}${this.listOf([table])}`,
    );
    await this.database.query(`TRUNCATE ${names.join(', ')}`);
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
    await this.live.write(wanted);
  }

  async rollback(): Promise<Step[]> {
    // Closing the connection rolls back too, and does not wait behind a COPY.
    await this.database.close();
    return [];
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
