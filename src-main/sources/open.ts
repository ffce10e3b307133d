import { basename, dirname, join } from 'node:path';
import type { DataStore, SourceOfType } from '../../src-core/data/store';
import { InputError } from '../../src-core/util/input-error';
import type { Source } from '../../src-core/model/project';
import { ContainerStore, openContainer, type Formats } from './container';
import { isInDatabase, openDatabaseStore } from '../databases/store/sources';
import type { DatabaseStore } from '../databases/store/store';
import { extensionOf, isFolder, listFiles, withoutExtension } from '../pipeline/files/folder';
import { filegdbFormat } from '../formats/filegdb';
import { FILE_FORMATS } from '../formats/registry';
import type { Dataset, FileFormat } from '../pipeline/format';
import { mayHoldData, recognise } from './recognise';
import { nameOfAddress } from '../services/web/address';
import { labelOfService } from '../services/web/service';
import { visit } from './web/visit';

const READABLE = FILE_FORMATS.map(({ label, extensions }) => `${label} (.${extensions[0]})`).join(
  ', ',
);

const FOR_CONTAINERS: Formats = {
  datasetsAmong,
  labelOf: async (path, source) => (await formatInside(path, source))?.label,
  open: openStore,
};

/** The format that a name suggests. */
export function formatOf(path: string): FileFormat | undefined {
  return FILE_FORMATS.findLast((format) => format.claims(basename(path)));
}

function formatInside(path: string, source: Source): Promise<FileFormat | undefined> {
  return recognise(path, formatOf(path), source);
}

/** The path is absolute. A folder or zip opens as all that is in it. The caller closes the store. */
export async function openStore(source: Source): Promise<DataStore> {
  if (source.url !== undefined) return (await import('./web/store')).openWebStore(source);
  if (isInDatabase(source)) return openDatabaseStore(source);
  const path = pathOf(source);
  const isContainer = (await isFolder(path)) || extensionOf(path) === 'zip';
  if (isContainer && !filegdbFormat.claims(path)) {
    return openContainer(path, source, FOR_CONTAINERS);
  }
  const format = await formatInside(path, source);
  if (format) return format.read(path, source);
  throw new InputError(`${basename(path)} is not a kind of data that can be read: ${READABLE}.`);
}

/** The format of an open layer, for people. */
export async function formatLabel(
  source: Source,
  store: DataStore,
  typeName: string,
): Promise<string> {
  if (store instanceof ContainerStore) return store.labelOf(typeName);
  if (store.server) return (store as DatabaseStore).label;
  const found = source.url === undefined ? { path: pathOf(source) } : await visit(source.url);
  if ('service' in found) return labelOfService(found.service);
  return (await formatInside(found.path, source))!.label;
}

/** Opens the layer that the source names, or else its only one. The caller closes the store. */
export async function openLayer(
  source: SourceOfType,
): Promise<{ store: DataStore; typeName: string }> {
  const store = await openStore(source);
  try {
    const names = await store.typeNames();
    const typeName = source.layer ?? (names.length === 1 ? names[0] : undefined);
    if (typeName !== undefined && names.includes(typeName)) return { store, typeName };
    throw noSuchLayer(source, names);
  } catch (error) {
    await store.close();
    throw error;
  }
}

export function noSuchLayer(source: Source, names: readonly string[]): InputError {
  const fault = source.layer === undefined ? 'several layers' : `no layer "${source.layer}"`;
  const origin =
    source.url === undefined
      ? (source.connection ?? basename(pathOf(source)))
      : nameOfAddress(source.url);
  return new InputError(`${origin} has ${fault}. Choose one of: ${names.join(', ')}.`);
}

export function pathOf({ path }: Source): string {
  if (path !== undefined) return path;
  throw new InputError('The source names no file. Give it a path.');
}

/** One source for each dataset: a sidecar leads to its main file, and a folder to all in it. */
export async function findSources(path: string): Promise<Source[]> {
  if (!(await isFolder(path))) {
    const folder = dirname(path);
    const main = formatOf(path)?.filesOf(basename(path), await listFiles(folder)).main;
    return [{ path: main === undefined ? path : join(folder, main) }];
  }
  const mains = (await datasetsIn(path)).flatMap(({ main }) => main ?? []);
  if (mains.length === 0)
    throw new InputError(`${path} holds no data that can be read: ${READABLE}.`);
  return mains.map((main) => ({ path: join(path, main) }));
}

/** What each data file in a folder, or below it, belongs to. Paths are relative. */
export async function datasetsIn(folder: string): Promise<Dataset[]> {
  const datasets: Dataset[] = [];
  for (const dataset of datasetsAmong(await listFiles(folder, { nested: true }))) {
    const { main = '' } = dataset;
    const isData =
      !mayHoldData(main) || (await formatInside(join(folder, main), {}).catch(() => {}));
    if (isData) datasets.push(dataset);
  }
  return datasets;
}

function datasetsAmong(files: readonly string[]): Dataset[] {
  // Files can belong together only if their names start alike, which keeps the search short.
  const groups = new Map<string, string[]>();
  for (const name of files) {
    const key = withoutExtension(name.replace(/\.xml$/i, '')).toLowerCase();
    groups.set(key, [...(groups.get(key) ?? []), name]);
  }
  const datasets = new Map<string | undefined, Set<string>>();
  for (const names of groups.values()) {
    for (const name of names) {
      const isAlone = mayHoldData(name) || extensionOf(name) === 'zip';
      const found = isAlone ? { main: name, all: [name] } : formatOf(name)?.filesOf(name, names);
      if (!found) continue;
      const all = datasets.get(found.main) ?? new Set();
      datasets.set(found.main, all);
      for (const member of found.all) all.add(member);
    }
  }
  return [...datasets].map(([main, all]) => ({ main, all: [...all] }));
}
