// Heights and measures from a GeoPackage that GDAL wrote, through our table and WKB, into PostGIS.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { GeometryColumn } from '../../../src-core/geometry/column';
import { WkbReader, WkbWriter } from '../../../src-core/geometry/wkb-writer';
import { planSql } from '../../../src-core/sql/plan/planner';
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import { writeDdl } from '../../../src-core/sql/plan/write';
import { openLayer } from '../../../src-main/sources/open';
import { imported } from '../../support/imported';
import { startPostgres, type Postgres } from '../../support/postgres';
import { folderForTest } from '../../support/workspace';

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
  server.run('CREATE EXTENSION postgis');
});
afterAll(() => server?.stop());

const hexOf = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex');

test.each([
  ['PointZ', 'POINT Z (1 2 3)'],
  ['PointM', 'POINT M (1 2 4)'],
  ['PointZM', 'POINT ZM (1 2 3 4)'],
  [
    'MultiPolygonZM',
    'MULTIPOLYGON ZM (((0 0 1 2,9 0 1 2,9 9 1 2,0 0 1 2),(5 1 3 4,8 4 3 4,8 1 3 4,5 1 3 4)))',
  ],
  ['GeometryCollectionM', 'GEOMETRYCOLLECTION M (POINT M (1 2 3),LINESTRING M (1 2 3,4 5 6))'],
])('%s reaches a column of that type unchanged', async (type, wkt) => {
  const folder = folderForTest();
  const [csv, path] = [join(folder, 'shapes.csv'), join(folder, 'shapes.gpkg')];
  writeFileSync(csv, `n,WKT\n1,"${wkt}"\n`);
  execFileSync('ogr2ogr', [
    '-a_srs',
    'EPSG:28992',
    '-nlt',
    type,
    '-select',
    'n',
    '-nln',
    type.toLowerCase(),
    path,
    csv,
  ]);

  const { project } = await imported(path);
  const ddl = writeDdl(planSql(project, { settings: {} }, postgis), postgis);
  const { store, typeName } = await openLayer({ path });
  const written = [];
  for await (const { columns } of store.read(typeName)) {
    written.push(
      hexOf(new WkbWriter({ srid: 28992 }).write(columns.get('geom') as GeometryColumn, 0)),
    );
  }
  await store.close();

  server.run(`${ddl}; INSERT INTO "${typeName}" (geom) VALUES ('${written[0]}')`);
  const declared = `SELECT format_type(atttypid, atttypmod) FROM pg_attribute
    WHERE attrelid = '"${typeName}"'::regclass AND attname = 'geom'`;
  expect(server.run(declared).trim()).toBe(`geometry(${type},28992)`);
  expect(server.run(`SELECT ST_AsText(geom) FROM "${typeName}"`).trim()).toBe(wkt);
});

test.each([
  'CIRCULARSTRING Z (0 0 1,1 1 2,2 0 3,4 -3 4,5 0 5)',
  'MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0,4 4,8 0),(8 0,0 0)),CIRCULARSTRING (3 2,5 2,3 2)))',
])('%s stays as near to the curve as PostGIS draws it', (wkt) => {
  const reader = new WkbReader();
  reader.add(
    Buffer.from(
      server.run(`SELECT encode(ST_AsEWKB('${wkt}'::geometry, 'XDR'), 'hex')`).trim(),
      'hex',
    ),
  );
  const ours = `ST_GeomFromWKB('\\x${hexOf(new WkbWriter().write(reader.finish(), 0))}'::bytea)`;
  const distance = server.run(
    `SELECT ST_HausdorffDistance(${ours}, ST_CurveToLine('${wkt}'::geometry, 256))`,
  );
  expect(parseFloat(distance)).toBeLessThan(0.002);
});
