import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { addLayers } from '../../../../src-core/data/infer';
import { emptyProject } from '../../../../src-core/editing/edits/project';
import { findType } from '../../../../src-core/model/resolve';
import { connect } from '../../../../src-main/pipeline/sqlite';
import { errorsIn } from '../../../support/checking';
import { geopackageWith, snapshotOf } from '../../../support/geopackage';
import { readLayer, reportOf, scanOf } from '../../../support/layers';
import { folderForTest } from '../../../support/workspace';

const double = (value: number) => Buffer.from(Float64Array.of(value).buffer).toString('hex');
const point = (code: string, ...ordinates: number[]) =>
  `x'475000010700000001${code}0000${ordinates.map(double).join('')}'`;
const POINTS = `INSERT INTO gpkg_geometry_columns VALUES ('t', 'geom', 'POINT', 7, 2, 2)`;

/** The project of a file, which must pass its own checks. */
async function importOf(sql: string) {
  const { layers, diagnostics } = await scanOf(geopackageWith(sql));
  expect(diagnostics).toEqual([]);
  const added = addLayers(emptyProject('test'), layers, undefined);
  expect(await errorsIn(added.project, '/')).toEqual([]);
  const said = [...layers.flatMap((layer) => layer.diagnostics), ...added.diagnostics];
  const type = added.project.featureTypes.find(({ name }) => name === 't');
  return {
    layers,
    type,
    project: added.project,
    properties: Object.fromEntries(type.properties.map(({ name, ...rest }) => [name, rest])),
    said: said.map(({ message }) => message).join('\n'),
  };
}

describe('what a table declares', () => {
  test('keys, defaults and checks become constraints, and the rest is named', async () => {
    const { type, properties, said } = await importOf(`
      CREATE TABLE t (fid INTEGER PRIMARY KEY, code TEXT(8) NOT NULL UNIQUE DEFAULT 'it''s',
        floors MEDIUMINT DEFAULT (2) CHECK (floors > 0 AND "floors" <= 99), -- CHECK (fid = 1)
        share REAL CHECK (share IS NULL OR share BETWEEN -0.5 AND 1e2),
        "land use" TEXT CHECK ([land use] IN ('CHECK (', 'b')),
        zip TEXT CHECK (length(zip) < 7 AND zip GLOB '[0-9]?.*'),
        seen DATETIME DEFAULT CURRENT_TIMESTAMP, CHECK (floors < 3 OR share > 1), UNIQUE (zip, floors));
      CREATE INDEX by_share ON t (share); CREATE INDEX by_formula ON t (lower(zip));
      INSERT INTO gpkg_data_columns (table_name, column_name, title, description)
        VALUES ('T', 'ZIP', 'Postcode', 'Of the front door')`);
    expect(properties).toEqual({
      fid: { type: 'int64', required: true, generated: true },
      code: { type: 'text', length: 8, required: true, unique: true, default: "it's" },
      floors: { type: 'int32', default: 2, min: 1, max: 99 },
      share: { type: 'float64', min: -0.5, max: 100, indexed: true },
      'land use': { type: 'text', values: [{ value: 'CHECK (' }, { value: 'b' }] },
      zip: {
        type: 'text',
        length: 6,
        pattern: '[0-9][\\s\\S]\\.[\\s\\S]*',
        title: 'Postcode',
        description: 'Of the front door',
      },
      seen: { type: 'datetime', defaultTo: 'now' },
    });
    expect(type).toMatchObject({
      primaryKey: ['fid'],
      indexes: [{ properties: ['zip', 'floors'], unique: true }],
    });
    expect(type.rules).toMatchObject([{ check: 'floors < 3 OR share > 1' }]);
    expect(said).toContain('by_formula');
  });

  test('domains that the rows break give way for that property alone', async () => {
    const { properties, project, said } = await importOf(`
      CREATE TABLE t (good TEXT(1), stray TEXT, high MEDIUMINT DEFAULT 0, odd TEXT, retyped MEDIUMINT);
      INSERT INTO t VALUES ('long', 'z', 12, 'x', 'many'), ('a', 'a', 3, 'a1', 2);
      INSERT INTO gpkg_data_column_constraints VALUES
        ('kind', 'enum', 'a', NULL, NULL, NULL, NULL, 'Avenue'), ('kind', 'enum', 'long', NULL, NULL, NULL, NULL, NULL),
        ('size', 'range', NULL, 0, 0, 10, 1, NULL), ('form', 'glob', 'a*', NULL, NULL, NULL, NULL, NULL);
      INSERT INTO gpkg_data_columns (table_name, column_name, constraint_name) VALUES ('t', 'good', 'kind'),
        ('t', 'stray', 'kind'), ('t', 'high', 'size'), ('t', 'odd', 'form'), ('t', 'retyped', 'size')`);
    const codes = [{ value: 'a', label: 'Avenue' }, { value: 'long' }];
    expect(project.propertyTypes[0]).toEqual({ name: 'kind', type: 'text', values: codes });
    expect(properties).toEqual({
      good: { propertyType: 'kind', length: 4 },
      stray: { type: 'text', values: [...codes, { value: 'z' }] },
      high: { type: 'int32', min: 1, max: 12 },
      odd: { type: 'text' },
      retyped: { type: 'text' },
    });
    expect(said).toMatch(/gets "z"[^]*becomes 12[^]*default of "high"[^]*"odd"[^]*"retyped"/);
  });

  const RELATED = `
    CREATE TABLE Owner (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO Owner VALUES (1, 'a');
    CREATE TABLE t (owner INTEGER REFERENCES owner, lost INTEGER REFERENCES owner (ID), loose TEXT REFERENCES owner (name));
    INSERT INTO t VALUES (1, 7, 'a'), (NULL, 1, NULL)`;

  test('a relation stays only where its rows and its target allow it', async () => {
    const { properties, said } = await importOf(RELATED);
    expect(Object.values(properties).map(({ references }) => references)).toEqual([
      { featureType: 'Owner', property: 'id' },
      undefined,
      undefined,
    ]);
    expect(said).toMatch(
      /"lost".* in 1 row it points to nothing, as with 7[^]*"name" is not unique/,
    );
  });

  test('a relation follows its target to the name it gets, also from an earlier import', async () => {
    const { layers } = await importOf(RELATED);
    const taken = { ...emptyProject('test'), featureTypes: [{ name: 'owner', properties: [] }] };
    const together = addLayers(taken, layers, undefined).project;
    const inTurn = addLayers(
      addLayers(taken, [layers[0]], undefined).project,
      [layers[1]],
      undefined,
    ).project;
    for (const project of [together, inTurn]) {
      expect(findType(project, 't').properties[0].references).toEqual({
        featureType: 'Owner_2',
        property: 'id',
      });
    }
    const alone = addLayers(taken, [layers[1]], undefined);
    expect(findType(alone.project, 't').properties[0].references).toBeUndefined();
    expect(alone.diagnostics[0].message).toMatch(/"owner" to Owner .* was not imported/);
  });
});

describe('values', () => {
  test('arrive exactly', async () => {
    const source = geopackageWith(`
      CREATE TABLE t (__proto__ INTEGER, rowid REAL, "a""b" TEXT, d BLOB, e BOOLEAN, f DATE, g DATETIME);
      INSERT INTO t VALUES (-9223372036854775808, 0.1 + 0.2, 'é' || char(0) || 'x', x'00ff', 1, '2024-02-29', '2024-02-29T13:45:00.000Z'),
        (9007199254740993, 5e-324, '', x'', 0, NULL, NULL)`);
    expect((await readLayer(source)).rows).toEqual([
      [
        '-9223372036854775808',
        0.1 + 0.2,
        'é\0x',
        'AP8=',
        true,
        '2024-02-29',
        '2024-02-29T13:45:00Z',
      ],
      ['9007199254740993', 5e-324, '', '', false, null, null],
    ]);
  });

  test('that do not match their column widen it, however late they come', async () => {
    const { properties, said } = await importOf(`
      CREATE TABLE t (a TINYINT, b INTEGER, c INTEGER, d DATE, e BOOLEAN, f FLOAT, g TEXT, h REAL);
      WITH n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500)
        INSERT INTO t SELECT 1, 2, 9007199254740993, '2024-01-01', 1, 0.5, 'x', 1 FROM n;
      INSERT INTO t VALUES (70000, 'n/a', 0.5, '2024-02-30', 2, 0.1234567890123, CAST(x'41e5' AS TEXT), 9e999)`);
    const types = Object.values(properties).map(({ type }) => type);
    expect(types).toEqual([
      'int32',
      'text',
      'decimal',
      'text',
      'text',
      'float64',
      'text',
      'float64',
    ]);
    expect(said).toMatch(/record 501: text that is not UTF-8[^]*infinite/);
  });

  test.each([
    ['e903', [1, 2, 3], { z: true }],
    ['d107', [1, 2, 3], { m: true }],
    ['b90b', [1, 2, 3, 4], { z: true, m: true }],
  ])(
    'heights and measures that are optional reach the design (%s)',
    async (code, ordinates, dimensions) => {
      const { properties, said } = await importOf(`CREATE TABLE t (geom POINT); ${POINTS};
      INSERT INTO t VALUES (${point(code, ...ordinates)}), (x'4750'), ('POINT (1 2)')`);
      expect(properties.geom.geometry).toEqual({ type: 'Point', crs: 'EPSG:28992', ...dimensions });
      expect(said).toMatch(/2 records from record 2 on: the shape is damaged/);
    },
  );

  test.each(['t', 'v', 'w'])('rows of %s are numbered without the deleted ones', async (layer) => {
    const source = geopackageWith(`
      CREATE TABLE t (fid INTEGER PRIMARY KEY, geom POINT); ${POINTS};
      WITH n (i) AS (SELECT -3 UNION ALL SELECT i + 3 FROM n WHERE i < 894)
        INSERT INTO t SELECT i, iif(i = 600, ${point('0100', 5, 5)}, ${point('0100', 0, 0)}) FROM n;
      CREATE VIEW v AS SELECT fid + 0 AS fid, geom FROM t;
      CREATE TABLE w (fid INTEGER PRIMARY KEY, geom POINT) WITHOUT ROWID; INSERT INTO w SELECT * FROM t;
      INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'POINT', 7, 0, 0), ('w', 'geom', 'POINT', 7, 0, 0)`);
    const ids = async (query) => (await readLayer({ ...source, layer }, query)).rows.flat();
    expect(await ids({})).toEqual(Array.from({ length: 300 }, (_, row) => 3 * row - 3));
    expect(await ids({ rows: [1, 299, 300] })).toEqual([0, 894]);
    expect(await ids({ limit: 2 })).toEqual([-3, 0]);
    expect(await ids({ bbox: [4, 4, 6, 6] })).toEqual([600]);
  });
});

describe('the file', () => {
  test.each([
    ['with edits in its -wal file', ['', '-wal'], [1, 2]],
    ['with its -shm file too', ['', '-wal', '-shm'], [1, 2]],
    ['alone', [''], [1]],
  ])('in WAL mode %s is read and left as it was', async (_, suffixes, values) => {
    const { path } = geopackageWith('CREATE TABLE t (a INTEGER); INSERT INTO t VALUES (1)');
    const editor = connect(path);
    editor.exec('PRAGMA journal_mode = WAL; INSERT INTO t VALUES (2)');
    const copy = join(folderForTest(), 'copy.gpkg');
    for (const suffix of suffixes) copyFileSync(path + suffix, copy + suffix);
    editor.close();

    const before = snapshotOf(dirname(copy));
    expect((await readLayer({ path: copy })).rows.flat()).toEqual(values);
    expect(snapshotOf(dirname(copy))).toEqual(before);
  });

  test('that has only tiles, or is something else, is refused in plain words', async () => {
    const tiles = geopackageWith(
      `CREATE TABLE gpkg_tiles (a); INSERT INTO gpkg_contents VALUES ('gpkg_tiles', 'tiles', '', '')`,
    );
    await expect(reportOf(tiles)).rejects.toThrow(
      /no features or tables, only "gpkg_tiles" \(tiles\)/,
    );
    writeFileSync(tiles.path, '<html>');
    await expect(reportOf(tiles)).rejects.toThrow(/is not a GeoPackage/);
  });

  test('with changed bytes gives rows or a clear error', async () => {
    const { path } =
      geopackageWith(`CREATE TABLE t (fid INTEGER PRIMARY KEY, geom POINT, a TEXT DEFAULT 'x' CHECK (a IN ('x', 'y')), b REAL);
      ${POINTS}; INSERT INTO t VALUES (1, ${point('0100', 1, 2)}, 'y', 0.5)`);
    const sound = readFileSync(path);
    const used = [...sound.keys()].filter((at) => sound[at] !== 0);
    const edits = fc.array(fc.tuple(fc.constantFrom(...used), fc.nat(255)), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = Buffer.from(sound);
      for (const [at, byte] of changes) bytes[at] = byte;
      writeFileSync(path, bytes);
      const { layers, diagnostics } = await scanOf({ path });
      expect(layers.length + diagnostics.length).toBeGreaterThan(0);
    });
    await fc.assert(property, { seed: 6, numRuns: 300 });
  });
});
