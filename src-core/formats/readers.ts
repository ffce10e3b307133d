// Each format is told by its content. Its parser loads only when a file of that format is read.
import { looksLikeDictionary } from './dictionary/sheets';
import { looksLikeTypeSpec } from './geotools/specs';
import {
  looksLikeCsWeb,
  looksLikeJsonSchema,
  looksLikeOgcSchema,
  looksLikeProject,
} from './json/recognise';
import type { DesignReader } from '../importing/reader';
import { DESIGN_FORMATS, type DesignFormatId, type SourceFormat } from './sources';
import { looksLikeSql } from '../sql/read/recognise';
import { rootNameOf } from '../xml/root';

const readJsonSchema: DesignReader['read'] = async (text, context) =>
  (await import('./json-schema/read')).readJsonSchema(text, context);

const READERS: Record<DesignFormatId, DesignReader> = {
  project: {
    recognises: looksLikeProject,
    read: async (text, context) => (await import('./json/read')).readProject(text, context),
  },
  dictionary: {
    recognises: looksLikeDictionary,
    read: async (text, context) =>
      (await import('./dictionary/read')).readDictionaryTable(text, context),
  },
  xsd: {
    recognises: (text, fileName) => rootNameOf(text) === 'schema' || /\.xsd$/i.test(fileName),
    read: async (text, context) => (await import('./xsd/read')).readXsd(text, context),
  },
  sld: {
    recognises: (text, fileName) =>
      /^(?:StyledLayerDescriptor|UserStyle|FeatureTypeStyle)$/.test(rootNameOf(text) ?? '') ||
      /\.sld$/i.test(fileName),
    read: async (text, context) => (await import('./sld/read')).readSld(text, context),
  },
  qml: {
    recognises: (text, fileName) => rootNameOf(text) === 'qgis' || /\.qml$/i.test(fileName),
    read: async (text, context) => (await import('./qml/read')).readQml(text, context),
  },
  csweb: {
    recognises: looksLikeCsWeb,
    read: async (text, context) => (await import('./csweb/read')).readCsWeb(text, context),
  },
  'ogc-schema': { recognises: looksLikeOgcSchema, read: readJsonSchema },
  'json-schema': { recognises: looksLikeJsonSchema, read: readJsonSchema },
  postgis: {
    recognises: looksLikeSql,
    read: async (text, context) =>
      (await import('../sql/read/script')).readSqlScript(text, context),
  },
  geotools: {
    recognises: looksLikeTypeSpec,
    read: async (text, context) => (await import('./geotools/read')).readTypeSpecs(text, context),
  },
};

export const DESIGN_READERS: (SourceFormat & DesignReader)[] = DESIGN_FORMATS.map((format) => ({
  ...format,
  ...READERS[format.id],
}));

export function readerFor(
  text: string,
  fileName: string,
): (SourceFormat & DesignReader) | undefined {
  return DESIGN_READERS.find((reader) => reader.recognises(text, fileName));
}
