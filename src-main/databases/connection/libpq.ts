// The settings of a PostgreSQL connection, found as psql finds them: in the address, then in its
// service, then in the environment.
// https://www.postgresql.org/docs/current/libpq-connect.html#LIBPQ-PARAMKEYWORDS
// https://www.postgresql.org/docs/current/libpq-pgservice.html
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../../src-core/util/input-error';
import { plainFileError } from '../../system/file-errors';
import { settingsFrom, settingsInEnvironment, type OptionTable, type Settings } from './options';

const OPTIONS: OptionTable = {
  host: { variable: 'PGHOST', takes: /^[^,]*$/, hint: 'Name one host.' },
  hostaddr: { variable: 'PGHOSTADDR', takes: /^[\da-f.:]+$/i, hint: 'Give one IP address.' },
  port: { variable: 'PGPORT' },
  dbname: { variable: 'PGDATABASE' },
  user: { variable: 'PGUSER' },
  password: {},
  passfile: { variable: 'PGPASSFILE' },
  service: { variable: 'PGSERVICE' },
  schema: { variable: 'PGSCHEMA' },
  options: { variable: 'PGOPTIONS' },
  application_name: { variable: 'PGAPPNAME' },
  fallback_application_name: {},
  connect_timeout: { variable: 'PGCONNECT_TIMEOUT', takes: /^-?\d+(?:\.\d+)?$/ },
  keepalives: { takes: /^[01]$/ },
  keepalives_idle: { takes: /^\d+$/ },
  sslmode: { variable: 'PGSSLMODE' },
  ssl: { sets: 'sslmode', values: { true: 'require' } },
  requiressl: { variable: 'PGREQUIRESSL', sets: 'sslmode', values: { 1: 'require', 0: 'prefer' } },
  sslrootcert: { variable: 'PGSSLROOTCERT' },
  sslcert: { variable: 'PGSSLCERT' },
  sslkey: { variable: 'PGSSLKEY' },
  sslcrl: { variable: 'PGSSLCRL' },
  ssl_min_protocol_version: { variable: 'PGSSLMINPROTOCOLVERSION', takes: /^TLSv1(?:\.[123])?$/ },
  ssl_max_protocol_version: { variable: 'PGSSLMAXPROTOCOLVERSION', takes: /^TLSv1(?:\.[123])?$/ },
  // Only the values that ask for nothing more than what happens anyway.
  client_encoding: { takes: /^(?:utf-?8|unicode|auto)$/i },
  target_session_attrs: { variable: 'PGTARGETSESSIONATTRS', takes: /^(?:any|prefer-standby)$/ },
  load_balance_hosts: { variable: 'PGLOADBALANCEHOSTS', takes: /^disable$/ },
  channel_binding: { variable: 'PGCHANNELBINDING', takes: /^(?:disable|prefer)$/ },
  gssencmode: { variable: 'PGGSSENCMODE', takes: /^(?:disable|prefer)$/ },
  sslnegotiation: { variable: 'PGSSLNEGOTIATION', takes: /^postgres$/ },
  sslcertmode: { variable: 'PGSSLCERTMODE', takes: /^allow$/ },
  sslcompression: { variable: 'PGSSLCOMPRESSION', takes: /^0$/ },
  sslsni: { variable: 'PGSSLSNI', takes: /^1$/ },
  sslcrldir: { variable: 'PGSSLCRLDIR', takes: /^$/ },
  require_auth: { variable: 'PGREQUIREAUTH', takes: /^$/ },
  requirepeer: { variable: 'PGREQUIREPEER', takes: /^$/ },
};

export function libpqSettings(inAddress: Settings): Settings {
  const own = settingsFrom(inAddress, OPTIONS, 'the address');
  const service = own.service ?? process.env.PGSERVICE;
  const given = { ...(service ? serviceSettings(service) : {}), ...own };
  const settings = { ...settingsInEnvironment(OPTIONS, given), ...given };
  const first = firstOnSearchPath(settings.options ?? '');
  return first && !settings.schema ? { ...settings, schema: first, searched: first } : settings;
}

/** Where PostgreSQL's clients keep a user's file, which has another name on Windows. */
export function userFile(name: string, onWindows = name): string {
  return process.platform === 'win32'
    ? join(process.env.APPDATA ?? '', 'postgresql', onWindows)
    : join(homedir(), name);
}

function serviceSettings(service: string): Settings {
  const { PGSERVICEFILE, PGSYSCONFDIR } = process.env;
  const files = [
    PGSERVICEFILE || userFile('.pg_service.conf'),
    join(PGSYSCONFDIR || '/etc/postgresql-common', 'pg_service.conf'),
  ];
  for (const path of files) {
    const section =
      path === PGSERVICEFILE || existsSync(path) ? sectionOf(path, service) : undefined;
    if (section) return settingsFrom(section, OPTIONS, `the service "${service}" of ${path}`);
  }
  throw new InputError(
    `There is no service "${service}" in ${files.join(' or ')}. Check its name, or name its file in PGSERVICEFILE.`,
  );
}

function sectionOf(path: string, service: string): Settings | undefined {
  let lines: string[];
  try {
    lines = readFileSync(path, 'utf8').split('\n');
  } catch (error) {
    throw plainFileError(error, 'read', path);
  }
  const start = lines.findIndex((line) => line.trim().startsWith(`[${service}]`));
  if (start < 0) return undefined;
  const section = new Map<string, string>();
  for (let at = start + 1; at < lines.length; at++) {
    const line = lines[at]!.trim();
    if (line.startsWith('[')) break;
    if (line === '' || line.startsWith('#')) continue;
    const [, key, value = ''] = /^(\w+)\s*=\s*(.*)$/.exec(line) ?? [];
    if (!key || key === 'service') {
      // The line is not repeated, because it may hold a password.
      throw new InputError(
        `${path}, line ${at + 1}: write key=value. A service cannot name another service.`,
      );
    }
    if (!section.has(key)) section.set(key, value);
  }
  return Object.fromEntries(section);
}

/** In `options`, a space ends an argument unless it follows a backslash. */
function firstOnSearchPath(options: string): string | undefined {
  const paths = (options.match(/(?:\\.|\S)+/g) ?? []).flatMap(
    (word) => /^(?:-c|--)?search[_-]path=(.*)/is.exec(word.replace(/\\(.)/g, '$1'))?.[1] ?? [],
  );
  const names = (paths.at(-1)?.match(/"(?:""|[^"])*"|[^\s,]+/g) ?? []).map((name) =>
    name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name.toLowerCase(),
  );
  return names.find((name) => name !== '$user');
}
