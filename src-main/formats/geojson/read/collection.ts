// What a FeatureCollection holds beside its features.
// https://www.rfc-editor.org/rfc/rfc7946#section-6.1
import {
  isJsonObject,
  type Json,
  type JsonObject,
} from '../../../../src-core/formats/geojson/read/json';
import type { Diagnostic } from '../../../../src-core/model/diagnostic';
import { counted, formatCount } from '../../../../src-core/util/text';
import { notRead, warning } from '../../../pipeline/row-warnings';

const READ = ['type', 'features', 'name', 'description', 'crs', 'bbox'];
/** What ArcGIS, GeoServer and OGC API say about their answer. */
const PAGING = [
  'exceededTransferLimit',
  'totalFeatures',
  'numberMatched',
  'numberReturned',
  'timeStamp',
  'links',
];
/** Read as a design. */
const CSWEB = ['featureTypes', 'propertyTypeData'];

/** `count` is the number of features in the file. */
export function collectionWarnings(
  collections: JsonObject[],
  count: number,
  fileName: string,
): Diagnostic[] {
  const unread = new Set<string>();
  for (const collection of collections) {
    for (const [key, value] of collection) {
      const keys = key === 'properties' && isJsonObject(value) ? [...value.keys()] : [key];
      if (value === null || [...READ, ...CSWEB].includes(key)) continue;
      if (keys.some((one) => !PAGING.includes(one))) unread.add(`"${key}"`);
    }
  }
  const last = collections.at(-1);
  const sign = last && signOfMore(last, count);
  const message = `${fileName} holds only a part of what the service has: ${sign}. Import from the service's address to get all of it.`;
  return [...(sign ? [warning('source-incomplete', message)] : []), ...notRead(fileName, unread)];
}

function signOfMore(collection: JsonObject, count: number): string | undefined {
  const isCutOff = (owner: Json | undefined): boolean =>
    isJsonObject(owner) && owner.get('exceededTransferLimit') === true;
  if (isCutOff(collection) || isCutOff(collection.get('properties')))
    return 'it says "exceededTransferLimit"';
  const total = collection.get('numberMatched') ?? collection.get('totalFeatures');
  if (typeof total === 'number') {
    return total > count ? `${formatCount(count)} of ${counted(total, 'feature')}` : undefined;
  }
  const links = [collection.get('links')].flat();
  const hasNext = links.some((link) => isJsonObject(link) && link.get('rel') === 'next');
  return hasNext ? 'it links to a next page' : undefined;
}
