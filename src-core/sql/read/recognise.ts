const CREATES = /^[ \t]*(?:BEGIN;\s*)?CREATE\s+(?:(?:UNLOGGED|FOREIGN)\s+)?TABLE\s[^;(]{1,300}\(/im;

export function looksLikeSql(text: string, fileName: string): boolean {
  if (/\.(?:sql|ddl|pgsql)$/i.test(fileName)) return true;
  const startsAsSql = /^\s*(?:--|\/\*|\\|(?:CREATE|DROP|SET|BEGIN|START|SELECT|ALTER)\b)/i.test(
    text,
  );
  return startsAsSql && (CREATES.test(text) || /^-- PostgreSQL database dump/m.test(text));
}
