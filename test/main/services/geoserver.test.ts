import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { afterEach, expect, test, vi } from 'vitest';
import { publishGeoServer } from '../../../src-main/jobs/geoserver/publish';
import { testGeoServer } from '../../../src-main/services/geoserver/test-connection';
import { GEOSERVER_PASSWORD, listen, startGeoServer } from '../../support/geoserver';
import { roadsOrder } from '../../support/roads';

const closers: (() => void)[] = [];
const context = { progress() {} };

afterEach(() => {
  closers.splice(0).forEach((close) => close());
  vi.unstubAllEnvs();
});

async function setUp() {
  const order = roadsOrder();
  const server = await startGeoServer(({ file }) => {
    const path = join(order.baseDir, 'received.gpkg');
    writeFileSync(path, file);
    const database = new Database(path);
    const tables = database.prepare('SELECT table_name FROM gpkg_contents').all();
    database.close();
    return tables.map((row) => row.table_name);
  });
  closers.push(server.close);
  return { server, order: { ...order, address: server.addressWithPassword } };
}

async function serve(listener) {
  const server = await listen(listener);
  closers.push(server.close);
  return server.host;
}

const STORE = '/workspaces/city/datastores/roads_gpkg';

test('an uploaded GeoPackage becomes a styled layer, and publishing again changes nothing', async () => {
  const { server, order } = await setUp();
  const result = await publishGeoServer(order, context);
  expect(result.diagnostics.filter(({ severity }) => severity !== 'info')).toEqual([]);
  expect(server.items.get(`${STORE}/featuretypes/MyRoads`)).toMatchObject({
    title: 'Roads <& lanes>',
    srs: 'EPSG:28992',
    enabled: 'true',
    bounds: [155000, 463000, 155300, 463100],
    degrees: [5.3872, 52.15517, 5.39158, 52.15607].map((edge) => expect.closeTo(edge, 4)),
  });
  expect(server.items.get('/layers/city:MyRoads')).toEqual({ defaultStyle: 'city:MyRoads' });
  expect(server.items.get('/workspaces/city/styles/MyRoads').sld).toContain(
    'xlink:href="sign.svg"',
  );
  expect(String(server.items.get('/resource/workspaces/city/styles/sign.svg').bytes)).toContain(
    '<svg',
  );
  expect(new URL(result.layers[0].wms).searchParams.get('bbox')).toBe(
    '155000,463000,155300,463100',
  );
  expect(JSON.stringify(result)).not.toContain('pa55');

  const before = JSON.stringify([...server.items]);
  const again = await publishGeoServer(order, context);
  expect(again.layers).toEqual(result.layers);
  expect(JSON.stringify([...server.items])).toBe(before);
});

test('codes, JSON and keys are uploaded so that GeoServer serves them as they are', async () => {
  const { server, order } = await setUp();
  const [type] = order.project.featureTypes;
  type.properties[0].values = [{ value: 'main', label: 'Main road' }, { value: 'lane' }];
  type.properties.unshift({ name: 'toll', type: 'decimal' }, { name: 'tags', type: 'json' });
  type.style.rules.push({ filter: 'toll > 9.5', symbolizers: [{ kind: 'line' }] });
  const { layers, diagnostics } = await publishGeoServer(order, context);
  expect(layers).toHaveLength(1);
  expect(diagnostics.map(({ code }) => code)).toContain('compared-as-text');
  expect(server.items.get(STORE).parameters['Expose primary keys']).toBe('true');
});

test('a style in CSS becomes SLD, and store parameters that were set by hand stay', async () => {
  const { server, order } = await setUp();
  await publishGeoServer(order, context);
  const style = '/workspaces/city/styles/MyRoads';
  server.items.set(style, { format: 'css', filename: 'MyRoads.css' });
  const parameters = { dbtype: 'geopkg', database: 'file:roads.gpkg', read_only: 'true' };
  server.items.get(STORE).parameters = parameters;
  const { steps } = await publishGeoServer(order, context);
  expect(steps).toContain('Change the style MyRoads from CSS to SLD.');
  expect(server.items.get(style)).toMatchObject({ format: 'sld', filename: 'MyRoads.sld' });
  expect(server.items.get(style).sld).toContain('<StyledLayerDescriptor');
  expect(server.items.get(STORE).parameters).toMatchObject(parameters);
});

const URI = 'https://example.org/roads';

test.each([
  ['is new', {}, URI],
  ['has no URI of its own', { '/workspaces/city': { uri: 'http://city' } }, URI],
  ['has its own URI', { '/workspaces/city': { uri: 'urn:theirs' } }, 'urn:theirs'],
  ['serves other layers', { '/layers/city:parks': {} }, 'http://city'],
  ['may not share the URI', { '/workspaces/other': { uri: URI } }, 'http://city'],
])('the namespace is sent, or said not to be, where the workspace %s', async (_, there, uri) => {
  const { server, order } = await setUp();
  for (const [path, item] of Object.entries(there)) server.items.set(path, item);
  order.project.namespace = { prefix: 'city', uri: URI };
  const { layers, diagnostics } = await publishGeoServer(order, context);
  expect([layers.length, server.items.get('/workspaces/city').uri]).toEqual([1, uri]);
  expect(diagnostics.some(({ code }) => code === 'namespace-kept')).toBe(uri !== URI);
});

test('a dry run lists the steps and sends no change', async () => {
  const { server, order } = await setUp();
  const { steps } = await publishGeoServer({ ...order, dryRun: true }, context);
  expect(steps).toContain('Create the layer MyRoads on the table MyRoads.');
  expect(server.log).toEqual([]);
});

test('what someone else has just created is updated, whichever error GeoServer gives for it', async () => {
  const { server, order } = await setUp();
  await publishGeoServer(order, context);
  for (const path of ['/workspaces/city', '/workspaces/city/styles/MyRoads'])
    server.unseen.add(path);
  server.items.set('/workspaces/city/styles/MyRoads', { sld: 'theirs' });
  const { diagnostics } = await publishGeoServer(order, context);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(server.items.get('/workspaces/city/styles/MyRoads').sld).toContain(
    '<StyledLayerDescriptor',
  );
});

test('a layer of another store, or a CRS without a code, stops the publish before any change', async () => {
  const { server, order } = await setUp();
  server.items.set('/layers/city:MyRoads', {});
  const taken = await publishGeoServer(order, context);
  expect(taken.diagnostics.at(-1).message).toMatch(
    /already has a layer city:MyRoads from another store/,
  );

  const project = structuredClone(order.project);
  delete project.featureTypes[0].properties.at(-1).geometry.crs;
  const unknown = await publishGeoServer({ ...order, project, dryRun: true }, context);
  expect(unknown.diagnostics.map(({ code }) => code)).toContain('no-epsg-code');
  expect(server.log).toEqual([]);
});

test('the connection test names the version, a wrong password and a wrong address', async () => {
  const { server } = await setUp();
  expect((await testGeoServer(`${server.addressWithPassword}/web/?0`)).description).toBe(
    'GeoServer 2.26.1',
  );
  await expect(
    testGeoServer(server.address.replace('admin@', 'admin:wrong@')),
  ).rejects.toMatchObject({
    name: 'PasswordNeeded',
    address: server.address,
  });
  await expect(
    testGeoServer(server.addressWithPassword.replace('/geoserver', '/maps')),
  ).rejects.toThrow(/no GeoServer at/);
});

test('a redirect to another server is not followed, and a silent server times out', async () => {
  let visits = 0;
  const elsewhere = await serve((_request, response) => response.end(String(++visits)));
  const redirecting = await serve((_request, response) =>
    response.writeHead(307, { location: `http://${elsewhere}/geoserver/rest/workspaces` }).end(),
  );
  const login = `admin:${encodeURIComponent(GEOSERVER_PASSWORD)}`;
  await expect(testGeoServer(`http://${login}@${redirecting}/geoserver`)).rejects.toThrow(
    /was not followed/,
  );
  expect(visits).toBe(0);

  vi.stubEnv('FTSTUDIO_WEB_TIMEOUT', '0.2');
  const silent = await serve(() => {});
  await expect(testGeoServer(`http://${login}@${silent}/geoserver`)).rejects.toThrow(
    /silent for 0.2 seconds/,
  );
});
