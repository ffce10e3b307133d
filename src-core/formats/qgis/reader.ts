import type { SchemaReader } from '../../importing/reader';
import { rootNameOf } from '../../xml/root';

export const qgisReader: SchemaReader = {
  id: 'qgis',
  label: 'QGIS project',
  extensions: ['qgs', 'qgz'],
  recognises: (text) => rootNameOf(text) === 'qgis' && /<qgis\s[^>]*\bprojectname=/.test(text),
  read: async (text, context) => (await import('./read')).readQgisProject(text, context.fileName),
};
