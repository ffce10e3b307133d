// What comes with a table: a .prj, schemas in its folder, and types inside GeoJSON.
import { describe, expect, it } from 'vitest';
import { addDesign } from '../../../../src-core/editing/edits/merge';
import { emptyProject } from '../../../../src-core/editing/edits/project';
import type { Source } from '../../../../src-core/model/project';
import { scan } from '../../../../src-main/jobs/scan';
import { errorsIn, quiet } from '../../../support/checking';
import { fileWith, zipOf } from '../../../support/tables';
import { folderForTest } from '../../../support/workspace';

const ETRS89 =
  'GEOGCS["GCS_ETRS_1989",DATUM["D_ETRS_1989",SPHEROID["GRS_1980",6378137.0,298.257222101]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';
const GRID = 'x,y\n155000,463000\n';
const DEGREES = 'lon,lat\n5.1,52.1\n';

const scanned = (source: Source) => scan({ sources: [source], sampleRows: 0 }, quiet);
function folderWith(files: Record<string, string>): string {
  const folder = folderForTest();
  for (const [name, text] of Object.entries(files)) fileWith(name, text, folder);
  return folder;
}

describe('a .prj beside a CSV file', () => {
  it.each([
    ['places x and y', { 'a.csv': GRID, 'A.PRJ': 'EPSG:28992' }, 'EPSG:28992'],
    ['places WKT', { 'a.csv': 'id,wkt\n1,POINT (1 2)\n', 'a.prj': ETRS89 }, 'EPSG:4258'],
    ['gives degrees their datum', { 'a.csv': DEGREES, 'a.prj': ETRS89 }, 'EPSG:4258'],
    ['does not make metres of degrees', { 'a.csv': DEGREES, 'a.prj': 'EPSG:28992' }, 'EPSG:4326'],
    [
      'yields to an SRID',
      { 'a.csv': 'id,wkt\n1,SRID=3857;POINT (1 2)\n', 'a.prj': ETRS89 },
      'EPSG:3857',
    ],
    ['is left to a shapefile', { 'a.csv': GRID, 'a.prj': ETRS89, 'a.shp': '' }, undefined],
  ])('%s', async (_, files, crs) => {
    const { layers } = await scanned({ path: `${folderWith(files)}/a.csv` });
    expect(layers[0]!.geometries[0]!.spec.crs).toBe(crs);
  });

  it('counts in a zip, and yields to the user', async () => {
    const path = fileWith('a.zip', zipOf({ 'd/a.csv': GRID, 'd/a.prj': 'EPSG:28992' }));
    const crsOf = async (source: Source) =>
      (await scanned(source)).layers[0]!.geometries[0]!.spec.crs;
    expect(await crsOf({ path })).toBe('EPSG:28992');
    expect(await crsOf({ path, crs: 'EPSG:3857' })).toBe('EPSG:3857');
  });
});

it('names the schemas and styles that a folder or zip passes over', async () => {
  const files = { 'a.csv': DEGREES, 'a.sld': '<a/>', 'model/b.xsd': '<a/>' };
  for (const path of [folderWith(files), fileWith('a.zip', zipOf(files))]) {
    const { layers, diagnostics } = await scanned({ path });
    expect(layers).toHaveLength(1);
    expect(diagnostics).toMatchObject([
      { severity: 'warning', message: expect.stringContaining(': a.sld, model/b.xsd.') },
    ]);
  }
});

it('fits embedded csWeb types to the features, with their ids and the chosen CRS', async () => {
  const point = (...coordinates: number[]) => ({ type: 'Point', coordinates });
  const collection = { type: 'GeometryCollection', geometries: [point(155000, 463000, 3)] };
  const folder = folderWith({
    'a.geojson': JSON.stringify({
      type: 'FeatureCollection',
      featureTypes: { Default: { propertyTypeData: [{ label: 'n', type: 'number' }] } },
      features: [
        { type: 'Feature', id: 'a', properties: { n: 1 }, geometry: collection },
        { type: 'Feature', id: 'b', properties: { n: true }, geometry: point(155000, 463001) },
      ],
    }),
  });
  const { designs } = await scanned({ path: `${folder}/a.geojson`, crs: 'EPSG:28992' });
  const { project } = addDesign(emptyProject('a'), designs[0]!, { baseDir: folder });
  expect(await errorsIn(project, folder)).toEqual([]);
  expect(project.featureTypes[0]).toMatchObject({
    source: { path: 'a.geojson', crs: 'EPSG:28992' },
    propertyOrder: ['n'],
    properties: [
      { name: 'n', type: 'text' },
      { name: 'id', type: 'text' },
      { geometry: { type: 'Geometry', z: true, crs: 'EPSG:28992' } },
    ],
  });
});
