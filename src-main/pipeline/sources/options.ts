// The keys of a source that apply to tables, and the guesses that stand in for them.
import type { Guess, GuessChoice, SourceOption } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { formatCount } from '../../../src-core/util/text';
import type { RowScanner } from '../../formats/csv/rows';

export const NONE = 'none';
export const CHOSEN = 'You chose it.';
const LONGEST_EXAMPLE = 40;

/** A value and the line that it is on. */
export interface Example {
  line: number;
  text: string;
}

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

export function shortened(text: string): string {
  const line = text.slice(0, 4 * LONGEST_EXAMPLE).replace(/\s+/g, ' ');
  const characters = [...line];
  return characters.length > LONGEST_EXAMPLE
    ? `${characters.slice(0, LONGEST_EXAMPLE - 1).join('')}…`
    : line;
}

/** "line 3" in a text, "row 3" in a sheet. */
export function lineName({ dialect }: Pick<RowScanner, 'dialect'>, line: number): string {
  return `${dialect.isSheet ? 'row' : 'line'} ${formatCount(line)}`;
}
