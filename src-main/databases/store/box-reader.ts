// Fetches the shapes in a box together with their row numbers, by the spatial index where it can.
import type { Bounds } from '../../../src-core/geometry/bounds';
import type { GeometryColumn } from '../../../src-core/geometry/column';
import { WkbReader } from '../../../src-core/geometry/wkb-writer';
import { ROW, type ServerTable } from './table';
import { geometryColumn } from './values';

/** A stretch of keys without a gap. */
interface Run {
  key: bigint;
  row: number;
}

export interface Shapes {
  rows: number[];
  column: GeometryColumn;
}

const MOST_RUNS = 500_000;

/**
 * Where a key is a whole number, its gaps tell the row number of any key. Otherwise the server has
 * to count through the table for each box. The last run is empty and marks the end.
 */
export async function runsOf(table: ServerTable): Promise<Run[] | undefined> {
  const [name, ...more] = table.live.primaryKey?.columns ?? [];
  if (name === undefined || more.length > 0 || table.isShape(name)) return undefined;
  const { type, value } = table.field(name);
  if (!type.startsWith('int')) return undefined;
  const found = await table.session.rows(`SELECT k, n FROM (
    SELECT ${value} AS k, lag(${value}) OVER keys_in_order AS earlier, row_number() OVER keys_in_order AS n
    FROM ${table.from} WINDOW keys_in_order AS (ORDER BY ${value})) steps
    WHERE CASE WHEN earlier IS NULL THEN TRUE ELSE k - 1 <> earlier END ORDER BY n LIMIT ${MOST_RUNS}`);
  if (found.length === MOST_RUNS) return undefined;
  const runs = found.map(({ k, n }) => ({ key: BigInt(k as string), row: Number(n) - 1 }));
  return [...runs, { key: 2n ** 64n, row: await table.count() }];
}

export async function shapesIn(
  table: ServerTable,
  name: string,
  runs: Run[] | undefined,
  box: Bounds,
  limit: number,
  /** From 0 to 1: takes about this share of the shapes, from all over the box. */
  share: number,
): Promise<Shapes> {
  const { wkb, meets } = table.shape(name);
  const meeting = meets(box, table.srids.get(name)!);
  const id = runs ? table.field(table.live.primaryKey!.columns[0]!).value : ROW;
  const from = runs ? `${table.from} WHERE ${meeting}` : table.numbered([name], meeting);
  // The same rows each time, and without the stripes that every tenth row of a grid would give.
  const digits = Math.ceil(share * 0xffff)
    .toString(16)
    .padStart(4, '0');
  const some = share < 1 ? ` AND md5(concat(${id})) < '${digits}'` : '';
  const found = await table.session.rows(
    `SELECT ${id} AS id, ${wkb} AS shape FROM ${from}${some} LIMIT ${limit}`,
  );
  const known = found
    .map(({ id, shape }) => ({ shape, row: runs ? rowOf(BigInt(id as string), runs) : Number(id) }))
    .filter(({ row }) => row >= 0)
    .sort((a, b) => a.row - b.row);
  const cells = known.map(({ shape }) => shape);
  return {
    rows: known.map(({ row }) => row),
    column: geometryColumn(cells, new WkbReader(), () => undefined),
  };
}

export function countIn(table: ServerTable, name: string, box: Bounds): Promise<number> {
  const meeting = table.shape(name).meets(box, table.srids.get(name)!);
  return table.session.number(`SELECT count(*) FROM ${table.from} WHERE ${meeting}`);
}

/** -1 for a key that came after the runs were read. */
function rowOf(key: bigint, runs: Run[]): number {
  let [low, high] = [-1, runs.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (runs[middle]!.key <= key) low = middle;
    else high = middle - 1;
  }
  const row = low < 0 ? Infinity : runs[low]!.row + Number(key - runs[low]!.key);
  return row < runs[low + 1]!.row ? row : -1;
}
