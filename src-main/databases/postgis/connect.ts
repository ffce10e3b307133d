import pg from 'pg';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { quoteName } from '../../../src-core/util/quote';
import { warning } from '../../pipeline/row-warnings';
import { Mutex } from '../../system/mutex';
import type { Database, Session } from '../connection/database';
import { connectTimeoutMsOf, tlsOf, type Endpoint } from '../connection/endpoint';
import { statementError } from '../connection/errors';
import { passwordFor, passwordNeeded } from '../connection/passwords';
import { postgisCatalog } from './catalog';
import { postgisQueries } from './queries';

/** Dates, times, intervals and lists of them or of decimals, which the driver would round. */
const KEPT_AS_TEXT = new Set([1082, 1114, 1184, 1186, 1182, 1115, 1185, 1187, 1231]);

const SETTINGS = `
  SET TimeZone = 'UTC'; SET DateStyle = 'ISO, YMD'; SET extra_float_digits = 3;
  SET standard_conforming_strings = on; SET bytea_output = 'hex'; SET jit = off`;

const FACTS = `
  SELECT pg_backend_pid() AS pid, split_part(current_setting('server_version'), ' ', 1) AS version,
    current_setting('search_path') AS path, extversion AS postgis,
    extnamespace::regnamespace::text AS home
  FROM (SELECT 1) one LEFT JOIN pg_extension ON extname = 'postgis'`;

interface Facts {
  pid: number;
  version: string;
  path: string;
  postgis: string | null;
  home: string | null;
}

export interface PostgisDatabase extends Database {
  client: pg.Client;
}

export async function open(endpoint: Endpoint): Promise<PostgisDatabase> {
  const { address } = endpoint;
  const client = await openClient(endpoint);
  const mutex = new Mutex();
  const close = (): Promise<void> => client.end().catch(() => undefined);
  const query = <Row>(sql: string, params?: unknown[]): Promise<Row[]> =>
    mutex.runExclusive(async () => {
      const results = await client.query(sql, params).catch((error: unknown) => {
        throw statementError(error, address);
      });
      // A script gives a result for each of its statements.
      return [results].flat().at(-1)!.rows as Row[];
    });

  try {
    const { pid, version, path, postgis, home } = (await query<Facts>(`${SETTINGS}; ${FACTS}`))[0]!;
    const schema = endpoint.option('schema') ?? 'public';
    const searched = [quoteName(schema), path, home].filter(Boolean);
    await query("SELECT set_config('search_path', $1, false)", [searched.join(', ')]);
    const session: Session = {
      address,
      schema,
      description: `PostgreSQL ${version} ${postgis ? `with PostGIS ${postgis}` : 'without PostGIS'}`,
      query,
      async *stream(sql, batchSize) {
        await query(`BEGIN; DECLARE reading NO SCROLL CURSOR FOR ${sql}`);
        for (;;) {
          const rows = await query<Record<string, unknown>>(`FETCH ${batchSize} FROM reading`);
          if (rows.length === 0) return;
          yield rows;
        }
      },
      placeholder: (position) => `$${position}`,
      quoteName,
      cancel: () => cancel(endpoint, pid).catch(() => undefined),
      close,
    };
    const database: PostgisDatabase = {
      ...session,
      client,
      supportsTransactionalDdl: true,
      catalog: postgisCatalog(session),
      queries: postgisQueries,
      openDriver: async () => (await import('./driver')).PostgisDriver.open(database),
      diagnose: () => diagnose(session, postgis !== null),
    };
    return database;
  } catch (error) {
    await close();
    throw error;
  }
}

async function openClient(endpoint: Endpoint): Promise<pg.Client> {
  const { address, host, port, user, database } = endpoint;
  const tls = tlsOf(endpoint);
  const client = new pg.Client({
    host,
    port,
    user,
    database,
    password: () => passwordFor(address) ?? Promise.reject(passwordNeeded(address)),
    ssl: tls
      ? { ...tls, host, ...(!tls.checksName && { checkServerIdentity: () => undefined }) }
      : false,
    fallback_application_name: 'FeatureType Studio',
    connectionTimeoutMillis: connectTimeoutMsOf(endpoint),
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
    types: { getTypeParser: parserOf as typeof pg.types.getTypeParser },
  });
  // The statement that is running, or the next one, reports a dropped connection.
  client.on('error', () => undefined);
  try {
    await client.connect();
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
  return client;
}

function parserOf(type: number): unknown {
  return KEPT_AS_TEXT.has(type) ? String : pg.types.getTypeParser(type);
}

async function cancel(endpoint: Endpoint, pid: number): Promise<void> {
  const other = await openClient(endpoint);
  await other.query('SELECT pg_cancel_backend($1)', [pid]).finally(() => other.end());
}

async function diagnose({ query, schema }: Session, hasPostgis: boolean): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  if (!hasPostgis) {
    const message =
      'This database does not have PostGIS, so it cannot hold shapes. Have its administrator run CREATE EXTENSION postgis.';
    diagnostics.push(warning('postgis-missing', message));
  }
  const [rights] = await query<{ reads: boolean; creates: boolean }>(
    `SELECT has_schema_privilege(oid, 'USAGE') AS reads, has_schema_privilege(oid, 'CREATE') AS creates
    FROM pg_namespace WHERE nspname = $1`,
    [schema],
  );
  if (!rights) {
    const message = `The database has no schema "${schema}". Check its name, or create it.`;
    diagnostics.push(warning('schema-missing', message));
  } else if (!rights.reads || !rights.creates) {
    const what = rights.reads ? 'create tables in' : 'use';
    const message = `The user may not ${what} the schema "${schema}". Ask the administrator for that right if you need it.`;
    diagnostics.push(warning('rights-missing', message));
  }
  return diagnostics;
}
