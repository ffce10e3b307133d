import type { SchemaReader } from '../../importing/reader';
import { rootNameOf } from '../../xml/root';

export const xsdReader: SchemaReader = {
  id: 'xsd',
  label: 'XML Schema',
  extensions: ['xsd', 'xml'],
  recognises: (text, fileName) => rootNameOf(text) === 'schema' || /\.xsd$/i.test(fileName),
  read: async (text, context) => (await import('./read')).readXsd(text, context),
};
