// Brings one workspace of a GeoServer in line with a design. Each step can be repeated.
// https://docs.geoserver.org/stable/en/user/rest/
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import { warning } from '../../pipeline/row-warnings';
import {
  defaultStyleBody,
  featureTypeBody,
  namespaceBody,
  sldFormatBody,
  storeBody,
  styleBody,
  workspaceBody,
  type LayerDescription,
} from './bodies';
import type { Body, GeoServer } from './rest';

type Parameters = Record<string, string>;

/** GeoServer's JSON has an empty text for a list of none, and may have a bare item for one. */
type Listed<Item> = Item | Item[] | undefined;

/** Otherwise a style or filter on the key finds no such attribute. */
const STORE_DEFAULTS = { 'Expose primary keys': 'true' };

export class GeoServerCatalog {
  /** What was done, or in a dry run what would be. */
  readonly steps: string[] = [];
  readonly #root: string;
  readonly #storePath: string;

  constructor(
    private readonly server: GeoServer,
    private readonly workspace: string,
    private readonly store: string,
    private readonly dryRun: boolean,
  ) {
    this.#root = `/workspaces/${encodeURIComponent(workspace)}`;
    this.#storePath = `${this.#root}/datastores/${encodeURIComponent(store)}`;
  }

  /** GeoServer would give such a layer another name without saying so. */
  async refuseForeignLayer(name: string): Promise<void> {
    const isTaken = await this.server.find(this.#layerPath(name));
    if (!isTaken || (await this.server.find(this.#typePath(name)))) return;
    throw new InputError(
      `GeoServer already has a layer ${this.workspace}:${name} from another store. Remove it there, or use another workspace.`,
    );
  }

  async ensureWorkspace(): Promise<void> {
    if (await this.server.find(this.#root)) return;
    await this.#step(`Create the workspace ${this.workspace}`, (doing) =>
      this.#create('/workspaces', this.#root, workspaceBody(this.workspace), doing),
    );
  }

  /** A workspace keeps a URI that someone chose, or that the layers of others are served under. */
  async ensureNamespace(uri: string): Promise<Diagnostic[]> {
    const path = `/namespaces/${encodeURIComponent(this.workspace)}`;
    const automatic = `http://${this.workspace}`;
    const found = await this.server.find<{ namespace?: { uri?: string } }>(path);
    const present = found?.namespace?.uri ?? automatic;
    if (present === uri) return [];
    const kept = (why: string): Diagnostic[] => {
      const message = `The workspace ${this.workspace} keeps the namespace ${present}, and not the design's ${uri}. ${why}`;
      return [{ ...warning('namespace-kept', message), path: '/namespace/uri' }];
    };
    if (present !== automatic || (await this.#hasForeignLayers())) {
      return kept('Others may rely on it: change it in GeoServer, or use another workspace.');
    }
    try {
      await this.#step(`Give the workspace the namespace ${uri}`, (doing) =>
        this.server.put(path, namespaceBody(this.workspace, uri), doing),
      );
      return [];
    } catch (error) {
      // Another workspace has that URI, or the user is no full administrator.
      if (!(error instanceof InputError)) throw error;
      return kept(error.message);
    }
  }

  /** What was set by hand stays, and wins over `defaults`. */
  async ensureDatabaseStore(parameters: Parameters, defaults: Parameters): Promise<void> {
    // An update replaces all parameters at once.
    const present = await this.#storeParameters();
    const body = storeBody(this.store, {
      ...STORE_DEFAULTS,
      ...defaults,
      ...present,
      ...parameters,
    });
    await this.#ensure(
      `the store ${this.store}`,
      `${this.#root}/datastores`,
      this.#storePath,
      body,
    );
    await this.#forgetColumns();
  }

  async uploadGeoPackage(file: string): Promise<void> {
    const path = `${this.#storePath}/file.gpkg?configure=none&update=overwrite`;
    await this.#step(
      `Upload a GeoPackage as the store ${this.store}, replacing any earlier upload`,
      (doing) => this.server.put(path, { type: 'application/x-sqlite3', content: { file } }, doing),
    );
    const present = await this.#storeParameters();
    if (Object.keys(STORE_DEFAULTS).some((key) => !(key in present))) {
      const body = storeBody(this.store, { ...STORE_DEFAULTS, ...present });
      await this.#step(`Expose the primary keys of ${this.store}`, (doing) =>
        this.server.put(this.#storePath, body, doing),
      );
    }
    await this.#forgetColumns();
  }

  async ensureLayer(layer: LayerDescription): Promise<void> {
    const what = `the layer ${layer.name} on the table ${layer.nativeName}`;
    await this.#ensure(
      what,
      `${this.#storePath}/featuretypes`,
      this.#typePath(layer.name),
      featureTypeBody(layer),
    );
  }

  async uploadPicture(name: string, content: Body['content']): Promise<void> {
    const path = `/resource${this.#root}/styles/${name.split('/').map(encodeURIComponent).join('/')}`;
    await this.#step(`Upload the picture ${name}`, (doing) =>
      this.server.put(path, { type: 'application/octet-stream', content }, doing),
    );
  }

  /** The style gets the name of its layer. */
  async ensureStyle(name: string, sld: string): Promise<void> {
    const encoded = encodeURIComponent(name);
    const styles = `${this.#root}/styles`;
    // GeoServer goes on reading a raw upload in the format that the style had.
    const found = await this.server.find<{ style?: { format?: string } }>(`${styles}/${encoded}`);
    const format = found?.style?.format ?? 'sld';
    if (format !== 'sld') {
      await this.#step(`Change the style ${name} from ${format.toUpperCase()} to SLD`, (doing) =>
        this.server.put(`${styles}/${encoded}`, sldFormatBody(name), doing),
      );
    }
    await this.#ensure(
      `the style ${name}`,
      `${styles}?name=${encoded}&raw=true`,
      `${styles}/${encoded}`,
      styleBody(sld),
      '?raw=true',
    );
    await this.#step(`Make it the default style of ${name}`, (doing) =>
      this.server.put(this.#layerPath(name), defaultStyleBody(this.workspace, name), doing),
    );
  }

  async layerNames(): Promise<string[]> {
    type Listing = { featureTypes?: { featureType?: Listed<{ name: string }> } };
    const listing = await this.server.find<Listing>(`${this.#storePath}/featuretypes`);
    return [listing?.featureTypes?.featureType ?? []].flat().map(({ name }) => name);
  }

  async #hasForeignLayers(): Promise<boolean> {
    type Listing = { layers?: { layer?: Listed<{ name: string }> } };
    const listing = await this.server.find<Listing>(`${this.#root}/layers`);
    const own = await this.layerNames();
    return [listing?.layers?.layer ?? []].flat().some(({ name }) => !own.includes(name));
  }

  async #storeParameters(): Promise<Parameters> {
    type Entry = { '@key': string; $?: string | number | boolean };
    type Store = { dataStore?: { connectionParameters?: { entry?: Listed<Entry> } } };
    const store = await this.server.find<Store>(this.#storePath);
    const entries = [store?.dataStore?.connectionParameters?.entry ?? []].flat();
    const parameters = Object.fromEntries(entries.map((one) => [one['@key'], String(one.$ ?? '')]));
    if (parameters.passwd) this.server.secrets.push(parameters.passwd);
    return parameters;
  }

  async #ensure(what: string, list: string, path: string, body: Body, query = ''): Promise<void> {
    const exists = (await this.server.find(path)) !== undefined;
    await this.#step(`${exists ? 'Update' : 'Create'} ${what}`, async (doing) => {
      if (!exists && (await this.#create(list, path, body, doing))) return;
      await this.server.put(path + query, body, doing);
    });
  }

  /** False when someone else made it meanwhile, which GeoServer reports as 401, 403, 409 or 500. */
  async #create(list: string, path: string, body: Body, doing: string): Promise<boolean> {
    const reply = await this.server.send('POST', list, body);
    if (reply.status >= 400 && (await this.server.find(path))) return false;
    this.server.require(reply, doing);
    return true;
  }

  /** GeoServer remembers the columns of a table. Older versions can only forget those of all. */
  async #forgetColumns(): Promise<void> {
    if (this.dryRun) return;
    const reply = await this.server.send('POST', `${this.#storePath}/reset`);
    const isUnknown = reply.status === 404 || reply.status === 405;
    this.server.require(
      isUnknown ? await this.server.send('POST', '/reset') : reply,
      'refresh the store',
    );
  }

  async #step(step: string, work: (doing: string) => Promise<unknown>): Promise<void> {
    if (!this.dryRun) await work(step.charAt(0).toLowerCase() + step.slice(1));
    this.steps.push(`${step}.`);
  }

  #typePath(name: string): string {
    return `${this.#storePath}/featuretypes/${encodeURIComponent(name)}`;
  }

  #layerPath(name: string): string {
    return `/layers/${encodeURIComponent(this.workspace)}:${encodeURIComponent(name)}`;
  }
}
