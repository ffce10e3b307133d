import { connect, type Socket } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import type { Connection as CallbackConnection } from 'mysql2';
import { createConnection, type Connection } from 'mysql2/promise';
import { loadSyntax } from '../../../src-core/sql/dialects/registry';
import { enclose } from '../../../src-core/util/quote';
import { InputError } from '../../../src-core/util/input-error';
import type { Database, Session } from '../connection/database';
import { isSocket, connectTimeoutMsOf, tlsOf, type Endpoint } from '../connection/endpoint';
import { statementError } from '../connection/errors';
import { passwordFor } from '../connection/passwords';
import { mysqlCatalog } from './catalog';
import { MYSQL_ERRORS } from './errors';
import { mysqlQueries } from './queries';

export const errorCodes = MYSQL_ERRORS;

// The driver escapes parameters with backslashes, and names are read back in backticks.
const SETTINGS = `SET time_zone = '+00:00', sql_quote_show_create = 1,
  sql_mode = 'STRICT_ALL_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION'`;

const QUIT_TIMEOUT_MS = 50;

export interface MysqlDatabase extends Database {
  client: Connection;
}

export async function open(endpoint: Endpoint): Promise<MysqlDatabase> {
  const { address, database: schema } = endpoint;
  if (!schema) throw new InputError(`Name the database, as in mysql://user@host/database.`);
  const { client, socket } = await openClient(endpoint);
  const query = async <Row>(sql: string, params?: unknown[]): Promise<Row[]> => {
    try {
      const [rows] = await client.query(sql, params);
      return Array.isArray(rows) ? (rows as Row[]) : [];
    } catch (error) {
      throw statementError(error, address, errorCodes);
    }
  };
  const close = async (): Promise<void> => {
    // The quit command may be queued behind rows that nobody reads any more.
    await Promise.race([client.end().catch(() => undefined), setTimeout(QUIT_TIMEOUT_MS)]);
    socket.destroy();
  };

  try {
    await query(SETTINGS);
    const { version } = (await query<{ version: string }>('SELECT version() AS version'))[0]!;
    const isMariaDb = /mariadb/i.test(version);
    const session: Session = {
      address,
      schema,
      description: `${isMariaDb ? 'MariaDB' : 'MySQL'} ${version.split('-')[0]}`,
      query,
      stream: (sql, batchSize) => stream(client, address, sql, batchSize),
      placeholder: () => '?',
      quoteName: (name) => enclose(name, '`'),
      cancel: () => cancel(endpoint, client.threadId).catch(() => undefined),
      close,
    };
    const database: MysqlDatabase = {
      ...session,
      client,
      supportsTransactionalDdl: false,
      catalog: mysqlCatalog(session, isMariaDb),
      queries: mysqlQueries(isMariaDb),
      async restrictToReading() {
        await query('SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
        await query('SET lock_wait_timeout = 30, net_write_timeout = 3600');
      },
      explain: (error) => statementError(error, address, errorCodes),
      async openDriver() {
        const { MysqlDriver } = await import('./driver');
        return new MysqlDriver(database, await loadSyntax(database.queries.dialect.id));
      },
    };
    return database;
  } catch (error) {
    await close();
    throw error;
  }
}

async function openClient(endpoint: Endpoint): Promise<{ client: Connection; socket: Socket }> {
  const { address, host, port, user, database } = endpoint;
  const tls = tlsOf(endpoint);
  const password = passwordFor(address);
  const socket = isSocket(endpoint) ? connect(host) : connect(port, host);
  socket.setNoDelay().setKeepAlive(true, 30_000);
  // The driver gives TLS no host for an IP address, and Node would then check for "localhost".
  Object.assign(socket, { _host: host });
  try {
    const client = await createConnection({
      stream: socket,
      host,
      port,
      user,
      password,
      database,
      ssl: tls && { ...tls, verifyIdentity: tls.checksName },
      connectTimeout: connectTimeoutMsOf(endpoint),
      charset: 'utf8mb4',
      supportBigNumbers: true,
      bigNumberStrings: true,
      dateStrings: true,
      jsonStrings: true,
      disableEval: true,
      flags: ['-LOCAL_FILES'],
    });
    // The statement that is running, or the next one, reports a dropped connection.
    client.on('error', () => undefined);
    return { client, socket };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

async function cancel(endpoint: Endpoint, thread: number): Promise<void> {
  const { client } = await openClient(endpoint);
  await client.query(`KILL QUERY ${thread}`).finally(() => client.end());
}

async function* stream(
  client: Connection,
  address: string,
  sql: string,
  size: number,
): AsyncIterable<Record<string, unknown>[]> {
  // Only the driver's callback interface can stream.
  const { connection } = client as unknown as { connection: CallbackConnection };
  const rows = connection.query(sql).stream({ highWaterMark: size });
  connection.on('error', (error: Error) => rows.destroy(error));
  let batch: Record<string, unknown>[] = [];
  try {
    for await (const row of rows) {
      if (batch.push(row as Record<string, unknown>) < size) continue;
      yield batch;
      batch = [];
    }
  } catch (error) {
    throw statementError(error, address, errorCodes);
  }
  if (batch.length > 0) yield batch;
}
