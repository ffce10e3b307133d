// A filter as data. A negated test such as NOT IN is a `not` around the test.

export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/';

export interface PropertyNode {
  kind: 'property';
  name: string;
  /** Where the name stands, with its quotes, in the text that it was parsed from. */
  span?: [start: number, end: number];
}

/** A number is its exact digits, a date is ISO 8601, and a boolean is "true" or "false". */
export interface Literal {
  kind: 'literal';
  type: 'text' | 'number' | 'boolean' | 'date';
  value: string;
}

export type Operand =
  | PropertyNode
  | Literal
  | { kind: 'arithmetic'; operator: Arithmetic; left: Operand; right: Operand }
  | { kind: 'function'; name: string; args: Operand[] };

export type Filter =
  | { kind: 'constant'; value: boolean }
  | { kind: 'and' | 'or'; parts: Filter[] }
  | { kind: 'not'; part: Filter }
  | { kind: 'compare'; operator: Comparison; left: Operand; right: Operand }
  | { kind: 'between'; value: Operand; low: Operand; high: Operand }
  | { kind: 'in'; value: Operand; list: Operand[] }
  /** In the pattern % is any text, _ is one character and a backslash escapes. */
  | { kind: 'like'; value: Operand; pattern: string; ignoreCase: boolean }
  | { kind: 'null'; value: Operand };

export type FilterNode = Filter | Operand;

export const MAX_DEPTH = 60;

export function childrenOf(node: FilterNode): FilterNode[] {
  switch (node.kind) {
    case 'and':
    case 'or':
      return node.parts;
    case 'not':
      return [node.part];
    case 'compare':
    case 'arithmetic':
      return [node.left, node.right];
    case 'between':
      return [node.value, node.low, node.high];
    case 'in':
      return [node.value, ...node.list];
    case 'like':
    case 'null':
      return [node.value];
    case 'function':
      return node.args;
    default:
      return [];
  }
}

/** The node and all below it, in the order of the text. */
export function nodesOf(root: FilterNode): FilterNode[] {
  const nodes: FilterNode[] = [];
  const visit = (node: FilterNode): void => {
    nodes.push(node);
    childrenOf(node).forEach(visit);
  };
  visit(root);
  return nodes;
}

export function propertyNodes(root: FilterNode): PropertyNode[] {
  return nodesOf(root).filter((node) => node.kind === 'property');
}

/** The names of the properties that a filter reads, once each. */
export function filterProperties(filter: Filter): string[] {
  return [...new Set(propertyNodes(filter).map((node) => node.name))];
}

/** Joins filters, without needless nesting or constants. */
export function joinFilters(kind: 'and' | 'or', filters: readonly Filter[]): Filter {
  const neutral = kind === 'and';
  const parts = filters
    .flatMap((part) => (part.kind === kind ? part.parts : [part]))
    .filter((part) => part.kind !== 'constant' || part.value !== neutral);
  const decisive = parts.find((part) => part.kind === 'constant');
  if (decisive) return decisive;
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? { kind: 'constant', value: neutral });
}

export function negate(part: Filter): Filter {
  if (part.kind === 'constant') return { kind: 'constant', value: !part.value };
  return part.kind === 'not' ? part.part : { kind: 'not', part };
}

/** BETWEEN and IN as the comparisons that they stand for. */
export function spelledOut(filter: Extract<Filter, { kind: 'between' | 'in' }>): Filter {
  const compare = (operator: Comparison, right: Operand): Filter => ({
    kind: 'compare',
    operator,
    left: filter.value,
    right,
  });
  if (filter.kind === 'between')
    return joinFilters('and', [compare('>=', filter.low), compare('<=', filter.high)]);
  return joinFilters(
    'or',
    filter.list.map((item) => compare('=', item)),
  );
}
