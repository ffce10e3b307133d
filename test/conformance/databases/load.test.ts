// Rows go into real PostGIS, MariaDB and GeoPackage; their own clients and GDAL read them back.
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { JobCancelled } from '../../../src-core/api/jobs';
import type { FeatureType, Property } from '../../../src-core/model/project';
import type { VerifyMode } from '../../../src-core/api/publishing';
import { projectOf } from '../../support/export-models';
import { folders, point, writeFeatures } from '../../support/exported';
import { geopackageFaults } from '../../support/geopackage-faults';
import { killedPublishes } from '../../support/killed-publish';
import { startMariaDb, type MariaDb } from '../../support/mariadb';
import { startPostgres, type Postgres } from '../../support/postgres';
import {
  errorsOf,
  inGeopackage,
  published,
  publishTo,
  type Order,
} from '../../support/publish-targets';

const newFolder = folders();
const folder = newFolder();
const file = join(folder, 'target.gpkg');
const killed = killedPublishes();
let postgres: Postgres;
let maria: MariaDb;

beforeAll(async () => {
  [maria, postgres] = await Promise.all([startMariaDb(), startPostgres()]);
});
afterAll(async () => {
  postgres?.stop();
  await maria?.stop();
});

const TARGETS = {
  postgis: {
    address: () => postgres.url,
    run: (sql: string) => postgres.run(sql),
    tables: "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1",
    setting: (table: string, column: string, value: string) => `
      CREATE OR REPLACE FUNCTION ${table}() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN NEW.${column} := ${value}; RETURN NEW; END $$;
      CREATE OR REPLACE TRIGGER meddle BEFORE INSERT ON ${table} FOR EACH ROW EXECUTE FUNCTION ${table}()`,
  },
  mariadb: {
    address: () => maria.url,
    run: (sql: string) => maria.run(sql).replaceAll('\t', '|').replaceAll('NULL', ''),
    tables: 'SHOW TABLES',
    setting: (table: string, column: string, value: string) =>
      `CREATE OR REPLACE TRIGGER ${table} BEFORE INSERT ON ${table} FOR EACH ROW SET NEW.${column} = ${value}`,
  },
  geopackage: {
    address: () => file,
    run: (sql: string) => inGeopackage(file, sql),
    tables: 'SELECT name FROM sqlite_master ORDER BY 1',
    setting: (table: string, column: string, value: string) => `
      CREATE TRIGGER meddle_${table} AFTER INSERT ON ${table}
      BEGIN UPDATE ${table} SET ${column} = ${value} WHERE fid = NEW.fid; END`,
  },
};
type Kind = keyof typeof TARGETS;
type Rows = Parameters<typeof writeFeatures>[1];

const ID: Property = { name: 'id', type: 'int32' };
const LABEL: Property = { name: 'label', type: 'text' };
const shape = (type: 'Point' | 'Polygon' = 'Point', z = false): Property => {
  return { name: 'geom', type: 'geometry', geometry: { type, crs: 'EPSG:4326', z } };
};

function typeWith(name: string, rows: Rows, more: Partial<FeatureType> = {}): FeatureType {
  const path = join(newFolder(), 'rows.geojson');
  writeFeatures(path, rows);
  return { name, primaryKey: ['id'], properties: [ID, LABEL, shape()], source: { path }, ...more };
}

const labelled = (from: number, to: number, label = 'row'): Rows =>
  Array.from({ length: to - from + 1 }, (_, at) => [
    { id: from + at, label },
    point(136.88, 35.17),
  ]);

describe.each(Object.keys(TARGETS) as Kind[])('%s', (kind) => {
  const { address, run, tables, setting } = TARGETS[kind];
  const load = (type: FeatureType, order?: Order) =>
    published(address(), projectOf(type), folder, { verify: { mode: 'exact' }, ...order });
  const refusal = async (type: FeatureType, order?: Order) =>
    errorsOf(await publishTo(address(), projectOf(type), folder, order));
  const REPLACE = { mode: 'replace', allowDataLoss: true } as const;

  it('keeps every type of value exactly', async () => {
    const samples: [Property['type'], ...unknown[]][] = [
      ['text', "it's 😀 \\ \t\n", '', 'x'.repeat(300_000)],
      ['boolean', true, false],
      ['int16', -32768, 32767],
      ['int64', '2305843009223239036', '-9223372036854775808'],
      ['float32', 0.1, 16777216, 1.234567],
      ['float64', 0.1, -1.7976931348623157e308, 5e-324],
      ['decimal', '123456789012345678901234567890.000000000123', '-0.00001', '0', '10000'],
      ['date', '2024-02-29', '1000-03-01', '9999-12-31', '1900-01-01'],
      ['time', '23:59:59.999999', '00:00:00'],
      [
        'datetime',
        '2024-02-29T13:45:00.000001+01:00',
        '1969-12-31T23:59:59.5Z',
        '1800-01-01T00:00:00',
      ],
      ['uuid', '123e4567-e89b-12d3-a456-426614174000'],
      ['json', { b: [1.5, null, 1e30], a: 'é' }, [1]],
      ['binary', 'AP8BAg=='],
    ];
    const nested: Property = {
      name: 'place',
      type: 'object',
      properties: [LABEL, { name: 'floors', type: 'int16', maxOccurs: 'unbounded' }],
    };
    const properties = samples.flatMap(([type]): Property[] => [
      { name: `a_${type}`, type },
      { name: `list_${type}`, type, maxOccurs: 'unbounded' },
    ]);
    const rows: Rows = [0, 1, 2, 3, 4].map((id) => {
      const values = samples.flatMap(([type, ...all]) => [
        [`a_${type}`, all[id] ?? null],
        [`list_${type}`, [all, [], null][id] ?? null],
      ]);
      const place = id < 2 ? { label: `p${id}`, floors: [id, 7] } : null;
      return [{ id, place, ...Object.fromEntries(values) }, point(136.88, 35.17, id)];
    });
    const geometry = { type: 'MultiPoint', crs: 'EPSG:4326', z: true } as const;
    const second: Property = { name: 'second', type: 'geometry', from: 'geom', geometry };
    await load(
      typeWith('everything', rows, {
        properties: [ID, ...properties, nested, shape('Point', true), second],
      }),
    );

    const first = (columns: string) => run(`SELECT ${columns} FROM everything WHERE id = 0`);
    expect(first('a_int64, a_date, a_time')).toBe('2305843009223239036|2024-02-29|23:59:59.999999');
    expect(first('a_decimal')).toMatch(/^123456789012345678901234567890\.0000000001230*$/);
    if (kind === 'geopackage') return expect(geopackageFaults(file)).toEqual([]);
    expect(first('ST_X(geom), ST_SRID(geom), place_label')).toBe('136.88|4326|p0');
    if (kind === 'mariadb') return expect(first('a_datetime')).toBe('2024-02-29 12:45:00.000001');
    expect(
      first(
        "a_datetime AT TIME ZONE 'UTC', list_int64, place_floors, GeometryType(second), ST_NDims(second)",
      ),
    ).toBe(
      '2024-02-29 12:45:00.000001|{2305843009223239036,-9223372036854775808}|{0,7}|MULTIPOINT|3',
    );
  });

  it('appends, updates by key and replaces, but only when told which', async () => {
    const labels = () => run('SELECT id, label, note FROM modes ORDER BY id').split('\n');
    const properties = [ID, LABEL, { name: 'note', type: 'text' } as const];
    const modes = (rows: Rows) => typeWith('modes', rows, { properties });
    await load(modes(labelled(5, 6, 'a')));
    run("UPDATE modes SET note = 'mine' WHERE id = 6");
    expect(await refusal(modes(labelled(1, 1)))).toMatch(/append, replace or update/);
    await load(modes(labelled(1, 1, 'b')), { mode: 'append' });
    await load(modes(labelled(6, 7, 'c')), { mode: 'update' });
    expect(labels()).toEqual(['1|b|', '5|a|', '6|c|mine', '7|c|']);
    expect(await refusal(modes(labelled(9, 9)), { mode: 'replace' })).toMatch(/consent/);
    await load(modes(labelled(9, 9, 'd')), REPLACE);
    expect(labels()).toEqual(['9|d|']);

    const keyless = typeWith('keyless', labelled(1, 2), { primaryKey: undefined });
    await load(keyless);
    await load(keyless, { mode: 'append' });
    expect(await refusal(keyless, { mode: 'update' })).toMatch(/no key/);
    expect(run('SELECT count(*) FROM keyless')).toBe('4');
  });

  it('numbers generated keys after those that are there', async () => {
    const properties = [
      { ...ID, generated: true },
      { name: 'tag', type: 'uuid', generated: true, unique: true } as const,
      LABEL,
    ];
    const numbered = (...rows: object[]) =>
      typeWith(
        'numbered',
        rows.map((row) => [row]),
        { properties },
      );
    await load(numbered({ id: 40, label: 'a' }, { id: null, label: 'b' }));
    await load(numbered({ label: 'c' }, { label: 'd' }), { mode: 'append' });
    run("INSERT INTO numbered (label) VALUES ('e')");
    expect(run('SELECT label FROM numbered WHERE id >= 40 ORDER BY id')).toBe('a\nb\nc\nd\ne');
    expect(await refusal(numbered({ label: 'f' }), { mode: 'update' })).toMatch(
      /no field for the key id/,
    );
  });

  it('loads related rows in any order, and refuses one that points to nothing', async () => {
    const pointing = (featureType: string, ...more: Property[]) => ({
      properties: [
        ID,
        { name: 'other', type: 'int32', references: { featureType, property: 'id' } } as const,
        ...more,
      ],
    });
    const boss = {
      name: 'boss',
      type: 'int32',
      references: { featureType: 'hen', property: 'id' },
    } as const;
    const hen = typeWith(
      'hen',
      [[{ id: 1, other: 8, boss: 2 }], [{ id: 2, other: 8 }]],
      pointing('egg', boss),
    );
    const egg = typeWith('egg', [[{ id: 8, other: 2 }]], pointing('hen'));
    await published(address(), projectOf(hen, egg), folder);
    await published(address(), projectOf(hen, egg), folder, REPLACE);
    const stray = typeWith(
      'hen',
      [[{ id: 3, other: 8 }], [{ id: 4, other: 99 }]],
      pointing('egg', boss),
    );
    const result = await publishTo(
      address(),
      projectOf(stray, { ...egg, source: undefined }),
      folder,
      { mode: 'append' },
    );
    expect(errorsOf(result)).toMatch(/other.*99/s);
    expect(run('SELECT id, other, boss FROM hen ORDER BY id')).toBe('1|8|2\n2|8|');
  });

  it('names a bad row at the very end, and leaves everything as it was', async () => {
    const properties = [ID, { ...LABEL, unique: true }, shape()];
    const rows = (last: object): Rows => [
      ...labelled(2, 3000).map(([row], at): Rows[0] => [{ ...row, label: `n${at}` }]),
      [last],
    ];
    await load(typeWith('late', labelled(1, 1, 'first'), { properties }));
    const before = run(tables);
    const late = (last: object) => typeWith('late', rows(last), { properties });
    expect(await refusal(late({ id: 1, label: 'z' }), { mode: 'append' })).toMatch(
      /late, source row 3,000, id: /,
    );
    expect(await refusal(late({ id: 5000, label: 'first' }), { mode: 'update' })).toMatch(
      /late, source row 3,000, label: /,
    );
    expect(await refusal(late({ id: 'x' }), REPLACE)).toMatch(/row 3,000/);
    const both = projectOf(typeWith('fresh', labelled(1, 3)), late({ id: 1 }));
    expect(errorsOf(await publishTo(address(), both, folder, { mode: 'append' }))).toMatch(
      /Nothing was changed/,
    );
    expect(run('SELECT id, label FROM late')).toBe('1|first');
    expect(run(tables)).toBe(before);
  });

  it('fails the publish when a value reads back differently', async () => {
    const type = typeWith('meddled', labelled(1, 3), { properties: [ID, LABEL] });
    await load(type, { withData: false });
    run(setting('meddled', 'label', "CASE WHEN NEW.id = 2 THEN 'other' ELSE NEW.label END"));
    expect(await refusal(type, { verify: { mode: 'topological' } })).toMatch(
      /source row 2, label: "row" was sent, and "other" came back/,
    );
    expect(run('SELECT count(*) FROM meddled')).toBe('0');
  });

  /** Calls `midway` once, when some rows have been sent and more are to come. */
  async function interrupted(table: string, midway: () => void) {
    await load(typeWith(table, labelled(1, 2, 'old')));
    const before = run(tables);
    let isDone = false;
    const progress = (fraction: number) => {
      if (fraction < 0.5 || isDone) return;
      isDone = true;
      midway();
    };
    const project = projectOf(typeWith(table, labelled(1, 40_000)));
    const outcome = await publishTo(address(), project, folder, REPLACE, { progress }).then(
      errorsOf,
      (error) => error,
    );
    expect(run(`SELECT id, label FROM ${table} ORDER BY id`)).toBe('1|old\n2|old');
    expect(run(tables)).toBe(before);
    return outcome;
  }

  it('leaves everything as it was after Cancel', async () => {
    const outcome = await interrupted('cancelled', () => {
      throw new JobCancelled();
    });
    expect(outcome).toBeInstanceOf(JobCancelled);
  });

  if (kind !== 'geopackage') {
    it('leaves everything as it was after a dropped connection', async () => {
      const outcome = await interrupted('dropped', () => {
        if (kind === 'postgis')
          run(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'FeatureType Studio'",
          );
        else
          run(
            `KILL ${run('SELECT min(id) FROM information_schema.processlist WHERE db = database()')}`,
          );
      });
      expect(outcome).toMatch(/connection .* was lost.*Nothing was changed/);
    });

    it('refuses values that the server would change or cannot hold', async () => {
      const properties = [
        ID,
        LABEL,
        { name: 'at', type: 'datetime' } as const,
        { name: 'sum', type: 'decimal' } as const,
      ];
      const odd = (row: object) =>
        refusal(typeWith('odd', [[{ id: 1 }], [{ id: 2, ...row }]], { properties }));
      expect(await odd({ at: '2024-01-01T00:00:00.1234567Z' })).toMatch(
        /at has more than the 6 decimals.*row 2/,
      );
      if (kind === 'postgis')
        expect(await odd({ label: 'a\0b' })).toMatch(/label has a zero character.*row 2/);
      else expect(await odd({ sum: `0.${'1'.repeat(31)}` })).toMatch(/sum has more digits.*row 2/);
      expect(run(tables)).not.toMatch(/^odd$/m);
    });
  }

  it('leaves everything as it was when the process is killed', async () => {
    await load(typeWith('killed', labelled(1, 2, 'old')));
    const before = run(tables);
    const order = {
      project: projectOf(typeWith('killed', labelled(1, 40_000))),
      baseDir: folder,
      address: address(),
      withData: true,
      ...REPLACE,
    };
    expect(killed(order)).toBe('SIGKILL');
    expect(run('SELECT id, label FROM killed ORDER BY id')).toBe('1|old\n2|old');
    expect(run(tables)).toBe(before);
    await load(typeWith('killed', labelled(3, 3)), { mode: 'append' });
  });

  it('goes on after a first publish that was killed, which leaves no row', async () => {
    const project = projectOf(typeWith('first', labelled(1, 40_000)));
    expect(killed({ project, baseDir: folder, address: address(), withData: true })).toBe(
      'SIGKILL',
    );
    // MariaDB commits each CREATE TABLE by itself.
    if (kind !== 'mariadb') expect(run(tables)).not.toMatch(/^first$/m);
    else expect(run('SELECT count(*) FROM first')).toBe('0');
    await load(typeWith('first', labelled(1, 2)));
    expect(run('SELECT count(*) FROM first')).toBe('2');
  });

  it('never empties a table that is its own source', async () => {
    const type = typeWith('own', labelled(1, 2));
    await load(type);
    const source = { [kind === 'geopackage' ? 'path' : 'connection']: address(), layer: 'own' };
    await load({ ...type, source }, REPLACE);
    expect(run('SELECT count(*) FROM own')).toBe('2');
  });
});

it('accepts a changed shape only under the verify modes that allow that change', async () => {
  const ring = [
    [0, 0],
    [4, 0],
    [4, 4],
    [0, 4],
    [0, 0],
  ];
  const rows: Rows = [0, 1, 2].map((at) => [
    {},
    { type: 'Polygon', coordinates: [ring.map(([x, y]) => [x! + 9 - at, y])] },
  ]);
  const project = projectOf(
    typeWith('reshaped', rows, { primaryKey: undefined, properties: [shape('Polygon')] }),
  );
  await published(postgres.url, project, folder, { withData: false });
  const passing = async (change: string) => {
    postgres.run(TARGETS.postgis.setting('reshaped', 'geom', change));
    const passed: string[] = [];
    for (const mode of ['exact', 'tolerance', 'normalised', 'topological'] as VerifyMode[]) {
      const errors = errorsOf(
        await publishTo(postgres.url, project, folder, {
          mode: 'append',
          verify: { mode, tolerance: 0.01 },
        }),
      );
      if (errors) expect(errors).toMatch(/source row 1, geom: the shape came back changed/);
      else passed.push(mode);
    }
    return passed;
  };
  expect(await passing('ST_Translate(NEW.geom, 0.001, 0)')).toEqual(['tolerance']);
  expect(await passing('ST_Translate(NEW.geom, 0, 0.02)')).toEqual([]);
  expect(
    await passing(
      'ST_MakePolygon(ST_Scroll(ST_Reverse(ST_Boundary(NEW.geom)), ST_PointN(ST_Boundary(NEW.geom), 2)))',
    ),
  ).toEqual(['normalised', 'topological']);
  expect(await passing('ST_Segmentize(NEW.geom, 1)')).toEqual(['topological']);
});

it('gives up on replacing a PostgreSQL table from a view of it, and keeps its rows', async () => {
  const type = typeWith('viewed', labelled(1, 2));
  await published(postgres.url, projectOf(type), folder);
  postgres.run('CREATE VIEW of_viewed AS SELECT * FROM viewed');
  const project = projectOf({ ...type, source: { connection: postgres.url, layer: 'of_viewed' } });
  const order = { mode: 'replace', allowDataLoss: true } as const;
  expect(errorsOf(await publishTo(postgres.url, project, folder, order))).toMatch(
    /read from a copy/,
  );
  expect(postgres.run('SELECT count(*) FROM viewed')).toBe('2');
});

it('loads into a PostgreSQL table with types of its own, without rounding', async () => {
  postgres.run(`CREATE TYPE mood AS ENUM ('up', 'down');
    CREATE TABLE theirs (id int PRIMARY KEY, mood mood, extra json, at timestamp(0))`);
  const properties: Property[] = [
    ID,
    { name: 'mood', type: 'text', values: [{ value: 'up' }, { value: 'down' }] },
    { name: 'extra', type: 'json' },
    { name: 'at', type: 'datetime' },
  ];
  const send = (row: object) =>
    publishTo(postgres.url, projectOf(typeWith('theirs', [[row]], { properties })), folder, {
      mode: 'append',
      verify: { mode: 'exact' },
    });
  expect(
    errorsOf(await send({ id: 1, mood: 'up', extra: { a: 1 }, at: '2024-01-01T10:00:00Z' })),
  ).toBe('');
  expect(postgres.run('SELECT * FROM theirs')).toBe('1|up|{"a": 1}|2024-01-01 10:00:00');
  expect(errorsOf(await send({ id: 2, at: '2024-01-01T10:00:00.5Z' }))).toMatch(
    /source row 1, at: .*decimals of a second/,
  );
});
