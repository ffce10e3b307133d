// One table, saved in every way that people save it.
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { tableOf, workbookParts, zipOf } from '../../../support/tables';

const NAMES = ['name', 'zip', 'lat', 'lon', 'people', 'area', 'founded', 'active'];
const ROWS = [
  ['Zürich', '08001', 47.3769, 8.5417, 421878, 1087.88, '2020-03-15', true],
  ['São Paulo, "Sampa"', '01569', -23.5505, -46.6333, 12330000, null, '2019-11-02', false],
  ['Côte\nNord', '90210', 5.36, -4.0083, 5616, 2119.5, null, true],
];
const TYPES = ['text', 'text', 'float64', 'float64', 'int32', 'float64', 'date', 'boolean'];

function csv({
  separator = ',',
  gap = '',
  end = '\n',
  quote = '"',
  escape = quote,
  quoteAll = false,
  missing = '',
  number = String,
  date = (y, m, d) => `${y}-${m}-${d}`,
  rows = [NAMES, ...ROWS],
} = {}): string {
  const spell = (value): string => {
    if (value === null) return missing;
    if (typeof value === 'number') return number(value);
    return /^\d+-/.test(value) ? date(...value.split('-')) : String(value);
  };
  const cell = (text: string): string =>
    quoteAll || text.includes(separator) || /["\n]/.test(text)
      ? quote + text.replaceAll(quote, escape + quote).replace('\n', end) + quote
      : text;
  return rows
    .map(
      (row) =>
        row
          .map(spell)
          .map(cell)
          .join(separator + gap) + end,
    )
    .join('');
}

const local = (locale: string) => (value) =>
  value.toLocaleString(locale, { maximumFractionDigits: 4 });
const monthName = (month) => ({ '03': 'March', '11': 'November' })[month];
const serial = (date) => ({ style: 1, value: Date.parse(date) / 86_400_000 + 25_569 });
const sheet = [NAMES, ...ROWS.map((row) => row.with(6, row[6] && serial(row[6])))];
const features = ROWS.map((row) => ({
  type: 'Feature',
  properties: Object.fromEntries(NAMES.map((name, index) => [name, row[index]])),
  geometry: { type: 'Point', coordinates: [row[3], row[2]] },
}));
const collection = JSON.stringify({ type: 'FeatureCollection', features }, null, 2);

const WAYS: Record<string, string | Uint8Array> = {
  'plain.csv': csv(),
  'semicolons.csv': csv({ separator: ';' }),
  'tabs.tsv': csv({ separator: '\t' }),
  'bars.txt': csv({ separator: '|' }),
  'blanks.txt': csv({ separator: ' ', gap: '  ', quoteAll: true }),
  'stated separator.csv': `sep=:\n${csv({ separator: ':' })}`,
  'spaces after separators.csv': csv({ gap: ' ' }),
  'all quoted.csv': csv({ quoteAll: true }),
  'single quotes.csv': csv({ quoteAll: true, quote: "'" }),
  'backslashes.csv': csv({ escape: '\\' }),
  'windows.csv': csv({ end: '\r\n' }),
  'old mac.csv': csv({ end: '\r' }),
  'no last line end.csv': csv().trimEnd(),
  'end of file mark.csv': `${csv()}\x1a`,
  'byte-order mark.csv': `\uFEFF${csv()}`,
  'unicode text.txt': iconv.encode(`\uFEFF${csv({ separator: '\t', end: '\r\n' })}`, 'utf-16le'),
  'utf-16 without mark.csv': iconv.encode(csv(), 'utf-16be'),
  'windows-1252.csv': iconv.encode(csv(), 'windows-1252'),
  'titles.csv': `Towns of the world\nExported on,2024-01-31\n\n${csv()}`,
  'padded title.csv': `Towns,,,,,,,\n,,,,,,,\n${csv()}`,
  'units.csv': csv({ rows: [NAMES, ['', '', 'deg', 'deg', '-', 'km2', '', ''], ...ROWS] }),
  'empty rows.csv': `\n${csv({ rows: [NAMES, [], ROWS[0], ['', ''], ROWS[1], ROWS[2], []] })}`,
  'total and note.csv': `${csv()}Total,,,,12757494,,,\n\nSource: census\n`,
  'joined files.csv': `${csv({ rows: [NAMES, ROWS[0]] })}\uFEFF${csv({ rows: [NAMES, ...ROWS.slice(1)] })}`,
  'trailing separators.csv': csv({ rows: [NAMES, ...ROWS].map((row) => [...row, '']) }),
  'thousands.csv': csv({ number: local('en-US') }),
  'german.csv': csv({
    separator: ';',
    number: local('de-DE'),
    date: (y, m, d) => `${d}.${m}.${y}`,
  }),
  'french.csv': csv({ number: local('fr-FR'), date: (y, m, d) => `${d}/${m}/${y}` }),
  'swiss.csv': csv({ number: local('de-CH') }),
  'american dates.csv': csv({ date: (y, m, d) => `${+m}/${+d}/${y}` }),
  'year first.csv': csv({ date: (y, m, d) => `${y}/${m}/${d}` }),
  'month names.csv': csv({ date: (y, m, d) => `${monthName(m)} ${+d}, ${y}` }),
  'short month names.csv': csv({ date: (y, m, d) => `${d}-${monthName(m).slice(0, 3)}-${y}` }),
  'na.csv': csv({ missing: 'NA' }),
  'errors.csv': csv({ missing: '#N/A' }),
  'pasted.txt': csv({ separator: '\t' }),
  'text that is called a workbook.xls': csv({ separator: '\t' }),
  'text that is called mapinfo.tab': csv({ separator: '\t' }),
  'zipped.zip': zipOf({ 'data/towns.csv': csv(), 'readme.txt': 'a,b\n1,2\n' }),
  'workbook.xlsx': zipOf(workbookParts({ Towns: sheet, Empty: [] })),
  'workbook with title.xlsx': zipOf(
    workbookParts({ Towns: [['Towns'], [], ...sheet.map((row) => [null, ...row])] }),
  ),
  'workbook that is called text.csv': zipOf(workbookParts({ Towns: sheet })),
  'collection.geojson': collection,
  'collection.json': iconv.encode(`\uFEFF${collection}`, 'utf-16le'),
  'pasted collection.txt': collection,
  'list.json': JSON.stringify(features),
  'lines.ndjson': features.map((feature) => JSON.stringify(feature)).join('\r\n'),
  'sequence.geojsons': features.map((feature) => `\x1e${JSON.stringify(feature)}\n`).join(''),
};

test.each(Object.keys(WAYS))('%s gives the same schema, values and points', async (name) => {
  const { types, rows, shapes, crs } = await tableOf(name, WAYS[name]);
  expect(types).toEqual([...NAMES.map((one, index) => `${one} ${TYPES[index]}`), 'geom geometry']);
  expect(rows).toEqual(ROWS);
  expect(shapes).toEqual(features.map(({ geometry }) => geometry));
  expect(crs).toBe('EPSG:4326');
});

test('without a header the values are the same, and the user is asked', async () => {
  const { rows, types, guess } = await tableOf('t.csv', csv({ rows: ROWS }));
  expect(rows).toEqual(ROWS);
  expect(types[0]).toBe('field_1 text');
  expect(guess('headerRow')).toMatchObject({ value: 'none', sure: false });
});

test('a clean file leaves nothing to look at', async () => {
  const { report } = await tableOf('t.csv', csv());
  expect(report.diagnostics).toEqual([]);
  expect(report.schema.guesses.filter(({ sure }) => !sure)).toEqual([]);
});
