// Keeps a sequence ahead of the numbers that were loaded, with whatever right the user has to it.
import type { ClientBase } from 'pg';
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import { InputError } from '../../../src-core/util/input-error';

/** With USAGE alone a sequence moves one number at a time. This many take some seconds. */
const MOST_STEPS = 10_000_000n;

interface Sequence {
  isOwn: boolean;
  maySet: boolean;
  mayUse: boolean;
  /** The highest number that it has given, as far as the user may know. */
  used: bigint;
  step: bigint;
  max: bigint;
}

/** The highest number that a column has, or has had. */
export async function lastNumberOf(
  client: ClientBase,
  table: string,
  column: string,
  sequence: string | null,
): Promise<string> {
  const highest = await highestIn(client, table, column);
  const used = sequence ? (await describe(client, sequence)).used : 0n;
  return String(highest !== undefined && highest > used ? highest : used);
}

export async function advanceSequence(
  client: ClientBase,
  table: string,
  column: string,
  name: string,
): Promise<void> {
  const last = await highestIn(client, table, column);
  const { isOwn, maySet, mayUse, used, step, max } = await describe(client, name);
  if (last === undefined || last <= used || last > max || step < 0n) return;
  const steps = (last - used + step - 1n) / step;
  const named = `${postgis.literal(name, 'text')}::regclass`;
  // A rollback undoes a restart, but not the others.
  if (isOwn && last < max) await client.query(`ALTER SEQUENCE ${name} RESTART WITH ${last + 1n}`);
  else if (maySet)
    await client.query(`SELECT setval(${named}, greatest(${last}, nextval(${named})))`);
  else if (mayUse && steps <= MOST_STEPS) {
    await client.query(`SELECT max(nextval(${named})) FROM generate_series(1, ${steps})`);
  } else {
    throw new InputError(
      `The user may not move the sequence ${name} past the loaded values of ${column}, so new rows would collide with them. ` +
        `Ask for UPDATE on that sequence, or leave ${column} out of the source.`,
    );
  }
}

async function highestIn(
  client: ClientBase,
  table: string,
  column: string,
): Promise<bigint | undefined> {
  const { rows } = await client.query<{ highest: string | null }>(
    `SELECT max(${postgis.identifier(column)})::text AS highest FROM ${table}`,
  );
  return rows[0]!.highest === null ? undefined : BigInt(rows[0]!.highest);
}

async function describe(client: ClientBase, name: string): Promise<Sequence> {
  type Row = Record<'isOwn' | 'maySet' | 'mayUse' | 'mayRead', boolean> &
    Record<'used' | 'step' | 'max', string>;
  const { rows } = await client.query<Row>(
    `SELECT pg_has_role(relowner, 'USAGE') AS "isOwn",
       has_sequence_privilege(oid, 'UPDATE') AS "maySet",
       has_sequence_privilege(oid, 'USAGE') AS "mayUse",
       has_sequence_privilege(oid, 'SELECT') AS "mayRead", seqincrement AS step, seqmax AS max,
       coalesce(CASE WHEN has_sequence_privilege(oid, 'USAGE') THEN pg_sequence_last_value(oid) END,
         seqstart - 1) AS used
     FROM pg_class JOIN pg_sequence ON seqrelid = oid WHERE oid = $1::text::regclass`,
    [name],
  );
  const row = rows[0]!;
  if (row.mayRead) {
    // Only this tells where a sequence stands that was restarted and not used since.
    const state = `SELECT last_value - (NOT is_called)::int AS used FROM ${name}`;
    row.used = (await client.query<Row>(state)).rows[0]!.used;
  }
  return { ...row, used: BigInt(row.used), step: BigInt(row.step), max: BigInt(row.max) };
}
