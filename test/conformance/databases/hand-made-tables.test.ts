// Tables that someone made by hand are imported, changed and loaded, and lose nothing in silence.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { addLayers } from '../../../src-core/data/infer';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { publish } from '../../../src-main/jobs/publish';
import { scan } from '../../../src-main/jobs/scan';
import { projectOf } from '../../support/export-models';
import { folders } from '../../support/exported';
import { startMariaDb } from '../../support/mariadb';
import { startPostgres } from '../../support/postgres';
import { tableOf } from '../../support/tables';

const context = { progress() {} };
const newFolder = folders();
const servers = {};
let made = 0;
beforeAll(async () => {
  [servers.postgis, servers.mariadb] = await Promise.all([startPostgres(), startMariaDb()]);
  servers.postgis.run('CREATE EXTENSION postgis');
});
afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

function target(address: string, baseDir = newFolder()) {
  /** Resolves to all that the publish said. */
  const send = async (project, order = {}) => {
    const request = { project, baseDir, address, withData: false, allowDataLoss: false, ...order };
    const { applied, diagnostics } = await publish(request, context);
    const said = diagnostics.map(({ severity, message }) => `${severity}: ${message}`);
    return [...applied, ...said].join('\n');
  };
  const imported = async () => {
    const place = address.endsWith('.gpkg') ? { path: address } : { connection: address };
    const { layers } = await scan({ sources: [{ ...place, layer: 'h' }], sampleRows: 0 }, context);
    return structuredClone(addLayers(emptyProject('p'), layers, baseDir).project);
  };
  return {
    send,
    imported,
    async change(changes: Record<string, object>) {
      const project = await imported();
      for (const property of project.featureTypes[0].properties) {
        const unsuited = changes[property.name]?.type ? ['min', 'max', 'precision', 'scale'] : [];
        for (const key of unsuited) delete property[key];
        Object.assign(property, changes[property.name]);
      }
      return send(project);
    },
    async load(csv: string, mode = 'append') {
      writeFileSync(join(baseDir, 'rows.csv'), csv);
      const project = await imported();
      project.featureTypes[0].source = { path: 'rows.csv', decimalMark: 'point' };
      return send(project, { withData: true, mode, allowDataLoss: true });
    },
  };
}

function database(id: string, sql = 'SELECT 1') {
  const server = servers[id];
  const name = `made${++made}`;
  const isPostgis = id === 'postgis';
  const run = (script: string) =>
    server.run(`${isPostgis ? `SET search_path = ${name}, public` : `USE ${name}`};\n${script}`);
  server.run(`CREATE SCHEMA ${name}`);
  run(sql);
  const address = isPostgis ? `${server.url}?schema=${name}` : server.url.replace(/test$/, name);
  return { ...target(address), run };
}

describe('PostGIS', () => {
  test('replacing rows leaves those of a table that inherits', async () => {
    const { load, change, run } = database(
      'postgis',
      `CREATE TABLE h (id int PRIMARY KEY, v int); CREATE TABLE old () INHERITS (h);
       INSERT INTO h VALUES (1, 1); INSERT INTO old VALUES (2, 2)`,
    );
    await load('id,v\n3,3\n', 'replace');
    expect(run('SELECT id FROM h ORDER BY id')).toBe('2\n3');
    expect(await change({ v: { type: 'int64' } })).toMatch(/warning: .*inherits from it: old/);
  });

  test.each([
    ['timetz', "'10:00+02'", 'from time with time zone to text. Its time zones are lost'],
    ['json', `'{"b":1,"b":2}'`, 'from json to text. Its repeated keys'],
  ])('converting %s needs consent', async (type, value, words) => {
    const { change } = database(
      'postgis',
      `CREATE TABLE h (id int PRIMARY KEY, v ${type}); INSERT INTO h VALUES (1, ${value})`,
    );
    expect(await change({ v: { type: 'text' } })).toMatch(new RegExp(`consent.*${words}`));
  });
});

describe('MariaDB', () => {
  test('a table without transactions is not loaded', async () => {
    const { load, run } = database(
      'mariadb',
      'CREATE TABLE h (id int PRIMARY KEY, v int) ENGINE=MyISAM; INSERT INTO h VALUES (7, 7)',
    );
    expect(await load('id,v\n1,1\n', 'replace')).toMatch(/error: h is a MyISAM table/);
    expect(run('SELECT id FROM h')).toBe('7');
  });

  test('bits become their digits', async () => {
    const { change, run } = database(
      'mariadb',
      'CREATE TABLE h (id int PRIMARY KEY, v bit(8)); INSERT INTO h VALUES (1, 65)',
    );
    expect(await change({ v: { type: 'text' } })).toContain('from bit(8)');
    expect(run('SELECT v FROM h')).toBe('65');
  });

  test('a description changes nothing else of a column', async () => {
    const { change, run } = database(
      'mariadb',
      `CREATE TABLE h (id int PRIMARY KEY, a enum('x', 'y'), b varchar(9) CHARACTER SET utf8mb4,
         c int AS (id * 2) STORED, d timestamp NULL DEFAULT now() ON UPDATE now(),
         e tinyint unsigned NOT NULL DEFAULT 3 CHECK (e < 9)) CHARSET latin1`,
    );
    const before = run('SHOW CREATE TABLE h');
    await change(Object.fromEntries([...'abcde'].map((name) => [name, { description: 'Note' }])));
    const after = run('SHOW CREATE TABLE h');
    expect(after.match(/ COMMENT 'Note'/g)).toHaveLength(5);
    expect(after.replaceAll(" COMMENT 'Note'", '')).toBe(before);

    await change({ b: { length: 20 } });
    expect(run('SHOW CREATE TABLE h')).toContain('varchar(20) CHARACTER SET utf8mb4');
  });

  test('an update does not take a similar key for its own', async () => {
    const { load, run } = database(
      'mariadb',
      "CREATE TABLE h (id varchar(5) PRIMARY KEY, v int) CHARSET utf8mb4; INSERT INTO h VALUES ('e', 1)",
    );
    expect(await load('id,v\nx,2\né,3\n', 'update')).toMatch(/error: .*row 2.*"e"/);
    expect(run('SELECT sum(v) FROM h')).toBe('1');
  });

  test('the list of layers that GDAL keeps follows a rename', async () => {
    const { imported, send, run } = database(
      'mariadb',
      `CREATE TABLE h (id int PRIMARY KEY, shape point);
       CREATE TABLE geometry_columns (F_TABLE_NAME varchar(256), F_GEOMETRY_COLUMN varchar(256));
       INSERT INTO geometry_columns VALUES ('h', 'shape'), ('other', 'shape')`,
    );
    const project = await imported();
    const [type] = project.featureTypes;
    Object.assign(type, { id: 'h', name: 'county' });
    Object.assign(type.properties[1], { id: 'shape', name: 'geom' });
    await send(project);
    expect(
      run("SELECT concat_ws('.', F_TABLE_NAME, F_GEOMETRY_COLUMN) FROM geometry_columns"),
    ).toBe('county.geom\nother.shape');
  });
});

test.each([
  ['mariadb', 'float(5,2)', '1.239', '1.25'],
  ['mariadb', 'year', '20', '2020'],
  ['postgis', 'money', '1.239', '1.25'],
])('%s does not round a value into %s', async (id, type, changed, kept) => {
  const { load, run } = database(id, `CREATE TABLE h (id int PRIMARY KEY, v ${type})`);
  expect(await load(`id,v\n1,${changed}\n`)).toMatch(/error: .*row 1/);
  await load(`id,v\n1,${kept}\n`);
  expect(run('SELECT count(*) FROM h')).toBe('1');
});

test.each(['postgis', 'mariadb', 'geopackage'])(
  '%s refuses to rename a member of stored JSON, and tells of a removed one',
  async (id) => {
    const folder = newFolder();
    const rows = join(folder, 'rows.geojson');
    const properties = { homes: [{ street: 'Main', nr: 1 }] };
    writeFileSync(rows, JSON.stringify({ type: 'Feature', properties, geometry: null }));
    const { send } = id === 'geopackage' ? target(join(folder, 'out.gpkg')) : database(id);
    const withMembers = (...members) =>
      projectOf({
        name: 'h',
        source: { path: rows },
        properties: [{ name: 'homes', maxOccurs: 'unbounded', properties: members }],
      });
    const nr = { name: 'nr', type: 'int32' };
    expect(await send(withMembers({ name: 'street' }, nr), { withData: true })).not.toMatch(
      /error/,
    );
    expect(await send(withMembers({ id: 'street', name: 'road' }, nr))).toMatch(
      /error: homes is stored as JSON, in which street cannot be renamed/,
    );
    expect(await send(withMembers({ name: 'street' }))).toMatch(/warning: .*nr is removed/);
  },
);

describe('a collection of Multi shapes', () => {
  const wkt = 'GEOMETRYCOLLECTION (MULTIPOINT ((0 1),(2 3)),POINT (4 5))';
  const csv = `id,WKT\n1,"${wkt}"\n`;

  test('is read with a warning', async () => {
    const geometries = [{ type: 'MultiPoint', coordinates: [[0, 1]] }];
    const json = JSON.stringify({ type: 'GeometryCollection', geometries });
    for (const [name, text] of Object.entries({ 't.csv': csv, 't.geojson': json })) {
      expect((await tableOf(name, text)).codes).toContain('collection-flattened');
    }
  });

  test('stays whole in a GeoPackage that is made anew, as does a collation', async () => {
    const folder = newFolder();
    const [rows, file] = [join(folder, 'h.csv'), join(folder, 'h.gpkg')];
    writeFileSync(rows, csv);
    const options = ['-nlt', 'GEOMETRYCOLLECTION', '-a_srs', 'EPSG:4326', '-select', 'id'];
    execFileSync('ogr2ogr', [...options, file, rows]);
    execFileSync('sqlite3', [file, 'ALTER TABLE h ADD COLUMN v TEXT COLLATE NOCASE']);
    const geometry = { type: 'Geometry', crs: 'EPSG:4326' };
    await target(file).change({ geom: { geometry }, v: { length: 5 } });
    const schema = execFileSync('sqlite3', [file, '.schema h'], { encoding: 'utf8' });
    expect(schema).toMatch(/TEXT\(5\) COLLATE NOCASE/);
    const layer = execFileSync('ogrinfo', [file, 'h'], { encoding: 'utf8' });
    expect(layer).toContain('Geometry: Unknown (any)');
    expect(layer).toContain(wkt);
  });
});
