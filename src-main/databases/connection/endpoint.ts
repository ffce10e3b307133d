// The host, user and TLS settings of a database URL, with defaults from the environment.
import { readFileSync } from 'node:fs';
import { isIPv4 } from 'node:net';
import { userInfo } from 'node:os';
import type { SecureVersion } from 'node:tls';
import { InputError } from '../../../src-core/util/input-error';
import {
  DATABASES,
  formatAddress,
  isDatabase,
  kindOfAddress,
  parseAddress,
  type DatabaseKind,
} from '../../../src-core/model/address';
import { plainFileError } from '../../system/file-errors';
import { libpqSettings } from './libpq';
import { mysqlSettings } from './mysql-options';

export interface Endpoint {
  kind: DatabaseKind;
  /** As it was given, without the password. */
  address: string;
  /** A name, an IP address, or the path of a socket. */
  host: string;
  port: number;
  user: string;
  database: string;
  /** The value of an option in the address, its service or the environment. */
  option(name: string): string | undefined;
}

export interface Tls {
  rejectUnauthorized: boolean;
  checksName: boolean;
  ca?: string;
  cert?: string;
  key?: string;
  crl?: string;
  minVersion?: SecureVersion;
  maxVersion?: SecureVersion;
}

const SSL_MODES = ['disable', 'require', 'verify-ca', 'verify-full'];
const DEFAULT_TIMEOUT_SECONDS = 15;

export function endpointOf(url: string): Endpoint {
  const kind = kindOfAddress(url.trim());
  const parts = parseAddress(url);
  // A password with a bare / ? or # in it would pass for a part of the host or the database.
  const isCutShort = /^[^/]*\/\/[^/?#@]*:[^@]*[/?#][^=@]*@/.test(url);
  if (!parts || !isDatabase(kind) || isCutShort) {
    // It is not repeated, because it may hold a password.
    throw new InputError(
      'That is not the address of a database. Write it like postgresql://user@host/database or ' +
        'mysql://user@host/database, and in a password write @ # / ? as %40 %23 %2F %3F.',
    );
  }
  const { defaultPort, usesLibpqDefaults } = DATABASES[kind];
  const host = parts.host.replace(/^\[|\]$/g, '');
  const inAddress = { host, port: parts.port, user: parts.user, dbname: parts.path };
  const options = Object.entries(parts.options).filter(
    ([key, value]) => value || !(key in inAddress),
  );
  const settings = (usesLibpqDefaults ? libpqSettings : mysqlSettings)({
    ...inAddress,
    ...Object.fromEntries(options),
  });
  const user = settings.user ?? userInfo().username;
  const port = Number(settings.port ?? defaultPort);
  if (!Number.isInteger(port) || port < 1 || port > 65_535) {
    throw new InputError('The port of a database is a number from 1 to 65535.');
  }
  return {
    kind,
    address: formatAddress(parts),
    host: settings.host ?? settings.hostaddr ?? 'localhost',
    port,
    user,
    database: settings.dbname ?? (usesLibpqDefaults ? user : ''),
    option: (name) => settings[name],
  };
}

export function isSocket({ host, option }: Endpoint): boolean {
  return host.startsWith('/') && !option('hostaddr');
}

export function placeOf(endpoint: Endpoint): string {
  const { host, port } = endpoint;
  return isSocket(endpoint) ? host : `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function connectTimeoutMsOf(endpoint: Endpoint): number {
  const seconds = Number(endpoint.option('connect_timeout'));
  return 1000 * (seconds > 0 ? Math.min(seconds, 3600) : DEFAULT_TIMEOUT_SECONDS);
}

/** Absent for a connection without encryption. */
export function tlsOf(endpoint: Endpoint): Tls | undefined {
  const { host, option } = endpoint;
  const root = option('sslrootcert');
  const peer = option('hostaddr') ?? host;
  const isLocal = /^(?:localhost|::1)$/i.test(peer) || (isIPv4(peer) && peer.startsWith('127.'));
  // prefer and allow silently fall back to no encryption, so they count as not given.
  const given = option('sslmode')?.replace(/^(?:prefer|allow)$/, '');
  const mode = given || (isLocal && !root ? 'disable' : 'verify-full');
  if (!SSL_MODES.includes(mode)) {
    throw new InputError(`There is no sslmode "${mode}". Use one of: ${SSL_MODES.join(', ')}.`);
  }
  if (mode === 'disable' || isSocket(endpoint)) return undefined;
  return {
    rejectUnauthorized: mode !== 'require' || root !== undefined,
    checksName: mode === 'verify-full',
    ca: root === 'system' ? undefined : readPem(root),
    cert: readPem(option('sslcert')),
    key: readPem(option('sslkey')),
    crl: readPem(option('sslcrl')),
    minVersion: option('ssl_min_protocol_version') as SecureVersion | undefined,
    maxVersion: option('ssl_max_protocol_version') as SecureVersion | undefined,
  };
}

function readPem(path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, 'utf8');
  } catch (error) {
    throw plainFileError(error, 'read', path!);
  }
}
