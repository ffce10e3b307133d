// A pattern is parsed once into this small tree. Matching, sampling and every export print from
// the tree, so they cannot disagree about what \d, a dot or an escape stands for.
import { RegExpParser, type AST } from '@eslint-community/regexpp';
import { messageOf } from '../../model/diagnostic';
import { InputError } from '../../util/input-error';

/** The first and last code point. */
export type Range = readonly [number, number];

export interface CharacterSet {
  kind: 'set';
  negated: boolean;
  /** Sorted, and no two touch. */
  ranges: Range[];
  /** Unicode general categories, such as "Lu". */
  categories: { name: string; negated: boolean }[];
}

export type Assertion = 'start' | 'end' | 'boundary' | 'no-boundary';

export type PatternNode =
  | CharacterSet
  | { kind: 'choice'; options: PatternNode[][] }
  | { kind: 'repeat'; node: PatternNode; min: number; max: number }
  | { kind: 'assertion'; assertion: Assertion };

const LAST_CODE_POINT = 0x10ffff;
const LONGEST_PATTERN = 4000;
const DEEPEST_GROUP = 50;

const range = (first: string, last = first): Range => [first.charCodeAt(0), last.charCodeAt(0)];

const SHORTHANDS = {
  digit: [range('0', '9')],
  word: [range('0', '9'), range('A', 'Z'), range('_'), range('a', 'z')],
  space: [range('\t', '\r'), range(' ')],
};
const LINE_ENDS = [range('\n'), range('\r')];

/** Throws an InputError that says what is wrong with the pattern. */
export function parsePattern(pattern: string): PatternNode {
  if (pattern.length > LONGEST_PATTERN) {
    throw new InputError(
      `The pattern is over ${LONGEST_PATTERN} characters long. Use a code list.`,
    );
  }
  return choiceOf(parseSyntax(pattern).alternatives, { first: true, last: true, depth: 0 });
}

export function complement(ranges: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let next = 0;
  for (const [first, last] of ranges) {
    if (first > next) gaps.push([next, first - 1]);
    next = last + 1;
  }
  if (next <= LAST_CODE_POINT) gaps.push([next, LAST_CODE_POINT]);
  return gaps;
}

function parseSyntax(pattern: string): AST.Pattern {
  const parse = (source: string, unicode: boolean): AST.Pattern =>
    new RegExpParser({ ecmaVersion: 2022 }).parsePattern(source, 0, source.length, { unicode });
  // People escape any punctuation to be safe, which Unicode mode does not allow.
  const strict = pattern.replace(/\\([^\dA-Za-z])/gu, (_, character: string) => {
    return `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
  try {
    return parse(strict, true);
  } catch (error) {
    // Loose mode takes [\w-.] and a lone ], but would read these as plain characters.
    const misread = /\\[^\W_dDwWsSbBtnrfvx]|\[:\w+:]|\{,\d|[\ud800-\udfff]/;
    try {
      if (!misread.test(pattern)) return parse(pattern, false);
    } catch {
      // The first error describes the same fault.
    }
    const cause = messageOf(error).split(': ').at(-1)?.toLowerCase();
    throw new InputError(`The pattern is not a valid regular expression: ${cause}.`);
  }
}

/** Whether a node stands at the very start or end, where ^ and $ say nothing new. */
interface Place {
  first: boolean;
  last: boolean;
  depth: number;
}

function choiceOf(alternatives: AST.Alternative[], place: Place): PatternNode {
  if (place.depth > DEEPEST_GROUP) {
    throw new InputError(`The pattern nests over ${DEEPEST_GROUP} groups. Simplify it.`);
  }
  const options = alternatives.map(({ elements }) =>
    elements.flatMap((element, index) => {
      const first = place.first && index === 0;
      const last = place.last && index === elements.length - 1;
      const isImplied =
        element.type === 'Assertion' &&
        ((first && element.kind === 'start') || (last && element.kind === 'end'));
      return isImplied ? [] : [nodeOf(element, { first, last, depth: place.depth + 1 })];
    }),
  );
  return { kind: 'choice', options };
}

function nodeOf(element: AST.Element, place: Place): PatternNode {
  switch (element.type) {
    case 'Group':
    case 'CapturingGroup':
      return choiceOf(element.alternatives, place);
    case 'Quantifier': {
      const inner = element.max > 1 ? { ...place, first: false, last: false } : place;
      const { min, max } = element;
      return { kind: 'repeat', node: nodeOf(element.element, inner), min, max };
    }
    case 'Assertion':
      if (element.kind === 'start' || element.kind === 'end') {
        return { kind: 'assertion', assertion: element.kind };
      }
      if (element.kind === 'word') {
        return { kind: 'assertion', assertion: element.negate ? 'no-boundary' : 'boundary' };
      }
      throw new InputError('A pattern cannot look ahead or behind. Spell out what is allowed.');
    case 'Backreference':
      throw new InputError('A pattern cannot refer back to a group. Spell out what is allowed.');
    case 'CharacterClass':
      return setOf(element.elements, element.negate);
    default:
      return setOf([element], false);
  }
}

function setOf(members: AST.Node[], negated: boolean): CharacterSet {
  const ranges: Range[] = [];
  const categories: CharacterSet['categories'] = [];
  for (const member of members) {
    if (member.type === 'Character') ranges.push([member.value, member.value]);
    else if (member.type === 'CharacterClassRange')
      ranges.push([member.min.value, member.max.value]);
    else if (member.type !== 'CharacterSet') continue;
    else if (member.kind === 'any') ranges.push(...complement(LINE_ENDS));
    else if (member.kind === 'property') {
      categories.push({ name: categoryOf(member), negated: member.negate });
    } else {
      const shorthand = SHORTHANDS[member.kind];
      ranges.push(...(member.negate ? complement(shorthand) : shorthand));
    }
  }
  const merged = merge(ranges);
  if (categories.length > 0) return { kind: 'set', negated, ranges: merged, categories };

  const allowed = negated ? complement(merged) : merged;
  if (allowed.length === 0) {
    throw new InputError('The pattern has square brackets that allow no character. Remove them.');
  }
  // A set that runs to the last code point is shorter written as what it leaves out.
  const isOpen = allowed.at(-1)?.[1] === LAST_CODE_POINT;
  return {
    kind: 'set',
    negated: isOpen,
    ranges: isOpen ? complement(allowed) : allowed,
    categories,
  };
}

function categoryOf({ key, value, raw }: AST.UnicodePropertyCharacterSet): string {
  if (['General_Category', 'gc'].includes(key) && value && /^[A-Z][a-z]?$/.test(value))
    return value;
  throw new InputError(`A pattern cannot use ${raw}. Use a category such as \\p{L}, or a range.`);
}

function merge(ranges: Range[]): Range[] {
  const merged: [number, number][] = [];
  for (const [first, last] of ranges.sort((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}
