import { extensionOf } from '../../pipeline/files/folder';
import { hasExtension, siblingsOf, type FileFormat } from '../../pipeline/format';

const MAPINFO_SIDECARS = new Map([
  ['tab', ['dat', 'map', 'id', 'ind', 'dbf']],
  ['mif', ['mid']],
]);

export const mapinfoFormat: FileFormat = {
  label: 'MapInfo',
  extensions: ['tab', 'mif', 'mid'],
  claims: hasExtension('tab', 'mif', 'mid'),
  filesOf(name, names) {
    const kind = extensionOf(name) === 'tab' ? 'tab' : 'mif';
    const [main] = siblingsOf(name, names, [kind]);
    return { main, all: siblingsOf(name, names, [kind, ...MAPINFO_SIDECARS.get(kind)!]) };
  },
  read: async (path, source) => (await import('./read')).openMapInfo(path, source),
};
