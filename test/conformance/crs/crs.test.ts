import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { identifyCrs } from '../../../src-main/crs/identify';
import { transformOf } from '../../../src-main/crs/transform';

const METRES_IN_DEGREE = 111_320;

// GDAL has grids for Germany, France and New Zealand, and here we have none.
test.each([
  [28992, 6.5, 53.2, 1],
  [27700, -1.5, 53, 1],
  [2056, 8.5, 47.4, 1],
  [3857, 139.7, 35.7, 0.01],
  [31467, 9.2, 48.8, 3],
  [31370, 4.4, 50.8, 1],
  [2154, 2.3, 48.9, 0.01],
  [27572, 2.3, 48.9, 3],
  [5514, 14.4, 50.1, 1],
  [2065, 14.4, 50.1, 1],
  [2263, -73.9, 40.7, 1],
  [4267, -80, 35.5, 1],
  [26713, -103.7, 44.4, 1],
  [30166, 135.8, 35, 1],
  [6677, 139.7, 35.7, 1],
  [27200, 174.8, -41.3, 5],
  [3375, 101.7, 3.1, 1],
  [3413, -40, 72, 0.01],
  [3994, 170, -45, 0.01],
  [6933, 20, 30, 0.1],
])('EPSG:%i is recognised and placed as by GDAL', (code, longitude, latitude, metres) => {
  const crs = `EPSG:${code}`;
  const printed = execFileSync('gdaltransform', ['-s_srs', 'EPSG:4326', '-t_srs', crs], {
    input: `${longitude} ${latitude}\n`,
    encoding: 'utf8',
  });
  const [x, y] = printed.split(' ').map(Number) as [number, number];
  const [east, north] = transformOf({ crs })!.toDegrees(x, y);
  const across = (east - longitude) * Math.cos((latitude * Math.PI) / 180);
  expect(Math.hypot(across, north - latitude) * METRES_IN_DEGREE).toBeLessThan(metres);

  for (const dialect of ['wkt_esri', 'wkt1', 'wkt2']) {
    const wkt = execFileSync('gdalsrsinfo', ['-o', dialect, crs], { encoding: 'utf8' });
    expect(identifyCrs(wkt, 'a.prj').crs, dialect).toEqual({ crs });
  }
});
