import { connect } from '../registry';
import { cancellable, type Database } from '../connection/database';
import type { Queries } from './queries';

export type Cells = Record<string, unknown>;

export const BATCH_ROWS = 4096;

/** A connection that cannot write, and whose statements end when the job is cancelled. */
export class ReadSession {
  poll?: () => void;
  readonly queries: Queries;

  private constructor(readonly database: Database) {
    this.queries = database.queries;
  }

  static async open(address: string): Promise<ReadSession> {
    const session = new ReadSession(await connect(address));
    try {
      await session.database.restrictToReading();
    } catch (error) {
      await session.database.close();
      throw error;
    }
    return session;
  }

  rows(sql: string, poll = this.poll): Promise<Cells[]> {
    return cancellable(this.database, poll, () => this.database.query(sql));
  }

  async number(sql: string): Promise<number> {
    return Number(Object.values((await this.rows(sql))[0] ?? {})[0]);
  }

  /** On a connection of its own, so that other statements can run between its batches. */
  async *stream(sql: string, poll = this.poll): AsyncIterable<Cells[]> {
    const { database } = await ReadSession.open(this.database.address);
    try {
      const batches = database.stream(sql, BATCH_ROWS)[Symbol.asyncIterator]();
      for (;;) {
        const next = await cancellable(database, poll, () => batches.next());
        if (next.done) return;
        yield next.value;
      }
    } finally {
      await database.close();
    }
  }
}
