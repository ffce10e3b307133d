// What holds for every reader, whatever the format.
import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { planPublish } from '../../../src-main/jobs/publish';
import { guessEncoding } from '../../../src-main/pipeline/encoding/guess';
import { guardText, unguardText } from '../../../src-main/pipeline/sources/rejects-text';
import { unaccountedIn } from '../../support/accounting';
import { importFiles } from '../../support/checking';
import { quietJob, readLayer, reportOf, scanOf } from '../../support/layers';
import { folderForTest } from '../../support/workspace';
import type { FeatureType } from '../../../src-core/model/project';

/** The source is the first file. */
function sourceOf(files: Record<string, string | Uint8Array>) {
  const folder = folderForTest();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return { path: join(folder, Object.keys(files)[0]!) };
}

const kml = (content: string) =>
  `<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2" xmlns:my="urn:my"><Document>${content}</Document></kml>`;
const gml = (...features: string[]) =>
  `<a:FeatureCollection xmlns:a="urn:a" xmlns:gml="http://www.opengis.net/gml/3.2">${features.map((one) => `<gml:featureMember><a:t>${one}</a:t></gml:featureMember>`).join('')}</a:FeatureCollection>`;
const collection = (rows: object[], members = {}) =>
  JSON.stringify({
    type: 'FeatureCollection',
    ...members,
    features: rows.map((properties) => ({
      type: 'Feature',
      properties,
      geometry: { type: 'Point', coordinates: [4, 51] },
    })),
  });

async function exported(
  source: { path: string },
  options: object,
  edit?: (type: FeatureType) => unknown,
) {
  const baseDir = dirname(source.path);
  const project = structuredClone(await importFiles([source.path], baseDir));
  edit?.(project.featureTypes[0]);
  const job = {
    project,
    baseDir,
    format: 'gpkg',
    path: join(baseDir, 'out.gpkg'),
    withData: true,
    keepRejects: false,
    protect: [],
  };
  return { ...(await exportFiles({ ...job, ...options }, quietJob)), job };
}

describe('types', () => {
  const COLUMNS = {
    grid: ['12E3', '40E2'],
    section: ['1.9', '1.10'],
    zip: ['01569', '20000'],
    depth: ['2,5', 'NA'],
    big: ['9007199254740993', '1'],
    day: ['31/12/2024', '01/02/2024'],
    seen: ['2024-02-29', '2024-03-01 10:30'],
    open: ['TRUE', 'false'],
  };
  const rows = [0, 1].map((row) =>
    Object.entries(COLUMNS).map(([name, texts]) => [name, texts[row]]),
  );
  const FILES = {
    'a.csv': [Object.keys(COLUMNS), ...rows.map((row) => row.map(([, text]) => text))]
      .map((line) => line.join(';'))
      .join('\n'),
    'a.kml': kml(
      rows
        .map(
          (row) =>
            `<Placemark><ExtendedData>${row.map(([name, text]) => `<Data name="${name}"><value>${text}</value></Data>`).join('')}</ExtendedData></Placemark>`,
        )
        .join(''),
    ),
    'a.gml': gml(
      ...rows.map((row) => row.map(([name, text]) => `<a:${name}>${text}</a:${name}>`).join('')),
    ),
  };

  test.each(Object.entries(FILES))('of %s are guessed alike', async (name, content) => {
    const source = sourceOf({ [name]: content });
    const { sample, diagnostics } = await reportOf(source);
    expect(sample).toMatchObject([
      {
        grid: '12E3',
        section: 1.9,
        zip: '01569',
        depth: 2.5,
        big: '9007199254740993',
        day: '2024-12-31',
        seen: '2024-02-29T00:00:00',
        open: true,
      },
      {
        grid: '40E2',
        section: 1.1,
        depth: null,
        day: '2024-02-01',
        seen: '2024-03-01T10:30:00',
        open: false,
      },
    ]);
    expect(diagnostics.find(({ code }) => code === 'possible-code')?.message).toContain('"1.10"');
    expect((await reportOf({ ...source, textColumns: 'section' })).sample[1]!.section).toBe('1.10');
  });

  test('an infinite number in GeoJSON is no value', async () => {
    const text = collection([
      { a: '@Infinity', b: '@-Infinity', c: '@2e400' },
      { a: 1.5, b: 2, c: 3 },
    ]).replace(/"@(.*?)"/g, '$1');
    expect(await readLayer(sourceOf({ 'a.geojson': text }))).toMatchObject({
      rows: [
        [null, null, null],
        [1.5, 2, 3],
      ],
      codes: ['number-infinite'],
    });
  });
});

describe('encodings', () => {
  test.each([
    ['EUC-KR', ['대구광역시', '인천광역시']],
    ['EUC-KR', ['강남구']],
    ['GBK', ['北京', '成都']],
    ['windows-1252', ['àé quai']],
    ['windows-1251', ['ул Мира']],
  ])('%s is told by %j', (encoding, texts) => {
    expect(
      guessEncoding({ samples: texts.map((text) => iconv.encode(text, encoding)) }).value,
    ).toBe(encoding);
  });

  test('the coordinate system settles a tie, and no more', () => {
    const guess = (text: string, encoding: string) =>
      guessEncoding({ samples: [iconv.encode(text, encoding)], crs: 'EPSG:28407' }).value;
    expect([guess('ул 5', 'cp1251'), guess('café', 'cp1252')]).toEqual([
      'windows-1251',
      'windows-1252',
    ]);
  });

  test.each([
    ['cp866', 'Реки'],
    ['cp850', 'Straßen'],
    ['cp850', 'Forêts'],
    ['gbk', '道路'],
  ])('a name in %s in a zip is %s', async (encoding, name) => {
    const raw = iconv.encode(name, encoding).toString('latin1');
    const stand = 'Q'.repeat(raw.length);
    const zip = Buffer.from(zipSync({ [`${stand}.csv`]: Buffer.from('a,b\n1,2\n') })).toString(
      'latin1',
    );
    const source = sourceOf({ 'a.zip': Buffer.from(zip.replaceAll(stand, raw), 'latin1') });
    expect((await reportOf(source)).schema.name).toBe(name);
  });

  test('a stray byte in GML that has to be copied is reported', async () => {
    const source = sourceOf({
      'a.gml': Buffer.from(`\n${gml('<a:town>Liège</a:town>')}`, 'latin1'),
    });
    expect((await readLayer(source)).codes).toContain('undecodable-text');
  });

  test('a schema file is guessed like data', async () => {
    const ddl = "CREATE TABLE well (kind text DEFAULT 'Колодец питьевой');";
    const [design] = (await scanOf(sourceOf({ 'a.sql': iconv.encode(ddl, 'cp1251') }))).designs;
    expect(design!.project.featureTypes[0]!.properties[0]!.default).toBe('Колодец питьевой');
    expect(design!.diagnostics[0]!.code).toBe('encoding-guessed');
  });

  test('so are the fields and the text objects of a MapInfo file', async () => {
    const mif =
      'Version 300\nCharset "Neutral"\nDelimiter ","\nColumns 1\n  text Char(20)\nData\nPoint 1 2\nText "Площадь"\n 3 4 5 6\n';
    const source = sourceOf({
      'a.mif': iconv.encode(mif, 'cp1251'),
      'a.mid': iconv.encode('"Москва"\n"Тверь"\n', 'cp1251'),
    });
    expect((await reportOf(source)).sample).toEqual([
      { text: 'Москва', text_2: null },
      { text: 'Тверь', text_2: 'Площадь' },
    ]);
  });
});

describe('shapes', () => {
  test.each([
    ['4,51,0,4.1,51.1,0 4.2,51.2,0', 3],
    ['4,51,4.1,51.1,4.2,51.2', 3],
    ['4,51,7,4.1,51.1,8', 2],
  ])('the KML line %s has %d points', async (coordinates, count) => {
    const text = kml(
      `<Placemark><LineString><coordinates>${coordinates}</coordinates></LineString></Placemark>`,
    );
    const [line] = (await readLayer(sourceOf({ 'a.kml': text }))).shapes;
    expect(line.coordinates.map(([x]) => x)).toEqual([4, 4.1, 4.2].slice(0, count));
  });

  test.each([
    ['a.csv', 'id;wkt\n1;LINESTRING (4 51)\n'],
    ['a.geojson', '{"type":"LineString","coordinates":[[4,51]]}'],
    [
      'a.kml',
      kml('<Placemark><gx:Track><gx:coord/><gx:coord>4 51 0</gx:coord></gx:Track></Placemark>'),
    ],
  ])('a line of one point in %s is padded', async (name, content) => {
    expect(await readLayer(sourceOf({ [name]: content }))).toMatchObject({
      shapes: [
        {
          coordinates: [
            [4, 51],
            [4, 51],
          ],
        },
      ],
      codes: expect.arrayContaining(['too-few-points']),
    });
  });

  test.each(['gpkg', 'geojson'])('empty ones stay empty through %s', async (format) => {
    const source = sourceOf({
      'a.csv': 'id,wkt\n1,SRID=4326;POLYGON EMPTY\n2,\n3,POINT EMPTY\n4,POINT (1 2)\n',
    });
    const { files } = await exported(source, { format, path: `${source.path}.${format}` });
    expect((await readLayer({ path: files[0] })).shapes).toEqual([
      { type: 'Polygon', coordinates: [] },
      null,
      { type: 'Point', coordinates: [] },
      { type: 'Point', coordinates: [1, 2] },
    ]);
  });

  test('GML in several systems comes in the first, with heights where the system has them', async () => {
    const line = (code: number, positions: string) =>
      `<a:at><gml:LineString srsName="urn:ogc:def:crs:EPSG::${code}"><gml:posList>${positions}</gml:posList></gml:LineString></a:at>`;
    const source = sourceOf({
      'a.gml': gml(
        line(7415, '1000 400000 5 2000 400000 6'),
        line(4326, '52.15517 5.3872 52.15517 5.3872'),
      ),
    });
    const { shapes, codes } = await readLayer(source);
    expect(shapes[0].coordinates).toEqual([
      [1000, 400000, 5],
      [2000, 400000, 6],
    ]);
    expect(shapes[1].coordinates[0].slice(0, 2).map(Math.round)).toEqual([155000, 463000]);
    expect(codes).toContain('crs-mixed');
    expect((await reportOf(source)).geometries[0]!.spec.crs).toBe('EPSG:7415');
  });
});

describe('every value is read or named', () => {
  const FILES = {
    'a.kml':
      kml(`<name>Trip</name><description>By bike</description><Placemark id="p1"><name>Start</name>
      <Snippet>Short</Snippet><phoneNumber>+31 20 555</phoneNumber><LookAt><range>750</range></LookAt>
      <ExtendedData><my:site><my:pitch>17</my:pitch></my:site></ExtendedData>
      <gx:Track><altitudeMode>absolute</altitudeMode><when>2024-01-01T10:00:00Z</when><gx:coord>4 51 9</gx:coord>
      <ExtendedData><SchemaData><gx:SimpleArrayData name="cadence"><gx:value>86</gx:value></gx:SimpleArrayData></SchemaData></ExtendedData>
      </gx:Track></Placemark>`),
    'a.gpx': `<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x"><metadata><author><name>Club</name></author></metadata>
      <wpt lat="51" lon="4"><name>Gate</name><link href="a.png"/><link href="b.png"/><link href="c.png"><text>Third</text></link>
      <extensions><x:a><x:depth unit="ft">12.5</x:depth><x:depth>13.5</x:depth></x:a></extensions></wpt>
      <trk><extensions><x:colour>Teal</x:colour></extensions><trkseg><trkpt lat="52" lon="5"/><trkpt lat="53" lon="6"><extensions><x:b><x:hr>131</x:hr></x:b></extensions></trkpt>
      <extensions><x:lap>77</x:lap></extensions></trkseg></trk></gpx>`,
    'a.gml': gml(
      '<a:depth uom="m">3.5</a:depth><a:owner><a:Person role="heir"><a:name>Ada</a:name></a:Person></a:owner>',
    ).replace('<gml:f', '<gml:description>Wells</gml:description><gml:f'),
    'a.geojson': JSON.stringify({
      type: 'FeatureCollection',
      licence: 'CC0',
      features: [
        {
          type: 'Feature',
          tippecanoe: { minzoom: 9 },
          properties: { n: 1 },
          geometry: { type: 'Point', coordinates: [4, 51], radius: 250 },
        },
      ],
    }),
  };

  test.each(Object.entries(FILES))('in %s', async (name, content) => {
    expect(await unaccountedIn(sourceOf({ [name]: content }).path)).toEqual([]);
  });

  test('in a workbook with links and comments', async () => {
    const link = (type: string, target: string) =>
      `<Relationships><Relationship Id="r1" Type="x/${type}" Target="${target}"/></Relationships>`;
    const parts = {
      '_rels/.rels': link('officeDocument', 'xl/book.xml'),
      'xl/_rels/book.xml.rels': link('worksheet', 'sheet.xml'),
      'xl/book.xml': '<workbook><sheet name="a" r:id="r1"/></workbook>',
      'xl/sheet.xml':
        '<worksheet><row><c t="str"><v>n</v></c></row><row><c><v>1</v></c></row><hyperlink ref="A2"/><legacyDrawing/></worksheet>',
    };
    const zip = zipSync(
      Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, Buffer.from(text)])),
    );
    const { diagnostics } = await reportOf(sourceOf({ 'a.xlsx': zip }));
    expect(diagnostics).toMatchObject([
      { code: 'not-read', message: expect.stringContaining('the addresses of links, comments') },
    ]);
  });

  test('in GML that has more than its schema declares', async () => {
    const source = sourceOf({
      'a.gml': gml('<a:kind codeSpace="urn:kinds">dry</a:kind><a:extra>unforeseen</a:extra>'),
      'a.xsd': `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:a="urn:a" targetNamespace="urn:a" xmlns:gml="http://www.opengis.net/gml/3.2">
        <element name="t" type="a:tType" substitutionGroup="gml:AbstractFeature"/>
        <complexType name="tType"><complexContent><extension base="gml:AbstractFeatureType"><sequence>
        <element name="kind" type="string"/></sequence></extension></complexContent></complexType></schema>`,
    });
    expect(await unaccountedIn(source.path)).toEqual([]);
  });
});

describe('a second line of headings', () => {
  test.each([
    [
      'plot;Yield;;Place;\n;2022;2023;x;y\na;1;2;3;4\nb;5;6;7;8\n',
      'plot,Yield 2022,Yield 2023,Place x,Place y',
    ],
    ['plot;Yield;\n;wheat;rye\na;1;2\nb;5;6\n', 'plot,Yield wheat,Yield rye'],
    ['no;name;mass\n-;-;[kg]\n1;a;2\n2;b;3\n', 'no,name,mass'],
  ])('is no row in %j', async (text, names) => {
    const { fields, count } = await reportOf(sourceOf({ 'a.csv': text }));
    expect([fields.map(({ name }) => name).join(), count]).toEqual([names, 2]);
  });

  test('is not seen in a first row with a gap', async () => {
    expect((await reportOf(sourceOf({ 'a.csv': 'name;mass\na;-\nb;2\nc;3\n' }))).count).toBe(3);
  });
});

describe('exports', () => {
  test.each([
    { exceededTransferLimit: true },
    { properties: { exceededTransferLimit: true } },
    { numberMatched: 9 },
  ])('of a part marked %j are refused when strict', async (members) => {
    const source = sourceOf({ 'a.geojson': collection([{ n: 1 }], members) });
    const { diagnostics, job } = await exported(source, { strict: true });
    expect(diagnostics.map(({ code }) => code)).toEqual(
      expect.arrayContaining(['source-incomplete', 'strict-loss']),
    );
    expect(existsSync(job.path)).toBe(false);
  });

  test('and the publish plan tell of a field that has gone', async () => {
    const source = sourceOf({ 'a.geojson': collection([{ owner: 'Ada', area: 1 }]) });
    const { job } = await exported(source, {});
    writeFileSync(source.path, collection([{ note: 'x', owner_name: 'Ada', AREA: 2 }]));
    const plan = await planPublish({ ...job, address: job.path, mode: 'replace' }, quietJob);
    const result = await exportFiles(job, quietJob);
    for (const { diagnostics } of [plan, result]) {
      const missing = diagnostics.filter(({ code }) => code === 'missing-field');
      expect(missing).toMatchObject([
        { severity: 'warning', message: expect.stringContaining('"owner"') },
      ]);
      expect(missing[0]!.fixes!.map(({ label }) => label)).toEqual([
        'Read owner_name',
        'Read note',
        'Read no field',
      ]);
    }
    expect((await reportOf({ path: job.path })).sample[0]).toMatchObject({ owner: null, area: 2 });
  });

  test('set rows aside in a file that reads back', async () => {
    const rows = ['=A1', '007', '1.10', '12', 'NA', "'-x", ' +1', '', 'a;@b'].map((code) => ({
      code,
      digits: '12',
      n: 1.234,
    }));
    const crs = { type: 'name', properties: { name: 'EPSG:3035' } };
    const source = sourceOf({ 'a.geojson': collection(rows, { crs }) });
    const { rejectsFile } = await exported(
      source,
      { keepRejects: true },
      ({ properties }) => (properties[2].max = 1),
    );
    const { sample, geometries } = await reportOf({ path: rejectsFile });
    expect(sample).toMatchObject(rows);
    expect(geometries[0]).toMatchObject({ spec: { crs: 'EPSG:3035' }, extent: [4, 51, 4, 51] });
  });

  test('guard any text in a way that can be undone', () => {
    const text = fc.string({ unit: fc.constantFrom(..."'=-1a \r\n\t;") });
    fc.assert(
      fc.property(text, (one) => unguardText(guardText(one)) === one),
      { seed: 1, numRuns: 5000 },
    );
  });
});
