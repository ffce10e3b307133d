// What pg_dump writes of a real PostGIS database comes back as its design.
import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { applyCheckText } from '../../../src-core/sql/read/checks';
import { readTypeText } from '../../../src-core/sql/read/types';
import { resolveTypes, type ResolvedType } from '../../../src-core/model/resolve';
import { compilePattern } from '../../../src-core/values/pattern';
import { readText } from '../../support/designs';
import { CADASTRE, PATTERN_CASES, planFor, projectOf } from '../../support/export-models';
import { startPostgres, type Postgres } from '../../support/postgres';

let server: Postgres;
beforeAll(async () => {
  server = await startPostgres();
  server.run('CREATE EXTENSION postgis');
}, 120_000);
afterAll(() => server.stop());

/** Runs a script in a schema of its own, and dumps that with its data. */
function dumpOf(schema: string, script: string, ...options: string[]): string {
  server.run(`CREATE SCHEMA ${schema}; SET search_path = ${schema}, public;\n${script}`);
  return execFileSync('pg_dump', ['-n', schema, ...options, server.url], { encoding: 'utf8' });
}

const TOWN = `
CREATE TYPE surface AS ENUM ('asphalt', 'it''s gravel');
CREATE DOMAIN postcode AS varchar(7) NOT NULL CHECK (VALUE ~ '^[0-9]{4} ?[A-Z]{2}$');
CREATE TABLE district (code char(4) PRIMARY KEY, name text NOT NULL UNIQUE CHECK (name <> ''));
CREATE TABLE road (
  id serial PRIMARY KEY,
  uid uuid DEFAULT gen_random_uuid(),
  "Kind" varchar(10) DEFAULT 'minor' CHECK ("Kind" IN ('minor', 'major')),
  lanes smallint CHECK (lanes > 0 AND lanes < 9),
  slope real DEFAULT -1.5 CHECK (slope BETWEEN -12.5 AND 12.5),
  depth int CHECK (depth >= -40),
  toll numeric(6, 2) CHECK (toll IS NULL OR toll >= 0),
  osm bigint CHECK (osm <= 9007199254740993),
  note text CHECK (char_length(note) <= 200),
  opened date CHECK (opened >= '1900-01-01'),
  seen timestamptz DEFAULT now(),
  tags text[],
  surface surface DEFAULT 'asphalt',
  zip postcode,
  district char(4) REFERENCES district,
  geom geometry(MultiLineStringZ, 28992) NOT NULL CHECK (ST_IsValid(geom)),
  CONSTRAINT odd CHECK (lanes > depth % 9)
);
CREATE TABLE bridge (span float8, no bigint GENERATED ALWAYS AS IDENTITY) INHERITS (road);
CREATE TABLE reading (day date) PARTITION BY RANGE (day);
CREATE TABLE reading_2024 PARTITION OF reading FOR VALUES FROM ('2024-01-01') TO ('2025-01-01');
CREATE TABLE tree (id int);
SELECT AddGeometryColumn('tree', 'spot', 4326, 'POINT', 3, false);
CREATE INDEX ON road USING gist (geom);
CREATE INDEX ON road (opened);
CREATE UNIQUE INDEX one_per_zip ON road (zip, lanes);
CREATE VIEW majors AS SELECT id FROM road;
CREATE FUNCTION f() RETURNS int LANGUAGE plpgsql AS $$ BEGIN CREATE TABLE no (a int); RETURN 1; END $$;
COMMENT ON TABLE road IS 'Straße; the town''s';
COMMENT ON COLUMN road.lanes IS 'Both ways';
INSERT INTO district VALUES ('d1', E'it''s; CREATE TABLE x (\\n\\\\.');
`;

describe.each([[[]], [['--inserts', '--clean', '--quote-all-identifiers']]])(
  'pg_dump %j',
  (options: string[]) => {
    it('gives types, keys, checks, defaults and comments, and lists the rest by line', async () => {
      const dump = dumpOf(`town${options.length}`, TOWN, ...options);
      const { project, declared, type, losses } = await readText(dump);

      expect(project.featureTypes.map(({ name }) => name)).toEqual([
        'road',
        'bridge',
        'district',
        'reading',
        'tree',
      ]);
      expect(project.propertyTypes).toEqual([
        {
          name: 'postcode',
          type: 'text',
          required: true,
          length: 7,
          pattern: '[0-9]{4} ?[A-Z]{2}',
        },
        { name: 'surface', type: 'text', values: [{ value: 'asphalt' }, { value: "it's gravel" }] },
      ]);
      expect(declared('road')).toEqual({
        id: { type: 'int32', required: true, generated: true },
        uid: { type: 'uuid', generated: true },
        Kind: {
          type: 'text',
          length: 10,
          default: 'minor',
          values: [{ value: 'minor' }, { value: 'major' }],
        },
        lanes: { type: 'int16', min: 1, max: 8, description: 'Both ways' },
        slope: { type: 'float32', default: -1.5, min: -12.5, max: 12.5 },
        depth: { type: 'int32', min: -40 },
        toll: { type: 'decimal', precision: 6, scale: 2, min: '0' },
        osm: { type: 'int64', max: '9007199254740993' },
        note: { type: 'text', length: 200 },
        opened: { type: 'date', min: '1900-01-01', indexed: true },
        seen: { type: 'datetime', defaultTo: 'now' },
        tags: { type: 'text', maxOccurs: 'unbounded' },
        surface: { propertyType: 'surface', default: 'asphalt' },
        zip: { propertyType: 'postcode' },
        district: {
          type: 'text',
          length: 4,
          references: { featureType: 'district', property: 'code' },
        },
        geom: {
          type: 'geometry',
          required: true,
          geometry: { type: 'MultiLineString', crs: 'EPSG:28992', z: true, valid: true },
        },
      });
      expect(type('road')).toMatchObject({
        description: "Straße; the town's",
        primaryKey: ['id'],
        indexes: [{ name: 'one_per_zip', properties: ['zip', 'lanes'], unique: true }],
      });
      expect(type('bridge').extends).toBe('road');
      expect(declared('bridge')).toEqual({
        span: { type: 'float64' },
        no: { type: 'int64', required: true, generated: true },
      });
      expect(declared('district').name).toMatchObject({ required: true, unique: true });
      expect(declared('tree').spot?.geometry).toEqual({ type: 'Point', crs: 'EPSG:4326', z: true });

      const lines = dump.split('\n');
      const places = losses.map((loss) => lines[Number(/line (\d+)/.exec(loss)![1]) - 1]);
      expect(places).toEqual(
        [/FUNCTION/, /district"? character/, /CONSTRAINT "?odd/, /code"? character/, /VIEW/].map(
          (one) => expect.stringMatching(one),
        ),
      );
    });
  },
);

it('gives the same design as the script that made the tables', async () => {
  const script = planFor('postgis', CADASTRE).write();
  const shapeOf = ({ name, primaryKey, indexes, properties }: ResolvedType) => ({
    name,
    primaryKey,
    indexes,
    properties: properties.map((one) => one.declared),
  });
  const designOf = async (sql: string) =>
    resolveTypes((await readText(sql)).project)
      .map(shapeOf)
      .sort((a, b) => a.name.localeCompare(b.name));
  expect(await designOf(dumpOf('cadastre', script))).toEqual(await designOf(script));
});

it('gives patterns that take the same texts', async () => {
  const properties = PATTERN_CASES.map(([pattern], index) => ({ name: `p${index}`, pattern }));
  const script = planFor('postgis', projectOf({ name: 't', properties })).write();
  const { property } = await readText(dumpOf('patterns', script));
  PATTERN_CASES.forEach(([, takes, refuses], index) => {
    const pattern = compilePattern(property('t', `p${index}`).pattern!);
    expect([...takes, ...refuses].filter((text) => pattern.test(text))).toEqual(takes);
  });
});

it('reads types and checks as the catalog spells them', async () => {
  server.run(
    `CREATE TABLE live (use varchar(20)[] CHECK (use <@ '{a,"b c"}' AND cardinality(use) <= 2))`,
  );
  const { value } = await readTypeText(
    server.run(
      "SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'live'::regclass AND attnum = 1",
    ),
  );
  const check = server.run(
    "SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conrelid = 'live'::regclass",
  );
  expect(await applyCheckText(check, () => value)).toBe(true);
  expect(value).toEqual({
    type: 'text',
    length: 20,
    maxOccurs: 2,
    values: [{ value: 'a' }, { value: 'b c' }],
  });
});
