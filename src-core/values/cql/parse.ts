import { parseDigits } from '../digits';
import { parseMoment } from '../temporal';
import { FilterError, tokenize, type Token } from './tokens';
import {
  MAX_DEPTH,
  type Arithmetic,
  type Comparison,
  type Filter,
  type FilterNode,
  type Operand,
} from './tree';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];
const OPERAND_KINDS = ['property', 'literal', 'arithmetic', 'function'];

/** Reads CQL. Blank text passes every feature. Throws a FilterError. */
export function parseFilter(text: string): Filter {
  if (text.trim() === '') return { kind: 'constant', value: true };
  const parser = new Parser(tokenize(text));
  return parser.whole(() => parser.condition(parser.or()));
}

/** Reads a value such as `height * 2`. Throws a FilterError. */
export function parseOperand(text: string): Operand {
  const parser = new Parser(tokenize(text));
  return parser.whole(() => parser.operand());
}

/** The filter, or nothing for one that the design checks report as bad. */
export function tryParseFilter(text: string): Filter | undefined {
  try {
    return parseFilter(text);
  } catch (error) {
    if (error instanceof FilterError) return undefined;
    throw error;
  }
}

function isOperand(node: FilterNode): node is Operand {
  return OPERAND_KINDS.includes(node.kind);
}

/** A bracket may hold a condition or a sum, so each step returns either and its caller checks. */
class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  whole<T>(read: () => T): T {
    const node = read();
    if (this.next.kind !== 'end') throw this.expected('AND, OR or the end');
    return node;
  }

  condition(node: FilterNode): Filter {
    if (isOperand(node)) throw this.expected('a comparison such as =, <, IN, LIKE or IS NULL');
    return node;
  }

  or(): FilterNode {
    return this.deeper(() => this.joined('or', () => this.joined('and', () => this.not())));
  }

  operand(): Operand {
    return this.value(this.sum());
  }

  private get next(): Token {
    return this.tokens[this.at]!;
  }

  private take(...values: string[]): string | undefined {
    const { kind, value } = this.next;
    if ((kind !== 'keyword' && kind !== 'symbol') || !values.includes(value)) return undefined;
    this.at++;
    return value;
  }

  private need(value: string): void {
    if (!this.take(value)) throw this.expected(value);
  }

  private expected(what: string): FilterError {
    const { kind, value, start } = this.next;
    const found = kind === 'end' ? 'the filter ends' : `found ${value.slice(0, 40) || "''"}`;
    return new FilterError(`expected ${what}, but ${found}.`, start);
  }

  private deeper<T>(read: () => T): T {
    if (++this.depth > MAX_DEPTH) {
      const reason = `the filter is nested more than ${MAX_DEPTH} deep. Simplify it.`;
      throw new FilterError(reason, this.next.start);
    }
    const node = read();
    this.depth--;
    return node;
  }

  private value(node: FilterNode): Operand {
    if (isOperand(node)) return node;
    throw new FilterError('a condition stands where a value is needed.', this.next.start);
  }

  private joined(kind: 'and' | 'or', read: () => FilterNode): FilterNode {
    const first = read();
    if (this.next.kind !== 'keyword' || this.next.value !== kind.toUpperCase()) return first;
    const parts = [this.condition(first)];
    while (this.take(kind.toUpperCase())) parts.push(this.condition(read()));
    return { kind, parts };
  }

  private not(): FilterNode {
    if (!this.take('NOT')) return this.test();
    return { kind: 'not', part: this.condition(this.deeper(() => this.not())) };
  }

  private test(): FilterNode {
    const value = this.sum();
    if (!isOperand(value)) return value;
    const operator = (this.take(...COMPARISONS) as Comparison | undefined) ?? this.temporal();
    if (operator) return { kind: 'compare', operator, left: value, right: this.operand() };

    const isNullTest = this.take('IS');
    const isNegated = this.take('NOT');
    if (isNullTest) this.need('NULL');
    const test: Filter | undefined = isNullTest ? { kind: 'null', value } : this.namedTest(value);
    if (!isNegated) return test ?? value;
    if (!test) throw this.expected('BETWEEN, IN or LIKE');
    return { kind: 'not', part: test };
  }

  /** BEFORE and AFTER are no keywords, so a property may still have such a name. */
  private temporal(): Comparison | undefined {
    const { kind, value } = this.next;
    if (kind !== 'word' || !/^(?:before|after)$/i.test(value)) return undefined;
    this.at++;
    return /^b/i.test(value) ? '<' : '>';
  }

  private namedTest(value: Operand): Filter | undefined {
    const word = this.take('BETWEEN', 'IN', 'LIKE', 'ILIKE');
    if (!word) return undefined;
    if (word === 'BETWEEN') {
      const low = this.operand();
      this.need('AND');
      return { kind: 'between', value, low, high: this.operand() };
    }
    if (word === 'IN') {
      this.need('(');
      return { kind: 'in', value, list: this.list() };
    }
    if (this.next.kind !== 'text') throw this.expected("a pattern such as 'A%'");
    const pattern = this.tokens[this.at++]!.value;
    return { kind: 'like', value, pattern, ignoreCase: word === 'ILIKE' };
  }

  private list(): Operand[] {
    const items: Operand[] = [];
    do items.push(this.deeper(() => this.operand()));
    while (this.take(','));
    this.need(')');
    return items;
  }

  private sum(): FilterNode {
    const product = (): FilterNode => this.chain(this.primary(), ['*', '/'], () => this.primary());
    return this.chain(product(), ['+', '-'], product);
  }

  private chain(left: FilterNode, operators: Arithmetic[], read: () => FilterNode): FilterNode {
    const operator = this.take(...operators) as Arithmetic | undefined;
    if (!operator) return left;
    return this.deeper(() =>
      this.chain(
        { kind: 'arithmetic', operator, left: this.value(left), right: this.value(read()) },
        operators,
        read,
      ),
    );
  }

  private primary(): FilterNode {
    if (this.take('(')) {
      const inner = this.or();
      this.need(')');
      return inner;
    }
    if (this.take('-')) return this.negative();
    const word = this.take('TRUE', 'FALSE', 'INCLUDE', 'EXCLUDE');
    if (word?.endsWith('CLUDE')) return { kind: 'constant', value: word === 'INCLUDE' };
    if (word) return { kind: 'literal', type: 'boolean', value: word.toLowerCase() };

    const { kind, value, start, end } = this.next;
    if (kind === 'keyword' && value === 'NULL')
      throw new FilterError('test for a missing value with IS NULL or IS NOT NULL.', start);
    if (kind === 'keyword' || kind === 'symbol' || kind === 'end')
      throw this.expected('a property or a value');
    this.at++;
    if (kind === 'word' && this.take('('))
      return { kind: 'function', name: value, args: this.take(')') ? [] : this.list() };
    if (kind === 'word' || kind === 'name')
      return { kind: 'property', name: value, span: [start, end] };

    const read = kind === 'number' ? parseDigits(value) : value;
    if (read === undefined || (kind === 'date' && !parseMoment(value)))
      throw new FilterError(`${value} is not a ${kind} that exists.`, start);
    return { kind: 'literal', type: kind, value: read };
  }

  private negative(): Operand {
    const right = this.value(this.deeper(() => this.primary()));
    if (right.kind === 'literal' && right.type === 'number' && !right.value.startsWith('-'))
      return { ...right, value: parseDigits(`-${right.value}`)! };
    const left: Operand = { kind: 'literal', type: 'number', value: '0' };
    return { kind: 'arithmetic', operator: '-', left, right };
  }
}
