import type { Diagnostic, Severity } from '../model/diagnostic';
import { InputError } from '../util/input-error';
import { formatCount } from '../util/text';

/** A place in a source. `file` is given where it is not the file being read. */
export interface Place {
  line: number;
  file?: string;
}

/** Ends the message about a file that a download would bring. */
export const FETCH_ADVICE = ', or have it fetched (--fetch-imports).';
export const MOST_PROPERTIES = 100_000;
export const MOST_NESTING = 40;

/** Collects what a reader could not represent, and remembers where each item was read. */
export class ImportNotes {
  private readonly found = new Map<string, Diagnostic>();
  private readonly places = new WeakMap<object, Place>();
  private steps = 0;

  constructor(readonly fileName: string) {}

  /** The design takes other values than the source does, or says less. */
  lost(place: Place | undefined, message: string): void {
    this.add('warning', 'not-imported', `${this.name(place)}: ${message}`);
  }

  /** A file that another one names. */
  missing(place: Place | undefined, location: string, namedIn: string): void {
    const message = `${this.name(place)}: ${location} could not be read. Put a copy of it beside ${namedIn}`;
    if (!/^https?:\/\//i.test(location)) this.add('warning', 'not-imported', `${message}.`);
    else this.add('warning', 'not-imported', `${message}${FETCH_ADVICE}`);
  }

  /** Something harmless, said once: at the first place where it applies. */
  note(place: Place | undefined, message: string): void {
    this.add('info', 'import-note', `${this.name(place)}: ${message}`, message);
  }

  refuse(place: Place | undefined, message: string): InputError {
    return new InputError(`${this.name(place)}: ${message}`);
  }

  readAt<Item extends object>(place: Place | undefined, item: Item): Item {
    if (place) this.places.set(item, place);
    return item;
  }

  placeOf(item: object): Place | undefined {
    return this.places.get(item);
  }

  /** Counts work, because a few definitions that use each other can unfold without end. */
  step(place: Place | undefined): void {
    if (++this.steps > 5 * MOST_PROPERTIES) throw this.tooLarge(place);
  }

  tooLarge(place?: Place): InputError {
    const most = formatCount(MOST_PROPERTIES);
    return this.refuse(place, `it unfolds into over ${most} properties. Import a part of it.`);
  }

  list(): Diagnostic[] {
    return [...this.found.values()];
  }

  private add(severity: Severity, code: string, message: string, key = message): void {
    if (!this.found.has(key)) this.found.set(key, { code, severity, message, path: '' });
  }

  private name(place: Place | undefined): string {
    return place ? `${place.file ?? this.fileName}, line ${place.line}` : this.fileName;
  }
}
