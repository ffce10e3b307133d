import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import type { PublishDriver } from '../../pipeline/publish/driver';
import type { Catalog } from '../schema/live-table';
import type { Queries } from '../store/queries';

/** One connection. It runs one statement at a time, in the order in which they were asked. */
export interface Session {
  /** Without a password. */
  address: string;
  /** Where the tables are. In MySQL that is the database. */
  schema: string;
  /** Such as "PostgreSQL 15.8 with PostGIS 3.3.2". */
  description: string;
  /**
   * See `placeholder` for parameters. 64-bit integers (counts too), decimals,
   * dates and times come as text, in UTC. A failure is a DatabaseError.
   */
  query<Row = Record<string, unknown>>(sql: string, params?: unknown[]): Promise<Row[]>;
  /** Reads a large result in batches. The connection is of no other use afterwards. */
  stream(sql: string, batchSize: number): AsyncIterable<Record<string, unknown>[]>;
  /** How the parameter at this position, from 1, is written: $1 or ?. */
  placeholder(position: number): string;
  quoteName(name: string): string;
  /** Stops the statement that is running, which then fails. Never fails itself. */
  cancel(): Promise<void>;
  /** Rolls back what was not committed. Never fails. */
  close(): Promise<void>;
}

/** All that a kind of database implements, in its own folder. See ../registry.ts. */
export interface Database extends Session {
  /** Whether a rollback undoes CREATE and ALTER too. */
  supportsTransactionalDdl: boolean;
  catalog: Catalog;
  queries: Queries;
  /** From now on it cannot write, and does not wait long for a lock. */
  restrictToReading(): Promise<void>;
  /** Puts what the client library threw into plain words. */
  explain(error: unknown): DatabaseError;
  /** What migrates and loads. Closing it closes this connection. */
  openDriver(): Promise<PublishDriver>;
  /** Warnings for a connection test, such as a missing extension or privilege. */
  diagnose?(): Promise<Diagnostic[]>;
}

export const CONNECTION_LOST = 'CONNECTION_LOST';

/** What a server refused or failed to do, in plain words. The driver's error is its `cause`. */
export class DatabaseError extends InputError {
  constructor(
    message: string,
    /** The SQLSTATE of PostgreSQL, a name such as ER_DUP_ENTRY, or CONNECTION_LOST. */
    readonly code: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

const WATCH_INTERVAL_MS = 100;

/** Calls `poll` while the work runs. If that throws, the statement is cancelled and so is this. */
export async function cancellable<Result>(
  database: Pick<Database, 'cancel'>,
  poll: (() => void) | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  let stopped: { reason: unknown } | undefined;
  let cancelling: Promise<void> | undefined;
  const timer = setInterval(() => {
    try {
      poll?.();
    } catch (reason) {
      stopped ??= { reason };
      // Again and again, because a cancel between two statements does nothing.
      cancelling ??= database.cancel().finally(() => (cancelling = undefined));
    }
  }, WATCH_INTERVAL_MS);
  const [outcome] = await Promise.allSettled([work()]);
  clearInterval(timer);
  await cancelling;
  if (stopped) throw stopped.reason;
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}

/** With its schema. */
export function quoteTable({ schema, quoteName }: Session, name: string): string {
  return `${quoteName(schema)}.${quoteName(name)}`;
}
