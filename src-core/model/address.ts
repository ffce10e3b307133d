import { resolve } from 'pathe';
import type { Connection, Project } from './project';

export type ServerKind = 'postgis' | 'mysql' | 'geopackage' | 'geoserver';

export const SERVER_LABELS: Record<ServerKind, string> = {
  postgis: 'PostGIS',
  mysql: 'MySQL or MariaDB',
  geopackage: 'GeoPackage file',
  geoserver: 'GeoServer',
};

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
  if (/^postgres(ql)?:\/\//i.test(address)) return 'postgis';
  if (/^(mysql|mariadb):\/\//i.test(address)) return 'mysql';
  return /^https?:\/\//i.test(address) ? 'geoserver' : 'geopackage';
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
