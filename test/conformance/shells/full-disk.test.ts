import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeProject } from '../../support/projects';
import { scratchFolder, useStudios } from '../../support/window';

const start = useStudios();

/** A real small disk where mounting is allowed, and elsewhere a limit on the size of files. */
function smallDisk() {
  const folder = scratchFolder();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=1m', 'tmpfs', folder]).status !== 0) {
    const limit = (pid: number, size: string) =>
      void execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${size}:`]);
    return {
      folder,
      cause: 'it is too large for this disk',
      fill: (pid: number) => limit(pid, '0'),
      free: (pid: number) => limit(pid, 'unlimited'),
    };
  }
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
  const filler = join(folder, 'filler');
  return {
    folder,
    cause: 'the disk is full',
    fill: () => expect(() => writeFileSync(filler, Buffer.alloc(2 ** 21))).toThrow('ENOSPC'),
    free: () => rmSync(filler),
  };
}

test('on a full disk a save keeps the old file, says why, and works once there is room', async () => {
  const { folder, cause, fill, free } = smallDisk();
  const { path, text } = writeProject({ folder });
  const ui = await start({ files: [path], home: join(folder, 'home') });
  await ui.field('Title').waitFor();
  fill(ui.studio.pid);

  await ui.fill('Title', 'No room');
  await ui.sees(new RegExp(`unsaved edits are not backed up.*${cause}`));
  await ui.click('Save');
  await ui.sees(`cadastre.ftype.json: ${cause}`);
  await ui.click('OK');
  expect(readFileSync(path, 'utf8')).toBe(text);
  expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
  await ui.sees(/^\s*Unsaved\s*$/);

  await ui.fill('Title', 'Room again');
  free(ui.studio.pid);
  await ui.click('Save');
  await expect.poll(() => readFileSync(path, 'utf8'), { timeout: 20_000 }).toContain('Room again');
});
