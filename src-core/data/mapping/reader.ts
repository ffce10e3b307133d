// Reads a source as its design says: renamed, converted and computed. Checks, suggestions, the
// table and every export of data see the rows through this one reader.
import type { Diagnostic } from '../../model/diagnostic';
import type { ResolvedType } from '../../model/resolve';
import { createTotal, type TotalRequest } from '../../values/expression/totals';
import type { Row } from '../../values/value';
import type { Batch } from '../batch/batch';
import type { DataStore, LayerSchema, ReadQuery } from '../store';
import type { DesignedColumn } from './convert-column';
import { Cache } from '../../util/cache';
import { fillerOf } from './fill';
import { mappedLayer } from './mapped-layer';
import { fieldsReadBy, planDesign, withMembers, type Step } from './plan';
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

type Maker = (batch: Batch, done: DesignedBatch) => DesignedColumn;

const knownTotals = new Cache<number | null>(1000);
const knownPicks = new Cache<Uint32Array>(24_000_000, (rows) => rows.byteLength + 100_000);

export class RowReader {
  readonly steps: Map<string, Step>;
  /** Where the design and the source's fields do not meet. */
  readonly diagnostics: Diagnostic[];
  /** With the corrections and the row filter of the source applied. */
  readonly layer: OpenLayer;
  /** Where each step stands, so that a few are found without going through all. */
  private readonly order: Map<string, number>;

  constructor(
    readonly type: ResolvedType,
    /** As the source has it. */
    readonly original: OpenLayer,
  ) {
    ({ steps: this.steps, diagnostics: this.diagnostics } = planDesign(type, original.schema));
    this.layer = mappedLayer(type, original, this.steps, this.diagnostics);
    this.order = new Map([...this.steps.keys()].map((name, index) => [name, index]));
  }

  /** The rows of the whole layer, picked or not: every row number is below this. */
  count(): Promise<number> {
    return this.layer.store.count(this.layer.typeName);
  }

  /** The rows that the source's filter picks, in order. Nothing where there is no filter. */
  async pickedRows(onProgress?: ReadQuery['onProgress']): Promise<Uint32Array | undefined> {
    if (!this.type.source?.filter?.trim()) return undefined;
    const known = knownPicks.get(this.layer.stamp);
    if (known) return known;
    const picked: number[] = [];
    for await (const { rows, length } of this.read({ properties: [], onProgress })) {
      for (let index = 0; index < length; index++) picked.push(rows[index]!);
    }
    const rows = Uint32Array.from(picked);
    knownPicks.set(this.layer.stamp, rows);
    return rows;
  }

  async *read({ properties, ...query }: DesignQuery = {}): AsyncIterable<DesignedBatch> {
    const steps = this.stepsFor(properties ?? [...this.steps.keys()]);
    const makers = new Map<string, Maker>();
    for (const step of steps) makers.set(step.property.name, await this.makerOf(step, query));
    const fields = steps.flatMap(fieldsReadBy).map(({ name }) => name);

    const { store, typeName } = this.layer;
    for await (const batch of store.read(typeName, { ...query, columns: [...new Set(fields)] })) {
      const done: DesignedBatch = { length: batch.length, rows: batch.rows, properties: new Map() };
      for (const [name, make] of makers) done.properties.set(name, make(batch, done));
      yield done;
    }
  }

  /** Stays the same for as long as these properties read the same values. */
  signature(names: string[]): string {
    const readings = this.stepsFor(names)
      .flatMap(withMembers)
      .map((step) => {
        const { type, list, precision, scale } = step.property;
        const origin = step.kind === 'field' ? step.field.name : step.property.default;
        const rounding = step.formula && [precision, scale];
        return [step.path, step.kind, origin, type, list, step.entry, rounding];
      });
    return JSON.stringify([this.layer.stamp, names, readings]);
  }

  private stepsFor(names: string[]): Step[] {
    const needed = new Set(names);
    for (const name of needed) {
      this.steps.get(name)?.inputs.forEach((input) => needed.add(input));
    }
    return [...needed]
      .filter((name) => this.steps.has(name))
      .sort((a, b) => this.order.get(a)! - this.order.get(b)!)
      .map((name) => this.steps.get(name)!);
  }

  private async makerOf(step: Step, query: ReadQuery): Promise<Maker> {
    const fill = fillerOf(step);
    const totals = await this.totalsOf(step, query);
    const total = (request: TotalRequest): number | null => totals.get(request) ?? null;
    return (batch, done) => fill(batch, { total, propertiesAt: this.rowsOf(done, step.inputs) });
  }

  /** Totals are over all rows, whichever are being read. */
  private async totalsOf(
    step: Step,
    { onProgress }: ReadQuery,
  ): Promise<Map<TotalRequest, number | null>> {
    const keyOf = (request: TotalRequest): string =>
      request.fn + this.signature(request.properties);
    const results = new Map<TotalRequest, number | null>();
    const requests = withMembers(step).flatMap(({ formula }) => formula?.expression.totals ?? []);
    for (const request of requests) {
      const known = knownTotals.get(keyOf(request));
      if (known !== undefined) results.set(request, known);
    }
    const open = requests.filter((request) => !results.has(request));
    if (open.length === 0) return results;

    const totals = open.map(createTotal);
    const properties = open
      .flatMap((request) => request.properties)
      .filter((name) => this.steps.has(name));
    for await (const batch of this.read({ properties, onProgress: () => onProgress?.(0) })) {
      const rowAt = this.rowsOf(batch, properties);
      for (let index = 0; index < batch.length; index++) {
        for (const total of totals) total.add(rowAt(index));
      }
    }
    open.forEach((request, index) => {
      const result = totals[index]!.result();
      results.set(request, result);
      knownTotals.set(keyOf(request), result);
    });
    return results;
  }

  /** Hands out one object, filled anew for each row. */
  private rowsOf(batch: DesignedBatch, names: string[]): (index: number) => Row {
    const inputs = names.map((name) => ({
      property: this.steps.get(name)!.property,
      column: batch.properties.get(name)!.column,
    }));
    const row = Object.create(null) as Row;
    return (index) => {
      for (const { property, column } of inputs) {
        row[property.name] = designedValueAt(property, column, index);
      }
      return row;
    };
  }
}
