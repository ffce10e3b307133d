// A layer of a service is fetched into a file once, and then read like any other file.
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Batch } from '../../../src-core/data/batch/batch';
import type { Bounds } from '../../../src-core/geometry/bounds';
import type {
  DataStore,
  Guess,
  GuessChoice,
  LayerSchema,
  ReadQuery,
} from '../../../src-core/data/store';
import { InputError } from '../../../src-core/util/input-error';
import type { Source } from '../../../src-core/model/project';
import { counted, formatCount } from '../../../src-core/util/text';
import { lastingFolder } from '../../system/scratch';
import { applyDeclared, declaredIn } from '../../pipeline/sources/declared';
import { notRead, warning } from '../../pipeline/row-warnings';
import { openGml } from '../../formats/gml/read';
import { openStore } from '../open';
import { fetchArcGisLayer } from '../../services/arcgis/read';
import { nameOfAddress } from '../../services/web/address';
import { fetchOgcApiLayer, SCHEMA_FILE } from '../../services/ogcapi/read';
import type { Fetched, Service, ServiceLayer } from '../../services/web/service';
import { visit, type Visit } from './visit';
import { fetchWfsLayer, hasRegisterOrder } from '../../services/wfs/read';

interface OpenLayer {
  store: DataStore;
  /** What `store` calls it. */
  name: string;
  schema: LayerSchema;
}

const PREVIEW_FEATURES = 10_000;
const NOTE_FILE = 'fetched.note';
const FETCHERS = { wfs: fetchWfsLayer, ogcapi: fetchOgcApiLayer, arcgis: fetchArcGisLayer };

export async function openWebStore({ url, ...source }: Source): Promise<DataStore> {
  const found = await visit(url!);
  return 'path' in found
    ? openStore({ ...source, path: found.path })
    : new ServiceStore(found, source);
}

class ServiceStore implements DataStore {
  private readonly layers = new Map<string, Promise<OpenLayer>>();
  private readonly opened: DataStore[] = [];

  constructor(
    private readonly found: Visit & { service: Service },
    private readonly source: Source,
  ) {}

  async typeNames(): Promise<string[]> {
    return this.found.service.layers.map(({ name }) => name);
  }

  async schema(typeName: string): Promise<LayerSchema> {
    return (await this.layer(typeName)).schema;
  }

  async count(typeName: string): Promise<number> {
    const { store, name } = await this.layer(typeName);
    return store.count(name);
  }

  async bounds(typeName: string): Promise<Bounds | undefined> {
    const { store, name } = await this.layer(typeName);
    return store.bounds(name);
  }

  async *read(typeName: string, query?: ReadQuery): AsyncIterable<Batch> {
    const { store, name } = await this.layer(typeName);
    yield* store.read(name, query);
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.layers.values());
    for (const store of this.opened.splice(0)) await store.close();
  }

  private layer(typeName: string): Promise<OpenLayer> {
    if (!this.layers.has(typeName)) this.layers.set(typeName, this.openLayer(typeName));
    return this.layers.get(typeName)!;
  }

  private async openLayer(typeName: string): Promise<OpenLayer> {
    const { home, service } = this.found;
    const origin = nameOfAddress(home);
    const layer = service.layers.find(({ name }) => name === typeName);
    if (!layer) throw new InputError(`${origin} has no layer "${typeName}".`);
    const limit = limitOf(this.source);
    const { folder, fetched } = await this.fetch(layer, limit);

    const path = join(folder, fetched.file);
    const registerOrder = hasRegisterOrder(service, layer.crs);
    const store = await (service.kind === 'wfs'
      ? openGml(path, { crs: this.source.crs }, { name: origin, registerOrder })
      : openStore({ path, crs: this.source.crs }));
    this.opened.push(store);
    const names = await store.typeNames();
    const name = names.find((one) => one === layer.id.replace(/^.*:/, '')) ?? names[0]!;
    const schema = { ...structuredClone(await store.schema(name)), name: typeName };

    for (const one of schema.diagnostics)
      if (service.kind === 'arcgis') one.message = one.message.replaceAll(fetched.file, origin);
    const { design, diagnostics } = await declaredIn(join(folder, SCHEMA_FILE));
    schema.diagnostics.push(...diagnostics);
    if (layer === service.layers[0])
      schema.diagnostics.push(...notRead(origin, service.unread ?? []));
    if (design) applyDeclared(schema, design, { retype: false });
    if (layer.title && layer.title !== typeName) schema.title = layer.title;
    if (layer.description) schema.description = layer.description;
    schema.guesses = [
      ...schema.guesses.filter(({ option }) => option === 'crs'),
      limitGuess(fetched, limit),
    ];
    const tell = (code: string, text: string): void =>
      void schema.diagnostics.push(warning(code, `${origin}, ${typeName}: ${text}`));
    for (const text of fetched.warnings) tell('service-fault', text);
    if (fetched.hasMore) {
      const advice = 'To read more, raise "maxFeatures" in the source, or give --max-features all.';
      tell(
        'preview-only',
        `${extentOf(fetched)} Profile and checks cover only those, and they are not exported. ${advice}`,
      );
    } else if (fetched.count < (fetched.total ?? 0)) {
      tell(
        'service-fault',
        `it counts ${counted(fetched.total!, 'feature')}, but gave ${formatCount(fetched.count)}.`,
      );
    }
    return { store, name, schema };
  }

  private async fetch(
    layer: ServiceLayer,
    limit: number,
  ): Promise<{ folder: string; fetched: Fetched }> {
    const { home, service } = this.found;
    const fetchLayer = FETCHERS[service.kind];
    const folder = await lastingFolder([this.found.folder, layer.id, limit], async (staged) => {
      const fetched = await fetchLayer({ home, service, layer, limit, folder: staged });
      await writeFile(join(staged, NOTE_FILE), JSON.stringify(fetched));
    });
    return {
      folder,
      fetched: JSON.parse(await readFile(join(folder, NOTE_FILE), 'utf8')) as Fetched,
    };
  }
}

function limitOf({ maxFeatures = String(PREVIEW_FEATURES) }: Source): number {
  if (maxFeatures === 'all') return Infinity;
  if (/^[1-9]\d{0,14}$/.test(maxFeatures)) return Number(maxFeatures);
  throw new InputError(
    `"${maxFeatures}" is not a number of features. Give a whole number above 0, or "all".`,
  );
}

function extentOf({ count, total, hasMore }: Fetched): string {
  if (!hasMore) return `All that the service gave was read: ${counted(count, 'feature')}.`;
  return `Only the first ${formatCount(count)} of ${total ? formatCount(total) : 'its'} features were read.`;
}

function limitGuess(fetched: Fetched, limit: number): Guess {
  const choiceOf = (count: number): GuessChoice =>
    count === Infinity
      ? { value: 'all', label: 'All' }
      : { value: String(count), label: `Up to ${formatCount(count)}` };
  return {
    option: 'maxFeatures',
    label: 'Features to read',
    value: choiceOf(limit).value,
    evidence: extentOf(fetched),
    sure: !fetched.hasMore,
    choices: [...new Set([1000, PREVIEW_FEATURES, 100_000, limit, Infinity])]
      .sort((a, b) => a - b)
      .map(choiceOf),
  };
}
