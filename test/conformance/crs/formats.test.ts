// A system with heights or unusual axes survives every format: from GDAL's file, to GDAL's reading.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { folders } from '../../support/exported';
import { imported } from '../../support/imported';
import { quietJob, readLayer, reportOf } from '../../support/layers';
import { startPostgres, type Postgres } from '../../support/postgres';
import { published } from '../../support/publish-targets';

const newFolder = folders();
const FORMATS = { gpkg: 'gpkg', shapefile: 'shp', gml: 'gml' };
const PRINT_PLACE = `
import sys
from osgeo import ogr, osr
source = ogr.Open(sys.argv[1])
feature = source.GetLayer().GetNextFeature()
shape = feature.GetGeometryRef()
target = osr.SpatialReference()
target.ImportFromEPSG(4326)
flat = shape.GetSpatialReference().Clone()
flat.DemoteTo2D()
shape.AssignSpatialReference(flat)
shape.TransformTo(target)
print(*shape.GetPoint())`;

let postgres: Postgres;
beforeAll(async () => void (postgres = await startPostgres()), 60_000);
afterAll(() => postgres.stop());

function placeIn(path: string): number[] {
  const printed = execFileSync('/usr/bin/python3', ['-c', PRINT_PLACE, path], { encoding: 'utf8' });
  return printed.split(' ').map(Number);
}

describe.each([
  ['EPSG:2048', [53_000, 3_755_000], 2048],
  ['EPSG:7415', [155_000, 463_000, 12], 7415],
  ['EPSG:5945', [100_000, 1_200_000, 12], 5945],
  ['EPSG:4979', [5, 52, 12], 4979],
  ['EPSG:26918+6360', [585_000, 4_510_000, 100], 26918],
])('%s', (crs, coordinates, srid) => {
  let folder: string;
  let source: string;
  beforeAll(() => {
    folder = newFolder();
    source = join(folder, `in${srid}.gpkg`);
    const csv = join(folder, 'in.csv');
    writeFileSync(csv, `n,WKT\n1,POINT (${coordinates.join(' ')})\n`);
    const type = coordinates.length === 3 ? 'POINTZ' : 'POINT';
    const flags = ['-a_srs', crs, '-nlt', type, '-nln', `in${srid}`, '-select', 'n'];
    execFileSync('ogr2ogr', [...flags, source, csv]);
  });

  test.each(Object.entries(FORMATS))('goes through %s', async (format, extension) => {
    const { project } = await imported(source);
    const path = join(folder, `out.${extension}`);
    const job = { project, baseDir: folder, format, path, withData: true, keepRejects: false };
    await exportFiles({ ...job, protect: [] }, quietJob);
    expect((await reportOf({ path })).geometries[0]!.spec.crs).toBe(crs);
    expect((await readLayer({ path })).shapes).toEqual([{ type: 'Point', coordinates }]);
    expect(placeIn(path)).toEqual(placeIn(source).map((one) => expect.closeTo(one, 6)));
  });

  test(`has SRID ${srid} in PostGIS`, async () => {
    await published(postgres.url, (await imported(source)).project, folder);
    expect(postgres.run(`SELECT ST_SRID(geom) FROM in${srid}`).trim()).toBe(String(srid));
    const { geometries } = await reportOf({ connection: postgres.url, layer: `in${srid}` });
    expect(geometries[0]!.spec.crs).toBe(`EPSG:${srid}`);
  });
});
