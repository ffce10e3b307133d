// A throwaway MariaDB, from Debian's packages, on a loopback port.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort } from './postgres';

export interface MariaDb {
  /** The administrator, who has no password, in the database "test". */
  url: string;
  port: number;
  /** Runs a script and returns its rows, one a line with tabs between. Throws at the first error. */
  run(sql: string): string;
  /** Adds a user with these rights on the database "test"; returns its URL, without the password. */
  createUser(name: string, password: string, rights?: string): string;
  stop(): Promise<void>;
}

/** `options` are further arguments of the server, such as its certificate. */
export async function startMariaDb(...options: string[]): Promise<MariaDb> {
  const folder = mkdtempSync(join(tmpdir(), 'ftstudio-mariadb-'));
  const port = await freePort();
  const settings = [
    ...['--no-defaults', `--datadir=${folder}`, `--user=${userInfo().username}`],
    ...['--skip-name-resolve', '--innodb-log-file-size=8M', '--innodb-flush-log-at-trx-commit=0'],
    ...['--innodb-file-per-table=0', '--sync-frm=0', '--debug-no-sync'],
    // A server that starts deletes the temporary tables that it finds, also those of another.
    `--tmpdir=${folder}`,
  ];
  const access = ['--auth-root-authentication-method=normal', '--skip-test-db'];
  execFileSync('mariadb-install-db', [...settings, ...access], { stdio: 'pipe' });

  const address = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${folder}/socket`];
  const server = spawn('/usr/sbin/mariadbd', [...settings, ...address, ...options], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const exited = once(server, 'exit');
  await new Promise<void>((resolve, reject) => {
    let log = '';
    server.stderr.on('data', (text) => (log += text).includes('ready for conn') && resolve());
    exited.then(() => reject(new Error(log)), reject);
  });

  const client = (sql: string, ...database: string[]) => {
    const { status, stdout, stderr } = spawnSync(
      'mariadb',
      [
        ...['--no-defaults', '-h127.0.0.1', `-P${port}`, '-uroot', '-BNr'],
        ...['--default-character-set=utf8mb4', ...database],
      ],
      { input: sql, encoding: 'utf8' },
    );
    if (status !== 0) throw new Error(stderr);
    return stdout.trimEnd();
  };
  client('CREATE DATABASE test');
  const urlOf = (user: string) => `mysql://${encodeURIComponent(user)}@127.0.0.1:${port}/test`;
  const quoted = (text: string) => `'${text.replace(/['\\]/g, '$&$&')}'`;
  return {
    url: urlOf('root'),
    port,
    run: (sql) => client(sql, 'test'),
    createUser(name, password, rights = 'ALL') {
      const user = `${quoted(name)}@'127.0.0.1'`;
      client(`CREATE USER ${user} IDENTIFIED BY ${quoted(password)};
        GRANT ${rights} ON test.* TO ${user}`);
      return urlOf(name);
    },
    async stop() {
      server.kill('SIGKILL');
      await exited;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
