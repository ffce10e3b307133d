// What publishing asks of one kind of server. The engine calls, in this order: begin, existing,
// hasRows and count, migrate, empty, apply, load, apply (the steps after the load), record, commit.
// Where steps cannot be undone, `empty` follows them. A plan alone
// calls only those that read, and never begin. Both end with close.
import type { Comparison } from '../../../src-core/compare/comparison';
import type { SqlPlan, SqlTable } from '../../../src-core/sql/plan/plan';
import type {
  ExistingPlan,
  Migration,
  MigrationOptions,
  Step,
} from '../../../src-core/sql/migrate/migration';
import type { Project } from '../../../src-core/model/project';
import type { LoadMode, PublishOrder } from '../../../src-core/api/publishing';
import type { OutgoingRows, RowRequest } from '../export/outgoing-rows';

export interface LoadOrder {
  /** For "replace" the engine has emptied the table already, and asks to append. */
  mode: Exclude<LoadMode, 'replace'>;
  /** Made in this transaction; its keys and indexes may be yet to come. */
  isNew: boolean;
  verify?: PublishOrder['verify'];
  /** Call it once a batch, with 0 to 1. It throws once the user has cancelled. */
  progress(fraction: number): void;
}

export interface PublishDriver {
  /** Whether `rollback` also undoes the steps. If not, it undoes only `empty` and `load`. */
  readonly supportsTransactionalDdl: boolean;

  /** Where the tables are, such as "the schema public of the database gis". */
  readonly place?: string;

  /** The whole design as this server would hold it. */
  plan(project: Project): SqlPlan;
  /**
   * The tables that are there for those wanted, under their real names and with the ids that were
   * recorded. Never another table: the migration would drop it.
   */
  existing(wanted: SqlPlan): Promise<ExistingPlan>;
  /** Usually `migrate` of src-core/sql/migrate, with the server's syntax. */
  migrate(older: ExistingPlan, newer: SqlPlan, options: MigrationOptions): Migration;
  /** Adds the steps for whatever depends on the changed columns, and refuses what would fail. */
  review?(
    migration: Migration,
    older: ExistingPlan,
    newer: SqlPlan,
    options: MigrationOptions,
  ): Promise<Migration>;
  /** As this server holds the two. Without it, their designs are compared. */
  compare?(older: SqlPlan, newer: SqlPlan): Comparison;
  /** The steps as a script to show. */
  script(steps: Step[], newer: SqlPlan): string;
  /** For a file: the table of it that a type reads. It cannot be read while the file is changed. */
  originOf?(table: SqlTable, baseDir: string): string | undefined;
  /** For a database: the table of it that a type reads. */
  sourceTableOf?(table: SqlTable, project: Project): string | undefined;
  /** Why rows cannot be loaded into a table that exists. Asked after `existing`. */
  obstacleToLoading?(table: SqlTable): string | undefined;
  /** Why `empty` would fail. The tables have the names that they have now. */
  obstacleToEmptying?(tables: SqlTable[]): Promise<string | undefined>;
  /** A driver on a throwaway copy, where only publishing shows whether relations would hold. */
  openTrial?(emptied: SqlTable[]): Promise<PublishDriver | undefined>;
  hasRows(table: SqlTable): Promise<boolean>;
  /** How many rows `empty` would delete. */
  countRows?(table: SqlTable): Promise<number>;
  /** Runs the `offenders` of a step. */
  count(query: string): Promise<number>;
  /** Whether `record` would change nothing. Asked after `existing`. */
  isRecorded(wanted: SqlPlan): boolean;
  /** What the server asks of the rows of a table. */
  rowRequest(table: SqlTable): RowRequest;

  /** Takes the lock against another publish, or throws an InputError, and starts a transaction. */
  begin(): Promise<void>;
  apply(step: Step): Promise<void>;
  /** Deletes every row. The tables come with those that are pointed to first. */
  empty(tables: SqlTable[]): Promise<void>;
  /** Returns the number of rows loaded. Throws an InputError when verifying finds a difference. */
  load(table: SqlTable, outgoing: OutgoingRows, order: LoadOrder): Promise<number>;
  /** Keeps the ids and the design on the server. Called after the last step. */
  record(wanted: SqlPlan): Promise<void>;
  commit(): Promise<void>;
  /** Never throws. Returns the steps that stay applied: none where `supportsTransactionalDdl`. */
  rollback(): Promise<Step[]>;
  /** Stops the statement that is running, which then throws. */
  interrupt?(): Promise<void>;
  close(): Promise<void>;
}

/** Opening creates and changes nothing. */
export type OpenDriver = (address: string) => Promise<PublishDriver>;
