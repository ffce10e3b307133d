import { expect, it } from 'vitest';
import { parsePastedCodes, parsePastedFields } from '../../../src-core/editing/paste';

it.each([
  '01\tShop, small\n02\tOffice',
  '\uFEFFCode\tLabel\r\n01\t"Shop, small"\r\n\t\r\n02\t Office \r\n',
  'sep=;\nLand use;\n\nLabel;Value\nShop, small;01\nOffice;02',
  '01,"Shop, small"\r02,Office',
])('reads the codes in %j', (text) => {
  expect(parsePastedCodes(text, 'text')).toEqual({
    codes: [
      { value: '01', label: 'Shop, small' },
      { value: '02', label: 'Office' },
    ],
    problems: [],
  });
});

it('takes a tab inside a cell of comma-separated text for text', () => {
  expect(
    parsePastedCodes('1,"a\tb"\n2,c\td\n3,e', 'int16').codes.map(({ label }) => label),
  ).toEqual(['a\tb', 'c\td', 'e']);
});

it('names the rows and columns that it leaves out', () => {
  const { codes, problems } = parsePastedCodes(
    'code\tlabel\tcolour\n9007199254740993\tA\tred\nx\tB\n9007199254740993\tC',
    'int64',
  );
  expect(codes).toEqual([{ value: '9007199254740993', label: 'A' }]);
  expect(problems.map((problem) => problem.slice(0, 15))).toEqual([
    'Column "colour"',
    'Row 3: "x" is l',
    'Row 4: "9007199',
  ]);
});

it('reads type spellings, and a first field called name', () => {
  const { properties, problems } = parsePastedFields(
    'name\tvarchar(20)\nn\tInteger\narea\tDouble\nfee\tNUMBER(8, 2)\ngeom\tgeometry(Point,4326)\nx\tblurb',
  );
  expect(properties).toEqual([
    { name: 'name', type: 'text', length: 20 },
    { name: 'n', type: 'int32' },
    { name: 'area', type: 'float64' },
    { name: 'fee', type: 'decimal', precision: 8, scale: 2 },
    { name: 'geom', type: 'geometry', geometry: { type: 'Point', crs: 'EPSG:4326' } },
    { name: 'x', type: 'text' },
  ]);
  expect(problems).toEqual(['Row 6: the type "blurb" is unknown, so "x" is text.']);
});

it('follows a header in any order, and keeps numeric(8,2) whole between commas', () => {
  expect(
    parsePastedFields('Alias;Field Name;Data_Type;Length;Nullable\nStreet;str;Text;40;No')
      .properties,
  ).toEqual([{ name: 'str', title: 'Street', type: 'text', length: 40, required: true }]);
  expect(parsePastedFields('fee,numeric(8,2)').properties).toEqual([
    { name: 'fee', type: 'decimal', precision: 8, scale: 2 },
  ]);
});
