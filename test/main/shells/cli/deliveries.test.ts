// Links a project to newer data with the built command.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { projectOf } from '../../../support/export-models';
import { fileWith } from '../../../support/tables';
import { folderForTest } from '../../../support/workspace';

const CLI = fileURLToPath(new URL('../../../../dist/main/cli.cjs', import.meta.url));
const GEOMETRY = { type: 'Point', crs: 'EPSG:28992' };
const WELLS = {
  name: 'well',
  source: { path: 'wells_2023.csv', crs: 'EPSG:28992', noValue: '-9999' },
  properties: [
    { name: 'depth', type: 'int32', from: 'D', title: 'Depth' },
    { name: 'x', type: 'int32' },
    { name: 'y', type: 'int32' },
    { name: 'geom', type: 'geometry', geometry: GEOMETRY },
  ],
};

function workplace(files: Record<string, string>, ...types: object[]) {
  const cwd = folderForTest();
  for (const [name, text] of Object.entries(files)) fileWith(name, text, cwd);
  fileWith('p.ftype.json', JSON.stringify(projectOf(...types)), cwd);
  return {
    ftstudio: (line: string) =>
      spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd, encoding: 'utf8' }),
    types: () => JSON.parse(readFileSync(join(cwd, 'p.ftype.json'), 'utf8')).featureTypes,
  };
}

it('says what changed, and keeps the edits and the settings of the source', () => {
  const { ftstudio, types } = workplace(
    {
      'wells_2023.csv': 'D,x,y,note\n1,155000,463000,a\n',
      'wells_2024.csv': 'D,x,y,note,owner\n1.5,155000,463000,a,b\n-9999,155001,463000,a,c\n',
    },
    WELLS,
  );
  const { status, stderr } = ftstudio('import wells_2024.csv --onto p.ftype.json');
  expect(stderr).toContain('well: 2 rows instead of 1.');
  expect(stderr).toContain('D is now float64 instead of int32. depth follows.');
  expect(stderr).toContain('owner is new, and is added.');
  expect(stderr).toContain('note is not in the design, and stays out.');
  expect(stderr).not.toContain('crs-unknown');
  expect(status).toBe(0);

  const [{ source, properties }] = types();
  expect(source).toEqual({ ...WELLS.source, path: 'wells_2024.csv' });
  expect(properties[0]).toEqual({ ...WELLS.properties[0], type: 'float64' });
  expect(properties.find(({ geometry }) => geometry).geometry).toEqual(GEOMETRY);
  expect(properties.map(({ name }) => name).sort()).toEqual(['depth', 'geom', 'owner', 'x', 'y']);
});

it('gives each of several alike layers to its namesake', () => {
  const zone = (name: string) => ({ name, source: { path: `${name}.csv` }, properties: [] });
  const { ftstudio, types } = workplace(
    { 'new/zone1.csv': 'a,b\n1,2\n', 'new/zone2.csv': 'a,b\n1,2\n' },
    zone('zone1'),
    zone('zone2'),
  );
  expect(ftstudio('import new --onto p.ftype.json').stderr).toContain('no earlier delivery');
  expect(types().map(({ source }) => source.path)).toEqual(['new/zone1.csv', 'new/zone2.csv']);
});

it('asks which type gets data that is like none, and changes nothing', () => {
  const { ftstudio, types } = workplace({ 'roads.csv': 'a,b\n1,2\n' }, WELLS);
  expect(ftstudio('import roads.csv --onto p.ftype.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--type which feature type gets this data: well'),
  });
  expect(types()).toEqual([WELLS]);
});

it('says that data is not a project', () => {
  expect(workplace({ 'roads.csv': 'a,b\n1,2\n' }).ftstudio('check roads.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('roads.csv is data, and a project is needed'),
  });
});
