import type { SchemaReader } from '../../importing/reader';
import { startsAsObject } from '../json/reader';

function looksLikeJsonSchema(text: string, fileName: string): boolean {
  if (!startsAsObject(text)) {
    if (/^["']?\$schema["']?:.*json-schema\.org/m.test(text)) return true;
    return /\.ya?ml$/i.test(fileName) && /^[ -]*properties:/m.test(text);
  }
  if (/"\$schema"\s*:\s*"[^"]*json-schema\.org/.test(text)) return true;
  const isGeoJson = /"type"\s*:\s*"Feature(?:Collection)?"/.test(text);
  return (
    !isGeoJson &&
    /"(?:properties|\$defs|definitions)"\s*:\s*\{/.test(text) &&
    /"type"\s*:\s*"(?:object|string|integer|number)"/.test(text)
  );
}

export const jsonSchemaReader: SchemaReader = {
  id: 'json-schema',
  label: 'JSON Schema',
  extensions: ['json', 'yaml', 'yml'],
  recognises: looksLikeJsonSchema,
  read: async (text, context) => (await import('./read')).readJsonSchema(text, context),
};
