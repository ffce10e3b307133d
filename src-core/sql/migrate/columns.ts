// The steps for the columns of a table that stays.
import type { SqlColumn } from '../plan/plan';
import { isShape, storedType } from '../syntax/standard';
import { comments } from '../plan/write';
import { misfit } from './convert';
import { losesKeys, type KeyChanges } from './keys';
import type { ExistingColumn } from './migration';
import { countWhere } from './offenders';
import type { Steps } from './steps';
import { isFilled, retypeMessage, type ColumnChange, type TableChange } from './table-change';

/** The methods are called in the order in which they stand. */
export class ColumnSteps {
  /** The older columns that are not numbered while the rest changes. */
  private readonly unnumbered = new Set<SqlColumn>();
  private spare?: SqlColumn;

  constructor(
    private readonly change: TableChange,
    private readonly steps: Steps,
  ) {}

  stopNumbering({ dropped }: KeyChanges): void {
    const { change, steps } = this;
    for (const column of change.older.columns.filter(({ sequence }) => sequence)) {
      const after = change.successors.get(column);
      const losesIndex =
        steps.syntax.dialect.identities === 'indexed' &&
        dropped.some(({ key }) => key.columns[0] === column);
      const stops = after && (!after.sequence || losesKeys(change, after, steps.syntax));
      if (!losesIndex && !stops) continue;
      this.unnumbered.add(column);
      steps.alter(change.newer, `Stops numbering ${change.older.name}.${column.name}.`, (alter) =>
        alter.change(change.older, column, { ...column, sequence: undefined }),
      );
    }
  }

  drop(): void {
    const { older, newer, successors, isEmpty } = this.change;
    const { dialect } = this.steps.syntax;
    const dropped = older.columns.filter((column) => !successors.has(column));
    if (dropped[0] && successors.size === 0 && !dialect.limits.allowsNoColumns) {
      const { property } = dropped[0];
      const spare: SqlColumn = (this.spare = {
        name: 'ftstudio_spare',
        property: { ...property, type: 'int32' },
        parents: [],
        storage: 'value',
        rules: {},
        sqlType: dialect.types.int32,
        notNull: false,
      });
      const message = `Adds a spare column, as ${older.name} cannot be without any.`;
      this.steps.alter(newer, message, (alter) => alter.addColumn(older, spare));
    }
    for (const column of dropped) {
      this.steps.alter(
        newer,
        `Drops the column ${older.name}.${column.name}${isEmpty ? '' : ', with its values'}.`,
        (alter) => alter.dropColumn(older, column),
        { risk: isEmpty ? 'safe' : 'destructive' },
      );
    }
  }

  alter(): void {
    const { change, steps, spare } = this;
    const { older, newer } = change;
    for (const column of newer.columns) {
      const kept = change.kept.get(column);
      if (kept) this.alterOne(kept);
      else this.add(column);
    }
    if (spare) {
      steps.alter(newer, 'Drops the spare column.', (alter) => alter.dropColumn(newer, spare));
    }
    if (older.comment !== newer.comment) {
      steps.alter(newer, `Changes the comment on ${newer.name}.`, (alter) =>
        alter.commentOnTable(newer, older.comment !== undefined),
      );
    }
  }

  startNumbering(): void {
    const { change, steps } = this;
    const table = change.newer;
    for (const column of table.columns.filter(({ sequence }) => sequence)) {
      const older = change.kept.get(column)?.older;
      const isNumbered = older
        ? older.sequence && !this.unnumbered.has(older)
        : steps.syntax.dialect.identities !== 'indexed';
      if (isNumbered) continue;
      steps.alter(table, `Numbers new rows in ${table.name}.${column.name}.`, (alter) =>
        alter.change(table, { ...column, sequence: undefined }, column),
      );
    }
  }

  private add(column: SqlColumn): void {
    const { change, steps } = this;
    const { dialect } = steps.syntax;
    const table = change.newer;
    const isLacking = column.notNull && column.default === undefined && !column.sequence;
    const first = isLacking ? { ...column, notNull: false } : column;
    const remark = isLacking ? ', which is required and has no default' : '';
    steps.alter(
      table,
      `Adds the column ${table.name}.${column.name}${remark}.`,
      (alter) => [
        ...alter.addColumn(table, first),
        ...(isLacking ? alter.change(table, first, column) : []),
        ...((isShape(column) && dialect.register?.(column, table)) || []),
        ...comments({ ...table, comment: undefined, columns: [column] }, dialect),
      ],
      { offenders: isLacking ? countWhere(change, dialect) : undefined },
    );
  }

  private alterOne(kept: ColumnChange): void {
    const { change, steps } = this;
    const { dialect } = steps.syntax;
    const table = change.newer;
    const { older, newer, value, conversion } = kept;
    const label = `${table.name}.${newer.name}`;
    const sequence = this.unnumbered.has(older) ? undefined : older.sequence;
    const real = realPartsAfter(kept, dialect.identifier);
    let state: ExistingColumn = { ...older, name: newer.name, sequence, real };

    if (conversion) {
      const { fits, loses } = conversion;
      const before = state;
      const bare = { ...before, default: undefined };
      const { notNull, comment } = before;
      const isResize = conversion.value === undefined;
      const carried = real && {
        collation: storedType(newer) === 'text' ? real.collation : undefined,
        clauses: isResize ? real.clauses : [],
        checks: isResize ? real.checks : [],
      };
      const left = isResize || !real ? [] : real.clauses;
      const after = (state = { ...newer, notNull, comment, sequence, real: carried });
      const retyped = { ...after, default: undefined };
      const isLoss = loses && !change.isEmpty;
      steps.alter(
        table,
        retypeMessage(table, older, newer) +
          (isLoss ? ` Its ${loses} are lost.` : '') +
          (left.length > 0 ? ` It no longer has ${left.join(' or ')}.` : ''),
        (alter) => [
          ...(before.default === undefined ? [] : alter.change(table, before, bare)),
          ...alter.retype(table, bare, retyped, kept.renamedValue),
          ...(after.default === undefined ? [] : alter.change(table, retyped, after)),
        ],
        {
          risk: isLoss ? 'destructive' : undefined,
          offenders: fits.length > 0 ? countWhere(change, dialect, misfit(value, fits)) : undefined,
        },
      );
    }

    const set = (
      difference: Partial<SqlColumn>,
      message: string,
      first: string[] = [],
      offenders?: string,
    ): void => {
      const [from, to] = [state, (state = { ...state, ...difference })];
      steps.alter(table, message, (alter) => [...first, ...alter.change(table, from, to)], {
        offenders,
      });
    };
    if (state.default !== newer.default) {
      const verb = newer.default === undefined ? 'Removes' : 'Sets';
      set({ default: newer.default }, `${verb} the default of ${label}.`);
    }
    if (isFilled(kept)) {
      const name = dialect.identifier(newer.name);
      const fill = `UPDATE ${dialect.identifier(table.name)} SET ${name} = ${newer.default} WHERE ${name} IS NULL`;
      set({ notNull: true }, `Makes ${label} required, with its default where it is absent.`, [
        fill,
      ]);
    } else if (newer.notNull && !older.notNull) {
      const absent = countWhere(change, dialect, `${dialect.identifier(older.name)} IS NULL`);
      set({ notNull: true }, `Makes ${label} required.`, [], absent);
    } else if (older.notNull && !newer.notNull) {
      set({ notNull: false }, `Makes ${label} optional.`);
    }
    if (state.comment !== newer.comment) {
      set({ comment: newer.comment }, `Changes the comment on ${label}.`);
    }
  }
}

/** Its own checks follow its name, and give way to the design's when the rules change. */
function realPartsAfter(
  { older, newer, hasOtherRules }: ColumnChange,
  identifier: (name: string) => string,
): ExistingColumn['real'] {
  const renamed = (sql: string): string =>
    sql.replaceAll(identifier(older.name), () => identifier(newer.name));
  return (
    older.real && { ...older.real, checks: hasOtherRules ? [] : older.real.checks.map(renamed) }
  );
}
