import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resourcePath } from '../../../src-main/system/resources';
import { startCli } from '../../support/browser';
import { folderForTest } from '../../support/workspace';

/** Starts a copy of the command line beside an electron package made of these files. */
async function noticeWith(electronFiles: Record<string, string>, DISPLAY = ':unused') {
  const root = folderForTest();
  const cli = join(root, 'dist/main/cli.cjs');
  const electron = join(root, 'node_modules/electron');
  cpSync(resourcePath('dist/main'), join(root, 'dist/main'), { recursive: true });
  mkdirSync(join(electron, 'dist'), { recursive: true });
  for (const [name, content] of Object.entries({ 'package.json': '{}', ...electronFiles })) {
    writeFileSync(join(electron, name), content, { mode: 0o755 });
  }
  const env = { FTSTUDIO_HOME: root, DISPLAY, WAYLAND_DISPLAY: '' };
  const { url, stop } = await startCli(['--no-open'], env, cli);
  const notice = await stop();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\w{48}\/$/);
  return notice.trim().split('\n').at(-1);
}

test('the browser takes over when Electron cannot be downloaded', async () => {
  expect(await noticeWith({ 'install.js': 'process.exit(1)' })).toMatch(
    /could not be downloaded, so .* browser/,
  );
});

test('the browser takes over when Electron does not start', async () => {
  const broken = { 'path.txt': 'electron', 'dist/electron': '#!/bin/sh\nexit 1' };
  expect(await noticeWith(broken)).toMatch(/^Electron could not start, so .* browser/);
});

if (process.platform === 'linux') {
  test('the browser takes over when there is no display', async () => {
    expect(await noticeWith({}, '')).toMatch(/^There is no display, so .* browser/);
  });
}
