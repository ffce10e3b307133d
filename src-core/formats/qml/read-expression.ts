// The part of QGIS's expression language that CQL can say, read by respelling it as CQL.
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
const ESCAPES: Record<string, string> = { n: '\n', t: '\t' };
const CQL_NAMES = new Map([...FUNCTIONS].map(([name, { qgis }]) => [qgis, name]));
const LONGEST = 100_000;

/** True for the features that QGIS finds it true for. Throws an Unreadable. */
export function readQgisFilter(text: string): Filter {
  return decided(parsed(text, parseFilter), true);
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
  return templateOf(partsOf(parsed(text, (cql) => parseOperand(`concat(${cql})`), true)));
}

function unreadable(text: string): Unreadable {
  return new Unreadable(
    `the expression ${text.replace(/\s+/g, ' ').slice(0, 80)} is not understood`,
  );
}

function parsed<Node extends FilterNode>(
  text: string,
  parse: (cql: string) => Node,
  isText = false,
): Node {
  if (text.length > LONGEST) throw unreadable(text);
  const cql = text
    .replace(/\bto_(?:date|time|datetime)\(('[\d:.TZ +-]*')\)/gi, '$1')
    .replace(/\bto_real\(("(?:[^"]|"")*")\)/gi, '$1')
    .replace(PIECE, (piece) => respelled(piece, isText));
  try {
    const node = parse(cql);
    const isKnown = (name: string): boolean => FUNCTIONS.has(name) || (isText && name === 'concat');
    if (nodesOf(node).every((one) => one.kind !== 'function' || isKnown(one.name))) return node;
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
  }
  throw unreadable(text);
}

function respelled(piece: string, isText: boolean): string {
  if (piece.startsWith('"')) return piece;
  if (piece.startsWith("'"))
    return quoteValue(
      piece
        .slice(1, -1)
        .replace(/''|\\([^])/g, (_, escaped?: string) =>
          escaped ? (ESCAPES[escaped] ?? escaped) : "'",
        ),
    );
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
