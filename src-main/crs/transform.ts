// Converts coordinates between systems. Every function here loads PROJ when it has work to do.
import type { GeometrySpec } from '../../src-core/model/project';
import { findCrs, wktOf } from './catalog';
import { loadProj, type Transformer } from './proj';
import { GEOGRAPHIC, horizontalPartOf, parseWkt } from './wkt';

export type Crs = Pick<GeometrySpec, 'crs' | 'wkt'>;

/** Gives NaN for a point that the projection does not cover. */
export type PointTransform = (x: number, y: number) => [number, number];

export interface Transform {
  /** To WGS 84 longitude and latitude. */
  toDegrees: PointTransform;
  fromDegrees: PointTransform;
}

const NEGATIVE_SCALE = /("Scale_Factor"\s*,\s*)-/i;
const WGS84 = { crs: 'EPSG:4326' };

/** Nothing when a system is unknown, or PROJ knows no way between them. */
export function transformerBetween(from: Crs, to: Crs): Transformer | undefined {
  const [source, target] = [definitionsOf(from), definitionsOf(to)];
  return source.length > 0 && target.length > 0
    ? loadProj().transformer(source, target)
    : undefined;
}

/** For a few points at a time. Nothing when the CRS is unknown, or PROJ cannot compute it. */
export function transformOf(crs: Crs): Transform | undefined {
  const flat = horizontalOf(crs);
  if (flat.crs === WGS84.crs) return { toDegrees: (x, y) => [x, y], fromDegrees: (x, y) => [x, y] };
  const forward = transformerBetween(flat, WGS84);
  if (!forward) return undefined;
  let back: Transformer | undefined;
  return {
    toDegrees: (x, y) => convertPoint(forward, x, y),
    fromDegrees: (x, y) => convertPoint((back ??= transformerBetween(WGS84, flat)), x, y),
  };
}

export function convertPoint(
  transformer: Transformer | undefined,
  x: number,
  y: number,
): [number, number] {
  const xy = transformer?.convert({ xy: Float64Array.of(x, y) }).xy;
  return xy ? [xy[0]!, xy[1]!] : [NaN, NaN];
}

/** The system without its heights. */
export function horizontalOf({ crs, wkt }: Crs): Crs {
  const entry = findCrs(crs ?? '');
  return entry ? { crs: entry.horizontal ?? entry.code } : { crs, wkt };
}

export function isGeographic({ crs, wkt = '' }: Crs): boolean {
  const entry = findCrs(crs ?? '');
  if (entry) return entry.kind === 'geographic';
  const root = parseWkt(wkt);
  return GEOGRAPHIC.test((root && horizontalPartOf(root))?.keyword ?? '');
}

/** The definition serves for a code that is newer than PROJ's database. */
function definitionsOf({ crs, wkt }: Crs): string[] {
  const entry = findCrs(crs ?? '');
  const text = entry ? wktOf(entry) : wkt?.trim();
  // Only WKT: GDAL would take other text for the name of a file or an address.
  if (text === undefined || !parseWkt(text)) return [];
  // Esri writes South Africa's westing and southing as a negative scale, which PROJ refuses.
  if (NEGATIVE_SCALE.test(text)) {
    const turned = text.replace('"Transverse_Mercator"', '"Transverse_Mercator_South_Orientated"');
    if (turned !== text) return [turned.replace(NEGATIVE_SCALE, '$1')];
  }
  return entry ? [entry.code, text] : [text];
}
