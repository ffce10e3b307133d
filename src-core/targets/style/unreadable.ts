import { FilterError, parseFilter, printFilter, type Filter } from '../../values/cql';
import type { ImportNotes, Place } from '../../importing/notes';

/** A part of a style file that the model cannot hold. The message follows "because". */
export class Unreadable extends Error {}

/** Nothing, with a note, where `read` meets something that the model cannot hold. */
export function orLeftOut<T>(
  notes: ImportNotes,
  place: Place,
  what: string,
  read: () => T,
): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    notes.lost(place, `${what} is left out, because ${error.message}.`);
    return undefined;
  }
}

/** The filter of a rule as a project writes it. */
export function cqlOf(filter: Filter): string | undefined {
  if (filter.kind === 'constant' && filter.value) return undefined;
  const text = printFilter(filter);
  try {
    parseFilter(text);
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
    throw new Unreadable('its filter is nested too deep or cannot be written as CQL');
  }
  return text;
}
