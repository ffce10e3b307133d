// https://www.gaia-gis.it/gaia-sins/BLOB-Geometry.html
import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';

export const spatialiteFormat: FileFormat = {
  label: 'SpatiaLite',
  extensions: ['sqlite', 'spatialite', 'sqlite3', 'db'],
  claims: hasExtension('sqlite', 'spatialite'),
  filesOf: withoutSidecars,
  signature: /^SQLite format 3\0/,
  read: async (path, source) => (await import('./read')).openSpatiaLite(path, source),
};
