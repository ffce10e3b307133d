// This server cannot undo a change to a table, so the steps are first tried on empty temporary
// copies. That finds a row or a key that gets too long, a default that does not suit, and the like.
import { messageOf } from '../../../src-core/model/diagnostic';
import { enclose } from '../../../src-core/util/quote';
import { CONNECTION_LOST, DatabaseError, quoteTable, type Session } from '../connection/database';
import type { LiveSchema } from '../publish/live-schema';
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

const NOT_PARTITIONED = new RegExp(
  `^ ADD (?:CONSTRAINT ${NAME}\\s+FOREIGN |COLUMN ${NAME} (?:geometry|multi|point|linestring|polygon))`,
  'i',
);
const PARTITIONING = `SELECT CONCAT_WS(' ', PARTITION_EXPRESSION, SUBPARTITION_EXPRESSION) AS expression
  FROM information_schema.PARTITIONS WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? LIMIT 1`;

/** A temporary copy has neither partitions nor history, so their limits are looked up. */
export async function reviewUncopied(
  review: Review,
  { query, schema }: Session,
  live: LiveSchema,
): Promise<void> {
  for (const step of review.result().steps) {
    const table = live.tableNamed(review.tables.get(step.featureType) ?? '');
    const { name = '', columns = [], extras = [] } = table ?? {};
    const { makesUnique, sql } = step;
    const changes = sql.map((one) => CHANGE.exec(one)?.[3] ?? '');
    const isPartitioned = extras.includes('the partitioning');
    if (isPartitioned && changes.some((one) => NOT_PARTITIONED.test(one)))
      review.refuse(step, `${name} is partitioned, and can have no shapes and no foreign keys`);
    if (makesUnique && isPartitioned) {
      const [row] = await query<{ expression: string }>(PARTITIONING, [schema, name]);
      const parts = columns
        .filter((one) => row!.expression.includes(enclose(one.name, '`')))
        .map((one) => review.newNameOf(name, one.name));
      if (parts.some((one) => !makesUnique.includes(one)))
        review.refuse(
          step,
          `A key of ${name} has to include ${parts.join(', ')}, by which it is partitioned`,
        );
    }
    const changesColumn = changes.some((one) => /^ (?:MODIFY|(?:ADD|DROP) COLUMN) /.test(one));
    if ((makesUnique || changesColumn) && extras.includes('the system versioning')) {
      const [row] = await query('SELECT @@system_versioning_alter_history AS history');
      if (row!.history !== 'KEEP')
        review.refuse(
          step,
          `${name} keeps its history, and the server's system_versioning_alter_history is not KEEP`,
        );
    }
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
