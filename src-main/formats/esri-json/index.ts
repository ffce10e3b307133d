import { hasExtension, withoutSidecars, type FileFormat } from '../../pipeline/format';
import { storeOfOneLayer } from '../../pipeline/sources/surveyed-store';

/** In a file fetched from a service, the key of the descriptions of the layers that it is related to. */
export const RELATED_LAYERS = 'relatedLayers';

export const esriJsonFormat: FileFormat = {
  label: 'Esri JSON',
  extensions: ['json', 'esrijson'],
  claims: hasExtension('esrijson'),
  filesOf: withoutSidecars,
  // GeoJSON that was made from it may mention the same words.
  jsonSign:
    /^(?![^]*"type"\s*:\s*"Feature(?:Collection)?")[^]*?(?:"esri(?:FieldType|Geometry)\w+"|"features"\s*:\s*\[\s*\{[^]*?"attributes"\s*:\s*\{)/,
  read: async (path, source) =>
    storeOfOneLayer(path, source, (await import('./layer')).esriJsonLayer),
};
