// A zip or a folder as one store, with the layers of every dataset in it.
import { createReadStream, createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, join, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Batch } from '../../src-core/data/batch/batch';
import type { Bounds } from '../../src-core/geometry/bounds';
import type { DataStore, LayerSchema, ReadQuery } from '../../src-core/data/store';
import { InputError } from '../../src-core/util/input-error';
import type { Source } from '../../src-core/model/project';
import { freeName } from '../../src-core/util/text';
import { scratchFolder } from '../system/scratch';
import { openDataFile, type FileSet } from '../pipeline/files/data-file';
import { extensionOf, isFolder, openFolder, withoutExtension } from '../pipeline/files/folder';
import { Kept } from '../pipeline/files/kept';
import { openZip } from '../pipeline/sources/zip';
import { HoldsNoData, type Dataset } from '../pipeline/format';
import { layersAmong } from '../formats/shapefile/read/members';
import { ShapefileStore } from '../formats/shapefile/read/store';

/** What a container needs of the registry. */
export interface Formats {
  datasetsAmong(names: readonly string[]): Dataset[];
  /** Nothing for a file that is not data. */
  labelOf(path: string, source: Source): Promise<string | undefined>;
  open(source: Source): Promise<DataStore>;
}

interface Member {
  /** The dataset's main file, as the container names it. */
  main: string;
  typeName: string;
  label: string;
  /** Absent for shapefiles and DBF tables, which are read in place. */
  path?: string;
}

const listings = new Kept<Promise<Map<string, Member>>>();

export async function openContainer(
  path: string,
  source: Source,
  formats: Formats,
): Promise<ContainerStore> {
  const isZip = !(await isFolder(path));
  const files = await (isZip ? openZip(path) : openFolder(path, { nested: true }));
  try {
    const stamp = isZip ? stampOf(path) : undefined;
    const locate = async (dataset: Dataset): Promise<string> =>
      stamp ? unpack(files, dataset, stamp) : join(path, dataset.main!);
    const list = (): Promise<Map<string, Member>> => listMembers(files, locate, source, formats);
    const members = await (stamp ? listings.get([stamp, { ...source, layer: '' }], list) : list());
    if (members.size > 0) return new ContainerStore(files, members, source, formats);
    throw new HoldsNoData(`${basename(path)} holds no data that can be read.`);
  } catch (error) {
    files.close();
    throw error;
  }
}

function stampOf(path: string): string {
  const file = openDataFile(path, path);
  file.close();
  return file.stamp;
}

async function listMembers(
  files: FileSet,
  locate: (dataset: Dataset) => Promise<string>,
  source: Source,
  formats: Formats,
): Promise<Map<string, Member>> {
  const members = new Map<string, Member>();
  for (const [typeName, main] of layersAmong(files.names)) {
    members.set(typeName, { main, typeName, label: 'Shapefile' });
  }
  for (const dataset of formats.datasetsAmong(files.names)) {
    const { main } = dataset;
    if (main === undefined || ['shp', 'zip'].includes(extensionOf(main))) continue;
    const path = extensionOf(main) === 'dbf' ? undefined : await locate(dataset);
    const label = path ? await formats.labelOf(path, source) : 'DBF table';
    if (label === undefined) continue;
    const stem = withoutExtension(posix.basename(main));
    for (const typeName of path ? await typeNamesOf({ ...source, path }, formats) : [main]) {
      const own = !path || typeName === withoutExtension(basename(path)) ? stem : typeName;
      const wanted = members.has(own) ? (own === stem ? main : `${main}/${own}`) : own;
      const name = freeName(wanted, (taken) => members.has(taken));
      members.set(name, { main, typeName, label, path });
    }
  }
  return members;
}

/** A damaged file is listed by its name, so that its fault shows and costs only itself. */
async function typeNamesOf(source: Source, formats: Formats): Promise<string[]> {
  try {
    const store = await formats.open(source);
    return await store.typeNames().finally(() => store.close());
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [withoutExtension(basename(source.path!))];
  }
}

/** Only the last part of a name reaches the disk, without what any system treats specially. */
function harmless(name: string): string {
  const plain = [...posix.basename(name).replace(/[^\p{L}\p{N} ._()-]/gu, '_')].slice(-60).join('');
  return /^(?:\.|(?:con|prn|aux|nul|com\d|lpt\d)\b)/i.test(plain) ? `_${plain}` : plain;
}

async function unpack(files: FileSet, { main = '', all }: Dataset, stamp: string): Promise<string> {
  const isFolderOfFiles = !all.includes(main);
  const geodatabase = /\.gdb$/i.test(main) ? harmless(main) : 'data.gdb';
  const inner = isFolderOfFiles ? geodatabase : '.';
  const folder = await scratchFolder([stamp, main], async (staged) => {
    await mkdir(join(staged, inner), { recursive: true });
    for (const name of all) {
      const entry = await files.open(name);
      const content = createReadStream('', { fd: entry.descriptor, start: 0, autoClose: false });
      const copy = createWriteStream(join(staged, inner, harmless(name)));
      await pipeline(content, copy).finally(() => entry.close());
    }
  });
  return join(folder, isFolderOfFiles ? inner : harmless(main));
}

export class ContainerStore implements DataStore {
  private readonly stores = new Map<string, Promise<DataStore>>();

  constructor(
    private readonly files: FileSet,
    private readonly members: Map<string, Member>,
    private readonly source: Source,
    private readonly formats: Formats,
  ) {}

  labelOf(name: string): string {
    return this.member(name).label;
  }

  async typeNames(): Promise<string[]> {
    return [...this.members.keys()];
  }

  async schema(name: string): Promise<LayerSchema> {
    return { ...(await (await this.storeOf(name)).schema(this.member(name).typeName)), name };
  }

  async count(name: string): Promise<number> {
    return (await this.storeOf(name)).count(this.member(name).typeName);
  }

  async bounds(name: string): Promise<Bounds | undefined> {
    return (await this.storeOf(name)).bounds(this.member(name).typeName);
  }

  async *read(name: string, query?: ReadQuery): AsyncIterable<Batch> {
    yield* (await this.storeOf(name)).read(this.member(name).typeName, query);
  }

  async close(): Promise<void> {
    const stores = [...this.stores.values()];
    this.stores.clear();
    await Promise.allSettled(stores.map(async (store) => (await store).close()));
    this.files.close();
  }

  private member(name: string): Member {
    const member = this.members.get(name);
    if (member) return member;
    throw new InputError(`${this.source.path} has no layer "${name}".`);
  }

  private storeOf(name: string): Promise<DataStore> {
    const { main, typeName, path } = this.member(name);
    const { source, stores } = this;
    if (!stores.has(main)) {
      const lent = { ...this.files, close() {} };
      const inPlace = async (): Promise<DataStore> =>
        new ShapefileStore(lent, new Map([[typeName, main]]), source);
      stores.set(main, path ? this.formats.open({ ...source, path }) : inPlace());
    }
    return stores.get(main)!;
  }
}
