import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readLayer, reportOf, sourceWith } from '../../../support/layers';
import type { Cell, Field, ShapefileContent } from '../../../support/shapefile';

async function columnOf(field: Omit<Field, 'name'>, cells: Cell[], rest: ShapefileContent = {}) {
  const rows = cells.map((cell) => [cell]);
  const source = sourceWith({ fields: [{ name: 'v', ...field }], rows, ...rest });
  const report = await reportOf(source);
  return { ...report.fields[0]!, report, source, values: report.sample.map(({ v }) => v) };
}

describe('numbers and dates', () => {
  test.each<[string, number, number, string[], string, unknown[]]>([
    [
      'N',
      24,
      15,
      ['2236033666.63', '2236033666.6300001144409'],
      'float64',
      [2236033666.63, 2236033666.63],
    ],
    ['N', 10, 0, ['8.401E+10', '-7'], 'int64', [84010000000, -7]],
    ['N', 9, 0, ['8.401E+10'], 'int64', [84010000000]],
    ['N', 5, 0, ['*****', '0', '', '+12'], 'int32', [null, 0, null, 12]],
    ['N', 5, 0, ['1.5', '2'], 'float64', [1.5, 2]],
    ['N', 8, 2, ['1,25', '-.5', '1.#QNAN'], 'float64', [1.25, -0.5, null]],
    ['N', 20, 0, ['9223372036854775807', '-3'], 'int64', ['9223372036854775807', -3]],
    ['N', 20, 0, ['9223372036854775808', '3'], 'decimal', ['9223372036854775808', '3']],
    ['N', 20, 0, ['9007199254740993', '0.5'], 'decimal', ['9007199254740993', '0.5']],
    ['N', 20, 2, ['12345678901234567.89', '1.50'], 'decimal', ['12345678901234567.89', '1.5']],
    ['F', 19, 11, ['1.23450000000e+003'], 'float64', [1234.5]],
    ['N', 5, 0, ['n/a', '12', '*****'], 'text', ['n/a', '12', null]],
    ['D', 8, 0, ['00000000', '', '20240229'], 'date', [null, null, '2024-02-29']],
    ['D', 8, 0, ['20230229', '20230228'], 'text', ['20230229', '2023-02-28']],
    ['D', 10, 0, ['2024/03/01'], 'date', ['2024-03-01']],
    ['L', 1, 0, ['T', 'n', '?', ''], 'boolean', [true, false, null, null]],
    ['L', 1, 0, ['J', 'T'], 'text', ['J', 'true']],
  ])('%s(%i,%i) holding %j is %s', async (letter, width, decimals, cells, type, values) => {
    expect(await columnOf({ type: letter, width, decimals }, cells)).toMatchObject({
      type,
      values,
    });
  });

  test('doubles printed to any number of places read as JavaScript reads them', async () => {
    const printed = fc
      .tuple(fc.integer(), fc.integer({ min: -12, max: 4 }), fc.integer({ min: 0, max: 17 }))
      .map(([digits, exponent, places]) => ((digits / 7) * 10 ** exponent).toFixed(places));
    const cells = fc.sample(printed, { seed: 1, numRuns: 20_000 });
    const { source, type } = await columnOf({ type: 'N', width: 36, decimals: 15 }, cells);
    expect(type).toBe('float64');
    expect((await readLayer(source)).rows.flat()).toEqual(cells.map((cell) => Number(cell) + 0));
  });

  test('a value that needs a wider type after many batches widens the whole profile', async () => {
    const cells = ['9007199254740993', ...Array.from({ length: 9000 }, () => '7'), '0.5'];
    const column = await columnOf({ type: 'N', width: 18 }, cells);
    expect(column).toMatchObject({ type: 'decimal', distinct: 3, min: '0.5', max: cells[0] });
    expect(column).toMatchObject({ precision: 17, scale: 1 });
    expect(column.top?.[0]).toEqual({ value: '7', count: 9000 });
    expect(column.values[1]).toBe('7');
    expect(column.report.diagnostics.map(({ code }) => code)).toContain('type-widened');
  });

  test.each([
    ['I', 'f9ffffff', -7],
    ['B', '000000000000f83f', 1.5],
    ['Y', '3930000000000000', '1.2345'],
    ['T', 'd28a2500604ff302', '2024-02-29T13:45:00'],
  ])('FoxPro type %s', async (type, hex, value) => {
    const cell = Buffer.from(hex, 'hex');
    const { values } = await columnOf({ type, width: cell.length }, [cell], { version: 0x30 });
    expect(values).toEqual([value]);
  });
});

describe('text', () => {
  test('memos come from the memo file, whose absence is told', async () => {
    const { source, report } = await columnOf({ type: 'M' }, ['1', '']);
    expect(report.diagnostics.map(({ code }) => code)).toContain('memo-missing');
    const memos = Buffer.concat([Buffer.alloc(512), Buffer.from('A long note\x1a\x1a')]);
    writeFileSync(source.path.replace(/shp$/, 'dbt'), memos);
    expect((await readLayer(source)).rows).toEqual([['A long note'], [null]]);
  });

  test('padding and what follows a zero byte are no part of a text', async () => {
    const { values } = await columnOf({ width: 300 }, ['007 ', 'a\0junk', '\0\0', 'x'.repeat(300)]);
    expect(values).toEqual(['007', 'a', null, 'x'.repeat(300)]);
  });

  test('fields with equal or empty names are all kept, and the user is told', async () => {
    const names = ['VEHICULE_1', 'VEHICULE_1', '', 'a', 'A', 'A_2', 'GEOM', '__proto__'];
    const fields = names.map((name) => ({ name }));
    const report = await reportOf(sourceWith({ fields, rows: [names.map((_, at) => `v${at}`)] }));
    const read = ['VEHICULE_1', 'VEHICULE_1_2', 'field_3', 'a', 'A_3', 'A_2', 'GEOM', '__proto__'];
    expect(report.schema.properties.map(({ name }) => name)).toEqual([...read, 'geom_2']);
    expect(Object.entries(report.sample[0]!)).toEqual(read.map((name, at) => [name, `v${at}`]));
    expect(report.diagnostics.filter(({ code }) => code === 'field-renamed')).toHaveLength(3);
  });

  test.each<[ShapefileContent, string, string, boolean]>([
    [{ cpg: 'UTF-8' }, 'UTF-8', "Côte d'Ivoire 🌍", true],
    [{ cpg: '1252' }, 'windows-1252', 'å €', true],
    [{ cpg: '\uFEFF1252\r\n' }, 'windows-1252', 'å', true],
    [{ cpg: iconv.encode('OEM 866', 'utf16') }, 'CP866', 'Омск', true],
    [{ languageId: 0x4d }, 'GBK', '名称', true],
    [{ languageId: 87 }, 'UTF-8', 'Curaçao', true],
    [{ languageId: 87 }, 'windows-1251', 'Новосибирск', false],
    [{ cpg: 'nonsense' }, 'UTF-8', 'Łódź', true],
    [{}, 'windows-1252', 'São João, Åre, Straße 5 m²', false],
    [{}, 'windows-1250', 'Łódź, Kraśnik, Wałbrzych', false],
    [{}, 'Shift_JIS', '東京都しながわ区', false],
    [{}, 'Big5', '臺北市大安區', false],
    [{}, 'CP850', 'Düsseldorf Köln', false],
  ])('%j with %s text', async (content, encoding, text, sure) => {
    const { values, report } = await columnOf({}, [iconv.encode(text, encoding)], content);
    expect(values).toEqual([text]);
    expect(report.schema.guesses[0]).toMatchObject({ option: 'encoding', value: encoding, sure });
    expect(report.schema.guesses[0]!.choices![0]).toMatchObject({ sample: text });
  });

  test('field names are decoded too, and the encoding can be overridden', async () => {
    const fields = [{ name: iconv.encode('名称', 'gbk') }];
    const source = sourceWith({ fields, rows: [['x']], languageId: 0x4d });
    expect((await reportOf(source)).fields[0]!.name).toBe('名称');
    expect((await reportOf({ ...source, encoding: 'cp1252' })).fields[0]!.name).toBe('Ãû³Æ');
    await expect(reportOf({ ...source, encoding: 'hex' })).rejects.toThrow(
      '"hex" is not an encoding',
    );
  });

  test('an accent in the last of many rows is found', async () => {
    const cells = [...Array.from({ length: 9000 }, () => 'plain'), iconv.encode('één', 'latin1')];
    expect((await columnOf({}, cells)).max).toBe('één');
  });

  test('bytes that do not decode are reported with field and record', async () => {
    const { values, report } = await columnOf({}, ['ok', Buffer.from([0x61, 0xc3])], {
      cpg: 'UTF-8',
    });
    expect(values).toEqual(['ok', 'a\uFFFD']);
    const found = report.diagnostics.find(({ code }) => code === 'undecodable-text');
    expect(found?.message).toMatch(/^layer\.dbf, record 2: "v"/);
  });
});

test('a character that lies across two cells is reported in both', async () => {
  const fields = [
    { name: 'a', width: 2 },
    { name: 'b', width: 2 },
  ];
  const source = sourceWith({ fields, rows: [['x~', '~y']], cpg: 'UTF-8' });
  const table = source.path.replace(/shp$/, 'dbf');
  const bytes = readFileSync(table);
  bytes.write('é', bytes.indexOf('~~'));
  writeFileSync(table, bytes);
  const { sample, diagnostics } = await reportOf(source);
  expect(sample).toEqual([{ a: 'x\uFFFD', b: '\uFFFDy' }]);
  expect(diagnostics.filter(({ code }) => code === 'undecodable-text')).toHaveLength(2);
});
