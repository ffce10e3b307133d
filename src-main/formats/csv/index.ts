import { basename, dirname, join } from 'node:path';
import { listFiles } from '../../pipeline/files/folder';
import { hasExtension, type FileFormat } from '../../pipeline/format';
import { storeOfOneLayer } from '../../pipeline/sources/surveyed-store';
import { membersOf } from '../shapefile/read/members';

/** A .prj that has a .shp beside it is the shapefile's, which may be in another system. */
function prjOf(name: string, names: readonly string[]): string | undefined {
  const members = membersOf(name, names);
  return members.has('shp') ? undefined : members.get('prj');
}

export const csvFormat: FileFormat = {
  label: 'CSV',
  extensions: ['csv', 'tsv', 'txt'],
  claims: hasExtension('csv', 'tsv'),
  filesOf: (name, names) => ({ main: name, all: [name, prjOf(name, names) ?? []].flat() }),
  async read(path, source) {
    const { csvLayer, readPrj } = await import('./layer');
    const prjName = prjOf(basename(path), await listFiles(dirname(path)).catch(() => []));
    const prj = prjName === undefined ? undefined : readPrj(join(dirname(path), prjName));
    return storeOfOneLayer(path, source, (file, name) => csvLayer(file, name, source, prj));
  },
};
