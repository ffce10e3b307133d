import type { Diagnostic, Severity } from '../../src-core/model/diagnostic';
import { counted, formatCount } from '../../src-core/util/text';

export function warning(code: string, message: string): Diagnostic {
  return { code, severity: 'warning', message, path: '' };
}

const MOST_NAMED = 50;

/** Names what a reader met and left out. Nothing when there is no such thing. */
export function notRead(place: string, parts: Iterable<string>): Diagnostic[] {
  const all = [...parts];
  if (all.length === 0) return [];
  const rest = all.length > MOST_NAMED ? ` and ${formatCount(all.length - MOST_NAMED)} more` : '';
  const names = all.slice(0, MOST_NAMED).join(', ') + rest;
  return [warning('not-read', `${place}: these parts are not read: ${names}.`)];
}

/** Something that a store had to repair or skip in a row. */
export interface RowWarning {
  code: string;
  /** What was found and what became of it. */
  text: string;
  /** Defaults to a warning. */
  severity?: Severity;
}

/** Notes a finding in the row at this index of a batch. */
export type Note = (finding: RowWarning, index: number) => void;

/** Counts findings, so that each kind is told once however many rows have it. */
export class RowWarnings {
  private readonly tallies = new Map<RowWarning, { count: number; first: number; last: number }>();

  constructor(
    private readonly fileName: string,
    private readonly unit = 'record',
  ) {}

  /** Records count from 0 here and from 1 in messages. */
  note(finding: RowWarning, record: number): void {
    const tally = this.tallies.get(finding);
    if (!tally) {
      this.tallies.set(finding, { count: 1, first: record, last: record });
    } else if (record > tally.last) {
      tally.count++;
      tally.last = record;
    }
  }

  diagnostics(): Diagnostic[] {
    return [...this.tallies].map(([{ code, text, severity = 'warning' }, { count, first }]) => {
      const record = `${this.unit} ${formatCount(first + 1)}`;
      const place = count === 1 ? record : `${counted(count, this.unit)} from ${record} on`;
      return { code, severity, message: `${this.fileName}, ${place}: ${text}`, path: '' };
    });
  }
}
