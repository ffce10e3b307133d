// A pooler may give each transaction another server connection, which other clients use in
// between. So nothing is set for the session: every transaction makes its own settings.
import { connect } from 'node:net';
import pg from 'pg';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { postgis as dialect } from '../../../src-core/sql/dialects/postgis/create';
import { InputError } from '../../../src-core/util/input-error';
import { quoteName } from '../../../src-core/util/quote';
import { warning } from '../../pipeline/row-warnings';
import { Mutex } from '../../system/mutex';
import type { Database, DatabaseError, Session } from '../connection/database';
import { connectTimeoutMsOf, isSocket, tlsOf, type Endpoint } from '../connection/endpoint';
import { statementError } from '../connection/errors';
import { passwordFor, passwordNeeded } from '../connection/passwords';
import { postgisCatalog } from './catalog';
import { POSTGRES_ERRORS } from './errors';
import { postgisQueries } from './queries';

export const errorCodes = POSTGRES_ERRORS;

/** Dates, times, intervals and lists of them or of decimals, which the driver would round. */
const KEPT_AS_TEXT = new Set([1082, 1114, 1184, 1186, 1182, 1115, 1185, 1187, 1231]);

const SETTINGS = `SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO, YMD';
  SET LOCAL extra_float_digits = 3; SET LOCAL standard_conforming_strings = on;
  SET LOCAL bytea_output = 'hex'; SET LOCAL jit = off`;
/** Makes a query fail where a policy would hide rows from it. */
const WRITING = 'SET LOCAL row_security = off';
// A publish that reads a view of the table it replaces would otherwise wait for itself forever.
const READING = `SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY;
  SET LOCAL lock_timeout = '30s'; SET LOCAL cursor_tuple_fraction = 1`;
const BEGIN = /^\s*(?:BEGIN|START TRANSACTION)\b[^;]*/i;
const CANCEL_REQUEST = 80_877_102;

const FACTS = `
  SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
    current_setting('search_path') AS path, current_schema() AS current, extversion AS postgis,
    extnamespace::regnamespace::text AS home
  FROM (SELECT 1) one LEFT JOIN pg_extension ON extname = 'postgis'`;

interface Facts {
  version: string;
  path: string;
  current: string | null;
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
  const explain = (error: unknown): DatabaseError => statementError(error, address, errorCodes);
  let [mode, settings, isIdle] = [WRITING, SETTINGS, true];
  client.connection.prependListener('readyForQuery', ({ status }: { status: string }) => {
    isIdle = status === 'I';
  });
  const send = async <Row>(sql: string, params?: unknown[]): Promise<Row[]> => {
    const results = await client.query(sql, params).catch((error: unknown) => {
      throw explain(error);
    });
    // A script gives a result for each of its statements.
    return [results].flat().at(-1)!.rows as Row[];
  };
  const query = <Row>(sql: string, params?: unknown[]): Promise<Row[]> =>
    mutex.runExclusive(async () => {
      if (!isIdle) return send<Row>(sql, params);
      const begin = BEGIN.exec(sql)?.[0];
      await send(`${begin ?? 'BEGIN'}; ${mode}; ${settings}`);
      if (begin) return send<Row>(sql.slice(begin.length), params);
      const rows = await send<Row>(sql, params).catch(async (error: unknown) => {
        await send('ROLLBACK').catch(() => undefined);
        throw error;
      });
      await send('COMMIT');
      return rows;
    });

  try {
    const { version, path, current, postgis, home } = (await send<Facts>(FACTS))[0]!;
    const schema = endpoint.option('schema') ?? 'public';
    if (endpoint.option('searched') && current !== schema) {
      throw new InputError(
        `The search_path in "options" starts with "${schema}", but the server would use ${current ? `"${current}"` : 'no schema'}. Name the schema with schema= in the address.`,
      );
    }
    const searched = [quoteName(schema), path, home].filter(Boolean).join(', ');
    settings += `; SELECT set_config('search_path', ${dialect.literal(searched, 'text')}, true)`;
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
      cancel: () => cancel(endpoint, client),
      close,
    };
    const database: PostgisDatabase = {
      ...session,
      client,
      supportsTransactionalDdl: true,
      catalog: postgisCatalog(session),
      queries: postgisQueries,
      restrictToReading: () => Promise.resolve(void (mode = READING)),
      explain,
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
  const { address, host, port, user, database, option } = endpoint;
  const tls = tlsOf(endpoint);
  const client = new pg.Client({
    host: option('hostaddr') ?? host,
    port,
    user,
    database,
    password: () => passwordFor(address) ?? Promise.reject(passwordNeeded(address)),
    ssl: tls
      ? { ...tls, host, ...(!tls.checksName && { checkServerIdentity: () => undefined }) }
      : false,
    options: option('options'),
    application_name: option('application_name'),
    fallback_application_name: option('fallback_application_name') ?? 'FeatureType Studio',
    connectionTimeoutMillis: connectTimeoutMsOf(endpoint),
    keepAlive: option('keepalives') !== '0',
    keepAliveInitialDelayMillis: 1000 * (Number(option('keepalives_idle')) || 30),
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

/**
 * By the protocol's own request, which a pooler passes on to whichever backend is at work for us.
 * https://www.postgresql.org/docs/current/protocol-flow.html#PROTOCOL-FLOW-CANCELING-REQUESTS
 */
function cancel(endpoint: Endpoint, client: pg.Client): Promise<void> {
  const { host, port, option } = endpoint;
  const { processID, secretKey } = client as unknown as Record<'processID' | 'secretKey', number>;
  const request = Buffer.alloc(16);
  [16, CANCEL_REQUEST, processID, secretKey].forEach((word, at) =>
    request.writeInt32BE(word, 4 * at),
  );
  const socket = isSocket(endpoint)
    ? connect(`${host}/.s.PGSQL.${port}`)
    : connect(port, option('hostaddr') ?? host);
  socket.setTimeout(connectTimeoutMsOf(endpoint), () => socket.destroy());
  socket
    .on('error', () => undefined)
    .resume()
    .write(request);
  return new Promise((resolve) => socket.on('close', () => resolve()));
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
