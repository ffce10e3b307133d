import type { SchemaReader } from '../../importing/reader';
import { DICTIONARY, looksLikeDictionary } from './sheets';

export const dictionaryReader: SchemaReader = {
  id: 'dictionary',
  label: DICTIONARY,
  extensions: ['xlsx', 'csv'],
  recognises: looksLikeDictionary,
  read: async (text, context) => (await import('./read')).readDictionaryTable(text, context),
};
