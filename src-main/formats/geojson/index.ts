import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';
import { storeOfOneLayer } from '../../pipeline/sources/surveyed-store';

export const geojsonFormat: FileFormat = {
  label: 'GeoJSON',
  extensions: ['geojson', 'json', 'geojsonl', 'geojsons', 'ndjson', 'jsonl'],
  claims: hasExtension('geojson', 'geojsonl', 'geojsons', 'geojsonseq'),
  filesOf: withoutSidecars,
  jsonSign: /"type"\s*:\s*"Feature(?:Collection)?"|"(?:features|coordinates|geometries)"\s*:\s*\[/,
  async read(path, source) {
    const { geoJsonLayer, collectionName } = await import('./read/layer');
    return storeOfOneLayer(path, source, geoJsonLayer, collectionName);
  },
  write: { target: 'geojson', load: async () => (await import('./write/writer')).geojsonWriter },
};
