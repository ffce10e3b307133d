// Finds and changes names in SQL that a catalog keeps only as text, such as the body of a trigger.
const REST = String.raw`"(?:[^"]|"")*"|\x60(?:[^\x60]|\x60\x60)*\x60|--.*|/\*[^]*?\*/|[\p{L}\p{N}_$]+|\s+|[^]`;
const STANDARD = new RegExp(String.raw`\b[Ee]'(?:[^'\\]|\\[^]|'')*'|'(?:[^']|'')*'|${REST}`, 'gu');
const WITH_BACKSLASH = new RegExp(String.raw`'(?:[^'\\]|\\[^]|'')*'|${REST}`, 'gu');

/** Joined, they are the text again. */
export function tokensOf(sql: string, escapesWithBackslash = false): string[] {
  return sql.match(escapesWithBackslash ? WITH_BACKSLASH : STANDARD) ?? [];
}

export function isName(token: string | undefined, name: string): boolean {
  const [, quote, inner] = /^(["`])([^]*)\1$/.exec(token ?? '') ?? [];
  const bare = quote ? inner!.replaceAll(quote + quote, quote) : token;
  return bare?.toLowerCase() === name.toLowerCase();
}

/** As a name, or as a word in a string, which may be SQL too. */
export function mentions(tokens: string[], name: string): boolean {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  const word = new RegExp(String.raw`(?<![\p{L}\p{N}_])${escaped}(?![\p{L}\p{N}_])`, 'iu');
  return tokens.some((token) => isName(token, name) || (token.endsWith("'") && word.test(token)));
}

/**
 * How the body of a trigger uses a column of its own table: only as NEW.name and OLD.name, which can
 * be rewritten, or possibly in other ways.
 */
export function useInTrigger(
  tokens: string[],
  table: string,
  column: string,
): 'none' | 'fields' | 'unclear' {
  const rest = tokens.filter((_, at) => !(isField(tokens, at) && isName(tokens[at], column)));
  const words = tokens.filter((token) => token.trim());
  const passesRow = words.some(
    (word, at) =>
      isRow(word) &&
      !/^return$/i.test(words[at - 1] ?? '') &&
      (words[at + 1] !== '.' || words[at + 2] === '*'),
  );
  // Otherwise a name that is no field belongs to another table.
  const reachesTable =
    passesRow ||
    mentions(tokens, table) ||
    words.some((word) => /^(?:execute|tg_relid)$/i.test(word));
  const others = rest.filter((_, at) => !isField(rest, at));
  if (reachesTable && mentions(others, column)) return 'unclear';
  return rest.length < tokens.length ? 'fields' : 'none';
}

/** `quotedNames` has the new name for each old one. */
export function withRenamedFields(
  tokens: string[],
  quotedNames: ReadonlyMap<string, string>,
): string {
  const renamed = (token: string): string | undefined =>
    [...quotedNames].find(([name]) => isName(token, name))?.[1];
  return tokens.map((token, at) => (isField(tokens, at) && renamed(token)) || token).join('');
}

function isField(tokens: string[], at: number): boolean {
  return tokens[at - 1] === '.' && isRow(tokens[at - 2]);
}

function isRow(token: string | undefined): boolean {
  return isName(token, 'new') || isName(token, 'old');
}
