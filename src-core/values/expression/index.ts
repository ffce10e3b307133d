// The csWeb expression language. The syntax tree becomes closures over plain data: nothing is run
// as JavaScript, and only the functions in the tables of operators.ts can be called.
import type jsep from 'jsep';
import type { Row, Value } from '../value';
import { SOURCE_FUNCTIONS } from './functions';
import {
  BINARY_OPERATORS,
  MATH,
  memberOf,
  METHODS,
  numericOperand,
  resultOf,
  toNumber,
  UNARY_OPERATORS,
  type Operand,
} from './operators';
import {
  ExpressionError,
  fixedKey,
  isName,
  parseExpression,
  propertyNames,
  textOf,
  type Node,
} from './syntax';
import { TOTAL_FUNCTIONS, type TotalRequest } from './totals';

export { ExpressionError };
export type { TotalRequest };

export interface Scope {
  properties: Row;
  /** Gets the very objects listed in `totals`. */
  total(request: TotalRequest): number | null;
  featureCount?: number;
  /** For a mapping: the row of the source, by field. */
  source?: Record<string, Operand | null>;
  /** For a mapping: told of a text that arithmetic could not read as a number. */
  onNotANumber?(text: string): void;
}

export interface Expression {
  evaluate(scope: Scope): Value;
  /** Every property that it reads, of the feature itself or in a total. */
  properties: string[];
  totals: TotalRequest[];
  /** The fields of the source that it reads. */
  fields: string[];
  /** It takes the area or the length of a shape. */
  measures: boolean;
}

interface CompileOptions {
  /** The properties whose digit strings are numbers. */
  numeric?: Set<string>;
  /** Allows `source.FIELD`, and the functions for dates and shapes. */
  isMapping?: boolean;
}

type Evaluate = (scope: Scope) => Operand;

const ARITHMETIC = new Set(['-', '*', '/', '%']);

/** Throws an ExpressionError. */
export function compileExpression(text: string, options: CompileOptions = {}): Expression {
  const { root, starts } = parseExpression(text);
  const compiler = new Compiler(starts, options.numeric ?? new Set(), options.isMapping ?? false);
  const evaluate = compiler.compile(root);
  return {
    evaluate: (scope) => resultOf(evaluate(scope)),
    properties: [...compiler.properties],
    totals: compiler.totals,
    fields: [...compiler.fields],
    measures: compiler.measures,
  };
}

class Compiler {
  readonly properties = new Set<string>();
  readonly totals: TotalRequest[] = [];
  readonly fields = new Set<string>();
  measures = false;

  constructor(
    private readonly starts: Map<Node, number>,
    private readonly numeric: Set<string>,
    private readonly isMapping: boolean,
  ) {}

  compile(expression: jsep.Expression | null): Evaluate {
    const node = expression as Node | null;
    if (!node) throw new ExpressionError('a value is missing.', 0);
    switch (node.type) {
      case 'Literal': {
        const value = /^\d+$/.test(node.raw) ? numericOperand(node.raw) : (node.value ?? undefined);
        return () => value;
      }
      case 'Identifier':
        return node.name === 'undefined'
          ? () => undefined
          : this.refuse(node, strayName(node.name, this.isMapping));
      case 'ArrayExpression': {
        const items = node.elements.map((item) => this.compile(item));
        return (scope) => items.map((item) => item(scope));
      }
      case 'UnaryExpression': {
        const apply = UNARY_OPERATORS.get(node.operator) ?? this.refuseOperator(node);
        const argument = this.compile(node.argument);
        return (scope) => apply(argument(scope));
      }
      case 'BinaryExpression': {
        const apply = BINARY_OPERATORS.get(node.operator) ?? this.refuseOperator(node);
        const operand = (side: jsep.Expression): Evaluate =>
          ARITHMETIC.has(node.operator) ? this.number(side) : this.compile(side);
        const [left, right] = [operand(node.left), operand(node.right)];
        return (scope) => apply(left(scope), right(scope));
      }
      case 'ConditionalExpression': {
        const test = this.compile(node.test);
        const [yes, no] = [this.compile(node.consequent), this.compile(node.alternate)];
        return (scope) => (test(scope) ? yes(scope) : no(scope));
      }
      case 'MemberExpression':
        return this.member(node);
      case 'CallExpression':
        return this.call(node);
      default:
        return this.refuse(
          node.type === 'Compound' ? (node.body[1] ?? node) : node,
          'write one formula, such as properties.price / properties.area.',
        );
    }
  }

  /** In a mapping, blank text is no number rather than zero, and other text is reported. */
  private number(node: jsep.Expression | null): Evaluate {
    const evaluate = this.compile(node);
    if (!this.isMapping) return evaluate;
    return (scope) => {
      const value = evaluate(scope);
      if (typeof value !== 'string') return value;
      if (value.trim() === '') return undefined;
      if (Number.isNaN(Number(value))) scope.onNotANumber?.(value);
      return value;
    };
  }

  private member(node: jsep.MemberExpression): Evaluate {
    const name = fixedKey(node);
    if (this.isMapping && isName(node.object, 'source')) {
      if (name === undefined) this.refuse(node, "name a field, as in source['ROAD NAME'].");
      this.fields.add(name);
      return (scope) => memberOf(scope.source, name);
    }
    if (isName(node.object, 'Math')) {
      const constant = MATH.get(name ?? '');
      if (typeof constant === 'number') return () => constant;
      return this.refuse(node, 'Math has no such constant. Write Math.PI or Math.round(…).');
    }
    if (isName(node.object, 'features') && name === 'length') {
      const count = this.total({ fn: 'count', properties: [] });
      return (scope) => scope.featureCount ?? count(scope);
    }

    const key = name === undefined ? this.compile(node.property) : () => name;
    if (!isName(node.object, 'properties')) {
      const owner = this.compile(node.object);
      const member: Evaluate = (scope) => memberOf(owner(scope), key(scope));
      const isNumeric = this.numeric.has(propertyNames(node)?.join('.') ?? '');
      return isNumeric ? (scope) => numericOperand(member(scope)) : member;
    }
    if (name !== undefined) this.properties.add(name);
    return (scope) => {
      const property = key(scope);
      const value = memberOf(scope.properties, property);
      return this.numeric.has(property as string) ? numericOperand(value) : value;
    };
  }

  private call(node: jsep.CallExpression): Evaluate {
    const callee = node.callee as Node;
    if (callee.type !== 'MemberExpression') return this.sourceCall(node) ?? this.totalCall(node);

    const name = fixedKey(callee) ?? '';
    const isMath = isName(callee.object, 'Math');
    const parts = node.arguments.map((part) => (isMath ? this.number(part) : this.compile(part)));
    if (isMath) {
      const apply = MATH.get(name);
      if (typeof apply !== 'function') return this.refuse(node, `Math.${name} cannot be used.`);
      return (scope) => apply(...parts.map((part) => toNumber(part(scope))));
    }

    const method =
      METHODS.get(name) ??
      this.refuse(callee.property, `"${name}" cannot be called. Use ${listOf(METHODS)}.`);
    const owner = this.compile(callee.object);
    return (scope) => {
      const value = owner(scope);
      return value === undefined ? value : method(value, ...parts.map((part) => part(scope)));
    };
  }

  private sourceCall(node: jsep.CallExpression): Evaluate | undefined {
    const name = String(node.callee.name);
    const known = SOURCE_FUNCTIONS.get(name);
    if (!known) return undefined;
    if (!this.isMapping) this.refuse(node, `${name} can only be used in the mapping of a source.`);
    if (node.arguments.length !== known.arity) this.refuse(node, `write it as ${known.example}.`);
    this.measures ||= name === 'area' || name === 'length';
    const parts = node.arguments.map((argument) => this.compile(argument));
    return (scope) => known.apply(...parts.map((part) => part(scope)));
  }

  private totalCall(node: jsep.CallExpression): Evaluate {
    const known = [...(this.isMapping ? [SOURCE_FUNCTIONS] : []), TOTAL_FUNCTIONS];
    const fn =
      TOTAL_FUNCTIONS.get(String(node.callee.name)) ??
      this.refuse(node, `there is no such function. Use ${known.map(listOf).join(', ')} or Math.`);
    const [features, ...rest] = node.arguments;
    const properties = rest.flatMap((argument) => textOf(argument) ?? []);
    const isComplete =
      rest.length === (fn === 'percentage' ? 2 : 1) || (fn === 'count' && rest.length === 0);
    if (!isName(features, 'features') || !isComplete || properties.length < rest.length) {
      const example = fn === 'percentage' ? "'part', 'whole'" : "'name'";
      this.refuse(node, `write it as ${String(node.callee.name)}(features, ${example}).`);
    }
    return this.total({ fn, properties });
  }

  private total(request: TotalRequest): Evaluate {
    this.totals.push(request);
    request.properties.forEach((name) => this.properties.add(name));
    return (scope) => scope.total(request) ?? undefined;
  }

  private refuseOperator(node: jsep.UnaryExpression | jsep.BinaryExpression): never {
    return this.refuse(node, `"${node.operator}" cannot be used. Use ${listOf(BINARY_OPERATORS)}.`);
  }

  private refuse(node: jsep.Expression, problem: string): never {
    throw new ExpressionError(problem, this.starts.get(node as Node) ?? 0);
  }
}

function strayName(name: string, isMapping: boolean): string {
  if (name === 'features') return "use features as in sum(features, 'area') or features.length.";
  if (name === 'properties') return 'name a property, as in properties.area.';
  if (isMapping && name === 'source') return 'name a field, as in source.NAME.';
  if (isMapping)
    return `"${name}" is unknown. For a field write source.${name}; put text in quotes.`;
  if (name === 'source') return 'source can only be used in the mapping of a source.';
  return `"${name}" is unknown. For a property write properties.${name}; put text in quotes.`;
}

function listOf(table: Map<string, unknown>): string {
  return [...table.keys()].join(', ');
}
