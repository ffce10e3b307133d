import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { styled } from '../../../support/styles';

const CLI = fileURLToPath(new URL('../../../../dist/main/cli.cjs', import.meta.url));

it('takes a QGIS style onto a type, and from there to a server', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'ftstudio-style-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const ftstudio = (line: string) =>
    spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd, encoding: 'utf8' });
  copyFileSync(
    new URL('../../../fixtures/qgis/graduated.qml', import.meta.url),
    join(cwd, 'a.qml'),
  );
  writeFileSync(join(cwd, 'a.ftype.json'), JSON.stringify(styled({}, 'Point')));

  const { status, stderr } = ftstudio('import a.qml --onto a.ftype.json');
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining('reads "name", and Building has no such property'),
  ]);
  expect(readFileSync(join(cwd, 'a.ftype.json'), 'utf8')).toContain(
    'Height > 10 AND Height <= 25.5',
  );
  expect(ftstudio('export a.ftype.json --to sld --sld 1.1').stdout).toMatch(
    /<se:Rule>[^]*>height</,
  );
  expect(ftstudio('export a.ftype.json --to sld --names-of design').stdout).toContain('>Height<');
});
