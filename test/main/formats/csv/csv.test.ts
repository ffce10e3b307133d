import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readLayer } from '../../../support/layers';
import { times } from '../../../support/memory-layer';
import { fileWith, tableOf } from '../../../support/tables';

const csv = (text: string, options = {}) => tableOf('t.csv', text, options);

test('the classic file of cities becomes points', async () => {
  const { types, rows, shapes, crs, codes } = await csv(
    'LAT, LON, CITY, NUMBER\n46.066, 11.116, Trento, 140\n44.944, -93.093, St Paul, 125\n',
  );
  expect(types).toEqual([
    'LAT float64',
    'LON float64',
    'CITY text',
    'NUMBER int32',
    'geom geometry',
  ]);
  expect(rows[1]).toEqual([44.944, -93.093, 'St Paul', 125]);
  expect([shapes[0]!.coordinates, crs, codes]).toEqual([[11.116, 46.066], 'EPSG:4326', []]);
});

describe('values', () => {
  test.each([
    [['01569', '"01569"', '="00042"', '12'], 'text', ['01569', '01569', '00042', '12']],
    [['+31612345678', '12E3'], 'text', ['+31612345678', '12E3']],
    [['2305843009223239036', '1'], 'int64', ['2305843009223239036', 1]],
    [['18446744073709551616', '1'], 'decimal', ['18446744073709551616', '1']],
    [['9007199254740993', '0.5'], 'decimal', ['9007199254740993', '0.5']],
    [['0.12345678901234567890123'], 'decimal', ['0.12345678901234567890123']],
    [
      ['1635.950572352452127', '1.5e-3', '−2', '.5'],
      'float64',
      [1635.9505723524521, 0.0015, -2, 0.5],
    ],
    [['(12.50)', '3.25-', '+4'], 'float64', [-12.5, -3.25, 4]],
    [['1.234', '5,5'], 'float64', [1234, 5.5]],
    [
      ['2024-02-29', '2024-01-31 1:05 PM'],
      'datetime',
      ['2024-02-29T00:00:00', '2024-01-31T13:05:00'],
    ],
    [['2024-01-05 13:45:00.50+0100'], 'datetime', ['2024-01-05T13:45:00.5+01:00']],
    [['2023-02-29', '2023-02-28'], 'text', ['2023-02-29', '2023-02-28']],
    [['09:30', '12:00:01 am'], 'time', ['09:30:00', '00:00:01']],
    [['NL', 'NA'], 'text', ['NL', 'NA']],
  ])('%j is %s', async (cells, type, values) => {
    const { types, rows } = await csv(`k;v\n${cells.map((cell) => `k1;${cell}\n`).join('')}`);
    expect([types[1], rows.map((row) => row[1])]).toEqual([`v ${type}`, values]);
  });

  test.each([
    [
      '01/02/2024',
      'dateOrder',
      'ambiguous-date',
      { 'day-first': '2024-02-01', 'month-first': '2024-01-02' },
    ],
    ['13/02/69', 'dateOrder', 'ambiguous-date', { 'day-first': '1969-02-13' }],
    ['1.234', 'decimalMark', 'ambiguous-number', { point: 1.234, comma: 1234 }],
    ['1,234', 'decimalMark', 'ambiguous-number', { point: 1234, comma: 1.234 }],
  ])('%s stays text until %s is set', async (value, option, code, readings) => {
    const text = `k;v\na;\nb;${value}\n`;
    const { rows, guess, message } = await csv(text);
    expect(rows[1]).toEqual(['b', value]);
    expect(guess(option)!.sure).toBe(false);
    for (const part of [`"${value}" on line 3`, option]) expect(message(code)).toContain(part);
    for (const [choice, wanted] of Object.entries(readings)) {
      const chosen = await csv(text, { [option]: choice });
      expect([chosen.rows[1]![1], chosen.codes]).toEqual([wanted, []]);
    }
  });

  test('other columns settle a doubt, unless they disagree', async () => {
    expect((await csv('a;b\n01/02/2024;25/12/2024\n')).rows[0]![0]).toBe('2024-02-01');
    const { rows } = await csv('a;b;c\n01/02/2024;25/12/2024;12/25/2024\n');
    expect(rows).toEqual([['01/02/2024', '2024-12-25', '2024-12-25']]);
  });

  test('one odd value in the last of many rows keeps a column text, and is named', async () => {
    const text = `id,n\n${times(5000, (row) => `${row},${row}\n`).join('')}5000,about 5\n`;
    const { types, message } = await csv(text);
    expect(types[1]).toBe('n text');
    expect(message('mixed-types')).toContain('"about 5" on line 5,002');
    expect((await csv(text, { noValue: 'about 5,0' })).report.fields[1]).toMatchObject({
      type: 'int32',
      nulls: 2,
    });
  });
});

describe('the form of the table', () => {
  test('ragged rows lose nothing, and are told by their line', async () => {
    const { rows, message } = await csv('a,b\n"x\ny",1\nz\nw,2,extra\nv,3\nu,4\n');
    expect(rows.slice(1, 3)).toEqual([
      ['z', null, null],
      ['w', 2, 'extra'],
    ]);
    expect(message('short-rows')).toContain('line 4');
    expect(message('long-rows')).toContain('line 5');
  });

  test('titles and totals are told, and can be kept', async () => {
    const text = 'Sales\nbrand,n\nShell,1\nTotal,2\n';
    const { rows, codes } = await csv(text);
    expect([rows, codes]).toEqual([[['Shell', 1]], ['title-rows', 'footer-rows']]);
    expect((await csv(text, { headerRow: 'none', footerRows: '0' })).rows).toHaveLength(4);
    expect((await csv(text, { headerRow: '2', footerRows: '2' })).rows).toEqual([]);
  });

  test.each([
    ['country,2019,2020\nNL,5,6\n', ['country text', '2019 int32', '2020 int32']],
    [',a,A,__proto__\n1,2,3,4\n', ['field_1 int32', 'a int32', 'A_2 int32', '__proto__ int32']],
    ['amount\n1,5\n2,25\n', ['amount float64']],
    ['town\nDen Haag\nParis, Texas\nSan Luis\n', ['town text']],
    ['Title\na,b\n1,2\n\nnote\nmore\n', ['a int32', 'b int32']],
    ['a,b\n', ['a text', 'b text']],
    ['1,5;2,5\n3,5;4,5\n', ['field_1 float64', 'field_2 float64']],
    ['name,kind,\nA,x,1\nB,y,2\n', ['name text', 'kind text', 'field_3 int32']],
    [
      'id,note,,\nA,x,y,z\nB,q,r,s\nC,t,u,v\n',
      ['id text', 'note text', 'field_3 text', 'field_4 text'],
    ],
    [
      'id,What do you think of the parks in your own neighbourhood?\na,good\n',
      ['id text', 'What do you think of the parks in your own neighbourhood? text'],
    ],
  ])('%j has the columns %j', async (text, wanted) => {
    expect((await csv(text)).types).toEqual(wanted);
  });

  test('every choice of every guess can be set, and the guessed value changes nothing', async () => {
    const text = 'lat;lon;day;n\n1,5;2,5;25/12/2024;NA\n3,5;4,5;01/02/2024;7\n';
    const plain = await csv(text);
    expect(plain.report.schema.guesses).toHaveLength(12);
    for (const { option, value, choices = [] } of plain.report.schema.guesses) {
      expect((await csv(text, { [option]: value })).rows, option).toEqual(plain.rows);
      for (const choice of choices.slice(0, 6)) {
        expect((await csv(text, { [option]: choice.value })).guess(option)?.value, option).toBe(
          choice.value,
        );
      }
    }
  });

  test.each([
    ['t.csv', 'a,b\n1,2\n3,"open\n4,5\n', /line 3: a quote opens and never closes/],
    ['t.csv', '', /is empty/],
    ['t.csv', '<!DOCTYPE html><html><body>Not found</body></html>', /a web page/],
    [
      't.csv',
      'Dear reader, this is the data that you asked me for.\nKind regards.\n',
      /running text/,
    ],
    ['t.csv', Buffer.from(times(999, (index) => (index * 7) % 256)), /is not text/],
    ['t.csv', `${'a,'.repeat(20_001)}\n`, /more than 20,000 columns/],
    ['t.csv', `${'a,'.repeat(9999)}a\n${'1,2\n'.repeat(9999)}`, /nearly all without a value/],
    ['t.txt', 'These are the parcels.\nAsk Ann, who made them.\n', /not a kind of data/],
    ['t.json', '{"a": [1,2],\n"b": [3,4]}', /not a kind of data/],
  ])('%s that is no table is refused: %#', async (name, content, cause) => {
    await expect(tableOf(name, content)).rejects.toThrow(cause);
  });

  test('a stray byte leaves the other UTF-8 text intact', async () => {
    const bytes = Buffer.concat([
      Buffer.from('a,b\nZürich,1\nSão,2\nx'),
      Buffer.of(0xff),
      Buffer.from(',3\n'),
    ]);
    const { rows, message } = await tableOf('t.csv', bytes);
    expect(rows.map(([name]) => name)).toEqual(['Zürich', 'São', 'x\uFFFD']);
    expect(message('undecodable-text')).toContain('line 4');
  });

  test('any quoted text comes back, wherever the reads of the file end', async () => {
    const unit = fc.constantFrom('a', 'é', '😀', '"', ',', '\n', '\\', ' x');
    const texts = fc.sample(fc.string({ unit, minLength: 1, maxLength: 40 }), {
      seed: 4,
      numRuns: 30_000,
    });
    const lines = texts.map((text, row) => `${row},"${text.replaceAll('"', '""')}"\r\n`);
    const { rows } = await csv(`id,text\r\n${lines.join('')}`);
    expect(rows).toEqual(texts.map((text, row) => [row, text]));
  });
});

describe('geometry', () => {
  test('plain x and y, and degrees that do not fit, have no CRS', async () => {
    for (const text of ['x,y\n1,2\n', 'lon,lat\n45,120\n']) {
      const { crs, guess, shapes } = await csv(text);
      expect([crs, guess('crs')!.sure, shapes.length]).toEqual([undefined, false, 1]);
    }
  });

  test('coordinates are found by name, or chosen', async () => {
    const text = 'a,b,stop_lat,stop_lon\n1,2,3,4\n5,6,,8\n';
    const { shapes, message } = await csv(text);
    expect(shapes).toEqual([{ type: 'Point', coordinates: [4, 3] }, null]);
    expect(message('point-unreadable')).toContain('line 3');
    const chosen = await csv(text, { xColumn: 'a', yColumn: 'b', crs: '28992' });
    expect([chosen.shapes[1]!.coordinates, chosen.crs]).toEqual([[5, 6], 'EPSG:28992']);
    await expect(csv(text, { xColumn: 'c' })).rejects.toThrow(/"xColumn" cannot be "c".*stop_lat/);
  });

  test.each([
    ['SRID=28992;point(1 2)', [1, 2], { crs: 'EPSG:28992' }],
    ['POINT Z (1 2 3)', [1, 2, 3], { z: true }],
    ['POINT(1e2 -2 3)', [100, -2, 3], { z: true }],
    ['POINTM(1 2 3)', [1, 2], { m: true }],
    [
      'LINESTRING ZM (1 2 3 4, 5 6 7 8)',
      [
        [1, 2, 3],
        [5, 6, 7],
      ],
      { z: true, m: true },
    ],
    [
      'MULTIPOINT (1 2, (3 4), EMPTY)',
      [
        [1, 2],
        [3, 4],
      ],
      {},
    ],
    [
      'POLYGON ((0 0, 1 0, 1 1))',
      [
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 0],
        ],
      ],
      {},
    ],
    ['0101000020E6100000000000000000F03F0000000000000040', [1, 2], { crs: 'EPSG:4326' }],
    ['\\x00000000013ff00000000000004000000000000000', [1, 2], {}],
    ['GEOMETRYCOLLECTION (POINT M (1 2 3), POINT EMPTY)', undefined, { m: true }],
  ])('%s is a shape', async (wkt, coordinates, spec) => {
    const { shapes, report } = await csv(`id;shape\n1;"${wkt}"\n2;\n`);
    expect([shapes[0]!.coordinates, shapes[1]]).toEqual([coordinates, null]);
    expect(report.geometries[0]!.spec).toEqual({ type: shapes[0]!.type, ...spec });
  });

  test('a broken shape is told by its line', async () => {
    const { shapes, message } = await csv('id;wkt\n1;POINT (1 2)\n2;LINESTRING (1 2, 3\n');
    expect(shapes[1]).toBeNull();
    expect(message('geometry-unreadable')).toContain('line 3');
  });
});

test('rows are read by number, box and limit, and again after the file changes', async () => {
  const lines = times(1000, (row) => `${row},${row}${row % 7 ? '' : '\n'}\n`);
  const path = fileWith('t.csv', `x,y\n${lines.join('')}`);
  const xs = async (query) => (await readLayer({ path }, query)).rows.map(([x]) => x);
  expect(await xs({ rows: [0, 63, 64, 65, 700, 999, 1000] })).toEqual([0, 63, 64, 65, 700, 999]);
  expect(await xs({ bbox: [500, 0, 600, 1000], limit: 2, columns: ['x'] })).toEqual([500, 501]);
  writeFileSync(path, 'x,y\n7,8\n');
  expect(await xs({})).toEqual([7]);
});

test('flags reach the source of the project', () => {
  const cli = fileURLToPath(new URL('../../../../dist/main/cli.cjs', import.meta.url));
  const path = fileWith('t.csv', 'day,n\n01/02/2024,-9999\n');
  const flags = ['--date-order', 'day-first', '--no-value', '-9999'];
  const { stdout } = spawnSync(process.execPath, [cli, 'import', path, ...flags], {
    encoding: 'utf8',
  });
  const [{ source, properties }] = JSON.parse(stdout).featureTypes;
  expect(source).toEqual({ path: expect.any(String), dateOrder: 'day-first', noValue: '-9999' });
  expect(properties[0].type).toBe('date');
});

describe('numbers that may be codes', () => {
  const text = 'section,"grid, cell",price\n1.9,1E5,2.50\n1.10,2E3,3.00\n';

  test('are pointed out, and prices are not', async () => {
    const { report, types } = await csv(text);
    expect(types).toEqual(['section float64', 'grid, cell float64', 'price float64']);
    expect(report.diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining('"1.10" on line 3 in "section" is read as a number'),
      expect.stringContaining('"1E5" on line 2 in "grid, cell" is read as a number'),
    ]);
  });

  test('stay as they are written when their columns are named', async () => {
    const { rows, codes } = await csv(text, { textColumns: 'section, grid, cell' });
    expect([rows[1], codes]).toEqual([['1.10', '2E3', 3], []]);
    expect((await csv(text, { textColumns: 'none' })).codes).toEqual([]);
    await expect(csv(text, { textColumns: 'sektion' })).rejects.toThrow(/"sektion".*section/);
  });
});
