import { hasExtension, siblingsOf, type FileFormat } from '../../pipeline/format';

export const gmlFormat: FileFormat = {
  label: 'GML',
  extensions: ['gml'],
  claims: hasExtension('gml'),
  filesOf: (name, names) => ({ main: name, all: [name, ...siblingsOf(name, names, ['xsd'])] }),
  xmlRoot: /FeatureCollection$/,
  read: async (path, source) =>
    (await (await import('./stream/open')).openThroughBinding(path, source)) ??
    (await import('./read')).openGml(path, source),
  write: { target: 'gml', load: async () => (await import('./write/writer')).gmlWriter },
};
