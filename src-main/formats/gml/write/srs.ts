import { readFileSync } from 'node:fs';
import type { Srs } from '../../../../src-core/formats/gml/shapes';
import type { GmlVersion } from '../../../../src-core/formats/xsd/versions';
import { resourcePath } from '../../../system/resources';

/** As build/generate-axis-order.mjs writes it. */
let axisOrder: { northFirst: number[]; eastFirst: number[] } | undefined;

/**
 * A URN promises the axis order of the EPSG's register. The older spelling always means east
 * first, so it serves for GML 2 and for a code whose order is not known here.
 */
export function srsOf(crs: string | undefined, version: GmlVersion): Srs {
  const code = Number(/^EPSG:(\d+)$/i.exec(crs ?? '')?.[1]);
  if (!code) return { name: crs, isNorthFirst: false };
  axisOrder ??= JSON.parse(
    readFileSync(resourcePath('dist/data/axis-order.json'), 'utf8'),
  ) as NonNullable<typeof axisOrder>;
  const isNorthFirst = axisOrder.northFirst.includes(code);
  return version.id !== '2' && (isNorthFirst || axisOrder.eastFirst.includes(code))
    ? { name: `urn:ogc:def:crs:EPSG::${code}`, isNorthFirst }
    : { name: `http://www.opengis.net/gml/srs/epsg.xml#${code}`, isNorthFirst: false };
}
