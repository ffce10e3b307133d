// OGC API Features (https://docs.ogc.org/is/17-069r4/17-069r4.html). Its GeoJSON is always
// longitude first, unless another CRS is asked for.
import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  isJsonObject,
  JsonFault,
  printJson,
  readJson,
  type Json,
  type JsonObject,
} from '../../../src-core/formats/geojson/read/json';
import { InputError } from '../../../src-core/util/input-error';
import { nameOfAddress } from '../web/address';
import { fetchBytes, Refused, TooLarge } from '../web/http';
import {
  PAGE_FEATURES,
  safeFileName,
  withParameters,
  type Fetched,
  type FetchJob,
  type Service,
  type ServiceLayer,
} from '../web/service';

export const SCHEMA_FILE = 'schema.json';
/** The list of collections, one of them, or its items. QGIS Server names the format at the end. */
export const COLLECTIONS_PATH =
  /^(.*\/collections)(?:\/([^/]+?)(?:\/items)?)?(?:\.(?:json|geojson|html))?\/?$/;

const MOST_LISTED = 20_000;

export function isLandingPage(start: string): boolean {
  return (
    /^\s*\{/.test(start) &&
    /"rel"\s*:\s*"(?:[^"]*\/)?data"/.test(start) &&
    !/"features"\s*:/.test(start)
  );
}

/** A GeoJSON answer that links to a next page is a service of one layer, whatever its address. */
export function describePages(home: string, name: string, bytes: Buffer): Service | undefined {
  if (!/"rel"\s*:\s*"next"/.test(bytes.toString('latin1'))) return undefined;
  const page = objectWith('features', bytes);
  if (!page || !nextOf(page, new URL(home))) return undefined;
  return { kind: 'ogcapi', endpoint: home, layers: [{ name, id: name, firstPage: home }] };
}

export async function describeOgcApi(home: string): Promise<Service> {
  const url = withParameters(home, {
    f: undefined,
    limit: undefined,
    offset: undefined,
    crs: undefined,
  });
  const [, list = `${url.pathname.replace(/\/$/, '')}/collections`, id] =
    COLLECTIONS_PATH.exec(url.pathname) ?? [];
  url.pathname = list;
  const endpoint = url.href;

  const collections: Json[] = [];
  if (id) collections.push(await fetchJson(home, below(endpoint, id), 'id'));
  const seen = new Set<string>();
  for (let next = id ? undefined : below(endpoint); next && collections.length < MOST_LISTED;) {
    const page = await fetchJson(home, next, 'collections');
    const listed = listIn(page, 'collections');
    collections.push(...listed);
    seen.add(next.href);
    next = nextOf(page, next);
    if (listed.length === 0 || seen.has(next?.href ?? '')) break;
  }
  return { kind: 'ogcapi', endpoint, layers: collections.filter(isJsonObject).flatMap(layerOf) };
}

/** Writes the features as one GeoJSON file, with their schema beside it where there is one. */
export async function fetchOgcApiLayer({
  home,
  service,
  layer,
  limit,
  folder,
}: FetchJob): Promise<Fetched> {
  const id = encodeURIComponent(layer.id);
  const fetched: Fetched = {
    file: `${safeFileName(layer.name)}.geojson`,
    count: 0,
    hasMore: false,
    warnings: [],
  };
  try {
    const request = {
      home,
      url: below(service.endpoint, id, 'schema'),
      accept: 'application/schema+json',
    };
    if (layer.hasSchema) await writeFile(join(folder, SCHEMA_FILE), await fetchBytes(request));
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    fetched.warnings.push(`${error.message} The features are read without their schema.`);
  }

  const path = join(folder, fetched.file);
  await writeFile(path, '{"type":"FeatureCollection","features":[\n');
  let size = Math.min(PAGE_FEATURES, limit + 1);
  let next: URL | undefined = layer.firstPage
    ? new URL(layer.firstPage)
    : withParameters(below(service.endpoint, id, 'items'), { limit: size });
  for (let previous = ''; next && !fetched.hasMore;) {
    let page: JsonObject;
    try {
      page = await fetchJson(home, next, 'features');
    } catch (error) {
      // Servers that follow the first edition refuse a limit above their own.
      const mayHelp =
        error instanceof TooLarge || (error instanceof Refused && fetched.count === 0);
      if (!mayHelp || size <= 10) throw error;
      next = withParameters(next, { limit: (size = Math.ceil(size / 10)) });
      continue;
    }
    const features = listIn(page, 'features').map(printJson);
    const content = features.join();
    if (content === '') break;
    if (content === previous) {
      fetched.warnings.push(
        'The service gives the same page again, so it may hold more features back.',
      );
      break;
    }
    const kept = features.slice(0, limit - fetched.count);
    await appendFile(
      path,
      kept.map((one, index) => (fetched.count + index > 0 ? ',\n' : '') + one).join(''),
    );
    const total = page.get('numberMatched');
    if (typeof total === 'number') fetched.total ??= total;
    fetched.count += kept.length;
    fetched.hasMore = kept.length < features.length;
    previous = content;
    next = nextOf(page, next);
  }
  await appendFile(path, '\n]}\n');
  return fetched;
}

function layerOf(collection: JsonObject): ServiceLayer[] {
  const id = textIn(collection, 'id');
  if (!id || !/^(?:feature|record)$/i.test(textIn(collection, 'itemType') ?? 'feature')) return [];
  const hasSchema = linksOf(collection).some((link) =>
    /(?:^|[/:])schema\]?$/.test(textIn(link, 'rel') ?? ''),
  );
  return [
    {
      name: id,
      id,
      title: textIn(collection, 'title'),
      description: textIn(collection, 'description')?.replace(/^<!--.*-->$/, ''),
      hasSchema,
    },
  ];
}

/** A link to another server keeps only its query: behind a proxy its host is often wrong. */
function nextOf(page: JsonObject, current: URL): URL | undefined {
  const links = linksOf(page).filter((link) => link.get('rel') === 'next');
  const link = links.find((one) => textIn(one, 'type')?.includes('json')) ?? links[0];
  const href = link && textIn(link, 'href');
  if (!href) return undefined;
  let next: URL;
  try {
    next = new URL(href, current);
  } catch {
    throw new InputError(
      `${nameOfAddress(current.href)} links to its next page with a broken address.`,
    );
  }
  return next.origin === current.origin ? next : new URL(next.search, current);
}

function below(endpoint: string, ...segments: string[]): URL {
  const url = new URL(endpoint);
  url.pathname = [url.pathname, ...segments].join('/');
  // Filters are for the items alone, and strict servers refuse them elsewhere.
  return segments.at(-1) === 'items'
    ? url
    : withParameters(url, { bbox: undefined, datetime: undefined, filter: undefined });
}

async function fetchJson(home: string, url: URL, key: string): Promise<JsonObject> {
  const accept = key === 'features' ? 'application/geo+json' : 'application/json';
  let bytes = await fetchBytes({ home, url, accept });
  // Some servers go by a parameter and not by the header.
  if (/^\s*</.test(bytes.toString('utf8', 0, 256))) {
    bytes = await fetchBytes({ home, url: withParameters(url, { f: 'json' }), accept });
  }
  const json = objectWith(key, bytes);
  if (json) return json;
  throw new Refused(
    `${nameOfAddress(home)} does not answer as OGC API Features does. Check the address.`,
  );
}

function objectWith(key: string, bytes: Buffer): JsonObject | undefined {
  try {
    const json = readJson(bytes);
    return isJsonObject(json) && json.has(key) ? json : undefined;
  } catch (error) {
    if (!(error instanceof JsonFault)) throw error;
    return undefined;
  }
}

function listIn(object: JsonObject, key: string): Json[] {
  const value = object.get(key);
  return Array.isArray(value) ? value : [];
}

function linksOf(object: JsonObject): JsonObject[] {
  return listIn(object, 'links').filter(isJsonObject);
}

function textIn(object: JsonObject, key: string): string | undefined {
  const value = object.get(key);
  return typeof value === 'string' ? value : undefined;
}
