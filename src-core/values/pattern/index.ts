import { RE2JS } from 're2js';
import { messageOf } from '../../model/diagnostic';
import { InputError } from '../../util/input-error';
import { RE2_REGEX, translatePattern, type RegexSyntax, type Translation } from './print';

export interface CompiledPattern {
  /** Whether the whole text matches. Takes time in proportion to its length, whatever the pattern. */
  test(text: string): boolean;
}

// Checks and exports run on every edit, and meet the same few patterns each time.
const MOST_CACHED = 500;
const compiled = new Map<string, CompiledPattern | InputError>();
const translations = new Map<RegexSyntax, Map<string, Translation>>();

export function compilePattern(pattern: string): CompiledPattern {
  const result = cached(compiled, pattern, compile);
  if (result instanceof InputError) throw result;
  return result;
}

/** What is wrong with a pattern, as a sentence. */
export function patternProblem(pattern: string): string | undefined {
  const result = cached(compiled, pattern, compile);
  return result instanceof InputError ? result.message : undefined;
}

/** The pattern in a format's own syntax, or why the format cannot have it. */
export function exportPattern(pattern: string, syntax: RegexSyntax): Translation {
  const reason = patternProblem(pattern);
  if (reason !== undefined) return { ok: false, reason };
  const known = translations.get(syntax) ?? new Map<string, Translation>();
  translations.set(syntax, known);
  return cached(known, pattern, () => translatePattern(pattern, syntax));
}

function cached<T>(known: Map<string, T>, pattern: string, make: (pattern: string) => T): T {
  let result = known.get(pattern);
  if (result === undefined) {
    if (known.size >= MOST_CACHED) known.clear();
    result = make(pattern);
    known.set(pattern, result);
  }
  return result;
}

function compile(pattern: string): CompiledPattern | InputError {
  const translation = translatePattern(pattern, RE2_REGEX);
  if (!translation.ok) return new InputError(translation.reason);
  try {
    const regex = RE2JS.compile(translation.regex);
    return { test: (text) => regex.matches(text) };
  } catch (error) {
    return new InputError(
      /repeat count/.test(messageOf(error))
        ? 'The pattern repeats something more than 1,000 times. Use * or + and set a length.'
        : `The pattern cannot be used: ${messageOf(error)}.`,
    );
  }
}
