import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder, useStudios, writeParcels, type Driver } from '../../support/window';

const start = useStudios();

function writeProject(folder: string, featureTypes: object[]): string {
  const path = join(folder, 'town.ftype.json');
  writeFileSync(path, JSON.stringify({ formatVersion: 1, name: 'town', featureTypes }));
  return path;
}

function solidPng(colour: string): Buffer {
  const png = new PNG({ width: 8, height: 8 });
  png.data.fill(Buffer.from(`${colour.slice(1)}ff`, 'hex'));
  return PNG.sync.write(png);
}

const expectGone = (ui: Driver, colour: string) =>
  expect.poll(async () => (await ui.pixelsOf(colour)).length, { timeout: 40_000 }).toBe(0);

async function expectAccessible({ page }: Driver) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

/** Keeps the window's requests for tiles back, until the result is called. That counts them. */
async function holdTiles({ page }: Driver) {
  const held = await page.evaluateHandle(() => {
    const { send } = WebSocket.prototype;
    const waiting: (() => void)[] = [];
    WebSocket.prototype.send = function (frame: Uint8Array) {
      if (new TextDecoder().decode(frame).includes('"tile"'))
        waiting.push(() => send.call(this, frame));
      else send.call(this, frame);
    };
    return { waiting, send };
  });
  return {
    count: () => held.evaluate(({ waiting }) => waiting.length),
    release: () =>
      held.evaluate(({ waiting, send }) => {
        WebSocket.prototype.send = send;
        waiting.forEach((resume) => resume());
      }),
  };
}

test('a plain layer becomes a thematic map that follows every edit', async () => {
  const folder = scratchFolder();
  writeParcels(folder);
  const parcel = {
    name: 'parcel',
    source: { path: 'parcels.shp' },
    properties: [
      { name: 'use', type: 'text', from: 'LAND_USE' },
      { name: 'street', type: 'text', from: 'STREET' },
      { name: 'built', type: 'int32', from: 'BUILT', nullValues: [-9999] },
      { name: 'geom', type: 'geometry', geometry: { type: 'MultiPolygon', crs: 'EPSG:28992' } },
    ],
    legendExpr: [{ title: 'Newest', expression: "max(features, 'built')", stringFormat: '{0}' }],
  };
  const ui = await start({ files: [writeProject(folder, [parcel])] });
  const rule = (name: RegExp) => ui.page.getByRole('main').getByRole('button', { name });
  await ui.paint('#ff00ff');
  await ui.expectDrawn('#ff00ff');

  // The old map stays up until the new tiles are there.
  let tiles = await holdTiles(ui);
  await ui.click('Categories');
  await rule(/^retail .* 40$/).waitFor();
  await expect.poll(tiles.count).toBeGreaterThan(0);
  await ui.expectDrawn('#ff00ff');
  await tiles.release();
  for (const colour of ['#e69f00', '#56b4e9', '#009e73']) await ui.expectDrawn(colour);
  await expectGone(ui, '#ff00ff');
  await expect
    .poll(() => ui.map.getByLabel('Legend', { exact: true }).innerText())
    .toMatch(/housing\s+office\s+retail\s+Newest\s+2019/);

  // A new colour needs no tiles.
  tiles = await holdTiles(ui);
  await rule(/^office/).click();
  await ui.fill('Colour', '#0000ff');
  await ui.expectDrawn('#0000ff');
  expect(await tiles.count()).toBe(0);
  await tiles.release();
  const third = (await ui.pixelsOf('#0000ff')).length;

  // Completion, the live count, and a filter that MapLibre could not work out.
  const filter = ui.field('Filter');
  await filter.fill('str');
  await ui.page
    .getByLabel('Completions')
    .getByRole('option', { name: 'street', exact: true })
    .click();
  await filter.pressSequentially("ILIKE '%CURAÇAO%'");
  await ui.sees('Matches 3 of 120 features.');
  await filter.press('Enter');
  await rule(/^Other .* 39$/).waitFor();
  await ui.expectDrawn('#bdbdbd');
  await ui.click('Remove retail');
  await expectGone(ui, '#009e73');
  expect(((await ui.pixelsOf('#0000ff')).length / third) * 40).toBeCloseTo(3, 0);
  await expectAccessible(ui);

  await ui.click('Remove Other');
  await ui.sees('No rule draws 78 of 120 features.');
  await ui.click('Show them');
  await ui.expectDrawn('#e11d48');
  await ui.click('Hide them');
  await ui.fill('Hide farther than 1:', '100');
  await expectGone(ui, '#0000ff');
  await ui.sees('No rule draws 80 of 120 features.');

  await ui.click('Classes');
  await ui.field('Method').selectOption('quantile');
  await ui.field('Number of classes').selectOption('2');
  await rule(/^Under 1960 .* 58$/).waitFor();
  await rule(/^No value .* 4$/).waitFor();
  await ui.expectDrawn('#440154');
  const [old, recent] = [await ui.pixelsOf('#fde725'), await ui.pixelsOf('#440154')];
  expect(old[0].y).toBeGreaterThan(recent.at(-1).y);

  await ui.click('Add labels');
  await ui.fill('Halo colour', '#00ff00');
  await ui.expectDrawn('#00ff00', 100);

  const picture = join(folder, 'map.png');
  await ui.click('Save the map as PNG…');
  await ui.chooseFile(picture);
  await expect.poll(() => existsSync(picture)).toBe(true);
  expect(
    PNG.sync.read(readFileSync(picture)).data.includes(Buffer.from('440154ff'.repeat(10), 'hex')),
  ).toBe(true);

  const whileLost = await ui.map.evaluate(async (map: HTMLElement) => {
    const canvas = map.querySelector('canvas');
    canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext();
    await new Promise((done) =>
      canvas.addEventListener('webglcontextlost', () => setTimeout(done)),
    );
    return map.innerText;
  });
  expect(whileLost).toContain('The map was interrupted');
  await ui.misses('The map was interrupted');
  await ui.expectDrawn('#440154');
}, 300_000);

test('csWeb keys, pictures and relations show on the map, and the web waits for a click', async () => {
  const asked: string[] = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    response.end(solidPng(url.startsWith('/tiles') ? '#c0ffee' : '#ff8800'));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  const folder = scratchFolder();
  const write = (name: string, features: [object, object][]) =>
    writeFileSync(
      join(folder, name),
      JSON.stringify({
        type: 'FeatureCollection',
        features: features.map(([geometry, properties]) => ({
          type: 'Feature',
          geometry,
          properties,
        })),
      }),
    );
  const point = (east: number, north: number) => ({ type: 'Point', coordinates: [east, north] });
  const contour = JSON.stringify({
    type: 'LineString',
    coordinates: [
      [5, 52.008],
      [5.02, 52.008],
    ],
  });
  write('houses.geojson', [
    [point(5.005, 52.005), { title: 'Mill', grade: 'a', since: '1990-01-01', plot: 1, contour }],
    [point(5.015, 52.005), { title: 'Barn', grade: 'b', since: '2020-01-01', plot: 1 }],
    [point(5, 52.01), { title: 'Shed', grade: 'c', since: '2020-01-01' }],
  ]);
  write('plots.geojson', [
    [
      {
        type: 'Overlay',
        coordinates: [
          [52, 5],
          [52.003, 5.02],
        ],
      },
      { nr: 1, imageUrl: `http://${host}/plan.png` },
    ],
  ]);
  writeFileSync(join(folder, 'house-a.png'), solidPng('#00ffff'));
  writeFileSync(join(folder, 'house-b.png'), solidPng('#ff00ff'));
  const geometry = (type: string) => ({
    name: 'geom',
    type: 'geometry',
    geometry: { type, crs: 'EPSG:4326' },
  });
  const path = writeProject(folder, [
    {
      name: 'plot',
      source: { path: 'plots.geojson' },
      primaryKey: ['nr'],
      properties: [{ name: 'nr', type: 'int32' }, { name: 'imageUrl' }, geometry('Polygon')],
    },
    {
      name: 'house',
      source: { path: 'houses.geojson' },
      properties: [
        { name: 'title' },
        { name: 'grade', visibleInTooltip: true },
        { name: 'since', type: 'date' },
        { name: 'plot', type: 'int32', references: { featureType: 'plot', property: 'nr' } },
        { name: 'contour', visibleInCallOut: false },
        geometry('Point'),
      ],
      contourProperty: 'contour',
      timelineConfig: { startTimeProperty: 'since' },
      style: { nameLabel: 'title', iconUri: 'house-{grade}.png', iconWidth: 30, cornerRadius: 0 },
    },
  ]);
  const ui = await start({ files: [path], colorScheme: 'dark' });
  await ui.item('house');
  await ui.view('Style');
  await ui.expectDrawn('#00ffff');
  await ui.expectDrawn('#ff00ff');

  await ui.page.getByRole('tab', { name: 'csWeb' }).click();
  await expect
    .poll(() =>
      ui.page
        .getByLabel('Icon files')
        .getByRole('listitem')
        .filter({ hasText: 'Absent' })
        .locator('.mono')
        .allInnerTexts(),
    )
    .toEqual(['house-c.png', 'house-.png', 'house-grade.png']);
  await ui.fill('Selected fill', '#ffff00');
  await expectAccessible(ui);

  await ui.field('Time').fill('100');
  await expectGone(ui, '#ff00ff');
  await ui.field('Time').press('End');
  await ui.expectDrawn('#ff00ff');

  const { x, y } = (await ui.pixelsOf('#00ffff'))[400];
  await ui.map.locator('canvas').hover({ position: { x, y } });
  await expect.poll(() => ui.map.getByRole('tooltip').innerText()).toMatch(/Mill\s+grade a/);
  await ui.expectDrawn('#0033ff', 100);

  expect(asked).toEqual([]);
  await ui.click('Load them');
  await ui.expectDrawn('#ff8800');
  await ui.click('Online base map…');
  await ui.fill('Address of the tiles', `http://${host}/tiles/{z}/{x}/{y}.png`);
  await ui.click('Show');
  await ui.expectDrawn('#c0ffee', 50_000);
  expect(asked.filter((url) => !/^\/tiles\/\d+\/\d+\/\d+\.png$/.test(url))).toEqual(['/plan.png']);

  await ui.clickDrawn('#00ffff');
  await ui.expectDrawn('#ffff00');
  const callout = ui.map.getByLabel('Call-out', { exact: true });
  await callout.getByRole('button', { name: 'plot 1' }).click();
  await callout.getByRole('button', { name: 'Barn' }).click();
  await callout.getByRole('heading', { name: 'Barn' }).waitFor();
  await ui.click('Back to the last feature');
  await callout.getByRole('heading', { name: 'plot 1' }).waitFor();
}, 300_000);
