// QGIS expressions follow SQL: the NOT of a test on a missing value is not true, as it is in SLD.
import { quoteName } from '../../util/quote';
import type { Ramp } from '../../model/symbolizer';
import { keyIn } from '../../values/cql/evaluate';
import { functionOf, sharedDomain, type Domain } from '../../values/cql/functions';
import { likePattern, likePieces } from '../../values/cql/like';
import {
  childrenOf,
  joinFilters,
  negate,
  spelledOut,
  type Filter,
  type Operand,
} from '../../values/cql/tree';
import { NO_VALUE_COLOUR } from '../../style/symbolizer-layers';
import { templateParts } from '../../values/format/template';
import type { StyledType } from '../../targets/style/plan';

const TEXT_ESCAPES: Record<string, string> = { "'": "''", '\\': '\\\\', '\n': '\\n', '\t': '\\t' };

export class ExpressionWriter {
  constructor(private readonly styled: Pick<StyledType, 'nameOf' | 'types'>) {}

  /** The filter must have no function that only a server knows. */
  filter(filter: Filter): string {
    switch (filter.kind) {
      case 'constant':
        return filter.value ? '1 = 1' : '1 = 0';
      case 'and':
      case 'or':
        return filter.parts
          .map((part) => `(${this.filter(part)})`)
          .join(` ${filter.kind.toUpperCase()} `);
      case 'not':
        return this.negated(filter.part);
      case 'between':
        return this.filter(spelledOut(filter));
      case 'in': {
        const domains = filter.list.map((item) =>
          sharedDomain(filter.value, item, this.styled.types),
        );
        // QGIS's IN takes '01' for '1', and its = does not.
        const isPlain = filter.list.every(
          (item) =>
            item.kind === 'literal' &&
            (domains[0] === 'number' ||
              (domains[0] === 'text' && Number.isNaN(Number(item.value)))),
        );
        if (!isPlain) return this.filter(spelledOut(filter));
        const items = filter.list.map((item, at) => this.operand(item, domains[at]));
        return `${this.operand(filter.value, domains[0])} IN (${items.join(', ')})`;
      }
      case 'null':
        return `${this.operand(filter.value)} IS NULL`;
      case 'like': {
        const pattern = likePattern(likePieces(filter.pattern));
        return `${this.operand(filter.value)} ${filter.ignoreCase ? 'ILIKE' : 'LIKE'} ${quoteText(pattern)}`;
      }
      case 'compare': {
        const { operator, left, right } = filter;
        if (operator === '<>') return this.negated({ ...filter, operator: '=' });
        const domain = sharedDomain(left, right, this.styled.types);
        return `${this.operand(left, domain)} ${operator} ${this.operand(right, domain)}`;
      }
    }
  }

  field(property: string): string {
    return quoteName(this.styled.nameOf(property));
  }

  /** A long decimal may be stored as text, which QGIS would compare and sort as text. */
  value(property: string): string {
    const field = this.field(property);
    return this.styled.types.get(property) === 'decimal' ? `to_real(${field})` : field;
  }

  /** Gives the value in `byText` for what the template makes, and else that text itself. */
  lookup(template: string, byText: [string, string][]): string {
    const text = this.template(template);
    if (byText.length === 0) return text;
    const cases = byText.map(
      ([key, to]) => `WHEN ${text} = ${quoteText(key)} THEN ${quoteText(to)}`,
    );
    return `CASE ${cases.join(' ')} ELSE ${text} END`;
  }

  template(template: string): string {
    const parts = templateParts(template).map((part) =>
      typeof part === 'string' ? quoteText(part) : this.field(part.name),
    );
    return `concat(${parts.join(', ')})`;
  }

  ramp({ property, stops }: Ramp, key: 'color' | 'size', opacity = 1): string {
    const value = key === 'color' ? this.value(property) : `coalesce(${this.value(property)}, 0)`;
    const steps = stops.slice(1).map((to, at) => {
      const from = stops[at]!;
      const scale = `scale_linear(${value}, ${from.value}, ${to.value}`;
      const blend =
        key === 'color'
          ? `color_mix_rgb(${quoteText(from.color ?? '')}, ${quoteText(to.color ?? '')}, ${scale}, 0, 1))`
          : `${scale}, ${from.size ?? 0}, ${to.size ?? 0})`;
      return at < stops.length - 2 ? `WHEN ${value} < ${to.value} THEN ${blend}` : `ELSE ${blend}`;
    });
    const missing = key === 'color' ? `WHEN ${value} IS NULL THEN '${NO_VALUE_COLOUR}' ` : '';
    const cases = missing + steps.join(' ');
    const blend = cases.startsWith('ELSE ') ? cases.slice('ELSE '.length) : `CASE ${cases} END`;
    return opacity === 1
      ? blend
      : `set_color_part(${blend}, 'alpha', ${Math.round(255 * opacity)})`;
  }

  private negated(filter: Filter): string {
    if (filter.kind === 'not' || filter.kind === 'constant') return this.filter(negate(filter));
    if ('parts' in filter)
      return this.filter(
        joinFilters(filter.kind === 'and' ? 'or' : 'and', filter.parts.map(negate)),
      );
    if (filter.kind === 'null') return `${this.operand(filter.value)} IS NOT NULL`;
    if (filter.kind === 'compare' && filter.operator === '<>')
      return this.filter({ ...filter, operator: '=' });
    const operands = (childrenOf(filter) as Operand[]).filter(({ kind }) => kind !== 'literal');
    if (operands.length > 1 && filter.kind !== 'compare' && filter.kind !== 'like')
      return this.negated(spelledOut(filter));
    return [
      `NOT (${this.filter(filter)})`,
      ...operands.map((one) => `${this.operand(one)} IS NULL`),
    ].join(' OR ');
  }

  private operand(operand: Operand, domain?: Domain): string {
    switch (operand.kind) {
      case 'property':
        return domain === 'number' ? this.value(operand.name) : this.field(operand.name);
      case 'arithmetic':
        return `(${this.operand(operand.left, 'number')} ${operand.operator} ${this.operand(operand.right, 'number')})`;
      case 'function': {
        const { qgis, takes } = functionOf(operand)!;
        return `${qgis}(${this.operand(operand.args[0]!, takes)})`;
      }
      case 'literal': {
        const key = domain && keyIn(domain, operand.value);
        if (key === undefined || domain === 'text') return quoteText(operand.value);
        if (domain === 'number' || domain === 'boolean') return key;
        return `to_${domain}(${quoteText(operand.value)})`;
      }
    }
  }
}

export function quoteText(text: string): string {
  return `'${text.replace(/['\\\n\t]/g, (character) => TEXT_ESCAPES[character]!)}'`;
}
