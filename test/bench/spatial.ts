// Times spatial rules on touching polygons, beside PostGIS's indexed self-join.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resourcePath } from '../../src-main/system/resources';
import { startPostgres } from '../support/postgres';
import { RD_NEW_PRJ, writeShapefile, type Shape } from '../support/shapefile';
import { measure, spell, summarise } from './commands';
import { orFailure, type Figure } from './figures';

const SELF_JOIN = `SELECT count(*) FROM cells a JOIN cells b ON a.geom && b.geom AND a.gid < b.gid
  WHERE ST_Relate(a.geom, b.geom, 'T********')`;

/** The grid is warped, so that the boxes of neighbours overlap and settle nothing. */
function writeCells(path: string, count: number): string {
  const side = Math.ceil(Math.sqrt(count));
  const corner = (x: number, y: number): [number, number] => [
    155000 + 10 * x + 2 * Math.sin(x * 7 + y * 13),
    463000 + 10 * y + 2 * Math.cos(x * 11 + y * 5),
  ];
  const shapes = Array.from({ length: count }, (_, at): Shape => {
    const [x, y] = [at % side, Math.floor(at / side)];
    return [[corner(x, y), corner(x, y + 1), corner(x + 1, y + 1), corner(x + 1, y), corner(x, y)]];
  });
  const rows = shapes.map((_, at) => [at]);
  return writeShapefile(path, {
    fields: [{ name: 'ID', type: 'N', width: 9 }],
    rows,
    shapes,
    prj: RD_NEW_PRJ,
  });
}

/** The command ends with an error if it finds anything. */
function timeRule(path: string, spatial: string, runs: number) {
  const geom = { name: 'geom', type: 'geometry', geometry: { type: 'Polygon', crs: 'EPSG:28992' } };
  const type = {
    name: 'cell',
    source: { path },
    properties: [geom],
    rules: [{ name: 'tiles', spatial }],
  };
  writeFileSync(
    `${path}.ftype.json`,
    JSON.stringify({ formatVersion: 1, name: 'cells', featureTypes: [type] }),
  );
  const command = [
    process.execPath,
    resourcePath('dist/main/cli.cjs'),
    'check',
    `${path}.ftype.json`,
  ];
  return summarise(Array.from({ length: runs }, () => measure(command)));
}

async function besidePostgis(path: string, work: string, runs: number): Promise<Figure[]> {
  const ours = timeRule(path, 'no-overlap', runs);
  const server = await startPostgres();
  try {
    server.run('CREATE EXTENSION postgis');
    const layer = ['-lco', 'GEOMETRY_NAME=geom', '-lco', 'FID=gid', '-nln', 'cells'];
    measure(['ogr2ogr', '--config', 'PG_USE_COPY', 'YES', ...layer, `PG:${server.url}`, path]);
    server.run('VACUUM ANALYZE cells');
    const { seconds } = summarise(
      Array.from({ length: runs }, () => measure(['psql', '-X', '-c', SELF_JOIN, server.url])),
    );
    const peer = `PostGIS self-join ${seconds.toFixed(2)} s`;
    return [{ work, ours: spell(ours), peer }];
  } finally {
    server.stop();
  }
}

export async function timeSpatialRules(
  folder: string,
  rows: number,
  runs: number,
  isWanted: (name: string) => boolean,
) {
  if (!isWanted('spatial rules')) return [];
  const fifth = Math.round(rows / 5);
  const work = `no-overlap, ${fifth} touching polygons`;
  const beside = await orFailure(work, () =>
    besidePostgis(writeCells(join(folder, 'fifth.shp'), fifth), work, runs),
  );
  const large = await orFailure('spatial rules on all rows', () => {
    const path = writeCells(join(folder, 'cells.shp'), rows);
    return ['no-overlap', 'no-gaps'].map((spatial): Figure => {
      const cost = timeRule(path, spatial, runs);
      return {
        work: `${spatial}, ${rows} touching polygons`,
        ours: spell(cost),
      };
    });
  });
  return [...beside, ...large];
}
