// WFS 1.0, 1.1 and 2.0. Requests go to the address that the user gave, never to one that the
// capabilities name: behind a proxy that is often wrong.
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

interface Page {
  /** The start of a document that holds the features. */
  opening: string;
  features: string[];
  total?: number;
  isMisspelled: boolean;
}

const MISSPELLED =
  'The service sends text that is not the UTF-8 it claims. It is read as windows-1252.';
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
  const add = async (page: Page, isFirst: boolean): Promise<void> => {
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

  if (!(await pageThrough(job, add))) {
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

/** False where the service refuses or ignores a start index. */
async function pageThrough(
  job: FetchJob,
  add: (page: Page, isFirst: boolean) => Promise<void>,
): Promise<boolean> {
  let [start, size, previous] = [0, PAGE_FEATURES, ''];
  // One feature beyond the limit tells whether there are more.
  while (start <= job.limit) {
    let page: Page;
    try {
      page = await fetchPage(job, Math.min(size, job.limit + 1 - start), start);
    } catch (error) {
      if (error instanceof Refused && start === 0) return false;
      if (!(error instanceof TooLarge) || size === 1) throw error;
      size = Math.ceil(size / 8);
      continue;
    }
    const content = page.features.join('');
    if (start > 0 && content !== '' && previous.startsWith(content)) return false;
    await add(page, start === 0);
    start += page.features.length;
    previous = content;
    // A short page is not the end: a server may have a page size of its own.
    if (content === '' || start >= (page.total ?? Infinity)) break;
  }
  return true;
}

async function fetchPage(job: FetchJob, count: number, startIndex?: number): Promise<Page> {
  const { home, service, layer } = job;
  const { root, text, isMisspelled } = await fetchXml(home, service.endpoint, {
    request: 'GetFeature',
    ...typeParameters(job),
    [isVersion2(service) ? 'count' : 'maxFeatures']: count === Infinity ? undefined : count,
    startIndex,
    srsName: hasRegisterOrder(service, layer.crs) ? layer.crs : undefined,
  });
  if (root.name !== 'FeatureCollection' || childNamed(root, 'truncatedResponse')) {
    throw new InputError(
      `${nameOfAddress(home)} did not give the features of ${layer.name}. Try again later.`,
    );
  }
  const written = (node: XmlNode): string => text.slice(node.start, node.end);
  const members = childrenNamed(root, 'member', 'featureMember', 'featureMembers');
  const features = members.flatMap(({ children }) => children).map(written);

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
