import type { Code, Constraints } from '../../model/project';
import { VALUE_TYPES } from '../../model/value-types';
import { takesConstraint } from '../../constraints/table';
import { addBound, addLeastLength, literalOf } from '../../importing/constraints';
import { childrenNamed, type XmlNode } from '../../xml/read';
import { documentationOf, type SchemaIndex } from './read-index';
import { digitsPattern, UUID_PATTERN } from './simple-types';

const LONGEST_LABEL = 80;
const MOST_WHOLE_DIGITS = 19;
const FACET = /^(?:(?:min|max)(?:Length|Inclusive|Exclusive)|length|\w+Digits|assertion)$/;

/** What the escapes of XML Schema stand for, inside square brackets. */
const ESCAPES = new Map([
  ['\\i', '\\p{L}_:'],
  ['\\c', '\\p{L}\\p{M}\\p{Nd}_:.\\-'],
  ['\\w', '\\p{L}\\p{M}\\p{N}\\p{S}'],
  ['\\W', '\\p{P}\\p{Z}\\p{C}'],
  ['\\p{IsBasicLatin}', '\\x00-\\x7f'],
  ['\\p{IsLatin-1Supplement}', '\\x80-\\xff'],
]);

/** The base with the facets of a restriction. */
export function restrict(base: Constraints, restriction: XmlNode, index: SchemaIndex): Constraints {
  const value = { ...base };
  const facets = restriction.children.filter(({ name }) => FACET.test(name));
  const numberOf = (name: string): number | undefined => {
    const facet = facets.find((one) => one.name === name);
    return facet && Number(valueOf(facet));
  };
  const [digits, decimals] = [numberOf('totalDigits'), numberOf('fractionDigits')];
  if (value.type === 'int64' && (digits ?? 0) > MOST_WHOLE_DIGITS) {
    Object.assign(value, { type: 'decimal', scale: 0 });
  }
  if (value.type === 'decimal') value.scale = decimals ?? value.scale;

  addPatterns(value, childrenNamed(restriction, 'pattern'), digits, index);
  for (const facet of facets) {
    if (addFacet(value, facet)) continue;
    const outcome = /Exclusive/.test(facet.name) ? 'also allows the bound itself' : 'is left out';
    index.lost(facet, `${facet.name} ${valueOf(facet)} has no exact counterpart, and ${outcome}.`);
  }
  const codes = childrenNamed(restriction, 'enumeration');
  if (codes.length > 0) value.values = codes.map((code) => codeOf(code, value));
  return value;
}

function valueOf(facet: XmlNode): string {
  return facet.attributes.get('value') ?? '';
}

function addFacet(value: Constraints, facet: XmlNode): boolean {
  const { type = 'text' } = value;
  const { name } = facet;
  const count = Number(valueOf(facet));
  const isWhole = VALUE_TYPES[type].family === 'integer';
  if (/clusive$/.test(name)) {
    const key = name.startsWith('min') ? 'min' : 'max';
    return addBound(value, key, valueOf(facet), name.endsWith('Exclusive'));
  }
  if (!Number.isSafeInteger(count) || count < 0) return false;
  if (name === 'fractionDigits') return type === 'decimal' || isWhole;
  if (name === 'totalDigits' && isWhole) {
    const nines = '9'.repeat(Math.min(count, MOST_WHOLE_DIGITS));
    return addBound(value, 'min', `-${nines}`) && addBound(value, 'max', nines);
  }
  if (name === 'totalDigits') {
    // Without fractionDigits the point may stand anywhere, which a precision cannot say.
    if (value.scale !== undefined) value.precision = count;
    return value.scale !== undefined;
  }
  if (name === 'assertion' || !takesConstraint(type, 'length')) return false;
  if (name !== 'minLength') value.length = count;
  return name === 'maxLength' || addLeastLength(value, count);
}

function addPatterns(
  value: Constraints,
  facets: XmlNode[],
  digits: number | undefined,
  index: SchemaIndex,
): void {
  const [first] = facets;
  if (!first) return;
  const regex = facets.map(valueOf).join('|');
  if (regex === UUID_PATTERN && value.type === 'text') value.type = 'uuid';
  else if (regex !== digitsPattern((digits ?? 0) - (value.scale ?? 0))) {
    const pattern = value.type === 'text' ? patternOf(regex) : undefined;
    if (pattern === undefined) {
      index.lost(
        first,
        `The pattern ${regex} has no counterpart for ${value.type}; it is left out.`,
      );
      return;
    }
    if (value.pattern) {
      index.lost(first, `A property has one pattern, so ${value.pattern} of the base is left out.`);
    }
    value.pattern = pattern;
  }
}

/** Absent for a pattern that subtracts one set of characters from another. */
function patternOf(regex: string): string | undefined {
  let pattern = '';
  let isInSet = false;
  for (const [token] of regex.matchAll(/\\[pP]\{[\w-]*\}|\\[^]|[^]/g)) {
    if (token === '[' && isInSet) return undefined;
    const members = ESCAPES.get(token);
    if (members) pattern += isInSet ? members : `[${members}]`;
    else pattern += !isInSet && (token === '^' || token === '$') ? `\\${token}` : token;
    if (token === '[' || token === ']') isInSet = token === '[';
  }
  return pattern;
}

function codeOf(facet: XmlNode, { type }: Constraints): Code {
  const meaning = documentationOf(facet);
  const isLabel = meaning && meaning.length <= LONGEST_LABEL && !meaning.includes('\n');
  return { value: literalOf(valueOf(facet), type), [isLabel ? 'label' : 'description']: meaning };
}
