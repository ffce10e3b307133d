// GDAL, its validator and Ajv judge the GeoPackages, shapefiles and GeoJSON that we write.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';
import { EXTENSIONS, exportTo, folders, point, writeFeatures } from '../../support/exported';
import { filledModels, unnamedDifferences } from '../../support/file-round-trips';
import { caseOf, FORMATS, gdalFaults } from '../../support/gdal-read-back';

const SLOW = 600_000;
const newFolder = folders();

it(
  'gives GDAL back the rows of random designs, and names what an import will miss',
  { timeout: SLOW },
  async () => {
    const cases = [];
    const unnamed: string[] = [];
    for (const [number, { project, folder }] of filledModels(60, newFolder).entries()) {
      for (const format of FORMATS) {
        const one = await caseOf(`model ${number}`, format, project, folder);
        cases.push(one);
        // Only its features tell what properties a GeoJSON file has.
        if (format === 'geojson' && one.rows.length === 0) continue;
        const lost = await unnamedDifferences(format, project, one.file, one.result.diagnostics);
        unnamed.push(...lost.map((text) => `${one.label}: ${text}`));
      }
    }
    expect(cases.filter(({ rows }) => rows.length > 0).length).toBeGreaterThan(100);
    expect.soft(unnamed).toEqual([]);
    expect(gdalFaults(cases)).toEqual([]);
  },
);

it('writes templates that GDAL accepts, whatever the design', { timeout: SLOW }, async () => {
  const cases = [];
  for (const [number, random] of [CADASTRE, ...randomProjects(25)].entries()) {
    const featureTypes = random.featureTypes.map((type) => ({
      ...type,
      extends: number ? undefined : type.extends,
    }));
    const project = { ...random, featureTypes };
    for (const format of FORMATS) {
      const { files } = await exportTo(format, project, newFolder(), { withData: false });
      const layer = planFor(format, project).names[0]!.targetName;
      const mains = files.filter((file) => file.endsWith(EXTENSIONS[format]));
      expect(mains.length).toBeGreaterThan(0);
      cases.push(
        ...mains.map((file) => ({
          label: `template ${number}`,
          format,
          file,
          layer,
          fields: [],
          rows: [],
        })),
      );
    }
  }
  expect(gdalFaults(cases as [])).toEqual([]);
});

it(
  'builds sound tables and indexes of several levels, with keys in or out of order',
  { timeout: SLOW },
  async () => {
    const folder = newFolder();
    const count = 6000;
    writeFeatures(
      join(folder, 'a.geojson'),
      Array.from({ length: count }, (_, at) => [
        { up: 2 ** 40 + at, down: 100 - at, text: 'é'.repeat(at % 97 ? 150 : at * 2) },
        at % 50 ? point((at % 77) - 30.1, at / 100 - 20.3) : null,
      ]),
    );
    const cases = [];
    for (const key of ['up', 'down']) {
      const project = projectOf({
        name: 'a',
        source: { path: 'a.geojson' },
        primaryKey: [key],
        properties: [
          { name: 'text' },
          { name: key, type: 'int64', generated: true },
          { name: 'geom', geometry: { type: 'Point', crs: 'EPSG:4326' } },
        ],
      });
      cases.push(await caseOf(key, 'gpkg', project, folder));
    }
    expect(cases.map(({ rows }) => rows.length)).toEqual([count, count]);
    expect(gdalFaults(cases)).toEqual([]);
    cases[0]!.rows[7]![1] = 'changed';
    expect(gdalFaults(cases.slice(0, 1))).toEqual(["up as gpkg: row 8: text is not 'changed'"]);
  },
);

it('lets GDAL edit a GeoPackage, under its constraints and with its index kept', async () => {
  const folder = newFolder();
  const [file] = (await exportTo('gpkg', CADASTRE, folder, { withData: false })).files;
  const sql = (text: string) =>
    spawnSync('ogrinfo', ['-q', file!, '-sql', text], { encoding: 'utf8' });
  const insert = (columns: string, values: string) =>
    sql(`INSERT INTO parcel (${columns}) VALUES (${values})`).stderr;
  const square = "AsGPB(GeomFromText('MULTIPOLYGON(((1 1,1 2,2 2,1 1)))', 28992))";
  expect(insert('code, geom', `'AB.1', ${square}`)).toBe('');
  expect(sql('SELECT maxy FROM rtree_parcel_geom').stdout).toMatch(/maxy \(Real\) = 2\n/);
  expect(insert('code', "'AB.1'")).toMatch(/UNIQUE/);
  expect(insert('lot', '1')).toMatch(/NOT NULL/);
  expect(insert('code, land_use', "'AB.2', 'farm'")).toMatch(/CHECK/);
  expect(insert('code, since', "'AB.2', '1899-12-31'")).toMatch(/CHECK/);
  expect(sql('SELECT "table" FROM pragma_foreign_key_list(\'parcel\')').stdout).toContain(
    '= owner',
  );
  expect(sql('SELECT styleQML FROM layer_styles').stdout).toContain('51,102,153');
  const domain = execFileSync('ogrinfo', ['-fielddomain', 'LandUse', file!], { encoding: 'utf8' });
  expect(domain).toContain("baker's: Bakery");
});
