import type { Diagnostic, Severity } from './diagnostic';
import type { Pointer } from './pointer';
import type { Property } from './project';
import { pathOfKey, type ResolvedProperty } from './resolve';

/** Collects what a plan renames, widens or drops. An inherited property is reported once. */
export class DiagnosticList {
  private readonly found = new Map<string, Diagnostic>();

  /** `format` is the target's name in messages. */
  constructor(readonly format: string) {}

  add(severity: Severity, code: string, path: Pointer, message: string): void {
    this.found.set(`${path} ${message}`, { code, severity, message, path });
  }

  /** Something harmless, said once: at the first place where it applies. */
  note(code: string, path: Pointer, message: string): void {
    if (!this.found.has(message))
      this.found.set(message, { code, severity: 'info', message, path });
  }

  /** The format will take values that the design refuses. `why` is a sentence. */
  unenforced(property: ResolvedProperty, key: keyof Property, why: string): void {
    const message = `${this.format} does not enforce "${key}" of ${property.name}. ${why}`;
    this.add('warning', 'not-enforced', pathOfKey(property, key), message);
  }

  /** A key of the design has no counterpart in the format. `why` is a sentence. */
  dropped(property: ResolvedProperty, key: keyof Property, why: string): void {
    const message = `${this.format} leaves out "${key}" of ${property.name}. ${why}`;
    this.add('warning', 'dropped', pathOfKey(property, key), message);
  }

  /** `why` continues the sentence after "because". */
  renamed(path: Pointer, name: string, targetName: string, why: string): void {
    const message =
      `"${name}" becomes "${targetName}" in ${this.format}, because ${why}. ` +
      'Rename it to choose the name yourself.';
    this.add('warning', 'renamed', `${path}/name`, message);
  }

  /** As if what the other has collected had been reported here. */
  include(other: DiagnosticList): void {
    for (const [key, one] of other.found) if (!this.found.has(key)) this.found.set(key, one);
  }

  list(): Diagnostic[] {
    return [...this.found.values()];
  }
}
