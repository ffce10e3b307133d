// The one printer from rules to SQL: for CHECK constraints, and for finding rows that break them.
import type { GeometryType, Scalar, ValueType } from '../model/project';
import type { ResolvedProperty } from '../model/resolve';
import type { Conditions } from '../sql/syntax/dialect';
import { likePieces, type LikePiece } from '../values/cql/like';
import { countDigits } from '../values/digits';
import { isAmong } from './code-list';
import type { Rules } from './effective';
import { isFloat, isWhole, spelledOut, type Condition, type Term } from './rules/condition';
import { VALUE_CONSTRAINTS } from './table';

/** How one dialect writes about one value. What the dialect cannot say is absent. */
export interface SqlValue {
  /** The value, in a form that compares with what `literal` gives. */
  sql: string;
  literal(value: Scalar): string;
  /** The expression for its number of characters or bytes. */
  length: string;
  fitsDigits?(scale: number, precision?: number): string | undefined;
  matches?(pattern: string): string | undefined;
  usesBetween?: boolean;
  excludesBound?(key: 'min' | 'max'): boolean;
  mostInList?: number;
}

/** The conditions that a fitting value meets, by the name of their check. */
export function conditionsOf(rules: Rules, value: SqlValue): Conditions {
  const conditions = VALUE_CONSTRAINTS.map(({ check, sql }) => [check, sql(rules, value)] as const);
  return Object.fromEntries(conditions.filter(([, condition]) => condition));
}

type Unary = (value: string) => string;
type Binary = (a: string, b: string) => string;
type Measure = (shape: string, kind: GeometryType) => string | undefined;

/** What a dialect has for row rules. A rule that needs something absent is not enforced. */
export interface RuleSyntax {
  /** Two tables may each have a check of one name. */
  namesPerTable?: boolean;
  real: Unary;
  /** A whole number as a type in which sums and products do not overflow. */
  wide: Unary;
  /** For a dialect that calculates with decimals as floats: rounds the error away. */
  toScale?(value: string, scale: number): string;
  abs: Unary;
  floor: Unary;
  ceil: Unary;
  trunc?: Unary;
  lower?: Unary;
  upper?: Unary;
  like(value: string, pieces: LikePiece[], quote: Unary): string;
  /** Makes text sort by code point, where its column does not. */
  ordered?: Unary;
  /** Gives a literal the type of a column, where it does not take that from its use. */
  typed?(value: string, sqlType: string): string;
  /** Gives a date literal its type. */
  date: Unary;
  /** A date, and a moment with a time zone, as a clock reading in UTC. */
  midnight?: Unary;
  utc?: Unary;
  days?: Binary;
  seconds?: Binary;
  addDays?: Binary;
  area?: Measure;
  shapeLength?: Measure;
  vertices?: Measure;
}

/** How one dialect writes about the rows of one table. */
export interface SqlRow {
  syntax: RuleSyntax;
  /** Throws Inexpressible for a property that it cannot test, or cannot compare. */
  column(property: ResolvedProperty, isCompared: boolean): string;
  literal(value: string, type: ValueType): string;
  length: Unary;
  /** The value in a form that sorts properly. */
  comparable?(value: string, type: ValueType): string;
  mostInList?: number;
}

/** Its message is a sentence that says what the dialect lacks. */
export class Inexpressible extends Error {}

const LACKS = {
  trunc: 'count whole units of time',
  lower: 'change the case of every letter',
  upper: 'change the case of every letter',
  midnight: 'compare a date with a datetime',
  utc: 'compare times with and without a zone',
  days: 'subtract dates',
  seconds: 'subtract datetimes',
  addDays: 'add days to a date',
};
/** SQLite nests a chain of conditions, and refuses a depth of 1,000. */
const MOST_IN_CHAIN = 100;

/** The condition that a fitting row meets. Throws Inexpressible. */
export function ruleSql(condition: Condition, row: SqlRow): string {
  const { syntax } = row;
  const sides = (terms: Term[]): string[] =>
    onOneClock(terms, row).map((sql, at) => {
      const type = terms.some((one) => one.type === 'datetime') ? 'datetime' : terms[at]!.type;
      return row.comparable?.(sql, type) ?? sql;
    });
  switch (condition.kind) {
    case 'always':
      return condition.value ? '1 = 1' : '1 = 0';
    case 'cases':
      return ruleSql(spelledOut(condition), row);
    case 'and':
    case 'or': {
      const parts = condition.parts.map((part) =>
        'parts' in part || part.kind === 'cases' ? `(${ruleSql(part, row)})` : ruleSql(part, row),
      );
      return chain(parts, condition.kind.toUpperCase());
    }
    case 'not': {
      const sql = ruleSql(condition.part, row);
      return condition.part.kind === 'null' ? sql.replace(/NULL$/, 'NOT NULL') : `NOT (${sql})`;
    }
    case 'null': {
      const { value } = condition;
      return `${value.kind === 'property' ? row.column(value.property, false) : termSql(value, row)} IS NULL`;
    }
    case 'like': {
      const quote = (text: string): string => row.literal(text, 'text');
      return syntax.like(termSql(condition.value, row), likePieces(condition.pattern), quote);
    }
    case 'in': {
      const [value, ...list] = sides([condition.value, ...condition.list]);
      const sql = isAmong(value!, list, row.mostInList);
      return list.length > (row.mostInList ?? Infinity) ? `(${sql})` : sql;
    }
    case 'compare': {
      const { left, operator, right } = condition;
      const [a, b] = sides([left, right]);
      const isSorted = left.type === 'text' && operator !== '=' && operator !== '<>';
      return `${(isSorted && syntax.ordered?.(a!)) || a} ${operator} ${b}`;
    }
  }
}

function chain(parts: string[], word: string): string {
  if (parts.length <= MOST_IN_CHAIN) {
    const line = parts.join(` ${word} `);
    return line.length > 100 && word === 'AND' ? parts.join('\n    AND ') : line;
  }
  const half = parts.length >> 1;
  return `(${chain(parts.slice(0, half), word)}) ${word} (${chain(parts.slice(half), word)})`;
}

function needed<Name extends keyof typeof LACKS>(
  { syntax }: SqlRow,
  name: Name,
): NonNullable<RuleSyntax[Name]> {
  const write = syntax[name];
  if (!write) throw new Inexpressible(`Its checks cannot ${LACKS[name]}.`);
  return write;
}

/** Dates, moments and clock readings would otherwise meet in the time zone of the session. */
function onOneClock(terms: Term[], row: SqlRow): string[] {
  const isZoned = (term: Term): boolean =>
    term.kind === 'property' && term.type === 'datetime' && term.property.timeZone !== false;
  const hasTime = terms.some(({ type }) => type === 'datetime');
  const isMixed = terms.some((term) => term.kind !== 'constant' && !isZoned(term));
  return terms.map((term) => {
    if (!hasTime) return termSql(term, row);
    if (term.type !== 'date')
      return isMixed && isZoned(term) ? needed(row, 'utc')(termSql(term, row)) : termSql(term, row);
    if (term.kind === 'constant') return row.literal(`${term.value}T00:00:00Z`, 'datetime');
    return needed(row, 'midnight')(termSql(term, row));
  });
}

function termSql(term: Term, row: SqlRow): string {
  if (term.kind === 'property') return row.column(term.property, true);
  if (term.kind === 'constant') return row.literal(term.value, term.type);
  const { syntax } = row;
  const { operation, args } = term;
  const [first, second] = args as [Term, Term];
  if (operation === 'seconds')
    return needed(row, operation)(...(onOneClock(args, row) as [string, string]));

  const [a, b] = args.map((one) => {
    const sql = termSql(one, row);
    if (one.kind === 'constant' && one.type === 'date') return syntax.date(sql);
    return one.type === 'float32' ? syntax.real(sql) : sql;
  }) as [string, string];
  const isWide = (one: Term): boolean => one.kind === 'operation' && '+-*'.includes(one.operation);
  const widened = args.every((one) => isWhole(one) && !isWide(one)) ? syntax.wide(a) : a;
  switch (operation) {
    case '+':
    case '-':
    case '*': {
      const sql = `${widened} ${operation} ${b}`;
      return (term.type === 'decimal' && syntax.toScale?.(sql, scaleOf(term))) || `(${sql})`;
    }
    case '/': {
      const divisor = second.kind === 'constant' && second.value !== '0' ? b : `NULLIF(${b}, 0)`;
      return `(${isFloat(first) ? a : syntax.real(a)} / ${divisor})`;
    }
    case 'abs':
    case 'floor':
    case 'ceil':
      return syntax[operation](widened);
    case 'length':
      return row.length(a);
    case 'area':
    case 'shapeLength':
    case 'vertices': {
      const kind = first.kind === 'property' ? first.property.geometry?.type : undefined;
      const sql = syntax[operation]?.(a, kind ?? 'Geometry');
      if (sql === undefined) throw new Inexpressible('Its checks cannot measure such shapes.');
      return sql;
    }
    default:
      return needed(row, operation)(a, b);
  }
}

/** The most digits after the point. */
function scaleOf(term: Term): number {
  if (term.type !== 'decimal') return 0;
  if (term.kind === 'constant') return countDigits(term.value).scale;
  if (term.kind === 'property') return term.property.scale ?? (term.property.precision ? 0 : 15);
  const scales = term.args.map(scaleOf);
  return term.operation === '*' ? scales[0]! + scales[1]! : Math.max(...scales);
}
