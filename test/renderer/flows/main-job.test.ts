import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { doTheMainJob } from '../../support/main-job';
import { scratchFolder, useStudios, writeParcels } from '../../support/window';

const start = useStudios();

test('a shapefile is imported, edited, drawn, exported, saved and reopened', async () => {
  const ui = await start();
  await doTheMainJob(ui, async (path, action) => {
    await action();
    await ui.chooseFile(path);
  });
});

test('dropped files are imported, and a truncated one leaves the project as it was', async () => {
  const shapefile = writeParcels();
  const members = ['shp', 'shx', 'dbf', 'prj', 'cpg'].map((end) => shapefile.replace(/shp$/, end));
  const ui = await start();
  await ui.drop(members);
  await expect.poll(ui.propertyNames).toContain('LAND_USE');
  const before = await ui.project();

  const broken = join(scratchFolder(), 'broken.shp');
  writeFileSync(broken, readFileSync(shapefile).subarray(0, 700));
  await ui.drop([broken]);
  await ui
    .dialog()
    .getByText(/broken\.shp.*(cut|truncated|ends)/)
    .waitFor();
  await ui.click('OK');
  expect(await ui.project()).toEqual(before);
});

test('guesses show their evidence and can be overridden', async () => {
  const shapefile = writeParcels();
  rmSync(shapefile.replace(/shp$/, 'prj'));
  const ui = await start({ files: [shapefile] });
  await ui.dialog().getByText(/\.cpg/).waitFor();
  await ui.dialog().getByRole('cell', { name: 'Caféweg 0' }).waitFor();
  await ui
    .dialog()
    .getByLabel(/encoding/i)
    .selectOption('windows-1252');
  await ui.dialog().getByRole('cell', { name: 'CafÃ©weg 0' }).waitFor();
  await ui.dialog().getByRole('button', { name: 'Import' }).click();

  await ui.click('Choose the CRS…');
  await ui.chooseCrs('amersfoort rd new', /EPSG:28992/);
  await ui.misses('Choose the CRS…');
  const [type] = (await ui.project()).featureTypes;
  expect(type.source).toMatchObject({ encoding: 'windows-1252', crs: 'EPSG:28992' });
  expect(type.properties.at(-1).geometry.crs).toBe('EPSG:28992');
});

test('a type is designed by keyboard and previews on sample features', async () => {
  const ui = await start();
  const { keyboard } = ui.page;
  await ui.click(/^New/);
  await ui.field('Name').waitFor();
  await keyboard.type('bench\n');
  for (const name of ['material', 'seats']) {
    await keyboard.press('ControlOrMeta+Enter');
    await keyboard.type(`${name}\n`);
  }
  await ui.choose('Type of seats', 'int16');
  await ui.fill('Minimum', '7');
  await ui.fill('Maximum', '7');
  await ui.field('Required').check();

  await ui.property('seats');
  await keyboard.press('Alt+ArrowUp');
  await keyboard.press('ControlOrMeta+d');
  await keyboard.type('legs\n');
  await expect.poll(ui.propertyNames).toEqual(['id', 'geom', 'seats', 'legs', 'material']);
  await ui.property('material');
  await keyboard.press('Delete');
  await expect.poll(ui.propertyNames).not.toContain('material');
  await keyboard.press('ControlOrMeta+z');
  await expect.poll(ui.propertyNames).toContain('material');
  await keyboard.press('ControlOrMeta+Shift+z');
  await expect.poll(ui.propertyNames).not.toContain('material');

  await ui.property('geom');
  await ui.field('Geometry type').selectOption('Polygon');
  await ui.field('Coordinate system').click();
  await ui.chooseCrs('27700', /British National Grid/);
  const [type] = (await ui.project()).featureTypes;
  expect(type).not.toHaveProperty('id');
  expect(type.properties.slice(1, 3)).toEqual([
    { name: 'geom', type: 'geometry', geometry: { type: 'Polygon', crs: 'EPSG:27700' } },
    { name: 'seats', type: 'int16', required: true, min: 7, max: 7 },
  ]);

  await ui.paint('#00ffff');
  await ui.expectDrawn('#00ffff');
  await ui.clickDrawn('#00ffff');
  await expect.poll(() => ui.map.getByRole('article').innerText()).toMatch(/seats\s+7/);
});

test('the export follows edits, lists what it renames, and is copied', async () => {
  const ui = await start({ files: [writeParcels()] });
  await ui.fill('Name of BUILT', 'xmin');
  await ui.view('Export');
  await ui.sees(/xmin.*keeps that name for itself/);
  expect(await ui.editorText()).toContain('land_use varchar(254)');

  await ui.field('Keep the letter case of names').check();
  await ui.click('Copy');
  await ui.sees('Copied to the clipboard.');
  expect(await ui.page.evaluate(() => navigator.clipboard.readText())).toContain('"LAND_USE"');
});
