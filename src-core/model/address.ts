import { resolve } from '../util/path';
import type { Connection, Project } from './project';

/** What is known of a kind of database before connecting to it. */
export interface DatabaseInfo {
  label: string;
  /** Of its URLs. The first is the one that is written. */
  schemes: [string, ...string[]];
  defaultPort: number;
  /** The environment variable that may hold the password. */
  passwordVariable: string;
  /** The ids of the SQL dialects that its servers speak. */
  dialects: string[];
  /** Tables are in a schema within the database, named by the option `schema`. */
  hasSchemas?: boolean;
  /** As in psql, gaps in an address are filled from the PG variables and .pgpass. */
  usesLibpqDefaults?: boolean;
  /** Layers published to GeoServer can be served from it. */
  isGeoServerStore?: boolean;
}

export type DatabaseKind = 'postgis' | 'mysql';
export type ServerKind = DatabaseKind | 'geopackage' | 'geoserver';

export const DATABASES: Record<DatabaseKind, DatabaseInfo> = {
  postgis: {
    label: 'PostGIS',
    schemes: ['postgresql', 'postgres'],
    defaultPort: 5432,
    passwordVariable: 'PGPASSWORD',
    dialects: ['postgis'],
    hasSchemas: true,
    usesLibpqDefaults: true,
    isGeoServerStore: true,
  },
  mysql: {
    label: 'MySQL or MariaDB',
    schemes: ['mysql', 'mariadb'],
    defaultPort: 3306,
    passwordVariable: 'MYSQL_PWD',
    dialects: ['mysql', 'mariadb'],
  },
};

const DATABASE_KINDS = Object.keys(DATABASES) as DatabaseKind[];

export const SERVER_LABELS = {
  ...Object.fromEntries(DATABASE_KINDS.map((kind) => [kind, DATABASES[kind].label])),
  geopackage: 'GeoPackage file',
  geoserver: 'GeoServer',
} as Record<ServerKind, string>;

/** For messages: "postgresql://, mysql://". */
export const DATABASE_SCHEMES = DATABASE_KINDS.map(
  (kind) => `${DATABASES[kind].schemes[0]}://`,
).join(', ');

/** A server's URL in parts, decoded. An empty part is left to the driver's default. */
export interface Address {
  scheme: string;
  user: string;
  password: string;
  host: string;
  port: string;
  /** The database, or the path of a web server, without the first slash. */
  path: string;
  /** Such as sslmode and schema. */
  options: Record<string, string>;
}

// By hand, because older Chromium does not split URLs whose scheme it does not know.
const URL_PARTS =
  /^([a-z][a-z\d+.-]*):\/\/(?:([^:/?#]*)(?::([^/?#]*))?@)?(\[[^\]]*\]|[^:/?#]*)(?::(\d*))?(?:\/([^?#]*))?(?:\?([^#]*))?(?:#.*)?$/i;

export function kindOfAddress(address: string): ServerKind {
  const scheme = /^([^:]*):\/\//.exec(address)?.[1]!.toLowerCase() ?? '';
  if (scheme === 'http' || scheme === 'https') return 'geoserver';
  return DATABASE_KINDS.find((kind) => DATABASES[kind].schemes.includes(scheme)) ?? 'geopackage';
}

export function isDatabase(kind: ServerKind): kind is DatabaseKind {
  return kind in DATABASES;
}

/** Absent for a file or a web address. */
export function databaseAt(address: string): DatabaseInfo | undefined {
  const kind = kindOfAddress(address);
  return isDatabase(kind) ? DATABASES[kind] : undefined;
}

/** The URL of a connection, or the absolute path of its file. */
export function addressOf(connection: Connection, baseDir: string): string {
  return connection.url ?? resolve(baseDir, connection.path ?? '');
}

/** The GeoServer workspace that a project is published in. */
export function workspaceOf(project: Project, connection?: Connection): string {
  return connection?.workspace ?? project.namespace?.prefix ?? project.name;
}

export function parseAddress(url: string): Address | undefined {
  const parts = URL_PARTS.exec(url.trim());
  if (!parts) return undefined;
  const [, scheme = '', user = '', password = '', host = '', port = '', path = '', query] = parts;
  return {
    scheme: scheme.toLowerCase(),
    user: decode(user),
    password: decode(password),
    host: decode(host),
    port,
    path: decode(path),
    options: Object.fromEntries(new URLSearchParams(query)),
  };
}

/** Never includes the password, so the result can be saved and shown. */
export function formatAddress({ scheme, user, host, port, path, options }: Address): string {
  const shown = Object.entries(options).filter(([key, value]) => value && key !== 'password');
  return [
    `${scheme}://`,
    user && `${encodeURIComponent(user)}@`,
    host.startsWith('[') ? host : encodeURIComponent(host),
    port && `:${port}`,
    path && `/${path.split('/').map(encodeURIComponent).join('/')}`,
    shown.length > 0 ? `?${new URLSearchParams(shown)}` : '',
  ].join('');
}

function decode(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    // A lone % is just a character.
    return part;
  }
}
