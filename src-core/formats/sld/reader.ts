import type { SchemaReader } from '../../importing/reader';
import { rootNameOf } from '../../xml/root';

export const sldReader: SchemaReader = {
  id: 'sld',
  label: 'SLD style',
  extensions: ['sld', 'xml'],
  isStyle: true,
  recognises: (text, fileName) =>
    /^(?:StyledLayerDescriptor|UserStyle|FeatureTypeStyle)$/.test(rootNameOf(text) ?? '') ||
    /\.sld$/i.test(fileName),
  read: async (text, context) => (await import('./read')).readSld(text, context),
};
