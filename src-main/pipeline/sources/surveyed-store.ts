import { basename } from 'node:path';
// The store of formats that declare nothing, so that a layer is known only by reading all of it.
import type { Batch } from '../../../src-core/data/batch/batch';
import type { Bounds } from '../../../src-core/geometry/bounds';
import type { GeometryColumn } from '../../../src-core/geometry/column';
import { GeometryProfiler } from '../../../src-core/data/profile/geometry';
import type { DataStore, LayerSchema, ReadQuery } from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import { counted } from '../../../src-core/util/text';
import type { Source } from '../../../src-core/model/project';
import { openDataFile, type DataFile } from '../files/data-file';
import { withoutExtension } from '../files/folder';

export interface SurveyedLayer {
  schema: LayerSchema;
  count: number;
  read(query: ReadQuery): Iterable<Batch>;
}

export type LayerOpeners = Map<string, () => SurveyedLayer | Promise<SurveyedLayer>>;

const ANY_CELLS = 50_000_000;
const MOST_CELLS_PER_BYTE = 20;

/** Cells that a file leaves out still take time, so a small file could ask for hours of work. */
export function refuseSparse({ name, size }: DataFile, rows: number, columns: number): void {
  if (rows * columns <= Math.max(ANY_CELLS, MOST_CELLS_PER_BYTE * size)) return;
  throw new InputError(
    `${name} has ${counted(rows, 'row')} and ${counted(columns, 'column')}, nearly all without ` +
      'a value. Leave out the columns that you do not need.',
  );
}

export class SurveyedStore implements DataStore {
  private readonly layers = new Map<string, SurveyedLayer>();
  private isClosed = false;

  constructor(
    private readonly openers: LayerOpeners,
    private readonly release: () => void,
  ) {}

  async typeNames(): Promise<string[]> {
    return [...this.openers.keys()];
  }

  async schema(typeName: string): Promise<LayerSchema> {
    return { ...(await this.layer(typeName)).schema, name: typeName };
  }

  async count(typeName: string): Promise<number> {
    return (await this.layer(typeName)).count;
  }

  async bounds(typeName: string): Promise<Bounds | undefined> {
    const layer = await this.layer(typeName);
    const name = layer.schema.properties.find(({ type }) => type === 'geometry')?.name;
    if (name === undefined) return undefined;
    const profiler = new GeometryProfiler();
    for (const { columns } of layer.read({ columns: [name] })) {
      profiler.add(columns.get(name) as GeometryColumn);
    }
    return profiler.finish(name).extent;
  }

  async *read(typeName: string, query: ReadQuery = {}): AsyncIterable<Batch> {
    yield* (await this.layer(typeName)).read(query);
  }

  async close(): Promise<void> {
    if (!this.isClosed) this.release();
    this.isClosed = true;
  }

  private async layer(typeName: string): Promise<SurveyedLayer> {
    const open = this.openers.get(typeName);
    if (!open) throw new InputError(`The source has no layer "${typeName}".`);
    if (!this.layers.has(typeName)) this.layers.set(typeName, await open());
    return this.layers.get(typeName)!;
  }
}

/** A file that is one layer, named after it unless it states a name. */
export function storeOfOneLayer(
  path: string,
  source: Source,
  layerOf: (file: DataFile, name: string, source: Source) => SurveyedLayer,
  statedName?: (file: DataFile) => string | undefined,
): DataStore {
  const file = openDataFile(path, basename(path));
  const name = statedName?.(file) ?? withoutExtension(file.name);
  return new SurveyedStore(new Map([[name, () => layerOf(file, name, source)]]), file.close);
}
