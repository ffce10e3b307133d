// GDAL's WebAssembly build drops a KML's ExtendedData, so placemarks are read here.
// https://developers.google.com/kml/documentation/kmlreference
import type { Geometry, Position } from 'geojson';
import { childNamed, childrenNamed, textIn, type XmlNode } from '../../../src-core/xml/read';
import { freeName } from '../../../src-core/util/text';
import { positionsIn } from './coordinates';

export interface KmlField {
  /** As KML names it; absent where it is not declared. */
  type?: string;
  title?: string;
}

export interface KmlLayer {
  name: string;
  description: string;
  fields: Map<string, KmlField>;
  rows: { values: Map<string, string>; geometry: Geometry | null }[];
}

type FieldValue = [name: string, text: string, field: KmlField];

const TEXT: KmlField = { type: 'string' };
/** Elements that only hold others, so that what is unread in them is named instead. */
const WRAPPERS =
  /^(?:kml|Document|Folder|ExtendedData|SchemaData|Schema|MultiGeometry|MultiTrack)$/;

/** A layer for each document or folder that holds placemarks. `skipped` names the rest. */
export function layersOfKml(
  roots: XmlNode[],
  fallbackName: string,
): { layers: KmlLayer[]; skipped: string[] } {
  const nodes = roots.flatMap((root) => [...descendants(root)]);
  const reader = new PlacemarkReader();
  for (const node of nodes) {
    if (node.name === 'SimpleField') reader.declare(node);
    const isOwnFile =
      node.name === 'NetworkLink' && roots.length > 1 && !textIn(node).includes('://');
    if (isOwnFile) reader.take(node);
  }
  const taken = new Set<string>();
  const containers = nodes.filter((node) => childNamed(node, 'Placemark'));
  const layers = containers.map((container): KmlLayer => {
    const layer = reader.layerOf(container);
    const name = freeName(layer.name || fallbackName, (one) => taken.has(one));
    taken.add(name);
    return { ...layer, name };
  });
  for (const root of roots) reader.nameUnread(root);
  return { layers, skipped: [...reader.skipped] };
}

/** Remembers which elements it has read, so that it can name all others. */
class PlacemarkReader {
  readonly skipped = new Set<string>();
  private readonly declared = new Map<string, KmlField>();
  private readonly read = new Set<XmlNode>();
  /** The elements around those that were read. */
  private readonly entered = new Set<XmlNode>();

  /** Reads an element with all that is in it. */
  take(node: XmlNode | undefined): string {
    if (node) this.read.add(node);
    for (let one = node?.parent; one && !this.entered.has(one); one = one.parent)
      this.entered.add(one);
    return textIn(node).trim();
  }

  declare(node: XmlNode): void {
    this.take(node);
    const field = { type: node.attributes.get('type'), title: this.titleOf(node) };
    this.declared.set(node.attributes.get('name') ?? '', field);
  }

  layerOf(container: XmlNode): KmlLayer {
    const fields = new Map([
      ['Name', TEXT],
      ['description', TEXT],
    ]);
    const rows = childrenNamed(container, 'Placemark').map((placemark) => {
      this.entered.add(placemark);
      const values = new Map<string, string>();
      for (const [key, text, field] of this.valuesOf(placemark)) {
        const free = freeName(key, (one) => values.has(one));
        if (!fields.has(free)) fields.set(free, field);
        values.set(free, text);
      }
      return {
        values,
        geometry: collect(placemark.children.flatMap((node) => this.shapesOf(node))),
      };
    });
    return {
      name: this.textOf(container, 'name'),
      description: this.textOf(container, 'description'),
      fields,
      rows,
    };
  }

  nameUnread(node: XmlNode): void {
    if (this.read.has(node)) return;
    if (this.entered.has(node) || WRAPPERS.test(node.name)) {
      for (const child of node.children) this.nameUnread(child);
    } else if (node.name === 'when' && node.parent?.name === 'Track') {
      this.skipped.add('the times along a Track ("when")');
    } else if (node.attributes.size + node.children.length > 0 || textIn(node).trim()) {
      const name = node.attributes.get('name');
      const owner =
        /^(?:Document|Folder)$/.test(node.parent?.name ?? '') && /^[a-z]/.test(node.name);
      this.skipped.add(
        name ? `${node.name} "${name}"` : owner ? `${node.parent!.name}/${node.name}` : node.name,
      );
    }
  }

  private textOf(node: XmlNode | undefined, ...names: string[]): string {
    return this.take(childNamed(node, ...names));
  }

  private titleOf(node: XmlNode): string | undefined {
    return this.textOf(node, 'displayName').replace(/<[^<>]*>/g, '') || undefined;
  }

  private *valuesOf(placemark: XmlNode): Generator<FieldValue> {
    yield ['Name', this.textOf(placemark, 'name'), TEXT];
    yield ['description', this.textOf(placemark, 'description'), TEXT];
    for (const extended of childrenNamed(placemark, 'ExtendedData')) yield* this.dataIn(extended);
    const span = childNamed(placemark, 'TimeSpan');
    const optional: FieldValue[] = [
      ['id', placemark.attributes.get('id') ?? '', {}],
      ['address', this.textOf(placemark, 'address'), {}],
      ['phoneNumber', this.textOf(placemark, 'phoneNumber'), TEXT],
      ['snippet', this.textOf(placemark, 'Snippet', 'snippet'), TEXT],
      ['timestamp', this.textOf(childNamed(placemark, 'TimeStamp'), 'when'), {}],
      ['begin', this.textOf(span, 'begin'), {}],
      ['end', this.textOf(span, 'end'), {}],
    ];
    yield* optional.filter(([, text]) => text);
  }

  private *dataIn({ children, uri }: XmlNode): Generator<FieldValue> {
    for (const node of children) {
      const name = node.attributes.get('name');
      if (name && node.name === 'Data') {
        this.entered.add(node);
        yield [name, this.textOf(node, 'value'), { title: this.titleOf(node) }];
      } else if (name && node.name === 'SimpleData') {
        yield [name, this.take(node), this.declared.get(name) ?? {}];
      } else if (node.children.length > 0 && !name) {
        yield* this.dataIn({ ...node, uri });
      } else if (node.uri !== uri && !name && textIn(node).trim()) {
        // An element in a namespace of the author's own.
        yield [node.name, this.take(node), {}];
      }
    }
  }

  private shapesOf(node: XmlNode): Geometry[] {
    switch (node.name) {
      case 'Point':
        return this.positionsOf(node).map((coordinates) => ({ type: 'Point', coordinates }));
      case 'LineString':
      case 'LinearRing':
        return [{ type: 'LineString', coordinates: this.positionsOf(node) }];
      case 'Track': {
        // An empty coord marks a moment without a position.
        const points = childrenNamed(node, 'coord')
          .map((one) => this.take(one))
          .filter(Boolean);
        return [
          { type: 'LineString', coordinates: points.map((one) => one.split(/[\s,]+/).map(Number)) },
        ];
      }
      case 'Polygon': {
        const sides = ['outerBoundaryIs', 'innerBoundaryIs'].flatMap((one) =>
          childrenNamed(node, one),
        );
        const rings = sides.flatMap((side) => childrenNamed(side, 'LinearRing'));
        return [{ type: 'Polygon', coordinates: rings.map((ring) => this.positionsOf(ring)) }];
      }
      case 'MultiGeometry':
      case 'MultiTrack':
        return node.children.flatMap((child) => this.shapesOf(child));
      default:
        return [];
    }
  }

  private positionsOf(node: XmlNode): Position[] {
    const positions = positionsIn(this.textOf(node, 'coordinates'), node.name === 'Point');
    if (positions[0]?.length === 4) this.skipped.add('the fourth number in coordinates');
    return positions;
  }
}

function* descendants(node: XmlNode): Generator<XmlNode> {
  yield node;
  for (const child of node.children) yield* descendants(child);
}

function collect(shapes: Geometry[]): Geometry | null {
  if (shapes.length < 2) return shapes[0] ?? null;
  const { type } = shapes[0]!;
  if (shapes.some((shape) => shape.type !== type))
    return { type: 'GeometryCollection', geometries: shapes };
  const coordinates = shapes.map((shape) => (shape as { coordinates: unknown }).coordinates);
  return { type: `Multi${type}`, coordinates } as Geometry;
}
