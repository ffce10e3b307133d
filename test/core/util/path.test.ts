import { posix, win32 } from 'node:path';
import { describe, expect, test } from 'vitest';
import { absoluteSource, rebaseSources, sourceFrom } from '../../../src-core/model/sources';
import { dirname, join, normalize, relative, resolve } from '../../../src-core/util/path';

const slashed = (path: string) => path.replaceAll('\\', '/');
const WINDOWS = String.raw`E:\ E:\gis E:\GIS\Town\data C:\gis \\nas\gis\ \\NAS\gis\town\data \\nas\other\town`;
const STEPS = String.raw`a.gpkg data\a.gpkg ..\a.gpkg ..\..\..\..\a.gpkg ./data//a.gpkg`.split(' ');

describe.each([
  ['Windows', win32, WINDOWS.split(' '), STEPS],
  ['POSIX', posix, ['/', '/gis', '/GIS/town/data'], STEPS.map(slashed)],
])('paths are worked out as on %s', (_system, native, folders, steps) => {
  test.each(folders)('from %s', (folder) => {
    expect(dirname(folder)).toBe(slashed(native.dirname(folder)));
    for (const step of steps) {
      const file = native.join(folder, step);
      expect(join(folder, step)).toBe(slashed(file));
      expect(dirname(file)).toBe(slashed(native.dirname(file)));
      for (const other of folders) {
        expect(resolve(other, file)).toBe(slashed(file));
        const back = native.resolve(other, relative(other, file));
        expect(native.relative(back, file)).toBe('');
      }
    }
  });
});

test('long forms and letter case name the same place on Windows', () => {
  expect(normalize(String.raw`\\?\UNC\nas\gis\a.gpkg`)).toBe('//nas/gis/a.gpkg');
  expect(normalize(String.raw`\\?\e:\a.gpkg`)).toBe('E:/a.gpkg');
  expect(relative(String.raw`e:\GIS`, String.raw`E:\gis\a.gpkg`)).toBe('a.gpkg');
  expect(resolve(String.raw`\\nas\gis\town`, String.raw`\a.gpkg`)).toBe('//nas/gis/a.gpkg');
});

test('the sources of a project on a network share stay on that share', () => {
  const share = String.raw`\\nas\gis\town`;
  const source = { path: String.raw`data\a.gpkg` };
  expect(absoluteSource(source, share).path).toBe('//nas/gis/town/data/a.gpkg');
  expect(sourceFrom({ path: win32.join(share, source.path) }, share).path).toBe('data/a.gpkg');
  const featureTypes = [{ name: 'a', source, properties: [] }];
  const savedIn = (folder: string) =>
    rebaseSources({ formatVersion: 1, name: 'p', featureTypes }, share, folder).featureTypes[0]
      .source.path;
  expect(savedIn(String.raw`\\nas\gis`)).toBe('town/data/a.gpkg');
  expect(savedIn('E:\\')).toBe('//nas/gis/town/data/a.gpkg');
});
