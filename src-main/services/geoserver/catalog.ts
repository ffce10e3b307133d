// Brings one workspace of a GeoServer in line with a design. Each step can be repeated.
import { InputError } from '../../../src-core/util/input-error';
import {
  defaultStyleBody,
  featureTypeBody,
  storeBody,
  styleBody,
  workspaceBody,
  type LayerDescription,
} from './bodies';
import type { Body, GeoServer } from './rest';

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

  async ensureDatabaseStore(parameters: Record<string, string>): Promise<void> {
    const body = storeBody(this.store, parameters);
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
    type Listing = { featureTypes: '' | { featureType: { name: string }[] } };
    const listing = await this.server.find<Listing>(`${this.#storePath}/featuretypes`);
    return listing?.featureTypes ? listing.featureTypes.featureType.map(({ name }) => name) : [];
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
