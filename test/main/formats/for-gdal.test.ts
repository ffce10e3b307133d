// What GDAL and QGIS go by when they read an export, besides the values.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { outputsOf } from '../../../src-core/targets/outputs';
import { findTarget } from '../../../src-core/formats/registry';
import { projectOf } from '../../support/export-models';
import { exportTo, folders, point, writeFeatures } from '../../support/exported';
import { imported } from '../../support/imported';

const newFolder = folders();

async function projectWith(properties: object) {
  const folder = newFolder();
  writeFeatures(join(folder, 'in.geojson'), [[properties, point(1, 2)]]);
  return { folder, ...(await imported(join(folder, 'in.geojson'))) };
}

it('declares the decimals of a tiny number in a shapefile', async () => {
  const { project, folder } = await projectWith({ dose: 1.5e-9 });
  await exportTo('shapefile', project, folder);
  const DECIMALS_OF_FIRST_FIELD = 32 + 17;
  expect(readFileSync(join(folder, 'out.dbf'))[DECIMALS_OF_FIRST_FIELD]).toBe(10);
  expect((await imported(join(folder, 'out.shp'), 1)).rows).toMatchObject([{ dose: 1.5e-9 }]);
});

it('tells apart GML fields that differ only in letter case', async () => {
  const { project, folder } = await projectWith({ a: 1, A: 2 });
  await exportTo('geojson', project, folder, { format: 'gml', path: join(folder, 'out.gml') });
  expect(readFileSync(join(folder, 'out.gfs'), 'utf8')).toMatch(
    /<Name>A_2<\/Name>\s*<ElementPath>A</,
  );
});

const drawn = (crs?: string) => ({
  name: 'a',
  properties: [{ name: 'g', type: 'geometry', geometry: { type: 'Point', crs } }],
});

it('warns that a GeoPackage cannot define a mistyped CRS', async () => {
  const codesFor = async (crs: string) =>
    (await exportTo('gpkg', projectOf(drawn(crs)), newFolder())).diagnostics.map(
      ({ code }) => code,
    );
  expect(await codesFor('EPSG:289922')).toContain('unknown-crs');
  expect(await codesFor('EPSG:28992')).not.toContain('unknown-crs');
});

it('needs a CRS for GeoJSON only where there are shapes', async () => {
  const folder = newFolder();
  await exportTo('shapefile', projectOf(drawn()), folder);
  const empty = (await imported(join(folder, 'out.shp'))).project;
  expect((await exportTo('geojson', empty, folder)).files).toHaveLength(1);

  writeFeatures(join(folder, 'in.geojson'), [[{}, point(155000, 463000)]]);
  const { project } = await imported(join(folder, 'in.geojson'));
  await expect(exportTo('geojson', project, folder)).rejects.toThrow('is unknown');
});

it('writes no empty style for a type without a geometry', () => {
  const project = projectOf(drawn(), { name: 'table', properties: [] });
  expect(outputsOf(project, [findTarget('sld')!]).map(({ fileName }) => fileName)).toEqual([
    'sld/a.sld',
  ]);
});
