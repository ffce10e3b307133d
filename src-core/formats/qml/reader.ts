import type { SchemaReader } from '../../importing/reader';
import { rootNameOf } from '../../xml/root';

export const qmlReader: SchemaReader = {
  id: 'qml',
  label: 'QGIS style',
  extensions: ['qml'],
  isStyle: true,
  recognises: (text, fileName) => rootNameOf(text) === 'qgis' || /\.qml$/i.test(fileName),
  read: async (text, context) => (await import('./read')).readQml(text, context),
};
