import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resourcePath } from '../../../src-main/system/resources';
import { writeProject } from '../../support/projects';
import { scratchFolder, useStudios, writeParcels, type Driver } from '../../support/window';

const start = useStudios();

/** The environment of an app in which `arm` makes a fault of support/faults.cjs strike. */
function faults() {
  const FAULT_FILE = join(scratchFolder(), 'fault.json');
  const hooks = JSON.stringify(resourcePath('test/support/faults.cjs'));
  return {
    env: { FAULT_FILE, NODE_OPTIONS: `--max-old-space-size=256 --require ${hooks}` },
    arm: (fault: object) => writeFileSync(FAULT_FILE, JSON.stringify(fault)),
  };
}

async function expectEditingGoesOn(ui: Driver, path: string) {
  await ui.view('Properties');
  await ui.fill('Title', 'Edited afterwards');
  await ui.click('Save');
  await expect.poll(() => readFileSync(path, 'utf8')).toContain('Edited afterwards');
}

test('killed halfway through a save, the file is whole and the edits come back', async () => {
  const { folder, path, text } = writeProject({ bulk: 200 });
  const { env, arm } = faults();
  const first = await start({ files: [path], env });
  const { home } = first.studio;
  await first.fill('Title', 'Being saved');
  const drafts = join(home, 'drafts');
  await expect
    .poll(() => existsSync(drafts) && readdirSync(drafts).some((name) => name.endsWith('.json')))
    .toBe(true);
  arm({ kind: 'kill', folder });
  await first.click('Save');
  await first.sees('process has stopped');
  await first.page.close();
  // A page without its server logs that it cannot load things.
  first.studio.errors.length = 0;
  const leftovers = () => readdirSync(folder).filter((name) => name.endsWith('.tmp'));
  expect(readFileSync(path, 'utf8')).toBe(text);
  expect(leftovers()).toHaveLength(1);

  const second = await start({ home });
  await second.click('Recover');
  await second.sees('Unsaved');
  await second.click('Save');
  await second.misses('Unsaved');
  const { featureTypes } = JSON.parse(readFileSync(path, 'utf8'));
  expect([featureTypes.length, featureTypes[0].title]).toEqual([201, 'Being saved']);
  expect(leftovers()).toEqual([]);
});

test('a source removed during its scan is reported, and can be found again', async () => {
  const { path } = writeProject();
  const { env, arm } = faults();
  arm({ kind: 'remove' });
  const ui = await start({ files: [path], env });
  await ui.sees('parcels.shp was moved or removed while it was being read');
  await expectEditingGoesOn(ui, path);

  await ui.click('Find the file…');
  await ui.chooseFile(writeParcels());
  await ui.view('Data');
  await ui.sees('120 rows');
});

test('a worker that crashes or runs out of memory is reported and replaced', async () => {
  const { path } = writeProject();
  const { env, arm } = faults();
  arm({ kind: 'crash' });
  const ui = await start({ files: [path], env });
  await ui.sees('The work stopped unexpectedly (exit code 7). Your project is unharmed');
  arm({ kind: 'memory' });
  await ui.click('Read again');
  await ui.sees('The work stopped unexpectedly (out of memory)');
  await expectEditingGoesOn(ui, path);

  await ui.click('Read again');
  await ui.view('Data');
  await ui.sees('120 rows');
});

test('a map that loses WebGL says so and is drawn again', async () => {
  const { path, text } = writeProject();
  const geometry = { type: 'Polygon', crs: 'EPSG:28992' };
  const project = JSON.parse(text);
  project.featureTypes[0].properties.push({ name: 'geom', type: 'geometry', geometry });
  writeFileSync(path, JSON.stringify(project));
  const ui = await start({ files: [path] });
  await ui.paint('#ff00ff');
  await ui.expectDrawn('#ff00ff');

  const told = ui.sees('The map was interrupted');
  await ui.map.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
    canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext();
  });
  await told;
  await expectEditingGoesOn(ui, path);
  await ui.misses('The map was interrupted');
  await ui.expectDrawn('#ff00ff');
});
