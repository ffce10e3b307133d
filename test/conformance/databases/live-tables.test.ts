import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { RowSelection } from '../../../src-core/data/profile/report';
import { JobCancelled } from '../../../src-core/api/jobs';
import { checkDesign } from '../../../src-core/editing/checks';
import { hasErrors } from '../../../src-core/model/diagnostic';
import { openLayer } from '../../../src-main/sources/open';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { listLayers } from '../../../src-main/jobs/list-layers';
import { mapLayer, rowBounds } from '../../../src-main/jobs/map';
import { publish } from '../../../src-main/jobs/publish';
import { scan } from '../../../src-main/jobs/scan';
import { designedRows, tablePage } from '../../../src-main/jobs/table';
import { quietJob } from '../../support/layers';
import {
  checkBothWays,
  edited,
  expectSameProfile,
  importTables,
  selectBothWays,
  tileOver,
  typeOf,
} from '../../support/live-tables';
import { startMariaDb, type MariaDb } from '../../support/mariadb';
import { startPostgres, type Postgres } from '../../support/postgres';
import { folderForTest } from '../../support/workspace';

const POSTGIS = `
  CREATE EXTENSION postgis;
  CREATE TYPE land_use AS ENUM ('shop', 'home', 'it''s');
  CREATE DOMAIN postcode AS varchar(6) CHECK (VALUE ~ '^[0-9]{4}[A-Z]{2}$');
  CREATE TABLE owner (id serial PRIMARY KEY, name text NOT NULL UNIQUE);
  CREATE TABLE parcel (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, owner_id int REFERENCES owner,
    land land_use NOT NULL DEFAULT 'home', zip postcode, "Street ""x""" varchar(40) DEFAULT 'n/a',
    floors smallint CHECK (floors BETWEEN 0 AND 99), price numeric(22, 2), ratio real, area float8,
    sold boolean DEFAULT false, built date, seen timestamptz, opens time, ref uuid, extra jsonb,
    photo bytea, tags text[], geom geometry(MultiPolygon, 28992), CHECK (area > floors % 100));
  CREATE INDEX by_age ON parcel (built, floors);
  CREATE INDEX ON parcel USING gist (geom);
  COMMENT ON TABLE parcel IS 'Land'; COMMENT ON COLUMN parcel.area IS 'As measured';
  INSERT INTO owner (name) SELECT 'Owner ' || n FROM generate_series(1, 9) n;
  INSERT INTO parcel OVERRIDING SYSTEM VALUE SELECT 9007199254740000 + 2 * n, nullif(n % 10, 0),
    (enum_range(NULL::land_use))[1 + n % 3], (1000 + n % 7) || 'AB',
    (ARRAY['Café', 'café', 'café ', NULL, '', 'Long 🏠 lane'])[1 + n % 6], n % 40,
    12345678901234567000 + n / 4.0, n % 11 / 10.0, 100 + n / 8.0, n % 2 = 0, DATE '1990-01-01' + n,
    TIMESTAMPTZ '2024-01-01 12:00+02' + n * INTERVAL '1 hour', TIME '08:00' + n % 5 * INTERVAL '1 min',
    md5((n % 990)::text)::uuid, jsonb_build_object('n', n % 3), decode(repeat('ff', n % 4), 'hex'),
    ARRAY['a', 'b'],
    CASE n WHEN 5 THEN NULL WHEN 6 THEN 'SRID=28992;MULTIPOLYGON(((0 0,9 9,9 0,0 9,0 0)))'
      ELSE ST_Multi(ST_MakeEnvelope(155000 + n % 995, 463000, 156001, 463001, 28992)) END
    FROM generate_series(1, 1000) n;
  CREATE VIEW centre AS SELECT land, ST_Centroid(geom) AS spot FROM parcel WHERE floors < 3;
  CREATE TABLE odd (day date, amount float8, n int, place geography, shape geometry);
  INSERT INTO odd VALUES ('infinity', 'NaN', 50, 'POINT(5 52)', 'SRID=4326;POINT Z(1 2 3)'),
    ('2020-01-01', 1, 1, NULL, 'SRID=3857;LINESTRING(0 0,1 1)'), (NULL, 2, 2, NULL, 'POINT EMPTY');
  ALTER TABLE odd ADD CHECK (n <= 10) NOT VALID;
  CREATE TABLE grid (id int PRIMARY KEY, geom geometry(Point, 4326) NOT NULL);
  INSERT INTO grid SELECT n, ST_Point(136 + n % 200 / 100.0, 35 + n / 200 / 100.0, 4326)
    FROM generate_series(0, 29999) n WHERE n % 100 <> 7;
  CREATE INDEX ON grid USING gist (geom);
  CREATE VIEW grid_view AS SELECT * FROM grid;
  CREATE VIEW slow AS SELECT pg_sleep(100)::text AS nap FROM generate_series(1, 2) WHERE pg_sleep(100) IS NOT NULL;`;

const MARIADB = String.raw`
  CREATE TABLE owner (id int AUTO_INCREMENT PRIMARY KEY, name varchar(30) NOT NULL UNIQUE);
  CREATE TABLE parcel (
    id bigint AUTO_INCREMENT PRIMARY KEY, owner_id int, land enum('shop', 'home', 'it''s') NOT NULL DEFAULT 'home',
    zip varchar(6) CHECK (zip REGEXP '^[0-9]{4}[A-Z]{2}$'), ${'`Street "x"`'} varchar(40) DEFAULT 'n/a',
    floors smallint CHECK (floors BETWEEN 0 AND 99), price decimal(22, 2), ratio float,
    area double COMMENT 'As measured', sold boolean DEFAULT false, built date, seen timestamp NULL,
    opens time, ref uuid, extra json, photo blob, geom multipolygon REF_SYSTEM_ID=28992,
    CHECK (area > floors % 100), INDEX by_age (built, floors), FOREIGN KEY (owner_id) REFERENCES owner (id)
  ) COMMENT 'Land' CHARSET utf8mb4;
  SET time_zone = '+02:00';
  INSERT INTO owner (name) SELECT concat('Owner ', seq) FROM seq_1_to_9;
  INSERT INTO parcel SELECT 9007199254740000 + 2 * n, nullif(n % 10, 0), 1 + n % 3, concat(1000 + n % 7, 'AB'),
    elt(1 + n % 6, 'Café', 'café', 'café ', NULL, '', 'Long 🏠 lane'), n % 40,
    12345678901234567000 + n / 4, n % 11 / 10, 100 + n / 8, n % 2 = 0, DATE '1990-01-01' + INTERVAL n DAY,
    TIMESTAMP '2024-01-01 12:00:00' + INTERVAL n HOUR, maketime(8, n % 5, 0),
    concat('00000000-0000-4000-8000-', lpad(n % 990, 12, '0')), json_object('n', n % 3), unhex(repeat('ff', n % 4)),
    ST_GeomFromText(CASE n WHEN 5 THEN NULL WHEN 6 THEN 'MULTIPOLYGON(((0 0,9 9,9 0,0 9,0 0)))' ELSE replace(
      'MULTIPOLYGON(((x 463000,156001 463000,156001 463001,x 463001,x 463000)))', 'x', 155000 + n % 995) END, 28992)
    FROM (SELECT seq AS n FROM seq_1_to_1000) numbers;
  CREATE VIEW centre AS SELECT land, ST_Centroid(geom) AS spot FROM parcel WHERE floors < 3;
  CREATE TABLE odd (day date, flag tinyint(1), span time, big bigint unsigned, bits bit(3), one bit(1) DEFAULT b'1',
    kind varchar(5) CHECK (kind IN ('a', 'b\\')), shape geometry);
  INSERT INTO odd VALUES ('0000-00-00', 5, '100:00:00', 18446744073709551615, 5, 0, 'A', Point(1, 2)),
    ('2020-01-01', 1, '10:00:00', 1, 1, 1, 'a', ST_GeomFromText('GEOMETRYCOLLECTION EMPTY'));
  CREATE TABLE grid (id int PRIMARY KEY, geom point REF_SYSTEM_ID=4326 NOT NULL, SPATIAL INDEX (geom));
  INSERT INTO grid SELECT seq, ST_GeomFromWKB(ST_AsBinary(Point(136 + seq % 200 / 100, 35 + seq DIV 200 / 100)), 4326)
    FROM seq_0_to_29999 WHERE seq % 100 <> 7;
  CREATE VIEW grid_view AS SELECT * FROM grid;
  CREATE VIEW slow AS SELECT seq FROM seq_1_to_2 WHERE sleep(100 + seq) = 0;`;

const STREET = 'Street "x"';
const servers = {} as { postgis: Postgres; mariadb: MariaDb };

beforeAll(async () => {
  servers.postgis = await startPostgres();
  servers.mariadb = await startMariaDb();
  servers.postgis.run(POSTGIS);
  servers.mariadb.run(MARIADB);
});
afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

describe.each(['postgis', 'mariadb'] as const)('%s', (kind) => {
  const isPostgis = kind === 'postgis';
  const source = (layer: string) => ({ connection: servers[kind].url, layer });
  let imported: Awaited<ReturnType<typeof importTables>>;
  beforeAll(async () => {
    imported = await importTables(servers[kind].url, 'owner', 'parcel', 'centre', 'odd');
  });

  test('lists tables and views, and not those of extensions', async () => {
    const layers = await listLayers({ source: { connection: servers[kind].url } }, quietJob);
    expect(layers.map(({ name }) => name).join()).toBe(
      'centre,grid,grid_view,odd,owner,parcel,slow',
    );
  });

  test('an import keeps what the catalogue says', () => {
    const { project, layers, told } = imported;
    const { by, ...parcel } = typeOf(project, 'parcel');
    expect(hasErrors(checkDesign(project))).toBe(false);
    expect(parcel).toMatchObject({
      description: 'Land',
      primaryKey: ['id'],
      indexes: [{ name: 'by_age', properties: ['built', 'floors'] }],
      source: source('parcel'),
    });
    expect(by).toMatchObject({
      id: { type: 'int64', generated: true, required: true },
      owner_id: { type: 'int32', references: { featureType: 'owner', property: 'id' } },
      land: { required: true, default: 'home' },
      [STREET]: { type: 'text', length: 40, default: 'n/a' },
      floors: { type: 'int16', min: 0, max: 99 },
      price: { type: 'decimal', precision: 22, scale: 2 },
      ratio: { type: 'float32' },
      area: { type: 'float64', description: 'As measured' },
      sold: { type: 'boolean', default: false },
      built: { type: 'date' },
      seen: { type: 'datetime' },
      opens: { type: 'time' },
      ref: { type: 'uuid' },
      extra: { type: 'json' },
      photo: { type: 'binary' },
      geom: { geometry: { type: 'MultiPolygon', crs: 'EPSG:28992' } },
    });
    const [land, zip] = isPostgis ? project.propertyTypes! : [by.land, by.zip];
    expect(land!.values!.map(({ value }) => value)).toEqual(['shop', 'home', "it's"]);
    expect(zip).toMatchObject({ length: 6, pattern: '[0-9]{4}[A-Z]{2}' });
    expect(typeOf(project, 'owner').by.name).toMatchObject({ unique: true, required: true });
    expect(told).toMatch(/The check \S+ of parcel says more than a design can/);
    expect(layers[1]!.sample[0]).toMatchObject({
      id: 9007199254740002,
      price: '12345678901234567000.25',
      ratio: 0.1,
      seen: '2024-01-01T11:00:00Z',
      opens: '08:01:00',
      sold: false,
      photo: '/w==',
    });
    expect(layers[1]!.fields[0]!.max).toBe('9007199254742000');
  });

  test('values that a server allows and a type does not are told, and loosen nothing', () => {
    const { by } = typeOf(imported.project, 'odd');
    expect(by.day!.type).toBe('date');
    expect(imported.told).toContain('odd.day has values that are no date');
    if (isPostgis) {
      expect(by.n!.max).toBe(10);
      expect(imported.told).toContain('"n" has 1 row beyond its max of 10. The design keeps');
      expect(by.shape!.geometry).toEqual({ type: 'Geometry', crs: 'EPSG:4326', z: true });
      expect(imported.told).toMatch(/NaN or an infinite[^]*1 shape with another SRID/);
    } else {
      expect([by.flag!.type, by.span!.type, by.big!.type]).toEqual(['int16', 'time', 'decimal']);
      expect(by.one).toMatchObject({ type: 'boolean', default: true });
      expect(by.kind!.values!.map(({ value }) => value)).toEqual(['a', 'b\\']);
    }
  });

  test.each(['parcel', 'centre', 'odd'])('SQL profiles %s as reading it does', (layer) =>
    expectSameProfile(source(layer)),
  );

  test.each(['owner', 'parcel', 'centre'])('the rows of %s fit its import', async (name) => {
    const { counts } = await checkBothWays(edited(imported.project, name, {}));
    const errors = Object.keys(counts).filter((key) => !/^(geom|spot) (valid|unique)$/.test(key));
    expect(errors).toEqual([]);
  });

  test('a check lists the rows that break the rules of their own table', async () => {
    const { counts } = await checkBothWays(edited(imported.project, 'odd', {}));
    const own = isPostgis ? { 'n max': 1 } : { 'span type': 1, 'kind values': 1 };
    expect(counts).toEqual({ 'day type': 1, ...own });
  });

  test('SQL finds the violations that reading every row finds', async () => {
    const { counts } = await checkBothWays(
      edited(imported.project, 'parcel', {
        id: { type: 'int32' },
        owner_id: { required: true, references: undefined },
        land: { values: [{ value: "it's" }, { value: 'home' }] },
        zip: { pattern: '100[0-3]\\p{Lu}+' },
        [STREET]: { length: 10, values: [{ value: 'café' }], required: true },
        floors: { max: 30, references: { featureType: 'owner', property: 'id' } },
        price: { precision: 20, scale: 1 },
        ratio: { max: 0.7, min: 0.1 },
        area: { type: 'int32' },
        built: { min: '1990-01-11' },
        seen: { max: '2024-01-01T15:00:00+02:00' },
        opens: { max: '08:03:00' },
        ref: { unique: true },
        photo: { length: 2 },
        geom: { required: true, geometry: { type: 'Polygon', valid: true } },
      }),
    );
    expect(counts).toEqual({
      'id type': 1000,
      'owner_id required': 100,
      'land values': 333,
      'zip pattern': 429,
      [`${STREET} length`]: 166,
      [`${STREET} values`]: 666,
      [`${STREET} required`]: 167,
      'floors max': 225,
      'floors references': 775,
      'price scale': 500,
      'price precision': 1000,
      'ratio max': 273,
      'ratio min': 90,
      'area type': 875,
      'built min': 9,
      'seen max': 997,
      'opens max': 200,
      'ref unique': 20,
      'photo length': 250,
      'geom required': 1,
      'geom geometry': 999,
      'geom valid': 1,
      'geom unique': 8,
    });
  });

  test('a check fetches only the rows that may offend', async () => {
    const { project } = await importTables(servers[kind].url, 'grid');
    const { counts, fetched } = await checkBothWays(edited(project, 'grid', { id: { min: 3 } }));
    expect([counts, fetched]).toEqual([{ 'id min': 3 }, 3]);
  });

  test.each<[RowSelection, number]>([
    [{ sort: { property: 'owner_id', descending: true } }, 1000],
    [{ filters: [{ property: 'floors', operator: '<', text: '2.5' }] }, 75],
    [{ filters: [{ operator: 'contains', text: "IT'S" }] }, 333],
    [{ filters: [{ property: STREET, operator: 'empty', text: '' }] }, 334],
    [{ filters: [{ property: STREET, operator: '!=', text: 'CAFé' }] }, 667],
    [{ filters: [{ property: STREET, operator: '=', text: 'cafe' }] }, 0],
    [{ filters: [{ property: 'zip', operator: 'contains', text: "%\\'?" }] }, 0],
    [{ filters: [{ property: 'sold', operator: '=', text: 'yes' }] }, 500],
    [{ filters: [{ property: 'built', operator: '>=', text: '1992-09-20' }] }, 8],
  ])('the table is paged by SQL: %j', async (selection, total) => {
    const found = await selectBothWays(edited(imported.project, 'parcel', {}), selection);
    expect([found.result.total, found.fetched]).toEqual([total, 0]);
  });

  test('a sorted page holds the rows with those numbers', async () => {
    const selection = { sort: { property: 'floors', descending: true } };
    const type = edited(imported.project, 'parcel', {});
    const { rows } = await tablePage({ ...type, selection, offset: 1, limit: 2 }, quietJob);
    expect(rows.map(({ row, values }) => [row, values.id])).toEqual([
      [78, 9007199254740158],
      [118, 9007199254740238],
    ]);
  });

  test.each(['grid', 'grid_view'])('the map asks %s for one box at a time', async (layer) => {
    const { bounds } = await mapLayer({ source: source(layer) }, quietJob);
    expect(bounds!.map((side) => +side.toFixed(2))).toEqual([136, 35, 137.99, 36.49]);
    const all = await tileOver(source(layer), 2, 137, 36);
    expect([all.thinned, all.ids.length > 15_000, all.ids.length <= 20_000]).toEqual([
      true,
      true,
      true,
    ]);
    expect((await tileOver(source(layer), 10, 5, 52)).ids).toEqual([]);

    const { ids, thinned } = await tileOver(source(layer), 18, 136.88, 35.17);
    const { project } = await importTables(servers[kind].url, layer);
    const rows = await designedRows({ ...edited(project, layer, {}), rows: ids }, quietJob);
    expect([thinned, rows.map(({ values }) => values.id)]).toEqual([false, [17 * 200 + 88]]);
    const place = await rowBounds({ source: source(layer), rows: ids }, quietJob);
    expect(place.bounds![0]).toBeCloseTo(136.88);
  });

  test('every row is exported', async () => {
    const path = join(folderForTest(), 'grid.geojson');
    const { project } = await importTables(servers[kind].url, 'grid');
    const request = { project, baseDir: '/', format: 'geojson', path, protect: [] };
    await exportFiles({ ...request, withData: true, keepRejects: false }, quietJob);
    const { features } = JSON.parse(readFileSync(path, 'utf8'));
    expect([features.length, features.at(-1).geometry.coordinates]).toEqual([
      29_700,
      [137.99, 36.49],
    ]);
  });

  test('a read can be left half way, and cannot write', async () => {
    const { store } = await openLayer(source('grid'));
    for await (const batch of store.read('grid')) if (batch.length > 0) break;
    const { database } = (store as unknown as { session: { database } }).session;
    await expect(database.query('DELETE FROM grid')).rejects.toThrow(/read.only/i);
    await store.close();
  });

  test('Cancel ends the statement on the server', async () => {
    const sleepers = () =>
      servers[kind].run(
        isPostgis
          ? "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"
          : "SELECT count(*) FROM information_schema.processlist WHERE state = 'User sleep'",
      );
    const progress = () => {
      if (sleepers() !== '0') throw new JobCancelled();
    };
    const scanning = scan({ sources: [source('slow')], sampleRows: 0 }, { progress });
    await expect(scanning).rejects.toBeInstanceOf(JobCancelled);
    expect(sleepers()).toBe('0');
  });
});

test('a table that ogr2ogr made, in a schema of its own', async () => {
  const path = join(folderForTest(), 'wells.geojson');
  const geometry = { type: 'Point', coordinates: [5, 52, 3] };
  const properties = { Name: 'Put', depth: 1.5, dug: '2020-02-03', sizes: [1, 2] };
  writeFileSync(path, JSON.stringify({ type: 'Feature', geometry, properties }));
  const { url, run } = servers.postgis;
  run('CREATE SCHEMA "Water"');
  const options = [
    '-lco',
    'SCHEMA=Water',
    '-nln',
    'wells',
    '-t_srs',
    '+proj=laea +lat_0=51 +lon_0=4 +ellps=GRS80',
  ];
  execFileSync('ogr2ogr', ['-f', 'PostgreSQL', `PG:${url}`, path, ...options]);

  const { project, layers } = await importTables(`${url}?schema=Water`);
  const { by, primaryKey } = typeOf(project, 'wells');
  expect(primaryKey).toEqual(['ogc_fid']);
  expect(by).toMatchObject({
    ogc_fid: { type: 'int32', generated: true },
    name: { type: 'text' },
    depth: { type: 'float64' },
    dug: { type: 'date' },
    sizes: { type: 'int32', maxOccurs: 'unbounded' },
    wkb_geometry: { geometry: { type: 'Point', z: true, wkt: expect.stringMatching(/Lambert/) } },
  });
  const { bounds } = await mapLayer({ source: layers[0]!.source }, quietJob);
  expect(bounds!.map(Math.round)).toEqual([5, 52, 5, 52]);
});

test.each(['postgis', 'mariadb'] as const)(
  'a table published to %s gets its ids back',
  async (kind) => {
    const properties = [
      { id: 'nr', name: 'Number', type: 'int32' as const, required: true },
      { id: 'use', name: 'land_use', type: 'text' as const, length: 9 },
    ];
    const road = { id: 'ways', name: 'Road', primaryKey: ['Number'], properties };
    const project = { formatVersion: 1, name: 'roads', featureTypes: [road] };
    const { url, run } = servers[kind];
    await publish(
      { project, baseDir: '/', address: url, withData: false, allowDataLoss: false },
      quietJob,
    );
    run("INSERT INTO road VALUES (7, 'lane')");

    const again = (await importTables(url, 'road')).project;
    expect(again.featureTypes).toMatchObject([road]);
    const [row] = await designedRows({ ...edited(again, 'Road', {}), rows: [0] }, quietJob);
    expect(row!.values).toEqual({ Number: 7, land_use: 'lane' });
    const layers = await listLayers({ source: { connection: url } }, quietJob);
    expect(layers).not.toContainEqual({ name: 'ftstudio_design' });
  },
);

test.each(['postgis', 'mariadb'] as const)(
  'a read of %s that loses its connection fails',
  async (kind) => {
    const { url, run } = servers[kind];
    const numbers = kind === 'postgis' ? 'generate_series(1, 60000) seq' : 'seq_1_to_60000';
    run(`CREATE VIEW lengthy AS SELECT seq, repeat('x', 500) AS filler FROM ${numbers}`);
    const killers =
      kind === 'postgis'
        ? "SELECT 'SELECT pg_terminate_backend(' || pid || ');' FROM pg_stat_activity WHERE query LIKE 'FETCH%'"
        : "SELECT concat('KILL ', id, ';') FROM information_schema.processlist WHERE info LIKE 'SELECT CAST%'";
    const { store } = await openLayer({ connection: url, layer: 'lengthy' });
    const reading = async () => {
      for await (const { rows } of store.read('lengthy')) if (rows[0] === 0) run(run(killers));
    };
    await expect(reading()).rejects.toThrow(/was lost/);
    await store.close();
  },
);
