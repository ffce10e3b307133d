// Publishing to a GeoPackage that others made changes only what the analyst changed.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Project } from '../../../src-core/model/project';
import { findTarget } from '../../../src-core/formats/registry';
import { planPublish } from '../../../src-main/jobs/publish';
import { folders } from '../../support/exported';
import { geopackageFaults } from '../../support/geopackage-faults';
import {
  expectUntouched,
  gdalTemplate,
  opened,
  withTables,
} from '../../support/hand-made-geopackage';
import { errorsOf, inGeopackage } from '../../support/publish-targets';

const newFolder = folders();
const CONSENT = { allowDataLoss: true };
const KEY = 'id INTEGER PRIMARY KEY';
const toValidate: string[] = [];
let template: string;
beforeAll(() => void (template = gdalTemplate(newFolder())));
afterAll(() => expect(toValidate.length > 0 ? geopackageFaults(...toValidate) : []).toEqual([]));

const made = (sql: string) => withTables(template, join(newFolder(), 'hand.gpkg'), sql);
const table = (sql: string) => opened(made(sql));
const ogr = (...args: string[]) => execFileSync('ogrinfo', ['-q', ...args], { encoding: 'utf8' });

/** The layer "t" with these shapes, as ogr2ogr writes it. */
function converted(shapes: string[], ...options: string[]): string {
  const folder = newFolder();
  const [path, rows] = [join(folder, 'gdal.gpkg'), join(folder, 'rows.csv')];
  const lines = shapes.map((shape, at) => `"${shape}",n${at},${at}.5,2020-01-02 03:04:05`);
  writeFileSync(rows, ['WKT,name,size,seen', ...lines].join('\n'));
  const reading = ['-oo', 'AUTODETECT_TYPE=YES', '-oo', 'KEEP_GEOM_COLUMNS=NO'];
  execFileSync(
    'ogr2ogr',
    [path, rows, '-nln', 't', '-a_srs', 'EPSG:28992', ...reading, ...options],
    { stdio: 'ignore' },
  );
  return path;
}
const ARC =
  'CURVEPOLYGON(CIRCULARSTRING(155000 463000,155010 463010,155020 463000,155010 462990,155000 463000))';
const SQUARE = 'POLYGON((0 0,1 0,1 1,0 0))';

function rowsFor(file: Awaited<ReturnType<typeof opened>>, csv: string): void {
  const path = join(newFolder(), 'rows.csv');
  writeFileSync(path, csv);
  file.typeOf('t').source = { path, crs: 'EPSG:28992' };
}

describe('no edit, no step', () => {
  it.each([
    `CREATE TABLE t (${KEY}, lanes BOOLEAN, n TINYINT); INSERT INTO t VALUES (1, 0, 1), (2, 2, 70000), (3, 4, 1.5)`,
    `CREATE TABLE t (${KEY}, a INT CHECK (a >= 0), b INT REFERENCES base, c TEXT(2) CHECK (c IN ('x')));
     PRAGMA ignore_check_constraints = ON; INSERT INTO t VALUES (1, -5, 99, 'long')`,
    `CREATE TABLE t (${KEY}, d DATE, r REAL NOT NULL, f FLOAT); INSERT INTO t VALUES (1, '0000-00-00', 9e999, 0.1)`,
    `CREATE VIEW v AS SELECT fid, label FROM base; CREATE VIEW w AS SELECT count(*) AS n FROM v`,
    `CREATE TABLE t (${KEY}, a TEXT, b BLOB); CREATE UNIQUE INDEX mine ON t (a COLLATE NOCASE DESC); CREATE INDEX twin ON t (a);
     INSERT INTO gpkg_data_columns VALUES ('t', 'b', 'pic', 'Picture', NULL, 'image/png', NULL)`,
    `CREATE TABLE t (a TEXT, b INT, PRIMARY KEY (a, b)) WITHOUT ROWID; CREATE TABLE u (x, y, FOREIGN KEY (x, y) REFERENCES t);
     CREATE TABLE k (code TEXT PRIMARY KEY, fid TEXT); INSERT INTO k VALUES (NULL, 'x')`,
    `CREATE TABLE gpkgtrees (${KEY}, "line\nbreak" TEXT, [a b] INT, 'q' TEXT, twice AS (2 * [a b]))`,
  ])('%s', (sql) => expectUntouched(made(sql)));

  it.each([
    [[ARC], '-nlt CURVEPOLYGON'],
    [
      [SQUARE, 'POLYGON EMPTY'],
      '-nlt POLYGON -lco SPATIAL_INDEX=NO -lco GEOMETRY_NULLABLE=NO -lco FID=nr',
    ],
    [
      [SQUARE, 'MULTIPOLYGON(((0 0,1 0,1 1,0 0)))'],
      '-nlt POLYGON -dsco VERSION=1.0 -lco GEOMETRY_NAME=Shape',
    ],
    [
      ['POINT Z (1 2 3)', 'LINESTRING(0 0,1 1)'],
      '-dsco ADD_GPKG_OGR_CONTENTS=NO -lco IDENTIFIER=Trees -lco DESCRIPTION=Old -mo A=b',
    ],
    [['POINT ZM (1 2 3 4)'], '-nlt POINTZM -a_srs None -mapFieldType Real=String'],
    [[SQUARE], '-nlt NONE -dsco VERSION=1.3'],
  ])('%s with %s', (shapes, options) => expectUntouched(converted(shapes, ...options.split(' '))));

  it('in a file that was published from a richer design', async () => {
    const file = await table('');
    file.typeOf('base').style = { fillColor: '#ff0000' };
    file
      .typeOf('base')
      .properties.push(
        { name: 'tag', type: 'uuid', generated: true, unique: true },
        { name: 'price', type: 'decimal', precision: 8, scale: 2, min: 0 },
        { name: 'crown', type: 'geometry', geometry: { type: 'Polygon', crs: 'EPSG:4326' } },
      );
    await file.send();
    await expectUntouched(file.address);
    expect(await file.send()).not.toContain('table base_crown');
  });

  it('with a project from before designs had actions and clock defaults', async () => {
    const file = await table(
      `CREATE TABLE t (${KEY}, b INTEGER REFERENCES base ON DELETE CASCADE, d DATE DEFAULT CURRENT_DATE)`,
    );
    delete file.typeOf('t').notKept;
    file.edit('t.b', { references: { featureType: 'base', property: 'fid' } });
    file.edit('t.d', { defaultTo: undefined });
    expect(await file.send()).toEqual([]);
  });

  it('in what the first release published', async () => {
    const read = (name: string) =>
      readFileSync(new URL(`geopackage-released/${name}`, import.meta.url), 'utf8');
    const baseDir = newFolder();
    const address = join(baseDir, 'released.gpkg');
    inGeopackage(address, read('published.sql'));
    const project = JSON.parse(read('town.ftype.json')) as Project;
    expect(
      (await planPublish({ project, baseDir, address, withData: false }, { progress() {} })).steps,
    ).toEqual([]);
    await expectUntouched(address);
  });
});

it('imports actions, clock defaults, composite keys and views, and lists the rest', async () => {
  const { typeOf, project } = await table(`CREATE TABLE p (${KEY}, x INT, y INT, UNIQUE (x, y));
    CREATE TABLE t (${KEY}, a INT REFERENCES p ON DELETE SET NULL, b INT, c TEXT COLLATE NOCASE, made DATETIME DEFAULT CURRENT_TIMESTAMP,
      CHECK (a % 9 < b), FOREIGN KEY (a, b) REFERENCES p (x, y) ON UPDATE CASCADE);
    CREATE INDEX some ON t (b) WHERE a > 0; CREATE TRIGGER audit AFTER INSERT ON t BEGIN SELECT 1; END; CREATE VIEW v AS SELECT a FROM t`);
  const notKept = [
    'the collation NOCASE of c',
    'the trigger audit',
    'the check a % 9 < b',
    'the index some',
  ];
  expect(typeOf('t')).toMatchObject({
    notKept,
    foreignKeys: [
      { properties: ['a', 'b'], featureType: 'p', references: ['x', 'y'], onUpdate: 'cascade' },
    ],
    properties: [{}, { references: { onDelete: 'set-null' } }, {}, {}, { defaultTo: 'now' }],
  });
  expect(typeOf('v').readOnly).toBe(true);
  const plan = findTarget('gpkg')!.plan(project, { settings: {} });
  expect(plan.write()).toMatch(
    /ON DELETE SET NULL[^]*DEFAULT \(strftime[^]*FOREIGN KEY \("a", "b"\).*ON UPDATE CASCADE/,
  );
  for (const what of notKept)
    expect(plan.diagnostics.map(({ message }) => message).join()).toContain(what);
});

describe('an edit changes that aspect alone', () => {
  it('keeps collations, defaults, actions, indexes and comments, and fires no trigger', async () => {
    const file = await table(`CREATE TABLE t (${KEY} AUTOINCREMENT, -- the key
      a VARCHAR(5) COLLATE NOCASE UNIQUE DEFAULT (lower('X')), n SMALLINT, changed TEXT,
      b INTEGER REFERENCES base ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED, g INT AS (n + 1) STORED);
      CREATE INDEX part ON t (upper(a)) WHERE n > 0; INSERT INTO t VALUES (7, 'x', 1, 'then', 99); UPDATE sqlite_sequence SET seq = 50 WHERE name = 't';
      CREATE TRIGGER touch AFTER UPDATE ON t BEGIN UPDATE t SET changed = 'now'; END;
      CREATE TRIGGER born AFTER INSERT ON t BEGIN UPDATE t SET changed = 'now'; END; CREATE VIEW v AS SELECT a FROM t`);
    const before = file.sqlOf('t');
    file.edit('t.a', { length: 9 });
    file.edit('t.n', { type: 'int64' });
    expect(await file.messages()).toMatch(/uses a, and is kept: the index part, the view v/);
    expect(await file.send()).toEqual(['table t']);
    expect(file.sqlOf('t')).toBe(
      before.replace('VARCHAR(5)', 'VARCHAR(9)').replace('SMALLINT', 'INTEGER'),
    );
  });

  it('changes one bound of a check, also over rows that break another', async () => {
    const file =
      await table(`CREATE TABLE t (${KEY}, a INT CHECK (a >= 0), b INT CONSTRAINT sane CHECK (b BETWEEN 1 AND 9 AND b <> 5));
      PRAGMA ignore_check_constraints = ON; INSERT INTO t VALUES (1, -5, 2)`);
    file.edit('t.b', { max: 20 });
    expect(await file.send()).toEqual(['table t']);
    file.query('INSERT INTO t (b) VALUES (15)');
    for (const row of ['0, 5', '0, 0', '0, 21', '-1, 2'])
      expect(() => file.query(`INSERT INTO t (a, b) VALUES (${row})`)).toThrow(/CHECK/);
  });

  it('adds a code to a domain under its name, and a title beside a media type', async () => {
    const file = await table(`CREATE TABLE t (${KEY}, a TEXT, b TEXT, c BLOB);
      INSERT INTO gpkg_data_column_constraints (constraint_name, constraint_type, value, description) VALUES ('kinds', 'enum', 'x', 'Ex');
      INSERT INTO gpkg_data_columns (table_name, column_name, mime_type, constraint_name) VALUES ('t', 'a', NULL, 'kinds'), ('t', 'b', NULL, 'kinds'), ('t', 'c', 'image/png', NULL)`);
    file.project.propertyTypes![0]!.values!.push({ value: 'y' });
    file.edit('t.c', { title: 'Photo' });
    expect(await file.send()).not.toContain('table t');
    expect(
      file.query('SELECT constraint_name, value, description FROM gpkg_data_column_constraints'),
    ).toBe('kinds|x|Ex\nkinds|y|');
    expect(file.query('SELECT title, mime_type, constraint_name FROM gpkg_data_columns')).toBe(
      '||kinds\n||kinds\nPhoto|image/png|',
    );
    file.edit('t.a', { values: [{ value: 'y' }] });
    await file.send();
    expect(
      file.query(
        "SELECT count(*) FROM gpkg_data_column_constraints WHERE constraint_name = 'kinds'",
      ),
    ).toBe('2');
  });

  it('changes actions, clock defaults and composite keys', async () => {
    const file = await table(`CREATE TABLE p (${KEY}, x INT, y INT, UNIQUE (x, y));
      CREATE TABLE t (${KEY}, a INT REFERENCES p ON DELETE CASCADE NOT DEFERRABLE, b INT, d DATE); INSERT INTO t VALUES (1, NULL, 2, NULL)`);
    file.edit('t.a', { references: { featureType: 'p', property: 'id', onDelete: 'set-null' } });
    file.edit('t.d', { defaultTo: 'today', required: true });
    file.typeOf('t').foreignKeys = [
      { properties: ['a', 'b'], featureType: 'p', references: ['x', 'y'] },
    ];
    expect(await file.send()).toEqual(['cells t.d', 'table t']);
    expect(file.sqlOf('t')).toMatch(
      /p ON DELETE SET NULL NOT DEFERRABLE.*NOT NULL DEFAULT CURRENT_DATE,\s+FOREIGN KEY \("a", "b"\)/,
    );
    delete file.typeOf('t').foreignKeys;
    await file.send();
    expect(file.sqlOf('t')).not.toContain('FOREIGN');
  });

  it('counts the twins that a collation makes', async () => {
    const file = await table(
      `CREATE TABLE t (${KEY}, a TEXT COLLATE NOCASE); INSERT INTO t (a) VALUES ('x'), ('X')`,
    );
    file.edit('t.a', { unique: true });
    expect((await file.plan()).steps[0]!.offendingRows).toBe(1);
  });

  it('keeps curves when another column changes, and when the CRS does', async () => {
    const file = await opened(converted([ARC], '-nlt', 'CURVEPOLYGON'));
    file.edit('t.name', { length: 30 });
    expect(await file.send()).toEqual(['table t']);
    file.edit('t.geom', { geometry: { type: 'MultiPolygon', crs: 'EPSG:28992' } });
    expect((await file.plan()).steps[0]!.offendingRows).toBe(1);
    file.edit('t.geom', { geometry: { type: 'Polygon', crs: 'EPSG:4326' } });
    await file.send();
    expect(ogr(file.address, 't')).toMatch(/CURVEPOLYGON \(CIRCULARSTRING \(5\.3872\d* 52\.1551/);
    toValidate.push(file.address);
  });

  it('gives a view of the shapes their new CRS', async () => {
    const file = await table(`CREATE VIEW v AS SELECT fid, geom FROM base;
      INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('v', 'features', 4326);
      INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'POINT', 4326, 0, 0)`);
    file.edit('base.geom', { geometry: { type: 'MultiPoint', crs: 'EPSG:28992' } });
    await file.send();
    expect(
      file.query('SELECT DISTINCT geometry_type_name, srs_id FROM gpkg_geometry_columns'),
    ).toBe('MULTIPOINT|28992');
  });

  it('keeps empty shapes empty', async () => {
    const file = await opened(converted([SQUARE, 'POLYGON EMPTY'], '-nlt', 'POLYGON'));
    file.edit('t.geom', { geometry: { type: 'MultiPolygon', crs: 'EPSG:28992' } });
    await file.send();
    rowsFor(file, 'name,WKT\nx,POLYGON EMPTY\ny,"POLYGON((0 0,1 0,1 1,0 0))"');
    await file.send({ withData: true, mode: 'append', verify: 'exact' });
    expect(ogr(file.address, 't').match(/MULTIPOLYGON EMPTY/g)).toHaveLength(2);
  });

  it('suggests a spatial index, and makes it when asked', async () => {
    const file = await opened(converted([SQUARE], '-lco', 'SPATIAL_INDEX=NO'));
    expect((await file.plan()).diagnostics.map(({ code }) => code)).toContain('no-spatial-index');
    file.edit('t.geom', { indexed: true });
    expect(await file.send()).toContain('table rtree_t_geom');
    toValidate.push(file.address);
  });
});

describe('what depends on a column', () => {
  const DEPENDANTS = `CREATE TABLE log (${KEY}, what TEXT); CREATE TABLE layer_styles (${KEY}, f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT);
    INSERT INTO layer_styles VALUES (1, 'base', 'geom', 'mine', '<qgis><renderer-v2 attr="label"><rule filter="label = ''label''" label="label"/></renderer-v2></qgis>', '<ogc:PropertyName>label</ogc:PropertyName>');
    CREATE TRIGGER audit AFTER INSERT ON base BEGIN INSERT INTO log (what) VALUES (NEW.label); END;
    CREATE VIEW v AS SELECT fid, label FROM base; CREATE VIEW w AS SELECT * FROM v WHERE label > ''`;
  const insert = (path: string, name = 'base') =>
    ogr(path, '-sql', `INSERT INTO ${name} (size) VALUES (9)`);

  it('follows a rename', async () => {
    const file = await table(DEPENDANTS);
    file.edit('base.label', { name: 'species' });
    file.edit('base.geom', { name: 'Geom' });
    Object.assign(file.typeOf('base'), { id: 'base', name: 'tree' });
    expect(await file.messages()).toMatch(
      /gets its new name: the view v, the trigger audit, the style mine/,
    );
    await file.send();
    insert(file.address, 'tree');
    expect(
      file.query(
        'SELECT (SELECT count(*) FROM log), (SELECT feature_count FROM gpkg_ogr_contents), max(label) FROM w',
      ),
    ).toBe('1|3|oak');
    expect(
      file.query('SELECT f_table_name, f_geometry_column, styleQML, styleSLD FROM layer_styles'),
    ).toBe(
      `tree|Geom|<qgis><renderer-v2 attr="species"><rule filter="&#34;species&#34; = &#39;label&#39;" label="label"/></renderer-v2></qgis>|<ogc:PropertyName>species</ogc:PropertyName>`,
    );
    toValidate.push(file.address);
  });

  it('is named before a drop, and goes only with consent', async () => {
    const file = await table(DEPENDANTS);
    file.edit('base.label');
    expect(await file.refusal()).toMatch(/consent.*style mine.*trigger audit.*view v.*view w/);
    await file.send(CONSENT);
    insert(file.address);
    expect(
      file.query(
        "SELECT count(*), (SELECT count(*) FROM gpkg_contents WHERE table_name IN ('v', 'w')) FROM base",
      ),
    ).toBe('3|0');
    toValidate.push(file.address);
  });

  it('includes checks, keys, indexes and formulas', async () => {
    const file = await table(`CREATE TABLE p (${KEY}, x INT, y INT, UNIQUE (x, y));
      CREATE TABLE t (${KEY}, a INT CHECK (c <> 7), b INT, c INT, g INT AS (a + b), CHECK (a % 9 < b AND b <> 5), FOREIGN KEY (a, b) REFERENCES p (x, y));
      CREATE UNIQUE INDEX some ON t (c) WHERE a > 0; INSERT INTO t VALUES (1, 1, 2, 3)`);
    file.edit('t.a');
    delete file.typeOf('t').foreignKeys;
    const messages = await file.messages();
    for (const part of [
      'check "a" % 9 < b',
      'a, b is no longer a relation',
      'index some',
      'formula of g',
    ])
      expect(messages).toContain(part);
    expect(await file.send(CONSENT)).toEqual(['cells t.a', 'index some', 'table t']);
    for (const row of ['5, 0', '0, 7'])
      expect(() => file.query(`INSERT INTO t (b, c) VALUES (${row})`)).toThrow(/CHECK/);
  });

  it('includes a trigger that a new column or a new type would break', async () => {
    const file =
      await table(`CREATE TABLE t (${KEY}, a TEXT, b TEXT, CHECK (a <> trim(b))); CREATE TABLE copy (id INTEGER, a TEXT, b TEXT);
      CREATE TRIGGER keep AFTER INSERT ON t BEGIN INSERT INTO copy SELECT * FROM t WHERE id = NEW.id; END; INSERT INTO t VALUES (1, '1', '2')`);
    file.typeOf('t').properties.push({ name: 'c', type: 'text' });
    file.edit('t.a', { type: 'int32' });
    expect(await file.refusal()).toMatch(
      /consent.*check "a" <> trim.*trigger keep, which would fail/,
    );
    await file.send(CONSENT);
    file.query('INSERT INTO t (a) VALUES (3)');
  });

  it('stops the plan where a table outside the design would lose its target', async () => {
    const file = await table(
      `CREATE TABLE t (${KEY}, a TEXT UNIQUE); CREATE TABLE other (${KEY}, x TEXT REFERENCES t (a))`,
    );
    file.project.featureTypes = [file.typeOf('t')];
    file.edit('t.a', { unique: undefined });
    expect(errorsOf(await file.plan())).toMatch(/table other points to a key/);
    file.edit('t.a');
    expect(await file.refusal(CONSENT)).toMatch(/table other points to a column/);
  });
});

it('foresees that converted keys would leave rows pointing to nothing', async () => {
  const file =
    await table(`CREATE TABLE t (${KEY}, code TEXT UNIQUE); CREATE TABLE kid (${KEY}, code TEXT REFERENCES t (code));
      INSERT INTO t VALUES (1, '2020-01-02 03:04:05Z'); INSERT INTO kid SELECT * FROM t`);
  file.project.featureTypes = [file.typeOf('t')];
  file.edit('t.code', { type: 'datetime' });
  expect(errorsOf(await file.plan())).toMatch(/kid, code: 1 row would point to no row of t/);
  file.query('DELETE FROM kid');
  expect(errorsOf(await file.plan())).toBe('');
  await file.send();
});

it('says that an edit to a view is not published', async () => {
  const file = await table(`CREATE TABLE t (${KEY}, a INT); INSERT INTO t VALUES (1, 2);
    CREATE VIEW v AS SELECT id, a, a / 4.0 AS share FROM t`);
  const warnings = async () =>
    (await file.plan()).diagnostics.flatMap(({ code, message }) =>
      code === 'view-kept' ? message : [],
    );
  expect(await warnings()).toEqual([]);
  file.edit('v.a', { name: 'b' });
  expect(await warnings()).toEqual([expect.stringMatching(/^v is a view.*a is renamed to b/)]);
});

describe('loading', () => {
  it('leaves computed columns and defaults to SQLite', async () => {
    const file =
      await table(`CREATE TABLE t (${KEY}, a INT, twice INT AS (2 * a), tag TEXT NOT NULL DEFAULT (hex(7)), made DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP);
      INSERT INTO t (a) VALUES (1)`);
    rowsFor(file, 'a,twice\n4,0');
    await file.send({ withData: true, mode: 'append', verify: 'exact' });
    expect(file.query('SELECT id, twice, tag, made NOTNULL FROM t')).toBe('1|2|37|1\n2|8|37|1');
  });

  it('names the tables that stand in the way of a replace', async () => {
    const file =
      await table(`CREATE TABLE t (${KEY}, a INT); CREATE TABLE kid (${KEY}, t INTEGER REFERENCES t ON DELETE CASCADE);
      INSERT INTO t VALUES (5, 1); INSERT INTO kid VALUES (1, 5)`);
    rowsFor(file, 'id,a\n6,2');
    const order = { withData: true, mode: 'replace', ...CONSENT } as const;
    expect(errorsOf(await file.plan(order))).toMatch(/kid.*update/);
    expect(await file.refusal(order)).toMatch(/kid.*update/);
    rowsFor(file, 'id,a\n5,2');
    expect(errorsOf(await file.plan(order))).toBe('');
    expect(file.query('SELECT a FROM t')).toBe('1');
    await file.send(order);
    expect(file.query('SELECT a FROM t')).toBe('2');
  });

  it('says in the plan that a trigger needs another program', async () => {
    const file = await table(
      `CREATE TABLE t (${KEY}, a INT); CREATE TRIGGER gis AFTER INSERT ON t BEGIN SELECT ST_Area(NEW.a); END`,
    );
    rowsFor(file, 'id,a\n6,2');
    expect(errorsOf(await file.plan({ withData: true }))).toMatch(
      /trigger gis fails: no such function/,
    );
  });
});
