// Brings the shapes of a source into the CRS and the form that the design gives them.
import { SHAPE, type GeometryColumn } from '../../../src-core/geometry/column';
import { InputError } from '../../../src-core/util/input-error';
import type { GeometrySpec } from '../../../src-core/model/project';
import { findCrs } from '../../crs/catalog';
import { transformOf, type Crs, type PointTransform } from '../../crs/transform';

export interface ShapeRoute {
  /** The property, as messages name it. */
  label: string;
  source: Crs;
  design: GeometrySpec;
  /** The CRS that a target insists on. */
  demanded?: Crs;
}

export interface ShapeConverter {
  /** A point that the new CRS does not cover becomes NaN. */
  convert(column: GeometryColumn): GeometryColumn;
  /** The CRS converted to, in words. Absent when the coordinates stay as they are. */
  movesTo?: string;
}

export function shapeConverter(route: ShapeRoute): ShapeConverter {
  const { design } = route;
  const to = route.demanded ?? design;
  const move = transformBetween(route, isKnown(route.source) ? route.source : design, to);
  const isMulti = design.type.startsWith('Multi');
  return {
    movesTo: move && nameOf(to),
    convert: (column) => ({
      ...column,
      shapes: isMulti ? column.shapes.map(promoted) : column.shapes,
      xy: move ? moved(column.xy, move) : column.xy,
      z: design.z ? (column.z ?? new Float64Array(column.xy.length / 2)) : undefined,
      m: design.m ? (column.m ?? new Float64Array(column.xy.length / 2).fill(NaN)) : undefined,
    }),
  };
}

function transformBetween({ label }: ShapeRoute, from: Crs, to: Crs): PointTransform | undefined {
  if (!isKnown(to) || identityOf(from) === identityOf(to)) return undefined;
  if (!isKnown(from)) {
    // Only at the first point: a layer without any shape needs no system.
    return () => {
      throw new InputError(
        `The coordinate system of ${label} is unknown, so it cannot be converted to ${nameOf(to)}. ` +
          'Choose its coordinate system, or give it with --crs.',
      );
    };
  }
  const [toDegrees, fromDegrees] = [from, to].map((crs) => {
    const transform = transformOf(crs);
    if (transform) return crs === from ? transform.toDegrees : transform.fromDegrees;
    throw new InputError(
      `${label} cannot be converted from ${nameOf(from)} to ${nameOf(to)}: the projection of ` +
        `${nameOf(crs)} is not supported. Reproject the source with QGIS or GDAL first.`,
    );
  }) as [PointTransform, PointTransform];
  if (identityOf(to) === 'EPSG:4326') return toDegrees;
  if (identityOf(from) === 'EPSG:4326') return fromDegrees;
  return (x, y) => fromDegrees(...toDegrees(x, y));
}

function isKnown({ crs, wkt }: Crs): boolean {
  return (crs ?? wkt) !== undefined;
}

function identityOf({ crs, wkt }: Crs): string | undefined {
  return crs === undefined ? wkt : (findCrs(crs)?.code ?? crs);
}

function nameOf({ crs, wkt }: Crs): string {
  return crs ?? wkt?.split('"', 2)[1] ?? 'its coordinate system';
}

function promoted(shape: number): number {
  return shape >= SHAPE.Point && shape <= SHAPE.Polygon ? shape + 3 : shape;
}

function moved(xy: Float64Array, move: PointTransform): Float64Array {
  const result = new Float64Array(xy.length);
  for (let at = 0; at < xy.length; at += 2) {
    const point = move(xy[at]!, xy[at + 1]!);
    result[at] = point[0];
    result[at + 1] = point[1];
  }
  return result;
}
