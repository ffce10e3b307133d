import {
  hasNoPoints,
  SHAPE,
  shapeName,
  type GeometryColumn,
} from '../../../../src-core/geometry/column';
import { isReversed } from '../../../pipeline/export/rings';

const FEWEST_POINTS = [0, 1, 2, 4];
/** A little past the edge of the world is rounding, and longitudes may run on to 360. */
const [MOST_LONGITUDE, MOST_LATITUDE] = [361, 90.01];

export function geometryText(column: GeometryColumn, index: number): string {
  const shape = column.shapes[index]!;
  const isMixed = shape === SHAPE.GeometryCollection;
  let parts = '';
  for (let part = column.rowParts[index]!; part < column.rowParts[index + 1]!; part++) {
    const coordinates = partText(column, part);
    parts +=
      (parts && ',') + (isMixed ? typed(column.partShapes[part]!, coordinates) : coordinates);
  }
  if (isMixed) return `{"type":"GeometryCollection","geometries":[${parts}]}`;
  return typed(shape, shape > SHAPE.Polygon || hasNoPoints(column, index) ? `[${parts}]` : parts);
}

/** Why a shape is not GeoJSON. */
export function faultOfShape(column: GeometryColumn, index: number): string | undefined {
  const { rowParts, partShapes, partRings, ringPoints, xy, z } = column;
  for (let part = rowParts[index]!; part < rowParts[index + 1]!; part++) {
    for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
      if (ringPoints[ring + 1]! - ringPoints[ring]! < FEWEST_POINTS[partShapes[part]!]!) {
        return 'has a line or ring with too few points for GeoJSON';
      }
      for (let point = ringPoints[ring]!; point < ringPoints[ring + 1]!; point++) {
        const isOnEarth =
          Math.abs(xy[2 * point]!) <= MOST_LONGITUDE &&
          Math.abs(xy[2 * point + 1]!) <= MOST_LATITUDE;
        if (!isOnEarth) return 'has a point that is no longitude and latitude; check its CRS';
        if (z && !Number.isFinite(z[point])) return 'has a height that is not a number';
      }
    }
  }
  return undefined;
}

function typed(shape: number, coordinates: string): string {
  return `{"type":"${shapeName(shape)}","coordinates":${coordinates}}`;
}

function partText(column: GeometryColumn, part: number): string {
  const { partRings, ringPoints, xy, z } = column;
  const shape = column.partShapes[part];
  let rings = '';
  for (let ring = partRings[part]!; ring < partRings[part + 1]!; ring++) {
    const [first, last] = [ringPoints[ring]!, ringPoints[ring + 1]! - 1];
    const isBackwards = isReversed(column, part, ring, 'anticlockwise');
    let points = '';
    for (let at = first; at <= last; at++) {
      const point = isBackwards ? first + last - at : at;
      points += `${points && ','}[${xy[2 * point]},${xy[2 * point + 1]}${z ? `,${z[point]}` : ''}]`;
    }
    rings += shape === SHAPE.Point ? points : `${rings && ','}[${points}]`;
  }
  return shape === SHAPE.Polygon ? `[${rings}]` : rings;
}
