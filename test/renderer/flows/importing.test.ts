import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, useStudios } from '../../support/window';

const start = useStudios();

test('a table with ambiguous dates is asked about, and a newer delivery keeps the edits', async () => {
  const folder = scratchFolder();
  const [first, second] = ['cities_2024.csv', 'cities_2025.csv'].map((name) => join(folder, name));
  writeFileSync(
    first,
    'LAT, LON, CITY, SEEN\n46.07, 11.12, Trento, 01/02/2024\n44.94, -93.09, St Paul, 03/04/2024\n',
  );
  writeFileSync(
    second,
    'LAT,LON,CITY,SEEN,NUMBER\n46.07,11.12,Trento,01/02/2025,140\n13.75,100.5,Bangkok,03/04/2025,150\n45.42,-75.69,Ottawa,05/06/2025,200\n',
  );

  const ui = await start({ files: [first] });
  await ui.dialog().getByLabel(/date/i).first().selectOption({ index: 1 });
  await ui.dialog().getByRole('cell', { name: '2024-02-01' }).waitFor();
  await ui.dialog().getByRole('button', { name: 'Import' }).click();
  await ui.fill('Name of CITY', 'town');

  await ui.click('Add data…');
  await ui.click('Choose files…');
  await ui.chooseFile(second);
  await ui.dialog().getByText('3 rows instead of 2.').waitFor();
  await ui.dialog().getByRole('cell', { name: '2025-02-01' }).waitFor();
  await ui.dialog().getByRole('button', { name: 'Import' }).click();

  const { featureTypes } = await ui.project();
  expect(featureTypes).toHaveLength(1);
  expect(featureTypes[0].source.path).toBe('cities_2025.csv');
  expect(featureTypes[0].properties.map(({ name, type }) => `${name} ${type}`)).toEqual(
    expect.arrayContaining(['town text', 'SEEN date', 'NUMBER int32']),
  );
  await ui.paint('#ff00ff');
  await ui.expectDrawn('#ff00ff', 60);
});

test('pasted schemas are previewed, and get the CRS that the user chooses', async () => {
  const ui = await start();
  await ui.click('Paste or address…');
  await ui
    .dialog()
    .getByRole('textbox')
    .fill(
      'CREATE TABLE road (id serial PRIMARY KEY, geom geometry(LineString));\nCREATE TABLE log (at date);',
    );
  await ui.click('Read it');
  await ui.dialog().getByRole('checkbox', { name: /^log/ }).uncheck();
  await ui
    .dialog()
    .getByLabel(/Coordinate system/)
    .click();
  await ui.chooseCrs('2056', /LV95/);
  await ui.dialog().getByRole('button', { name: 'Import' }).click();

  await ui.page.evaluate(() => navigator.clipboard.writeText('*geom:Point:srid=4326,name:String'));
  await ui.item('road');
  await ui.page.keyboard.press('ControlOrMeta+v');
  await ui.dialog().getByRole('button', { name: 'Import' }).click();

  const geometries = (await ui.project()).featureTypes.map(
    ({ properties }) => properties.find(({ name }) => name === 'geom').geometry,
  );
  expect(geometries).toEqual([
    { type: 'LineString', crs: 'EPSG:2056' },
    { type: 'Point', crs: 'EPSG:4326' },
  ]);
});
