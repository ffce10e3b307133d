// Whether a WKT definition and a listed system put the same coordinates in the same place.
import { esriWktOf, type CrsEntry } from './catalog';
import { transformerBetween } from './transform';
import { findNode, GEOGRAPHIC, parseWkt, type WktNode } from './wkt';

const ELLIPSOID = /^(?:SPHEROID|ELLIPSOID)$/;

/** Where Esri and OGC have different words for one thing. */
const SYNONYMS: Record<string, string> = {
  gausskruger: 'transversemercator',
  doublestereographic: 'obliquestereographic',
  lambertconformalconic2sp: 'lambertconformalconic',
  albersconicequalarea: 'albers',
  longitudeofcenter: 'centralmeridian',
  latitudeofcenter: 'latitudeoforigin',
};

/** Evens out spellings such as "D_North_American_1983" and "North American Datum 1983". */
export function keyOf(name = ''): string {
  return name.toLowerCase().replace(/^(?:d|gcs)_|datum|ensemble|[^a-z0-9+]/g, '');
}

export function ellipsoidOf(node: WktNode): [radius: number, inverseFlattening: number] {
  const ellipsoid = findNode(node, ELLIPSOID);
  const unit = Number(
    ellipsoid?.children[0]?.keyword === 'LENGTHUNIT' ? ellipsoid.children[0].values[1] : 1,
  );
  return [Number(ellipsoid?.values[1]) * unit, Number(ellipsoid?.values[2])];
}

export function hasSameEllipsoid(node: WktNode, entry: CrsEntry): boolean {
  const [radius, flattening] = ellipsoidOf(node);
  const [otherRadius, otherFlattening] = ellipsoidOf(nodeOf(entry));
  return Math.abs(radius - otherRadius) < 0.01 && Math.abs(flattening - otherFlattening) < 1e-4;
}

/** The quick test, which needs no PROJ. Different words may still mean the same system. */
export function hasSameParameters(node: WktNode, entry: CrsEntry): boolean {
  const own = parametersOf(node);
  const others = [nodeOf(entry), parseWkt(entry.ogcDefinition ?? '')];
  return others.some((other) => other && parametersOf(other) === own);
}

/** How many numbers occur in only one of the two definitions, rounding aside. */
export function differenceFrom(node: WktNode): (entry: CrsEntry) => number {
  const numbersOf = ({ text }: WktNode): Set<string> => {
    const matches = [...text.matchAll(/PARAMETER\s*\[\s*"[^"]*"\s*,\s*([^,\]]+)/gi)];
    return new Set(
      [0, 1, ...matches.map(([, value]) => Number(value))].map((one) => one.toPrecision(5)),
    );
  };
  const own = numbersOf(node);
  return (entry) => {
    const other = numbersOf(nodeOf(entry));
    return 2 * new Set([...own, ...other]).size - own.size - other.size;
  };
}

/** Asks PROJ to convert some places in the area of use. Gives nothing where it cannot. */
export function hasSamePlaces(node: WktNode, entry: CrsEntry): boolean | undefined {
  const [west, south, east, north] = entry.bounds;
  const width = east < west ? east + 360 - west : east - west;
  const xy = Float64Array.from(
    [0.3, 0.55, 0.8].flatMap((share) => [
      ((west + share * width + 180) % 360) - 180,
      south + share * (north - south),
    ]),
  );
  const listed = { crs: entry.code };
  const before = entry.base
    ? transformerBetween({ crs: entry.base }, listed)?.convert({ xy })
    : { xy };
  // A shift of its own does not make it another system.
  const wkt = node.text.replace(/,\s*(?:TOWGS84|ID|AUTHORITY)\s*\[[^[\]]*\]/g, '');
  const after = before && transformerBetween(listed, { wkt })?.convert(before);
  if (!after || after.xy.some(Number.isNaN)) return undefined;
  const tolerance = GEOGRAPHIC.test(node.keyword) ? 1e-6 : 0.02;
  return after.xy.every((value, at) => Math.abs(value - before.xy[at]!) < tolerance);
}

function nodeOf(entry: CrsEntry): WktNode {
  return parseWkt(esriWktOf(entry))!;
}

function rounded(number?: string): string {
  return Number(number).toPrecision(10);
}

/** Everything but the names of the system and its datum. */
function parametersOf(node: WktNode): string {
  const wordOf = (name?: string): string => SYNONYMS[keyOf(name)] ?? keyOf(name);
  const parts = node.children.flatMap(({ keyword, values: [name, value = ''] }) => {
    if (keyword === 'PROJECTION') return wordOf(name);
    if (keyword === 'PARAMETER') return `${wordOf(name)}=${rounded(value)}`;
    return keyword === 'UNIT' ? rounded(value) : [];
  });
  const directions = node.children
    .filter(({ keyword }) => keyword === 'AXIS')
    .map(({ values }) => values[1]?.toLowerCase());
  const unusual = directions.some((one) => one === 'south' || one === 'west') ? directions : [];
  const meridian = rounded(findNode(node, /^PRIMEM$/)?.values[1]);
  const angles = findNode(node, GEOGRAPHIC)?.children.find(({ keyword }) => keyword === 'UNIT');
  return [node.keyword, meridian, rounded(angles?.values[1]), ...parts.sort(), ...unusual].join();
}
