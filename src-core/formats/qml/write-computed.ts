// The expression of a computed property as a QGIS expression, with the same result for missing values.
import type jsep from 'jsep';
import { domainOf, type PropertyTypes } from '../../values/cql/functions';
import { tryCompile } from '../../values/expression/order';
import {
  fixedKey,
  isName,
  parseExpression,
  propertyNames,
  type Node,
} from '../../values/expression/syntax';
import { MATH_NAMES, METHOD_NAMES } from './syntax';
import { quoteText, type ExpressionWriter } from './write-expression';

interface Term {
  text: string;
  kind: 'number' | 'boolean' | 'text';
  /** It can have no value, which a sum passes over. The result of a failed calculation spoils it. */
  mayLack?: boolean;
}

/** Terms are repeated to test them for a value, so nesting multiplies the length. */
const LONGEST = 50_000;

class NoCounterpart extends Error {}

/** Nothing where QGIS has no counterpart, as for totals over all features. */
export function computedExpression(
  expression: string,
  types: PropertyTypes,
  writer: ExpressionWriter,
): string | undefined {
  if (!tryCompile(expression)) return undefined;
  try {
    return new Translator(types, writer).term(parseExpression(expression).root).text;
  } catch (error) {
    if (error instanceof NoCounterpart) return undefined;
    throw error;
  }
}

class Translator {
  constructor(
    private readonly types: PropertyTypes,
    private readonly writer: ExpressionWriter,
  ) {}

  term(expression: jsep.Expression): Term {
    const term = this.translate(expression as Node);
    if (!term || term.text.length > LONGEST) throw new NoCounterpart();
    return term;
  }

  private translate(node: Node): Term | undefined {
    switch (node.type) {
      case 'Literal':
        if (node.value === null) return { text: 'NULL', kind: 'text', mayLack: true };
        if (typeof node.value === 'string') return { text: quoteText(node.value), kind: 'text' };
        return { text: node.raw, kind: typeof node.value as Term['kind'] };
      case 'MemberExpression':
        return this.member(node);
      case 'UnaryExpression':
        if (node.operator === '!') return truth(`NOT ${this.test(node.argument)}`);
        // QGIS makes 0 of -NULL.
        return number(`(${node.operator === '-' ? '-1 * ' : ''}${this.number(node.argument)})`);
      case 'BinaryExpression':
        return this.binary(node);
      case 'ConditionalExpression': {
        const [yes, no] = [this.term(node.consequent), this.term(node.alternate)];
        const { kind } = yes.text === 'NULL' ? no : yes;
        return {
          text: `if(${this.test(node.test)}, ${yes.text}, ${no.text})`,
          kind,
          mayLack: yes.mayLack || no.mayLack,
        };
      }
      case 'CallExpression':
        return this.call(node);
      default:
        return undefined;
    }
  }

  private member(node: jsep.MemberExpression): Term | undefined {
    const name = fixedKey(node) === undefined ? '' : (propertyNames(node)?.join('.') ?? '');
    const domain = domainOf({ kind: 'property', name }, this.types);
    if (domain === 'number' || domain === 'boolean' || domain === 'text')
      return { text: this.writer.value(name), kind: domain, mayLack: true };
    if (domain === 'date') return { text: `to_string(${this.writer.field(name)})`, kind: 'text' };
    if (isName(node.object, 'Math')) return fixedKey(node) === 'PI' ? number('pi()') : undefined;
    if (fixedKey(node) !== 'length') return undefined;
    return { ...number(`length(${this.term(node.object).text})`), mayLack: true };
  }

  private binary(node: jsep.BinaryExpression): Term | undefined {
    const { operator } = node;
    const [left, right] = [this.term(node.left), this.term(node.right)];
    const kinds = new Set([left.kind, right.kind]);
    if (operator === '+' && kinds.has('text'))
      return { text: `concat(${left.text}, ${right.text})`, kind: 'text' };
    if (/^[<>]=?$/.test(operator))
      return truth(`coalesce(${left.text} ${operator} ${right.text}, FALSE)`);
    if (/^[=!]=/.test(operator))
      return truth(`${left.text} ${operator.startsWith('!') ? 'IS NOT' : 'IS'} ${right.text}`);
    if (kinds.size > 1) return undefined;
    if (kinds.has('boolean') && /^(?:&&|\|\|)$/.test(operator)) return truth(this.test(node));
    if (operator === '||') {
      const text = `coalesce(nullif(${left.text}, ${emptyOf(left)}), ${right.text})`;
      return { ...right, text };
    }
    if (!kinds.has('number') || operator === '&&') return undefined;
    if (operator !== '+' && operator !== '-')
      return number(`(${left.text} ${operator} ${right.text})`);
    // A missing value counts as 0, unless both are missing.
    const [a, b] = [left, right].map((one) =>
      one.mayLack ? `coalesce(${one.text}, 0)` : one.text,
    );
    if (!left.mayLack || !right.mayLack) return number(`(${a} ${operator} ${b})`);
    const areMissing = `coalesce(${left.text}, ${right.text}) IS NULL`;
    return { ...number(`if(${areMissing}, NULL, ${a} ${operator} ${b})`), mayLack: true };
  }

  private call({ callee, arguments: given }: jsep.CallExpression): Term | undefined {
    if (callee.type !== 'MemberExpression') return undefined;
    const member = callee as jsep.MemberExpression;
    const name = fixedKey(member) ?? '';
    if (!isName(member.object, 'Math')) {
      const method = METHOD_NAMES.get(name);
      return method
        ? { text: `${method}(${this.term(member.object).text})`, kind: 'text' }
        : undefined;
    }
    const args = given.map((one) => this.number(one));
    // QGIS's round takes -2.5 to -3.
    if (name === 'round') return number(`floor(${args[0]} + 0.5)`);
    if (name === 'pow') return number(`(${args[0]} ^ ${args[1]})`);
    if (!MATH_NAMES.has(name)) return undefined;
    const call = `${MATH_NAMES.get(name)}(${args.join(', ')})`;
    // QGIS's min and max pass over missing values.
    const isPicking = name === 'min' || name === 'max';
    return number(isPicking ? `if((${args.join(' + ')}) IS NULL, NULL, ${call})` : call);
  }

  private number(node: jsep.Expression): string {
    const { text, kind } = this.term(node);
    if (kind !== 'number') throw new NoCounterpart();
    return text;
  }

  private test(node: jsep.Expression): string {
    const { operator, left, right } = node as jsep.BinaryExpression;
    if (operator !== '&&' && operator !== '||') return asTest(this.term(node));
    return `(${this.test(left)} ${operator === '&&' ? 'AND' : 'OR'} ${this.test(right)})`;
  }
}

function number(text: string): Term {
  return { text, kind: 'number' };
}

function truth(text: string): Term {
  return { text: `(${text})`, kind: 'boolean' };
}

function emptyOf({ kind }: Term): string {
  return kind === 'text' ? "''" : '0';
}

function asTest(term: Term): string {
  if (term.kind !== 'boolean') return `(nullif(${term.text}, ${emptyOf(term)}) IS NOT NULL)`;
  return term.mayLack ? `coalesce(${term.text}, FALSE)` : term.text;
}
