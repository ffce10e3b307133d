// The map and feature services of ArcGIS.
// https://developers.arcgis.com/rest/services-reference/enterprise/query-feature-service-layer/
import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  listIn,
  memberOf,
  numberIn,
  objectsIn,
  scalarOf,
  textIn,
} from '../../../src-core/formats/arcgis/members';
import {
  isJsonObject,
  JsonFault,
  printJson,
  readJson,
  type Json,
  type JsonObject,
} from '../../../src-core/formats/geojson/read/json';
import { InputError } from '../../../src-core/util/input-error';
import { freeName } from '../../../src-core/util/text';
import { RELATED_LAYERS } from '../../formats/esri-json';
import { nameOfAddress, withoutSecrets } from '../web/address';
import { fetchBytes, Refused, TooLarge } from '../web/http';
import {
  PAGE_FEATURES,
  parameterOf,
  safeFileName,
  withParameters,
  type Fetched,
  type FetchJob,
  type Service,
  type ServiceLayer,
} from '../web/service';

type Query = Record<string, string | number | undefined>;

/** A service, one of its layers, or a query of that layer. */
const SERVICE_PATH = /^(.*\/(?:Feature|Map)Server)(?:\/layers|\/(\d+)(?:\/query)?)?\/?$/i;
const LAYERS_WITH_ROWS = /^(?:Feature Layer|Table|Catalog Layer|Oriented Imagery Layer)$/;
const NEEDS_TOKEN = [401, 403, 498, 499];
/** So many ids fit in an address of 2,000 characters, beside a token. */
const IDS_IN_REQUEST = 100;
const MOST_NEIGHBOURS = 20;
/** What the address of a query may say about its answer, which is decided here instead. */
const ANSWER_PARAMETERS = Object.fromEntries(
  'resultOffset resultRecordCount orderByFields returnCountOnly returnIdsOnly returnExtentOnly callback'
    .split(' ')
    .map((name) => [name, undefined]),
);

/** A query for GeoJSON is left to be read as the file that it gives. */
export function isArcGisAddress(home: string): boolean {
  const isGeoJson = parameterOf(home, 'f')?.toLowerCase() === 'geojson';
  return SERVICE_PATH.test(new URL(home).pathname) && !isGeoJson;
}

export async function describeArcGis(home: string): Promise<Service> {
  const url = new URL(home);
  const [, root, id] = SERVICE_PATH.exec(url.pathname)!;
  url.pathname = root!;
  const endpoint = url.href;
  const answer = await fetchJson(home, endpoint, id ?? '');
  const listed = id ? [answer] : [...objectsIn(answer, 'layers'), ...objectsIn(answer, 'tables')];
  const layers: ServiceLayer[] = [];
  const unread: string[] = [];
  for (const layer of listed) {
    const own = id ?? String(numberIn(layer, 'id'));
    const [title = `layer ${own}`, type] = [textIn(layer, 'name'), textIn(layer, 'type')];
    if (type === 'Group Layer' || listIn(layer, 'subLayerIds').length > 0) continue;
    const name = freeName(title, (one) => layers.some((other) => other.name === one));
    if (type && !LAYERS_WITH_ROWS.test(type)) unread.push(`"${title}" (${type})`);
    else layers.push({ name, id: own, title });
  }
  return { kind: 'arcgis', endpoint, layers, unread };
}

/** Writes one Esri JSON file, with the layer's description beside its features. */
export async function fetchArcGisLayer(job: FetchJob): Promise<Fetched> {
  const { home, service, layer, limit, folder } = job;
  const description = await fetchJson(home, service.endpoint, layer.id);
  const file = `${safeFileName(layer.name)}.esrijson`;
  const fetched: Fetched = { file, count: 0, hasMore: false, warnings: [] };
  const path = join(folder, file);
  await writeFile(path, '{"features":[\n');
  const head = new Map(description).set('name', layer.name);
  head.delete('features');
  for await (const { page, features } of new Pager(job, description, fetched).pages()) {
    const kept = features.slice(0, limit - fetched.count).map(printJson);
    const separator = fetched.count > 0 && kept.length > 0 ? ',\n' : '';
    await appendFile(path, separator + kept.join(',\n'));
    fetched.count += kept.length;
    // The answer may be in another system than the layer's extent.
    const reference = memberOf(page, 'spatialReference');
    if (reference) head.set('spatialReference', reference);
    if ((fetched.hasMore = kept.length < features.length)) break;
  }
  head.set(RELATED_LAYERS, await relatedLayers(job, description));
  await appendFile(path, `\n],${printJson(head).slice(1)}\n`);
  return fetched;
}

/** One that cannot be had is reported where its relationship is left out. */
async function relatedLayers({ home, service, layer }: FetchJob, own: Json): Promise<Json[]> {
  const ends = objectsIn(own, 'relationships');
  const ids = ends.flatMap((end) =>
    ['relatedTableId', 'relationshipTableId'].flatMap((key) => numberIn(end, key) ?? []),
  );
  // The table between two layers does not say what its keys point to. Those layers do.
  const isTable = textIn(own, 'type') === 'Table' && ends.length === 0;
  const others = isTable ? service.layers.slice(0, MOST_NEIGHBOURS).map(({ id }) => id) : [];
  const related: Json[] = [];
  for (const id of new Set([...ids.map(String), ...others])) {
    if (id === layer.id) continue;
    try {
      const other = await fetchJson(home, service.endpoint, id);
      const name = service.layers.find((one) => one.id === id)?.name;
      related.push(name ? other.set('name', name) : other);
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
    }
  }
  return related;
}

/** Pages by offset where the layer can, and asks by id for whatever that did not give. */
class Pager {
  private readonly seen = new Set<string>();
  private readonly idField: string | undefined;
  private size: number;

  constructor(
    private readonly job: FetchJob,
    private readonly description: JsonObject,
    private readonly fetched: Fetched,
  ) {
    const fields = objectsIn(description, 'fields');
    const id = fields.find((field) => field.get('type') === 'esriFieldTypeOID');
    this.idField = textIn(id, 'name') ?? textIn(description, 'objectIdField');
    const most = Math.max(1, numberIn(description, 'maxRecordCount') ?? PAGE_FEATURES);
    this.size = Math.min(most, 2 * PAGE_FEATURES, job.limit + 1);
  }

  async *pages(): AsyncGenerator<{ page: JsonObject; features: Json[] }> {
    const { fetched, idField } = this;
    fetched.total = await this.count();
    const canPage = this.supports('supportsPagination');
    const orderByFields = this.supports('supportsOrderBy', true) ? idField : undefined;
    let isCutOff = true;
    for (let offset = 0, previous = ''; isCutOff;) {
      const page = await this.shrinking((size) =>
        canPage ? { resultOffset: offset, resultRecordCount: size, orderByFields } : {},
      );
      const given = listIn(page, 'features');
      const first = printJson(given[0] ?? null);
      const isRepeated = !idField && first === previous && page.has('exceededTransferLimit');
      const features = isRepeated ? [] : this.unseen(given);
      yield { page, features };
      [offset, previous] = [offset + given.length, first];
      // Servers before 10.1 do not say that they held features back.
      const mayHaveMore = fetched.total === undefined && given.length >= this.size;
      isCutOff =
        page.get('exceededTransferLimit') === true ||
        fetched.count < (fetched.total ?? 0) ||
        mayHaveMore;
      if (!canPage || features.length === 0) break;
    }
    if (!isCutOff) return;
    if (idField) yield* this.pagesByIds();
    else fetched.warnings.push('It has no object ids to page by, so it may hold features back.');
  }

  private async *pagesByIds(): AsyncGenerator<{ page: JsonObject; features: Json[] }> {
    const ids = listIn(await this.query({ returnIdsOnly: 'true' }), 'objectIds').map(printJson);
    this.fetched.total ??= ids.length;
    const missing = ids.filter((id) => !this.seen.has(id)).sort((a, b) => Number(a) - Number(b));
    this.size = Math.min(this.size, IDS_IN_REQUEST);
    for (let start = 0; start < missing.length; start += this.size) {
      const page = await this.shrinking((size) => ({
        objectIds: missing.slice(start, start + size).join(),
      }));
      yield { page, features: this.unseen(listIn(page, 'features')) };
    }
  }

  private unseen(features: Json[]): Json[] {
    const { idField, seen } = this;
    return features.filter((feature) => {
      const id = idField && memberOf(feature, 'attributes', idField);
      return id === undefined || seen.size < seen.add(printJson(id)).size;
    });
  }

  /** A page of large shapes may be too much for the server, which then answers with an error. */
  private async shrinking(select: (size: number) => Query): Promise<JsonObject> {
    const isOn = (key: string): string | undefined =>
      this.description.get(key) === true ? 'true' : undefined;
    const content = {
      outFields: '*',
      returnGeometry: 'true',
      returnZ: isOn('hasZ'),
      returnM: isOn('hasM'),
      returnTrueCurves: this.supports('supportsTrueCurve') ? 'true' : undefined,
    };
    for (; ; this.size = Math.ceil(this.size / 10)) {
      try {
        const page = await this.query({ ...content, ...select(this.size) });
        if (Array.isArray(page.get('features'))) return page;
        throw notArcGis(this.job.home);
      } catch (error) {
        const mayHelp = error instanceof Refused || error instanceof TooLarge;
        if (!mayHelp || this.size <= 10) throw error;
      }
    }
  }

  private async count(): Promise<number | undefined> {
    try {
      return numberIn(await this.query({ returnCountOnly: 'true' }), 'count');
    } catch (error) {
      if (!(error instanceof Refused)) throw error;
      return undefined;
    }
  }

  private query(parameters: Query): Promise<JsonObject> {
    const { home, service, layer } = this.job;
    const isZoneless = this.description.get('datesInUnknownTimezone') === true;
    return fetchJson(home, service.endpoint, `${layer.id}/query`, {
      where: parameterOf(home, 'where') || '1=1',
      timeReferenceUnknownClient: isZoneless ? 'true' : undefined,
      ...parameters,
    });
  }

  private supports(key: string, otherwise = false): boolean {
    return (memberOf(this.description, 'advancedQueryCapabilities', key) ?? otherwise) === true;
  }
}

async function fetchJson(
  home: string,
  endpoint: string,
  below: string,
  parameters: Query = {},
): Promise<JsonObject> {
  const url = withParameters(endpoint, { ...ANSWER_PARAMETERS, ...parameters, f: 'json' });
  if (below) url.pathname += `/${below}`;
  let answer: Json;
  try {
    answer = readJson(await fetchBytes({ home, url, accept: 'application/json' }));
  } catch (error) {
    throw error instanceof JsonFault ? notArcGis(home) : error;
  }
  if (!isJsonObject(answer)) throw notArcGis(home);
  // ArcGIS reports its errors with the status of a success.
  const error = memberOf(answer, 'error');
  if (!error) return answer;
  const code = numberIn(error, 'code');
  const sentences = [textIn(error, 'message'), ...listIn(error, 'details').map(scalarOf)];
  const said = [...new Set(sentences.filter(Boolean).map((one) => `${one}`.replace(/\.$/, '')))];
  const reason = withoutSecrets(said.join('. '), home).replace(/\s+/g, ' ').slice(0, 400);
  const lead = `${nameOfAddress(home)} reports ${code ? `error ${code}` : 'an error'}: ${reason || 'it gives no reason'}.`;
  if (!NEEDS_TOKEN.includes(code ?? 0)) throw new Refused(lead);
  throw new InputError(
    `${lead} Add a valid token to the address, as in ?token=…, or put such an address in FTSTUDIO_WEB_LOGINS.`,
  );
}

function notArcGis(home: string): Refused {
  return new Refused(
    `${nameOfAddress(home)} does not answer as an ArcGIS service does. Check the address, and whether it needs a token.`,
  );
}
