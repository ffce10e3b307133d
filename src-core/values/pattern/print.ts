import { messageOf } from '../../model/diagnostic';
import {
  parsePattern,
  type Assertion,
  type CharacterSet,
  type PatternNode,
  type Range,
} from './tree';

/** How one regular expression language differs from the others. */
export interface RegexSyntax {
  groupOpening: string;
  /** Whether ^ and $ are needed to match the whole value. */
  needsAnchors: boolean;
  anyCharacter: string;
  assertions: Partial<Record<Assertion, string>>;
  hasCategories: boolean;
  /** The highest count in {n,m}. */
  mostRepeats: number;
  /** The only characters that a value can hold, where that is not all. */
  alphabet?: Range[];
  /** Spells a character that would be invisible or awkward. */
  escape(codePoint: number): string;
}

export type Translation = { ok: true; regex: string } | { ok: false; reason: string };

const ASSERTIONS = { start: '^', end: '$', boundary: '\\b', 'no-boundary': '\\B' };
const hex = (codePoint: number, digits: number): string =>
  codePoint.toString(16).padStart(digits, '0');

export const JSON_SCHEMA_REGEX: RegexSyntax = {
  groupOpening: '(?:',
  needsAnchors: true,
  anyCharacter: '[\\s\\S]',
  assertions: ASSERTIONS,
  hasCategories: true,
  mostRepeats: Infinity,
  escape: (code) => (code > 0xffff ? `\\u{${hex(code, 1)}}` : `\\u${hex(code, 4)}`),
};

export const RE2_REGEX: RegexSyntax = {
  ...JSON_SCHEMA_REGEX,
  needsAnchors: false,
  escape: (code) => `\\x{${hex(code, 1)}}`,
};

export const POSTGRES_REGEX: RegexSyntax = {
  groupOpening: '(?:',
  needsAnchors: true,
  anyCharacter: '.',
  // Its word boundaries depend on the server's locale.
  assertions: { start: '^', end: '$' },
  hasCategories: false,
  mostRepeats: 255,
  escape: (code) => (code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`),
};

export const XSD_REGEX: RegexSyntax = {
  groupOpening: '(',
  needsAnchors: false,
  anyCharacter: '[\\s\\S]',
  assertions: {},
  hasCategories: true,
  mostRepeats: Infinity,
  alphabet: [
    [0x9, 0xa],
    [0xd, 0xd],
    [0x20, 0xd7ff],
    [0xe000, 0xfffd],
    [0x10000, 0x10ffff],
  ],
  escape: (code) => String.fromCodePoint(code),
};

const NAMED_ESCAPES = new Map([
  ['\t', '\\t'],
  ['\n', '\\n'],
  ['\r', '\\r'],
]);

/** A regular expression that accepts the same whole values as the pattern, or why there is none. */
export function translatePattern(pattern: string, syntax: RegexSyntax): Translation {
  try {
    const tree = parsePattern(pattern);
    if (!syntax.needsAnchors) return { ok: true, regex: printBare(tree, syntax) };
    return { ok: true, regex: `^${printInSequence(tree, syntax)}$` };
  } catch (error) {
    return { ok: false, reason: messageOf(error) };
  }
}

function printBare(node: PatternNode, syntax: RegexSyntax): string {
  switch (node.kind) {
    case 'set':
      return printSet(node, syntax);
    case 'choice':
      return node.options
        .map((option) => option.map((item) => printInSequence(item, syntax)).join(''))
        .join('|');
    case 'repeat': {
      const inner = printBare(node.node, syntax);
      const atom = node.node.kind === 'set' ? inner : `${syntax.groupOpening}${inner})`;
      return printRepeat(atom, node.min, node.max, syntax.mostRepeats);
    }
    case 'assertion': {
      const printed = syntax.assertions[node.assertion];
      if (printed) return printed;
      throw new Error(`The format has nothing like ${ASSERTIONS[node.assertion]} in that place.`);
    }
  }
}

function printInSequence(node: PatternNode, syntax: RegexSyntax): string {
  const bare = printBare(node, syntax);
  return node.kind === 'choice' && node.options.length > 1
    ? `${syntax.groupOpening}${bare})`
    : bare;
}

function printRepeat(atom: string, min: number, max: number, most: number): string {
  if (min > most || (max > most && max !== Infinity)) {
    const head = Math.min(min, most);
    return printRepeat(atom, head, most, most) + printRepeat(atom, min - head, max - most, most);
  }
  if (max === Infinity) return atom + (['*', '+'][min] ?? `{${min},}`);
  if (min === max) return min === 1 ? atom : `${atom}{${min}}`;
  return min === 0 && max === 1 ? `${atom}?` : `${atom}{${min},${max}}`;
}

function printSet(set: CharacterSet, syntax: RegexSyntax): string {
  if (set.categories.length > 0 && !syntax.hasCategories) {
    throw new Error('The format has no Unicode categories such as \\p{L}. Use ranges instead.');
  }
  const ranges = syntax.alphabet ? intersect(set.ranges, syntax.alphabet) : set.ranges;
  const members = [
    ...ranges.map((range) => printRange(range, syntax)),
    ...set.categories.map(({ name, negated }) => `\\${negated ? 'P' : 'p'}{${name}}`),
  ];
  if (members.length === 0) {
    if (set.negated) return syntax.anyCharacter;
    throw new Error('The format cannot hold one of its characters.');
  }
  const isSingle = members.length === 1 && !set.negated;
  if (isSingle && ranges.length === 0) return members.join('');
  const only = isSingle ? ranges[0] : undefined;
  if (only && only[0] === only[1]) {
    // XSD has no \$, so the dollar goes in brackets, which every syntax takes.
    if (only[0] === 0x24) return '[$]';
    return printCharacter(only[0], '\\^.|?*+()[]{}', syntax);
  }
  return `[${set.negated ? '^' : ''}${members.join('')}]`;
}

function printRange([first, last]: Range, syntax: RegexSyntax): string {
  const print = (code: number): string => printCharacter(code, '\\^[]-', syntax);
  if (first === last) return print(first);
  // libxml2 misreads a range that starts with an escape, so that character stands alone.
  const isEscaped = syntax.alphabet !== undefined && print(first).startsWith('\\');
  if (isEscaped || last === first + 1) return print(first) + printRange([first + 1, last], syntax);
  return `${print(first)}-${print(last)}`;
}

function printCharacter(code: number, special: string, syntax: RegexSyntax): string {
  const character = String.fromCodePoint(code);
  if (special.includes(character)) return `\\${character}`;
  if (/[ \p{L}\p{N}\p{P}\p{S}]/u.test(character)) return character;
  return NAMED_ESCAPES.get(character) ?? syntax.escape(code);
}

function intersect(ranges: Range[], alphabet: Range[]): Range[] {
  return ranges
    .flatMap(([first, last]) =>
      alphabet.map(([low, high]): Range => [Math.max(first, low), Math.min(last, high)]),
    )
    .filter(([first, last]) => first <= last);
}
