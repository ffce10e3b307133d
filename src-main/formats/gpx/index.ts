import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';

export const gpxFormat: FileFormat = {
  label: 'GPX',
  extensions: ['gpx'],
  claims: hasExtension('gpx'),
  filesOf: withoutSidecars,
  xmlRoot: /^gpx$/,
  read: async (path, source) => (await import('./read')).openGpx(path, source),
};
