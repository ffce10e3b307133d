// Decides where on the map a layer's coordinates go.
import type { Bounds } from '../../src-core/geometry/bounds';
import type { Diagnostic } from '../../src-core/model/diagnostic';
import { findCrs } from '../crs/catalog';
import { isGeographic, transformOf, type Crs, type PointTransform } from '../crs/transform';
import { warning } from '../pipeline/row-warnings';

export interface Placement {
  toDegrees: PointTransform;
  /** False when the shapes are drawn to fit, at no real place. */
  located: boolean;
  diagnostics: Diagnostic[];
}

type Point = [number, number];

/** Small enough to keep proportions in Web Mercator, large enough to leave room for zooming. */
const FITTED_DEGREES = 8;
const NEAR_DEGREES = 4;
const FAR_DEGREES = 15;

/** `samples` are some points from all over the layer. */
export function placeLayer(name: string, crs: Crs, extent: Bounds, samples: Point[]): Placement {
  function fitted(code: string, cause: string): Placement {
    const message = `${cause}, so it is drawn at no real place. Choose its coordinate system.`;
    return {
      toDegrees: fitAroundOrigin(extent),
      located: false,
      diagnostics: [warning(code, message)],
    };
  }

  if (crs.crs === undefined && crs.wkt === undefined) {
    return fitted('map-crs-unknown', `The coordinate system of ${name} is unknown`);
  }
  const label = crs.crs ?? 'its coordinate system';
  const transform = transformOf(crs);
  if (!transform)
    return fitted('map-crs-unsupported', `The map cannot convert ${name} from ${label}`);

  const entry = findCrs(crs.crs ?? '');
  const isAngular = isGeographic(crs);
  const toDegrees = isAngular ? keepingSide(transform.toDegrees) : transform.toDegrees;
  const places = samples.map(([x, y]) => toDegrees(x, y)).filter(([x]) => !Number.isNaN(x));
  const distance = entry && Math.min(...places.map((place) => degreesOutside(entry.bounds, place)));
  const looksLikeDegrees = extent.every((value, side) => Math.abs(value) <= (side % 2 ? 90 : 180));
  const isAstray = !isAngular && (distance ?? 0) > (looksLikeDegrees ? 0 : FAR_DEGREES);
  if (samples.length > 0 && (places.length < samples.length / 2 || isAstray)) {
    return fitted('map-crs-misfit', `The coordinates of ${name} do not fit ${label}`);
  }

  const diagnostics: Diagnostic[] = [];
  if (entry && places.length > 0 && distance! > NEAR_DEGREES) {
    const message = `${name} lies outside the area of ${label} (${entry.area}).`;
    diagnostics.push(warning('map-outside-area', `${message} Check its coordinate system.`));
  }
  return { toDegrees, located: true, diagnostics };
}

/** A datum shift must not move a point on the antimeridian to the other side of the map. */
function keepingSide(toDegrees: PointTransform): PointTransform {
  return (x, y) => {
    const [longitude, latitude] = toDegrees(
      x,
      Math.abs(y) < 90.01 ? Math.max(-90, Math.min(90, y)) : y,
    );
    if (!(Math.abs(x) <= 400 && Math.abs(latitude) <= 90)) return [NaN, NaN];
    return [longitude + 360 * Math.round((x - longitude) / 360), latitude];
  };
}

function degreesOutside([west, south, east, north]: Bounds, [x, y]: Point): number {
  const width = east < west ? east + 360 - west : east - west;
  const fromWest = (((x - west) % 360) + 360) % 360;
  return Math.max(0, Math.min(fromWest - width, 360 - fromWest), south - y, y - north);
}

function fitAroundOrigin([west, south, east, north]: Bounds): PointTransform {
  // Halved, so that the widest range of doubles does not overflow.
  const radius = Math.max(east / 2 - west / 2, north / 2 - south / 2) || 1;
  const [centreX, centreY] = [west / 2 + east / 2, south / 2 + north / 2];
  const scale = FITTED_DEGREES / 2;
  return (x, y) => [((x - centreX) / radius) * scale, ((y - centreY) / radius) * scale];
}
