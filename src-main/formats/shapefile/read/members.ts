// Which files belong to one shapefile.
import { posix } from 'node:path';
import { extensionOf, withoutExtension } from '../../../pipeline/files/folder';

export const READ_EXTENSIONS = ['shp', 'shx', 'dbf', 'prj', 'cpg', 'cst', 'dbt', 'fpt'] as const;

/** With the indexes and metadata that other programs add. */
export const SHAPEFILE_EXTENSIONS = [
  ...READ_EXTENSIONS,
  ...['qpj', 'qix', 'qmd', 'sbn', 'sbx', 'fix', 'ain', 'aih', 'shp.xml'],
];

/** The files among `names` that share a file's stem, by extension. Its own letter case wins. */
export function membersOf(name: string, names: readonly string[]): Map<string, string> {
  const stemOf = (file: string): string => withoutExtension(file.replace(/(\.shp)\.xml$/i, '$1'));
  const stem = stemOf(name);
  const members = new Map<string, string>();
  for (const other of names) {
    if (other[stem.length] !== '.') continue;
    const extension = /\.shp\.xml$/i.test(other) ? 'shp.xml' : extensionOf(other);
    if (!SHAPEFILE_EXTENSIONS.includes(extension)) continue;
    if (stemOf(other).toLowerCase() !== stem.toLowerCase()) continue;
    const isCloser = other === name || (stemOf(other) === stem && members.get(extension) !== name);
    if (isCloser || !members.has(extension)) members.set(extension, other);
  }
  return members;
}

/** The .shp files by layer name: the stem, with its folder where two would be alike. */
export function layersAmong(names: readonly string[]): Map<string, string> {
  const files = names.filter((name) => extensionOf(name) === 'shp');
  const stems = files.map((file) => posix.parse(file).name);
  return new Map(
    files.map((file, index) => {
      const stem = stems[index]!;
      const isShared = stems.indexOf(stem) !== stems.lastIndexOf(stem);
      return [isShared ? withoutExtension(file) : stem, file];
    }),
  );
}

/** A table stands by itself unless it is left of a shapefile or serves MapInfo. */
export function mainOf(members: Map<string, string>, names: readonly string[]): string | undefined {
  const dbf = members.get('dbf');
  if (members.has('shp') || members.has('shx') || !dbf) return members.get('shp');
  const tab = `${withoutExtension(dbf)}.tab`.toLowerCase();
  return names.some((name) => name.toLowerCase() === tab) ? undefined : dbf;
}
