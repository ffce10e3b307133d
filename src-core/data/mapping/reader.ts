// Reads a source as its design says: renamed, converted and computed. Checks, suggestions, the
// table and every export of data see the rows through this one reader.
import type { Diagnostic } from '../../model/diagnostic';
import type { ResolvedType } from '../../model/resolve';
import { createTotal, type TotalRequest } from '../../values/expression/totals';
import type { Row, Value } from '../../values/value';
import type { Batch } from '../batch/batch';
import type { DataStore, LayerSchema, ReadQuery } from '../store';
import { columnConverter, columnOfValues, type DesignedColumn } from './convert-column';
import { Cache } from '../../util/cache';
import { planDesign, type Step } from './plan';
import { designedValueAt } from './structured';

export interface OpenLayer {
  store: DataStore;
  typeName: string;
  schema: LayerSchema;
  /** Names the layer as it is now, so that results can be kept. Changes when its rows may have. */
  stamp: string;
}

/** Holds until the next one is asked for. Coordinates are still in the source's CRS. */
export interface DesignedBatch extends Pick<Batch, 'length' | 'rows'> {
  /** By property name: those asked for, and those they are computed from. */
  properties: Map<string, DesignedColumn>;
}

export interface DesignQuery extends Omit<ReadQuery, 'columns'> {
  /** Defaults to all properties. */
  properties?: string[];
}

/** Opens the rows of a feature type; nothing when it has no source. */
export type ReaderOf = (type: ResolvedType) => Promise<RowReader | undefined>;

type Computed = Extract<Step, { kind: 'computed' }>;
type Maker = (batch: Batch, done: DesignedBatch) => DesignedColumn;

const knownTotals = new Cache<number | null>(1000);

export class RowReader {
  readonly steps: Map<string, Step>;
  /** Where the design and the source's fields do not meet. */
  readonly diagnostics: Diagnostic[];
  /** Where each step stands, so that a few are found without going through all. */
  private readonly order: Map<string, number>;

  constructor(
    readonly type: ResolvedType,
    readonly layer: OpenLayer,
  ) {
    ({ steps: this.steps, diagnostics: this.diagnostics } = planDesign(type, layer.schema));
    this.order = new Map([...this.steps.keys()].map((name, index) => [name, index]));
  }

  count(): Promise<number> {
    return this.layer.store.count(this.layer.typeName);
  }

  async *read({ properties, ...query }: DesignQuery = {}): AsyncIterable<DesignedBatch> {
    const steps = this.stepsFor(properties ?? [...this.steps.keys()]);
    const makers = new Map<string, Maker>();
    for (const step of steps) makers.set(step.property.name, await this.makerOf(step, query));
    const fields = steps.flatMap((step) => (step.kind === 'field' ? step.field.name : []));

    const { store, typeName } = this.layer;
    for await (const batch of store.read(typeName, { ...query, columns: [...new Set(fields)] })) {
      const done: DesignedBatch = { length: batch.length, rows: batch.rows, properties: new Map() };
      for (const [name, make] of makers) done.properties.set(name, make(batch, done));
      yield done;
    }
  }

  /** Stays the same for as long as these properties read the same values. */
  signature(names: string[]): string {
    const readings = this.stepsFor(names).map((step) => {
      const { name, type, list, sourceFormat, nullValues, valueMap, expression } = step.property;
      const origin = step.kind === 'field' ? step.field.name : step.property.default;
      return [name, step.kind, origin, type, list, sourceFormat, nullValues, valueMap, expression];
    });
    return JSON.stringify([this.layer.stamp, names, readings]);
  }

  private stepsFor(names: string[]): Step[] {
    const needed = new Set(names);
    for (const name of needed) {
      const step = this.steps.get(name);
      if (step?.kind === 'computed') step.inputs.forEach((input) => needed.add(input));
    }
    return [...needed]
      .filter((name) => this.steps.has(name))
      .sort((a, b) => this.order.get(a)! - this.order.get(b)!)
      .map((name) => this.steps.get(name)!);
  }

  private async makerOf(step: Step, query: ReadQuery): Promise<Maker> {
    const { property } = step;
    if (step.kind === 'field') {
      const convert = columnConverter(property);
      return (batch) => convert(batch.columns.get(step.field.name)!);
    }
    if (step.kind !== 'computed') {
      const value = step.kind === 'absent' ? (property.default ?? null) : null;
      return (batch) => columnOfValues(property, new Array<Value>(batch.length).fill(value));
    }
    const totals = await this.totalsOf(step, query);
    const total = (request: TotalRequest): number | null => totals.get(request) ?? null;
    return (_, done) => {
      const values: Value[] = [];
      this.forEachRow(done, step.inputs, (properties) =>
        values.push(step.expression.evaluate({ properties, total })),
      );
      return columnOfValues(property, values);
    };
  }

  /** Totals are over all rows, whichever are being read. */
  private async totalsOf(
    step: Computed,
    { onProgress }: ReadQuery,
  ): Promise<Map<TotalRequest, number | null>> {
    const keyOf = (request: TotalRequest): string =>
      request.fn + this.signature(request.properties);
    const results = new Map<TotalRequest, number | null>();
    for (const request of step.expression.totals) {
      const known = knownTotals.get(keyOf(request));
      if (known !== undefined) results.set(request, known);
    }
    const open = step.expression.totals.filter((request) => !results.has(request));
    if (open.length === 0) return results;

    const totals = open.map(createTotal);
    const properties = open
      .flatMap((request) => request.properties)
      .filter((name) => this.steps.has(name));
    for await (const batch of this.read({ properties, onProgress: () => onProgress?.(0) })) {
      this.forEachRow(batch, properties, (row) => totals.forEach((total) => total.add(row)));
    }
    open.forEach((request, index) => {
      const result = totals[index]!.result();
      results.set(request, result);
      knownTotals.set(keyOf(request), result);
    });
    return results;
  }

  /** Hands out one object, filled anew for each row. */
  private forEachRow(batch: DesignedBatch, names: string[], visit: (row: Row) => void): void {
    const inputs = names.map((name) => ({
      property: this.steps.get(name)!.property,
      column: batch.properties.get(name)!.column,
    }));
    const row = Object.create(null) as Row;
    for (let index = 0; index < batch.length; index++) {
      for (const { property, column } of inputs) {
        row[property.name] = designedValueAt(property, column, index);
      }
      visit(row);
    }
  }
}
