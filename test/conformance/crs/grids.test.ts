import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { gridFolder } from '../../../src-main/crs/grids';
import { transformerBetween } from '../../../src-main/crs/transform';
import { folders } from '../../support/exported';

const DEBIAN_GRIDS = '/usr/share/proj';
const newFolder = folders();

afterEach(() => void vi.unstubAllEnvs());

function ours(crs: string, [x, y, z]: number[]) {
  const used = new Set<string>();
  const points = { xy: Float64Array.of(x!, y!), z: Float64Array.of(z!) };
  const result = transformerBetween({ crs }, { crs: 'EPSG:4979' })!.convert(points, used);
  return { place: [...result.xy, ...result.z!], used: [...used].join() };
}

function theirs(crs: string, point: number[]): number[] {
  const flags = ['-s_srs', crs, '-t_srs', 'EPSG:4979'];
  const printed = execFileSync('gdaltransform', flags, {
    input: point.join(' '),
    encoding: 'utf8',
  });
  return printed.split(' ').map(Number);
}

test('a geoid in PROJ_DATA gives heights above the ellipsoid', () => {
  const [crs, point] = ['EPSG:4326+5773', [5, 52, 10]];
  vi.stubEnv('PROJ_DATA', newFolder());
  expect(ours(crs, point)).toEqual({ place: point, used: expect.stringContaining('ballpark') });
  vi.stubEnv('PROJ_DATA', DEBIAN_GRIDS);
  expect(ours(crs, point).place[2]).toBeCloseTo(theirs(crs, point)[2]!, 3);
});

test('a GeoTIFF grid in the chosen folder is used until the folder is forgotten', async () => {
  const [crs, point, choose] = ['EPSG:31467', [3_500_000, 5_400_000, 0], newFolder()];
  vi.stubEnv('FTSTUDIO_HOME', newFolder());
  vi.stubEnv('PROJ_DATA', '');
  const grid = [join(DEBIAN_GRIDS, 'BETA2007.gsb'), join(choose, 'de_adv_BETA2007.tif')];
  const offsets = [
    '-b',
    '1',
    '-b',
    '2',
    '-mo',
    'TYPE=HORIZONTAL_OFFSET',
    '-co',
    'COMPRESS=DEFLATE',
  ];
  execFileSync('gdal_translate', ['-q', ...offsets, ...grid]);
  execFileSync('/usr/bin/python3', [
    '-c',
    'import sys; from osgeo import gdal; d = gdal.Open(sys.argv[1], 1); ' +
      '[d.GetRasterBand(b).SetDescription(n) for b, n in [(1, "latitude_offset"), (2, "longitude_offset")]]; d = None',
    grid[1]!,
  ]);
  const without = ours(crs, point);

  expect(await gridFolder({ choose })).toBe(choose);
  const withGrid = ours(crs, point);
  expect(withGrid.used).not.toBe(without.used);
  const expected = theirs(crs, point).slice(0, 2);
  expect(withGrid.place.slice(0, 2)).toEqual(expected.map((one) => expect.closeTo(one, 7)));

  await gridFolder({ choose: null });
  expect(ours(crs, point)).toEqual(without);
});
