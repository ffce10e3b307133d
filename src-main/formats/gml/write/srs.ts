import type { Srs } from '../../../../src-core/formats/gml/shapes';
import type { GmlVersion } from '../../../../src-core/formats/xsd/versions';
import { findCrs } from '../../../crs/catalog';

/**
 * A URN promises the axis order of the EPSG's register. The older spelling always means east
 * first, so it serves for GML 2 and for a code whose order is not known here.
 */
export function srsOf(crs: string | undefined, version: GmlVersion): Srs {
  const [, code, vertical] = /^EPSG:(\d+)(?:\+(\d+))?$/i.exec(crs ?? '') ?? [];
  if (!code) return { name: crs, isNorthFirst: false };
  const entry = findCrs(crs!);
  // GDAL 3.6 takes every compound projected system for east first, whatever its URN promises.
  const isMisread = entry?.vertical && entry.kind === 'projected' && entry.isNorthFirst;
  const isNorthFirst = version.id === '2' || isMisread ? undefined : entry?.isNorthFirst;
  if (isNorthFirst === undefined) {
    const name = vertical ? crs : `http://www.opengis.net/gml/srs/epsg.xml#${code}`;
    return { name, isNorthFirst: false };
  }
  const codes = vertical ? `,crs:EPSG::${code},crs:EPSG::${vertical}` : `:EPSG::${code}`;
  return { name: `urn:ogc:def:crs${codes}`, isNorthFirst };
}
