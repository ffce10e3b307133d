// The steps for the columns of a table that stays.
import type { SqlColumn } from '../plan/plan';
import { isShape, storedType } from '../syntax/standard';
import { comments } from '../plan/write';
import { isCompatible, isSameFamily, misfit, type Conversion } from './convert';
import { losesKeys, type KeyChanges } from './keys';
import type { ExistingColumn } from './migration';
import { remainingParts } from './checks';
import { countWhere } from './offenders';
import type { Steps } from './steps';
import { isFilled, retypeMessage, type ColumnChange, type TableChange } from './table-change';

const TEXT_OR_NAME = /'(?:[^'\\]|\\[^]|'')*'|`(?:[^`]|``)*`/g;

/** The methods are called in the order in which they stand. */
export class ColumnSteps {
  /** The older columns that are not numbered while the rest changes. */
  private readonly unnumbered = new Set<SqlColumn>();
  private spare?: SqlColumn;
  /** Each older column as the steps so far leave it. */
  private readonly states = new Map<SqlColumn, ExistingColumn>();

  constructor(
    private readonly change: TableChange,
    private readonly steps: Steps,
  ) {
    for (const column of change.older.columns) {
      this.states.set(column, { ...column, ...(column as ExistingColumn).real?.settings });
    }
  }

  /** A check that is written with its column changes only with that. */
  trimOwnChecks(): void {
    const { change, steps } = this;
    for (const check of change.older.otherChecks ?? []) {
      const { writtenWith: column } = check;
      const rest = remainingParts(check, change);
      if (!column || rest === undefined || !change.successors.has(column)) continue;
      const from = this.states.get(column)!;
      const to = { ...from, real: { ...from.real!, checks: rest ? [rest] : [] } };
      this.states.set(column, to);
      const message = `Takes the rule that changes out of the check on ${change.older.name}.${column.name}.`;
      steps.alter(change.newer, message, (alter) => alter.change(change.older, from, to));
    }
  }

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
      const from = this.states.get(column)!;
      const to = { ...from, sequence: undefined };
      this.states.set(column, to);
      steps.alter(change.newer, `Stops numbering ${change.older.name}.${column.name}.`, (alter) =>
        alter.change(change.older, from, to),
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
        {
          risk: isEmpty ? 'safe' : 'destructive',
          touches: { kind: 'drop', table: older.name, column: column.name },
        },
      );
    }
  }

  /** All that rewrites values, under the older names. */
  convert(): void {
    for (const kept of this.change.kept.values()) {
      const { first } = kept.typeEdit ?? {};
      if (first) this.steps.add(this.change.newer, first.message, first.sql);
      if (kept.conversion) this.retype(kept, kept.conversion);
      if (isFilled(kept)) this.fill(kept);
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
      const from = { ...(older ? this.states.get(older)! : column), sequence: undefined };
      steps.alter(table, `Numbers new rows in ${table.name}.${column.name}.`, (alter) =>
        alter.change(table, from, { ...from, sequence: column.sequence }),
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
      {
        offenders: isLacking ? countWhere(change, dialect) : undefined,
        touches: { kind: 'add', table: change.older.name, column: column.name },
      },
    );
  }

  private retype(kept: ColumnChange, conversion: Conversion): void {
    const { change, steps } = this;
    const { older, newer, value, typeEdit } = kept;
    const { fits, loses } = conversion;
    const before = this.states.get(older)!;
    const { name, notNull, comment, sequence, real } = before;
    // A default or formula that the design does not know goes on working in a like type.
    const isLike = conversion.value === undefined || isSameFamily(older, newer);
    const keepsDefault = isLike && older.default === newer.default;
    const hasOwnDefault = older.default === undefined && newer.default === undefined;
    const left = isLike ? [] : [...(real?.clauses ?? [])];
    if (!isLike && hasOwnDefault && before.default) left.push(`the default ${before.default}`);

    const after: ExistingColumn = {
      ...newer,
      name,
      notNull: notNull || (older.notNull && newer.notNull),
      comment,
      sequence,
      default: keepsDefault ? before.default : newer.default,
      real: real && {
        ...real,
        type: typeEdit?.type,
        collation: storedType(newer) === 'text' ? real.collation : undefined,
        clauses: isLike ? real.clauses : [],
      },
    };
    this.states.set(older, after);
    const table = change.older;
    // A live server carries it along. Setting it again would overwrite those of inheriting tables.
    const resets = !(real && keepsDefault);
    const bare = resets ? { ...before, default: undefined } : before;
    const retyped = resets ? { ...after, default: undefined } : after;
    const isLoss = loses && !change.isEmpty;
    const to = typeEdit?.type ?? newer.sqlType;
    steps.alter(
      change.newer,
      retypeMessage(table, kept) +
        (isLoss ? ` Its ${loses} are lost.` : '') +
        (left.length > 0 ? ` It no longer has ${left.join(' or ')}.` : ''),
      (alter) => [
        ...(before.default === bare.default ? [] : alter.change(table, before, bare)),
        ...alter.retype(table, bare, retyped, conversion.value),
        ...(after.default === retyped.default ? [] : alter.change(table, retyped, after)),
        ...(typeEdit?.afterwards ?? []),
      ],
      {
        risk: isLoss || left.length > 0 ? 'destructive' : undefined,
        offenders:
          fits.length > 0
            ? countWhere(change, steps.syntax.dialect, misfit(value, fits))
            : undefined,
        touches: {
          kind: 'retype',
          table: table.name,
          column: name,
          to,
          isCompatible: isCompatible(older, newer),
        },
      },
    );
  }

  private fill({ older, newer }: ColumnChange): void {
    const { change, steps } = this;
    const { identifier } = steps.syntax.dialect;
    const [table, column] = [change.older.name, older.name];
    const name = identifier(column);
    const from = this.states.get(older)!;
    const to = { ...from, notNull: true };
    this.states.set(older, to);
    steps.alter(
      change.newer,
      `Makes ${table}.${column} required, with its default where it is absent.`,
      (alter) => [
        `UPDATE ${identifier(table)} SET ${name} = ${newer.default} WHERE ${name} IS NULL`,
        ...alter.change(change.older, from, to),
      ],
      { touches: { kind: 'fill', table, column } },
    );
  }

  private alterOne(kept: ColumnChange): void {
    const { change, steps } = this;
    const { dialect } = steps.syntax;
    const table = change.newer;
    const { older, newer, conversion } = kept;
    const label = `${table.name}.${newer.name}`;
    this.states.set(older, this.renamed(this.states.get(older)!, newer.name));

    const set = (difference: Partial<SqlColumn>, message: string, offenders?: string): void => {
      const from = this.states.get(older)!;
      const to = { ...from, ...difference };
      this.states.set(older, to);
      steps.alter(table, message, (alter) => alter.change(table, from, to), { offenders });
    };
    const startsNumbering = newer.sequence && !older.sequence;
    const hasDefault = this.states.get(older)!.default !== undefined;
    if ((!conversion && older.default !== newer.default) || (startsNumbering && hasDefault)) {
      const verb = newer.default === undefined ? 'Removes' : 'Sets';
      set({ default: newer.default }, `${verb} the default of ${label}.`);
    }
    if (newer.notNull && !older.notNull && !isFilled(kept)) {
      const absent = countWhere(change, dialect, `${dialect.identifier(older.name)} IS NULL`);
      set({ notNull: true }, `Makes ${label} required.`, absent);
    } else if (older.notNull && !newer.notNull) {
      set({ notNull: false }, `Makes ${label} optional.`);
    }
    if (older.comment !== newer.comment) {
      set({ comment: newer.comment }, `Changes the comment on ${label}.`);
    }
  }

  /** Its formula and its own checks follow the new names of the columns. */
  private renamed(column: ExistingColumn, name: string): ExistingColumn {
    const { identifier } = this.steps.syntax.dialect;
    const names = new Map(
      [...this.change.successors].map((pair) => [
        identifier(pair[0].name),
        identifier(pair[1].name),
      ]),
    );
    const follow = (sql: string): string =>
      sql.replace(TEXT_OR_NAME, (token) => names.get(token) ?? token);
    const { real } = column;
    return {
      ...column,
      name,
      real: real && { ...real, clauses: real.clauses.map(follow), checks: real.checks.map(follow) },
    };
  }
}
