import type { SchemaReader } from '../../importing/reader';
import { jsonSchemaReader } from '../json-schema/reader';

export const ogcSchemaReader: SchemaReader = {
  ...jsonSchemaReader,
  id: 'ogc-schema',
  label: 'OGC API Features schema',
  extensions: ['json'],
  recognises: (text, fileName) =>
    jsonSchemaReader.recognises(text, fileName) &&
    /"x-ogc-\w+"\s*:|"format"\s*:\s*"geometry-/.test(text),
};
