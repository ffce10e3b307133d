// GDAL's WebAssembly build drops a KML's ExtendedData, so placemarks are read here.
import type { Geometry, Position } from 'geojson';
import { childNamed, childrenNamed, textIn, type XmlNode } from '../../../src-core/xml/read';
import { freeName } from '../../../src-core/util/text';

export interface KmlField {
  /** As KML names it; absent where it is not declared. */
  type?: string;
  title?: string;
}

export interface KmlLayer {
  name: string;
  fields: Map<string, KmlField>;
  rows: { values: Map<string, string>; geometry: Geometry | null }[];
}

const NOT_READ = [
  'NetworkLink',
  'GroundOverlay',
  'ScreenOverlay',
  'PhotoOverlay',
  'Model',
  'Style',
  'Tour',
];

/** A layer for each document or folder that holds placemarks. `skipped` names the rest. */
export function layersOfKml(
  roots: XmlNode[],
  fallbackName: string,
): { layers: KmlLayer[]; skipped: string[] } {
  const containers = [];
  const declared = new Map<string, KmlField>();
  const skipped = new Set<string>();
  for (const node of roots.flatMap((root) => [...descendants(root)])) {
    if (childNamed(node, 'Placemark')) containers.push(node);
    const isOwnFile =
      node.name === 'NetworkLink' && roots.length > 1 && !textIn(node).includes('://');
    if (NOT_READ.includes(node.name) && !isOwnFile) skipped.add(node.name);
    if (node.name === 'when' && node.parent?.name === 'Track')
      skipped.add('the times along a Track');
    if (node.name !== 'SimpleField') continue;
    const field = { type: node.attributes.get('type'), title: titleOf(node) };
    declared.set(node.attributes.get('name') ?? '', field);
  }

  const taken = new Set<string>();
  const layers = containers.map((container): KmlLayer => {
    const name = freeName(textOf(container, 'name') || fallbackName, (one) => taken.has(one));
    taken.add(name);
    const fields = new Map<string, KmlField>([
      ['Name', { type: 'string' }],
      ['description', { type: 'string' }],
    ]);
    const rows = childrenNamed(container, 'Placemark').map((placemark) => {
      const values = new Map<string, string>();
      for (const [key, text, field] of valuesOf(placemark, declared)) {
        const free = freeName(key, (one) => values.has(one));
        if (!fields.has(free)) fields.set(free, field);
        values.set(free, text);
      }
      return { values, geometry: collect(placemark.children.flatMap(shapesOf)) };
    });
    return { name, fields, rows };
  });
  return { layers, skipped: [...skipped] };
}

function* descendants(node: XmlNode): Generator<XmlNode> {
  yield node;
  for (const child of node.children) yield* descendants(child);
}

function textOf(node: XmlNode | undefined, name: string): string {
  return textIn(childNamed(node, name)).trim();
}

function titleOf(node: XmlNode): string | undefined {
  return textOf(node, 'displayName').replace(/<[^<>]*>/g, '') || undefined;
}

function* valuesOf(
  placemark: XmlNode,
  declared: Map<string, KmlField>,
): Generator<[string, string, KmlField]> {
  yield ['Name', textOf(placemark, 'name'), {}];
  yield ['description', textOf(placemark, 'description'), {}];
  const span = childNamed(placemark, 'TimeSpan');
  const optional = Object.entries({
    id: placemark.attributes.get('id'),
    address: textOf(placemark, 'address'),
    timestamp: textOf(childNamed(placemark, 'TimeStamp'), 'when'),
    begin: textOf(span, 'begin'),
    end: textOf(span, 'end'),
  });
  const extended = childNamed(placemark, 'ExtendedData');
  for (const node of extended ? descendants(extended) : []) {
    const name = node.attributes.get('name');
    if (name && node.name === 'Data') yield [name, textOf(node, 'value'), { title: titleOf(node) }];
    if (name && node.name === 'SimpleData')
      yield [name, textIn(node).trim(), declared.get(name) ?? {}];
  }
  for (const [name, text] of optional) if (text) yield [name, text, {}];
}

function shapesOf(node: XmlNode): Geometry[] {
  switch (node.name) {
    case 'Point':
      return positionsOf(node).map((coordinates) => ({ type: 'Point', coordinates }));
    case 'LineString':
    case 'LinearRing':
      return [{ type: 'LineString', coordinates: positionsOf(node) }];
    case 'Track': {
      const points = childrenNamed(node, 'coord').map((one) => textIn(one).trim().split(/\s+/));
      return [{ type: 'LineString', coordinates: points.map((point) => point.map(Number)) }];
    }
    case 'Polygon': {
      const sides = ['outerBoundaryIs', 'innerBoundaryIs'].flatMap((one) =>
        childrenNamed(node, one),
      );
      const rings = sides.flatMap((side) => childrenNamed(side, 'LinearRing')).map(positionsOf);
      const closed = rings.map((ring) =>
        String(ring[0]) === String(ring.at(-1)) ? ring : [...ring, ring[0]!],
      );
      return [{ type: 'Polygon', coordinates: closed }];
    }
    case 'MultiGeometry':
    case 'MultiTrack':
      return node.children.flatMap(shapesOf);
    default:
      return [];
  }
}

function positionsOf(node: XmlNode): Position[] {
  // People put spaces after the commas, which KML forbids and Google Earth forgives.
  const text = textOf(node, 'coordinates').replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
  return text === '' ? [] : text.split(' ').map((tuple) => tuple.split(',').map(Number));
}

function collect(shapes: Geometry[]): Geometry | null {
  if (shapes.length < 2) return shapes[0] ?? null;
  const { type } = shapes[0]!;
  if (shapes.some((shape) => shape.type !== type))
    return { type: 'GeometryCollection', geometries: shapes };
  const coordinates = shapes.map((shape) => (shape as { coordinates: unknown }).coordinates);
  return { type: `Multi${type}`, coordinates } as Geometry;
}
