// The package as users get it: packed, and installed far from the checkout and its node_modules.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { fetchWithNpm } from '../../../build/lib/run.mjs';
import { resourcePath } from '../../../src-main/system/resources';
import { startCli } from '../../support/browser';
import { writeParcels } from '../../support/window';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-install-'));
const command = join(folder, 'bin/ftstudio');
const installed = join(folder, 'lib/node_modules/featuretype-studio');

const run = async (program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { cwd: folder })).stdout;

beforeAll(async () => {
  const tarball = (await run('npm', 'pack', '--silent', resourcePath('.'))).trim();
  const quick = ['--prefer-offline', '--no-audit', '--no-fund'];
  const install = ['install', '--global', '--prefix', folder, ...quick, `./${tarball}`];
  expect(fetchWithNpm(install, { cwd: folder })).toBe(0);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('the installed command imports and exports with each library that it loads', async () => {
  const shapefile = writeParcels(folder);
  await run(command, 'export', shapefile, '--to', 'gpkg', '--with-data', '-o', 'out.gpkg');
  await run(command, 'export', shapefile, '--to', 'postgis', '-o', 'out.sql');
  await run('ogr2ogr', '-f', 'OpenFileGDB', 'out.gdb', 'out.gpkg');

  for (const source of [shapefile, 'out.gpkg', 'out.gdb', 'out.sql']) {
    const [type] = JSON.parse(await run(command, 'import', source)).featureTypes;
    const street = type.properties.find(({ name }) => name.toUpperCase() === 'STREET');
    const { geometry } = type.properties.find((property) => property.geometry);
    expect([source, street.length, geometry.crs]).toEqual([source, 80, 'EPSG:28992']);
  }
  const { layers } = JSON.parse(await run(command, 'inspect', 'out.gdb', '--json'));
  expect(layers[0].count).toBe(120);
});

test('it asks for the official Electron, and without it says so and serves the app', async () => {
  const asked: string[] = [];
  const mirror = createServer((request, response) => {
    asked.push(request.url);
    response.writeHead(404).end();
  });
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void mirror.close());

  const env = {
    FTSTUDIO_HOME: join(folder, 'home'),
    DISPLAY: ':unused',
    ELECTRON_MIRROR: `http://127.0.0.1:${mirror.address().port}/`,
    electron_config_cache: join(folder, 'downloads'),
  };
  const { url, stop } = await startCli(['--no-open'], env, command);
  onTestFinished(async () => void (await stop()));
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text());
  expect((await fetch(new URL(script, url))).status).toBe(200);
  expect(await stop()).toMatch(/Electron could not be downloaded, so .* browser/);
  expect(asked[0]).toMatch(/\/electron-v45\.[\d.]+-\w+-\w+\.zip$/);
});

test('it carries its example, its icon and the licences, and nothing of the build', () => {
  const has = (path: string) => existsSync(join(installed, path));
  expect(['build/icons/icon.png', 'examples/lindenbrook/data/trees.shp'].every(has)).toBe(true);
  expect(['dist/.build', '.cache', 'src-main', 'node_modules/electron'].filter(has)).toEqual([]);

  const notices = readFileSync(join(installed, 'dist/THIRD-PARTY-LICENSES.txt'), 'utf8');
  const sections = notices.split(/\n={80}\n\n/);
  const loaded = readdirSync(join(installed, 'node_modules')).filter((name) => /^\w/.test(name));
  const bundled = ['maplibre-gl', 'monaco-editor', 'jsts', 'ajv', '@fontsource-variable/inter'];
  const unlicensed = [...loaded, ...bundled, 'GDAL,', 'PROJ,'].filter(
    (name) => !sections.some((text) => text.startsWith(`${name} `) && text.length > 500),
  );
  expect(unlicensed).toEqual([]);
});
