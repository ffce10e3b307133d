import type { Connection } from 'mysql2/promise';
import type { Client } from 'pg';
import { InputError } from '../../../src-core/util/input-error';

interface Session {
  /** Without a password. */
  address: string;
  /** Where the tables are. In MySQL that is the database. */
  schema: string;
  /** Such as "PostgreSQL 15.8 with PostGIS 3.3.2". */
  description: string;
  /**
   * Parameters are $1, $2 in PostgreSQL and ? in MySQL. 64-bit integers (counts too), decimals,
   * dates and times come as text, in UTC. A failure is a DatabaseError.
   */
  query<Row = Record<string, unknown>>(sql: string, params?: unknown[]): Promise<Row[]>;
  /** Stops the statement that is running, which then fails. Never fails itself. */
  cancel(): Promise<void>;
  /** Rolls back what was not committed. Never fails. */
  close(): Promise<void>;
}

export interface PostgisDatabase extends Session {
  kind: 'postgis';
  client: Client;
  /** Absent where the database lacks the extension. */
  postgisVersion?: string;
}

export interface MysqlDatabase extends Session {
  kind: 'mysql' | 'mariadb';
  client: Connection;
}

/** One connection. It runs one statement at a time, in the order in which they were asked. */
export type Database = PostgisDatabase | MysqlDatabase;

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

export function quoteName({ kind }: Pick<Database, 'kind'>, name: string): string {
  const quote = kind === 'postgis' ? '"' : '`';
  return quote + name.replaceAll(quote, quote + quote) + quote;
}

/** With its schema. */
export function quoteTable(database: Database, name: string): string {
  return `${quoteName(database, database.schema)}.${quoteName(database, name)}`;
}
