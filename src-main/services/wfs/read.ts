// WFS 1.0, 1.1 and 2.0 (https://www.ogc.org/standards/wfs/). Requests go to the address that the
// user gave, never to one that the capabilities name: behind a proxy that is often wrong.
import { isUtf8 } from 'node:buffer';
import { appendFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import {
  childNamed,
  childrenNamed,
  readXml,
  textIn,
  type XmlNode,
} from '../../../src-core/xml/read';
import { rootNameOf } from '../../../src-core/xml/root';
import { InputError } from '../../../src-core/util/input-error';
import { counted } from '../../../src-core/util/text';
import { decode, encodingNamed } from '../../pipeline/encoding/names';
import { encodingOfXml } from '../../pipeline/encoding/xml-text';
import { nameOfAddress } from '../web/address';
import { fetchBytes, isWebPage, Refused, TooLarge } from '../web/http';
import {
  PAGE_FEATURES,
  parameterOf,
  withParameters,
  type Fetched,
  type FetchJob,
  type Service,
} from '../web/service';

type Parameters = Record<string, string | number | undefined>;

type AddPage = (page: Page, isFirst: boolean) => Promise<void>;

interface Page {
  /** The start of a document that holds the features. */
  opening: string;
  features: string[];
  /** The same, parsed. */
  nodes: XmlNode[];
  total?: number;
  isMisspelled: boolean;
}

const MISSPELLED =
  'The service sends text that is not the UTF-8 it claims. It is read as windows-1252.';
/** What GeoServer says when asked for a page of a view, or of another table without a key. */
const NO_ORDER = /natural order without a primary key/i;
const SAMPLE_FEATURES = 100;
const MOST_SORT_FIELDS = 40;
const ACCEPT = 'application/xml, text/xml, */*';
/** What a pasted address may have of some other request. */
const OF_A_REQUEST =
  'request version acceptVersions typeName typeNames outputFormat count maxFeatures startIndex resultType srsName';

export async function describeWfs(home: string): Promise<Service> {
  const cleared = Object.fromEntries(OF_A_REQUEST.split(' ').map((name) => [name, undefined]));
  const endpoint = withParameters(home, { ...cleared, service: 'WFS' }).href;
  const asked = parameterOf(home, 'version');
  const { root } = await fetchXml(home, endpoint, { request: 'GetCapabilities', version: asked });
  if (root.name !== 'WFS_Capabilities') {
    throw new Refused(`${nameOfAddress(home)} does not answer as a WFS. Check the address.`);
  }

  const textOf = (node: XmlNode, ...names: string[]): string | undefined =>
    textIn(childNamed(node, ...names)).trim() || undefined;
  const types = childrenNamed(childNamed(root, 'FeatureTypeList'), 'FeatureType');
  const ids = types.map((type) => textOf(type, 'Name') ?? '');
  const locals = ids.map(localName);
  const layers = types.map((type, index) => ({
    name:
      locals.indexOf(locals[index]!) === locals.lastIndexOf(locals[index]!)
        ? locals[index]!
        : ids[index]!,
    id: ids[index]!,
    title: textOf(type, 'Title'),
    description: textOf(type, 'Abstract'),
    crs: textOf(type, 'DefaultCRS', 'DefaultSRS', 'SRS'),
  }));
  const wanted = parameterOf(home, 'typename', 'typenames')?.split(',');
  const chosen = layers.filter(
    ({ name, id }) => wanted?.some((one) => one === id || localName(one) === name) ?? true,
  );
  if (wanted && chosen.length === 0) {
    throw new InputError(
      `${nameOfAddress(home)} has no layer "${wanted.join()}". Leave it out of the address to see them all.`,
    );
  }
  return {
    kind: 'wfs',
    endpoint,
    version: root.attributes.get('version') ?? '2.0.0',
    layers: chosen,
  };
}

/** A URN means the EPSG's axis order, even where the answer then says "EPSG:4326". */
export function hasRegisterOrder({ version }: Service, crs = ''): boolean {
  return version !== '1.0.0' && /^urn:|\/def\/crs\//i.test(crs);
}

/** Writes the features as one GML file, with their XSD beside it. */
export async function fetchWfsLayer(job: FetchJob): Promise<Fetched> {
  const warnings: string[] = [];
  try {
    const url = withParameters(job.service.endpoint, {
      request: 'DescribeFeatureType',
      ...typeParameters(job),
    });
    await writeFile(
      join(job.folder, 'schema.xsd'),
      await fetchBytes({ home: job.home, url, accept: ACCEPT }),
    );
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    warnings.push(`${error.message} The types of the fields are taken from their values.`);
  }

  const file = 'features.gml';
  const path = join(job.folder, file);
  let [count, hasMore, total]: [number, boolean, number?] = [0, false, undefined];
  const add: AddPage = async (page, isFirst) => {
    if (isFirst) [count, hasMore, total] = [0, false, page.total];
    if (page.isMisspelled && !warnings.includes(MISSPELLED)) warnings.push(MISSPELLED);
    const kept = page.features.slice(0, job.limit - count);
    const members = kept.map((feature) => `<gml:featureMember>${feature}</gml:featureMember>\n`);
    await (isFirst ? writeFile : appendFile)(
      path,
      (isFirst ? page.opening : '') + members.join(''),
    );
    count += kept.length;
    hasMore = kept.length < page.features.length;
  };

  const outcome = await pageThrough(job, add);
  const isPaged =
    outcome === 'unordered' ? await fetchUnordered(job, add, warnings) : outcome === 'done';
  if (!isPaged) {
    await add(await fetchPage(job, job.limit + 1), true);
    if (!hasMore && count !== total) {
      warnings.push(
        `The service cannot page. It gave ${counted(count, 'feature')}, and may hold more back.`,
      );
    }
  }
  await appendFile(path, '</wfs:FeatureCollection>\n');
  return { file, count, hasMore, total, warnings };
}

/** In one request if that gives all, and else in pages sorted by every plain field. */
async function fetchUnordered(job: FetchJob, add: AddPage, warnings: string[]): Promise<boolean> {
  const first = await fetchPage(job, job.limit + 1).catch((error: unknown) => {
    if (!(error instanceof TooLarge)) throw error;
    return fetchPage(job, Math.min(SAMPLE_FEATURES, job.limit));
  });
  if (first.features.length === first.total || first.features.length > job.limit) {
    await add(first, true);
    return true;
  }

  const fields = [...new Set(first.nodes.flatMap(plainFieldsOf).map(({ name }) => name))].slice(
    0,
    MOST_SORT_FIELDS,
  );
  if (fields.length === 0) return false;
  const keyOf = (feature?: XmlNode): string | undefined =>
    feature && JSON.stringify(fields.map((name) => textIn(childNamed(feature, name))));
  let last: string | undefined;
  let hasTie = false;
  const addSorted: AddPage = (page, isFirst) => {
    hasTie ||= last !== undefined && last === keyOf(page.nodes[0]);
    last = keyOf(page.nodes.at(-1));
    return add(page, isFirst);
  };
  if ((await pageThrough(job, addSorted, fields.join())) !== 'done') return false;
  if (hasTie) {
    warnings.push(
      'The layer has no key, and some features are alike in every field. Where two pages meet, one may be read twice and another missed.',
    );
  }
  return true;
}

function plainFieldsOf(feature: XmlNode): XmlNode[] {
  return feature.children.filter((field) => field.children.length === 0 && textIn(field) !== '');
}

/** "unpaged" where the service refuses or ignores a start index. */
async function pageThrough(
  job: FetchJob,
  add: AddPage,
  sortBy?: string,
): Promise<'done' | 'unpaged' | 'unordered'> {
  let [start, size, previous] = [0, PAGE_FEATURES, ''];
  // One feature beyond the limit tells whether there are more.
  while (start <= job.limit) {
    let page: Page;
    try {
      page = await fetchPage(job, Math.min(size, job.limit + 1 - start), start, sortBy);
    } catch (error) {
      if (error instanceof Refused && NO_ORDER.test(error.message)) return 'unordered';
      if (error instanceof Refused && start === 0) return 'unpaged';
      if (!(error instanceof TooLarge) || size === 1) throw error;
      size = Math.ceil(size / 8);
      continue;
    }
    const content = page.features.join('');
    if (start > 0 && content !== '' && previous.startsWith(content)) return 'unpaged';
    await add(page, start === 0);
    start += page.features.length;
    previous = content;
    // A short page is not the end: a server may have a page size of its own.
    if (content === '' || start >= (page.total ?? Infinity)) break;
  }
  return 'done';
}

async function fetchPage(
  job: FetchJob,
  count: number,
  startIndex?: number,
  sortBy?: string,
): Promise<Page> {
  const { home, service, layer } = job;
  const { root, text, isMisspelled } = await fetchXml(home, service.endpoint, {
    request: 'GetFeature',
    ...typeParameters(job),
    [isVersion2(service) ? 'count' : 'maxFeatures']: count === Infinity ? undefined : count,
    startIndex,
    ...(sortBy && { sortBy }),
    // Without it, QGIS Server puts latitude first and still says "EPSG:4326".
    srsName: layer.crs,
  });
  if (root.name !== 'FeatureCollection' || childNamed(root, 'truncatedResponse')) {
    throw new InputError(
      `${nameOfAddress(home)} did not give the features of ${layer.name}. Try again later.`,
    );
  }
  const written = (node: XmlNode): string => text.slice(node.start, node.end);
  const members = childrenNamed(root, 'member', 'featureMember', 'featureMembers');
  const nodes = members.flatMap(({ children }) => children);
  const features = nodes.map(written);

  const attributes = new Map([
    ['xmlns:wfs', 'http://www.opengis.net/wfs'],
    ['xmlns:gml', 'http://www.opengis.net/gml'],
    ...[...root.attributes].filter(([name]) => name.startsWith('xmlns')),
    ['schemaLocation', 'schema.xsd'],
  ]);
  if (features.length === 0 && layer.crs) attributes.set('srsName', layer.crs);
  const spelled = [...attributes].map(
    ([name, value]) => `${name}="${value.replace(/["&<]/g, encodeURIComponent)}"`,
  );
  const bounds = childrenNamed(root, 'boundedBy').map(written).join('');
  const total = Number(root.attributes.get('numberMatched') || NaN);
  return {
    opening: `<wfs:FeatureCollection ${spelled.join(' ')}>${bounds}\n`,
    features,
    nodes,
    isMisspelled,
    total: total >= (startIndex ?? 0) + features.length ? total : undefined,
  };
}

async function fetchXml(
  home: string,
  endpoint: string,
  parameters: Parameters,
): Promise<{ root: XmlNode; text: string; isMisspelled: boolean }> {
  const bytes = await fetchBytes({
    home,
    url: withParameters(endpoint, parameters),
    accept: ACCEPT,
  });
  const declared = encodingNamed(encodingOfXml(bytes).encoding) ?? 'UTF-8';
  const isMisspelled = declared === 'UTF-8' && !isUtf8(bytes);
  const text = decode(bytes, isMisspelled ? 'windows-1252' : declared);
  if (!rootNameOf(text) || isWebPage(text)) {
    throw new Refused(`${nameOfAddress(home)} does not answer as a WFS. Check the address.`);
  }
  return { root: readXml(text, `The answer of ${nameOfAddress(home)}`), text, isMisspelled };
}

function typeParameters({ service, layer }: FetchJob): Parameters {
  // Servers of 2.0 differ on which of the two spellings DescribeFeatureType takes.
  return {
    version: service.version,
    typeName: layer.id,
    typeNames: isVersion2(service) ? layer.id : undefined,
  };
}

function isVersion2({ version = '' }: Service): boolean {
  return !version.startsWith('1.');
}

function localName(id: string): string {
  return id.slice(id.indexOf(':') + 1);
}
