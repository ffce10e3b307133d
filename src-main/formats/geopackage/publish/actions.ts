// The steps of a GeoPackage do more than their SQL says, and are counted by reading the rows.
import type { Step } from '../../../../src-core/sql/migrate/migration';
import { FILE, type Connection } from '../../../pipeline/sqlite';

export type Action = () => void | Promise<void>;

export class Actions {
  /** By the step's SQL, which stays the same array when a step is copied. */
  private readonly actions = new WeakMap<string[], Action>();
  private readonly counts = new Map<string, () => number | Promise<number>>();

  step(step: Step, action: Action): Step {
    this.actions.set(step.sql, action);
    return step;
  }

  /** Returns what stands for the query in a step's `offenders`. */
  counter(subject: unknown[], count: () => number | Promise<number>): string {
    const name = JSON.stringify(subject);
    this.counts.set(name, count);
    return name;
  }

  async apply({ sql }: Step): Promise<void> {
    await this.actions.get(sql)?.();
  }

  async count(name: string): Promise<number> {
    return this.counts.get(name)!();
  }
}

/** What a statement creates would otherwise not be in the file, which is attached. */
export function runInFile(db: Connection, statements: string[]): void {
  for (const sql of statements) {
    db.exec(
      sql.replace(/^CREATE (?:(?:VIRTUAL )?TABLE|VIEW|TRIGGER|(?:UNIQUE )?INDEX) /, `$&${FILE}.`),
    );
  }
}
