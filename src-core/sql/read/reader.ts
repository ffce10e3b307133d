import type { SchemaReader } from '../../importing/reader';

const CREATES = /^[ \t]*(?:BEGIN;\s*)?CREATE\s+(?:(?:UNLOGGED|FOREIGN)\s+)?TABLE\s[^;(]{1,300}\(/im;

function looksLikeSql(text: string, fileName: string): boolean {
  if (/\.(?:sql|ddl|pgsql)$/i.test(fileName)) return true;
  const startsAsSql = /^\s*(?:--|\/\*|\\|(?:CREATE|DROP|SET|BEGIN|START|SELECT|ALTER)\b)/i.test(
    text,
  );
  return startsAsSql && (CREATES.test(text) || /^-- PostgreSQL database dump/m.test(text));
}

export const sqlReader: SchemaReader = {
  id: 'postgis',
  label: 'PostGIS script',
  extensions: ['sql', 'ddl', 'pgsql'],
  recognises: looksLikeSql,
  read: async (text, context) => (await import('./script')).readSqlScript(text, context),
};
