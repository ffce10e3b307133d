import type { Diagnostic } from '../model/diagnostic';

/** Warnings about a guess, a repair or the design, after which every value is still there. */
const LOSSLESS = new Set([
  'ambiguous-date',
  'ambiguous-number',
  'encoding-guessed',
  'encoding-unknown',
  'encoding-unsure',
  'field-renamed',
  'header-joined',
  'header-repeated',
  'header-unsure',
  'long-rows',
  'mixed-spellings',
  'mixed-types',
  'negative-spelling',
  'no-coordinates',
  'not-imported',
  'not-represented',
  'relation-dropped',
  'ring-closed',
  'ring-direction',
  'rule-relaxed',
  'schema-unreadable',
  'separator-unsure',
  'short-rows',
  'shx-ignored',
  'stray-quote',
  'too-few-points',
  'type-widened',
  'unclosed-ring',
  'unknown-crs',
]);

/** A reader's warning that some of the source's data does not arrive, or not as it was written. */
export function isLoss({ code, severity }: Diagnostic): boolean {
  return severity === 'warning' && !LOSSLESS.has(code) && !code.startsWith('crs-');
}
