import type { SchemaReader } from '../../importing/reader';
import { looksLikeTypeSpec } from './specs';

export const geotoolsReader: SchemaReader = {
  id: 'geotools',
  label: 'GeoTools type spec',
  extensions: ['spec', 'txt', 'properties'],
  recognises: looksLikeTypeSpec,
  read: async (text, context) => (await import('./read')).readTypeSpecs(text, context),
};
