import { likePattern, likePieces } from '../../values/cql/like';
import { printOperand } from '../../values/cql/print';
import {
  joinFilters,
  type Arithmetic,
  type Comparison,
  type Filter,
  type Operand,
} from '../../values/cql/tree';
import { parseDigits } from '../../values/digits';
import { Unreadable } from '../../targets/style/unreadable';
import { childNamed, textIn, type XmlNode } from '../../xml/read';
import { ARITHMETIC_TAGS, COMPARISON_TAGS } from './syntax';

const byTag = <Key extends string>(tags: Record<Key, string>): Map<string, Key> =>
  new Map(Object.entries<string>(tags).map(([key, tag]) => [tag, key as Key]));
const COMPARISONS = byTag<Comparison>(COMPARISON_TAGS);
const ARITHMETIC = byTag<Arithmetic>(ARITHMETIC_TAGS);

/** Reads Filter Encoding. `source` is the text of the file. Throws an Unreadable. */
export class FilterReader {
  constructor(private readonly source: string) {}

  filter(node: XmlNode): Filter {
    const parts = (): Filter[] => node.children.map((child) => this.filter(child));
    switch (node.name) {
      case 'Filter':
      case 'And':
        return joinFilters('and', parts());
      case 'Or':
        return asList(joinFilters('or', parts()));
      case 'Not':
        return { kind: 'not', part: joinFilters('and', parts()) };
      case 'PropertyIsNull':
        return { kind: 'null', value: this.operandAt(node, 0) };
      case 'PropertyIsLike':
        return this.like(node);
      case 'PropertyIsBetween':
        return {
          kind: 'between',
          value: this.operandAt(node, 0),
          low: this.operandAt(childNamed(node, 'LowerBoundary') ?? node, 0, true),
          high: this.operandAt(childNamed(node, 'UpperBoundary') ?? node, 0, true),
        };
      default:
        return this.comparison(node);
    }
  }

  /** White space around a text counts only in CDATA, as in GeoServer. */
  text(node: XmlNode): string {
    const cdata = this.cdataIn(node);
    if (cdata.size === 0) return textIn(node).trim();
    return node.content
      .filter((part) => typeof part === 'string' && (part.trim() || cdata.has(part)))
      .join('');
  }

  cdataIn({ start, end }: XmlNode): Set<string> {
    const written = this.source.slice(start, end).replace(/\r\n?/g, '\n');
    return new Set([...written.matchAll(/<!\[CDATA\[([^]*?)\]\]>/g)].map((match) => match[1]!));
  }

  private comparison(node: XmlNode): Filter {
    const operator = COMPARISONS.get(node.name);
    if (!operator) throw new Unreadable(`its filter uses ${node.name}`);
    const isOrdered = operator !== '=' && operator !== '<>';
    const side = (index: number): Operand => {
      const operand = this.operandAt(node, index, isOrdered);
      if (!ignoresCase(node)) return operand;
      if (operand.kind === 'literal') return { ...operand, value: operand.value.toLowerCase() };
      return { kind: 'function', name: 'strToLowerCase', args: [operand] };
    };
    return { kind: 'compare', operator, left: side(0), right: side(1) };
  }

  private like(node: XmlNode): Filter {
    const [value, pattern] = [this.operandAt(node, 0), this.operandAt(node, 1)];
    if (pattern.kind !== 'literal') throw new Unreadable('its pattern is not a fixed text');
    const { attributes } = node;
    const pieces = likePieces(
      pattern.value,
      attributes.get('wildCard') ?? '*',
      attributes.get('singleChar') ?? '.',
      attributes.get('escapeChar') ?? attributes.get('escape'),
    );
    return { kind: 'like', value, pattern: likePattern(pieces), ignoreCase: ignoresCase(node) };
  }

  private operandAt(parent: XmlNode, index: number, isOrdered = false): Operand {
    const node = parent.children[index];
    if (!node || (parent.name === 'PropertyIsBetween' && isOrdered))
      throw new Unreadable(`its ${parent.name} lacks a value`);
    const operator = ARITHMETIC.get(node.name);
    if (operator) {
      const [left, right] = [this.operandAt(node, 0, true), this.operandAt(node, 1, true)];
      return { kind: 'arithmetic', operator, left, right };
    }
    if (node.name === 'Literal' && node.children.length === 0)
      return literalOf(this.text(node), isOrdered);
    const name = node.attributes.get('name') ?? textIn(node).trim();
    if (name && (node.name === 'PropertyName' || node.name === 'ValueReference'))
      return { kind: 'property', name };
    if (node.name !== 'Function' || !/^[a-z_]\w*$/i.test(name))
      throw new Unreadable(
        `its filter uses ${node.children[0]?.name ?? node.name} ${node.attributes.get('name') ?? ''}`.trim(),
      );
    return { kind: 'function', name, args: node.children.map((_, at) => this.operandAt(node, at)) };
  }
}

function ignoresCase({ attributes }: XmlNode): boolean {
  return ['false', '0'].includes(attributes.get('matchCase') ?? '');
}

/** A literal has no type in SLD. 007 stays a text, since the property may be one. */
function literalOf(text: string, isOrdered: boolean): Operand {
  const digits = parseDigits(text);
  if (digits !== undefined && (digits === text || (isOrdered && /[.e]/i.test(text))))
    return { kind: 'literal', type: 'number', value: digits };
  return { kind: 'literal', type: /^(?:true|false)$/.test(text) ? 'boolean' : 'text', value: text };
}

/** a = 1 OR a = 2 as a IN (1, 2). */
function asList(filter: Filter): Filter {
  if (filter.kind !== 'or') return filter;
  const tests = filter.parts.filter((part) => part.kind === 'compare');
  const value = tests[0]?.left;
  const isList =
    value &&
    tests.length === filter.parts.length &&
    tests.every(
      ({ operator, left }) => operator === '=' && printOperand(left) === printOperand(value),
    );
  return isList ? { kind: 'in', value, list: tests.map(({ right }) => right) } : filter;
}
