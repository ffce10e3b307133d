// Only the main process has the list of coordinate systems, so this is no part of `checkDesign`.
import { memoize } from '../../util/memoize';
import type { Diagnostic } from '../../model/diagnostic';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';

const LISTED_REGISTERS = /^(?:EPSG|ESRI):[1-9]\d*(?:\+[1-9]\d*)?$/;

/** The geometries whose CRS is given only by a code that the list should have. */
const codedGeometries = memoize((type: ResolvedType): ResolvedProperty[] =>
  type.properties.filter(
    ({ geometry }) => geometry?.crs && !geometry.wkt && LISTED_REGISTERS.test(geometry.crs),
  ),
);

export function crsCodesIn(types: readonly ResolvedType[]): Set<string> {
  return new Set(types.flatMap(codedGeometries).map(({ geometry }) => geometry!.crs!));
}

export function unlistedCrsCodes(
  types: readonly ResolvedType[],
  isUnlisted: (code: string) => boolean,
): Diagnostic[] {
  const found = new Map<string, Diagnostic>();
  for (const { name, geometry, declared, sharedPath, path } of types.flatMap(codedGeometries)) {
    if (!isUnlisted(geometry!.crs!)) continue;
    const place = `${declared.geometry ? path : (sharedPath ?? path)}/geometry`;
    const message =
      `${geometry!.crs} is not a known coordinate system, so the features of "${name}" cannot ` +
      'be placed or reprojected. Check the code, or choose a CRS.';
    found.set(place, { code: 'unknown-crs', severity: 'warning', message, path: place });
  }
  return [...found.values()];
}
