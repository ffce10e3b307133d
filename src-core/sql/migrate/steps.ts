import type { SqlTable } from '../plan/plan';
import type { Diagnostic } from '../../model/diagnostic';
import { cutToBytes } from '../../targets/name-scope';
import { freeName } from '../../util/text';
import type { Step } from './migration';
import { Unsupported, type Alter, type Syntax } from './syntax';

type Details = Partial<Omit<Step, 'featureType' | 'message' | 'sql'>>;

/** Collects the steps in the order in which they run. */
export class Steps {
  readonly list: Step[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** The tables that changed, in a dialect that cannot alter them. */
  readonly toRebuild = new Set<SqlTable>();

  /** The names of a live database, as the steps so far leave them, in lower case. */
  private readonly takenNames: Set<string>;

  constructor(
    readonly syntax: Syntax,
    takenNames: Iterable<string> = [],
  ) {
    this.takenNames = new Set(takenNames);
  }

  /** The planned name of a new key or check, unless something of someone else's has it. */
  freeName(name: string): string {
    const isTaken = (one: string): boolean => this.takenNames.has(one.toLowerCase());
    if (!isTaken(name)) return name;
    const free = freeName(cutToBytes(name, this.syntax.dialect.limits.nameBytes - 4), isTaken);
    this.takenNames.add(free.toLowerCase());
    return free;
  }

  noteRename(from: string, to: string): void {
    if (this.takenNames.delete(from.toLowerCase())) this.takenNames.add(to.toLowerCase());
  }

  add(table: SqlTable, message: string, sql: string[], details: Details = {}): void {
    const risk = details.risk ?? (details.offenders ? 'needs-check' : 'safe');
    const { drops } = details;
    if (drops && !drops.remains) this.takenNames.delete(drops.name.toLowerCase());
    this.list.push({ featureType: table.type.name, message, ...details, risk, sql });
  }

  /** A change to a table that exists. Left out where the dialect needs no statement for it. */
  alter(
    table: SqlTable,
    message: string,
    write: (alter: Alter) => string[],
    details?: Details,
  ): void {
    const { alter } = this.syntax;
    if (!alter) this.toRebuild.add(table);
    try {
      const sql = alter ? write(alter) : [];
      if (!alter || sql.length > 0) this.add(table, message, sql, details);
    } catch (error) {
      this.refuse(table, message, error);
    }
  }

  refuse(table: SqlTable, step: string, error: unknown): void {
    if (!(error instanceof Unsupported)) throw error;
    const message =
      `${this.syntax.dialect.label} ${error.message}, so this step is impossible: ${step} ` +
      'Make that change by hand, or give the type another name and id and load its rows anew.';
    const { path } = table.type;
    this.diagnostics.push({ code: 'cannot-migrate', severity: 'error', message, path });
  }
}
