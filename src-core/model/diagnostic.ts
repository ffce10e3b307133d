import type { Change } from './change';
import type { Pointer } from './pointer';

export type Severity = 'error' | 'warning' | 'info';

/** A way out of a problem, as data: one click applies it and one undo takes it back. */
export interface Fix {
  label: string;
  changes: Change[];
}

export interface Diagnostic {
  /** Stable and kebab-case. Programs go by this, never by the message. */
  code: string;
  severity: Severity;
  /** Names the cause and the way out; for a finding in a data file also the file and place. */
  message: string;
  path: Pointer;
  fixes?: Fix[];
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}

const RANK: Record<Severity, number> = { error: 0, warning: 1, info: 2 };

/** Sorts the most serious first. */
export function bySeverity(a: Diagnostic, b: Diagnostic): number {
  return RANK[a.severity] - RANK[b.severity];
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
