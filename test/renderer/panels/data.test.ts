import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useStudios, writeParcels, type Driver } from '../../support/window';

const start = useStudios();

const column = (ui: Driver, number: number) => async () =>
  (await ui.page.locator(`[role=grid] tbody td:nth-child(${number})`).allInnerTexts()).map((text) =>
    text.trim(),
  );

test('rows that no longer fit are counted, listed, marked on the map and given a way out', async () => {
  const shapefile = writeParcels();
  const table = readFileSync(shapefile.replace(/shp$/, 'dbf'));
  const ui = await start({ files: [shapefile] });
  await ui.property('STREET');
  await ui.fill('Length', '20');
  await ui.sees('3 rows exceed length 20 in STREET');

  await ui.click('Show rows');
  await expect.poll(column(ui, 1)).toEqual(['8', '48', '88']);
  await ui.expectDrawn('#e11d48', 100);

  await ui.click('Widen to 33');
  await ui.sees('No problems');
  await expect.poll(async () => (await ui.pixelsOf('#e11d48')).length).toBe(0);
  expect(readFileSync(shapefile.replace(/shp$/, 'dbf'))).toEqual(table);
});

test('values outside a pasted code list are mapped to codes', async () => {
  const ui = await start({ files: [writeParcels()] });
  await ui.property('LAND_USE');
  await ui.settings('Code list');
  await ui.click('Paste from a spreadsheet…');
  await ui.field('Pasted cells').fill('office\tOffice\nshop\tShop\nhousing\tHomes\n');
  await ui.click('Add 3 codes');
  await ui.sees(/40 rows/);

  await ui.click('Map values…');
  await ui.field('Read retail as').fill('shop');
  await ui.click('Map values');
  await ui.sees('No problems');
  await ui.view('Data');
  await expect
    .poll(async () => (await column(ui, 3)()).slice(0, 3))
    .toEqual(['Office', 'Shop', 'Homes']);
});

test('suggestions show evidence, and are accepted singly or together as one undo step', async () => {
  const ui = await start({ files: [writeParcels()] });
  await ui.property('LAND_USE');
  await ui.settings('Data');
  await expect
    .poll(() => ui.page.getByLabel('Commonest values').innerText())
    .toMatch(/office\s+40/);
  await ui.page
    .getByLabel('Advice for LAND_USE')
    .getByRole('button', { name: /code list/i })
    .click();
  await ui.sees('3 codes');
  const before = await ui.project();

  await ui.click(/\d+ suggestions/);
  await ui.sees(/Never empty in 120 rows/);
  await ui.click('Accept all');
  const [type] = (await ui.project()).featureTypes;
  expect(type.primaryKey).toEqual(['PARCEL_ID']);
  expect(type.properties[3].nullValues).toEqual([-9999]);
  await ui.click('Undo');
  expect(await ui.project()).toEqual(before);
});

test('the table sorts, filters and scrolls, and shares its selection with the map', async () => {
  const ui = await start({ files: [writeParcels()] });
  await ui.property('BUILT');
  await ui.page.keyboard.press('ControlOrMeta+Enter');
  await ui.page.keyboard.type('age\n');
  await ui.choose('Type of age', 'int32');
  await ui.settings('Relation');
  await ui.fill('Formula', '2000 - properties.BUILT');
  await expect
    .poll(() => ui.page.getByLabel('Results of the formula').innerText())
    .toMatch(/100[^]*99/);

  await ui.paint('#ff00ff');
  await ui.view('Data');
  await ui.expectDrawn('#ff00ff', 20_000);
  await ui.clickDrawn('#ff00ff');
  await expect
    .poll(() => ui.page.getByRole('row', { selected: true }).innerText())
    .toContain('Caféweg 108');

  await ui.click('BUILT');
  await ui.click('BUILT');
  await ui.click('Add filter');
  await ui.field('Property to filter on').selectOption('age');
  await ui.field('Comparison').selectOption('is below');
  await ui.field('Value to compare with').fill('-16');
  await expect.poll(column(ui, 6)).toEqual(['-19', '-18', '-17']);
  await ui.sees('3 of 120 rows');

  await ui.page.getByRole('gridcell', { name: 'Caféweg 118' }).click();
  await ui.map.getByRole('article').getByText('Caféweg 118').first().waitFor();
  await ui.expectDrawn('#ffc400', 30);
});
