// A migration of live tables, to which the steps for whatever depends on them are added.
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import type { Migration, Step, Touch } from '../../../src-core/sql/migrate/migration';
import { pairTables } from '../../../src-core/sql/migrate/pairs';
import type { SqlPlan } from '../../../src-core/sql/plan/plan';

export type TouchingStep = Step & { touches: Touch };

export class Review {
  /** The live table of each feature type that has one. */
  readonly tables: ReadonlyMap<string, string>;
  private readonly steps: Step[];
  private readonly diagnostics: Diagnostic[];
  private readonly restorations: Step[] = [];
  private readonly rewrites: Step[] = [];

  constructor(
    private readonly planned: Migration,
    older: SqlPlan,
    private readonly wanted: SqlPlan,
  ) {
    const pairs = [...pairTables(older.tables, wanted.tables)];
    this.tables = new Map(pairs.map(([{ type }, { name }]) => [type.name, name]));
    this.steps = [...planned.steps];
    this.diagnostics = [...planned.diagnostics];
  }

  /** The planned steps that are still in, of these kinds. */
  touching(...kinds: Touch['kind'][]): TouchingStep[] {
    return this.steps.filter((step): step is TouchingStep =>
      kinds.some((kind) => step.touches?.kind === kind),
    );
  }

  /** What the planned steps do to a key, index or check, if anything. */
  fateOf(table: string, name: string): Step['drops'] {
    return this.planned.steps.find(({ drops }) => drops?.table === table && drops.name === name)
      ?.drops;
  }

  /** The name that a table, or a column of it, has once all is renamed. */
  newNameOf(table: string, column?: string): string {
    const step = this.touching('rename').find(
      ({ touches }) => touches.table === table && touches.column === column,
    );
    return step?.touches.to ?? column ?? table;
  }

  remove(step: Step): void {
    this.steps.splice(this.steps.indexOf(step), 1);
  }

  /** `what` is such as "the view roads". It needs consent. `why` continues after a comma. */
  drop(cause: Step, what: string, why: string, sql: string[]): void {
    const { featureType } = cause;
    this.insertBefore(cause, {
      featureType,
      message: `Drops ${what}, ${why}.`,
      risk: 'destructive',
      sql,
    });
  }

  /** Takes it away before the step, and makes it again once all is converted. */
  setAside(
    cause: TouchingStep,
    what: string,
    drop: string[],
    create: string[],
    again = 'as it was',
    risk: Step['risk'] = 'safe',
  ): void {
    const { featureType, touches } = cause;
    const message = `Takes away ${what} while ${labelOf(touches)} changes.`;
    this.insertBefore(cause, { featureType, message, risk: 'safe', sql: drop, undo: create });
    this.restorations.unshift({
      featureType,
      message: `Makes ${what} again, ${again}.`,
      risk,
      sql: create,
    });
  }

  /** A step that comes once everything has its new name. */
  afterRenames(
    { featureType }: Step,
    message: string,
    sql: string[],
    risk: Step['risk'] = 'safe',
  ): void {
    this.rewrites.push({ featureType, message, risk, sql });
  }

  /** What stays as it is, and may no longer work. It needs consent. */
  breaks(cause: TouchingStep, what: string): void {
    const message = `Leaves ${what} as it is, though it seems to use ${labelOf(cause.touches)} and may no longer work.`;
    this.insertBefore(cause, {
      featureType: cause.featureType,
      message,
      risk: 'destructive',
      sql: [],
    });
  }

  refuse(step: Step, why: string, code = 'cannot-migrate'): void {
    this.report(step, 'error', code, `${why}, so this step is impossible: ${step.message}`);
  }

  report(
    { featureType }: Step,
    severity: Diagnostic['severity'],
    code: string,
    message: string,
  ): void {
    const path = this.wanted.tables.find(({ type }) => type.name === featureType)?.type.path ?? '';
    if (this.diagnostics.some((one) => one.message === message)) return;
    this.diagnostics.push({ code, severity, message, path });
  }

  result(): Migration {
    const steps = [...this.steps];
    const after = (...kinds: Touch['kind'][]): number =>
      steps.indexOf(this.touching(...kinds).at(-1)!) + 1;
    steps.splice(after('retype', 'fill'), 0, ...this.restorations);
    steps.splice(after('rename'), 0, ...this.rewrites);
    return { steps, diagnostics: this.diagnostics };
  }

  private insertBefore(step: Step, added: Step): void {
    this.steps.splice(this.steps.indexOf(step), 0, added);
  }
}

export function labelOf({ table, column }: Touch): string {
  return column === undefined ? table : `${table}.${column}`;
}

/** Continues "Drops the view v, ". */
export function becauseOf(touch: Touch, verb = 'uses'): string {
  const label = labelOf(touch);
  if (touch.kind === 'drop') return `which ${verb} ${label}`;
  return touch.kind === 'rename'
    ? `which seems to use ${label} in a way that cannot be rewritten`
    : `which may not work once ${label} is ${touch.to}`;
}
