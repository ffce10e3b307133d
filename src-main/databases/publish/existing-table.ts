// Ties the baseline of a table to what the database really has: the names, types and checks
// behind each planned item, and the items that have nothing behind them.
import { ACTION_KEYS } from '../../../src-core/constraints/actions';
import type { ReferentialActions } from '../../../src-core/model/project';
import { namesIn } from '../../../src-core/sql/migrate';
import type {
  ExistingColumn,
  ExistingRelation,
  ExistingTable,
  IndexKey,
} from '../../../src-core/sql/migrate/migration';
import { pairColumns } from '../../../src-core/sql/migrate/pairs';
import {
  columnPairsOf,
  type Check,
  type ForeignKey,
  type Key,
  type SqlColumn,
  type SqlTable,
} from '../../../src-core/sql/plan/plan';
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import { isShape } from '../../../src-core/sql/syntax/standard';
import type { LiveColumn, LiveForeignKey, LiveKey } from '../schema/live-table';
import { recordedProperty, statesAll, type Match } from './baseline';
import { partsOf } from './check-parts';
import { bindRules } from './existing-rules';

export interface SchemaContext {
  dialect: Dialect;
  lookups: ReadonlySet<string>;
  /** The foreign keys that an import of all the matched tables would state, in live names. */
  relationsOf(table: string): StatedRelation[];
  sequenceOf(table: string, column: string): string | undefined;
  /** These two are filled in. */
  adopted: Set<Key | ForeignKey | SqlColumn>;
  implied: Set<Key | ForeignKey | Check>;
}

export type StatedRelation = Omit<LiveForeignKey, 'name'>;

export function existingTable(
  match: Match,
  baseline: SqlTable,
  context: SchemaContext,
): Promise<ExistingTable> {
  return new TableBinder(match, baseline, context).bind();
}

class TableBinder {
  private readonly table: ExistingTable;
  private readonly columns: Map<string, ExistingColumn>;
  /** The wanted column of each that has one. */
  private readonly successors: Map<SqlColumn, SqlColumn>;
  private readonly ownNames: Set<string>;

  constructor(
    private readonly match: Match,
    private readonly baseline: SqlTable,
    private readonly context: SchemaContext,
  ) {
    const { wanted, recorded } = match;
    this.table = { ...baseline, checks: [], uniqueKeys: [], indexes: [], foreignKeys: [] };
    this.columns = new Map(baseline.columns.map((column) => [column.name, column]));
    const pairs = wanted ? [...pairColumns(baseline, wanted)] : [];
    this.successors = new Map(pairs.map(([after, before]) => [before, after]));
    const planned = wanted ? [] : namesIn({ lookups: [], tables: [baseline] });
    this.ownNames = new Set(recorded?.names ?? planned);
  }

  async bind(): Promise<ExistingTable> {
    for (const real of this.match.live.columns) {
      const column = this.columns.get(real.name);
      if (column) this.bindColumn(column, real);
    }
    await this.bindChecks();
    await bindRules(this.table, this.match);
    this.bindKeys();
    this.bindRelations();
    return this.table;
  }

  private isOwn(name: string): boolean {
    return this.ownNames.has(name.toLowerCase());
  }

  private adopt<Item extends Key | ForeignKey | SqlColumn>(item: Item, name = item.name): Item {
    if (!this.isOwn(name)) this.context.adopted.add(item);
    return item;
  }

  private imply<Item extends Key | ForeignKey | Check>(item: Item): Item {
    this.context.implied.add(item);
    return item;
  }

  private bindColumn(column: ExistingColumn, real: LiveColumn): void {
    const { live, recorded } = this.match;
    const { dialect } = this.context;
    const initial = real.identity ? undefined : real.default;
    const settings = {
      notNull: real.notNull,
      default: initial && dialect.defaultValue ? dialect.defaultValue(initial, column) : initial,
      comment: real.comment,
    };
    column.real = { ...live.syntax.extrasOf(real, column, live), settings };
    if (column.parents.length > 0) column.notNull = real.notNull;
    column.lookup = undefined;
    column.sequence = real.identity && (this.context.sequenceOf(live.name, real.name) ?? real.name);
    if (column.sequence) this.adopt(column, column.sequence);

    // A comment of someone else's changes only with the words, not with what an export adds to them.
    const wanted = this.successors.get(column);
    const isOwnComment = recorded && !recorded.isAdopted && real.comment === column.comment;
    const isReworded = wanted && wordsOf(wanted) !== wordsOf(column);
    if (wanted && (real.comment === wanted.comment || !(isOwnComment || isReworded))) {
      column.comment = wanted.comment;
    }
  }

  private async bindChecks(): Promise<void> {
    const { table, baseline, columns } = this;
    const { live, recorded } = this.match;
    const made = new Map(
      recorded?.columns.flatMap(({ name: column, checks }) =>
        checks.map((check) => [check.name, { ...check, column }] as const),
      ),
    );
    table.otherChecks = [];
    for (const { name, condition, options, isOnColumn, isInherited } of live.checks) {
      const writtenWith = isOnColumn ? columns.get(name) : undefined;
      if (isInherited || (isOnColumn && !writtenWith?.real?.checks.length)) continue;
      const record = made.get(name);
      const column = record?.condition === condition ? columns.get(record.column) : undefined;
      if (record && column) {
        const { rule } = record;
        const planned = baseline.checks.find((one) => one.column === column && one.rule === rule);
        table.checks.push({ column, rule, condition, ...planned, name });
        continue;
      }
      const parts = await partsOf(condition, live.syntax, (one) => columns.get(one)?.property);
      table.otherChecks.push({ name, parts, options, writtenWith });
    }

    for (const check of baseline.checks) {
      const { column, rule } = check;
      if (table.checks.some((own) => own.column === column && own.rule === rule)) continue;
      const record = recorded?.columns.find(({ name }) => name === column.name);
      const isMissed =
        record?.checks.some((one) => one.rule === rule) &&
        !live.checks.some(({ columns: used }) => used.includes(column.name));
      if (!isMissed) table.checks.push(this.imply(check));
    }
    // A table that a script of this design made has checks that an import cannot read back.
    for (const [column, successor] of this.successors) {
      for (const check of this.match.wanted!.checks.filter((one) => one.column === successor)) {
        const isRead = table.checks.some((one) => one.column === column && one.rule === check.rule);
        const namesake = table.otherChecks.find(({ name }) => name === check.name);
        const saysOther = namesake?.parts.some(({ states }) => states.length > 0);
        if (isRead || !namesake || saysOther) continue;
        table.checks.push(this.imply({ ...check, column }));
      }
    }
  }

  private bindKeys(): void {
    const { table, baseline } = this;
    const { live } = this.match;
    const keyOf = ({ name, columns: names }: LiveKey): Key => ({
      name,
      columns: names.flatMap((one) => this.columns.get(one) ?? []),
    });
    const listOf = (key: Key): string => JSON.stringify(key.columns.map(({ name }) => name));
    // Of those that a design cannot tell apart, such as two indexes on one column, one counts.
    const uniques = new Map(baseline.uniqueKeys.map((key) => [listOf(key), key]));
    const indexes = new Map(baseline.indexes.map((key) => [listOf(key), key]));

    if (live.primaryKey && baseline.primaryKey) {
      // MySQL calls every primary key PRIMARY.
      const isOwn = this.isOwn(baseline.primaryKey.name) && live.primaryKey.name === 'PRIMARY';
      table.primaryKey = isOwn ? keyOf(live.primaryKey) : this.adopt(keyOf(live.primaryKey));
    } else table.primaryKey &&= this.imply(table.primaryKey);

    const ownFirst = [...live.indexes].sort(
      (a, b) => Number(this.isOwn(b.name)) - Number(this.isOwn(a.name)),
    );
    for (const index of ownFirst) {
      const key = keyOf(index);
      const isOneShape = key.columns.length === 1 && key.columns.every(isShape);
      const isShapeKey = index.isConstraint && isOneShape;
      const isForRelation =
        !index.unique &&
        live.syntax.makesImplicitIndexes &&
        live.foreignKeys.some(({ name }) => name === index.name);
      if ((index.isSpecial && !isShapeKey) || isForRelation) continue;
      const isUnique = index.unique || isShapeKey;
      if (!(isUnique ? uniques : indexes).delete(listOf(key)) && !this.isOwn(index.name)) continue;
      if (!isUnique) table.indexes.push(this.adopt({ ...key, spatial: isOneShape }));
      else {
        const isIndex = live.syntax.hasUniqueConstraints && !index.isConstraint;
        table.uniqueKeys.push(this.adopt(isIndex ? ({ ...key, isIndex } satisfies IndexKey) : key));
      }
    }
    for (const key of uniques.values()) table.uniqueKeys.push(this.imply(key));
    for (const key of indexes.values()) {
      // Every plan has a spatial index. Someone else's table gets one only when that is asked for.
      const isAskedFor =
        this.isOwn(key.name) || this.successors.get(key.columns[0]!)?.property.indexed;
      if (!(key.spatial && isAskedFor)) table.indexes.push(this.imply(key));
    }
  }

  private bindRelations(): void {
    const { table, context } = this;
    const { live, recorded } = this.match;
    const signature = ({ table: target, columns, targetColumns }: StatedRelation): string =>
      JSON.stringify([target, columns.map((name, at) => [name, targetColumns[at]]).sort()]);
    const stated = new Map(context.relationsOf(live.name).map((key) => [signature(key), key]));

    for (const real of live.foreignKeys) {
      const { name, schema, options } = real;
      const reading = schema === undefined ? stated.get(signature(real)) : undefined;
      const key = this.relationOf(name, reading ?? real);
      if (!key || schema !== undefined) continue;
      if (reading) stated.delete(signature(real));
      const isToLookup = context.lookups.has(real.table);
      const wanted = this.wantedLike(key);
      const isKnown = !key.further || wanted || statesAll(this.match) || recorded?.type.foreignKeys;
      if (!this.isOwn(name) && !isToLookup && !((reading ?? wanted) && isKnown)) continue;
      if (isToLookup) key.column.lookup = real.table;
      const late = recorded?.lateKeys.includes(name) ?? false;
      const relation: ExistingRelation = {
        ...key,
        ...this.actionsOf(key, wanted),
        late,
        options,
        actions: real,
      };
      table.foreignKeys.push(this.adopt(relation));
    }
    // A table inherits no foreign keys, though a type does.
    for (const reading of stated.values()) {
      const key = this.relationOf('', reading);
      if (key) table.foreignKeys.push(this.imply(key));
    }
  }

  private relationOf(name: string, key: StatedRelation): ForeignKey | undefined {
    const { table, targetColumns, onDelete, onUpdate } = key;
    const [first, ...further] = key.columns.flatMap((one, at) => {
      const column = this.columns.get(one);
      return column ? { column, target: targetColumns[at]! } : [];
    });
    if (!first) return undefined;
    const target = { table, column: first.target };
    const rest = further.length > 0 ? further : undefined;
    return { name, column: first.column, target, further: rest, late: false, onDelete, onUpdate };
  }

  private wantedLike(key: ForeignKey): ForeignKey | undefined {
    const columns = columnPairsOf(key).map(({ column }) => this.successors.get(column));
    return this.match.wanted?.foreignKeys.find((one) => {
      const pairs = columnPairsOf(one);
      return (
        pairs.length === columns.length && pairs.every(({ column }) => columns.includes(column))
      );
    });
  }

  /** An action that the design does not know of is no difference. */
  private actionsOf(key: ForeignKey, wanted: ForeignKey | undefined): ReferentialActions {
    const { match } = this;
    const recorded = key.further
      ? match.recorded?.type.foreignKeys?.[0]
      : recordedProperty(match, key.column.name)?.references;
    const actions: ReferentialActions = {};
    for (const when of ACTION_KEYS) {
      const isUnknown = wanted && !wanted[when] && !statesAll(match) && !recorded?.[when];
      const isSame =
        !key[when] && wanted?.[when] === 'restrict' && match.live.syntax.restrictsByDefault;
      actions[when] = isUnknown || isSame ? wanted[when] : key[when];
    }
    return actions;
  }
}

function wordsOf({ property, parents, rules }: SqlColumn): string {
  const labels = rules.codes?.flatMap(({ value, label, description }) =>
    (label ?? description) ? [value, label, description] : [],
  );
  const words = [...parents, property].map(({ title, description }) => [title, description]);
  return JSON.stringify([words, property.unit, property.expression, labels ?? []]);
}
