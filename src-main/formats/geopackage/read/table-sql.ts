// A CREATE TABLE statement in parts that print back to the same text, comments included.
// The grammar: https://www.sqlite.org/lang_createtable.html

export interface Token {
  /** The white space and comments before it. */
  lead: string;
  text: string;
}

/** A constraint. Its kind is its first keyword after any name, such as CHECK or NOT. */
export interface Clause {
  kind: string;
  tokens: Token[];
}

/** What stands between two commas: a column, or without `name` constraints of the table. */
export interface TableItem {
  name?: Token;
  type: Token[];
  clauses: Clause[];
  /** What comes before the comma that follows. */
  trail: string;
}

export interface TableSql {
  head: Token[];
  items: TableItem[];
  tail: Token[];
}

const TOKEN =
  /((?:[ \t\r\n\f]|--[^\n]*|\/\*[^]*?(?:\*\/|$))*)('(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[-+]?\.?\d[\d.]*(?:e[-+]?\d+)?|[\w\u0080-\uffff][\w$\u0080-\uffff]*|[<>=!]+|[^]|$)/gi;
const TABLE_CONSTRAINT = /^(?:CONSTRAINT|PRIMARY|UNIQUE|CHECK|FOREIGN)$/;
/** A keyword and the words on either side, where it starts a constraint. */
const CLAUSE_START =
  /^(?:\S* (?:CONSTRAINT|PRIMARY|UNIQUE|CHECK|FOREIGN|COLLATE|REFERENCES) |\S* NOT NULL$|\S* GENERATED ALWAYS$|(?!SET )\S* DEFAULT |(?!ALWAYS )\S* AS |(?!(?:NOT|SET|DEFAULT) )\S* NULL )/;

export function tokensOf(sql: string): Token[] {
  const all = [...sql.matchAll(TOKEN)].map(([, lead = '', text = '']) => ({ lead, text }));
  return all.filter(({ text }) => text !== '');
}

export function printed(tokens: Token[]): string {
  return tokens.map(({ lead, text }) => lead + text).join('');
}

/** On one line and without comments, for a message. */
export function shown(tokens: Token[]): string {
  return tokens.map(({ lead, text }, at) => (lead && at > 0 ? ` ${text}` : text)).join('');
}

export function unquoted({ text }: Token): string {
  const [quote = ''] = text;
  if (quote === '[') return text.slice(1, -1);
  return '"\'`'.includes(quote) ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}

/** The token in capitals if it can be a keyword. */
export function wordOf(token: Token | undefined): string {
  return token && /^[a-z]+$/i.test(token.text) ? token.text.toUpperCase() : '';
}

/** SQLite ignores the case of ASCII letters in names, and of no others. */
export function isSameName(one: string | undefined, other: string | undefined): boolean {
  const folded = (name?: string): string | undefined =>
    name?.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return one?.length === other?.length && folded(one) === folded(other);
}

export function closingOf(tokens: Token[], opening: number): number {
  for (let at = opening, depth = 0; at < tokens.length; at++) {
    if (tokens[at]!.text === '(') depth++;
    if (tokens[at]!.text === ')' && --depth === 0) return at;
  }
  return tokens.length;
}

/** Where the first brackets open and close. */
export function bracketsOf(tokens: Token[]): [number, number] {
  const opening = tokens.findIndex(({ text }) => text === '(');
  return opening < 0 ? [0, 0] : [opening, closingOf(tokens, opening)];
}

/** The first name of each entry in the first brackets: the columns of a key. */
export function listedNames(tokens: Token[]): string[] {
  const [opening, closing] = bracketsOf(tokens);
  return tokens
    .filter((_, at) => at > opening && at < closing && '(,'.includes(tokens[at - 1]!.text))
    .map(unquoted);
}

/** A view or a virtual table has no items. */
export function parseTable(sql: string): TableSql {
  const tokens = tokensOf(sql);
  if (wordOf(tokens[1]) !== 'TABLE') return { head: tokens, items: [], tail: [] };
  const [opening, closing] = bracketsOf(tokens);
  const items: TableItem[] = [];
  for (let at = opening + 1, start = at; at <= closing; at++) {
    if (tokens[at]?.text === '(') at = closingOf(tokens, at);
    else if (at === closing || tokens[at]!.text === ',') {
      items.push(itemOf(tokens.slice(start, at), at === closing ? '' : tokens[at]!.lead));
      start = at + 1;
    }
  }
  return { head: tokens.slice(0, opening + 1), items, tail: tokens.slice(closing) };
}

export function parseItem(sql: string): TableItem {
  return itemOf(tokensOf(sql), '');
}

export function printTable({ head, items, tail }: TableSql): string {
  const lines = items
    .filter(({ name, clauses }) => name ?? clauses.length > 0)
    .map(({ name, type, clauses, trail }) => {
      const constraints = clauses.flatMap(({ tokens }) => tokens);
      return printed([...(name ? [name] : []), ...type, ...constraints]) + trail;
    });
  return printed(head) + lines.join(',') + printed(tail);
}

function itemOf(tokens: Token[], trail: string): TableItem {
  const name = TABLE_CONSTRAINT.test(wordOf(tokens[0])) ? undefined : tokens[0];
  const item: TableItem = { name, type: [], clauses: [], trail };
  for (let at = name ? 1 : 0; at < tokens.length; at++) {
    const word = wordOf(tokens[at]);
    const last = item.clauses.at(-1);
    const starts =
      CLAUSE_START.test(`${wordOf(tokens[at - 1])} ${word} ${wordOf(tokens[at + 1])}`) &&
      !(word === 'REFERENCES' && last?.kind === 'FOREIGN');
    const kind = word === 'AS' ? 'GENERATED' : word;
    if (starts && last?.kind === 'CONSTRAINT') last.kind = kind;
    else if (starts) item.clauses.push({ kind, tokens: [] });
    const end = tokens[at]!.text === '(' ? closingOf(tokens, at) : at;
    const target = item.clauses.at(-1)?.tokens ?? item.type;
    for (const token of tokens.slice(at, end + 1)) target.push(token);
    at = end;
  }
  return item;
}

/** The parts of a check that must all hold. They are slices of its tokens. */
export function conditionsIn({ tokens }: Clause): Token[][] {
  const [opening, closing] = bracketsOf(tokens);
  return splitAtAnd(tokens.slice(opening + 1, closing));
}

export function splitAtAnd(tokens: Token[]): Token[][] {
  if (tokens[0]?.text === '(' && closingOf(tokens, 0) === tokens.length - 1) {
    const inner = splitAtAnd(tokens.slice(1, -1));
    return inner.length > 1 ? inner : [tokens];
  }
  const parts: Token[][] = [];
  let [start, isInBetween] = [0, false];
  for (let at = 0; at < tokens.length; at++) {
    const word = wordOf(tokens[at]);
    if (word === 'OR' || word === 'CASE' || word === 'SELECT') return [tokens];
    if (tokens[at]!.text === '(') at = closingOf(tokens, at);
    if (word === 'AND' && !isInBetween) parts.push(tokens.slice(start, (start = at + 1) - 1));
    if (word === 'AND' || word === 'BETWEEN') isInBetween = word === 'BETWEEN';
  }
  return start === 0 ? [tokens] : [...parts, tokens.slice(start)].flatMap(splitAtAnd);
}
