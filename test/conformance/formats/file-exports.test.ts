// GDAL, its validator and Ajv judge the GeoPackages, shapefiles and GeoJSON that we write.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Ajv, { type ErrorObject } from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { expect, it } from 'vitest';
import type { GeometryColumn } from '../../../src-core/geometry/column';
import { valueAt } from '../../../src-core/data/batch/column';
import { WkbWriter } from '../../../src-core/geometry/wkb-writer';
import type { Project } from '../../../src-core/model/project';
import { resolveTypes, type ResolvedProperty } from '../../../src-core/model/resolve';
import { withOutgoingTables } from '../../../src-main/pipeline/export/outgoing-tables';
import { writerOf } from '../../../src-main/formats/registry';
import { expectedLayers } from '../../support/corpus';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';
import {
  EXTENSIONS,
  exportTo,
  folders,
  point,
  writeFeatures,
  type DataFormat,
} from '../../support/exported';
import { filledModels, unnamedDifferences } from '../../support/file-round-trips';
import { imported } from '../../support/imported';

const FORMATS = Object.keys(EXTENSIONS) as DataFormat[];
const SLOW = 600_000;
const newFolder = folders();

/** Exports the one type of a project, and says what GDAL should find in the file. */
async function caseOf(label: string, format: DataFormat, project: Project, baseDir: string) {
  const [type] = resolveTypes(project);
  const path = join(newFolder(), `out.${EXTENSIONS[format]}`);
  const result = await exportTo(format, project, baseDir, { path, keepRejects: true });
  expect(
    result.diagnostics.filter(({ severity }) => severity === 'error'),
    label,
  ).toEqual([]);
  const plan = planFor(format, project);
  const nameOf = (one?: ResolvedProperty) =>
    plan.names.find(({ property }) => property === one?.name)!.targetName;
  const attributes = type!.properties.filter((one) => one.type !== 'geometry');
  const shape = type!.geometry;

  const rows: unknown[][] = [];
  const requests = (await writerOf(format))!.rowsFor!(plan);
  const rejected = await withOutgoingTables(
    { project, baseDir },
    requests,
    { progress() {} },
    async (all) => all.get(type!.name)!.rejections,
  );
  await withOutgoingTables(
    { project, baseDir },
    [{ type: type! }],
    { progress() {} },
    async (all) => {
      const wkb = new WkbWriter();
      for await (const batch of all.get(type!.name)!.batches()) {
        const shapes = shape && (batch.columns.get(shape.name) as GeometryColumn);
        for (let index = 0; index < batch.length; index++) {
          if (rejected.has(batch.rows[index]!)) continue;
          rows.push([
            shapes && !shapes.nulls[index]
              ? Buffer.from(wkb.write(shapes, index)).toString('base64')
              : null,
            ...attributes.map(({ name }) => valueAt(batch.columns.get(name)!, index)),
          ]);
        }
      }
    },
  );
  expect(rows.length, label).toBe(result.rows);
  if (format === 'geojson') expect(schemaFaults(project, path), label).toEqual([]);
  const files = result.files.filter((file) => file.endsWith(EXTENSIONS[format]));
  return {
    label: `${label} as ${format}`,
    format,
    file: files[0]!,
    isSplit: files.length > 1,
    layer: nameOf(),
    crs: shape?.geometry?.crs ?? shape?.geometry?.wkt,
    hasShapes:
      shape !== undefined && !result.diagnostics.some(({ code }) => code === 'rings-unclear'),
    fields: attributes.map((one) => [
      nameOf(one),
      one.list || one.type === 'object' ? 'json' : one.type,
    ]),
    rows,
    result,
  };
}

function schemaFaults(project: Project, path: string) {
  const ajv = addFormats(new Ajv({ strict: false, ownProperties: true }));
  const validate = ajv.compile(JSON.parse(planFor('json-schema', project).write()));
  const { features } = JSON.parse(readFileSync(path, 'utf8'));
  return features
    .flatMap((one: unknown) => (validate(one) ? [] : validate.errors))
    .filter(
      // Ajv leaves this one name out of a schema's properties.
      ({ params }: ErrorObject) => params.additionalProperty !== '__proto__',
    )
    .slice(0, 3);
}

/** Shapefiles that are split by kind of shape have a test of their own. */
function gdalFaults(cases: { isSplit?: boolean }[]): string[] {
  const list = join(newFolder(), 'cases.json');
  writeFileSync(list, JSON.stringify(cases.filter(({ isSplit }) => !isSplit)));
  const script = fileURLToPath(new URL('../../support/read-back.py', import.meta.url));
  return JSON.parse(execFileSync('/usr/bin/python3', [script, list], { encoding: 'utf8' }));
}

it('gives GDAL back the rows of every dataset in the corpus', { timeout: SLOW }, async () => {
  const cases = [];
  const rejected: string[] = [];
  const layers = expectedLayers('');
  for (const file of new Set(layers.map((layer) => layer.file))) {
    const { project } = await imported(file);
    for (const type of project.featureTypes) {
      const properties = type.properties.map(({ references, ...property }) => property);
      const alone = { ...project, featureTypes: [{ ...type, properties }] };
      const spec = resolveTypes(alone)[0]!.geometry?.geometry;
      const label = `${file.split('/data/').at(-1)} ${type.name}`;
      // Without a shape there is nothing to reproject, so the CRS need not be known.
      const isShapeless = layers.some(
        (one) => one.file === file && one.layer === type.name && one.nullGeometries === one.count,
      );
      for (const format of FORMATS) {
        if (format === 'geojson' && spec && !spec.crs && !spec.wkt && !isShapeless) {
          await expect(
            exportTo(format, alone, dirname(file), { path: join(newFolder(), 'a') }),
          ).rejects.toThrow(/is unknown/);
          continue;
        }
        const one = await caseOf(label, format, alone, dirname(file));
        cases.push(one);
        const misfits = one.result.diagnostics.filter(({ code }) => code === 'rows-rejected');
        rejected.push(...misfits.map(({ message }) => `${one.label}: ${message}`));
      }
    }
  }
  expect(cases.length).toBeGreaterThan(150);
  // That file says WGS 84, and has a latitude of 625.
  expect
    .soft(rejected.filter((text) => !/as shapefile: .*254 bytes/.test(text)))
    .toEqual([expect.stringMatching(/chinese as geojson: .*no longitude/)]);
  expect(gdalFaults(cases)).toEqual([]);
});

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
