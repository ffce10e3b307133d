// The conditions of SQLite's checks as CQL, which they mostly are already.
import { Binder } from '../../../../src-core/constraints/rules/bind';
import {
  isWhole,
  propertiesIn,
  termsOf,
  type Condition,
} from '../../../../src-core/constraints/rules/condition';
import type { Property } from '../../../../src-core/model/project';
import type { ResolvedProperty } from '../../../../src-core/model/resolve';
import { InputError } from '../../../../src-core/util/input-error';
import { parseFilter, quoteName, quoteValue, type Filter } from '../../../../src-core/values/cql';
import { likePattern, type LikePiece } from '../../../../src-core/values/cql/like';
import { closingOf, isSameName, unquoted, wordOf, type Clause, type Token } from './table-sql';

const SPELLINGS = new Map(
  Object.entries({
    '==': '=',
    ISNULL: 'IS NULL',
    NOTNULL: 'IS NOT NULL',
    LENGTH: 'strLength',
    GLOB: 'LIKE',
    LIKE: 'ILIKE',
  }),
);

export function nameOfClause({ tokens }: Clause): string | undefined {
  return wordOf(tokens[0]) === 'CONSTRAINT' && tokens[1] ? unquoted(tokens[1]) : undefined;
}

/** `columns` have the names of the columns. Nothing where a rule cannot say the same. */
export function readCondition(
  tokens: Token[],
  columns: Property[],
): { filter: Filter; condition: Condition } | undefined {
  const properties = columns.map(
    (one) => ({ ...one, list: (one.maxOccurs ?? 1) !== 1 }) as ResolvedProperty,
  );
  try {
    const filter = parseFilter(cqlOf(tokens, columns));
    const condition = new Binder(properties).condition(filter);
    // SQLite drops the fraction when it divides whole numbers, and a date is text to it.
    const differs = termsOf(condition).some(
      (term) => term.kind === 'operation' && term.operation === '/' && term.args.every(isWhole),
    );
    const calculatesWithText =
      termsOf(condition).some(
        (term) => term.kind === 'operation' && term.args[0]!.type.startsWith('date'),
      ) && !tokens.some((token) => wordOf(token) === 'JULIANDAY');
    return differs || calculatesWithText || propertiesIn(condition).length === 0
      ? undefined
      : { filter, condition };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function cqlOf(tokens: Token[], columns: Property[]): string {
  const middle = tokens[0]?.text === '(' ? closingOf(tokens, 0) + 1 : 0;
  const [left, operator, right] = [
    tokens.slice(0, middle),
    tokens[middle]?.text ?? '',
    tokens.slice(middle + 1),
  ];
  const isTest = (side: Token[]): boolean =>
    side.some((token) => /^(?:[<>=!]+|NULL|IN)$/i.test(token.text));
  if (
    /^(?:==?|<>|!=)$/.test(operator) &&
    isTest(left) &&
    closingOf(right, 0) === right.length - 1
  ) {
    const [a, b] = [
      cqlOf(left, columns),
      `${operator[0] === '=' ? '' : 'NOT '}${cqlOf(right, columns)}`,
    ];
    return `(${a} AND ${b}) OR (NOT ${a} AND NOT ${b})`;
  }

  const columnAt = (at: number): Property | undefined =>
    /^['\d]/.test(tokens[at]?.text ?? "'")
      ? undefined
      : columns.find(({ name }) => isSameName(name, unquoted(tokens[at]!)));
  const parts = tokens.map((token, at) => {
    const [word, before] = [wordOf(token), wordOf(tokens[at - 1])];
    if (tokens[at + 1]?.text === '(' && /^(?:JULIANDAY|DATE|DATETIME)$/.test(word)) {
      const type = columnAt(at + 2)?.type;
      const keepsValue = word === 'DATE' ? type === 'date' : (type?.startsWith('date') ?? true);
      if (keepsValue && tokens[at + 3]?.text === ')') return '';
    }
    if (token.text.startsWith("'") && before === 'GLOB')
      return quoteValue(likeOfGlob(unquoted(token)));
    if (token.text.startsWith("'") && before === 'LIKE') return token.text.replaceAll('\\', '\\\\');
    const column = tokens[at + 1]?.text === '(' ? undefined : columnAt(at);
    return column ? quoteName(column.name) : (SPELLINGS.get(word || token.text) ?? token.text);
  });
  return parts.join(' ');
}

function likeOfGlob(glob: string): string {
  const pieces = (glob.match(/\[[*?[]\]|[^]/gu) ?? []).map((part): LikePiece => {
    if (part === '[') throw new InputError('LIKE has no sets of characters.');
    return part === '*' ? '%' : part === '?' ? '_' : { text: part.length === 3 ? part[1]! : part };
  });
  return likePattern(pieces);
}
