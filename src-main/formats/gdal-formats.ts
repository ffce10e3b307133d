// Which files belong to which format. The readers load when one of them is opened.
import { posix } from 'node:path';
import { extensionOf, withoutExtension } from '../pipeline/files/folder';
import type { StoreFormat } from '../pipeline/format';

export const GDB_CATALOGUE = 'a00000001.gdbtable';
/** The files that hold a geodatabase's tables. Indexes and locks are not needed. */
export const GDB_MEMBER = /^a[\da-f]{8}\.(?:gdbtable|gdbtablx|gdbtable\.[cs]df)$/i;

const MAPINFO_SIDECARS = new Map([
  ['tab', ['dat', 'map', 'id', 'ind', 'dbf']],
  ['mif', ['mid']],
]);

const hasExtension =
  (...extensions: string[]) =>
  (name: string): boolean =>
    extensions.includes(extensionOf(name));

const alone: StoreFormat['filesOf'] = (name) => ({ main: name, all: [name] });

function siblingsOf(name: string, names: readonly string[], extensions: string[]): string[] {
  const stem = withoutExtension(name).toLowerCase();
  return names
    .filter((one) => withoutExtension(one).toLowerCase() === stem)
    .filter(hasExtension(...extensions));
}

export const filegdbFormat: StoreFormat = {
  claims: (name) => /\.gdb(?:\.zip)?$/i.test(name) || GDB_MEMBER.test(posix.basename(name)),
  filesOf(name, names) {
    // The dataset is the folder.
    if (!GDB_MEMBER.test(posix.basename(name))) return alone(name, names);
    const folder = posix.dirname(name);
    const all = names.filter(
      (one) => posix.dirname(one) === folder && GDB_MEMBER.test(posix.basename(one)),
    );
    return { main: folder, all };
  },
  open: async (path, source) => (await import('./filegdb/read')).openFileGdb(path, source),
};

export const gmlFormat: StoreFormat = {
  claims: hasExtension('gml'),
  filesOf: (name, names) => ({ main: name, all: [name, ...siblingsOf(name, names, ['xsd'])] }),
  open: async (path, source) => (await import('./gml/read')).openGml(path, source),
};

export const kmlFormat: StoreFormat = {
  claims: hasExtension('kml', 'kmz'),
  filesOf: alone,
  open: async (path, source) => (await import('./kml/read')).openKml(path, source),
};

export const gpxFormat: StoreFormat = {
  claims: hasExtension('gpx'),
  filesOf: alone,
  open: async (path, source) => (await import('./filegdb/read')).openGpx(path, source),
};

export const mapinfoFormat: StoreFormat = {
  claims: hasExtension('tab', 'mif', 'mid'),
  filesOf(name, names) {
    const kind = extensionOf(name) === 'tab' ? 'tab' : 'mif';
    const [main] = siblingsOf(name, names, [kind]);
    return { main, all: siblingsOf(name, names, [kind, ...MAPINFO_SIDECARS.get(kind)!]) };
  },
  open: async (path, source) => (await import('./filegdb/read')).openMapInfo(path, source),
};

export const flatgeobufFormat: StoreFormat = {
  claims: hasExtension('fgb'),
  filesOf: alone,
  open: async (path, source) => (await import('./filegdb/read')).openFlatGeobuf(path, source),
};
