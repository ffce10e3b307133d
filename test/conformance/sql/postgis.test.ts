import { afterAll, beforeAll, expect, it } from 'vitest';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';
import { startPostgres, type Postgres } from '../../support/postgres';

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
  server.run('CREATE EXTENSION postgis');
});
afterAll(() => server?.stop());

const FRESH_SCHEMA =
  'DROP SCHEMA IF EXISTS t CASCADE; CREATE SCHEMA t; SET search_path = t, public;\n';

it('runs a rich design and random ones through psql', () => {
  const scripts = [CADASTRE, ...randomProjects(150)].map((project, index) =>
    planFor('postgis', project, { settings: { keepNames: index % 2 === 1 } }).write(),
  );
  for (const script of scripts) expect(server.run(FRESH_SCHEMA + script)).toBe('');
});

it('runs whatever the server takes backslashes to mean, and for a user who owns no more than a schema', () => {
  const text = server.run(`${FRESH_SCHEMA} CREATE ROLE analyst; ALTER SCHEMA t OWNER TO analyst;
    SET ROLE analyst; SET standard_conforming_strings = off;
    ${planFor('postgis', CADASTRE).write()} SELECT obj_description('parcel'::regclass);`);
  expect(text).toBe("Parcel. The owner's land \\ <plot>.");
});

it('warns of an SRID that the server lacks, and only of that', () => {
  const properties = ['EPSG:65000', 'ESRI:54009'].map((crs) => ({
    name: crs,
    geometry: { type: 'Point' as const, crs },
  }));
  server.run(FRESH_SCHEMA + planFor('postgis', projectOf({ name: 'a', properties })).write());
  expect(server.warnings()).toMatch(/^WARNING: +Add SRID 65000 [^\n]*$/);
});
