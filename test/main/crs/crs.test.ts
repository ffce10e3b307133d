import { expect, test } from 'vitest';
import {
  allCrs,
  esriWktOf,
  findCrs,
  normalizeCrs,
  searchCatalog,
} from '../../../src-main/crs/catalog';
import { crsWarnings, identifyCrs } from '../../../src-main/crs/identify';
import { transformOf } from '../../../src-main/crs/transform';
import { reportOf, sourceWith } from '../../support/layers';
import { RD_NEW_PRJ, WGS84_PRJ } from '../../support/shapefile';

const withNode = (wkt: string, node: string) => `${wkt.slice(0, -1)},${node}]`;
const SHIFTED = RD_NEW_PRJ.replace('155000.0', '155001.0');
const OLD_WEB_MERCATOR =
  `PROJCS["WGS_84_Pseudo_Mercator",${WGS84_PRJ},PROJECTION["Mercator"],` +
  'PARAMETER["central_meridian",0],PARAMETER["false_easting",0],PARAMETER["false_northing",0],' +
  'UNIT["Meter",1],PARAMETER["standard_parallel_1",0.0]]';
const NAVD88 = (unit: string) =>
  `VERTCS["NAVD_1988",VDATUM["North_American_Vertical_Datum_1988"],UNIT["a",${unit}]]`;
const lo19 = (orientation: string) =>
  'PROJCS["cape",GEOGCS["Hartebeesthoek94",DATUM["Hartebeesthoek94",' +
  'SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],' +
  `PROJECTION["Transverse_Mercator${orientation}"],PARAMETER["central_meridian",19],` +
  'PARAMETER["scale_factor",1],UNIT["metre",1]]';

test.each([
  [
    'Esri WKT with metadata',
    withNode(WGS84_PRJ, 'METADATA["World",-180,-90,180,90,0,0.017,0,1262]'),
    'EPSG:4326',
  ],
  ['another name', RD_NEW_PRJ.replace('RD_New', 'mine'), 'EPSG:28992'],
  ['a vertical system after it', `${RD_NEW_PRJ},VERTCS["NAP",VDATUM["NAP"]]`, 'EPSG:7415'],
  ['a compound system', `COMPD_CS["both",${RD_NEW_PRJ},VERT_CS["NAP"]]`, 'EPSG:7415'],
  ['heights that EPSG does not pair it with', `${RD_NEW_PRJ},${NAVD88('1.0')}`, 'EPSG:28992+5703'],
  ['heights in feet', `${RD_NEW_PRJ},${NAVD88('0.3048006096012192')}`, 'EPSG:28992+6360'],
  ['heights above the ellipsoid', withNode(WGS84_PRJ, 'LINUNIT["Meter",1.0]'), 'EPSG:4979'],
  ['westing and southing', lo19('_South_Orientated'), 'EPSG:2048'],
  ['the same numbers as easting and northing', lo19(''), 'ESRI:102562'],
  ['the wrong code', withNode(RD_NEW_PRJ, 'AUTHORITY["EPSG","27700"]'), 'EPSG:28992'],
  ['Web Mercator as a plain Mercator', OLD_WEB_MERCATOR, 'EPSG:3857'],
  ['only a code', 'EPSG:2263', 'EPSG:2263'],
])('a .prj with %s', (_, text, crs) => {
  expect(identifyCrs(text, 'a.prj')).toMatchObject({
    crs: { crs },
    guess: { value: crs, sure: true },
  });
});

test.each([SHIFTED, withNode(SHIFTED, 'AUTHORITY["EPSG","28992"]')])(
  'a known name or code on other parameters keeps its own definition',
  (wkt) => {
    const { crs, guess } = identifyCrs(wkt, 'a.prj');
    expect([crs, guess.sure]).toEqual([{ wkt }, false]);
  },
);

test.each(['', 'hello', 'LOCAL_CS["site"]', RD_NEW_PRJ.slice(0, 99), 'A['.repeat(30_000)])(
  'what is no coordinate system never defaults to one (%#)',
  (text) => {
    const { crs, guess } = identifyCrs(text, 'a.prj');
    expect([crs, guess.value, guess.sure]).toEqual([{}, undefined, false]);
  },
);

test('a .prj reads the same however an editor saved it, and can be overridden', async () => {
  const spread = `\uFEFF${RD_NEW_PRJ.replaceAll(',', ',\r\n  ')}\r\n`;
  for (const prj of [spread, Buffer.from(spread, 'utf16le')]) {
    const source = sourceWith({ shapes: [[1, 1]], prj });
    expect((await reportOf(source)).geometries[0]!.spec.crs).toBe('EPSG:28992');
    expect((await reportOf({ ...source, crs: '2056' })).geometries[0]!.spec.crs).toBe('EPSG:2056');
  }
});

test('codes are taken in any usual spelling', () => {
  const spellings = [
    '28992',
    ' epsg:28992',
    'EPSG 28992',
    'urn:ogc:def:crs:EPSG::28992',
    'http://www.opengis.net/def/crs/EPSG/0/28992',
  ];
  expect(new Set(spellings.map(normalizeCrs))).toEqual(new Set(['EPSG:28992']));
  expect(['102100', 'OGC:CRS84', '102649', '2154', '31700'].map(normalizeCrs).join(' ')).toBe(
    'EPSG:3857 EPSG:4326 ESRI:102649 EPSG:2154 EPSG:31700',
  );
  expect(() => normalizeCrs('EPSG:99999')).toThrow('"EPSG:99999" is not a known coordinate system');
});

test.each([
  ['7415', 'EPSG:7415'],
  ['EPSG:28992+5709', 'EPSG:7415'],
  ['EPSG:25832+EPSG:5709', 'EPSG:25832+5709'],
  ['urn:ogc:def:crs,crs:EPSG::28992,crs:EPSG::5709', 'EPSG:7415'],
  ['http://www.opengis.net/def/crs/OGC/0/CRS84h', 'EPSG:4979'],
  ['http://www.opengis.net/gml/srs/epsg.xml#2048', 'EPSG:2048'],
  ['urn:adv:crs:ETRS89_UTM32', 'EPSG:25832'],
  ['urn:adv:crs:ETRS89_UTM32*DE_DHHN92_NH', 'EPSG:5555'],
  ['urn:adv:crs:DE_DHDN_3GK2_NW177', 'EPSG:31466'],
])('%s is %s', (spelling, code) => {
  expect(normalizeCrs(spelling)).toBe(code);
});

test('heights need a horizontal system, and only one', () => {
  expect(() => normalizeCrs('EPSG:5709')).toThrow('(NAP height) has only heights');
  expect(['7415+5703', '28992+4326', '28992+5709+5703', '28992+'].filter(findCrs)).toEqual([]);
});

test('heights that match no code are named in a warning', () => {
  const finding = identifyCrs(`${RD_NEW_PRJ},VERTCS["quay",VDATUM["quay"]]`, 'a.prj');
  expect(finding.crs).toEqual({ crs: 'EPSG:28992' });
  expect(crsWarnings(finding)).toMatchObject([{ message: expect.stringContaining('"quay"') }]);
});

test.each([
  ['EPSG:25832+5709', 'EPSG:25832+5709'],
  ['rd new nap', 'EPSG:7415'],
  ['hartebeesthoek lo19', 'EPSG:2048'],
  ['27700', 'EPSG:27700'],
  ['rd new', 'EPSG:28992'],
  ['wgs84', 'EPSG:4326'],
  ['Amersfoort / RD New', 'EPSG:28992'],
  ['NAD83 / UTM zone 17N', 'EPSG:26917'],
  ['WGS 84 / Pseudo-Mercator', 'EPSG:3857'],
  ['web mercator', 'EPSG:3857'],
  ['utm 31n', 'EPSG:32631'],
  ['switzerland lv95', 'EPSG:2056'],
])('searching for "%s" finds %s first', (query, code) => {
  expect(searchCatalog(query, 1)).toMatchObject([{ code }]);
});

test('every listed system has a definition', () => {
  expect(allCrs().filter((entry) => !/^[A-Z]+\[[^@]*$/.test(esriWktOf(entry)))).toEqual([]);
  expect(normalizeCrs('900913')).toBe('EPSG:3857');
});

test("Esri's Lo19, with its negative scale, is placed like EPSG's", () => {
  const placeIn = (crs: string) => transformOf({ crs })!.toDegrees(53_000, 3_755_000);
  expect(placeIn('ESRI:102482')).toEqual(placeIn('EPSG:2048').map((one) => expect.closeTo(one, 7)));
});

test('the datum shift is applied', () => {
  const [longitude, latitude] = transformOf({ crs: 'EPSG:28992' })!.toDegrees(155_000, 463_000);
  expect([longitude.toFixed(5), latitude.toFixed(5)]).toEqual(['5.38720', '52.15517']);
});

test('a cone without a latitude of origin starts at the equator, as in GDAL', () => {
  const wkt = `PROJCS["a",${WGS84_PRJ},PROJECTION["Lambert_Conformal_Conic_2SP"],
    PARAMETER["central_meridian",-120.54],PARAMETER["standard_parallel_1",42.71],
    PARAMETER["standard_parallel_2",45.57],UNIT["Meter",1]]`;
  expect(transformOf({ wkt })!.toDegrees(0, 0)).toEqual([
    expect.closeTo(-120.54, 6),
    expect.closeTo(0, 6),
  ]);
});
