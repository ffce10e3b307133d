import { compilePattern } from './index';
import { complement, parsePattern, type CharacterSet, type PatternNode } from './tree';

const MOST_EXTRA_REPEATS = 5;
const ATTEMPTS = 20;

/** Tried in order, so that a sample reads like text wherever the pattern allows that. */
const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789',
  ' !"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~',
  'éÉßΩж名ǅʰ\u0301\u0903\u20dd½Ⅳ€©«»\u00a0\u2028\u2029\u00ad\ue000\t',
].map((alphabet) => [...alphabet]);

/**
 * A text that matches the pattern; `random` gives 0 up to 1. A pattern whose anchors or word
 * boundaries contradict the rest has no such text, and gives its nearest attempt.
 */
export function samplePattern(pattern: string, random: () => number): string {
  const matcher = compilePattern(pattern);
  const tree = parsePattern(pattern);
  let text = sample(tree, random);
  for (let attempt = 1; attempt < ATTEMPTS && !matcher.test(text); attempt++) {
    text = sample(tree, random);
  }
  return text;
}

function sample(node: PatternNode, random: () => number): string {
  switch (node.kind) {
    case 'assertion':
      return '';
    case 'set':
      return sampleSet(node, random);
    case 'choice':
      return (pick(node.options, random) ?? []).map((item) => sample(item, random)).join('');
    case 'repeat': {
      // Nested open repeats would otherwise multiply into a huge text.
      const most = node.node.kind === 'set' ? MOST_EXTRA_REPEATS : 1;
      const length = node.min + Math.floor(random() * (Math.min(node.max - node.min, most) + 1));
      return Array.from({ length }, () => sample(node.node, random)).join('');
    }
  }
}

function sampleSet(set: CharacterSet, random: () => number): string {
  const categories = set.categories.map(
    ({ name, negated }) => new RegExp(`\\${negated ? 'P' : 'p'}{${name}}`, 'u'),
  );
  const isAllowed = (character: string): boolean => {
    const code = character.charCodeAt(0);
    const isListed =
      set.ranges.some(([first, last]) => first <= code && code <= last) ||
      categories.some((category) => category.test(character));
    return isListed !== set.negated;
  };
  for (const alphabet of ALPHABETS) {
    const character = pick(alphabet.filter(isAllowed), random);
    if (character !== undefined) return character;
  }
  const range = pick(set.negated ? complement(set.ranges) : set.ranges, random);
  if (!range) return '';
  return String.fromCodePoint(range[0] + Math.floor(random() * (range[1] - range[0] + 1)));
}

function pick<T>(items: T[], random: () => number): T | undefined {
  return items[Math.floor(random() * items.length)];
}
