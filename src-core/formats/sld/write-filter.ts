import type { Pointer } from '../../model/pointer';
import { likePattern, likePieces } from '../../values/cql/like';
import {
  childrenOf,
  spelledOut,
  type Filter,
  type FilterNode,
  type Operand,
} from '../../values/cql/tree';
import type { StyledType } from '../../targets/style/plan';
import type { XmlElement } from '../../xml/print';
import { ARITHMETIC_TAGS, COMPARISON_TAGS, literal, ogc, type SldSyntax } from './syntax';

/** Writes Filter Encoding 1.0 or 1.1. */
export class FilterWriter {
  constructor(
    private readonly syntax: SldSyntax,
    private readonly styled: StyledType,
    private readonly path: Pointer,
  ) {}

  filter(filter: Filter): XmlElement {
    if (stumpsMapServer(filter)) {
      const message =
        'MapServer 8 picks other features for a filter with IS NULL, a division, a date, TRUE or FALSE.';
      this.styled.findings.note('not-in-mapserver', this.path, message);
    }
    switch (filter.kind) {
      case 'constant':
        return ogc('PropertyIsEqualTo', [literal(1), literal(Number(filter.value))]);
      case 'and':
      case 'or':
        return ogc(
          filter.kind === 'and' ? 'And' : 'Or',
          filter.parts.map((part) => this.filter(part)),
        );
      case 'not':
        return ogc('Not', [this.filter(filter.part)]);
      case 'compare':
        return this.comparison(filter);
      case 'in':
        return this.filter(spelledOut(filter));
      case 'between':
        return ogc('PropertyIsBetween', [
          this.operand(filter.value),
          ogc('LowerBoundary', this.operands(filter.low)),
          ogc('UpperBoundary', this.operands(filter.high)),
        ]);
      case 'null':
        if (filter.value.kind === 'property')
          return ogc('PropertyIsNull', this.operands(filter.value));
        return this.byFunction(
          'isNull',
          this.operands(filter.value),
          'IS NULL on a sum or function',
        );
      case 'like':
        return this.like(filter);
    }
  }

  private comparison({ operator, left, right }: Extract<Filter, { kind: 'compare' }>): XmlElement {
    const tag = COMPARISON_TAGS[operator];
    const isLowered = left.kind === 'function' && left.name === 'strToLowerCase';
    const isLower = right.kind === 'literal' && right.value === right.value.toLowerCase();
    const [subject] = isLowered ? left.args : [];
    return this.syntax.isSe && subject && isLower && (operator === '=' || operator === '<>')
      ? ogc(tag, this.operands(subject, right), { matchCase: 'false' })
      : ogc(tag, this.operands(left, right));
  }

  private like({ value, pattern, ignoreCase }: Extract<Filter, { kind: 'like' }>): XmlElement {
    const { isSe } = this.syntax;
    const pieces = likePieces(pattern);
    if (value.kind === 'property' && (isSe || !ignoreCase)) {
      return ogc('PropertyIsLike', [this.operand(value), literal(likePattern(pieces))], {
        wildCard: '%',
        singleChar: '_',
        [isSe ? 'escapeChar' : 'escape']: '\\',
        matchCase: ignoreCase ? 'false' : undefined,
      });
    }
    const regex = pieces.map((piece) =>
      typeof piece === 'object'
        ? piece.text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
        : { '%': '.*', _: '.' }[piece],
    );
    const args = [this.operand(value), literal(`(?s${ignoreCase ? 'iu' : ''})${regex.join('')}`)];
    const what = value.kind === 'property' ? 'ILIKE before version 1.1' : 'LIKE on a function';
    return this.byFunction('strMatches', args, what);
  }

  private byFunction(name: string, args: XmlElement[], what: string): XmlElement {
    const message = `SLD has no ${what}, so the filter calls ${name}, which only GeoServer knows.`;
    this.styled.findings.add('warning', 'geoserver-only', this.path, message);
    return ogc('PropertyIsEqualTo', [ogc('Function', args, { name }), literal('true')]);
  }

  private operands(...operands: Operand[]): XmlElement[] {
    return operands.map((operand) => this.operand(operand));
  }

  private operand(operand: Operand): XmlElement {
    switch (operand.kind) {
      case 'property':
        return ogc('PropertyName', this.styled.nameOf(operand.name));
      case 'literal':
        return literal(operand.value);
      case 'arithmetic':
        return ogc(ARITHMETIC_TAGS[operand.operator], this.operands(operand.left, operand.right));
      case 'function': {
        const message = "Functions in a filter are GeoServer's; other servers may refuse them.";
        this.styled.findings.note('geoserver-only', this.path, message);
        const args = operand.args.map((argument) => this.operand(argument));
        return ogc('Function', args, { name: operand.name });
      }
    }
  }
}

function stumpsMapServer(filter: Filter): boolean {
  const isHard = (node: FilterNode): boolean =>
    (node.kind === 'arithmetic' && node.operator === '/') ||
    (node.kind === 'literal' && (node.type === 'boolean' || node.type === 'date'));
  return filter.kind === 'null' || childrenOf(filter).some(isHard);
}
