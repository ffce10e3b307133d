import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { scratchFolder, useStudios } from '../../support/window';

const start = useStudios();

const geom = { name: 'geom', type: 'geometry', geometry: { type: 'Point', crs: 'EPSG:4326' } };
const PROJECT = {
  formatVersion: 1,
  name: 'city',
  featureTypes: [
    {
      name: 'lamp',
      nameTemplate: 'Lamp {code}',
      properties: [
        { name: 'code', type: 'text', pattern: '[A-Z]\\d+', required: true },
        { name: 'watts', type: 'float64', min: 5, default: 40, stringFormat: '{0:N1} W' },
        { name: 'note', type: 'text', display: 'bbcode' },
        geom,
      ],
    },
    { name: 'street', primaryKey: ['id'], properties: [{ name: 'id', type: 'int32' }, geom] },
    { name: 'asset', abstract: true, properties: [{ name: 'owner', type: 'text' }] },
  ],
};

async function startCity() {
  const folder = scratchFolder();
  const path = join(folder, 'city.ftype.json');
  writeFileSync(path, JSON.stringify(PROJECT));
  return { ...(await start({ files: [path] })), folder };
}

test('a property type is extracted, shared, edited once and inlined', async () => {
  const ui = await startCity();
  await ui.property('code');
  await ui.click('Extract a property type');
  await ui.fill('Name', 'AssetCode');
  await ui.fill('Length', '8');
  await ui.item('asset');
  await ui.choose('Type of owner', 'AssetCode');

  await ui.item('AssetCode');
  await ui.button('asset.owner').waitFor();
  await ui.click('lamp.code');
  await ui.click('Inline it here');
  const { featureTypes } = await ui.project();
  expect(featureTypes[0].properties[0]).toMatchObject({
    type: 'text',
    length: 8,
    pattern: '[A-Z]\\d+',
  });
  expect(featureTypes[2].properties[0].propertyType).toBe('AssetCode');
});

test('inheritance, pasted fields, nesting, editing several at once, keys and deriving', async () => {
  const ui = await startCity();
  await ui.field('Inherits from').selectOption('asset');
  await ui.sees('from asset');

  await ui.click('Paste fields from a spreadsheet');
  await ui.field('Pasted cells').fill('name\ttype\nheight\tdouble\nmaker\tvarchar(30)\n');
  await ui.click('Add 2 fields');
  await ui.property('height');
  await ui.property('maker', ['ControlOrMeta']);
  await ui.field('Required').check();
  await ui.property('maker');
  await ui.choose('Type of maker', 'object');
  await ui.click('Add nested property');
  await ui.page.keyboard.type('country\n');

  await ui.item('lamp');
  await ui.settings('Key');
  for (const name of ['owner', 'code']) await ui.page.getByLabel(/^Add to Key/).selectOption(name);
  await ui.click('Add index');

  await ui.click('More for lamp');
  await ui.page.getByRole('menuitem', { name: /Derive/ }).click();
  await ui.dialog().getByLabel('watts').uncheck();
  await ui.dialog().getByLabel('Coordinate system').click();
  await ui.chooseCrs('28992', /RD New/);
  await ui.click('Derive');

  const { featureTypes } = await ui.project();
  expect(featureTypes[0]).toMatchObject({
    extends: 'asset',
    primaryKey: ['owner', 'code'],
    indexes: [{ properties: ['owner'] }],
  });
  expect(featureTypes[0].properties.slice(4)).toMatchObject([
    { name: 'height', type: 'float64', required: true },
    { name: 'maker', type: 'object', required: true, properties: [{ name: 'country' }] },
  ]);
  const derived = featureTypes.find(({ name }) => name === 'lamp_derived');
  expect(derived.properties.map(({ name }) => name)).toEqual([
    'owner',
    'code',
    'note',
    'geom',
    'height',
    'maker',
  ]);
  expect(derived.properties[3].geometry.crs).toBe('EPSG:28992');
});

test('the diagram relates by dragging, saves positions and exports pictures', async () => {
  const ui = await startCity();
  await ui.view('Diagram');
  const box = (name: string) => ui.page.locator(`.svelte-flow__node[aria-label="${name}"]`);
  async function drag(from, to, by = 0) {
    await from.hover();
    const { x, y, width, height } = await to.boundingBox();
    await ui.page.mouse.down();
    await ui.page.mouse.move(x + width / 2, y + height / 2 + by, { steps: 6 });
    await ui.page.mouse.up();
  }
  await drag(box('asset').getByText('asset'), box('asset'), 120);
  await drag(box('lamp').getByTitle(/add a relation/), box('street').getByText('street'));
  await box('lamp').getByText('street_id').waitFor();
  await drag(box('lamp').getByTitle(/inherits from/), box('asset'));
  await box('lamp').getByText('1 inherited').waitFor();

  for (const format of ['SVG', 'PNG']) {
    await ui.click('Save a picture');
    await ui.page.getByRole('menuitem', { name: `Save ${format}…` }).click();
    await ui.chooseFile(join(ui.folder, `city.${format.toLowerCase()}`));
    await ui.sees(`Saved city.${format.toLowerCase()}.`);
  }
  expect(readFileSync(join(ui.folder, 'city.svg'), 'utf8')).toMatch(
    /url\(#extends\)[^]*url\(#relation\)[^]*>street_id</,
  );
  const picture = PNG.sync.read(readFileSync(join(ui.folder, 'city.png')));
  expect(picture.data.includes(Buffer.from([0xe3, 0xf3, 0xf1, 0xff]))).toBe(true);

  const [lamp, street, asset] = (await ui.project()).featureTypes;
  expect(lamp.properties.at(-1).references).toEqual({ featureType: 'street', property: 'id' });
  expect(asset.diagram.y).toBeGreaterThan(street.diagram.y + 80);
});

test('the palette finds a property, whose format and translation show at once', async () => {
  const ui = await startCity();
  await ui.item('street');
  await ui.page.keyboard.press('ControlOrMeta+k');
  await ui.page.keyboard.type('watt\n');
  await ui.settings('Display');
  await ui.field('Format').fill('{0:0,0.00} watt');
  await ui.sees('1234.5 → 1,234.50 watt');

  await ui.settings('Languages');
  await ui.fill('Add a language', 'nl');
  await ui.fill('Title', 'Vermogen');
  await ui.field('Language').selectOption('nl');
  await ui.view('Try it');
  await ui.field('Vermogen').fill('1234.5');
  await expect
    .poll(() => ui.page.getByLabel('Call-out preview').innerText())
    .toMatch(/Vermogen\s+1\.234,50 watt/);
});

test('the entry form starts from defaults, validates as it is typed, and keeps text as text', async () => {
  const ui = await startCity();
  await ui.view('Try it');
  await ui.click('New feature');
  expect(await ui.field('watts').inputValue()).toBe('40');
  await ui.field('watts').fill('2');
  await ui.field('code *').fill('abc');
  await ui.sees('2 fields to fix');

  await ui.field('watts').fill('60');
  await ui.field('code *').fill('L12');
  await ui.field('note').fill('[b]new[/b] <i>plain</i> [url=javascript:alert(1)]link[/url]');
  await ui.sees('This feature fits');
  const callout = ui.page.getByLabel('Call-out preview');
  expect(await callout.innerText()).toMatch(/Lamp L12[^]*60\.0 W[^]*new <i>plain<\/i> link/);
  expect(await callout.locator('b').innerText()).toBe('new');
  expect(await callout.locator('a, i').count()).toBe(0);
});
