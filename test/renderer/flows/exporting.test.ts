import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { useStudios, writeParcels } from '../../support/window';

const start = useStudios();

test('a chosen name is saved and used, and rows that do not fit stop an export or are set aside', async () => {
  const shapefile = writeParcels();
  const output = join(dirname(shapefile), 'out.geojson');
  const ui = await start({ files: [shapefile] });
  await ui.property('STREET');
  await ui.fill('Length', '20');

  await ui.view('Export');
  await ui.field('Format').selectOption('geojson');
  await ui.page.getByRole('tab', { name: 'Names' }).click();
  await ui.fill('LAND_USE in GeoJSON', 'landUse');
  await ui.field('With the data').check();
  await ui.click('Save…');
  await ui.chooseFile(output);
  await ui.sees('3 rows would not fit');
  expect(existsSync(output)).toBe(false);

  await ui.click('Set these rows aside');
  await ui.sees(/with 117 rows\. 3 rows went to/);
  const { features } = JSON.parse(readFileSync(output, 'utf8'));
  expect(features).toHaveLength(117);
  expect(features[0].properties.landUse).toBe('office');
  expect((await ui.project()).featureTypes[0].properties[1].targetNames).toEqual({
    geojson: 'landUse',
  });
});

test('marked formats warn while editing, and are exported in one go', async () => {
  const shapefile = writeParcels();
  const folder = join(dirname(shapefile), 'exports');
  mkdirSync(folder);
  const ui = await start({ files: [shapefile] });
  await ui.view('Export');
  await ui.click('All formats');
  for (const format of ['Shapefile', 'PostGIS'])
    await ui.page.getByRole('checkbox', { name: format, exact: true }).check();

  await ui.view('Properties');
  await ui.fill('Name of BUILT', 'year_of_construction');
  await ui.page
    .getByRole('contentinfo')
    .getByText(/year_of_construction/)
    .waitFor();

  await ui.view('Export');
  await ui.button(/^parcels in Shapefile: [1-9]/).waitFor();
  await ui.click('Export all 2 marked…');
  await ui.fill('Folder', folder);
  await expect.poll(() => ui.dialog().getByText('parcels').count()).toBe(0);
  await ui.click('Choose this folder');
  await ui.sees(/Saved \d+ files/);
  expect(
    readdirSync(folder, { recursive: true }).map((name) => String(name).replace('\\', '/')),
  ).toEqual(
    expect.arrayContaining([
      'postgis/parcels.sql',
      'shapefile/parcels.shp',
      'shapefile/parcels.prj',
    ]),
  );
});
