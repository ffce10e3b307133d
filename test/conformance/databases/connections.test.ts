import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { connect, withDatabase } from '../../../src-main/databases/registry';
import { adoptPasswords } from '../../../src-main/databases/connection/passwords';
import { scan } from '../../../src-main/jobs/scan';
import { testConnection } from '../../../src-main/jobs/test-connection';
import { Workspace } from '../../../src-main/workspace/workspace';
import { quietJob } from '../../support/layers';
import { startMariaDb, type MariaDb } from '../../support/mariadb';
import { freePort, startPostgres, type Postgres } from '../../support/postgres';
import { connectWindow, folderForTest } from '../../support/workspace';

const CLI = fileURLToPath(new URL('../../../dist/main/cli.cjs', import.meta.url));
const PASSWORD = 'hunter2:@/#é';
const TABLES = `CREATE TABLE town (id int PRIMARY KEY); INSERT INTO town VALUES (1), (2);
  CREATE TABLE secret (id int);`;

const servers = {} as { postgis: Postgres; mariadb: MariaDb };
const folder = mkdtempSync(join(tmpdir(), 'ftstudio-tls-'));
const [certificate, key] = [join(folder, 'server.crt'), join(folder, 'server.key')];

beforeAll(async () => {
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', certificate], {
    stdio: 'pipe',
  });
  servers.mariadb = await startMariaDb(`--ssl-cert=${certificate}`, `--ssl-key=${key}`);
  servers.mariadb.run(TABLES);
  servers.mariadb.createUser('ann', PASSWORD, 'INSERT');
  servers.mariadb.run("GRANT SELECT ON town TO ann@'127.0.0.1'");

  const { run } = (servers.postgis = await startPostgres());
  const data = run('SHOW data_directory');
  // The server itself writes these, so that it owns them.
  const write = (name: string, text: string) =>
    `COPY (SELECT unnest(string_to_array($$${text}$$, E'\\n'))) TO '${data}/${name}';`;
  run(`${TABLES} CREATE ROLE ann LOGIN PASSWORD '${PASSWORD}'; GRANT SELECT ON town TO ann;
    ${write('server.crt', readFileSync(certificate, 'utf8'))}
    ${write('server.key', readFileSync(key, 'utf8'))}
    ${write('pg_hba.conf', 'host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256')}`);
  chmodSync(join(data, 'server.key'), 0o600);
  run('ALTER SYSTEM SET ssl = on; SELECT pg_reload_conf()');
  await vi.waitFor(() => expect(run('SHOW ssl')).toBe('on'));
});
afterEach(() => {
  adoptPasswords([]);
  vi.unstubAllEnvs();
});
afterAll(async () => {
  await Promise.all(Object.values(servers).map((server) => server.stop()));
  rmSync(folder, { recursive: true });
});

const tried = (address: string) => withDatabase(address, async ({ description }) => description);
const asAnn = (url: string, password?: string) =>
  url.replace(/\w+@/, password ? `ann:${encodeURIComponent(password)}@` : 'ann@');

function run(cwd: string, ...args: string[]) {
  return new Promise<{ code: unknown; output: string }>((resolve) =>
    execFile(process.execPath, [CLI, ...args], { cwd }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    ),
  );
}

describe.each(['postgis', 'mariadb'] as const)('%s', (kind) => {
  const isPostgis = kind === 'postgis';
  const url = () => servers[kind].url;
  const onPort = (port: number) => url().replace(/:\d+\//, `:${port}/`);

  test('large numbers and dates come as exact text', async () => {
    const sql = `SELECT 9007199254740993 AS whole, 0.10000000000000000001 AS part, DATE '2024-03-31' AS day`;
    expect(await withDatabase(url(), (database) => database.query(sql))).toEqual([
      { whole: '9007199254740993', part: '0.10000000000000000001', day: '2024-03-31' },
    ]);
  });

  test('a missing or wrong password is asked for, by an address without it', async () => {
    const needed = { name: 'PasswordNeeded', address: asAnn(url()) };
    const sources = [{ connection: asAnn(url()) }];
    await expect(scan({ sources, sampleRows: 0 }, quietJob)).rejects.toMatchObject({
      ...needed,
      message: '127.0.0.1 needs the password of ann.',
    });
    await expect(tried(asAnn(url(), 'wrong'))).rejects.toMatchObject({
      ...needed,
      message: expect.stringMatching(/^127.0.0.1 refused the password of ann/),
    });
    await expect(tried(asAnn(url(), PASSWORD))).resolves.toMatch(/^(PostgreSQL|MariaDB) \d/);
  });

  test('a closed port, a silent server, a wrong database and a missing right are told plainly', async () => {
    await expect(tried(onPort(await freePort()))).rejects.toThrow(/^Nothing answers at 127/);
    const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    const quiet = `${onPort((silent.address() as AddressInfo).port)}?connect_timeout=0.2`;
    await expect(tried(quiet)).rejects.toThrow(/did not answer in time/);
    silent.close();
    await expect(tried(`${url()}x`)).rejects.toThrow(/has no database "\w+x"/);
    const peek = withDatabase(asAnn(url(), PASSWORD), (one) => one.query('SELECT * FROM secret'));
    await expect(peek).rejects.toThrow(/^The user lacks a right: .*secret/);
  });

  test('a certificate is trusted only when its authority is named and its host is right', async () => {
    await expect(tried(`${url()}?sslmode=verify-full`)).rejects.toThrow(/not trusted.*sslrootcert/);
    const trusting = `${url()}?sslrootcert=${certificate}`;
    const sql = isPostgis
      ? 'SELECT version FROM pg_stat_ssl WHERE pid = pg_backend_pid()'
      : "SHOW STATUS LIKE 'Ssl_version'";
    for (const address of [trusting, `${url()}?sslmode=require`]) {
      expect(JSON.stringify(await withDatabase(address, (one) => one.query(sql)))).toMatch(/TLSv1/);
    }
    const misnamed = trusting.replace('127.0.0.1', 'localhost');
    await expect(tried(misnamed)).rejects.toThrow(/is for another host/);
    await expect(tried(`${misnamed}&sslmode=verify-ca`)).resolves.toBeTruthy();
  });

  test('a dropped connection is an error, while it works and afterwards', async () => {
    const database = await connect(url());
    const [{ id }] = await database.query<{ id: number }>(
      `SELECT ${isPostgis ? 'pg_backend_pid()' : 'connection_id()'} AS id`,
    );
    const sleeping = database.query(`SELECT ${isPostgis ? 'pg_' : ''}sleep(100)`).catch((e) => e);
    await withDatabase(url(), (other) =>
      other.query(isPostgis ? `SELECT pg_terminate_backend(${id})` : `KILL ${id}`),
    );
    expect((await sleeping).message).toMatch(/^The connection to .* was lost/);
    await expect(database.query('SELECT 1')).rejects.toThrow(/was lost/);
    await database.close();
  });

  test('the window is asked for a password, which then reaches the worker', async () => {
    const workspace = new Workspace(folderForTest());
    const { api } = connectWindow(workspace);
    const address = asAnn(url());
    const list = () => api.runJob('list', 'listLayers', { source: { connection: address } });
    try {
      await expect(list()).rejects.toMatchObject({ name: 'PasswordNeeded', address });
      await api.setPassword({ address, password: PASSWORD, remember: false });
      expect(await list()).toContainEqual({ name: 'town' });
      await api.forgetPassword(address);
      await expect(list()).rejects.toMatchObject({ name: 'PasswordNeeded' });
    } finally {
      await workspace.close();
    }
  });

  test('the command line takes a password, and neither prints nor saves it', async () => {
    const cwd = folderForTest();
    const done = await run(
      cwd,
      'import',
      asAnn(url(), PASSWORD),
      '--layer',
      'town',
      '-o',
      'p.ftype.json',
    );
    const saved = readFileSync(join(cwd, 'p.ftype.json'), 'utf8');
    expect(JSON.parse(saved).featureTypes[0].source.connection).toBe(asAnn(url()));
    const without = await run(cwd, 'check', 'p.ftype.json');
    const variable = isPostgis ? 'PGPASSWORD' : 'MYSQL_PWD';
    expect(without.output).toContain(variable);
    vi.stubEnv(variable, PASSWORD);
    const checked = await run(cwd, 'check', 'p.ftype.json');
    const refused = await run(cwd, 'inspect', asAnn(url(), 'hunter2'));
    const mistyped = await run(
      cwd,
      'export',
      asAnn(url(), PASSWORD),
      '--to=xsd',
      '--layer=town',
      '--type=x',
    );
    const runs = [done, without, checked, refused, mistyped];
    expect(runs.map(({ code }) => code)).toEqual([0, 2, 0, 2, 2]);
    expect(saved + runs.map(({ output }) => output).join()).not.toContain('hunter2');
  });
});

test('on a terminal the password is asked for, and not shown', async () => {
  const command = `'${process.execPath}' '${CLI}' inspect ${asAnn(servers.postgis.url)}`;
  const terminal = spawn('script', ['-qec', command, '/dev/null']);
  let shown = '';
  terminal.stdout.on('data', (text) => (shown += text));
  await vi.waitFor(() => expect(shown).toContain('Password: '), 60_000);
  terminal.stdin.write(`${PASSWORD}\r`);
  expect(await once(terminal, 'close')).toEqual([0, null]);
  expect(shown).toContain('town');
  expect(shown).not.toContain('hunter2');
});

test('PG variables fill in an address, and .pgpass has its password', async () => {
  const { port } = new URL(servers.postgis.url);
  const PGPASSFILE = join(folderForTest(), 'pgpass');
  const lines = [
    '127.0.0.1:*:other:ann:no',
    `127.0.0.1:${port}:*:ann:${PASSWORD.replace(':', '\\:')}`,
  ];
  writeFileSync(PGPASSFILE, lines.join('\r\n'), { mode: 0o600 });
  const variables = {
    PGHOST: '127.0.0.1',
    PGPORT: port,
    PGUSER: 'ann',
    PGDATABASE: 'postgres',
    PGPASSFILE,
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  const found = await withDatabase('postgresql://', (one) => one.query('SELECT user'));
  expect(found).toEqual([{ user: 'ann' }]);
  chmodSync(PGPASSFILE, 0o644);
  await expect(tried('postgresql://')).rejects.toThrow(/needs the password/);
});

test('a test of the connection tells what is missing', async () => {
  const codesOf = async (address: string) =>
    (await testConnection({ address }, quietJob)).diagnostics.map(({ code }) => code);
  const { url } = servers.postgis;
  expect(await codesOf(asAnn(url, PASSWORD))).toEqual(['postgis-missing', 'rights-missing']);
  expect(await codesOf(`${url}?schema=none`)).toContain('schema-missing');
  expect(await codesOf(servers.mariadb.url)).toEqual([]);
  expect(await codesOf(join(folder, 'new.gpkg'))).toEqual([]);
  await expect(codesOf(join(folder, 'none', 'new.gpkg'))).rejects.toThrow(/does not exist/);
  await expect(codesOf(certificate)).rejects.toThrow(/server\.crt/);
});
