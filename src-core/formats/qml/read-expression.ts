// The part of QGIS's expression language that CQL can say, read by respelling it as CQL.
import { quoteName } from '../../util/quote';
import { FUNCTIONS } from '../../values/cql/functions';
import { parseFilter, parseOperand } from '../../values/cql/parse';
import { quoteValue } from '../../values/cql/print';
import { FilterError } from '../../values/cql/tokens';
import {
  childrenOf,
  joinFilters,
  negate,
  nodesOf,
  spelledOut,
  type Filter,
  type FilterNode,
  type Operand,
} from '../../values/cql/tree';
import { templateOf, type TemplatePart } from '../../values/format/template';
import { Unreadable } from '../../targets/style/unreadable';

const PIECE =
  /"[^"]*"|'(?:[^'\\]|''|\\[^])*'|--.*|\/\*[^]*?(?:\*\/|$)|\|\||\b[a-z_]+(?=\s*\()|\d{4}(?=-\d)/gi;
const TOKEN =
  /(?:"[^"]*")+|'(?:[^'\\]|''|\\[^])*'|--.*|\/\*[^]*?(?:\*\/|$)|\d*\.?\d+(?:e[+-]?\d+)?|[@$]?[\p{L}\p{N}_]+|\|\||<>|[<>!]=|\S/giu;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' };
const CQL_NAMES = new Map([...FUNCTIONS].map(([name, { qgis }]) => [qgis, name]));
const SHAPE_FUNCTIONS = new Map([
  ['area', 'area'],
  ['perimeter', 'geomLength'],
  ['num_points', 'numPoints'],
]);
/** How write-condition.ts says what a rule says more simply. */
const RULE_IDIOMS: [RegExp, string][] = [
  [/\blength\(\$geometry\)/g, 'perimeter($$geometry)'],
  [/\bto_datetime\(("[^"]*")\)/g, '$1'],
  [/\bround\(day\(("[^"]*" - "[^"]*")\)\)/g, '($1)'],
  [/\bsecond\(("[^"]*" - "[^"]*")\) \/ 86400\b/g, '$1'],
  [/\bto_date\(("[^"]*") \+ make_interval\(0, 0, 0, (-?\d+|"[^"]*"), 12\)\)/g, '($1 + $2)'],
];
const LONGEST = 100_000;

/** True for the features that QGIS finds it true for. Throws an Unreadable. */
export function readQgisFilter(text: string): Filter {
  return decided(parsed(text, parseFilter), true);
}

/** A condition that a missing value leaves open, as those of a rule are. */
export function readQgisCheck(text: string, geometry = ''): Filter {
  if (text.length > LONGEST) throw unreadable(text);
  const respell = (rest: string, [idiom, cql]: [RegExp, string]): string =>
    rest.replace(idiom, cql);
  const plain = RULE_IDIOMS.reduce(respell, text).replace(TOKEN, (token) =>
    token === '$geometry' ? quoteName(geometry) : token,
  );
  const filter = parsed(plain, parseFilter, [...SHAPE_FUNCTIONS.keys()]);
  for (const node of nodesOf(filter))
    if (node.kind === 'function') node.name = SHAPE_FUNCTIONS.get(node.name) ?? node.name;
  return filter;
}

/** A field, or an expression that gives a value. */
export function readQgisOperand(text: string): Operand {
  return parsed(text, parseOperand);
}

/** Fields and texts, joined with || or concat. */
export function readQgisTemplate(text: string): string {
  const partsOf = (operand: Operand): TemplatePart[] => {
    if (operand.kind === 'literal') return [operand.value];
    if (operand.kind === 'property') return [{ name: operand.name }];
    if (operand.kind === 'function' && operand.name === 'concat')
      return operand.args.flatMap(partsOf);
    throw unreadable(text);
  };
  return templateOf(partsOf(parsed(text, (cql) => parseOperand(`concat(${cql})`), ['concat'])));
}

export function unreadable(text: string): Unreadable {
  return new Unreadable(
    `the expression ${text.replace(/\s+/g, ' ').slice(0, 80)} is not understood`,
  );
}

function parsed<Node extends FilterNode>(
  text: string,
  parse: (cql: string) => Node,
  moreFunctions: string[] = [],
): Node {
  if (text.length > LONGEST) throw unreadable(text);
  const isText = moreFunctions.includes('concat');
  const cql = text
    .replace(/\bto_(?:date|time|datetime)\(('[\d:.TZ +-]*')\)/gi, '$1')
    .replace(/\bto_(?:real|time)\(("(?:[^"]|"")*")\)/gi, '$1')
    .replace(PIECE, (piece) => respelled(piece, isText));
  try {
    const node = parse(cql);
    const isKnown = (name: string): boolean => FUNCTIONS.has(name) || moreFunctions.includes(name);
    if (nodesOf(node).every((one) => one.kind !== 'function' || isKnown(one.name))) return node;
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
  }
  throw unreadable(text);
}

/** The text that a quoted text or field name stands for. */
export function unquoted(token: string): string {
  const inner = token.slice(1, -1);
  if (token.startsWith('"')) return inner.replaceAll('""', '"');
  return inner.replace(/''|\\([^])/g, (_, escaped?: string) =>
    escaped ? (ESCAPES[escaped] ?? escaped) : "'",
  );
}

export interface Token {
  text: string;
  start: number;
}

/** With its comments. */
export function tokensOf(text: string): Token[] {
  return [...text.matchAll(TOKEN)].map((match) => ({ text: match[0], start: match.index }));
}

/** The parts between the separators that stand outside brackets and CASE … END. */
export function splitAt(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let [depth, from] = [0, 0];
  for (const token of tokensOf(text)) {
    if (/^(?:\(|case)$/i.test(token.text)) depth++;
    else if (/^(?:\)|end)$/i.test(token.text)) depth--;
    else if (depth === 0 && separator.test(token.text)) {
      parts.push(text.slice(from, token.start).trim());
      from = token.start + token.text.length;
    }
  }
  return [...parts, text.slice(from).trim()];
}

/** The arguments, where the whole text is one call of this function. */
export function argumentsOf(text: string, name: string): string[] | undefined {
  if (!text.toLowerCase().startsWith(`${name}(`) || !text.endsWith(')')) return undefined;
  const inner = text.slice(name.length + 1, -1);
  let depth = 0;
  for (const token of tokensOf(inner)) {
    if (token.text === '(') depth++;
    if (token.text === ')' && --depth < 0) return undefined;
  }
  return splitAt(inner, /^,$/);
}

function respelled(piece: string, isText: boolean): string {
  if (piece.startsWith('"')) return piece;
  if (piece.startsWith("'")) return quoteValue(unquoted(piece));
  if (piece === '||') return isText ? ',' : piece;
  if (/^(?:--|\/\*)/.test(piece)) return ' ';
  // 2000-10-10 is a subtraction here.
  if (/^\d/.test(piece)) return `${piece} `;
  return CQL_NAMES.get(piece.toLowerCase()) ?? piece.toLowerCase();
}

/** Where the filter has this outcome. In QGIS a test on a missing value has neither. */
function decided(filter: Filter, outcome: boolean): Filter {
  if (filter.kind === 'not') return decided(filter.part, !outcome);
  if ('parts' in filter) {
    const kind = (filter.kind === 'and') === outcome ? 'and' : 'or';
    return joinFilters(
      kind,
      filter.parts.map((part) => decided(part, outcome)),
    );
  }
  if (filter.kind === 'constant' || filter.kind === 'null')
    return outcome ? filter : negate(filter);
  const isUnequal = filter.kind === 'compare' && filter.operator === '<>';
  if (isUnequal && !outcome) return { ...filter, operator: '=' };
  if (outcome && !isUnequal) return filter;
  const operands = (childrenOf(filter) as Operand[]).filter(({ kind }) => kind !== 'literal');
  if (filter.kind === 'between' && operands.length > 1) return decided(spelledOut(filter), outcome);
  const present = operands.map((value) => negate({ kind: 'null', value }));
  return joinFilters('and', [outcome ? filter : negate(filter), ...present]);
}
