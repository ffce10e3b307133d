import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import { applyChanges } from '../../../../src-core/model/change';
import { tighten } from '../../../../src-main/shells/cli/tighten';
import { checkRows } from '../../../../src-main/jobs/check-rows';
import { suggest } from '../../../../src-main/jobs/suggest';
import { tablePage } from '../../../../src-main/jobs/table';
import { errorsIn, importFiles, quiet } from '../../../support/checking';
import { times } from '../../../support/memory-layer';
import { square, writeShapefile, type Cell, type Field } from '../../../support/shapefile';

const folder = mkdtempSync(join(tmpdir(), 'tighten-'));
afterAll(() => rmSync(folder, { recursive: true }));

const text = { type: 'C', width: 80 };
const whole = { type: 'N', width: 12 };
const KINDS: [Field, (row: number) => Cell][] = [
  [{ name: 'ID', ...whole }, (row) => row + 1],
  [{ name: 'ZONE_ID', ...whole }, (row) => (row % 12) + 1],
  [{ name: 'REF_CODE', ...text }, (row) => `A${1000 + row}`],
  [{ name: 'ITEM_ID', ...text }, (row) => `${row}`],
  [{ name: 'USE', ...text }, (row) => ['café', 'shop', 'farm'][row % 3]!],
  [{ name: 'CLASS', type: 'N', width: 10, decimals: 2 }, (row) => row % 4],
  [{ name: 'DEPTH', type: 'N', width: 12, decimals: 3 }, (row) => (row % 7 ? row / 8 : -9999)],
  [{ name: 'COUNT', ...text }, (row) => (row % 9 ? `${row}` : 'N/A')],
  [{ name: 'SEEN', ...text }, (row) => `${(row % 28) + 1}/3/2020`],
  [{ name: 'LISTED', ...text }, (row) => (row % 2 ? 'yes' : 'no')],
];
const ODD_CELLS = [null, '0', '1', '-9999', '1.0', '01', '99999999999', '2.5'];

const table = fc.record({
  rows: fc.integer({ min: 25, max: 90 }),
  kinds: fc.subarray(KINDS, { minLength: 1 }),
  oddities: fc.array(fc.tuple(fc.nat(89), fc.nat(9), fc.constantFrom(...ODD_CELLS)), {
    maxLength: 5,
  }),
});

it('keeps every row fitting after import, after any set of suggestions and after all', async () => {
  let run = 0;
  const kindsSeen = new Set<string>();
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.infiniteStream(fc.boolean()),
      async ({ rows, kinds, oddities }, picks) => {
        const cells = times(rows, (row) => kinds.map(([, make]) => make(row)));
        for (const [row, field, cell] of oddities) cells[row % rows]![field % kinds.length] = cell;
        const baseDir = join(folder, String(run++));
        const files = [
          writeShapefile(join(baseDir, 'lots.shp'), {
            fields: kinds.map(([field]) => field),
            rows: cells,
            shapes: times(rows, (row) => square(row, 0)),
          }),
          writeShapefile(join(baseDir, 'zones.shp'), {
            fields: [KINDS[0]![0]],
            rows: times(35, (row) => [row + 1]),
          }),
        ];
        const project = await importFiles(files, baseDir);
        expect(await errorsIn(project, baseDir)).toEqual([]);

        const suggestions = await suggest({ project, baseDir, typeName: 'lots' }, quiet);
        const some = suggestions.filter(() => picks.next().value).flatMap(({ changes }) => changes);
        expect(await errorsIn(applyChanges(project, some), baseDir)).toEqual([]);

        const tight = await tighten(project, baseDir, quiet);
        expect(await errorsIn(tight.project, baseDir)).toEqual([]);
        expect((await tighten(tight.project, baseDir, quiet)).accepted).toEqual([]);
        tight.accepted.forEach(({ kind }) => kindsSeen.add(kind));
      },
    ),
    { seed: 7, numRuns: 40 },
  );
  expect([...kindsSeen].sort().join(' ')).toBe(
    'code-list key length narrow no-gaps no-overlap null-values relation required type unique valid',
  );
});

it('forgets what it knew of a file that has changed', async () => {
  const write = (...cells: string[]) =>
    writeShapefile(join(folder, 'changing.shp'), {
      fields: [{ name: 'A', width: 5 }],
      rows: cells.map((cell) => [cell]),
    });
  const imported = await importFiles([write('b', 'a')], folder);
  const project = applyChanges(imported, [{ path: '/featureTypes/0/primaryKey', value: ['A'] }]);
  const input = { project, baseDir: folder, typeName: 'changing' };
  const page = {
    ...input,
    selection: { sort: { property: 'A', descending: false } },
    offset: 0,
    limit: 9,
  };
  const state = async () => [
    (await checkRows(input, quiet)).violations.length,
    (await tablePage(page, quiet)).rows.map(({ row }) => row),
  ];
  expect(await state()).toEqual([0, [1, 0]]);
  write('a', 'b', 'a');
  expect(await state()).toEqual([1, [0, 2, 1]]);
});
