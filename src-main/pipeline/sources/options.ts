// The keys of a source that apply to tables, and the guesses that stand in for them.
import type { Guess, GuessChoice, SourceOption } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';

export const NONE = 'none';
export const CHOSEN = 'You chose it.';

/** The value of a key that takes one of a few words. */
export function chosenAmong<Word extends string>(
  source: Source,
  option: SourceOption,
  words: Record<Word, unknown>,
): Word | undefined {
  const value = source[option];
  if (value === undefined || Object.hasOwn(words, value)) return value as Word | undefined;
  throw wrongOption(option, value, Object.keys(words).join(', '));
}

export function wrongOption(option: SourceOption, value: string, allowed: string): InputError {
  return new InputError(`"${option}" cannot be "${value}". Give one of: ${allowed}.`);
}

export function choicesOf(labels: Record<string, string>): GuessChoice[] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}

/** Takes the value's label from its choice. */
export function labelled(guess: Guess): Guess {
  const valueLabel = guess.choices?.find(({ value }) => value === guess.value)?.label;
  return valueLabel === undefined ? guess : { ...guess, valueLabel };
}
