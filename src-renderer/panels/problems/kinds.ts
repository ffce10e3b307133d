// The headings under which problems and suggestions are grouped.
import type { Suggestion } from '../../../src-core/data/profile/report';
import type { Problem } from '../../state/problems.svelte';

const SUGGESTIONS: Record<string, string> = {
  required: 'Require what is never empty',
  narrow: 'Use a smaller type',
  type: 'Read text as numbers or dates',
  length: 'Limit the length',
  'code-list': 'Make code lists',
  'null-values': 'Treat markers as null',
  unique: 'Make unique',
  relation: 'Relate to other types',
  rule: 'Add rules that the data keeps',
  valid: 'Require valid shapes',
};

const BROKEN_RULES: Record<string, string> = {
  type: 'Values of another type',
  required: 'Missing values',
  unique: 'Repeated values',
  length: 'Values that are too long',
  min: 'Values below the minimum',
  max: 'Values above the maximum',
  values: 'Values outside the code list',
  pattern: 'Values that miss the pattern',
  references: 'Relations to nothing',
  geometry: 'Shapes of another kind',
  valid: 'Invalid shapes',
  check: 'Rows that break a rule',
  spatial: 'Shapes that break a rule',
};

export function kindOfSuggestion({ kind, label }: Suggestion): string {
  return SUGGESTIONS[kind] ?? label;
}

/** A code is plain words already: missing-field reads "Missing field". */
export function kindOfProblem({ code, violation }: Problem): string {
  if (violation) return BROKEN_RULES[violation.rule] ?? `Rows that break the ${violation.rule}`;
  return code
    .replaceAll('-', ' ')
    .replace(/\bcrs\b/, 'CRS')
    .replace(/^./, (first) => first.toUpperCase());
}
