import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, useStudios, writeParcels } from '../../support/window';

const start = useStudios();

async function startWith(featureTypes: object[]) {
  const folder = scratchFolder();
  const path = join(folder, 'model.ftype.json');
  writeFileSync(path, JSON.stringify({ formatVersion: 1, name: 'model', featureTypes }));
  return { ...(await start({ files: [path] })), folder };
}

test('5,000 properties are walked, filtered, renamed and deleted by keyboard', async () => {
  const properties = Array.from({ length: 5000 }, (_, n) => ({
    name: `Field${n}`,
    type: 'text',
    length: 9,
  }));
  const ui = await startWith([{ name: 'wide', properties }]);
  const { keyboard } = ui.page;
  const press = async (...keys: string[]) => {
    for (const key of keys) await keyboard.press(key);
  };
  const focus = () => ui.page.evaluate(() => document.activeElement.getAttribute('aria-label'));
  await ui.property('Field0');
  expect(await ui.page.locator('*').count()).toBeLessThan(1500);

  await press('End', 'ArrowUp', 'ArrowRight');
  await keyboard.type('Last but one\n');
  await expect.poll(focus).toBe('Name of Field4999');
  expect(await ui.propertyNames()).toContain('Last but one');

  // A stray letter changes no type, and a chosen one says what it costs.
  await press('ArrowRight', 'b', 'Escape');
  expect(await ui.field('Type of Field4999').inputValue()).toBe('text');
  await ui.choose('Type of Field4999', 'boolean');
  await ui.sees('As boolean, Field4999 lost its length.');
  await ui.click('Undo it');
  expect(await ui.field('Length').inputValue()).toBe('9');

  await ui.field('Filter the properties').fill('field123');
  await press('Enter', 'ControlOrMeta+a');
  await ui.click('Rename in bulk');
  await ui.field('Spelling').selectOption('snake_case');
  await ui.field('Prefix').fill('x_');
  await ui.click('Rename 11');
  await expect.poll(ui.propertyNames).toContain('x_field1239');

  await ui.field('Filter the properties').fill('');
  await press('Enter', 'F6');
  expect(await ui.inspector.locator(':focus').count()).toBe(1);
  await press('Shift+F6', 'ControlOrMeta+a', 'Delete');
  await ui.sees('Deleted Field0, Field1, Field2 and 4997 more.');
  await ui.sees('No properties yet.');
});

test('many types are filtered, exported as a subset, added to and compared', async () => {
  const geom = { name: 'geom', type: 'geometry', geometry: { type: 'Point', crs: 'EPSG:28992' } };
  const owner = {
    name: 'owner',
    type: 'int32',
    references: { featureType: 'gas_0', property: 'id' },
  };
  const ui = await startWith(
    ['gas', 'water'].flatMap((net) =>
      Array.from({ length: 8 }, (_, n) => ({
        name: `${net}_${n}`,
        primaryKey: ['id'],
        properties: [{ name: 'id', type: 'int32' }, owner, geom],
      })),
    ),
  );
  await ui.view('Diagram');
  await ui.field('Filter the types').fill('water');
  await ui.item('water_1');
  await ui.field('Only neighbours').check();
  const boxes = ui.page.locator('.svelte-flow__node');
  await expect.poll(() => boxes.count()).toBe(2);

  await ui.item('water_2', ['Shift']);
  await ui.item('water_5', ['ControlOrMeta']);
  await ui.button('water_2').click({ button: 'right' });
  await ui.page.getByRole('menuitem', { name: 'Export 3 types' }).click();
  await ui.sees(/water_1.owner loses its relation to gas_0/);
  await ui.click('Save…');
  await ui.chooseFile(join(ui.folder, 'part.sql'));
  await ui.sees('Saved part.sql.');
  const read = (name: string) => readFileSync(join(ui.folder, name), 'utf8');
  expect(read('part.sql').match(/(?<=CREATE TABLE )\w+/g)).toEqual([
    'water_1',
    'water_2',
    'water_5',
  ]);

  await ui.view('Diagram');
  await boxes.getByText('gas_0').dblclick();
  await ui.page.getByRole('grid', { name: 'Properties of gas_0' }).waitFor();

  await ui.click('Add feature type');
  await ui.page.keyboard.type('<b>road');
  await ui.page.getByRole('radio', { name: 'Lines' }).check();
  await ui.click('Add');
  await ui.sees('LineString · EPSG:28992');

  await ui.click('Project menu');
  await ui.page.getByRole('menuitem', { name: 'Compare with…' }).click();
  await ui.dialog().getByRole('combobox').selectOption('This project as it was saved');
  await ui.click('Save a report…');
  await ui.chooseFile(join(ui.folder, 'changes.html'));
  await ui.sees('Saved changes.html.');
  expect(read('changes.html')).toMatch(
    /1 change in 1 of 17 feature types[^]*&lt;b(>|&gt;)road \(added\)/,
  );
  await ui.click('Save a migration script');
  await ui.page.getByRole('menuitem', { name: 'PostGIS' }).click();
  await ui.chooseFile(join(ui.folder, 'migration.sql'));
  await ui.sees('Saved migration.sql.');
  expect(read('migration.sql')).toMatch(/CREATE TABLE .*road[^]*LineString, ?28992/);
});

test('suggestions and problems are handled by kind, and class breaks by hand', async () => {
  const ui = await start({ files: [writeParcels()] });
  await ui.click(/\d+ suggestions/);
  const group = (name: string) => ui.page.getByRole('listitem').filter({ hasText: name });
  await group('Limit the length').getByRole('button', { name: 'Accept 2' }).click();
  await ui.sees('length 10');
  expect(await ui.field('STREET is required').isChecked()).toBe(false);

  await ui.click('Make it the key');
  await ui.property('PARCEL_ID');
  expect(await ui.field('Required').isChecked()).toBe(true);
  await ui.property('LAND_USE');
  await ui.property('STREET', ['Shift']);
  await ui.fill('Length', '2');
  await ui.click('2 problems');
  await group('Values that are too long').getByRole('button', { name: 'Fix all' }).click();
  await ui.sees('length 33');
  await ui.sees('length 7');
  await ui.click('Close problems');

  await ui.view('Style');
  await ui.click('Classes');
  await ui.field('Number of classes').selectOption('2');
  await expect.poll(() => ui.field('Break 2').count()).toBe(0);
  const handle = await ui.page.getByTitle('Drag to move this break').boundingBox();
  const before = Number(await ui.field('Break 1').inputValue());
  await ui.page.mouse.move(handle.x + 5, handle.y + 20);
  await ui.page.mouse.down();
  await ui.page.mouse.move(handle.x - 60, handle.y + 20, { steps: 3 });
  await ui.page.mouse.up();
  expect(Number(await ui.field('Break 1').inputValue())).toBeLessThan(before);
  await ui.fill('Break 1', '55');
  await ui.map.getByText('55 and over').waitFor();
});
