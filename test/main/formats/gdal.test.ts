import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { errorsIn, importFiles } from '../../support/checking';
import { readLayer, reportOf, scanOf } from '../../support/layers';
import { serve } from '../../support/web';
import { folderForTest } from '../../support/workspace';

/** The source is the first file. */
function sourceOf(files: Record<string, string | Uint8Array>) {
  const folder = folderForTest();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return { path: join(folder, Object.keys(files)[0]) };
}

const typesOf = ({ fields }) => Object.fromEntries(fields.map(({ name, type }) => [name, type]));

describe('GML', () => {
  const point = (position: string, crs = 'urn:ogc:def:crs:EPSG::4326') =>
    `<gml:Point srsName="${crs}"><gml:pos>${position}</gml:pos></gml:Point>`;
  const gml = (content: string, attributes = '') =>
    `<a:FeatureCollection xmlns:a="urn:a" xmlns:gml="http://www.opengis.net/gml" ${attributes}>
      <gml:featureMember><a:well gml:id="w1">${content}</a:well></gml:featureMember>
    </a:FeatureCollection>`;

  test('without a schema keeps codes and long numbers, and writes nothing beside the file', async () => {
    const source = sourceOf({
      'wells.gml':
        gml(`<a:zip>01569</a:zip><a:big>2305843009223239036</a:big><a:depth uom="m">1.5</a:depth>
        <a:dug>2024-02-29</a:dug><a:at>${point('52 5')}</a:at>`),
    });
    const report = await reportOf(source);
    expect(typesOf(report)).toEqual({
      gml_id: 'text',
      zip: 'text',
      big: 'int64',
      depth: 'float64',
      depth_uom: 'text',
      dug: 'date',
    });
    expect(report.sample[0]).toMatchObject({ zip: '01569', big: '2305843009223239036' });
    expect(readdirSync(dirname(source.path))).toEqual(['wells.gml']);
  });

  test.each([
    ['urn:ogc:def:crs:EPSG::4326', '52 5'],
    ['urn:x-ogc:def:crs:EPSG:6.11.2:4326', '52 5'],
    ['http://www.opengis.net/def/crs/EPSG/0/4326', '52 5'],
    ['http://www.opengis.net/gml/srs/epsg.xml#4326', '5 52'],
    ['EPSG:4326', '5 52'],
  ])('reads the axes of %s', async (crs, position) => {
    const { geometries } = await reportOf(
      sourceOf({ 'a.gml': gml(`<a:at>${point(position, crs)}</a:at>`) }),
    );
    expect(geometries[0]).toMatchObject({ spec: { crs: 'EPSG:4326' }, extent: [5, 52, 5, 52] });
  });

  test('with its schema keeps order, facets, exact decimals and every geometry', async () => {
    const source = sourceOf({
      'wells.gml': gml(`<a:kind>dry</a:kind><a:top>${point('52 5')}</a:top>
        <a:cost>12345678901234567.89</a:cost><a:foot>${point('53 6')}</a:foot>`),
      'wells.xsd': `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:a="urn:a" targetNamespace="urn:a"
          xmlns:gml="http://www.opengis.net/gml" elementFormDefault="qualified">
        <element name="well" type="a:wellType" substitutionGroup="gml:_Feature"/>
        <complexType name="wellType"><complexContent><extension base="gml:AbstractFeatureType"><sequence>
          <element name="kind"><simpleType><restriction base="string">
            <enumeration value="dry"/><enumeration value="wet"/></restriction></simpleType></element>
          <element name="top" type="gml:PointPropertyType"/>
          <element name="cost" type="decimal"/>
          <element name="foot" type="gml:PointPropertyType"/>
        </sequence></extension></complexContent></complexType></schema>`,
    });
    const { schema, sample, geometries } = await reportOf(source);
    expect(schema.properties.map(({ name }) => name)).toEqual([
      'gml_id',
      'kind',
      'top',
      'cost',
      'foot',
    ]);
    expect(schema.properties[1]).toMatchObject({
      required: true,
      values: [{ value: 'dry' }, { value: 'wet' }],
    });
    expect(sample[0].cost).toBe('12345678901234567.89');
    expect(geometries.map(({ extent }) => extent)).toEqual([
      [5, 52, 5, 52],
      [6, 53, 6, 53],
    ]);
    expect(await errorsIn(await importFiles([source.path], '/'), '/')).toEqual([]);
  });

  test('without a schema does not lose a second geometry in silence', async () => {
    const content = `<a:top>${point('52 5')}</a:top><a:foot>${point('53 6')}</a:foot>`;
    const { diagnostics } = await reportOf(sourceOf({ 'a.gml': gml(content) }));
    expect(diagnostics).toMatchObject([{ message: expect.stringMatching(/top, foot/) }]);
  });

  test.each([
    [
      'UTF-16',
      (text) => Buffer.from(`\uFEFF<?xml version="1.0" encoding="UTF-16"?>\n${text}`, 'utf16le'),
    ],
    [
      'Latin-1',
      (text) => Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${text}`, 'latin1'),
    ],
    ['UTF-8 after a blank line', (text) => `\n<?xml version="1.0"?>${text}`],
  ])('reads %s', async (_, save) => {
    const { sample } = await reportOf(
      sourceOf({ 'a.gml': save(gml('<a:town>Västerås</a:town>')) }),
    );
    expect(sample[0].town).toBe('Västerås');
  });

  test('fetches no schema and resolves no entity', async () => {
    const { base, requests } = await serve(() => 'hidden');
    const secret = sourceOf({ 'note.txt': 'hidden' }).path;
    const prolog = `<!DOCTYPE a [<!ENTITY web SYSTEM "${base}/e"><!ENTITY file SYSTEM "${secret}">]>`;
    const located = `xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:a ${base}/a.xsd"`;
    const { layers } = await scanOf(
      sourceOf({ 'a.gml': prolog + gml('<a:note>a&web;&file;</a:note>', located) }),
    );
    expect(layers[0].sample[0].note).toBe('a');
    expect(requests).toEqual([]);
  });

  test('that is cut short is an error, not a smaller layer', async () => {
    const whole = gml(
      '<a:n>1</a:n></a:well></gml:featureMember><gml:featureMember><a:well><a:n>2</a:n>',
    );
    await expect(reportOf(sourceOf({ 'a.gml': whole.slice(0, -70) }))).rejects.toThrow(
      /a\.gml.*line \d/,
    );
  });
});

describe('KML', () => {
  const KML = `<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Style id="s"/>
    <Folder><name>Wells</name><Placemark><name>007</name><TimeStamp><when>2024-02-29</when></TimeStamp>
      <ExtendedData><Data name="depth"><displayName>Depth</displayName><value>1.5</value></Data>
        <Data name="name"><value>__proto__</value></Data></ExtendedData>
      <Point><coordinates>5, 52, 0</coordinates></Point></Placemark>
      <Placemark><Point><coordinates>east,north</coordinates></Point></Placemark></Folder>
    <Folder><name>Fields</name><Placemark><MultiGeometry>
      <Polygon><outerBoundaryIs><LinearRing><coordinates>0,0,1 1,0,1 1,1,1</coordinates></LinearRing></outerBoundaryIs></Polygon>
    </MultiGeometry></Placemark></Folder></Document></kml>`;

  test.each([
    ['a.kml', KML],
    ['a.kmz', zipSync({ 'files/other.kml': Buffer.from('<kml/>'), 'doc.kml': Buffer.from(KML) })],
  ])('%s has a layer for each folder, with its data', async (name, content) => {
    const source = sourceOf({ [name]: content });
    const [wells, fields] = (await scanOf(source)).layers;
    expect(wells.sample[0]).toEqual({
      Name: '007',
      description: null,
      depth: 1.5,
      name_2: '__proto__',
      timestamp: '2024-02-29',
    });
    expect(wells.geometries[0]).toEqual({
      name: 'geom',
      spec: { type: 'Point', crs: 'EPSG:4326' },
      nulls: 1,
      extent: [5, 52, 5, 52],
    });
    expect(wells.diagnostics.map(({ message }) => message).join()).toMatch(
      /not read: Style.*record 2: the shape is damaged/,
    );
    expect((await readLayer(fields.source)).shapes).toEqual([
      {
        type: 'Polygon',
        coordinates: [
          [
            [0, 0, 1],
            [1, 0, 1],
            [1, 1, 1],
            [0, 0, 1],
          ],
        ],
      },
    ]);
  });
});

describe('MapInfo', () => {
  const mif = (charset: string) =>
    `Version 300\nCharset "${charset}"\nDelimiter ","\nCoordSys Earth Projection 1, 104\nColumns 2\n  fid Char(9)\n  geom Integer\nData\nPoint 5 52\n`;

  test.each(['WindowsLatin1', 'Neutral'])(
    'in %s opens by its .mid, whatever its fields are called',
    async (charset) => {
      const source = sourceOf({
        'a.MID': Buffer.from('"Västerås",3\n', 'latin1'),
        'a.mif': mif(charset),
      });
      const { sample, geometries } = await reportOf(source);
      expect(sample).toEqual([{ fid: 'Västerås', geom: 3 }]);
      expect(geometries[0]).toMatchObject({ name: 'geom_2', spec: { crs: 'EPSG:4326' } });
    },
  );

  test('without its .mid is an error, not a layer without rows', async () => {
    await expect(reportOf(sourceOf({ 'a.mif': mif('Neutral') }))).rejects.toThrow(/a\.mid/);
  });
});

test.each([
  'a.fgb',
  'a.gpx',
  'a.gml',
  'a.kml',
  'a.kmz',
  'a.mif',
  'a.gdb.zip',
  'a00000001.gdbtable',
])('%s that holds something else is refused by name', async (name) => {
  const source = sourceOf({ [name]: Uint8Array.of(1, 2, 3, 255, 9, 8, 7, 6, 5, 4, 3, 2, 1) });
  const { layers, diagnostics } = await scanOf(source);
  expect(layers).toEqual([]);
  expect(diagnostics).toMatchObject([{ code: 'unreadable-source' }]);
});
