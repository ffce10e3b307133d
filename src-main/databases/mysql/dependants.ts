// Carries along whatever depends on a changed column, or asks for consent to drop it. The server
// keeps views and triggers as text, and lets a column go that they need.
import { SPARE_COLUMN } from '../../../src-core/sql/dialects/mysql-family/alter';
import { escaped } from '../../../src-core/sql/dialects/mysql-family/create';
import type { Touch } from '../../../src-core/sql/migrate/migration';
import { enclose } from '../../../src-core/util/quote';
import { quoteTable, type Session } from '../connection/database';
import type { LiveSchema } from '../publish/live-schema';
import { becauseOf, type Review, type TouchingStep } from '../publish/review';
import { isName, mentions, tokensOf, useInTrigger, withRenamedFields } from '../publish/sql-text';
import { definitionOf } from './rehearsal';

type Row = Record<string, string>;

const quoted = (name: string): string => enclose(name, '`');
const tokens = (sql: string): string[] => tokensOf(sql, true);

const VIEWS = `SELECT * FROM information_schema.VIEWS
  WHERE TABLE_SCHEMA NOT IN ('sys', 'mysql') AND (TABLE_SCHEMA = ? OR LOCATE(?, VIEW_DEFINITION)) ORDER BY TABLE_NAME`;
const TRIGGERS = `SELECT * FROM information_schema.TRIGGERS WHERE TRIGGER_SCHEMA = ? ORDER BY ACTION_ORDER, TRIGGER_NAME`;
const ROUTINES = `SELECT * FROM information_schema.ROUTINES WHERE ROUTINE_SCHEMA = ? ORDER BY ROUTINE_NAME`;
const RELATIONS = `
  SELECT TABLE_SCHEMA, TABLE_NAME, COLUMN_NAME, CONSTRAINT_NAME, ORDINAL_POSITION,
    REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME, REFERENCED_COLUMN_NAME
  FROM information_schema.KEY_COLUMN_USAGE
  WHERE REFERENCED_TABLE_NAME IS NOT NULL AND ? IN (TABLE_SCHEMA, REFERENCED_TABLE_SCHEMA)`;
const COLUMN_TYPE = `SELECT COLUMN_TYPE FROM information_schema.COLUMNS
  WHERE TABLE_SCHEMA = ? AND TABLE_NAME = ? AND COLUMN_NAME = ?`;
const USER = `SELECT CURRENT_USER() AS name, EXISTS (SELECT 1 FROM information_schema.USER_PRIVILEGES
  WHERE PRIVILEGE_TYPE IN ('SUPER', 'SET USER', 'SET_USER_ID') AND REPLACE(GRANTEE, '''', '') = CURRENT_USER()) AS mayDefine`;

export class Dependants {
  /** What has been dropped or set aside. */
  private readonly gone = new Set<Row | string>();
  private readonly dropped = new Set<Row>();
  private views: Row[] = [];
  private triggers: Row[] = [];
  private user: Row = {};

  constructor(
    private readonly review: Review,
    private readonly database: Session,
    private readonly live: LiveSchema,
  ) {}

  async carry(): Promise<void> {
    const { review, database } = this;
    const { query, schema } = database;
    const steps = review
      .touching('drop', 'retype', 'rename', 'fill', 'add')
      .filter(({ touches }) => this.live.tableNamed(touches.table));
    if (steps.length === 0 && !review.result().steps.some(({ drops }) => drops)) return;
    this.views = await query<Row>(VIEWS, [schema, quoted(schema)]);
    this.triggers = await query<Row>(TRIGGERS, [schema]);
    this.user = (await query<Row>(USER))[0]!;
    const routines = await query<Row>(ROUTINES, [schema]);
    const relations = await query<Row>(RELATIONS, [schema]);

    for (const step of steps) {
      const { kind, table, column } = step.touches;
      if (kind === 'drop' || kind === 'retype') {
        await this.reviewRelations(step, relations);
        await this.reviewKeys(step);
      }
      if (kind !== 'drop' && kind !== 'rename') continue;
      this.reviewViews(step);
      this.reviewTriggers(step);
      for (const { ROUTINE_TYPE, ROUTINE_NAME, ROUTINE_DEFINITION } of routines) {
        const body = tokens(ROUTINE_DEFINITION ?? '');
        const isUsed = mentions(body, table) && (column === undefined || mentions(body, column));
        if (isUsed) review.breaks(step, `the ${ROUTINE_TYPE!.toLowerCase()} ${ROUTINE_NAME}`);
      }
    }
    this.reviewDroppedKeys(relations);
    this.reopenBeforeRenames();
    for (const step of steps) this.keepOtherValues(step);
    this.rewriteViews();
    this.rewriteTriggers();
  }

  private async reviewRelations(step: TouchingStep, relations: Row[]): Promise<void> {
    const { review, database } = this;
    const { kind, table, column } = step.touches;
    for (const row of relations) {
      const ends = endsOf(row);
      const { TABLE_SCHEMA: home, TABLE_NAME: owner, CONSTRAINT_NAME: name } = row;
      const id = JSON.stringify([home, owner, name]);
      const isConcerned = ends.some(
        (end) => end[0] === database.schema && end[1] === table && end[2] === column,
      );
      if (!isConcerned || this.gone.has(id) || review.fateOf(owner!, name!)) continue;
      this.gone.add(id);

      const what = `the foreign key ${name} of ${owner}`;
      const relation = `${quoted(home!)}.${quoted(owner!)}`;
      const drop = [`ALTER TABLE ${relation} DROP FOREIGN KEY ${quoted(name!)}`];
      const types =
        kind === 'retype' ? await Promise.all(ends.map((end) => this.typeAfter(end))) : [];
      if (kind === 'drop' || types[0] !== types[1]) {
        review.drop(step, what, becauseOf(step.touches), drop);
        continue;
      }
      const line = (await definitionOf(database, relation)).lines.find((one) =>
        one.startsWith(`CONSTRAINT ${quoted(name!)} FOREIGN`),
      );
      // No value changes, so the rows fit as well as they did.
      const create = [
        'SET SESSION foreign_key_checks = 0',
        `ALTER TABLE ${relation} ADD ${line}`,
        'SET SESSION foreign_key_checks = 1',
      ];
      review.setAside(step, what, drop, create);
    }
  }

  /** Each end of a foreign key needs an index that starts with its first column. */
  private reviewDroppedKeys(relations: Row[]): void {
    const { review, database } = this;
    for (const step of review.result().steps) {
      const table = this.live.tableNamed(step.drops?.table ?? '');
      if (!table) continue;
      const keys = [table.primaryKey ?? [], table.indexes].flat();
      const isRelation = step.sql.some((sql) => sql.includes(' FOREIGN KEY '));
      const [first] =
        keys.find(({ name }) => !isRelation && name === step.drops!.name)?.columns ?? [];
      const hasOther = keys.some(
        ({ name, columns }) => columns[0] === first && !review.fateOf(table.name, name),
      );
      for (const row of hasOther ? [] : relations) {
        const { TABLE_SCHEMA: home, TABLE_NAME: owner, CONSTRAINT_NAME: name } = row;
        const isLeaning = endsOf(row).some(
          (end) => end.join() === [database.schema, table.name, first].join(),
        );
        const isGone =
          review.fateOf(owner!, name!) ?? this.gone.has(JSON.stringify([home, owner, name]));
        if (isLeaning && !isGone && Number(row.ORDINAL_POSITION) === 1) {
          review.refuse(
            step,
            `The foreign key ${name} of ${owner} needs that key, and has to be dropped first`,
          );
        }
      }
    }
  }

  /** As far as the two ends of a foreign key have to agree. */
  private async typeAfter(end: string[]): Promise<string> {
    const [home, table, column] = end;
    const retype = this.review
      .touching('retype')
      .find(
        ({ touches }) =>
          home === this.database.schema && touches.table === table && touches.column === column,
      );
    const type =
      retype?.touches.to ?? (await this.database.query<Row>(COLUMN_TYPE, end))[0]!.COLUMN_TYPE!;
    return type.replace(/(int|char|binary)\(\d+\)/, '$1').replace(/^var| /g, '');
  }

  /** A column that goes, even to be replaced by its converted copy, drops out of its indexes. */
  private async reviewKeys(step: TouchingStep): Promise<void> {
    const { review, database } = this;
    const { kind, table, column } = step.touches;
    const isReplaced = step.sql.some((sql) => sql.includes(SPARE_COLUMN));
    const losesText = kind === 'retype' && !/char|text/.test(step.touches.to!);
    const alter = `ALTER TABLE ${quoted(table)}`;
    if (isReplaced) step.undo = [`${alter} DROP COLUMN ${quoted(SPARE_COLUMN)}`];
    for (const line of (await definitionOf(database, quoteTable(database, table))).lines) {
      const words = tokens(line).filter((token) => token.trim());
      if (!words.slice(words.indexOf('(')).includes(quoted(column!)) || words.includes('FOREIGN'))
        continue;
      const isUnfit = losesText && words[0] === 'FULLTEXT';
      if (kind === 'retype' && !isReplaced && !isUnfit) continue;
      const nameToken = words.slice(0, words.indexOf('(')).find((word) => word.startsWith('`'));
      const name = nameToken?.slice(1, -1).replaceAll('``', '`') ?? 'PRIMARY';
      if (line.startsWith('`')) {
        const isDropped = review
          .touching('drop')
          .some(({ touches }) => touches.table === table && touches.column === name);
        if (name !== column && !isDropped)
          review.refuse(
            step,
            `The formula or check of ${table}.${name} uses it, and has to be changed first`,
          );
        continue;
      }
      const fate = review.fateOf(table, name);
      const id = JSON.stringify([table, line]);
      if (this.gone.has(id) || (fate && !fate.remains)) continue;
      this.gone.add(id);
      const isCheck = words[0] === 'CONSTRAINT';
      const what = `the ${isCheck ? 'check' : 'index'} ${name} of ${table}`;
      const drop = [`${alter} DROP ${isCheck ? 'CONSTRAINT' : 'INDEX'} ${quoted(name)}`];
      const definition = fate?.remains
        ? `CONSTRAINT ${quoted(name)} CHECK (${fate.remains})`
        : line;
      // A check may mean something else for values of another kind.
      if (kind === 'drop' || isUnfit || (isCheck && !step.touches.isCompatible))
        review.drop(step, what, becauseOf(step.touches), drop);
      else review.setAside(step, what, drop, [`${alter} ADD ${definition}`]);
    }
  }

  /**
   * MariaDB caches a table under the alias of the query that first opened it, and a rename then misses
   * the column in checks, formulas and defaults. Renaming it to itself drops the cached table.
   */
  private reopenBeforeRenames(): void {
    for (const step of this.review.result().steps) {
      const { table, from = '' } = step.renames ?? {};
      const live = this.live.tableNamed(this.review.tables.get(step.featureType) ?? '');
      if (table === undefined || !live) continue;
      const isUsed =
        live.checks.some(({ columns }) => columns.includes(from)) ||
        live.columns.some((one) => one.computed || one.default?.includes(quoted(from)));
      const name = quoted(from);
      if (isUsed) step.sql.unshift(`ALTER TABLE ${quoted(table)} RENAME COLUMN ${name} TO ${name}`);
    }
  }

  private reviewViews(step: TouchingStep): void {
    const { kind, table, column } = step.touches;
    const drop = (view: Row, why: string): void => {
      if (this.gone.has(view)) return;
      this.gone.add(view);
      const name = viewName(view);
      for (const other of this.views) {
        if (other.VIEW_DEFINITION!.includes(name))
          drop(other, `which depends on ${view.TABLE_NAME}`);
      }
      this.review.drop(step, `the view ${view.TABLE_NAME}`, why, [`DROP VIEW ${name}`]);
    };
    for (const view of this.views.filter((one) => !this.gone.has(one))) {
      const { VIEW_DEFINITION: definition = '' } = view;
      // Without the right to see it, a view may use anything.
      if (!definition) this.review.breaks(step, `the view ${view.TABLE_NAME}`);
      else if (
        this.renamedIn(definition, [{ kind, table, column, to: SPARE_COLUMN }]) === definition
      )
        continue;
      else if (kind === 'drop') drop(view, becauseOf(step.touches));
      else if (!this.mayDefine(view))
        this.review.refuse(
          step,
          `Only ${view.DEFINER} may change the view ${view.TABLE_NAME}, which uses it`,
        );
    }
  }

  /** The server writes each column of a view as `schema`.`table`.`column`, or `alias`.`column`. */
  private renamedIn(definition: string, renames: Touch[]): string {
    const words = tokens(definition);
    const { schema } = this.database;
    const isTable = (at: number, table: string): boolean =>
      words[at] === quoted(table) && words[at - 1] === '.' && words[at - 2] === quoted(schema);
    const renamed = [...words];
    for (const { table, column, to } of renames) {
      const aliases = words.flatMap((_, at) =>
        isTable(at, table) && words[at + 1] === ' ' && words[at + 2]?.startsWith('`')
          ? words[at + 2]!
          : [],
      );
      for (const [at, word] of words.entries()) {
        const isQualified =
          words[at - 1] === '.' && (isTable(at - 2, table) || aliases.includes(words[at - 2]!));
        if (column === undefined ? isTable(at, table) : isQualified && isName(word, column))
          renamed[at] = quoted(to!);
      }
    }
    return renamed.join('');
  }

  private rewriteViews(): void {
    const renames = this.review.touching('rename');
    for (const view of this.views.filter((one) => !this.gone.has(one))) {
      const definition = this.renamedIn(
        view.VIEW_DEFINITION!,
        renames.map(({ touches }) => touches),
      );
      if (definition === view.VIEW_DEFINITION) continue;
      const check = view.CHECK_OPTION === 'NONE' ? '' : ` WITH ${view.CHECK_OPTION} CHECK OPTION`;
      const head = `CREATE OR REPLACE ALGORITHM=${view.ALGORITHM ?? 'UNDEFINED'} ${definer(view)} SQL SECURITY ${view.SECURITY_TYPE}`;
      const create = `${head} VIEW ${viewName(view)} AS ${definition}${check}`;
      this.review.afterRenames(
        renames[0]!,
        `Writes the new names into the view ${view.TABLE_NAME}.`,
        asDefined(view, create),
      );
    }
  }

  private reviewTriggers(step: TouchingStep): void {
    const { kind, table, column } = step.touches;
    for (const trigger of this.triggers.filter((one) => !this.dropped.has(one))) {
      const body = tokens(trigger.ACTION_STATEMENT!);
      const isNamed = mentions(body, table) && (column === undefined || mentions(body, column));
      const isOnTable = trigger.EVENT_OBJECT_TABLE === table && column !== undefined;
      const use = isOnTable ? useInTrigger(body, table, column) : isNamed ? 'unclear' : 'none';
      if (use === 'none' || (use === 'fields' && kind === 'rename' && this.mayDefine(trigger)))
        continue;
      this.dropped.add(trigger);
      this.review.drop(step, triggerLabel(trigger), becauseOf(step.touches), [
        dropTrigger(trigger),
      ]);
    }
  }

  private rewriteTriggers(): void {
    const renames = this.review.touching('rename');
    for (const table of new Set(renames.map(({ touches }) => touches.table))) {
      const own = this.triggersOn(table);
      const changed = own.filter(
        (trigger) => this.bodyAfterRenames(trigger) !== trigger.ACTION_STATEMENT,
      );
      if (changed.length === 0) continue;
      // Those that fire after one of them are made again too, to keep their order.
      const remade = own.filter((trigger) =>
        changed.some((one) => firesWith(one, trigger) && own.indexOf(one) <= own.indexOf(trigger)),
      );
      const message = `Writes the new names into ${changed.map(triggerLabel).join(', ')}.`;
      const sql = remade.flatMap((trigger) => [
        dropTrigger(trigger),
        ...this.createTrigger(trigger, true),
      ]);
      this.review.afterRenames(
        renames.find(({ touches }) => touches.table === table)!,
        message,
        sql,
      );
    }
  }

  /** An UPDATE that converts or fills one column must not change the others. */
  private keepOtherValues(step: TouchingStep): void {
    const { review } = this;
    const { kind, table, column } = step.touches;
    const isRenamed = kind === 'add';
    const head = `UPDATE ${quoted(isRenamed ? review.newNameOf(table) : table)} SET `;
    const at = step.sql.findIndex((sql) => sql.startsWith(head));
    if (at < 0) return;
    const isDropped = (name: string): boolean =>
      review
        .touching('drop')
        .some(({ touches }) => touches.table === table && touches.column === name);
    const kept = this.live
      .tableNamed(table)!
      .columns.filter(
        ({ name, extra }) =>
          /on update/i.test(extra ?? '') &&
          !isDropped(name) &&
          (name !== column || kind !== 'fill'),
      )
      .map(({ name }) => quoted(isRenamed ? review.newNameOf(table, name) : name));
    const update =
      head + kept.map((name) => `${name} = ${name}, `).join('') + step.sql[at]!.slice(head.length);

    const firing = this.triggersOn(table).filter(
      (trigger) => trigger.EVENT_MANIPULATION === 'UPDATE',
    );
    const others = firing.find((trigger) => !this.mayDefine(trigger));
    if (others)
      review.refuse(
        step,
        `It would fire ${triggerLabel(others)}, which only ${others.DEFINER} may take away`,
      );
    const creates = firing.flatMap((trigger) => this.createTrigger(trigger, isRenamed));
    step.sql.splice(at, 1, ...firing.map(dropTrigger), update, ...creates);
    if (firing.length === 0) return;
    step.undo = [...(step.undo ?? []), ...creates];
    step.message += ` So that it does not fire, ${firing.map(triggerLabel).join(' and ')} is taken away meanwhile.`;
  }

  private triggersOn(table: string): Row[] {
    return this.triggers.filter(
      (one) => one.EVENT_OBJECT_TABLE === table && !this.dropped.has(one),
    );
  }

  private bodyAfterRenames({ EVENT_OBJECT_TABLE: table, ACTION_STATEMENT: body }: Row): string {
    const renames = this.review
      .touching('rename')
      .filter(({ touches }) => touches.table === table && touches.column);
    return withRenamedFields(
      tokens(body!),
      new Map(renames.map(({ touches }) => [touches.column!, quoted(touches.to!)])),
    );
  }

  private createTrigger(trigger: Row, isRenamed: boolean): string[] {
    const table = isRenamed
      ? this.review.newNameOf(trigger.EVENT_OBJECT_TABLE!)
      : trigger.EVENT_OBJECT_TABLE!;
    const body = isRenamed ? this.bodyAfterRenames(trigger) : trigger.ACTION_STATEMENT;
    const when = `${trigger.ACTION_TIMING} ${trigger.EVENT_MANIPULATION} ON ${quoted(table)}`;
    return asDefined(
      trigger,
      `CREATE ${definer(trigger)} TRIGGER ${quoted(trigger.TRIGGER_NAME!)} ${when} FOR EACH ROW ${body}`,
    );
  }

  private mayDefine({ DEFINER }: Row): boolean {
    return DEFINER === this.user.name || Number(this.user.mayDefine) === 1;
  }
}

/** A foreign key that is made again gives its name to the index that the server once made for it. */
export function keepIndexNames(review: Review, live: LiveSchema): void {
  const { steps } = review.result();
  for (const table of review.tables.values()) {
    const { foreignKeys = [], indexes = [] } = live.tableNamed(table) ?? {};
    for (const key of foreignKeys) {
      const index = indexes.find(({ columns }) => columns.join() === key.columns.join());
      const isTaken = indexes.some(({ name }) => name === key.name);
      if (!index || isTaken || review.fateOf(table, index.name)) continue;
      const rename = `RENAME INDEX IF EXISTS ${quoted(key.name)} TO ${quoted(index.name)}`;
      for (const { sql } of steps) {
        const parts = sql.map((one) => one.split(` ADD CONSTRAINT ${quoted(key.name)}`));
        const [alter] = parts.find(([, rest]) => rest?.trimStart().startsWith('FOREIGN')) ?? [];
        if (alter) sql.push(`${alter} ${rename}`);
      }
    }
  }
}

/** Runs it under the settings that the object was made with, which become part of it. */
function asDefined({ SQL_MODE, COLLATION_CONNECTION }: Row, create: string): string[] {
  const mode = SQL_MODE === undefined ? '@@sql_mode' : escaped(SQL_MODE);
  return [
    `SET @ftstudio_sql = ${escaped(create)}, @ftstudio_mode = @@sql_mode, @ftstudio_collation = @@collation_connection`,
    `SET sql_mode = ${mode}, collation_connection = ${escaped(COLLATION_CONNECTION!)}`,
    'PREPARE ftstudio_statement FROM @ftstudio_sql',
    'EXECUTE ftstudio_statement',
    'SET sql_mode = @ftstudio_mode, collation_connection = @ftstudio_collation',
  ];
}

/** The schema, table and column that point, and those pointed to. */
function endsOf(relation: Row): string[][] {
  return ['', 'REFERENCED_'].map((side) =>
    ['TABLE_SCHEMA', 'TABLE_NAME', 'COLUMN_NAME'].map((key) => relation[side + key]!),
  );
}

function definer({ DEFINER = '' }: Row): string {
  const at = DEFINER.lastIndexOf('@');
  const host = DEFINER.slice(at + 1);
  return `DEFINER=${quoted(DEFINER.slice(0, at))}${host && `@${quoted(host)}`}`;
}

function viewName({ TABLE_SCHEMA, TABLE_NAME }: Row): string {
  return `${quoted(TABLE_SCHEMA!)}.${quoted(TABLE_NAME!)}`;
}

function triggerLabel({ TRIGGER_NAME, EVENT_OBJECT_TABLE }: Row): string {
  return `the trigger ${TRIGGER_NAME} of ${EVENT_OBJECT_TABLE}`;
}

function dropTrigger({ TRIGGER_NAME }: Row): string {
  return `DROP TRIGGER ${quoted(TRIGGER_NAME!)}`;
}

function firesWith(one: Row, other: Row): boolean {
  return (
    one.ACTION_TIMING === other.ACTION_TIMING && one.EVENT_MANIPULATION === other.EVENT_MANIPULATION
  );
}
