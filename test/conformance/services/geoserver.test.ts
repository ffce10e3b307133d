import { afterAll, beforeAll, expect, test } from 'vitest';
import { publishGeoServer } from '../../../src-main/jobs/geoserver/publish';
import { publish } from '../../../src-main/jobs/publish';
import { startGeoServer } from '../../support/geoserver';
import { startPostgres, type Postgres } from '../../support/postgres';
import { roadsOrder } from '../../support/roads';

const context = { progress() {} };
let postgres: Postgres;
let server: Awaited<ReturnType<typeof startGeoServer>>;

beforeAll(async () => {
  postgres = await startPostgres();
  // The stand-in sees the tables only through parameters that lead to this database.
  server = await startGeoServer(({ parameters: { user, host, port, database, schema } }) => {
    expect(postgres.url).toContain(`${user}@${host}:${port}/${database}`);
    return postgres
      .run(`SELECT tablename FROM pg_tables WHERE schemaname = '${schema}'`)
      .trim()
      .split('\n');
  });
});

afterAll(async () => {
  server.close();
  await postgres.stop();
});

test('a layer names the table and columns that PostGIS really has, not those of the file', async () => {
  const order = { ...roadsOrder(), address: server.addressWithPassword, database: postgres.url };
  const early = await publishGeoServer(order, context);
  expect(early.diagnostics.map(({ code }) => code)).toContain('not-published');
  expect(server.log).toEqual([]);

  await publish({ ...order, address: postgres.url, withData: true, allowDataLoss: false }, context);
  const store = '/workspaces/city/datastores/roads_postgis';
  for (const alreadyThere of [[], [store]]) {
    alreadyThere.forEach((path) => server.unseen.add(path));
    const { diagnostics } = await publishGeoServer(order, context);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  }
  expect(server.items.get(`${store}/featuretypes/myroads`)).toMatchObject({
    nativeName: 'myroads',
    bounds: [155000, 463000, 155300, 463100],
  });
  const column = /PropertyName>(\w+)</.exec(
    server.items.get('/workspaces/city/styles/myroads').sld as string,
  )[1];
  expect(postgres.run(`SELECT count(*) FROM myroads WHERE "${column}" = 'main'`).trim()).toBe('1');

  expect(server.items.get(store).parameters['SSL mode']).toBe('PREFER');
  const byHand = { 'max connections': '40', 'SSL mode': 'REQUIRE' };
  Object.assign(server.items.get(store).parameters, byHand);
  await publishGeoServer(order, context);
  expect(server.items.get(store).parameters).toMatchObject(byHand);
});
