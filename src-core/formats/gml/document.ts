// The collection around the features: the schema's own, or else that of WFS.
// https://docs.ogc.org/is/09-025r2/09-025r2.html (11.3, the response to GetFeature)
import type { XmlBinding } from '../../model/xml-binding';
import { escapeAttribute } from '../../xml/print';
import { allParts, namespacesOf } from '../xsd/binding';

export interface Frame {
  start: string;
  end: string;
  /** The element around each feature. */
  member: string;
}

const WFS = {
  '3.2': ['http://www.opengis.net/wfs/2.0', '2.0/wfs.xsd', 'wfs:member'],
  '3.1': ['http://www.opengis.net/wfs', '1.1.0/wfs.xsd', 'gml:featureMember'],
  '2': ['http://www.opengis.net/wfs', '1.0.0/WFS-basic.xsd', 'gml:featureMember'],
} as const;

/** A file's path as an address. */
export function locationOf(path: string): string {
  return path
    .replace(/\p{Surrogate}/gu, '_')
    .split('/')
    .map(encodeURIComponent)
    .join('/');
}

/** The `schema` of each binding is the address to point to. `count` is the number of features. */
export function frameOf(bindings: XmlBinding[], count: number): Frame {
  const { gml, collection } = bindings[0]!;
  const [wfs, wfsFile, wfsMember] = WFS[gml];
  const [root, member] = collection?.split('/') ?? ['wfs:FeatureCollection', wfsMember];
  const namespaces = new Map<string, string>();
  const locations = new Map<string, string>();
  for (const binding of bindings) {
    const known = namespacesOf(binding);
    const paths = allParts(binding.parts).flatMap(({ path, nilReason }) => [path, nilReason]);
    const used = new Set(`gml:/xsi:/${paths.join('/')}`.match(/[^/@:]+(?=:)/g));
    for (const [prefix, uri] of Object.entries(known)) {
      if (prefix in binding.namespaces || used.has(prefix)) namespaces.set(prefix, uri);
    }
    const uri = known[binding.element.split(':')[0]!];
    if (uri && !locations.has(uri)) locations.set(uri, binding.schema);
  }
  if (!collection) {
    namespaces.set('wfs', wfs);
    locations.set(wfs, `http://schemas.opengis.net/wfs/${wfsFile}`);
  }
  const isCounted = !collection && gml === '3.2';
  const attributes = Object.entries({
    ...Object.fromEntries([...namespaces].map(([prefix, uri]) => [`xmlns:${prefix}`, uri])),
    'xsi:schemaLocation': [...locations].flat().join(' '),
    ...(collection && gml !== '2' && { 'gml:id': 'collection' }),
    ...(isCounted && {
      timeStamp: new Date().toISOString().replace(/\.\d+/, ''),
      numberMatched: count,
      numberReturned: count,
    }),
  }).map(([name, value]) => `${name}="${escapeAttribute(String(value))}"`);
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<${root}\n    ${attributes.join('\n    ')}>`,
    // GML 2 demands it.
    ...(gml === '2' ? ['  <gml:boundedBy><gml:null>unknown</gml:null></gml:boundedBy>'] : []),
  ];
  return { start: `${lines.join('\n')}\n`, end: `</${root}>\n`, member: member! };
}
