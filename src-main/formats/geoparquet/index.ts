import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';
import { storeOfOneLayer } from '../../pipeline/sources/surveyed-store';

export const geoparquetFormat: FileFormat = {
  label: 'GeoParquet',
  extensions: ['parquet', 'geoparquet'],
  claims: hasExtension('parquet', 'geoparquet'),
  filesOf: withoutSidecars,
  // eslint-disable-next-line no-control-regex -- the first byte of a page header
  signature: /^PAR1\x15/,
  read: async (path, source) =>
    storeOfOneLayer(path, source, (await import('./layer')).parquetLayer),
  write: { target: 'geoparquet', load: async () => (await import('./writer')).geoparquetWriter },
};
