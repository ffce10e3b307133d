// The ways in which files and people name a coordinate system.

const CODE =
  /^(?:(?:urn:(?:x-)?ogc:def:crs:|crs:|https?:\/\/www\.opengis\.net\/(?:def\/crs|gml\/srs)\/)?(?:epsg|esri)(?:\.xml#|[:/][\d.]*[:/]|\s*:?\s*))?(\d+)$/i;
const COMPOUND_START = /^(?:urn:ogc:def:crs,|https?:\/\/www\.opengis\.net\/def\/crs-compound\?1=)/i;
const GERMAN_START = /^(?:urn:)?adv:crs:/i;

/** The names of the German surveying authorities (AdV), as ALKIS and other NAS files have them. */
const GERMAN_NAMES: Record<string, number> = {
  ETRS89_UTM31: 25831,
  ETRS89_UTM32: 25832,
  ETRS89_UTM33: 25833,
  'ETRS89_LAT-LON': 4258,
  DE_DHDN_3GK2: 31466,
  DE_DHDN_3GK3: 31467,
  DE_DHDN_3GK4: 31468,
  DE_DHDN_3GK5: 31469,
  'DE_42-83_3GK3': 2397,
  'DE_42-83_3GK4': 2398,
  'DE_42-83_3GK5': 2399,
  'DE_PD-83_3GK3': 3396,
  'DE_PD-83_3GK4': 3397,
  'DE_RD-83_3GK4': 3398,
  'DE_RD-83_3GK5': 3399,
  DE_DHHN92_NH: 5783,
  DE_DHHN2016_NH: 7837,
};

/**
 * The number of a system, or those of its horizontal and vertical parts; none for other text.
 * Takes "EPSG:28992", "epsg 28992", "28992", "EPSG:28992+5709", and OGC's and AdV's URNs and URLs.
 */
export function numbersIn(spelling: string): number[] {
  const text = spelling.trim();
  const numbers = GERMAN_START.test(text)
    ? text.replace(GERMAN_START, '').split('*').map(germanNumberOf)
    : text
        .replace(COMPOUND_START, '')
        .split(COMPOUND_START.test(text) ? /,|&2=/ : '+', 3)
        .map(numberOf);
  return numbers.length <= 2 && numbers.every((number) => number > 0) ? numbers : [];
}

function numberOf(part: string): number {
  const wgs84 = /(?:^|[:/])(?:CRS:?|WGS ?)84(h?)$/i.exec(part.trim());
  if (wgs84) return wgs84[1] ? 4979 : 4326;
  return Number(CODE.exec(part.trim())?.[1]);
}

/** A state may add its own suffix, as in "DE_DHDN_3GK2_NW177". */
function germanNumberOf(name: string): number {
  return GERMAN_NAMES[name.toUpperCase().replace(/_[A-Z]{2}\d{3}$/, '')] ?? NaN;
}
