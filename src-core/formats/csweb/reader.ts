import type { SchemaReader } from '../../importing/reader';
import { startsAsObject } from '../json/reader';

function looksLikeCsWeb(text: string): boolean {
  return (
    startsAsObject(text) &&
    /"(?:featureTypes|propertyTypeData)"\s*:\s*\{(?:\s*"|\s*\}(?![^]*"features"\s*:))|"legendEntries"\s*:/.test(
      text,
    ) &&
    !/"\$schema"\s*:\s*"[^"]*json-schema\.org/.test(text)
  );
}

export const cswebReader: SchemaReader = {
  id: 'csweb',
  label: 'csWeb',
  extensions: ['json', 'geojson'],
  recognises: looksLikeCsWeb,
  read: async (text, context) => (await import('./read')).readCsWeb(text, context),
};
