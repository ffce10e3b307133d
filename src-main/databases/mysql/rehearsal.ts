// This server cannot undo a change to a table, so the steps are first tried on empty temporary
// copies. That finds a row or a key that gets too long, a default that does not suit, and the like.
import { messageOf } from '../../../src-core/model/diagnostic';
import { enclose } from '../../../src-core/util/quote';
import { CONNECTION_LOST, DatabaseError, quoteTable, type Session } from '../connection/database';
import type { Review } from '../publish/review';

const NAME = '`(?:[^`]|``)*`';
const CHANGE = new RegExp(`^(ALTER TABLE |CREATE \\w* ?INDEX ${NAME} ON )(${NAME})( [^]*)$`);
/** What a temporary table cannot have. */
const NOT_COPIED = new RegExp(
  `^(?: ADD )?(?:FULLTEXT |CONSTRAINT ${NAME}\\s+FOREIGN )|^ DROP FOREIGN `,
);

/** The columns, keys and checks of a table, one a line, and its options. */
export async function definitionOf(
  { query }: Session,
  table: string,
): Promise<{ lines: string[]; options: string }> {
  const [row] = await query<Record<string, string>>(`SHOW CREATE TABLE ${table}`);
  const lines = row!['Create Table']!.split('\n');
  const end = lines.findIndex((line) => line.startsWith(')'));
  return {
    lines: lines.slice(1, end).map((line) => line.trim().replace(/,$/, '')),
    options: lines[end]!.slice(1),
  };
}

export async function rehearse(review: Review, database: Session, tables: string[]): Promise<void> {
  // By the name that each table has at that step.
  const real = new Map(tables.map((name) => [enclose(name, '`'), name]));
  const copies = new Map<string, string | undefined>();
  const copyOf = async (name: string): Promise<string | undefined> => {
    if (!copies.has(name)) {
      const copy = `ftstudio_trial_${copies.size}`;
      const { lines, options } = await definitionOf(database, quoteTable(database, name));
      const body = lines.filter((line) => !NOT_COPIED.test(line)).join(',\n');
      const failure = await failureOf(
        database,
        `CREATE TEMPORARY TABLE ${copy} (${body})${options}`,
      );
      copies.set(name, failure ? undefined : copy);
    }
    return copies.get(name);
  };

  try {
    for (const step of review.result().steps) {
      for (const sql of step.sql) {
        const [, head, table = '', rest = ''] = CHANGE.exec(sql) ?? [];
        const name = real.get(table);
        if (name === undefined || NOT_COPIED.test(rest)) continue;
        if (rest.startsWith(' RENAME TO ')) {
          real.delete(table);
          real.set(rest.slice(' RENAME TO '.length), name);
          continue;
        }
        const copy = await copyOf(name);
        const failure = copy && (await failureOf(database, head + copy + rest));
        // The copy lacks the indexes that it cannot have.
        if (!failure || failure.code === 'ER_CANT_DROP_FIELD_OR_KEY') continue;
        const cause = messageOf(failure.cause ?? failure).replaceAll(copy, name);
        return review.refuse(step, `On an empty copy of ${name} the server says "${cause}"`);
      }
    }
  } finally {
    for (const copy of copies.values())
      if (copy) await database.query(`DROP TEMPORARY TABLE ${copy}`);
  }
}

async function failureOf({ query }: Session, sql: string): Promise<DatabaseError | undefined> {
  try {
    await query(sql);
    return undefined;
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.code === CONNECTION_LOST) throw error;
    return error;
  }
}
