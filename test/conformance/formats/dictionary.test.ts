import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { applyDictionary } from '../../../src-core/formats/dictionary/apply';
import { readDesign } from '../../../src-main/sources/designs';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { CADASTRE } from '../../support/export-models';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-dictionary-'));
afterAll(() => rmSync(folder, { recursive: true }));

const CODES = ['007', '=1+1', '9007199254740993', '2024-02-29', 'Straße'];
const project = {
  ...CADASTRE,
  propertyTypes: [
    ...CADASTRE.propertyTypes!,
    { name: 'Awkward', values: CODES.map((value) => ({ value })) },
  ],
};
const env = { ...process.env, OGR_XLSX_HEADERS: 'FORCE' };
const gdal = (tool: string, ...args: string[]) =>
  execFileSync(tool, args, { encoding: 'utf8', env });

it('GDAL reads the workbook as text, and what it saves of an edit imports as that edit', async () => {
  const path = join(folder, 'plan.xlsx');
  const job = { project, baseDir: folder, format: 'xlsx', path, protect: [] };
  await exportFiles({ ...job, withData: false, keepRejects: false }, { progress() {} });

  const codes = gdal('ogrinfo', '-ro', '-q', path, 'Codes');
  for (const code of CODES) expect(codes).toContain(`Value (String) = ${code}\n`);

  // With a WHERE clause GDAL would save only the rows that match it.
  const edit = "UPDATE Properties SET Name = iif(Id = 'lot', 'plot_number', Name)";
  gdal('ogrinfo', path, '-dialect', 'SQLite', '-sql', edit);
  const { changes } = applyDictionary(project, (await readDesign({ path }))!);
  expect(changes).toEqual(['Renamed parcel.lot to plot_number.']);
});
