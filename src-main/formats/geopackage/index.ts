import type { FileFormat } from '../../pipeline/format';

const NAME = /^(.*\.gpkg)(?:-wal|-shm|-journal)?$/is;

export const geopackageFormat: FileFormat = {
  label: 'GeoPackage',
  extensions: ['gpkg'],
  claims: (name) => NAME.test(name),
  filesOf(name, names) {
    const main = NAME.exec(name)?.[1] ?? name;
    // Readers change the -shm file too, so it says nothing about the data.
    const all = [main, `${main}-wal`, `${main}-journal`].filter((one) => names.includes(one));
    return { main, all };
  },
  signature: /^SQLite format 3\0[^]{52}GP/,
  read: async (path, source) => (await import('./read/store')).openGeoPackage(path, source),
  write: { target: 'gpkg', load: async () => (await import('./write/writer')).geopackageWriter },
  publish: async (path) => (await import('./publish/driver')).open(path),
};
