import { textOf } from '../values/convert';
import { compilePattern, patternProblem } from '../values/pattern';
import { checkIf, type ValueConstraint } from './constraint';

export const pattern = {
  check: 'pattern',
  appliesTo: (type) => type === 'text',
  tests({ pattern }) {
    if (!pattern || patternProblem(pattern) !== undefined) return [];
    const compiled = compilePattern(pattern);
    const message = `Does not match the pattern ${pattern}.`;
    return [{ rule: 'pattern', message, allows: (value) => compiled.test(textOf(value)) }];
  },
  sql: ({ pattern }, value) => pattern && value.matches?.(pattern),
  compare(from, { rules: { pattern } }, note) {
    if (from.rules.pattern === pattern) return;
    const says = pattern ? `must match ${pattern}` : 'loses its pattern';
    note('pattern-changed', says, checkIf(Boolean(pattern)));
  },
  sentence: ({ pattern }) => pattern && { verb: 'Matches', literal: pattern },
  summary: ({ pattern }) => pattern && 'pattern',
  violation: (_, verb) => `${verb('does', 'do')} not match the pattern of`,
  removalName: () => 'pattern',
} satisfies ValueConstraint;
