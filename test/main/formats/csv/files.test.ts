// Workbooks, lone DBF tables, and data inside zips and folders.
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readLayer, scanOf } from '../../../support/layers';
import { shapefileParts } from '../../../support/shapefile';
import { fileWith, tableOf, workbookParts, zipOf } from '../../../support/tables';
import { folderForTest } from '../../../support/workspace';

const workbook = (sheets, settings?: string) => zipOf(workbookParts(sheets, settings));
const shapefile = shapefileParts({
  fields: [{ name: 'N', type: 'N', width: 5 }],
  rows: [[1], [2]],
  shapes: [
    [1, 2],
    [3, 4],
  ],
});

describe('workbooks', () => {
  test('cells are read by their type and format', async () => {
    const cells = [
      [1.234, 1.234],
      [{ xml: '><v>0.10000000000000001</v>' }, 0.1],
      [{ style: 1, value: 59 }, '1900-02-28'],
      [{ style: 2, value: 45351.572916666664 }, '2024-02-29T13:45:00'],
      [{ style: 3, value: 1569 }, '01569'],
      [{ style: 4, value: 0.5 }, '12:00:00'],
      [
        {
          xml: ' t="inlineStr"><is><r><t>a &amp;</t></r><r><t> b_x0021_</t></r><rPh><t>x</t></rPh></is>',
        },
        'a & b!',
      ],
      [{ xml: '><f>1+1</f><v>2</v>' }, 2],
      [{ xml: '><f>1+1</f>' }, null],
    ];
    const sheet = [cells.map((_, index) => `c${index}`), cells.map(([cell]) => cell)];
    const { rows, codes } = await tableOf('t.xlsx', workbook({ sheet }));
    expect([rows, codes]).toEqual([[cells.map(([, value]) => value)], ['formula-without-result']]);
  });

  test('dates may count from 1904', async () => {
    const bytes = workbook({ s: [['d'], [{ style: 1, value: 1 }]] }, '<workbookPr date1904="1"/>');
    expect((await tableOf('t.xlsx', bytes)).rows).toEqual([['1904-01-02']]);
  });

  test('numbers typed as text mix with real ones, and a doubt names its row', async () => {
    const sheet = [['a', 'b'], [1.234, 'two\nlines'], [], ['2,5', 'x']];
    expect((await tableOf('t.xlsx', workbook({ sheet }))).rows.map(([a]) => a)).toEqual([
      1.234, 2.5,
    ]);
    const { message } = await tableOf('t.xlsx', workbook({ sheet: sheet.with(3, ['2,500', 'x']) }));
    expect(message('ambiguous-number')).toContain('"2,500" on row 4');
  });

  test.each([
    [
      't.xls',
      Buffer.from('d0cf11e0a1b11ae1'.padEnd(1024, '0'), 'hex'),
      /t\.xls is damaged.*Save it as \.xlsx/,
    ],
    ['t.xlsx', zipOf({ 'a.txt': 'x' }), /not an Excel workbook/],
    ['t.xlsx', workbook({ s: [] }), /no sheet with values/],
    ['t.xlsx', workbook({ s: [['&unknown;']] }), /strings.xml in t.xlsx is damaged/],
  ])('%s %# is refused', async (name, bytes, cause) => {
    await expect(tableOf(name, bytes)).rejects.toThrow(cause);
  });
});

test('a DBF file by itself is a table', async () => {
  const { report, rows, types } = await tableOf('codes.dbf', shapefile.dbf!);
  expect([report.format, types, rows]).toEqual(['DBF table', ['N int32'], [[1], [2]]]);
});

const DELIVERY = {
  'roads.shp': shapefile.shp!,
  'roads.dbf': shapefile.dbf!,
  'roads.csv': 'a,b\n1,2\n',
  'sub/codes.dbf': shapefile.dbf!,
  'sub/stops.txt': 'id,lat,lon\n1,2,3\n',
  'sub/point.json': '{"type":"Point","coordinates":[1,2]}',
  'book.xlsx': workbook({ One: [['a'], [1]], Two: [['b'], [2], [3], [4]] }),
  '~$book.xlsx': 'lock',
  'README.txt': 'name,meaning\na,1\n',
  'about.txt': 'These roads were surveyed in spring, by bicycle.\nEnjoy them.\n',
  'settings.json': '{"zoom":3}',
  'old.ftype.json': '{"formatVersion":1,"name":"x","featureTypes":[],"features":[]}',
};

test.each(['folder', 'zip'])('a %s gives its data, and none of its notes', async (kind) => {
  const folder = folderForTest();
  for (const [name, content] of Object.entries(DELIVERY)) fileWith(name, content, folder);
  const { layers, diagnostics } = await scanOf({
    path: kind === 'zip' ? fileWith('d.zip', zipOf(DELIVERY)) : folder,
  });
  expect(diagnostics).toEqual([]);
  expect(
    layers.map(({ format, schema, count }) => `${format} ${schema.name} ${count}`).sort(),
  ).toEqual([
    kind === 'zip' ? 'CSV roads.csv 1' : 'CSV roads 1',
    'CSV stops 1',
    'DBF table codes 2',
    'Excel One 1',
    'Excel Two 3',
    'GeoJSON point 1',
    'Shapefile roads 2',
  ]);
  for (const { source, count } of layers)
    expect((await readLayer(source)).rows).toHaveLength(count);
});

test('a damaged file in a zip costs only itself, and names cannot lead out of it', async () => {
  const path = fileWith(
    'd.zip',
    zipOf({ '../../out.csv': 'a,b\n1,2\n', 'bad.xlsx': 'PK nonsense' }),
  );
  const { layers, diagnostics } = await scanOf({ path });
  expect(layers.map(({ schema }) => schema.name)).toEqual(['out']);
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('bad.xlsx')]);
  expect(readdirSync(dirname(dirname(path)))).not.toContain('out.csv');
});
