import type { Batch } from '../../../../src-core/data/batch/batch';
import { emptyBounds, extendBounds, type Bounds } from '../../../../src-core/geometry/bounds';
import type { DataStore, LayerSchema, ReadQuery } from '../../../../src-core/data/store';
import { InputError } from '../../../../src-core/util/input-error';
import { countRows, readShapes, readTable, type StoredTable } from './read';
import type { SqliteFile } from '../../../pipeline/sqlite';

/** The tables of an SQLite file as layers. Each is described when it is first asked for. */
export class TableStore implements DataStore {
  private readonly tables = new Map<string, StoredTable>();

  constructor(
    private readonly db: SqliteFile,
    private readonly names: string[],
    private readonly describe: (typeName: string) => StoredTable,
  ) {}

  async typeNames(): Promise<string[]> {
    return this.names;
  }

  async schema(typeName: string): Promise<LayerSchema> {
    return this.table(typeName).schema;
  }

  async count(typeName: string): Promise<number> {
    return countRows(this.db, this.table(typeName));
  }

  /** From the rows, because the extent that a file states is often out of date. */
  async bounds(typeName: string): Promise<Bounds | undefined> {
    const bounds = emptyBounds();
    for (const [{ xy }] of readShapes(this.db, this.table(typeName))) {
      extendBounds(bounds, xy, 0, xy.length / 2);
    }
    return bounds[0] <= bounds[2] ? bounds : undefined;
  }

  async *read(typeName: string, query: ReadQuery = {}): AsyncIterable<Batch> {
    yield* readTable(this.db, this.table(typeName), query);
  }

  async close(): Promise<void> {
    this.db.close();
  }

  private table(typeName: string): StoredTable {
    if (!this.names.includes(typeName)) {
      throw new InputError(`${this.db.name} has no layer "${typeName}".`);
    }
    if (!this.tables.has(typeName)) this.tables.set(typeName, this.describe(typeName));
    return this.tables.get(typeName)!;
  }
}
