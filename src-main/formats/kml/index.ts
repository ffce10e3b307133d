import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';

export const kmlFormat: FileFormat = {
  label: 'KML',
  extensions: ['kml', 'kmz'],
  claims: hasExtension('kml', 'kmz'),
  filesOf: withoutSidecars,
  xmlRoot: /^kml$/,
  read: async (path, source) => (await import('./read')).openKml(path, source),
};
