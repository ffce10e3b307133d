// Where Windows' drives and network shares need more than node:path and node:fs give.
import { mkdirSync, statSync } from 'node:fs';
import nodePath, { type PlatformPath } from 'node:path';

/** Makes a folder with its parents. Windows refuses that for a root such as E:\, which exists. */
export function ensureFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

/**
 * A file as SQLite names it (https://sqlite.org/uri.html). SQLite refuses a URI with a host, so the
 * server of a network share is a part of the path: file:////server/share/a.gpkg.
 */
export function sqliteUri(file: string, path: PlatformPath = nodePath): string {
  // Windows' long forms, \\?\C:\data and \\?\UNC\server\share, take no forward slashes.
  const plain = path.resolve(file).replace(/^\\\\\?\\(?:UNC(\\)|(?=[a-z]:))/i, '$1$1');
  const slashed = plain.replaceAll(path.sep, '/').replace(/^(?!\/)/, '/');
  return `file://${slashed.replace(/[%?#]/g, encodeURIComponent)}`;
}
