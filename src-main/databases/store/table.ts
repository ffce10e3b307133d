import type { AttributeType } from '../../../src-core/data/batch/column-builder';
import type { RowReader } from '../../../src-core/data/mapping/reader';
import { Cache } from '../../../src-core/util/cache';
import { storedType } from '../../../src-core/data/profile';
import type { LayerSchema } from '../../../src-core/data/store';
import type { Scalar } from '../../../src-core/model/project';
import { quoteTable } from '../connection/database';
import type { LiveColumn, LiveTable } from '../schema/live-table';
import type { ShapeSql } from './queries';
import type { ReadSession } from './session';

/** The number of a row, among the columns of `numbered`. */
export const ROW = 'ftstudio_row';

export interface Field {
  name: string;
  type: AttributeType;
  column: LiveColumn;
  value: string;
  /** Holds for a value that `type` cannot take. */
  misfit?: string;
}

const WHOLE = /^int/;
const knownCounts = new Cache<number>(200);

/** Writes the SQL about one table, which is called "t" in all of it. */
export class ServerTable {
  readonly from: string;

  constructor(
    readonly session: ReadSession,
    readonly live: LiveTable,
    readonly schema: LayerSchema,
    /** By geometry column: the one that it states, or else that of its first shape. */
    readonly srids: ReadonlyMap<string, number>,
  ) {
    const name = quoteTable(session.database, live.name);
    this.from = `${session.queries.ownRows?.(name, live) ?? name} t`;
  }

  reference(name: string, alias = 't'): string {
    return `${alias}.${this.session.database.quoteName(name)}`;
  }

  isShape(name: string): boolean {
    return this.srids.has(name);
  }

  shape(name: string): ShapeSql {
    return this.session.queries.shape(this.reference(name), this.columnOf(name));
  }

  field(name: string, alias = 't'): Field {
    const { queries } = this.session;
    const type = storedType(
      this.schema.properties.find((one) => one.name === name)!,
      this.schema,
    );
    const column = this.columnOf(name);
    const value = queries.value(this.reference(name, alias), type, column);
    return { name, type, column, value, misfit: queries.misfit(value, type) };
  }

  /** The field that a property reads, if its values mean in the design what they do here. */
  fieldReadBy(reader: RowReader, name: string, alias = 't'): Field | undefined {
    const step = reader.steps.get(name);
    if (step?.kind !== 'field' || this.isShape(step.field.name)) return undefined;
    const { type, list, nullValues, valueMap } = step.property;
    if (list || nullValues?.length || valueMap?.length) return undefined;
    const field = this.field(step.field.name, alias);
    const isAlike =
      field.type === type || (WHOLE.test(field.type) && (WHOLE.test(type) || type === 'decimal'));
    return isAlike ? field : undefined;
  }

  /** To compare with the value of a field. */
  literal(value: Scalar, { type }: Field): string {
    const { dialect, datetime } = this.session.queries;
    if (type === 'boolean') return value ? '1' : '0';
    const literal = dialect.literal(value, type);
    return type === 'datetime' && datetime ? datetime(literal) : literal;
  }

  /** What is selected to read a column. */
  cell(name: string): string {
    return this.isShape(name) ? this.shape(name).wkb : this.spelled(this.field(name));
  }

  spelled({ type, value }: Pick<Field, 'type' | 'value'>): string {
    return type === 'binary' ? value : this.session.queries.text(value);
  }

  /** A row's number is its place in this order, which stays the same while the rows do. */
  get order(): string {
    const { primaryKey, columns } = this.live;
    if (primaryKey) return primaryKey.columns.map((name) => this.reference(name)).join(', ');
    const physical = this.session.queries.physicalOrder(this.live);
    if (physical) return physical;
    const first = columns.find(({ name }) => !this.isShape(name));
    const hashes = columns.map(({ name }) => `coalesce(md5(${this.cell(name)}), '-')`);
    const groups: string[] = [];
    // A function of PostgreSQL takes a hundred arguments.
    while (hashes.length > 0) groups.push(`md5(concat('', ${hashes.splice(0, 90).join(', ')}))`);
    return [...(first ? [this.field(first.name).value] : []), ...groups].join(', ') || 'random()';
  }

  /** Stands for the table: the named columns and ROW, of the rows that meet the condition. */
  numbered(names: readonly string[], condition = 'TRUE'): string {
    const columns = [
      `row_number() OVER (ORDER BY ${this.order}) - 1 AS ${ROW}`,
      `(${condition}) AS ftstudio_hit`,
      ...new Set(names.map((name) => this.reference(name))),
    ];
    return `(SELECT ${columns.join(', ')} FROM ${this.from}) t WHERE ftstudio_hit`;
  }

  async hasRowWhere(condition: string): Promise<boolean> {
    const hits = `SELECT (${condition}) AS hit FROM ${this.from}`;
    return (await this.session.rows(`SELECT 1 FROM (${hits}) hits WHERE hit LIMIT 1`)).length > 0;
  }

  async count(): Promise<number> {
    const { session, live } = this;
    const sql = `SELECT count(*) FROM ${this.from}`;
    // The rows of a view can change with nothing written, as time passes.
    if (live.kind === 'view' || live.kind === 'foreign table') return session.number(sql);
    const version = await session.rows(session.queries.version);
    const key = JSON.stringify([session.database.address, sql, version]);
    const count = knownCounts.get(key) ?? (await session.number(sql));
    knownCounts.set(key, count);
    return count;
  }

  private columnOf(name: string): LiveColumn {
    return this.live.columns.find((column) => column.name === name)!;
  }
}
