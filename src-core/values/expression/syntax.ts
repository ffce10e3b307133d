import jsep from 'jsep';
import { InputError } from '../../util/input-error';
import { formatCount } from '../../util/text';

const MAX_LENGTH = 4000;
const MAX_DEPTH = 200;

export type Node = jsep.CoreExpression;

export class ExpressionError extends InputError {
  /** `position` is the offset in the expression, from 0. */
  constructor(
    problem: string,
    readonly position: number,
  ) {
    super(`At character ${position + 1}: ${problem}`);
  }
}

export interface Syntax {
  root: Node;
  /** Where each node's first name or literal starts. */
  starts: Map<Node, number>;
}

export function parseExpression(text: string): Syntax {
  if (text.length > MAX_LENGTH) {
    const problem = `an expression has at most ${formatCount(MAX_LENGTH)} characters. Split it.`;
    throw new ExpressionError(problem, MAX_LENGTH);
  }
  const root = parse(text);
  const starts = new Map<Node, number>();
  let cursor = 0;

  // jsep keeps no positions. Only punctuation lies between leaves, so each is the next match.
  const place = (node: Node, depth: number): void => {
    if (depth > MAX_DEPTH) throw tooDeep(cursor);
    const leaf = leafText(node);
    const children = childrenOf(node);
    children.forEach((part) => place(part, depth + 1));
    if (leaf === undefined) {
      starts.set(node, children[0] ? starts.get(children[0])! : cursor);
    } else {
      starts.set(node, text.indexOf(leaf, cursor));
      cursor = starts.get(node)! + leaf.length;
    }
  };
  place(root, 0);
  return { root, starts };
}

export function leafText(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'Literal' ? node.raw : undefined;
}

export function childrenOf(node: Node): Node[] {
  return partsOf(node).filter(Boolean) as Node[];
}

export function isName(node: jsep.Expression | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}

export function textOf(node: jsep.Expression): string | undefined {
  return node.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The key of `a.key` or `a['key']`. */
export function fixedKey(node: jsep.MemberExpression): string | undefined {
  return node.computed ? textOf(node.property) : leafText(node.property as Node);
}

/** The names that lead from `properties` to a node, if any do. List indexes are passed over. */
export function propertyNames(node: Node): string[] | undefined {
  if (isName(node, 'properties')) return [];
  if (node.type !== 'MemberExpression') return undefined;
  const owner = propertyNames(node.object as Node);
  if (typeof node.property.value === 'number') return owner;
  const key = fixedKey(node);
  return owner && key !== undefined ? [...owner, key] : undefined;
}

function partsOf(node: Node): unknown[] {
  switch (node.type) {
    case 'ArrayExpression':
      return node.elements;
    case 'BinaryExpression':
      return [node.left, node.right];
    case 'CallExpression':
      return [node.callee, ...node.arguments];
    case 'Compound':
      return node.body;
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate];
    case 'MemberExpression':
      return [node.object, node.property];
    case 'UnaryExpression':
      return [node.argument];
    default:
      return [];
  }
}

function parse(text: string): Node {
  try {
    return jsep(text) as Node;
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(0);
    const { description = 'this cannot be read', index = 0 } = error as {
      description?: string;
      index?: number;
    };
    throw new ExpressionError(`${description.replace(/^./, (c) => c.toLowerCase())}.`, index);
  }
}

function tooDeep(position: number): ExpressionError {
  return new ExpressionError('the expression is nested too deeply. Split it.', position);
}
