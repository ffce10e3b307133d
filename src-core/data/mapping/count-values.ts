import type { Scalar } from '../../model/project';
import { textOf } from '../../values/convert';
import { valueAt } from '../batch/column';
import type { ValueCount } from '../profile/report';
import type { OpenLayer } from './reader';

export interface FieldValues {
  /** The rows that were looked at. */
  rows: number;
  /** Commonest first, without empty ones. Past MOST_VALUES, values not seen before are left out. */
  values: ValueCount[];
}

const MOST_VALUES = 5000;

/** The values of some fields, in the first `mostRows` rows. */
export async function countValues(
  { store, typeName }: OpenLayer,
  columns: string[],
  onProgress: (fraction: number) => void,
  mostRows = Infinity,
): Promise<Map<string, FieldValues>> {
  const counts = new Map(columns.map((name) => [name, new Map<Scalar, number>()]));
  let rows = 0;
  for await (const batch of store.read(typeName, { columns, onProgress })) {
    const length = Math.min(batch.length, mostRows - rows);
    for (const [name, seen] of counts) {
      const column = batch.columns.get(name)!;
      for (let index = 0; index < length; index++) {
        const found = valueAt(column, index);
        if (found === null || found === '') continue;
        const value = typeof found === 'object' ? textOf(found) : found;
        if (seen.size < MOST_VALUES || seen.has(value)) seen.set(value, (seen.get(value) ?? 0) + 1);
      }
    }
    rows += length;
    if (rows >= mostRows) break;
  }
  return new Map(
    [...counts].map(([name, seen]) => {
      const values = [...seen].map(([value, count]) => ({ value, count }));
      return [name, { rows, values: values.sort((a, b) => b.count - a.count) }];
    }),
  );
}
