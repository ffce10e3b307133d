// Profiles every row of a layer of any store, in memory that does not grow with the rows.
import type { Diagnostic } from '../../model/diagnostic';
import type { Property, ValueType } from '../../model/project';
import { VALUE_TYPES } from '../../model/value-types';
import type { Value } from '../../values/value';
import type { Batch } from '../batch/batch';
import type { GeometryColumn } from '../../geometry/column';
import { valueAt } from '../batch/column';
import type { AttributeColumn, AttributeType } from '../batch/column-builder';
import { BytesProfiler } from './bytes';
import type { FieldProfiler } from './field';
import { fitRowRules } from './fit-row-rules';
import { fitRules } from './fit-rules';
import { GeometryProfiler } from './geometry';
import { NumberProfiler } from './numbers';
import type { FieldProfile, LayerReport, ColumnsProfile } from './report';
import type { DataStore, LayerSchema } from '../store';
import { widenColumn, widerType } from '../batch/widen';

export interface ProfileOptions {
  sampleRows: number;
  /** What it throws ends the work. */
  onProgress?: (fraction: number) => void;
  /** Given where another thread is profiling the columns of `secondShare`. */
  shared?: Promise<ColumnsProfile>;
}

const BYTES_TYPES = ['text', 'decimal', 'time', 'datetime', 'uuid', 'json', 'binary'];

export function fieldProfiler(type: AttributeType): FieldProfiler {
  return BYTES_TYPES.includes(type) ? new BytesProfiler(type) : new NumberProfiler(type);
}

/** One field on its way through the batches. */
class FieldPass {
  private profiler: FieldProfiler;
  private isEmpty = true;
  /** A later batch needed a wider type than earlier ones were counted in. */
  isStale = false;
  sample: Value[] = [];

  constructor(
    readonly name: string,
    declared: AttributeType,
  ) {
    this.profiler = fieldProfiler(declared);
  }

  restart(): void {
    this.profiler = fieldProfiler(this.profiler.type);
    this.isEmpty = true;
    this.isStale = false;
    this.sample = [];
  }

  add(batch: Batch, sampleRows: number): void {
    const read = batch.columns.get(this.name) as AttributeColumn;
    const column = widenColumn(read, widerType(this.profiler.type, read.type));
    if (column.type !== this.profiler.type) {
      this.isStale ||= !this.isEmpty;
      this.profiler = fieldProfiler(column.type);
    }
    this.isEmpty = false;
    if (!this.isStale) this.profiler.add(column);
    for (let index = 0; index < batch.length && this.sample.length < sampleRows; index++) {
      this.sample.push(valueAt(column, index));
    }
  }

  finish(): FieldProfile {
    return this.profiler.finish(this.name);
  }
}

/** About half of the work on a layer: its shapes and every third field. */
export function secondShare({ properties }: LayerSchema): Property[] {
  return properties.filter(({ type }, index) => type === 'geometry' || index % 3 === 2);
}

export async function profileLayer(
  store: DataStore,
  typeName: string,
  { sampleRows, onProgress, shared }: ProfileOptions,
): Promise<Omit<LayerReport, 'source' | 'format'>> {
  if (store.server) return store.server.profile(typeName, { sampleRows, onProgress });
  const schema = await store.schema(typeName);
  const elsewhere = new Set(shared ? secondShare(schema) : []);
  const own = schema.properties.filter((property) => !elsewhere.has(property));
  const parts = [await profileColumns(store, typeName, own, { sampleRows, onProgress })];
  if (shared) parts.push(await shared);

  const { count } = parts[0]!;
  const attributes = schema.properties.filter(({ type }) => type !== 'geometry');
  const profiles = new Map(parts.flatMap((part) => part.fields).map((one) => [one.name, one]));
  const fields = attributes.map(({ name }) => profiles.get(name)!);
  const samples = new Map(parts.flatMap((part) => part.samples));
  // What the shapes needed is told first.
  const found = [...parts].reverse().flatMap((part) => part.diagnostics);
  const diagnostics = [...schema.diagnostics, ...found];
  fields.forEach(({ name, type }, index) => {
    const declared = storedType(attributes[index]!, schema);
    if (type !== declared) diagnostics.push(widened(schema.name, name, declared, type));
  });
  const tick = (): void => onProgress?.(1);
  const fitted = await fitRules(store, typeName, { schema, count, fields }, tick);
  const ruled = await fitRowRules(store, typeName, fitted.schema, tick);
  return {
    schema: ruled.schema,
    count,
    fields,
    geometries: parts.flatMap((part) => part.geometries),
    sample: Array.from({ length: Math.min(count, sampleRows) }, (_, row) =>
      Object.fromEntries(fields.map(({ name }) => [name, samples.get(name)![row] ?? null])),
    ),
    diagnostics: [...diagnostics, ...fitted.diagnostics, ...ruled.diagnostics],
  };
}

export async function profileColumns(
  store: DataStore,
  typeName: string,
  properties: Property[],
  { sampleRows, onProgress }: ProfileOptions,
): Promise<ColumnsProfile> {
  const schema = await store.schema(typeName);
  const fields = properties
    .filter(({ type }) => type !== 'geometry')
    .map((property) => new FieldPass(property.name, storedType(property, schema)));
  const geometries = properties
    .filter(({ type }) => type === 'geometry')
    .map(({ name, geometry }) => {
      return { name, profiler: new GeometryProfiler(geometry) };
    });

  let count = 0;
  const diagnostics: Diagnostic[] = [];
  const onDiagnostic = (diagnostic: Diagnostic): void => void diagnostics.push(diagnostic);
  const isAll = properties.length === schema.properties.length;
  const columns = isAll ? undefined : properties.map(({ name }) => name);
  for await (const batch of store.read(typeName, { columns, onProgress, onDiagnostic })) {
    count += batch.length;
    for (const field of fields) field.add(batch, sampleRows);
    for (const { name, profiler } of geometries) {
      profiler.add(batch.columns.get(name) as GeometryColumn);
    }
  }

  // Counts cannot be carried over to a wider type, so such fields alone are read again.
  for (let stale; (stale = fields.filter(({ isStale }) => isStale)).length > 0;) {
    for (const field of stale) field.restart();
    const query = { columns: stale.map(({ name }) => name), onProgress: () => onProgress?.(1) };
    for await (const batch of store.read(typeName, query)) {
      for (const field of stale) field.add(batch, sampleRows);
    }
  }
  return {
    count,
    fields: fields.map((field) => field.finish()),
    samples: fields.map(({ name, sample }) => [name, sample]),
    geometries: geometries.map(({ name, profiler }) => profiler.finish(name)),
    diagnostics,
  };
}

/** The type of the column that a store gives for an attribute. */
export function storedType(
  { type, propertyType, maxOccurs = 1 }: Property,
  { propertyTypes }: LayerSchema,
): AttributeType {
  const stored = type ?? propertyTypes?.find(({ name }) => name === propertyType)?.type ?? 'text';
  return stored === 'object' || maxOccurs !== 1 ? 'json' : (stored as AttributeType);
}

function widened(layer: string, name: string, declared: ValueType, type: ValueType): Diagnostic {
  const [from, to] = [declared, type].map((one) => VALUE_TYPES[one].label.toLowerCase());
  const message = `${layer}: "${name}" is declared as ${from}, but is read as ${to} so that every value fits.`;
  return { code: 'type-widened', severity: 'info', message, path: '' };
}
