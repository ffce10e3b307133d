// Adds what GDAL leaves out of a GPX file, such as heart rates, as further fields.
// https://www.topografix.com/GPX/1/1/
import { quoteName } from '../../../src-core/util/quote';
import { freeName } from '../../../src-core/util/text';
import { notRead } from '../../pipeline/row-warnings';
import type { Connection } from '../../pipeline/sqlite';
import { addTextColumn, countOf, type ConvertedLayer } from '../gdal/convert';
import { dataAttributes, localName, walkXml, type XmlElement } from '../gdal/xml-walk';

interface Feature {
  element: XmlElement;
  layer: ConvertedLayer;
  row: number;
  links: number;
  /** The fields that it has filled. */
  filled: Set<string>;
}

const LAYERS = new Map([
  ['wpt', 'waypoints'],
  ['rte', 'routes'],
  ['trk', 'tracks'],
  ['rtept', 'route_points'],
  ['trkpt', 'track_points'],
]);
/** They describe the file, or repeat what its points say. */
const BOOKKEEPING = /^(?:gpx@(?:version|creator)|bounds@\w+)$/;
const MOST_ADDED_FIELDS = 500;

export function addExtensions(
  db: Connection,
  layers: ConvertedLayer[],
  path: string,
  fileName: string,
): void {
  const open: Feature[] = [];
  const counts = new Map<ConvertedLayer, number>();
  const added = new Map(layers.map((layer) => [layer, new Map<string, [number, string][]>()]));
  const unread = new Set<string>();

  function add({ layer, row, filled }: Feature, wanted: string, value: string): void {
    const fields = added.get(layer)!;
    const name = freeName(wanted, (one) => filled.has(one));
    if (!fields.has(name) && fields.size >= MOST_ADDED_FIELDS) return void unread.add(wanted);
    filled.add(name);
    if (!fields.has(name)) fields.set(name, []);
    fields.get(name)!.push([row, value]);
  }

  function account(element: XmlElement, attribute: string | undefined, value: string): void {
    const feature = open.at(-1);
    const { name, parent } = element;
    if (!feature || (parent?.parent?.name === 'trkseg' && parent.name === 'extensions')) {
      const part = attribute ? `${name}@${attribute}` : `${parent?.name}/${name}`;
      return void (BOOKKEEPING.test(part) || unread.add(part));
    }
    if (element === feature.element && (attribute === 'lat' || attribute === 'lon')) return;
    const isOwn = (one?: XmlElement): boolean => one?.parent === feature.element;
    const link = [element, parent].find((one) => one?.name === 'link' && isOwn(one));
    const stem = element.qualifiedName.replace(/^ogr:/, '').replace(':', '_');
    const field = link
      ? `link${feature.links}_${attribute ?? name}`
      : stem + (attribute ? `_${localName(attribute)}` : '');
    const isInReach = link || isOwn(element) || (isOwn(parent) && parent!.name === 'extensions');
    const isRead =
      isInReach &&
      !feature.filled.has(field) &&
      feature.layer.fields.some((one) => one.name === field);
    if (isRead) feature.filled.add(field);
    else add(feature, field, value);
  }

  walkXml(path, {
    open(element) {
      const isInPlace = /^(?:gpx|rte|trkseg)$/.test(element.parent?.name ?? '');
      const layer = isInPlace && layers.find(({ name }) => name === LAYERS.get(element.name));
      if (layer) {
        counts.set(layer, (counts.get(layer) ?? 0) + 1);
        open.push({ element, layer, row: counts.get(layer)!, links: 0, filled: new Set() });
      } else if (
        element.name === 'link' &&
        open.length > 0 &&
        element.parent === open.at(-1)!.element
      ) {
        open.at(-1)!.links++;
      }
      for (const [name, value] of dataAttributes(element)) account(element, name, value);
    },
    close(element) {
      if (element.text) account(element, undefined, element.text);
      if (element === open.at(-1)?.element) open.pop();
    },
  });

  for (const [layer, fields] of added) {
    // Values go by the number of their row, which holds only if GDAL has skipped none.
    const isAligned = !layer.failed && countOf(db, layer) === counts.get(layer);
    for (const [name, values] of fields) {
      if (!isAligned) {
        unread.add(name);
        continue;
      }
      const column = addTextColumn(db, layer, name);
      const update = db.prepare(
        `UPDATE ${layer.table} SET ${quoteName(column)} = ? WHERE rowid = ?`,
      );
      for (const [row, value] of values) update.run([value, row]);
      (layer.untyped ??= []).push(column);
    }
  }
  const first = layers.find((layer) => counts.has(layer)) ?? layers[0]!;
  first.diagnostics = notRead(fileName, unread);
}
