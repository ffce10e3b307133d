import type { ExpressionSpecification } from '@maplibre/maplibre-gl-style-spec';
import { keyIn } from '../values/cql/evaluate';
import {
  domainOf,
  functionOf,
  sharedDomain,
  type Domain,
  type PropertyTypes,
} from '../values/cql/functions';
import { likePieces } from '../values/cql/like';
import { nodesOf, spelledOut, type Filter, type Literal, type Operand } from '../values/cql/tree';

type Test<Kind> = Extract<Filter, { kind: Kind }>;

/** Thrown where MapLibre would not decide as `matches` does. */
class Inexact extends Error {}

/**
 * The filter for features that hold numbers as numbers or digits, booleans as booleans and dates
 * as ISO text. Nothing where MapLibre cannot decide it exactly.
 */
export function toMapLibre(
  filter: Filter,
  nameOf: (property: string) => string,
  types: PropertyTypes,
): ExpressionSpecification | undefined {
  try {
    return new Translator(nameOf, types).filter(filter) as ExpressionSpecification;
  } catch (error) {
    if (error instanceof Inexact) return undefined;
    throw error;
  }
}

class Translator {
  constructor(
    private readonly nameOf: (property: string) => string,
    private readonly types: PropertyTypes,
  ) {}

  filter(filter: Filter): unknown[] {
    switch (filter.kind) {
      case 'constant':
        return ['boolean', filter.value];
      case 'and':
      case 'or':
        return [filter.kind === 'and' ? 'all' : 'any', ...filter.parts.map((p) => this.filter(p))];
      case 'not':
        return ['!', this.filter(filter.part)];
      case 'between':
      case 'in':
        return this.filter(spelledOut(filter));
      case 'null':
        if (filter.value.kind !== 'property') throw new Inexact();
        return ['==', ['get', this.nameOf(filter.value.name)], null];
      case 'like':
        return this.guarded(filter, this.like(filter));
      case 'compare':
        if (filter.operator === '<>') return ['!', this.filter({ ...filter, operator: '=' })];
        return this.compare(filter);
    }
  }

  /** False where a value is missing or a divisor is 0. */
  private guarded(filter: Filter, test: unknown[]): unknown[] {
    const guards = nodesOf(filter).flatMap((node): unknown[] => {
      if (node.kind === 'property') return [['!=', ['get', this.nameOf(node.name)], null]];
      if (node.kind !== 'arithmetic' || node.operator !== '/') return [];
      return [['!=', this.operand(node.right, 'number'), 0]];
    });
    return ['all', ...guards, test];
  }

  private compare(filter: Test<'compare'>): unknown[] {
    const { operator, left, right } = filter;
    const domain = sharedDomain(left, right, this.types);
    if (!domain || domain === 'datetime' || (domain === 'boolean' && operator !== '='))
      throw new Inexact();
    if (
      [left, right].some((one) => one.kind === 'literal' && keyIn(domain, one.value) === undefined)
    )
      return ['boolean', false];
    const sides = [left, right].map((side) => this.operand(side, domain));
    return this.guarded(filter, [operator === '=' ? '==' : operator, ...sides]);
  }

  private like({ value, pattern, ignoreCase }: Test<'like'>): unknown[] {
    const plain = this.operand(value, 'text');
    const text = ignoreCase ? ['downcase', plain] : plain;
    const pieces = likePieces(ignoreCase ? pattern.toLowerCase() : pattern);
    const shape = pieces.map((piece) => (typeof piece === 'string' ? piece : 'a')).join('');
    const word = pieces.find((piece) => typeof piece === 'object')?.text ?? '';
    const { length } = [...word];
    if (shape === '' || shape === 'a') return ['==', text, word];
    if (shape === '%' || shape === 'a%') return ['==', ['slice', text, 0, length], word];
    if (shape === '%a') return ['==', ['slice', text, -length], word];
    if (shape === '%a%') return ['in', word, text];
    throw new Inexact();
  }

  private operand(operand: Operand, domain: Domain): unknown {
    if (operand.kind === 'literal') return literalIn(domain, operand);
    if (domainOf(operand, this.types) !== domain) throw new Inexact();
    if (operand.kind === 'arithmetic') {
      const { operator, left, right } = operand;
      return [operator, this.operand(left, domain), this.operand(right, domain)];
    }
    if (operand.kind === 'function') {
      const { maplibre, takes } = functionOf(operand)!;
      return [maplibre, this.operand(operand.args[0]!, takes)];
    }
    const get = ['get', this.nameOf(operand.name)];
    return domain === 'boolean' ? get : [domain === 'number' ? 'to-number' : 'to-string', get];
  }
}

function literalIn(domain: Domain, literal: Literal): unknown {
  const key = keyIn(domain, literal.value);
  if (key === undefined) throw new Inexact();
  if (domain === 'boolean') return key === 'true';
  if (domain === 'date') {
    if (!key.endsWith('T00:00:00')) throw new Inexact();
    return key.slice(0, 10);
  }
  if (domain !== 'number') return key;
  const number = Number(key);
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER || keyIn(domain, number) !== key)
    throw new Inexact();
  return number;
}
