// Values that sources use in place of no value.
import type { Scalar } from '../../model/project';

export const NUMBER_MARKERS = new Set([
  -99, -999, -9999, -99999, -999999, -9999999, -999.9, -9999.9, -32768, -2147483648,
]);
export const TEXT_MARKER = /^(?:n\/a|#n\/a|null|<null>|nodata|no data|-{1,3}|\?|-9{2,6})$/i;

export function looksLikeMarker(value: Scalar): boolean {
  return NUMBER_MARKERS.has(Number(value)) || TEXT_MARKER.test(String(value));
}
