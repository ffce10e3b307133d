import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addLayers } from '../../../../src-core/data/infer';
import { emptyProject } from '../../../../src-core/editing/edits/project';
import { errorsIn } from '../../../support/checking';
import { scanOf } from '../../../support/layers';
import { fileWith, workbookParts, zipOf } from '../../../support/tables';
import { folderForTest } from '../../../support/workspace';

const CSV = `Title\nid;name;day;n;wkt\n1;"a ""b""";25/12/2024;1.234,5;POLYGON Z ((0 0 1,1 0 1,1 1 1,0 0 1))
2;é;2024-01-05 10:00:00;NA;0101000000000000000000F03F0000000000000040\n9007199254740993;c;;7;MULTIPOINT (1 2)\nTotal;;;8;\n`;
const GEOJSON = `{"features":[{"id":1,"properties":{"a":[1,2.5],"b":"\\u00e9","c":"2024-01-31","d":1e3},
"geometry":{"type":"MultiPolygon","coordinates":[[[[0,0],[1,0],[1,1.5],[0,0]]]]}},
{"properties":{"a":[],"d":12345678901234567890},"geometry":{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,2,3]}]}}]}`;
const PARTS = workbookParts({
  s: [
    ['x', 'y', 'day'],
    [1, 2.5, { style: 2, value: 45000.5 }],
    [3, '4', true],
  ],
});
const SHEET = 'xl/worksheets/0.xml';

const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat()),
    cut: fc.nat(3),
    text: fc.constantFrom(
      '',
      ...'"\n\r,;.-e09 ()[]{}\\\0'.split(''),
      '\xff',
      '999999999999',
      'e999',
      'null',
    ),
  }),
  { minLength: 1, maxLength: 4 },
);

test.each([
  ['t.csv', CSV, (bytes) => bytes],
  ['t.csv', 'lat,lon,n\n1.5,2.5,1e3\n"3,5",4,true\n5,6,12:30\n', (bytes) => bytes],
  ['t.geojson', GEOJSON, (bytes) => bytes],
  ['t.xlsx', PARTS[SHEET]!, (bytes) => zipOf({ ...PARTS, [SHEET]: bytes })],
  ['t.xlsx', zipOf(PARTS), (bytes) => bytes],
])(
  'a damaged %s (%#) is refused, or imports as a design that it fits',
  async (name, original, pack) => {
    const folder = folderForTest();
    let [run, imported] = [0, 0];
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        let bytes = Buffer.from(original);
        for (const { at, cut, text } of changes) {
          const place = at % bytes.length;
          bytes = Buffer.concat([
            bytes.subarray(0, place),
            Buffer.from(text, 'latin1'),
            bytes.subarray(place + cut),
          ]);
        }
        const path = fileWith(`${run++}/${name}`, pack(bytes), folder);
        const { layers, diagnostics } = await scanOf({ path });
        if (layers.length === 0) return void expect(diagnostics[0]!.message).toContain(name);
        imported++;
        const { project } = addLayers(emptyProject('test'), layers, dirname(path));
        expect(await errorsIn(project, dirname(path)), bytes.toString()).toEqual([]);
      }),
      { seed: 4, numRuns: 250 },
    );
    expect(imported).toBeGreaterThan(0);
  },
);
