import { existsSync, mkdirSync, readdirSync, rmSync, truncateSync } from 'node:fs';
import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeAtomically } from '../../../src-main/system/atomic-write';
import { ownName } from '../../../src-main/system/leftovers';
import { lastingFolder, scratchFolder, scratchRoot } from '../../../src-main/system/scratch';
import { DroppedCopies } from '../../../src-main/workspace/dropped-copies';
import { folderForTest } from '../../support/workspace';

function age(folder: string, days: number) {
  const then = new Date(Date.now() - days * 24 * 3_600_000);
  for (const name of readdirSync(folder)) utimesSync(join(folder, name), then, then);
}

test('a dropped copy goes after a week, unless a project or a draft uses it', async () => {
  const home = folderForTest();
  const [dropped, drafts] = ['dropped', 'drafts'].map((name) => join(home, name));
  const all = ['id-draft', 'id-moved', 'id-relinked', 'id-saved', 'id-unused'];
  for (const id of all) mkdirSync(join(dropped, id), { recursive: true });
  mkdirSync(drafts);
  writeFileSync(join(drafts, 'a.json'), 'dropped/id-draft/a.csv');
  writeFileSync(join(home, 'kept.json'), 'dropped/id-saved/a.csv');
  const copies = new DroppedCopies(dropped, drafts);
  await copies.noteProject(join(home, 'kept.json'), 'id-saved id-relinked');
  await copies.noteProject(join(home, 'gone.json'), 'id-moved');

  const leftAfter = async (days: number) => {
    age(dropped, days);
    await copies.prune();
    return all.filter((id) => existsSync(join(dropped, id)));
  };
  expect(await leftAfter(6)).toEqual(all);
  expect(await leftAfter(8)).toEqual(['id-draft', 'id-moved', 'id-saved']);
  expect(await leftAfter(400)).toEqual(['id-draft', 'id-saved']);
});

test('working copies beyond the budget make room, except those in use and downloads', async () => {
  onTestFinished(() => rmSync(scratchRoot(), { recursive: true }));
  // Sparse, so it takes no room.
  const fill = async (folder: string) => {
    writeFileSync(join(folder, 'data'), '');
    truncateSync(join(folder, 'data'), 0.75 * 2 ** 30);
  };
  const download = await lastingFolder('download', fill);
  const [reused, idle] = [await scratchFolder('reused', fill), await scratchFolder('idle', fill)];
  age(scratchRoot(), 1);
  await scratchFolder('reused', fill);
  const later = [await scratchFolder('third', fill), await scratchFolder('fourth', fill)];

  expect([download, reused, idle, ...later].filter((path) => !existsSync(path))).toEqual([idle]);
  expect(readdirSync(await scratchFolder('idle', fill))).toEqual(['data']);
});

test('a save leaves the temporary file of a living run or another computer, for a day', async () => {
  const folder = folderForTest();
  const theirs = ['.ftstudio-save-elsewhere-99999999-a.tmp', `${ownName('.ftstudio-save-')}a.tmp`];
  for (const name of theirs) writeFileSync(join(folder, name), '');
  await writeAtomically(join(folder, 'project'), '');
  expect(readdirSync(folder)).toHaveLength(3);
  age(folder, 2);
  await writeAtomically(join(folder, 'project'), '');
  expect(readdirSync(folder)).toEqual(['project']);
});
