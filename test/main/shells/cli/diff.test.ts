// Runs the built commands, as a user would.
import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import type { Property } from '../../../../src-core/model/project';
import { design } from '../../../support/migrations';
import { folderForTest } from '../../../support/workspace';

function folderWith(projects: Record<string, Property[]>) {
  const cwd = folderForTest();
  for (const [name, properties] of Object.entries(projects)) {
    const text = JSON.stringify(design({ name: 'Road', properties }));
    writeFileSync(join(cwd, `${name}.ftype.json`), text);
  }
  const ftstudio = (line: string) =>
    spawnSync(process.execPath, [resolve('dist/main/cli.cjs'), ...line.split(' ')], {
      cwd,
      encoding: 'utf8',
    });
  return { cwd, ftstudio };
}

const old = [{ name: 'lanes' }];

it('diff exits with 1 on a difference, with 0 for a script, and with 1 for a refused one', () => {
  const { ftstudio } = folderWith({ old, new: [{ name: 'lanes', type: 'int32' }] });
  const listed = ftstudio('diff old.ftype.json new.ftype.json --json');
  expect(listed.status).toBe(1);
  expect(JSON.parse(listed.stdout)).toMatchObject({
    same: false,
    types: [{ verdict: 'incompatible' }],
  });
  expect(ftstudio('diff old.ftype.json new.ftype.json --to postgis')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('SET DATA TYPE integer'),
  });
  expect(ftstudio('diff old.ftype.json new.ftype.json --to oracle')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('[cannot-migrate]'),
  });
});

it('a dry run makes nothing, and after a publish there is no difference', () => {
  const { cwd, ftstudio } = folderWith({ old });
  expect(ftstudio('publish old.ftype.json --to town.gpkg --dry-run').status).toBe(0);
  expect(existsSync(join(cwd, 'town.gpkg'))).toBe(false);
  expect(ftstudio('publish old.ftype.json --to town.gpkg').status).toBe(0);
  expect(ftstudio('diff town.gpkg old.ftype.json')).toMatchObject({
    status: 0,
    stdout: 'No differences.\n',
  });
});
