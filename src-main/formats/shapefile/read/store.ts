import { basename, dirname } from 'node:path';
import type { Batch } from '../../../../src-core/data/batch/batch';
import type { Bounds } from '../../../../src-core/geometry/bounds';
import type { DataStore, LayerSchema, ReadQuery } from '../../../../src-core/data/store';
import { InputError } from '../../../../src-core/util/input-error';
import type { Source } from '../../../../src-core/model/project';
import type { DataFile, FileSet } from '../../../pipeline/files/data-file';
import { extensionOf, openFolder, withoutExtension } from '../../../pipeline/files/folder';
import { describeLayer, type LayerFiles, type ShapefileLayer } from './layer';
import { mainOf, membersOf, READ_EXTENSIONS } from './members';
import { readBatches, rowCountOf } from './read';

/** Quicker to open, as the table is not surveyed. Rows that it marks as deleted are read too. */
export async function openShapesOnly(
  source: Source,
): Promise<{ store: DataStore; typeName: string }> {
  const { path = '' } = source;
  const files = await openFolder(dirname(path));
  const names = files.names.filter((name) => extensionOf(name) !== 'dbf');
  const store = storeAmong({ ...files, names }, basename(path), source);
  const [typeName = ''] = await store.typeNames();
  return { store, typeName };
}

export async function openShapefile(path: string, source: Source): Promise<DataStore> {
  return storeAmong(await openFolder(dirname(path)), basename(path), source);
}

function storeAmong(files: FileSet, name: string, source: Source): DataStore {
  const main = mainOf(membersOf(name, files.names), []);
  if (main) return new ShapefileStore(files, new Map([[withoutExtension(main), main]]), source);
  throw new InputError(
    `${name} is a part of a shapefile, but ${withoutExtension(name)}.shp is missing. ` +
      'Put all of its files in one folder.',
  );
}

export class ShapefileStore implements DataStore {
  private readonly layers = new Map<string, Promise<ShapefileLayer>>();
  private readonly opened: DataFile[] = [];

  constructor(
    private readonly files: FileSet,
    private readonly shpNames: Map<string, string>,
    private readonly source: Source,
  ) {}

  async typeNames(): Promise<string[]> {
    return [...this.shpNames.keys()];
  }

  async schema(typeName: string): Promise<LayerSchema> {
    return (await this.layer(typeName)).schema;
  }

  async count(typeName: string): Promise<number> {
    return rowCountOf(await this.layer(typeName));
  }

  /** As the header states them, which may be wider than the rows. */
  async bounds(typeName: string): Promise<Bounds | undefined> {
    const { shp } = await this.layer(typeName);
    if (!shp) return undefined;
    const { bounds, offsets, type } = shp;
    return type && offsets.length > 0 && bounds.every(Number.isFinite) ? bounds : undefined;
  }

  async *read(typeName: string, query: ReadQuery = {}): AsyncIterable<Batch> {
    yield* readBatches(await this.layer(typeName), query);
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.layers.values());
    this.layers.clear();
    for (const file of this.opened.splice(0)) file.close();
    this.files.close();
  }

  private layer(typeName: string): Promise<ShapefileLayer> {
    if (!this.layers.has(typeName)) this.layers.set(typeName, this.openLayer(typeName));
    return this.layers.get(typeName)!;
  }

  private async openLayer(typeName: string): Promise<ShapefileLayer> {
    const shpName = this.shpNames.get(typeName);
    if (!shpName) throw new InputError(`${this.source.path} has no layer "${typeName}".`);
    const members = membersOf(shpName, this.files.names);
    const files: LayerFiles = {};
    for (const extension of READ_EXTENSIONS) {
      const name = members.get(extension);
      if (name) this.opened.push((files[extension] = await this.files.open(name)));
    }
    return describeLayer(typeName, files, this.source);
  }
}
