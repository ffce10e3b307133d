import type { Bounds } from '../../../src-core/geometry/bounds';
import { findCrs } from '../../crs/catalog';
import { transformOf, type PointTransform } from '../../crs/transform';

const WORLD: Bounds = [-180, -90, 180, 90];
const STEPS = 8;
/** About a metre: GeoServer cannot draw a box without a width or height. */
const LEAST_DEGREES = 1e-5;

/** The box of a layer in its own CRS and in degrees. An empty layer gets the area of its CRS. */
export function extentOf(
  crs: string,
  ofData: Bounds | undefined,
): { bounds: Bounds; degrees: Bounds } {
  const transform = transformOf({ crs });
  const area = findCrs(crs)?.bounds ?? WORLD;
  if (!transform) return { bounds: ofData ?? area, degrees: area };
  if (!ofData) return { bounds: transformed(area, transform.fromDegrees), degrees: area };

  const degrees = transformed(ofData, transform.toDegrees);
  if (ofData[0] < ofData[2] && ofData[1] < ofData[3]) return { bounds: ofData, degrees };
  const widened = degrees.map(
    (edge, index) => edge + (index < 2 ? -1 : 1) * LEAST_DEGREES,
  ) as Bounds;
  return { bounds: transformed(widened, transform.fromDegrees), degrees: widened };
}

/** Samples a grid, because a straight edge is curved in another CRS. */
function transformed([west, south, east, north]: Bounds, transform: PointTransform): Bounds {
  const along = Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS);
  const points = along
    .flatMap((x) =>
      along.map((y) => transform(west + x * (east - west), south + y * (north - south))),
    )
    .filter((point) => point.every(Number.isFinite));
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => y)];
  return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
}
