import type { SqlPlan } from '../../src-core/sql/plan/plan';
import { JobCancelled, type JobContext, type JobHandler } from '../../src-core/api/jobs';
import type { Step } from '../../src-core/sql/migrate/migration';
import { hasErrors, messageOf, type Diagnostic } from '../../src-core/model/diagnostic';
import { InputError } from '../../src-core/util/input-error';
import {
  PasswordNeeded,
  type PublishOrder,
  type PublishRequest,
  type PublishResult,
} from '../../src-core/api/publishing';
import { counted } from '../../src-core/util/text';
import type { ResolvedType } from '../../src-core/model/resolve';
import { findingsOf, withOutgoingTables, type OutgoingTables } from '../sources/outgoing-tables';
import { cancellable, CONNECTION_LOST, DatabaseError } from '../databases/connection/database';
import type { PublishDriver } from '../pipeline/publish/driver';
import { refusalsOf } from '../pipeline/publish/refusals';
import { narrowed, preparePlan, type PreparedPlan } from '../pipeline/publish/plan';
import { withDriver } from './publish-driver';
import { withReaders } from '../sources/type-data';

/** The shares of the progress that checking the rows and loading them end at. */
const CHECKED = 0.25;
const LOADED = 0.85;

export const planPublish: JobHandler<'planPublish'> = (request, context) =>
  withDriver(request.address, async (driver) => {
    const wanted = narrowed(driver.plan(request.project), request.typeNames);
    const work = (): Promise<PreparedPlan> =>
      preparePlan(driver, wanted, request, { counts: true });
    const { plan, loads, emptied } = await watched(driver, () => context.progress(0), work);
    const types = loads.map(({ table }) => table.type);
    const diagnostics = [...plan.diagnostics, ...(await missingFields(request, types))];
    const order = { ...request, allowDataLoss: true };
    const wouldStart = !hasErrors([...diagnostics, ...refusalsOf(plan, order)]);
    const trial = wouldStart ? await driver.openTrial?.(emptied) : undefined;
    if (trial) diagnostics.push(...(await failuresOn(trial, order, context)));
    return { ...plan, diagnostics };
  });

async function failuresOn(
  trial: PublishDriver,
  order: PublishOrder,
  context: JobContext,
): Promise<Diagnostic[]> {
  try {
    const { diagnostics } = await new Publishing(trial, order, context).run();
    return diagnostics.filter(({ severity }) => severity === 'error');
  } finally {
    await trial.close();
  }
}

/** Loading would leave these columns empty, and a replace would take the values that they have. */
function missingFields(request: PublishRequest, types: ResolvedType[]): Promise<Diagnostic[]> {
  return withReaders(request, async (readerOf) => {
    const found: Diagnostic[] = [];
    for (const type of types) {
      // A source that cannot be read stops the publish itself, which says why.
      const reader = await readerOf(type).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
      });
      if (reader) found.push(...reader.diagnostics);
    }
    return found.filter(({ code }) => code === 'missing-field');
  });
}

export const publish: JobHandler<'publish'> = (order, context) =>
  withDriver(order.address, (driver) => new Publishing(driver, order, context).run());

/** One publish, from checking the rows to the commit. */
class Publishing {
  private readonly wanted: SqlPlan;
  private readonly result: PublishResult = { applied: [], loaded: [], diagnostics: [] };
  private reached = 0;
  /** What was being done, for the message of a failure. */
  private doing = '';

  constructor(
    private readonly driver: PublishDriver,
    private readonly order: PublishOrder,
    private readonly context: JobContext,
  ) {
    this.wanted = narrowed(driver.plan(order.project), order.typeNames);
  }

  async run(): Promise<PublishResult> {
    const { driver, result } = this;
    try {
      await watched(
        driver,
        () => this.progress(0),
        () => this.prepare(),
      );
    } catch (error) {
      return this.failed(error, await driver.rollback());
    }
    if (hasErrors(result.diagnostics)) {
      await driver.rollback();
      return result;
    }
    // From here on nothing listens to Cancel.
    try {
      await driver.commit();
    } catch (error) {
      const isUnknown = error instanceof DatabaseError && error.code === CONNECTION_LOST;
      if (!isUnknown) return this.failed(error, await driver.rollback());
      throw new InputError(
        'The connection was lost at the very end, so either all of the publish or none of its rows arrived. Compare the design and the rows with the database to see which.',
      );
    }
    return result;
  }

  /** Everything but the commit. */
  private async prepare(): Promise<void> {
    const { driver, order, wanted, result } = this;
    // Checking rows takes long, so first see whether there is a point.
    const first = order.withData
      ? await preparePlan(driver, wanted, order, { counts: false })
      : undefined;
    if (first && !this.accepts(first)) return;
    const requests = first?.loads.map(({ table }) => driver.rowRequest(table)) ?? [];
    const checking = { progress: (fraction: number) => this.progress(fraction * CHECKED) };

    await withOutgoingTables(order, requests, checking, async (outgoingTables) => {
      const findings = findingsOf(outgoingTables, 'error');
      if (!hasErrors(findings)) {
        await driver.begin();
        const locked = await preparePlan(driver, wanted, order, { counts: true });
        if (this.accepts(locked)) await this.carryOut(locked, outgoingTables);
      }
      result.diagnostics.push(...findings);
    });
    this.progress(1);
  }

  private accepts({ plan }: PreparedPlan): boolean {
    this.result.diagnostics = [...plan.diagnostics, ...refusalsOf(plan, this.order)];
    return !hasErrors(this.result.diagnostics);
  }

  private async carryOut(
    { plan, steps, loads, emptied }: PreparedPlan,
    outgoingTables: OutgoingTables,
  ): Promise<void> {
    const { driver, order, result } = this;
    const empty = async (): Promise<void> => {
      this.doing = 'Replaces the rows.';
      if (emptied.length > 0) await driver.empty(emptied);
    };
    if (driver.supportsTransactionalDdl) await empty();
    await this.apply(steps.filter(({ afterLoad }) => !afterLoad));
    if (!driver.supportsTransactionalDdl) await empty();

    for (const [index, { table, isNew, hasRows }] of loads.entries()) {
      const outgoing = outgoingTables.get(table.type.name);
      if (!outgoing) continue;
      this.doing = `Loads the rows of ${table.name}.`;
      const rows = await driver.load(table, outgoing, {
        mode: hasRows && order.mode === 'update' ? 'update' : 'append',
        isNew,
        verify: order.verify,
        progress: (fraction) =>
          this.progress(CHECKED + ((LOADED - CHECKED) * (index + fraction)) / loads.length),
      });
      const verified = order.verify !== undefined;
      result.loaded.push({ featureType: table.type.name, table: table.name, rows, verified });
    }

    await this.apply(steps.filter(({ afterLoad }) => afterLoad));
    this.doing = '';
    await driver.record(this.wanted);
    result.applied = plan.steps.map(({ message }) => message);
  }

  private async apply(steps: Step[]): Promise<void> {
    for (const step of steps) {
      this.progress(0);
      this.doing = step.message;
      await this.driver.apply(step);
    }
  }

  private progress(fraction: number): void {
    this.context.progress((this.reached = Math.max(this.reached, fraction)));
  }

  private failed(error: unknown, remaining: Step[]): PublishResult {
    const isExpected = error instanceof InputError && !(error instanceof PasswordNeeded);
    if (remaining.length === 0 && !isExpected) throw error;
    const cause = error instanceof JobCancelled ? 'Cancelled.' : messageOf(error);
    const outcome =
      remaining.length === 0
        ? 'Nothing was changed.'
        : `This server cannot undo changes to tables, so ${counted(remaining.length, 'step stays', 'steps stay')} ` +
          'applied; no rows were loaded or replaced. Publish again to go on from there.';
    const message = [cause, this.doing && `The step was: ${this.doing}`, outcome]
      .filter(Boolean)
      .join(' ');
    return {
      applied: remaining.map((step) => step.message),
      loaded: [],
      diagnostics: [{ code: 'publish-failed', severity: 'error', message, path: '' }],
    };
  }
}

/** Cancel also stops a statement that is running. */
function watched<Result>(
  driver: PublishDriver,
  poll: () => void,
  work: () => Promise<Result>,
): Promise<Result> {
  return cancellable({ cancel: async () => driver.interrupt?.() }, poll, work);
}
