import { isAbsolute, relative, resolve } from '../util/path';
import { formatAddress, parseAddress } from './address';
import { applyChanges, type Change } from './change';
import { picturesIn } from './pictures';
import type { Connection, Project, Source } from './project';

/**
 * The source with its path made absolute, and the name of its connection replaced by where that
 * leads. `baseDir` is the folder of the project file. A password that was written down is left out.
 */
export function absoluteSource(
  source: Source,
  baseDir: string,
  connections: readonly Connection[] = [],
): Source {
  if (source.connection !== undefined) {
    const { connection, ...rest } = source;
    const { url = connection, path } = connections.find(({ name }) => name === connection) ?? {};
    if (path === undefined && rest.path === undefined)
      return { ...source, connection: plainUrl(url) };
    return absoluteSource({ path, ...rest }, baseDir);
  }
  if (source.path === undefined || isUrl(source.path)) return source;
  return { ...source, path: resolve(baseDir, source.path) };
}

/** Makes source and picture paths relative to another folder, so that they still name the same files. */
export function rebaseSources(project: Project, fromDir: string, toDir: string): Project {
  const moved = (path: string): string =>
    relative(toDir, absoluteSource({ path }, fromDir).path!) || '.';
  const files = project.featureTypes.flatMap(({ source }, index) =>
    source?.path === undefined || isUrl(source.path)
      ? []
      : { path: `/featureTypes/${index}/source/path`, value: source.path },
  );
  // A picture that is nothing but a value may be a whole address; an absolute one needs no move.
  const pictures = picturesIn(project).filter(
    ({ value }) => !/^(?:[a-z][a-z\d+.-]*:|[/\\]|\{[^{}]*\}$|$)/i.test(value),
  );
  const connections = (project.connections ?? []).flatMap(({ path: value }, index) =>
    value === undefined ? [] : { path: `/connections/${index}/path`, value },
  );
  const schemas = project.featureTypes.flatMap(({ xml }, index) =>
    !xml || isUrl(xml.schema)
      ? []
      : { path: `/featureTypes/${index}/xml/schema`, value: xml.schema },
  );
  const changes = [...files, ...schemas, ...connections, ...pictures].flatMap(
    ({ path, value }): Change[] => (moved(value) === value ? [] : [{ path, value: moved(value) }]),
  );
  return applyChanges(project, changes);
}

/** A source with an absolute path, as a project in `baseDir` writes it. */
export function sourceFrom(
  source: Source,
  baseDir: string | undefined,
  connections: readonly Connection[] = [],
): Source {
  if (source.connection !== undefined) {
    const address = plainUrl(source.connection);
    const named = connections.find(({ url }) => url !== undefined && plainUrl(url) === address);
    return { ...source, connection: named?.name ?? address };
  }
  if (source.path === undefined || baseDir === undefined) return source;
  const path = relative(baseDir, source.path) || '.';
  return isAbsolute(source.path) && !isAbsolute(path) ? { ...source, path } : source;
}

function plainUrl(url: string): string {
  const address = parseAddress(url);
  return address ? formatAddress(address) : url;
}

function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(path);
}
