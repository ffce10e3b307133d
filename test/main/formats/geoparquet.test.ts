import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Property, Source } from '../../../src-core/model/project';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { projectOf } from '../../support/export-models';
import { folders, point, writeFeatures } from '../../support/exported';
import { quietJob, readLayer, reportOf } from '../../support/layers';
import { duck, geoMetadataOf } from '../../support/parquet';

const newFolder = folders();

async function parquetOf(query: string, options = '') {
  const path = join(newFolder(), 'rows.parquet');
  await duck(`COPY (${query}) TO '${path}' (FORMAT parquet ${options && `, ${options}`})`);
  return { path };
}

function geoOption(column: object): string {
  const geo = { version: '1.1.0', primary_column: 'g', columns: { g: column } };
  return `KV_METADATA {geo: '${JSON.stringify(geo)}'}`;
}

async function exported(properties: Property[], source?: Source) {
  const baseDir = newFolder();
  const path = join(baseDir, 'out.parquet');
  const project = projectOf({ name: 'rows', properties, source });
  const job = { project, baseDir, format: 'geoparquet', path, keepRejects: false, protect: [] };
  const { diagnostics } = await exportFiles({ ...job, withData: !!source }, quietJob);
  return { path, diagnostics };
}

/** In DuckDB's SQL, then our type and value. */
const VALUES: [string, string, unknown][] = [
  ['true', 'boolean', true],
  ['(-128)::TINYINT', 'int16', -128],
  ['65535::USMALLINT', 'int32', 65535],
  ['4294967295::UINTEGER', 'int64', 4294967295],
  ["'-9223372036854775808'::BIGINT", 'int64', '-9223372036854775808'],
  ['18446744073709551615::UBIGINT', 'decimal', '18446744073709551615'],
  ['(-0.05)::DECIMAL(4,3)', 'decimal', '-0.05'],
  ['1234567890123456.78::DECIMAL(18,2)', 'decimal', '1234567890123456.78'],
  [
    "'-1234567890123456789012345678.0123456789'::DECIMAL(38,10)",
    'decimal',
    '-1234567890123456789012345678.0123456789',
  ],
  ['0.1::FLOAT', 'float32', 0.1],
  ['0.1::DOUBLE', 'float64', 0.1],
  ["'Zoë 🌍'", 'text', 'Zoë 🌍'],
  ["''", 'text', ''],
  ["'\\xFF\\x00'::BLOB", 'binary', '/wA='],
  ["DATE '0001-01-01'", 'date', '0001-01-01'],
  ["TIME '23:59:59.00025'", 'time', '23:59:59.00025'],
  ["TIMESTAMP '1969-12-31 23:59:59.999999'", 'datetime', '1969-12-31T23:59:59.999999'],
  ["TIMESTAMPTZ '2024-02-29 01:00:00+02'", 'datetime', '2024-02-28T23:00:00Z'],
  ["'f1e2d3c4-0000-4000-8000-00000000000a'::UUID", 'uuid', 'f1e2d3c4-0000-4000-8000-00000000000a'],
  [`'{"n":12345678901234567890}'::JSON`, 'json', '{"n":12345678901234567890}'],
  ['[9007199254740993, NULL]', 'int64', '[9007199254740993,null]'],
  ['[]::TEXT[]', 'text', '[]'],
  [
    "{a: 1.5, b: [{c: DATE '2020-01-02', d: ['x', 'y']}, NULL, {c: NULL, d: []}]}",
    'object',
    '{"a":1.5,"b":[{"c":"2020-01-02","d":["x","y"]},null,{"c":null,"d":[]}]}',
  ],
];
const EVERY_TYPE = `SELECT ${VALUES.map(([sql], at) => `if(range = 1, NULL, ${sql}) AS c${at}`).join()} FROM range(3)`;

describe('reading', () => {
  it.each([
    'COMPRESSION snappy',
    'COMPRESSION zstd',
    'COMPRESSION gzip',
    'COMPRESSION brotli',
    'COMPRESSION lz4',
  ])('gives every type exactly, as a table, with %s', async (options) => {
    const source = await parquetOf(EVERY_TYPE, options);
    const { rows, shapes, codes } = await readLayer(source);
    const values = VALUES.map(([, , value]) => value);
    expect(rows).toEqual([values, values.map(() => null), values]);
    expect([shapes, codes]).toEqual([[], []]);
    const { schema } = await reportOf(source);
    expect(schema.properties.map(({ type }) => type)).toEqual(VALUES.map(([, type]) => type));
  });

  it('reads the encodings of Parquet 2', async () => {
    const query = `SELECT range::INT a, range * 3 b, range / 7 c, 'row ' || range d,
      nullif(range % 3, 0) = 1 e FROM range(3000)`;
    const { rows } = await readLayer(await parquetOf(query, 'PARQUET_VERSION v2'));
    expect(rows).toEqual(
      Array.from({ length: 3000 }, (_, n) => [
        n,
        3 * n,
        n / 7,
        `row ${n}`,
        [null, true, false][n % 3],
      ]),
    );
  });

  it('spells times and numbers as DuckDB does', async () => {
    const { path } = await parquetOf(`SELECT
      make_timestamp((hash(range) % 300000000000000000)::BIGINT - 62000000000000000) a,
      make_timestamp_ns((hash(range, 1) >> 2)::BIGINT - 2000000000000000000) b, a::TIME c, a::DATE d,
      (((hash(range, 2) % 2000000000) >> range % 30)::BIGINT - 5)::DECIMAL(12,0) * 0.000001 e,
      (hash(range, 3) % 100000)::INT || 'e' || range % 30 - 20 f, f::FLOAT g FROM range(2000)`);
    const theirs = (await duck(`SELECT COLUMNS(*)::TEXT FROM '${path}'`)) as string[][];
    expect((await readLayer({ path })).rows).toEqual(
      theirs.map(([a, b, c, d, e, f]) => [
        ...[a, b, c, d].map((text) => text!.replace(' ', 'T')),
        e!.replace(/\.?0*$/, ''),
        f,
        Number(f),
      ]),
    );
  });

  it('reads maps, lists of lists, intervals and nanoseconds', async () => {
    const source = await parquetOf(`SELECT MAP {1: [2], 3: []} a, [[1, 2], [], NULL, [3]] b,
      INTERVAL '14 months 3 days 1.5 seconds' c, '2020-01-01 00:00:00.123456789'::TIMESTAMP_NS d`);
    expect((await readLayer(source)).rows).toEqual([
      ['{"1":[2],"3":[]}', '[[1,2],[],null,[3]]', 'P14M3DT1.5S', '2020-01-01T00:00:00.123456789'],
    ]);
  });

  it('names what it cannot hold', async () => {
    const source = await parquetOf(`SELECT 'nan'::DOUBLE a, 'infinity'::DATE b, 1::VARIANT c`);
    const { rows, codes, diagnostics } = await readLayer(source);
    expect(rows).toEqual([[null, null]]);
    expect(codes).toEqual(['not-read', 'number-infinite', 'date-out-of-range']);
    expect(diagnostics[0]!.message).toContain('column "c" (VARIANT)');
  });

  it('picks rows, columns and areas across row groups', async () => {
    const source = await parquetOf(
      `SELECT range::INT n, [range, 1] l, ('POINT(' || range || ' 0)')::GEOMETRY g FROM range(9000)`,
      'ROW_GROUP_SIZE 2048',
    );
    const picked = await readLayer(source, { rows: [3, 2047, 2048, 8999, 9000], columns: ['l'] });
    expect(picked.rows.flat()).toEqual(['[3,1]', '[2047,1]', '[2048,1]', '[8999,1]']);
    const area = await readLayer(source, { bbox: [4095, -1, 5000, 1], columns: ['n'], limit: 3 });
    expect([area.numbers, area.rows.flat(), area.shapes]).toEqual([
      [4095, 4096, 4097],
      [4095, 4096, 4097],
      [],
    ]);
    expect((await readLayer(source, { limit: 2050 })).shapes.at(-1)).toEqual(point(2049, 0));
  });

  it("tells measures from heights in Parquet's own geometry type", async () => {
    const query = "SELECT 'LINESTRING M (0 0 7, 1 1 8)'::GEOMETRY g";
    const source = await parquetOf(query, "GEOPARQUET_VERSION 'NONE'");
    expect((await readLayer(source)).measures).toEqual([7, 8]);
    const { schema } = await reportOf(source);
    expect(schema.properties[0]!.geometry).toEqual({
      type: 'LineString',
      m: true,
      crs: 'EPSG:4326',
    });
  });

  const [a, b, c] = [
    [0, 0, 5],
    [4, 0, 6],
    [4, 4, 7],
  ];
  const ring = [a, b, c, a];
  const arrow = (part: unknown[]): string =>
    typeof part[0] === 'number'
      ? `{x: ${part[0]}::DOUBLE, y: ${part[1]}::DOUBLE, z: ${part[2]}::DOUBLE}`
      : `[${(part as unknown[][]).map(arrow).join()}]`;

  it.each([
    ['Point', b],
    ['LineString', [a, b]],
    ['Polygon', [ring, ring]],
    ['MultiPoint', [a, b]],
    ['MultiLineString', [[a, b], ring]],
    ['MultiPolygon', [[ring, ring], [ring]]],
  ])('reads a GeoArrow %s', async (type, coordinates) => {
    const empty = type === 'Point' ? "{x: 'nan'::DOUBLE, y: 'nan'::DOUBLE, z: 0::DOUBLE}" : '[]';
    const source = await parquetOf(
      `FROM (VALUES (NULL), (${arrow(coordinates)}), (${empty}), (${arrow(coordinates)})) t(g)`,
      geoOption({ encoding: type.toLowerCase() }),
    );
    const { shapes, codes } = await readLayer(source);
    const shape = { type, coordinates };
    expect([shapes, codes]).toEqual([[null, shape, { type, coordinates: [] }, shape], []]);
  });

  it('repairs shapes as every reader does, and keeps an unknown system unknown', async () => {
    const open = `SELECT ${arrow([[a, b, c]])} g`;
    const read = await readLayer(await parquetOf(open, geoOption({ encoding: 'polygon' })));
    expect([read.shapes[0], read.codes]).toEqual([
      { type: 'Polygon', coordinates: [ring] },
      ['ring-closed'],
    ]);
    const cut = await parquetOf(
      "SELECT '\\x01'::BLOB g",
      geoOption({ encoding: 'WKB', crs: null }),
    );
    expect((await readLayer(cut)).codes).toEqual(['crs-unknown', 'shape-damaged']);
  });

  it('names the file and the place of any damage', async () => {
    const { path } = await parquetOf(EVERY_TYPE, 'COMPRESSION uncompressed');
    const whole = readFileSync(path);
    const faultOf = (bytes: Uint8Array): Promise<string> => {
      writeFileSync(path, bytes);
      return readLayer({ path }).then(
        () => '',
        (error) => `${error.constructor.name}: ${error.message}`,
      );
    };
    expect(await faultOf(whole.subarray(0, 900))).toContain('rows.parquet is cut short');
    expect(await faultOf(Buffer.from('a,b\n1,2\n'))).toContain('is not a Parquet file');
    expect(await faultOf(Buffer.from(whole).fill(255, 4, 30))).toContain(
      'damaged in column "c0" of row group 1',
    );
    for (let at = 4; at < whole.length; at += 23) {
      const fault = await faultOf(Buffer.from(whole).fill(whole[at]! ^ 0x55, at, at + 1));
      expect(fault, `byte ${at}`).toMatch(/^$|^InputError: rows.parquet/);
    }
  });
});

describe('writing, as DuckDB reads it', () => {
  it('keeps every value', async () => {
    const source = await parquetOf(EVERY_TYPE);
    const { path } = await exported((await reportOf(source)).schema.properties, source);
    const textIn = (file: string) => duck(`SELECT COLUMNS(*)::TEXT FROM '${file}'`);
    expect(await textIn(path)).toEqual(await textIn(source.path));
    const typesIn = async (file: string) =>
      (await duck(`DESCRIBE FROM '${file}'`)).map(([, type]) => type);
    const [ours, theirs] = [await typesIn(path), await typesIn(source.path)];
    expect(ours.filter((type, at) => type !== theirs[at])).toEqual([
      'SMALLINT',
      'INTEGER',
      'BIGINT',
      'DECIMAL(20,0)',
    ]);
    // Wrong statistics would make DuckDB skip the row group.
    const conditions = VALUES.slice(0, 19).map(([sql], at) => `c${at} = ${sql}`);
    const found = await duck(`SELECT count(*) FROM '${path}' WHERE ${conditions.join(' AND ')}`);
    expect(found).toEqual([['2']]);
  });

  it('writes shapes with their system and boxes, in row groups', async () => {
    const source = await parquetOf(
      `SELECT range::INT bbox, (CASE range WHEN 0 THEN NULL
      WHEN 1 THEN 'LINESTRING ZM EMPTY' ELSE 'LINESTRING ZM (' || range || ' 1 2 3, 0 5 6 7)' END
      )::GEOMETRY g FROM range(70000)`,
      "GEOPARQUET_VERSION 'NONE'",
    );
    const geometry = { type: 'LineString', crs: 'EPSG:28992', z: true, m: true } as const;
    const { path, diagnostics } = await exported(
      [
        { name: 'bbox', type: 'int32' },
        { name: 'g', type: 'geometry', geometry },
      ],
      { ...source, crs: 'EPSG:28992' },
    );
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(diagnostics.map(({ message }) => message)).toContain(
      'GeoParquet 1.1 has no place for the measures of g.',
    );
    expect(await geoMetadataOf(path)).toMatchObject({
      version: '1.1.0',
      primary_column: 'g',
      columns: {
        g: {
          geometry_types: ['LineString Z'],
          crs: { type: 'ProjectedCRS', id: { authority: 'EPSG', code: 28992 } },
          bbox: [0, 1, 69999, 5],
          covering: { bbox: { xmin: ['bbox_2', 'xmin'] } },
        },
      },
    });
    expect(await duck(`SELECT ST_AsText(g) FROM '${path}' LIMIT 2`)).toEqual([
      [null],
      ['LINESTRING Z EMPTY'],
    ]);
    expect(
      await duck(`SELECT ST_AsText(g), bbox_2 FROM '${path}' WHERE bbox_2.xmax = 69999`),
    ).toEqual([['LINESTRING Z (69999 1 2, 0 5 6)', { xmin: 0, ymin: 1, xmax: 69999, ymax: 5 }]]);
    const groups = await duck(`SELECT num_row_groups FROM parquet_file_metadata('${path}')`);
    expect(groups).toEqual([['2']]);
    expect((await readLayer({ path }, { rows: [69999] })).rows).toEqual([[69999]]);
  });

  const OWN_SYSTEM =
    'PROJCS["Site",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",5.4321],PARAMETER["scale_factor",1],PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]';

  it.each([
    [{ crs: 'EPSG:4326' }, { crs: 'EPSG:4326' }],
    [{ crs: 'EPSG:25832+5709' }, { crs: 'EPSG:25832+5709' }],
    [{ wkt: OWN_SYSTEM }, { wkt: expect.stringContaining('5.4321') }],
    [{}, {}],
  ])('writes an empty file in %o', async (system, readBack) => {
    const geometry = { type: 'MultiPolygon', ...system } as const;
    const { path } = await exported([{ name: 'g', type: 'geometry', geometry }]);
    expect(await duck(`SELECT ST_AsText(g) FROM '${path}'`)).toEqual([]);
    const { schema } = await reportOf({ path });
    expect(schema.properties.map((one) => one.geometry)).toEqual([
      { type: 'MultiPolygon', ...readBack },
    ]);
  });

  it('says what it changes or refuses', async () => {
    const source = { path: join(newFolder(), 'rows.geojson') };
    const properties: Property[] = [
      { name: 'amount', type: 'decimal' },
      { name: 'seen', type: 'datetime' },
    ];
    writeFeatures(source.path, [[{ amount: '1.25', seen: '2020-01-01T10:00:00' }]]);
    const { path, diagnostics } = await exported(properties, source);
    expect(await duck(`SELECT amount, epoch(seen) FROM '${path}'`)).toEqual([['1.25', 1577872800]]);
    const codes = diagnostics.map(({ code }) => code);
    expect(codes).toEqual(expect.arrayContaining(['widened', 'zone-dropped', 'value-assumed']));

    writeFeatures(source.path, [[{ amount: '1', seen: '2020-01-01T10:00:00.1234567Z' }]]);
    const refused = await exported(properties, source);
    expect(JSON.stringify(refused.diagnostics)).toContain('finer than a microsecond');
  });
});
