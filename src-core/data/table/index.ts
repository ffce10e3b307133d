// The rows of a type as a table: filtered, sorted and read a page at a time.
import { checkValue } from '../../constraints/check-value';
import type { Value } from '../../values/value';
import { violatingRows, type TypeData } from '../check';
import { Cache } from '../../util/cache';
import type { DesignedBatch, RowReader } from '../mapping/reader';
import { designedValueAt } from '../mapping/structured';
import type { DesignedRow, RowSelection } from '../profile/report';
import type { SelectedRows } from '../server';
import { compileFilter } from './filters';
import { SortKeys } from './sort-keys';

/** The selected rows in order. Without a list, it is every row as the source has them. */
export interface RowOrder {
  total: number;
  rows?: Uint32Array;
}

const MOST_KEPT_BYTES = 48_000_000;
const knownOrders = new Cache<Uint32Array>(MOST_KEPT_BYTES, (rows) => rows.byteLength + 100_000);

/** By the source's server where it has one that can, and else by reading the rows. */
export async function selectRows(data: TypeData, selection: RowSelection): Promise<SelectedRows> {
  const { reader } = data;
  const selected =
    !selection.violation && (await reader.layer.store.server?.select(reader, selection));
  if (selected) return selected;
  const order = await orderRows(data, selection);
  return {
    total: async () => order.total,
    stretch: async (offset, limit) => stretchOf(order, offset, limit),
    positionOf: async (row) => positionOf(order, row),
  };
}

export async function orderRows(data: TypeData, selection: RowSelection): Promise<RowOrder> {
  const { reader } = data;
  const among = selection.violation
    ? await violatingRows(data, selection.violation)
    : await reader.pickedRows(data.progress);
  const filters = (selection.filters ?? []).flatMap(
    (filter) => compileFilter(reader, filter) ?? [],
  );
  const sorted = selection.sort && reader.steps.get(selection.sort.property)?.property;
  const total = among?.length ?? (await reader.count());
  if (total === 0 || (filters.length === 0 && !sorted)) return { total, rows: among };

  const properties = [
    ...filters.flatMap((filter) => filter.properties),
    ...(sorted ? [sorted.name] : []),
  ];
  const labels = properties.map((name) => reader.steps.get(name)!.property.values);
  const key =
    reader.signature(properties) + JSON.stringify([selection, labels, among && idOf(among)]);
  let rows = knownOrders.get(key);
  if (!rows) {
    const kept = new Uint32Array(total);
    let count = 0;
    const sortKeys = sorted && new SortKeys(sorted.list ? 'json' : sorted.type);
    for await (const batch of reader.read({ properties, rows: among, onProgress: data.progress })) {
      const column = sorted && batch.properties.get(sorted.name)!.column;
      for (let index = 0; index < batch.length; index++) {
        if (!filters.every((filter) => filter.keeps(batch, index))) continue;
        kept[count++] = batch.rows[index]!;
        sortKeys?.add(column!, index);
      }
    }
    rows =
      sortKeys?.sort(kept.subarray(0, count), selection.sort!.descending) ?? kept.slice(0, count);
    knownOrders.set(key, rows);
  }
  return { total: rows.length, rows };
}

export function stretchOf({ total, rows }: RowOrder, offset: number, limit: number): number[] {
  const start = Math.max(0, offset);
  const length = Math.max(0, Math.min(limit, total - start));
  return Array.from({ length }, (_, at) => rows?.[start + at] ?? start + at);
}

export function positionOf({ total, rows }: RowOrder, row: number): number {
  return rows?.indexOf(row) ?? (row >= 0 && row < total ? row : -1);
}

/** In the order asked for, leaving out rows that do not exist. */
export async function readRows(
  { reader, progress }: TypeData,
  wanted: number[],
): Promise<DesignedRow[]> {
  const count = await reader.count();
  const rows = Uint32Array.from(new Set(wanted.filter((row) => row >= 0 && row < count))).sort();
  if (rows.length === 0) return [];
  const found = new Map<number, DesignedRow>();
  for await (const batch of reader.read({ rows, onProgress: progress })) {
    for (let index = 0; index < batch.length; index++)
      found.set(batch.rows[index]!, rowAt(reader, batch, index));
  }
  return wanted.flatMap((row) => found.get(row) ?? []);
}

function rowAt(reader: RowReader, batch: DesignedBatch, index: number): DesignedRow {
  const values: [string, Value][] = [];
  const problems: [string, string][] = [];
  for (const { name } of reader.type.properties) {
    const { kind, property } = reader.steps.get(name)!;
    const { column, failures } = batch.properties.get(name)!;
    const failure = failures.get(index);
    const value = failure ? failure.value : designedValueAt(property, column, index);
    const problem =
      failure?.reason ??
      (kind === 'broken'
        ? ''
        : checkValue(property, value)
            .map(({ message }) => message)
            .join(' '));
    values.push([name, value]);
    if (problem) problems.push([name, problem]);
  }
  return {
    row: batch.rows[index]!,
    values: Object.fromEntries(values),
    problems: Object.fromEntries(problems),
  };
}

const listIds = new WeakMap<Uint32Array, number>();
let listCount = 0;

/** A violation's rows stay the same list for as long as they hold. */
function idOf(rows: Uint32Array): number {
  if (!listIds.has(rows)) listIds.set(rows, listCount++);
  return listIds.get(rows)!;
}
