// A QGIS expression over the fields of one feature, as the expression of a computed property.
// https://docs.qgis.org/3.22/en/docs/user_manual/expressions/functions_list.html
import { tokensOf, unquoted, unreadable } from './read-expression';
import { MATH_NAMES, METHOD_NAMES } from './syntax';

interface Term {
  text: string;
  /** How tightly it binds, from 0 for a condition with two branches. */
  rank: number;
  /** For coalesce(x, 0): x, as a sum counts a missing value as 0 anyway. */
  inSum?: Term;
  /** It only tests whether the values of a calculation are missing. */
  isGuard?: boolean;
}

const [SUM, PRODUCT, UNARY, ATOM] = [5, 6, 7, 8];
const MOST_DEPTH = 100;
const LONGEST = 50_000;
/** Each operator with its rank and its spelling in a design. */
const OPERATORS = new Map<string, [number, string]>([
  ['or', [1, '||']],
  ['and', [2, '&&']],
  ...['=', 'is'].map((one): [string, [number, string]] => [one, [3, '==']]),
  ...['<>', '!='].map((one): [string, [number, string]] => [one, [3, '!=']]),
  ...['<', '<=', '>', '>='].map((one): [string, [number, string]] => [one, [4, one]]),
  ...['+', '-'].map((one): [string, [number, string]] => [one, [SUM, one]]),
  ...['*', '/', '%'].map((one): [string, [number, string]] => [one, [PRODUCT, one]]),
  ['^', [UNARY, '']],
  ['||', [UNARY, '+']],
]);
const MATH = new Map([...MATH_NAMES].map(([own, qgis]) => [qgis, own]));
const METHODS = new Map([...METHOD_NAMES].map(([own, qgis]) => [qgis, own]));

/** `nameOf` gives the property for the name of a field. Throws an Unreadable. */
export function readComputed(text: string, nameOf: (field: string) => string | undefined): string {
  if (text.length > LONGEST) throw unreadable(text);
  return new Parser(text, nameOf).whole();
}

class Parser {
  private readonly tokens: string[];
  private at = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly nameOf: (field: string) => string | undefined,
  ) {
    const all = tokensOf(source).map(({ text }) => text);
    this.tokens = all.filter((token) => !/^(?:--|\/\*)/.test(token));
  }

  whole(): string {
    const { text } = this.term();
    return this.at === this.tokens.length ? text : this.refuse();
  }

  private refuse(): never {
    throw unreadable(this.source);
  }

  private take(word: string): boolean {
    const isNext = this.tokens[this.at]?.toLowerCase() === word;
    if (isNext) this.at++;
    return isNext;
  }

  private until(word: string): Term {
    const term = this.term();
    return this.take(word) ? term : this.refuse();
  }

  private term(least = 1): Term {
    if (++this.depth > MOST_DEPTH) this.refuse();
    let left = this.primary();
    for (;;) {
      const word = this.tokens[this.at]?.toLowerCase() ?? '';
      const [rank = 0, spelling = ''] = OPERATORS.get(word) ?? [];
      if (rank < least) break;
      this.at++;
      const operator = word === 'is' && this.take('not') ? '!=' : spelling;
      const right = this.term(rank + 1);
      if (word === '^') left = atom(`Math.pow(${left.text}, ${right.text})`);
      else if (word === '||') left = concatenated([left, right]);
      else if (rank === SUM) left = joined(left.inSum ?? left, operator, right.inSum ?? right, SUM);
      else {
        const isGuard = operator === '==' && right.text === 'null' && !isField(left);
        left = { ...joined(left, operator, right, rank), isGuard };
      }
    }
    this.depth--;
    return left;
  }

  private primary(): Term {
    if (this.take('(')) return this.until(')');
    if (this.take('-')) return { text: `-${bound(this.term(ATOM), ATOM)}`, rank: UNARY };
    if (this.take('not')) return { text: `!${bound(this.term(3), ATOM)}`, rank: UNARY };
    if (this.take('case')) return this.cases();
    const token = this.tokens[this.at++] ?? '';
    if (/^(?:\.?\d.*|null|true|false)$/i.test(token)) return atom(token.toLowerCase());
    if (/^'[^]*'$/.test(token)) return atom(quoted(unquoted(token)));
    if (this.take('(')) {
      const args: Term[] = [];
      while (!this.take(')')) {
        if (args.length > 0 && !this.take(',')) this.refuse();
        args.push(this.term());
      }
      return call(token.toLowerCase(), args) ?? this.refuse();
    }
    const name = this.nameOf(token.startsWith('"') ? unquoted(token) : token) ?? this.refuse();
    return atom(/^[a-z_]\w*$/i.test(name) ? `properties.${name}` : `properties[${quoted(name)}]`);
  }

  private cases(): Term {
    const branches: [Term, Term][] = [];
    while (this.take('when')) branches.push([this.until('then'), this.term()]);
    const last = this.take('else') ? this.term() : atom('null');
    if (!this.take('end')) this.refuse();
    return branches.reduceRight((no, [test, yes]) => choice(test, yes, no), last);
  }
}

function call(name: string, args: Term[]): Term | undefined {
  const [first, second, third] = args;
  const list = args.map(({ text }) => text).join(', ');
  if (!first) return name === 'pi' ? atom('Math.PI') : undefined;
  if (name === 'to_real' || (name === 'coalesce' && second?.text === 'false')) return first;
  if (name === 'if' && second && third)
    return first.isGuard && second.text === 'null' ? third : choice(first, second, third);
  if (name === 'concat') return concatenated(args);
  if (name === 'nullif' && /^(?:0|'')$/.test(second?.text ?? ''))
    return joined(first, '||', atom('null'), 1);
  if (name === 'coalesce' && second && !third) {
    if (first.rank === 1 && first.text.endsWith(' || null'))
      return joined({ text: first.text.slice(0, -' || null'.length), rank: 1 }, '||', second, 1);
    const either = choice(joined(first, '==', atom('null'), 3), second, first);
    if (either.text.length > LONGEST) return undefined;
    return { ...either, inSum: second.text === '0' ? first : undefined };
  }
  if (name === 'floor' && first.rank === SUM && first.text.endsWith(' + 0.5'))
    return atom(`Math.round(${first.text.slice(0, -' + 0.5'.length)})`);
  if (name === 'round' && /^\d$/.test(second?.text ?? '0')) {
    const unit = atom(String(10 ** Number(second?.text ?? 0)));
    if (unit.text === '1') return atom(`Math.round(${first.text})`);
    return joined(
      atom(`Math.round(${joined(first, '*', unit, PRODUCT).text})`),
      '/',
      unit,
      PRODUCT,
    );
  }
  if (MATH.has(name)) return atom(`Math.${MATH.get(name)}(${list})`);
  if (second) return undefined;
  if (name === 'length') return atom(`${bound(first, ATOM)}.length`);
  return METHODS.has(name) ? atom(`${bound(first, ATOM)}.${METHODS.get(name)}()`) : undefined;
}

function atom(text: string): Term {
  return { text, rank: ATOM };
}

function isField({ text, rank }: Term): boolean {
  return rank === ATOM && text.startsWith('properties');
}

function bound({ text, rank }: Term, least: number): string {
  return rank < least ? `(${text})` : text;
}

function joined(left: Term, operator: string, right: Term, rank: number): Term {
  return { text: `${bound(left, rank)} ${operator} ${bound(right, rank + 1)}`, rank };
}

function choice(test: Term, yes: Term, no: Term): Term {
  return { text: `${bound(test, 1)} ? ${bound(yes, 1)} : ${no.text}`, rank: 0 };
}

/** Two numbers would be added up, so the text starts with a text. */
function concatenated(parts: Term[]): Term {
  const hasText = parts.slice(0, 2).some(({ text, rank }) => /^'|\+ '/.test(text) && rank >= SUM);
  return (hasText ? parts : [atom("''"), ...parts]).reduce((a, b) => joined(a, '+', b, SUM));
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n')}'`;
}
