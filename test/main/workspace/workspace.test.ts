import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Workspace } from '../../../src-main/workspace/workspace';
import { connectWindow, folderForTest } from '../../support/workspace';

function setUp(home = folderForTest()) {
  const workspace = new Workspace(home);
  onTestFinished(() => workspace.close());
  return { home, workspace, path: join(home, 'town.ftype.json'), ...connectWindow(workspace) };
}

test('an error keeps its name and message', async () => {
  const { api, path } = setUp();
  await expect(api.readProject(path, { remember: true })).rejects.toMatchObject({
    name: 'InputError',
    message: `Cannot read ${path}: it does not exist. Check the path.`,
  });
});

test.each(['constructor', 'toString', 'close'])('%s is not part of the API', async (name) => {
  await expect(setUp().api.$call(name as never)).rejects.toThrow(/not found/);
});

describe('saving', () => {
  test('notices a change on disk, and overwrites only when told to', async () => {
    const { api, path } = setUp();
    const { stamp } = await api.saveProject({ path, text: 'one é' });
    expect(await api.readProject(path, { remember: false })).toEqual({ text: 'one é', stamp });

    fs.writeFileSync(path, 'two é');
    expect(await api.saveProject({ path, text: 'mine', stamp })).toEqual({
      status: 'changed-on-disk',
    });
    expect(fs.readFileSync(path, 'utf8')).toBe('two é');

    const saved = await api.saveProject({ path, text: 'mine' });
    expect(saved).toEqual({ status: 'saved', stamp: await api.projectStamp(path) });
  });

  test('lets only one of two windows save over the same version', async () => {
    const { api, path, workspace } = setUp();
    const { stamp } = await api.saveProject({ path, text: 'start' });
    const outcomes = await Promise.all([
      api.saveProject({ path, text: 'a', stamp }),
      connectWindow(workspace).api.saveProject({ path, text: 'b', stamp }),
    ]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['changed-on-disk', 'saved']);
  });

  test('never replaces a sidecar of a source, and sees one change', async () => {
    const { api, home } = setUp();
    const [shp, dbf] = ['roads.shp', 'roads.dbf'].map((name) => join(home, name));
    for (const file of [shp, dbf]) fs.writeFileSync(file, 'data');
    const stamp = await api.sourceStamp(shp);

    const file = { bytes: Uint8Array.of(1), protect: [shp] };
    await expect(api.saveFile({ ...file, path: dbf })).rejects.toThrow(/roads.dbf belongs to/);
    await api.saveFile({ ...file, path: join(home, 'roads.sql') });
    expect(await api.sourceStamp(shp)).toBe(stamp);

    fs.appendFileSync(dbf, 'more');
    expect(await api.sourceStamp(shp)).not.toBe(stamp);
    expect(await api.sourceStamp(join(home, 'gone.shp'))).toBeNull();
  });
});

test('recent projects come newest first, also after a damaged list', async () => {
  const { api, home, path } = setUp();
  fs.writeFileSync(join(home, 'recent.json'), '[{"pa');
  const other = join(home, 'other.ftype.json');
  await api.saveProject({ path, text: '{"name": "Town"}' });
  await api.saveProject({ path: other, text: '{}' });
  await api.readProject(path, { remember: true });
  expect((await setUp(home).api.startup()).recent).toEqual([
    { path, name: 'Town' },
    { path: other, name: 'other' },
  ]);
  await api.forgetRecent(path);
  expect(await api.recentProjects()).toEqual([{ path: other, name: 'other' }]);
});

describe('a draft', () => {
  const draft = { id: '../a', name: 'Town', text: '{"half', baseDir: '/', editedAt: '2025-01-01' };

  test('is offered once its window is gone, until it is discarded', async () => {
    const { api, close, workspace } = setUp();
    const other = connectWindow(workspace).api;
    await api.keepDraft(draft);
    expect((await other.startup()).drafts).toEqual([]);
    close();
    expect((await other.startup()).drafts).toEqual([draft]);
    await other.discardDraft(draft.id);
    expect((await other.startup()).drafts).toEqual([]);
  });

  test('of another process is offered only when that process stops renewing its claim', async () => {
    const { api, home } = setUp();
    await api.keepDraft(draft);
    const folder = join(home, 'drafts');
    const claim = join(
      folder,
      fs.readdirSync(folder).find((name) => name.endsWith('.claim')),
    );
    fs.writeFileSync(claim, String(process.ppid));
    const later = setUp(home).api;
    expect((await later.startup()).drafts).toEqual([]);
    fs.utimesSync(claim, 0, 0);
    expect((await later.startup()).drafts).toEqual([draft]);
  });

  test('does not come back when it is discarded while being written', async () => {
    const { api, close } = setUp();
    await Promise.all([api.keepDraft(draft), api.discardDraft(draft.id)]);
    close();
    expect((await api.startup()).drafts).toEqual([]);
  });
});

describe('a dropped file', () => {
  const chunk = {
    dropId: 'drop-1',
    relativePath: 'wegen/é.shp',
    offset: 0,
    bytes: Uint8Array.of(1, 2),
  };

  test('is put together from its chunks', async () => {
    const { api, home } = setUp();
    await api.receiveFile(chunk);
    const path = await api.receiveFile({ ...chunk, offset: 2, bytes: Uint8Array.of(3) });
    expect([...fs.readFileSync(path)]).toEqual([1, 2, 3]);
    const { entries } = await api.listFolder(join(home, 'dropped', 'drop-1', 'wegen'));
    expect(entries).toEqual([{ name: 'é.shp', path, isFolder: false }]);
  });

  test.each([
    { relativePath: '../a' },
    { relativePath: 'a\\..\\..\\b' },
    { relativePath: '/a' },
    { dropId: '..' },
  ])('cannot leave its folder by %j', async (change) => {
    const { api, home } = setUp();
    await expect(api.receiveFile({ ...chunk, ...change })).rejects.toThrow(/Cannot keep a copy/);
    expect(fs.readdirSync(home)).toEqual([]);
  });
});
