// Rows through SQL: for any file, in any order, and with every constraint checked.
import type { Batch, Column } from '../../../../src-core/data/batch/batch';
import { textAt, valueAt } from '../../../../src-core/data/batch/column';
import { storedDatetime } from '../../../../src-core/formats/geopackage/ddl';
import { quoteName } from '../../../../src-core/util/quote';
import type { GpkgColumn, GpkgTable } from '../../../../src-core/formats/geopackage/plan';
import { FILE, type Connection } from '../../../pipeline/sqlite';
import type { ShapeEncoder } from './shapes';

export type Bound = string | number | bigint | Buffer | null;

const VALUES_AT_ONCE = 2000;

/** The properties that the rows of a table are made of. */
export function propertiesOf({ key, columns }: GpkgTable): string[] {
  return [...new Set([key, ...columns].flatMap(({ property }) => property?.name ?? []))];
}

/** The integer key of each row of a batch: its own, or counted on from `lastKey`. */
export function keysOf(
  { key }: Pick<GpkgTable, 'key'>,
  batch: Batch,
  lastKey: number,
): (index: number) => number | bigint {
  if (!key.property) return (index) => lastKey + index + 1;
  const { values } = batch.columns.get(key.property.name) as Extract<Column, { values: unknown }>;
  return (index) => values[index]!;
}

/** Returns what inserts one batch after another. The spatial index must not exist meanwhile. */
export function rowInserter(
  db: Connection,
  table: GpkgTable,
  shapes: ShapeEncoder,
  lastKey = 0,
): (batch: Batch) => void {
  const columns = table.columns.filter(({ name }) => name !== table.key.name);
  const names = [table.key, ...columns].map(({ name }) => quoteName(name));
  const marks = `(${names.map(() => '?').join()})`;
  const statementFor = (rows: number): ReturnType<Connection['prepare']> =>
    db.prepare(
      `INSERT INTO ${FILE}.${quoteName(table.name)} (${names.join()}) VALUES ${Array(rows).fill(marks).join()}`,
    );
  const rowsAtOnce = Math.ceil(VALUES_AT_ONCE / names.length);
  const [many, one] = [statementFor(rowsAtOnce), statementFor(1)];

  return (batch) => {
    const keyAt = keysOf(table, batch, lastKey);
    const sources = columns.map(({ property }) => batch.columns.get(property.name)!);
    for (let index = 0; index < batch.length;) {
      const rows = batch.length - index >= rowsAtOnce ? rowsAtOnce : 1;
      const values: Bound[] = [];
      for (const end = index + rows; index < end; index++) {
        const key = keyAt(index);
        values.push(key);
        for (let at = 0; at < columns.length; at++) {
          values.push(boundAt(columns[at]!, sources[at]!, index, key, shapes));
        }
      }
      (rows === 1 ? one : many).run(values);
    }
    lastKey += batch.length;
  };
}

export function boundAt(
  { storage }: GpkgColumn,
  column: Column,
  index: number,
  key: number | bigint,
  shapes: ShapeEncoder,
): Bound {
  if (column.nulls[index]) return null;
  if (column.kind === 'geometry') {
    const blob = Buffer.allocUnsafe(shapes.sizeOf(column, index));
    shapes.write(new DataView(blob.buffer), blob.byteOffset, column, index, key);
    return blob;
  }
  if (column.kind === 'date') return valueAt(column, index) as string;
  if (column.kind !== 'bytes') return column.values[index]!;
  if (storage === 'blob') {
    return Buffer.from(column.bytes.subarray(column.starts[index], column.ends[index]));
  }
  const text = textAt(column, index);
  if (storage === 'real') return Number(text);
  return column.type === 'datetime' ? storedDatetime(text) : text;
}
