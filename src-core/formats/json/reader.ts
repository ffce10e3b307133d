import type { SchemaReader } from '../../importing/reader';

/** After any comments. */
export function startsAsObject(text: string): boolean {
  return /^(?:\s|\/\/[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*\{/.test(text.slice(0, 20_000));
}

function looksLikeProject(text: string, fileName: string): boolean {
  if (/\.ftype\.json$/i.test(fileName)) return true;
  return (
    startsAsObject(text) && /"formatVersion"\s*:/.test(text) && /"featureTypes"\s*:\s*\[/.test(text)
  );
}

export const projectReader: SchemaReader = {
  id: 'project',
  label: 'FeatureType Studio project',
  extensions: ['json'],
  recognises: looksLikeProject,
  read: async (text, context) => (await import('./read')).readProject(text, context),
};
