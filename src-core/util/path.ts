// File paths for code that has no node:path. Both kinds of slash are read on every system, and
// results have forward slashes, which Windows takes too. Unlike pathe alone, this keeps the root
// of a Windows path: a drive (E:/) or a network share (//server/share/).
import { normalize as normalizeSegments } from 'pathe';

export { basename, extname } from 'pathe';

const ROOT = /^(?:\/\/[^/]+\/[^/]+(?:\/|$)|[a-z]:(?:\/|$)|\/)/i;

/** With its last slash. Empty for a relative path. */
function rootOf(path: string): string {
  return split(path).root;
}

export function isAbsolute(path: string): boolean {
  return rootOf(path) !== '';
}

export function normalize(path: string): string {
  const { root, names } = split(path);
  return root + names.join('/') || '.';
}

export function join(...parts: string[]): string {
  const [first = '', ...rest] = parts.filter(Boolean);
  const { root, names } = split(first);
  const below = [...names, ...rest].join('/');
  return normalize(root + below.replace(/^[/\\]+/, ''));
}

/** Where `path` leads from `folder`. One that starts with a slash stays on that drive or share. */
export function resolve(folder: string, path: string): string {
  const root = rootOf(path);
  if (root === '') return join(folder, path);
  return root === '/' ? join(rootOf(folder) || root, path.slice(1)) : normalize(path);
}

/** A root is its own folder. */
export function dirname(path: string): string {
  const { root, names } = split(path);
  return root + names.slice(0, -1).join('/') || '.';
}

/** Empty for the folder itself. No relative path leads to another drive or share: that stays absolute. */
export function relative(folder: string, path: string): string {
  const [from, to] = [split(folder), split(path)];
  const fold = (name = ''): string => (from.root.length > 1 ? name.toLowerCase() : name);
  if (fold(from.root) !== fold(to.root)) return normalize(path);
  let shared = 0;
  while (shared < from.names.length && fold(from.names[shared]) === fold(to.names[shared]))
    shared++;
  return [...from.names.slice(shared).fill('..'), ...to.names.slice(shared)].join('/');
}

function split(path: string): { root: string; names: string[] } {
  const slashed = path
    .replaceAll('\\', '/')
    // Windows' long forms: \\?\C:\data and \\?\UNC\server\share.
    .replace(/^\/\/[?.]\/(?:UNC(\/)|(?=[a-z]:))/i, '$1$1')
    .replace(/^[a-z](?=:(?:\/|$))/, (drive) => drive.toUpperCase());
  const root = ROOT.exec(slashed)?.[0] ?? '';
  const rest = slashed.slice(root.length).replace(/^\/*/, root ? '/' : './');
  const names: string[] = normalizeSegments(rest).split('/');
  return {
    root: root && root.replace(/\/?$/, '/'),
    names: names.filter((name) => name !== '' && name !== '.'),
  };
}
