import { existsSync, writeFileSync } from 'node:fs';
import { join, win32 } from 'node:path';
import { expect, test, vi } from 'vitest';
import { attach, detach, FILE } from '../../../src-main/pipeline/sqlite';
import { ensureFolder, sqliteUri } from '../../../src-main/system/paths';
import { folderForTest } from '../../support/workspace';

// As on Windows, where making the root of a drive fails although it exists.
vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  const mkdirSync: typeof fs.mkdirSync = (path, options) => {
    if (!String(path).endsWith('drive-root')) return fs.mkdirSync(path, options);
    fs.mkdirSync(path, options);
    throw Object.assign(new Error('operation not permitted'), { code: 'EPERM' });
  };
  return { ...fs, mkdirSync };
});

test.each([
  [String.raw`\\nas\gis\a #1.gpkg`, 'file:////nas/gis/a %231.gpkg'],
  [String.raw`\\?\UNC\nas\gis\a.gpkg`, 'file:////nas/gis/a.gpkg'],
  [String.raw`\\?\E:\a.gpkg`, 'file:///E:/a.gpkg'],
  ['E:/100%/é.gpkg', 'file:///E:/100%25/é.gpkg'],
])('SQLite is given %s without a host', (path, uri) => {
  expect(sqliteUri(path, win32)).toBe(uri);
});

test.runIf(process.platform !== 'win32')('SQLite opens the URI of a network share', () => {
  const file = join(folderForTest(), "é 100% #'1.gpkg");
  // //tmp/folder/file is a share to Windows, and the same file to POSIX.
  const db = attach(sqliteUri(`/${file}`.replaceAll('/', '\\'), win32));
  db.exec(`CREATE TABLE ${FILE}.t (a)`);
  detach(db);
  expect(existsSync(file)).toBe(true);
});

test('a folder that exists is good enough, and a file in its place is not', () => {
  const folder = folderForTest();
  expect(() => ensureFolder(join(folder, 'drive-root'))).not.toThrow();
  writeFileSync(join(folder, 'file'), '');
  expect(() => ensureFolder(join(folder, 'file'))).toThrow(/EEXIST/);
});
