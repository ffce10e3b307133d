// Carries along whatever depends on a changed column, or asks for consent to drop it.
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import { quoteTable, type Session } from '../connection/database';
import type { LiveSchema } from '../publish/live-schema';
import { becauseOf, labelOf, type Review, type TouchingStep } from '../publish/review';
import { mentions, tokensOf, useInTrigger, withRenamedFields } from '../publish/sql-text';
import {
  dependantsOf,
  routinesNear,
  usersOfKey,
  type Dependant,
  type Routine,
} from './dependants-catalog';

const { identifier } = postgis;
const text = (value: string): string => postgis.literal(value, 'text');

/** PostgreSQL makes these again by itself when their column is converted. */
const REBUILT = new Set(['check', 'foreign key', 'constraint', 'index', 'statistics']);
/** What follows a rename, and is worth naming. */
const FOLLOWING = new Set([
  'view',
  'materialized view',
  'trigger',
  'rule',
  'policy',
  'generated column',
]);

export class Dependants {
  /** What has been dropped or set aside. */
  private readonly fates = new Map<string, 'dropped' | 'aside'>();
  private readonly routines = new Map<string, Routine[]>();

  constructor(
    private readonly review: Review,
    private readonly database: Session,
    private readonly live: LiveSchema,
  ) {}

  async carry(): Promise<void> {
    const { review, database } = this;
    for (const step of review.touching('drop', 'retype', 'rename', 'fill')) {
      const { kind, table, column } = step.touches;
      if (!this.live.tableNamed(table)) continue;
      const relation = quoteTable(database, table);
      if (!this.routines.has(table))
        this.routines.set(table, await routinesNear(database, relation));
      if (kind === 'fill') {
        this.silenceTriggers(step);
        continue;
      }
      this.reviewRoutines(step);
      const found = await dependantsOf(database, relation, column);
      if (kind === 'rename') this.nameFollowers(step, found);
      else
        for (const one of found)
          await this.visit(step, one, kind === 'drop' ? 'lost' : 'converted', []);
    }
    this.rewriteTriggers();
    await this.reviewDroppedKeys();
  }

  private async reviewDroppedKeys(): Promise<void> {
    const { review, database } = this;
    for (const step of review.result().steps) {
      const { table, name } = step.drops ?? {};
      if (!table || !name) continue;
      for (const user of await usersOfKey(database, quoteTable(database, table), name)) {
        if (user.table && review.fateOf(user.table, user.name!)) continue;
        review.refuse(step, `The ${user.what} needs that key, and has to be dropped first`);
      }
    }
  }

  /** `cause` is what happens to the thing that it depends on; `views` are those on the way to it. */
  private async visit(
    step: TouchingStep,
    one: Dependant,
    cause: 'lost' | 'converted' | 'aside',
    views: Dependant[],
  ): Promise<void> {
    const { review, fates } = this;
    const { kind, name, table, relation } = one;
    const id = idOf(kind, name, relation);
    const fate = REBUILT.has(kind) ? review.fateOf(table, name) : undefined;
    if (fates.has(id) || (fate && !fate.remains)) return;
    const isColumn = kind === 'generated column';
    if (
      isColumn &&
      review
        .touching('drop')
        .some(({ touches }) => touches.table === table && touches.column === name)
    ) {
      // It goes in a step of its own, which may come later.
      fates.set(id, 'dropped');
      const drops = review.touching('drop', 'retype');
      const isLater = drops
        .slice(drops.indexOf(step))
        .some(({ touches }) => touches.table === table && touches.column === name);
      if (isLater) step.sql = [dropFormula(one), ...step.sql];
      return;
    }
    const what = isView(one) ? `the ${kind} ${relation}` : `the ${kind} ${name} of ${table}`;
    if (kind === 'other')
      return review.refuse(step, `The ${name} depends on it, and has to be dropped first`);

    const works =
      cause !== 'lost' &&
      (await this.works(step, { ...one, expression: fate?.remains ?? one.expression }, views));
    if (works && cause === 'converted' && REBUILT.has(kind)) return;
    if (!one.isOwned)
      return review.refuse(step, `Only its owner may change ${what}, which depends on it`);
    fates.set(id, works ? 'aside' : 'dropped');
    if (isColumn && !works) {
      const why = `${becauseOf(step.touches)}; its values stay`;
      return review.drop(step, `the formula of ${table}.${name}`, why, [dropFormula(one)]);
    }
    if (isView(one) || isColumn) {
      for (const next of await dependantsOf(this.database, relation, isColumn ? name : undefined)) {
        await this.visit(step, next, works ? 'aside' : 'lost', isColumn ? views : [...views, one]);
      }
    }
    if (!works) {
      const why =
        views.length > 0 && cause === 'lost'
          ? `which depends on ${views.at(-1)!.relation}`
          : becauseOf(step.touches);
      review.drop(step, what, why, one.drop);
    } else if (isColumn) {
      review.setAside(
        step,
        what,
        one.drop,
        one.create,
        'as the last column and with its values computed anew',
        'destructive',
      );
    } else {
      const rows = kind === 'materialized view' ? ' and freshly computed rows' : '';
      review.setAside(
        step,
        what,
        one.drop,
        one.create,
        isView(one) ? `with its grants, comments${rows ? '' : ' and owner'}${rows}` : undefined,
      );
    }
  }

  /** Whether it can be made again on the converted columns. */
  private async works(step: TouchingStep, one: Dependant, views: Dependant[]): Promise<boolean> {
    const { touches } = step;
    const { expression = '', kind } = one;
    // A cast to a kind or an SRID would refuse the converted shapes only once they are read.
    const casts = [...(expression ?? '').matchAll(/::(?:\w+\.)?(geo(?:metry|graphy)\(.*?\))/g)];
    const isShape = /geo(?:metry|graphy)/.test(touches.to!);
    const spelled = (type: string): string => type.replaceAll(' ', '').toLowerCase();
    if (isShape && casts.some(([, type]) => spelled(type!) !== spelled(touches.to!))) return false;
    const retypes = this.review.touching('retype');
    if (retypes.every((other) => other.touches.isCompatible)) return true;
    if (one.isTypeBound && views.length === 0) return Boolean(touches.isCompatible);
    if (!expression) return true;

    // Tables without rows, which have the names of the real ones and the new types.
    const tables = [...new Set(retypes.map((other) => other.touches.table))].map((table) => {
      const columns = this.live.tableNamed(table)!.columns.map(({ name }) => {
        const type = retypes.find(
          (other) => other.touches.table === table && other.touches.column === name,
        )?.touches.to;
        return type ? `NULL::${type} AS ${identifier(name)}` : identifier(name);
      });
      return `${identifier(table)} AS (SELECT ${columns.join(', ')} FROM ${quoteTable(this.database, table)} LIMIT 0)`;
    });
    const standIns = [
      ...tables,
      ...views.map((view) => `${identifier(view.table)} AS (${view.expression})`),
    ];
    const source = identifier(one.table);
    const from = kind === 'trigger' ? `${source} new, ${source} old` : source;
    const query = isView(one)
      ? `SELECT FROM (${expression}) v`
      : `SELECT ${expression} FROM ${from}`;
    const trial = `BEGIN EXECUTE ${text(`EXPLAIN WITH ${standIns.join(', ')} ${query}`)};
      PERFORM set_config('ftstudio.works', 'yes', true);
      EXCEPTION WHEN OTHERS THEN PERFORM set_config('ftstudio.works', 'no', true); END`;
    const [row] = await this.database.query(
      `DO ${text(trial)}; SELECT current_setting('ftstudio.works') AS works`,
    );
    return row!.works === 'yes';
  }

  private nameFollowers(step: TouchingStep, found: Dependant[]): void {
    const names = found.flatMap(({ kind, name }) =>
      FOLLOWING.has(kind) ? `the ${kind} ${name}` : [],
    );
    if (names.length > 0)
      step.message += ` The new name is also used in ${[...new Set(names)].join(', ')}.`;
  }

  /** Filling a column is no edit of its rows, which their triggers should hear of. */
  private silenceTriggers(step: TouchingStep): void {
    const firing = this.routines
      .get(step.touches.table)!
      .filter(
        (one) => one.isOnTable && one.firesOnUpdate && this.fates.get(triggerId(one)) === undefined,
      );
    if (firing.length === 0) return;
    const off = firing.map(
      ({ relation, trigger }) => `ALTER TABLE ${relation} DISABLE TRIGGER ${identifier(trigger!)}`,
    );
    step.sql = [...off, ...step.sql, ...firing.map(({ state }) => state!)];
    step.message += ` That does not fire ${firing.map(({ trigger }) => `the trigger ${trigger}`).join(' or ')}.`;
  }

  private reviewRoutines(step: TouchingStep): void {
    const { touches } = step;
    const { kind, table, column } = touches;
    if (touches.isCompatible) return;
    const routines = this.routines.get(table)!;
    for (const routine of routines) {
      const id = routine.trigger ? triggerId(routine) : `${routine.id} ${labelOf(touches)}`;
      if (this.fates.get(id) === 'dropped') continue;
      const body = tokensOf(routine.body);
      const isNamed = mentions(body, table) && (column === undefined || mentions(body, column));
      let use = isNamed ? 'unclear' : 'none';
      if (routine.isOnTable && column !== undefined) {
        const parameters = tokensOf(routine.creation!.replace(/^[^]* EXECUTE /, '')).filter(
          (token) => token.endsWith("'"),
        );
        use = mentions(parameters, column) ? 'unclear' : useInTrigger(body, table, column);
      }
      if (use === 'none') continue;
      const serves = routines.filter((other) => other.id === routine.id);
      const isRewritten =
        kind === 'rename' &&
        use === 'fields' &&
        routine.isOwned &&
        serves.every(
          (other) => other.isOnTable || this.review.newNameOf(other.table!, column) === touches.to,
        );
      if (isRewritten) continue;
      if (!routine.trigger) {
        if (kind !== 'retype') this.review.breaks(step, `the function ${routine.signature}`);
      } else if (this.fates.has(id)) {
        this.review.refuse(
          step,
          `The trigger ${routine.trigger} of ${routine.table} seems to use it, and has to be changed first`,
        );
      } else {
        this.review.drop(
          step,
          `the trigger ${routine.trigger} of ${routine.table}`,
          becauseOf(touches),
          [`DROP TRIGGER ${identifier(routine.trigger)} ON ${routine.relation}`],
        );
      }
      this.fates.set(id, 'dropped');
    }
  }

  private rewriteTriggers(): void {
    const done = new Set<string>();
    for (const [table, routines] of this.routines) {
      const renames = this.review
        .touching('rename')
        .filter(({ touches }) => touches.table === table && touches.column);
      const names = new Map(
        renames.map(({ touches }) => [touches.column!, identifier(touches.to!)]),
      );
      for (const routine of routines) {
        if (
          !routine.isOnTable ||
          done.has(routine.id) ||
          this.fates.get(triggerId(routine)) === 'dropped'
        )
          continue;
        const body = withRenamedFields(tokensOf(routine.body), names);
        if (body === routine.body) continue;
        done.add(routine.id);
        const message = `Writes the new names into ${routine.signature}, which the trigger ${routine.trigger} calls.`;
        const head = routine.definition.slice(0, routine.definition.indexOf('\nAS $'));
        this.review.afterRenames(renames[0]!, message, [`${head}\nAS ${text(body)}`]);
      }
    }
  }
}

function idOf(kind: string, name: string, relation: string): string {
  return JSON.stringify([kind, name, relation]);
}

function triggerId({ trigger, relation }: Routine): string {
  return idOf('trigger', trigger!, relation!);
}

function isView({ kind }: Dependant): boolean {
  return kind.endsWith('view');
}

function dropFormula({ relation, name }: Dependant): string {
  return `ALTER TABLE ${relation} ALTER COLUMN ${identifier(name)} DROP EXPRESSION`;
}
