import { emptyBounds, extendBounds } from '../../geometry/bounds';
import { firstPointOf, SHAPE, shapeName, type GeometryColumn } from '../../geometry/column';
import type { XmlPart } from '../../model/xml-binding';
import type { GmlVersion } from '../xsd/versions';
import { escapeAttribute } from '../../xml/print';

export interface Srs {
  /** Absent when the CRS has no code. */
  name?: string;
  /** The name promises latitude or northing first. */
  isNorthFirst: boolean;
}

/** Gives what follows the name of the shape's property, up to its end tag. */
export type ShapePrinter = (column: GeometryColumn, index: number, nextId: () => string) => string;

const MEMBERS: Record<string, string> = {
  MultiPoint: 'pointMember',
  MultiLineString: 'lineStringMember',
  MultiPolygon: 'polygonMember',
  MultiCurve: 'curveMember',
  MultiSurface: 'surfaceMember',
  MultiGeometry: 'geometryMember',
};

export function shapePrinter(
  version: GmlVersion,
  { name, isNorthFirst }: Srs,
  { shape: demanded = 'Geometry', shapeElement, spelling }: XmlPart,
): ShapePrinter {
  const isOld = version.id === '2';
  const [first, second] = isNorthFirst ? [1, 0] : [0, 1];
  const between = isOld ? ',' : ' ';
  const [outer, inner] = isOld ? ['outerBoundaryIs', 'innerBoundaryIs'] : ['exterior', 'interior'];
  const srsName = ` srsName="${escapeAttribute(name ?? '')}"`;

  function positions({ xy, z, ringPoints }: GeometryColumn, ring: number): string {
    let text = '';
    for (let point = ringPoints[ring]!, end = ringPoints[ring + 1]!; point < end; point++) {
      if (text !== '') text += ' ';
      text += xy[2 * point + first]! + between + xy[2 * point + second]!;
      if (z) text += between + z[point]!;
    }
    return text;
  }

  /** A part of -1 is an empty shape. */
  function printPart(
    column: GeometryColumn,
    shape: number,
    part: number,
    attributes: string,
  ): string {
    const [start, end] = part < 0 ? [0, 0] : [column.partRings[part]!, column.partRings[part + 1]!];
    const tag = isOld ? 'coordinates' : shape === SHAPE.Point ? 'pos' : 'posList';
    const dimension = column.z && !isOld ? ' srsDimension="3"' : '';
    const coordinates = (ring: number): string =>
      `<gml:${tag}${dimension}>${ring < end ? positions(column, ring) : ''}</gml:${tag}>`;

    let content = shape === SHAPE.Polygon ? '' : coordinates(start);
    for (let ring = start; shape === SHAPE.Polygon && ring < end; ring++) {
      const side = ring === start ? outer : inner;
      content += `<gml:${side}><gml:LinearRing>${coordinates(ring)}</gml:LinearRing></gml:${side}>`;
    }
    return `<gml:${shapeName(shape)}${attributes}>${content}</gml:${shapeName(shape)}>`;
  }

  function printBox(column: GeometryColumn, index: number, attributes: string): string {
    const box = emptyBounds();
    extendBounds(box, column.xy, firstPointOf(column, index), firstPointOf(column, index + 1));
    const [low, high] = [0, 2].map((at) => box[at + first]! + between + box[at + second]!);
    return isOld
      ? `<gml:Box${attributes}><gml:coordinates>${low} ${high}</gml:coordinates></gml:Box>`
      : `<gml:Envelope${attributes}><gml:lowerCorner>${low}</gml:lowerCorner><gml:upperCorner>${high}</gml:upperCorner></gml:Envelope>`;
  }

  const printShape: ShapePrinter = (column, index, nextId) => {
    const id = (): string => (version.id === '3.2' ? ` gml:id="${nextId()}"` : '');
    const shape = demanded === 'Geometry' ? column.shapes[index]! : SHAPE[demanded];
    const [start, end] = [column.rowParts[index]!, column.rowParts[index + 1]!];
    const isMulti = shape > SHAPE.Polygon;
    // GML 2 demands the attribute of a collection, even if there is nothing to say in it.
    const srs = name !== undefined || (isOld && isMulti) ? srsName : '';
    if (shapeElement === 'Envelope' || shapeElement === 'Box') return printBox(column, index, srs);
    if (shapeElement === 'pos') {
      return `<gml:pos${srs}>${positions(column, column.partRings[start]!)}</gml:pos>`;
    }
    if (shapeElement === 'LinearRing') {
      return printPart(column, shape, start, '').replaceAll('LineString', 'LinearRing');
    }
    const attributes = id() + srs;
    if (!isMulti) return printPart(column, shape, start < end ? start : -1, attributes);

    const tag = shapeElement ?? version.shapes[shapeName(shape)];
    const member = MEMBERS[tag]!;
    let content = '';
    for (let part = start; part < end; part++) {
      content += `<gml:${member}>${printPart(column, column.partShapes[part]!, part, id())}</gml:${member}>`;
    }
    return `<gml:${tag}${attributes}>${content}</gml:${tag}>`;
  };

  return (column, index, nextId) => {
    const text = printShape(column, index, nextId);
    // The property takes the place of the shape's own element.
    return spelling === 'inline'
      ? text.slice(text.search(/[ >]/), text.lastIndexOf('<'))
      : `>${text}`;
  };
}
