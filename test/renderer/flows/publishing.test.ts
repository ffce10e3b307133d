import { dirname, join } from 'node:path';
import Database from 'libsql';
import { expect, test } from 'vitest';
import { GEOSERVER_PASSWORD, startGeoServer } from '../../support/geoserver';
import { useStudios, writeParcels } from '../../support/window';

const start = useStudios();

test('a design is published, changed and migrated, with consent before data is lost', async () => {
  const shapefile = writeParcels();
  const target = join(dirname(shapefile), 'live.gpkg');
  const ui = await start({ files: [shapefile] });
  await ui.click('Publish…');
  await ui.click('Add a connection…');
  await ui.field('Kind').selectOption('geopackage');
  await ui.field('File').fill(target);
  await ui.click('Add');
  await ui.click('Publish');
  await ui.sees('Loaded 120 rows into parcels');
  await ui.click('Close');

  await ui.fill('Name of LAND_USE', 'purpose');
  await ui.property('BUILT');
  await ui.click('Delete property');
  await ui.click('Project menu');
  await ui.page.getByRole('menuitem', { name: 'Compare with…' }).click();
  await ui.dialog().getByRole('combobox').selectOption('Connection live.gpkg');
  await ui.dialog().getByText('incompatible').waitFor();
  await ui.click('Close');

  await ui.click('Publish…');
  await ui.field('Rows').selectOption('none');
  await ui.dialog().getByText('Loses data').waitFor();
  expect(await ui.button('Publish').isDisabled()).toBe(true);
  await ui.page.getByLabel(/I accept/).check();
  await ui.click('Publish');
  await ui.sees('Published to live.gpkg');
  await ui.click('Plan again');
  await ui.sees('The tables already match the design.');

  const database = new Database(target);
  const rows = database.prepare('SELECT * FROM parcels').all();
  database.close();
  expect(rows).toHaveLength(120);
  expect(rows[0]).toMatchObject({ purpose: 'office' });
  expect(rows[0]).not.toHaveProperty('BUILT');
});

test('GeoServer asks for its password, which stays out of the project', async () => {
  const server = await startGeoServer(() => ['parcels']);
  try {
    const ui = await start({ files: [writeParcels()] });
    await ui.click('Add connection');
    await ui.field('Kind').selectOption('geoserver');
    await ui.field('Address').fill(server.address);
    await ui.click('Test');
    for (const password of ['wrong', GEOSERVER_PASSWORD]) {
      await ui.sees(password === 'wrong' ? /needs the password/ : /refuses the password/);
      await ui.field('Password').fill(password);
      await ui.click('Connect');
    }
    await ui.sees('GeoServer 2.26.1');
    await ui.click('Add');

    await ui.click('Publish…');
    await ui.sees('Create the workspace parcels.');
    await ui.click('Publish');
    await ui.page.getByRole('link', { name: 'map (WMS)' }).waitFor();
    await ui.click('Close');
    expect(server.items.get('/layers/parcels:parcels')).toEqual({
      defaultStyle: 'parcels:parcels',
    });
    expect((await ui.project()).connections).toEqual([{ name: 'geoserver', url: server.address }]);
  } finally {
    server.close();
  }
});
