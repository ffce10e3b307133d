// The one test file with an embedded PostGIS, which is slow to start.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import { postgis as extension } from '@electric-sql/pglite-postgis';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import type { GeometrySpec, Project } from '../../../src-core/model/project';
import {
  CADASTRE,
  PATTERN_CASES,
  planFor,
  projectOf,
  randomProjects,
} from '../../support/export-models';
import { imported } from '../../support/imported';
import {
  SHAPE_TYPE,
  square,
  WGS84_PRJ,
  writeShapefile,
  type ShapefileContent,
} from '../../support/shapefile';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-postgis-'));
let db: PGlite;

beforeAll(async () => {
  db = await PGlite.create({ extensions: { postgis: extension } });
  await db.exec('CREATE EXTENSION postgis');
});
afterAll(async () => {
  await db.close();
  rmSync(folder, { recursive: true });
});
beforeEach(clear);

async function clear() {
  await db.exec('ROLLBACK');
  await db.exec('DROP SCHEMA IF EXISTS t CASCADE; CREATE SCHEMA t; SET search_path = t, public');
}

async function create(project: Project, request = {}) {
  const plan = planFor('postgis', project, request);
  await db.exec(plan.write());
  return plan;
}

async function column(sql: string, values: unknown[] = []) {
  const { rows } = await db.query<unknown[]>(sql, values, { rowMode: 'array' });
  return rows.map(([first]) => first);
}

const tables = () => column("SELECT tablename FROM pg_tables WHERE schemaname = 't' ORDER BY 1");
const columnsOf = (table: string, what = 'attname') =>
  column(
    `SELECT ${what} FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 ORDER BY attnum`,
    [table],
  );
const typesOf = (table: string) => columnsOf(table, 'format_type(atttypid, atttypmod)');

describe('a design in PostGIS', () => {
  const GOOD = {
    code: "'AB.1'",
    section: "'A'",
    lot: '1',
    share: '0.1',
    price: '9999.99',
    ratio: '0.1234',
    deed: '9007199254740993',
    floors: "'{0,9}'",
    former_uses: "ARRAY['baker''s']",
    address_street: "'Dam'",
    address_number: '1',
    geom: "'SRID=28992;MULTIPOLYGON(((0 0,0 1,1 1,0 0)))'",
    marker: "'SRID=4326;POINT Z (1 2 3)'",
  };
  const insert = (changes = {}) => {
    const row = { ...GOOD, ...changes };
    return db.exec(`INSERT INTO parcel (${Object.keys(row)}) VALUES (${Object.values(row)})`);
  };

  it('takes a valid row and fills in defaults and keys', async () => {
    await create(CADASTRE);
    await insert();
    await insert({ code: "'AB.2'", lot: 2, address_street: 'NULL', address_number: 'NULL' });
    expect(await column("SELECT id || ' ' || land_use || ' ' || ratio FROM parcel")).toEqual([
      '1 office 0.1234',
      '2 office 0.1234',
    ]);
    expect(await tables()).toEqual(['owner', 'parcel']);
    expect(await column("SELECT obj_description('parcel'::regclass)")).toEqual([
      "Parcel. The owner's land \\ <plot>.",
    ]);
    expect(
      await column(
        "SELECT indexname FROM pg_indexes WHERE schemaname = 't' AND indexdef ~ 'gist' ORDER BY 1",
      ),
    ).toEqual(['parcel_geom_gix', 'parcel_marker_gix']);
  });

  it('refuses a row that breaks any kind of constraint', async () => {
    await create(CADASTRE);
    await insert();
    const breaches: [object, RegExp][] = [
      [{ id: 1 }, /parcel_pkey/],
      [{ code: 'NULL' }, /not-null/],
      [{ code: "'AB.1'" }, /parcel_code_key/],
      [{ code: "'AB.123456'" }, /too long/],
      [{ code: "'ABx2'" }, /parcel_code_pattern/],
      [{ lot: 1 }, /parcel_section_lot_key/],
      [{ since: "'1899-12-31'" }, /parcel_since_range/],
      [{ land_use: "'farm'" }, /parcel_land_use_values/],
      [{ share: 0.11 }, /parcel_share_range/],
      [{ price: 10000 }, /overflow/],
      [{ ratio: 0.12345 }, /parcel_ratio_digits/],
      [{ deed: '9007199254740994' }, /parcel_deed_range/],
      [{ floors: "'{1,2,3}'" }, /parcel_floors_count/],
      [{ floors: "'{1,10}'" }, /parcel_floors_range/],
      [{ former_uses: "'{office,farm}'" }, /parcel_former_uses_values/],
      [{ address_street: 'NULL' }, /parcel_address_street_required/],
      [{ owner: 99 }, /parcel_owner_fkey/],
      [{ geom: "'SRID=28992;POINT(0 0)'" }, /Geometry type/],
      [{ geom: "'SRID=4326;MULTIPOLYGON(((0 0,0 1,1 1,0 0)))'" }, /SRID/],
      [{ geom: "'SRID=28992;MULTIPOLYGON(((0 0,1 1,1 0,0 1,0 0)))'" }, /parcel_geom_valid/],
      [{ marker: "'SRID=4326;POINT(1 2)'" }, /Z dimension/],
    ];
    for (const [changes, message] of breaches) {
      await expect(insert({ code: "'AB.2'", lot: 2, ...changes })).rejects.toThrow(message);
    }
  });

  it('takes rows that point at each other in a cycle', async () => {
    await create(CADASTRE);
    await db.exec(`BEGIN; INSERT INTO owner (id, home) VALUES (1, 2);
      INSERT INTO parcel (id, code, owner) VALUES (2, 'AB.1', 1); COMMIT`);
    await expect(db.exec('INSERT INTO owner (id, home) VALUES (5, 6)')).rejects.toThrow(
      /owner_home_fkey/,
    );
  });

  it('creates nothing when a later table fails', async () => {
    await db.exec('CREATE TABLE parcel ()');
    await expect(create(CADASTRE)).rejects.toThrow(/already exists/);
    await db.exec('ROLLBACK');
    expect(await tables()).toEqual(['parcel']);
  });

  it('keeps large shapes unique', async () => {
    await create(
      projectOf({ name: 'a', properties: [{ name: 'g', type: 'geometry', unique: true }] }),
    );
    const insertShape = () =>
      db.exec("INSERT INTO a VALUES (ST_Buffer('POINT(1 2)'::geometry, 1, 2000))");
    await insertShape();
    await expect(insertShape()).rejects.toThrow(/a_g_key/);
  });

  it.each(PATTERN_CASES)(
    'enforces the pattern %s as the app does',
    async (pattern, takes, refuses) => {
      await create(projectOf({ name: 'a', properties: [{ name: 'b', pattern }] }));
      const insertText = (text: string) => db.query('INSERT INTO a VALUES ($1)', [text]);
      for (const text of takes) await insertText(text);
      for (const text of refuses) await expect(insertText(text)).rejects.toThrow(/a_b_pattern/);
    },
  );

  it.each<[Partial<GeometrySpec>, string, string[]]>([
    [{ crs: 'ESRI:102100' }, 'geometry(Point,102100)', ['info crs-uncommon']],
    [{ crs: 'EPSG:65000' }, 'geometry(Point,65000)', ['info crs-uncommon']],
    [{ crs: 'OGC:CRS84' }, 'geometry(Point,4326)', []],
    [{ wkt: 'LOCAL_CS["Site"]' }, 'geometry(Point)', ['warning dropped']],
    [{}, 'geometry(Point)', ['info crs-unknown']],
  ])('gives the CRS %o the type %s', async (crs, type, found) => {
    const properties = [{ name: 'g', geometry: { type: 'Point' as const, ...crs } }];
    const { diagnostics } = await create(projectOf({ name: 'a', properties }));
    await db.exec("INSERT INTO a VALUES ('POINT(1 2)')");
    expect(await typesOf('a')).toEqual([type]);
    const aboutCrs = diagnostics.filter(({ path }) => path.endsWith('/geometry'));
    expect(aboutCrs.map(({ severity, code }) => `${severity} ${code}`)).toEqual(found);
  });
});

describe('names in PostGIS', () => {
  const named = (...names: string[]) => names.map((name) => ({ name, indexed: true }));

  it('takes every keyword of the server as a table, column and index', async () => {
    const words = (await column('SELECT word FROM pg_get_keywords()')) as string[];
    const types = words.map((name) => ({ name, properties: [{ name, pattern: 'a' }] }));
    await create(projectOf(...types));
    expect(await tables()).toHaveLength(words.length);
  });

  it('folds to lower case unless told not to, and keeps equal names apart', async () => {
    const project = projectOf({ name: 'Roads', properties: named('TYPE', 'type', 'Width') });
    await create(project);
    await create(project, { settings: { keepNames: true } });
    expect(await columnsOf('roads')).toEqual(['type_2', 'type', 'width']);
    expect(await columnsOf('"Roads"')).toEqual(['TYPE', 'type', 'Width']);
  });

  it('gives long, nearly equal tables distinct key and index names, in any order', async () => {
    const types = ['a', 'b'].map((last) => ({
      name: 'x'.repeat(62) + last,
      primaryKey: ['id'],
      properties: [{ name: 'id', type: 'int32' as const, generated: true }, ...named('kind')],
    }));
    const indexes = () =>
      column("SELECT tablename || indexname FROM pg_indexes WHERE schemaname = 't' ORDER BY 1");
    await create(projectOf(...types));
    const first = await indexes();
    await clear();
    await create(projectOf(...types.reverse()));
    expect(first).toHaveLength(4);
    expect(await indexes()).toEqual(first);
  });

  it('runs random designs, and creates the columns that the name map promises', async () => {
    for (const [index, project] of randomProjects(40).entries()) {
      await clear();
      const { names } = await create(project, { settings: { keepNames: index % 2 === 0 } });
      const created =
        await column(`SELECT attname FROM pg_attribute JOIN pg_class c ON c.oid = attrelid
        WHERE relnamespace = 't'::regnamespace AND relkind = 'r' AND attnum > 0`);
      const promised = names.filter(({ property }) => property).map(({ targetName }) => targetName);
      expect(created.sort()).toEqual(promised.sort());
    }
  });
});

describe('a shapefile imported and exported to PostGIS', () => {
  /** Creates the table "layer" and inserts the attributes of each row. */
  async function load(content: ShapefileContent) {
    const path = writeShapefile(join(mkdtempSync(join(folder, 'case-')), 'layer.shp'), content);
    const { project, rows } = await imported(path, 10);
    const plan = await create(project);
    for (const row of rows) {
      const fields = plan.names.filter(({ property }) => property && Object.hasOwn(row, property));
      if (fields.length === 0) continue;
      await db.query(
        `INSERT INTO layer (${fields.map(({ targetName }) => postgis.identifier(targetName))})
         VALUES (${fields.map((_, index) => `$${index + 1}`)})`,
        fields.map(({ property }) => row[property!]),
      );
    }
    return plan;
  }

  it('holds a number too large for its declared width and decimals', async () => {
    await load({
      fields: [{ name: 'AREA', type: 'N', width: 24, decimals: 15 }],
      rows: [['2236033666.63']],
    });
    expect(await column('SELECT area::float8 FROM layer')).toEqual([2236033666.63]);
  });

  it('holds a whole number written with an exponent', async () => {
    await load({ fields: [{ name: 'N', type: 'N', width: 10 }], rows: [['8.401E+10']] });
    expect(await column("SELECT n || ' ' || pg_typeof(n) FROM layer")).toEqual([
      '84010000000 bigint',
    ]);
  });

  it('takes single and multi-part polygons in one column', async () => {
    await load({ shapes: [square(0, 0), [square(2, 2), square(5, 5)]], prj: WGS84_PRJ });
    expect(await typesOf('layer')).toEqual(['geometry(MultiPolygon,4326)']);
  });

  it.each([
    ['Z', SHAPE_TYPE.PointZ, [1, 2, 3]],
    ['M', SHAPE_TYPE.PointM, [1, 2, 3]],
    ['ZM', SHAPE_TYPE.PointZ, [1, 2, 3, 4]],
  ])('keeps %s coordinates', async (dimensions, shapeType, point) => {
    await load({ shapeType, shapes: [point], prj: WGS84_PRJ });
    const wkt = `POINT ${dimensions} (${point.join(' ')})`;
    expect(await column(`INSERT INTO layer VALUES ('${wkt}') RETURNING ST_AsText(geom)`)).toEqual([
      wkt,
    ]);
  });

  it('quotes reserved words, and renames system columns with a warning', async () => {
    const fields = ['natural', 'order', 'xmin', 'XMAX'].map((name) => ({ name }));
    const { diagnostics } = await load({ fields, rows: [['a', 'b', 'c', 'd']] });
    expect(await column('SELECT "natural" || "order" || xmin_2 || xmax_2 FROM layer')).toEqual([
      'abcd',
    ]);
    expect(diagnostics.filter(({ severity }) => severity === 'warning')).toMatchObject([
      { code: 'renamed', message: expect.stringMatching(/"xmin" becomes "xmin_2".*for itself/) },
      { code: 'renamed', message: expect.stringMatching(/"XMAX" becomes "xmax_2"/) },
    ]);
  });
});
