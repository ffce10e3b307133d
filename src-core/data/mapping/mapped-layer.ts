// A layer as one type sees it: corrected, and with only the rows that its filter picks. Rows keep
// their numbers, so `count` stays that of the whole layer.
import type { Diagnostic } from '../../model/diagnostic';
import { child } from '../../model/pointer';
import type { ResolvedType } from '../../model/resolve';
import { Cache } from '../../util/cache';
import { compileFilter, filterProperties, tryParseFilter } from '../../values/cql';
import type { Row } from '../../values/value';
import type { Batch } from '../batch/batch';
import { valueAt } from '../batch/column';
import { take, takeRows } from '../batch/take-rows';
import { storedType } from '../profile';
import type { ServerSide } from '../server';
import type { DataStore, LayerSchema, ReadQuery } from '../store';
import { correctColumn, locateCorrections, type CorrectedCells } from './corrections';
import { fieldsReadBy, type Step } from './plan';
import type { OpenLayer } from './reader';
import { fieldNamed, unknownField } from './source-fields';

interface RowFilter {
  columns: string[];
  pick(batch: Batch): Batch;
}

const knownCorrections = new Cache<CorrectedCells>(20);

export function mappedLayer(
  type: ResolvedType,
  layer: OpenLayer,
  steps: Map<string, Step>,
  diagnostics: Diagnostic[],
): OpenLayer {
  const { filter: text = '', corrections = [] } = type.source ?? {};
  const corrected = new Set(corrections.map(({ field }) => field));
  const altered = [...steps.values()].filter((step) => isAltered(step, corrected));
  const filter = text.trim() ? rowFilter(type, layer.schema, text, diagnostics) : undefined;
  const { store } = layer;
  if (!filter && corrections.length === 0 && !(store.server && altered.length > 0)) return layer;

  const stamp =
    layer.stamp + JSON.stringify([text, corrections.length > 0 && type.path, corrections]);
  const cellsFor = async ({ onProgress }: ReadQuery): Promise<CorrectedCells> => {
    const found =
      knownCorrections.get(stamp) ?? (await locateCorrections(type, layer, () => onProgress?.(0)));
    knownCorrections.set(stamp, found);
    return found;
  };
  const mapped: DataStore = {
    server: store.server && limitedServer(store.server, altered, filter !== undefined),
    typeNames: () => store.typeNames(),
    schema: (name) => store.schema(name),
    count: (name) => store.count(name),
    bounds: (name) => store.bounds(name),
    close: () => store.close(),
    async *read(name, query = {}) {
      const { cells, diagnostics: outdated } = await cellsFor(query);
      outdated.forEach((one) => query.onDiagnostic?.(one));
      const columns = query.columns && [...new Set([...query.columns, ...(filter?.columns ?? [])])];
      for await (const read of store.read(name, { ...query, columns })) {
        const batch = { ...read, columns: new Map(read.columns) };
        for (const [field, column] of read.columns) {
          if (cells.has(field))
            batch.columns.set(field, correctColumn(column, read, cells.get(field)!));
        }
        const picked = filter?.pick(batch) ?? batch;
        if (picked.length > 0) yield picked;
      }
    },
  };
  return { ...layer, store: mapped, stamp };
}

/** It reads a field, but the values in a database's column are not simply its own. */
function isAltered(step: Step, corrected: Set<string>): boolean {
  const { kind, formula, members, entry } = step;
  if (kind !== 'field') return false;
  const isMade = formula !== undefined || members.length > 0 || entry.fallback !== undefined;
  return isMade || fieldsReadBy(step).some(({ name }) => corrected.has(name));
}

/** Candidates among all rows include those among the picked ones, so a filter does not matter to them. */
function limitedServer(server: ServerSide, altered: Step[], isFiltered: boolean): ServerSide {
  const names = new Set(altered.map(({ path }) => path));
  const isAsStored = !isFiltered && names.size === 0;
  return {
    ...server,
    spatialOutcome: async (query) => (isAsStored ? server.spatialOutcome(query) : undefined),
    candidateRows: async (query) =>
      query.properties.some((name) => names.has(name)) ? undefined : server.candidateRows(query),
    select: async (reader, selection) =>
      isAsStored ? server.select(reader, selection) : undefined,
  };
}

/** One that cannot be used picks no row. The design checks report bad syntax. */
function rowFilter(
  type: ResolvedType,
  schema: LayerSchema,
  text: string,
  diagnostics: Diagnostic[],
): RowFilter {
  const parsed = tryParseFilter(text);
  const names = parsed ? filterProperties(parsed) : [];
  const fields = names.flatMap((name) => {
    const field = fieldNamed(schema, name);
    const path = child(type.path, 'source', 'filter');
    if (!field) diagnostics.push(unknownField(type, schema, name, 'its filter', path));
    return field ? { name, field } : [];
  });
  const types = new Map(fields.map(({ name, field }) => [name, storedType(field, schema)]));
  const passes =
    parsed && fields.length === names.length ? compileFilter(parsed, types) : () => false;
  const row = Object.create(null) as Row;
  return {
    columns: fields.map(({ field }) => field.name),
    pick(batch) {
      const kept: number[] = [];
      for (let index = 0; index < batch.length; index++) {
        for (const { name, field } of fields)
          row[name] = valueAt(batch.columns.get(field.name)!, index);
        if (passes(row)) kept.push(index);
      }
      if (kept.length === batch.length) return batch;
      const indexes = Uint32Array.from(kept);
      return {
        length: indexes.length,
        rows: take(batch.rows, indexes),
        columns: new Map([...batch.columns].map(([name, one]) => [name, takeRows(one, indexes)])),
      };
    },
  };
}
