// Reading and loading tables that others made, and reaching them as psql would.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { applyChanges } from '../../../src-core/model/change';
import type { Project } from '../../../src-core/model/project';
import { cancellable } from '../../../src-main/databases/connection/database';
import { withDatabase } from '../../../src-main/databases/registry';
import { checkRows } from '../../../src-main/jobs/check-rows';
import { quiet } from '../../support/checking';
import { folders } from '../../support/exported';
import { importTables } from '../../support/live-tables';
import { startMariaDb, type MariaDb } from '../../support/mariadb';
import { startPgBouncer } from '../../support/pgbouncer';
import { startPostgres, type Postgres } from '../../support/postgres';
import { errorsOf, published, publishTo, type Order } from '../../support/publish-targets';

const folder = folders()();
let postgres: Postgres;
let maria: MariaDb;
let count = 0;

beforeAll(async () => {
  [maria, postgres] = await Promise.all([startMariaDb(), startPostgres()]);
  postgres.run('CREATE EXTENSION postgis; CREATE EXTENSION hstore; CREATE ROLE clerk LOGIN');
});
afterAll(async () => {
  postgres?.stop();
  await maria?.stop();
});
afterEach(() => void vi.unstubAllEnvs());

/** A schema of its own, made by the script. */
function inPostgis(script: string) {
  const schema = `case${++count}`;
  const run = (sql: string) => postgres.run(`SET search_path = ${schema}, public; ${sql}`);
  run(`CREATE SCHEMA ${schema}; GRANT USAGE ON SCHEMA ${schema} TO clerk; ${script}`);
  const url = `${postgres.url}?schema=${schema}`;
  return { schema, run, url, asClerk: url.replace('//postgres@', '//clerk@') };
}

function inMariaDb(script: string) {
  const name = `case${++count}`;
  maria.run(`CREATE DATABASE ${name}`);
  const run = (sql: string) => maria.run(`USE ${name}; ${sql}`).replaceAll('\t', '|');
  run(script);
  return { run, url: maria.url.replace(/test$/, name) };
}

const importedFrom = async (url: string) => (await importTables(url)).project;
const checked = (project: Project) => checkRows({ project, baseDir: folder, typeName: 't' }, quiet);

/** The imported design, in which only `t` has a source: these lines of CSV. */
async function fedWith(url: string, ...lines: string[]): Promise<Project> {
  const project = await importedFrom(url);
  const path = join(folder, `rows${++count}.csv`);
  writeFileSync(path, `${lines.join('\n')}\n`);
  const featureTypes = project.featureTypes.map((type) => ({
    ...type,
    source:
      type.name === 't' ? { path, crs: 'EPSG:4326', separator: ';', headerRow: '1' } : undefined,
  }));
  return { ...project, featureTypes };
}

const load = (url: string, project: Project, order?: Order) =>
  published(url, project, folder, { mode: 'append', verify: { mode: 'exact' }, ...order });
const refusal = async (url: string, project: Project, order?: Order) =>
  errorsOf(await publishTo(url, project, folder, { mode: 'append', ...order }));
const REPLACE = { mode: 'replace', allowDataLoss: true } as const;

describe('loading into PostGIS', () => {
  it.each(['append', 'update'] as const)(
    'leaves its own columns to the server: %s',
    async (mode) => {
      const { url, run } = inPostgis(`
      CREATE TABLE t (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, a int,
        made timestamptz NOT NULL DEFAULT now(), who text DEFAULT current_user,
        twice int GENERATED ALWAYS AS (2 * a) STORED);
      INSERT INTO t (a) VALUES (1)`);
      await load(url, await fedWith(url, 'id;a;twice', '7;5;0'), { mode });
      run('INSERT INTO t (a) VALUES (0)');
      expect(
        run("SELECT id, twice, who, made > now() - interval '1h' FROM t WHERE id > 1 ORDER BY id"),
      ).toBe('7|10|postgres|t\n8|0|postgres|t');
    },
  );

  it('needs no source for a required column that the server fills', async () => {
    const { url, run } = inPostgis(
      'CREATE TABLE t (id int PRIMARY KEY, a int, who text NOT NULL DEFAULT current_user)',
    );
    await load(url, await fedWith(url, 'id;a', '1;2'));
    expect(run('SELECT who FROM t')).toBe('postgres');
  });

  it('moves on a sequence that the column does not own, with only USAGE', async () => {
    const { url, asClerk, run } = inPostgis(`
      CREATE SEQUENCE s; CREATE TABLE t (id int PRIMARY KEY DEFAULT nextval('s'), a int);
      GRANT SELECT, INSERT ON t TO clerk`);
    const project = await fedWith(url, 'id;a', '1;1', '5;2');
    expect(await refusal(asClerk, project)).toMatch(/may not move the sequence s/);
    run('GRANT USAGE ON s TO clerk');
    await load(asClerk, project);
    expect(run('INSERT INTO t (a) VALUES (3) RETURNING id')).toBe('6');
  });

  it('replaces rows with DELETE where the user may not truncate', async () => {
    const { url, asClerk, run } = inPostgis(`
      CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (9, 9);
      GRANT SELECT, INSERT, DELETE ON t TO clerk`);
    await load(asClerk, await fedWith(url, 'id;a', '1;1'), REPLACE);
    expect(run('SELECT * FROM t')).toBe('1|1');
  });

  it('names the tables that stand in the way of a replace', async () => {
    const { url, run } = inPostgis(`
      CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (1, 1);
      CREATE TABLE visit (t int REFERENCES t ON DELETE CASCADE); INSERT INTO visit VALUES (1)`);
    expect(await refusal(url, await fedWith(url, 'id;a', '1;2'), REPLACE)).toMatch(
      /visit.*update/s,
    );
    expect(run('SELECT count(*) FROM visit')).toBe('1');
  });

  it('leaves the rows of an inheriting table alone', async () => {
    const { url, run } = inPostgis(
      'CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (1, 1)',
    );
    const project = await fedWith(url, 'id;a', '1;5', '2;6');
    run('CREATE TABLE kid () INHERITS (t); INSERT INTO kid VALUES (1, 1), (2, 2)');
    await load(url, project, { mode: 'update' });
    expect(run('SELECT a FROM kid UNION ALL SELECT a FROM ONLY t ORDER BY 1')).toBe('1\n2\n5\n6');
    expect((await checked(await importedFrom(url))).violations).toEqual([]);
  });

  it('keeps hstore, curves, times with a zone and empty shapes', async () => {
    const table = `CREATE TABLE t (id int PRIMARY KEY, tags hstore, at timetz,
      area geometry(CurvePolygon, 4326), spot geometry(Point, 4326));`;
    const from = inPostgis(`${table} INSERT INTO t VALUES
      (1, 'a=>1, b=>NULL', '12:00+02', 'CURVEPOLYGON((0 0,1 0,1 1,0 0))', 'POINT EMPTY'),
      (2, '', NULL, 'CURVEPOLYGON EMPTY', 'POINT(1 2)'), (3, NULL, NULL, NULL, NULL)`);
    const to = inPostgis(table);
    await load(to.url, await importedFrom(from.url));
    const rows =
      "SELECT tags, at AT TIME ZONE 'UTC', ST_AsText(area), ST_AsText(spot) FROM t ORDER BY id";
    expect(to.run(rows)).toBe(from.run(rows));
  });

  it('tells when a clock reading is taken for UTC', async () => {
    const { url } = inPostgis('CREATE TABLE t (id int PRIMARY KEY, at timestamptz)');
    const { diagnostics } = await load(url, await fedWith(url, 'id;at', '1;2024-05-01T12:00:00'));
    expect(diagnostics.find(({ code }) => code === 'value-assumed')?.message).toMatch(
      /t\.at: 1 row has no time zone/,
    );
  });
});

describe('loading into MariaDB', () => {
  it('leaves its own columns to the server', async () => {
    const { url, run } = inMariaDb(`CREATE TABLE t (id int PRIMARY KEY, a int,
      made datetime DEFAULT current_timestamp, code char(36) DEFAULT uuid(), twice int AS (2 * a))`);
    await load(url, await fedWith(url, 'id;a;twice', '7;5;0'));
    expect(run('SELECT twice, made IS NOT NULL, length(code) FROM t')).toBe('10|1|36');
  });

  it('says which empty shapes it cannot hold', async () => {
    const { url, run } = inMariaDb('CREATE TABLE t (id int PRIMARY KEY, geom geometry)');
    const withEmpty = (kind: string) => fedWith(url, 'id;wkt', '1;POINT (1 2)', `2;${kind} EMPTY`);
    expect(await refusal(url, await withEmpty('POINT'))).toMatch(/only GEOMETRYCOLLECTION EMPTY/);
    await load(url, await withEmpty('GEOMETRYCOLLECTION'));
    expect(run('SELECT ST_AsText(geom) FROM t WHERE id = 2')).toBe('GEOMETRYCOLLECTION EMPTY');
  });
});

describe('checking PostGIS tables', () => {
  it('fits an array of several dimensions, and says how it is read', async () => {
    const { url } = inPostgis(
      "CREATE TABLE t (id int PRIMARY KEY, a int[]); INSERT INTO t VALUES (1, '{{1,2},{3,4}}')",
    );
    const { violations, diagnostics } = await checked(await importedFrom(url));
    expect(violations).toEqual([]);
    expect(diagnostics.map(({ code }) => code)).toContain('list-flattened');
  });

  it('finds the rows that break a composite relation or have no time zone', async () => {
    const { url } = inPostgis(`
      CREATE TABLE street (town int, nr text, PRIMARY KEY (town, nr)); INSERT INTO street VALUES (1, 'a'), (2, 'b');
      CREATE TABLE t (id int PRIMARY KEY, town int, nr text, seen timestamp);
      INSERT INTO t VALUES (1, 1, 'a', NULL), (2, 1, 'b', NULL), (3, 9, NULL, now())`);
    const names = ['town', 'nr'];
    const project = applyChanges(await importedFrom(url), [
      {
        path: '/featureTypes/1/foreignKeys',
        value: [{ properties: names, featureType: 'street', references: names }],
      },
      { path: '/featureTypes/1/properties/3/timeZone', value: true },
    ]);
    expect((await checked(project)).violations.map(({ rule, rows }) => [rule, rows])).toEqual([
      ['timeZone', [3]],
      ['foreignKeys', [2]],
    ]);
  });

  it('reads the tables of an extension', async () => {
    const { url } = inPostgis(
      'CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1); ALTER EXTENSION hstore ADD TABLE t',
    );
    expect((await checked(await importedFrom(url))).rowCount).toBe(1);
  });

  it('does not pass a table of which policies hide rows', async () => {
    const { url, asClerk } = inPostgis(`
      CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1), (2); GRANT SELECT ON t TO clerk;
      ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY few ON t USING (id = 1)`);
    expect(errorsOf(await checked(await importedFrom(asClerk)))).toMatch(/Row-level security/);
    expect(errorsOf(await checked(await importedFrom(url)))).toBe('');
  });
});

describe('connections', () => {
  const whereIs = (url: string) =>
    withDatabase(url, async ({ query, schema }) => {
      const [row] = await query<{ at: string }>(
        "SELECT current_database() || '.' || current_schema() AS at",
      );
      expect(row!.at.split('.')[1]).toBe(schema);
      return row!.at;
    });

  it('leave nothing behind for the other clients of a pooler', async () => {
    const { schema, run } = inPostgis(
      'CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (1, 1)',
    );
    const pooler = await startPgBouncer(postgres.url);
    const url = `${pooler.url}?schema=${schema}`;
    const state = `SELECT pg_backend_pid(), (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'),
      md5(string_agg(name || setting, '' ORDER BY name)) FROM pg_settings`;
    const seen = () => execFileSync('psql', ['-XAtc', state, pooler.url], { encoding: 'utf8' });
    try {
      const before = seen();
      await load(url, await fedWith(url, 'id;a', '1;2', '2;3'), { mode: 'update' });
      expect(run('SELECT sum(a) FROM t')).toBe('5');
      expect(seen()).toBe(before);
      const stop = () => {
        throw new Error('Stopped');
      };
      await expect(
        withDatabase(url, (one) => cancellable(one, stop, () => one.query('SELECT pg_sleep(600)'))),
      ).rejects.toThrow('Stopped');
    } finally {
      await pooler.stop();
    }
  });

  it('go where psql goes', async () => {
    postgres.run('CREATE DATABASE gis; CREATE SCHEMA town');
    const services = join(folder, 'services.conf');
    const { port } = new URL(postgres.url);
    writeFileSync(
      services,
      `# ours\n[gis]\nhost=127.0.0.1\nport=${port}\nuser=postgres\ndbname=gis\n`,
    );
    vi.stubEnv('PGSERVICEFILE', services);
    vi.stubEnv('PGDATABASE', 'template1');
    const sql = "SELECT current_database() || '.' || current_schema()";
    const expected = {
      [`${postgres.url}?options=-csearch_path%3Dtown`]: 'postgres.town',
      [`${postgres.url}?dbname=gis`]: 'gis.public',
      'postgresql://?service=gis': 'gis.public',
      'postgresql:///postgres?service=gis&options=-c%20search_path%3DTown,public': 'postgres.town',
      [`postgresql://postgres@127.0.0.1:${port}`]: 'template1.public',
    };
    for (const [url, place] of Object.entries(expected)) {
      expect(execFileSync('psql', ['-XAtc', sql, url], { encoding: 'utf8' }).trim()).toBe(place);
      expect(await whereIs(url)).toBe(place);
    }
    await expect(whereIs('postgresql://?service=gsi')).rejects.toThrow(/no service "gsi"/);
  });

  it('refuse what they cannot honour', async () => {
    await expect(whereIs(`${postgres.url}?shema=town`)).rejects.toThrow(/"shema".*not supported/);
    await expect(whereIs(`${maria.url}?schema=town`)).rejects.toThrow(/"schema".*not supported/);
    await expect(whereIs(`${postgres.url}?options=-csearch_path%3Dgone`)).rejects.toThrow(
      /no schema/,
    );
    vi.stubEnv('PGGSSENCMODE', 'require');
    await expect(whereIs(postgres.url)).rejects.toThrow(/PGGSSENCMODE/);
  });

  it("take MySQL's own options and variables", async () => {
    vi.stubEnv('MYSQL_HOST', '127.0.0.1');
    vi.stubEnv('MYSQL_TCP_PORT', String(maria.port));
    const url = 'mysql://root@?database=test&ssl-mode=DISABLED';
    expect(await withDatabase(url, ({ query }) => query('SELECT database() AS name'))).toEqual([
      { name: 'test' },
    ]);
  });
});
