import { readFileSync, statSync } from 'node:fs';
import { isSocket, type Endpoint } from './endpoint';
import { userFile } from './libpq';

const FIELD = String.raw`((?:\\.|[^:\\])*)`;
const LINE = new RegExp(`^${Array<string>(5).fill(FIELD).join(':')}`);

/** From PostgreSQL's password file. Like psql, it passes over one that others may read. */
export function passwordInPgpass(endpoint: Endpoint): string | undefined {
  const { host, port, database, user } = endpoint;
  const hosts = isSocket(endpoint) ? [host, 'localhost'] : [host];
  const wanted = [hosts, [String(port)], [database], [user]];
  for (const line of readPasswordFile(endpoint).split(/\r?\n/)) {
    const fields = line.startsWith('#') ? undefined : LINE.exec(line)?.slice(1);
    if (!fields) continue;
    const plain = fields.map((field) => field.replace(/\\(.)/g, '$1'));
    if (wanted.every((values, at) => fields[at] === '*' || values.includes(plain[at]!))) {
      return plain[4];
    }
  }
  return undefined;
}

function readPasswordFile({ option }: Endpoint): string {
  const isWindows = process.platform === 'win32';
  const path = option('passfile') ?? userFile('.pgpass', 'pgpass.conf');
  try {
    return isWindows || (statSync(path).mode & 0o077) === 0 ? readFileSync(path, 'utf8') : '';
  } catch {
    return '';
  }
}
