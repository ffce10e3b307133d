// The rows of a type in the columns of its table.
import { randomUUID } from 'node:crypto';
import type { Column as Values } from '../../../../src-core/data/batch/batch';
import { valueAt } from '../../../../src-core/data/batch/column';
import { buildColumn } from '../../../../src-core/data/batch/column-builder';
import { designedValueAt } from '../../../../src-core/data/mapping/structured';
import type { SqlColumn, SqlTable } from '../../../../src-core/sql/plan/plan';
import { InputError } from '../../../../src-core/util/input-error';
import { formatCount } from '../../../../src-core/util/text';
import type { OutgoingRows, Limit } from '../../export/outgoing-rows';
import { isNumbered, Numbering } from '../../export/numbering';
import type { LoadOrder } from '../driver';
import { itemsOf, jsonColumn, labelOf, leafOf, rootOf } from './leaves';

/** Its buffers are reused: copy them before asking for the next batch. */
export interface LoadBatch {
  length: number;
  /** The number of each row in the source, from 0. */
  rows: Uint32Array;
  /** One for each of the columns to load. An array is JSON text. */
  values: Values[];
}

type Fill = (values: Values, rows: Uint32Array) => Values;

/** What a live column does by itself: it computes every value, or has one for a new row. */
export type ServerFill = 'computed' | 'default';

export class RowsToLoad {
  /** What the live columns ask beyond the plan. */
  readonly limits = new Map<SqlColumn, Limit>();
  /** Without those that the server fills in by itself. */
  columns: SqlColumn[];
  /** What rows are updated by. Empty when appending. */
  readonly key: SqlColumn[];
  /** The columns that take a value in a new row only, such as an ALWAYS identity. */
  readonly insertOnly = new Set<SqlColumn>();
  /** Generated columns in which the source leaves gaps. */
  private readonly fills = new Map<SqlColumn, () => Fill>();

  constructor(
    readonly table: SqlTable,
    private readonly outgoing: OutgoingRows,
    private readonly order: Pick<LoadOrder, 'mode' | 'isNew'>,
  ) {
    this.columns = table.columns;
    this.leaveToServer((column) => {
      const isLeft = column.rules.defaultTo ?? (!order.isNew && isNumbered(column.property));
      return isLeft && hasDefault(column) ? 'default' : undefined;
    });
    this.key = order.mode === 'update' && !order.isNew ? this.updateKey() : [];
  }

  /** Leaves out what the server computes, and what it has a default for and the source lacks. */
  leaveToServer(fillOf: (column: SqlColumn) => ServerFill | undefined): void {
    const sent = this.columns.filter((column) => {
      const fill = fillOf(column);
      return fill === undefined || (fill === 'default' && this.isRead(column));
    });
    // A statement needs a column to send rows in.
    if (sent.length > 0) this.columns = sent;
  }

  get count(): number {
    return this.outgoing.count;
  }

  /** The columns whose values are the source's: only those are updated and compared. */
  get sourced(): SqlColumn[] {
    const isSourced = (column: SqlColumn): boolean => this.key.length === 0 || this.isRead(column);
    return this.columns.filter((column) => isSourced(column) && !this.fills.has(column));
  }

  /** What an update sets. A row keeps its other values. */
  get updated(): SqlColumn[] {
    return this.sourced.filter(
      (column) => !this.key.includes(column) && !this.insertOnly.has(column),
    );
  }

  /** Finds the gaps in generated columns. `lastOf` gives the highest number that is taken. */
  async number(
    lastOf: (column: SqlColumn) => Promise<string>,
    onProgress: () => void,
  ): Promise<void> {
    for (const column of this.columns.filter(({ property }) => isNumbered(property))) {
      const numbering = new Numbering(column.property, `${this.table.type.name}.${column.name}`);
      let hasGaps = false;
      for await (const { values } of this.batches(onProgress, [column])) {
        numbering.see(values[0]!);
        hasGaps ||= values[0]!.nulls.includes(1);
      }
      if (!hasGaps) continue;
      const isUuid = column.property.type === 'uuid';
      if (!isUuid) numbering.see(buildColumn('int64', [await lastOf(column)]));
      this.fills.set(column, () => (isUuid ? withNewUuids : numbering.start()));
    }
  }

  async *batches(
    onProgress: (fraction: number) => void,
    columns = this.columns,
  ): AsyncIterable<LoadBatch> {
    const properties = [...new Set(columns.map((column) => rootOf(column).name))];
    const fills = columns.map((column) => this.fills.get(column)?.());
    for await (const batch of this.outgoing.batches({ properties, onProgress })) {
      const { length, rows } = batch;
      const values = columns.map((column, at) => {
        const own = valuesOf(column, batch.columns.get(rootOf(column).name)!, length);
        this.checkLimit(column, own, rows);
        return fills[at]?.(own, rows) ?? own;
      });
      yield { length, rows, values };
    }
  }

  /** The source's number of the row that is sent at this position. Both count from 0. */
  rowAt(position: number): number {
    let row = position;
    for (const rejected of this.outgoing.rejections.rows()) if (rejected <= row) row++;
    return row;
  }

  /** The first row with this value. */
  async rowWith(column: SqlColumn, text: string): Promise<number | undefined> {
    for await (const { length, rows, values } of this.batches(() => undefined, [column])) {
      for (let index = 0; index < length; index++) {
        if (String(valueAt(values[0]!, index) as string) === text) return rows[index];
      }
    }
    return undefined;
  }

  /** Such as "parcel, source row 12, area". */
  place(row: number | undefined, columns: SqlColumn[] = []): string {
    const rowText = row === undefined ? [] : [`source row ${formatCount(row + 1)}`];
    const names = columns.length > 0 ? [columns.map(labelOf).join(' and ')] : [];
    return [this.table.type.name, ...rowText, ...names].join(', ');
  }

  /** `names` are those that the server gave: of a column, a key or a check. */
  columnsNamed(...names: (string | undefined)[]): SqlColumn[] {
    const { columns, primaryKey, uniqueKeys, checks, foreignKeys } = this.table;
    for (const name of names) {
      const isNamed = (item?: { name: string }): boolean =>
        item !== undefined && item.name === name;
      const key = [primaryKey, ...uniqueKeys].find(isNamed);
      const column = [...checks, ...foreignKeys].find(isNamed)?.column ?? columns.find(isNamed);
      if (key ?? column) return key?.columns ?? [column!];
    }
    return [];
  }

  refusal(
    row: number | undefined,
    columns: SqlColumn[],
    reason: string,
    cause?: unknown,
  ): InputError {
    const message = `${this.place(row, columns)}: the database refuses it: ${reason.replace(/\.$/, '')}.`;
    return new InputError(`${message} Correct the row or the design.`, { cause });
  }

  private isRead(column: SqlColumn): boolean {
    const kind = this.outgoing.reader.steps.get(rootOf(column).name)?.kind;
    return kind === 'field' || kind === 'computed';
  }

  private updateKey(): SqlColumn[] {
    const { type, primaryKey } = this.table;
    const unread = primaryKey?.columns.find((column) => !this.isRead(column));
    if (primaryKey && !unread) return primaryKey.columns;
    const why = unread ? `its source has no field for the key ${labelOf(unread)}` : 'it has no key';
    throw new InputError(
      `The rows of ${type.name} cannot be updated, as ${why}. Choose a key that the source has, or append or replace.`,
    );
  }

  private checkLimit(column: SqlColumn, values: Values, rows: Uint32Array): void {
    const limit = this.limits.get(column);
    for (let index = 0; limit && index < rows.length; index++) {
      const reason = values.nulls[index] ? undefined : limit(values, index);
      if (reason) throw this.refusal(rows[index], [column], `the value ${reason}`);
    }
  }
}

function hasDefault(column: SqlColumn): boolean {
  return (column.sequence ?? column.default) !== undefined;
}

function valuesOf(column: SqlColumn, root: Values, length: number): Values {
  if (column.parents.length === 0) return root;
  const leaves = Array.from({ length }, (_, index) =>
    leafOf(column, designedValueAt(rootOf(column), root, index)),
  );
  if (column.storage !== 'array' || column.property.type === 'geometry') {
    return itemsOf(column, leaves);
  }
  return jsonColumn(leaves.map((leaf) => (leaf === null ? null : [leaf].flat())));
}

function withNewUuids(values: Values, rows: Uint32Array): Values {
  const uuids = Array.from(rows, (_, index) => valueAt(values, index) ?? randomUUID());
  return buildColumn('uuid', uuids);
}
