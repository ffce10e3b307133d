import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src-core/util/input-error';
import { compilePattern, exportPattern, patternProblem } from '../../../src-core/values/pattern';
import {
  JSON_SCHEMA_REGEX,
  POSTGRES_REGEX,
  XSD_REGEX,
} from '../../../src-core/values/pattern/print';
import { samplePattern } from '../../../src-core/values/pattern/sample';
import { PATTERN_CASES } from '../../support/export-models';

function seeded(seed: number) {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

describe('patterns', () => {
  it.each(PATTERN_CASES)(
    '%s matches whole values, here and in JSON Schema',
    (pattern, takes, refuses) => {
      const translation = exportPattern(pattern, JSON_SCHEMA_REGEX);
      if (!translation.ok) throw new Error(translation.reason);
      for (const matcher of [compilePattern(pattern), new RegExp(translation.regex, 'u')]) {
        expect([...takes, ...refuses].filter((text) => matcher.test(text))).toEqual(takes);
      }
    },
  );

  it('agrees with JavaScript on random patterns', () => {
    const atom = fc.constantFrom('a', 'b', '.', '\\d', '\\W', '[^a]', '[a-c1]', '\\.', '\\p{Lu}');
    const { pattern } = fc.letrec((tie) => ({
      pattern: fc.oneof(
        { maxDepth: 4 },
        atom,
        fc.constantFrom('^', '$', '\\b'),
        fc
          .tuple(tie('pattern'), fc.constantFrom('', '', '|'), tie('pattern'))
          .map((parts) => parts.join('')),
        fc
          .tuple(tie('pattern'), fc.constantFrom('', '*', '+', '?', '{2}', '{0,2}'))
          .map(([inner, times]) => `(${inner})${times}`),
      ),
    }));
    const texts = fc.array(fc.string({ unit: fc.constantFrom(...'ab1.É'), maxLength: 3 }), {
      minLength: 10,
    });
    fc.assert(
      fc.property(pattern as fc.Arbitrary<string>, texts, (source, values) => {
        const reference = new RegExp(`^(?:${source})$`, 'u');
        return values.every((text) => compilePattern(source).test(text) === reference.test(text));
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('finishes where backtracking would not', () => {
    expect(compilePattern('(a+)+b').test('a'.repeat(20_000))).toBe(false);
  });

  it.each([
    ['(a', /unterminated group/],
    ['(?=a)a', /look ahead/],
    ['(a)\\1', /refer back/],
    ['a{1001}', /1,000 times/],
    ['\\Aa\\z', /invalid escape/],
    ['[[:alpha:]]', /not a valid/],
    ['[]', /no character/],
    ['\\p{Script=Greek}', /category/],
    [`${'('.repeat(60)}a${')'.repeat(60)}`, /nests/],
  ])('explains what is wrong with %s', (pattern, message) => {
    expect(patternProblem(pattern)).toMatch(message);
    expect(() => compilePattern(pattern)).toThrow(InputError);
  });

  it('says what a format cannot express', () => {
    expect(exportPattern('\\p{L}+', POSTGRES_REGEX)).toMatchObject({ ok: false });
    expect(exportPattern('\\p{L}+', XSD_REGEX)).toEqual({ ok: true, regex: '\\p{L}+' });
    expect(exportPattern('a\\b.*', XSD_REGEX)).toMatchObject({ ok: false });
  });

  it.each([...PATTERN_CASES.map(([pattern]) => pattern), '\\p{Lu}\\P{L}', '[α-ω]+'])(
    'makes samples that match %s',
    (pattern) => {
      const random = seeded(7);
      const samples = Array.from({ length: 20 }, () => samplePattern(pattern, random));
      expect(samples.filter((text) => !compilePattern(pattern).test(text))).toEqual([]);
    },
  );
});
