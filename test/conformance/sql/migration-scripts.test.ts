// The scripts of `ftstudio diff --to`, run on every database that can run here.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { writeDdl } from '../../../src-core/sql/plan/write';
import { loadSyntax } from '../../../src-core/sql/dialects/registry';
import { migrate } from '../../../src-core/sql/migrate';
import { planFor, writeMigration } from '../../../src-core/sql/migrate/script';
import type { Project, Property } from '../../../src-core/model/project';
import { comparable, design, inserts, survivors, TOWN, versionsOf } from '../../support/migrations';
import { ENGINES, type Engine, type Script } from '../../support/sql-engines';

const SEEDS = Number(process.env.MIGRATION_SEEDS ?? 3);

const OWN = "NOT LIKE '%geometry_columns%' AND tbl_name NOT LIKE 'spatial_ref%'";
const CATALOGUES: Record<string, string> = {
  postgis: `SELECT concat_ws(' ', attrelid::regclass, attname, format_type(atttypid, atttypmod), attnotnull,
      attidentity, pg_get_expr(adbin, adrelid), col_description(attrelid, attnum))
    FROM pg_attribute JOIN pg_class c ON c.oid = attrelid AND relkind = 'r' AND relnamespace = 't'::regnamespace
    LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum WHERE attnum > 0 AND NOT attisdropped
    UNION ALL SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 't'::regnamespace
    UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 't'
    UNION ALL SELECT concat(relname, obj_description(oid, 'pg_class')) FROM pg_class WHERE relnamespace = 't'::regnamespace`,
  mariadb: `SELECT concat_ws(' ', table_name, column_name, column_type, is_nullable, column_default, extra, column_comment)
    FROM information_schema.columns WHERE table_schema = 'test';
    SELECT concat_ws(' ', table_name, index_name, column_name, non_unique) FROM information_schema.statistics WHERE table_schema = 'test';
    SELECT concat(table_name, if(level = 'Table', constraint_name, ''), check_clause) FROM information_schema.check_constraints WHERE constraint_schema = 'test';
    SELECT concat_ws(' ', table_name, constraint_name, column_name, referenced_table_name, referenced_column_name)
    FROM information_schema.key_column_usage WHERE table_schema = 'test'`,
  spatialite: `SELECT sql FROM sqlite_master WHERE type IN ('table', 'index') AND tbl_name ${OWN};
    SELECT * FROM geometry_columns; PRAGMA foreign_key_check`,
  h2: `SELECT CONCAT_WS(' ', TABLE_NAME, COLUMN_NAME, DATA_TYPE, CHARACTER_MAXIMUM_LENGTH, NUMERIC_PRECISION, NUMERIC_SCALE,
      IS_NULLABLE, IS_IDENTITY, COLUMN_DEFAULT, REMARKS, GEOMETRY_TYPE, GEOMETRY_SRID) FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_SCHEMA = 'PUBLIC'
    UNION ALL SELECT CONCAT_WS(' ', TABLE_NAME, CONSTRAINT_NAME, COLUMN_NAME) FROM INFORMATION_SCHEMA.CONSTRAINT_COLUMN_USAGE
    UNION ALL SELECT CONCAT(CONSTRAINT_NAME, CHECK_CLAUSE) FROM INFORMATION_SCHEMA.CHECK_CONSTRAINTS
    UNION ALL SELECT CONCAT_WS(' ', TABLE_NAME, INDEX_NAME) FROM INFORMATION_SCHEMA.INDEXES WHERE NOT IS_GENERATED`,
};

type Shape = NonNullable<Property['geometry']>;
const shape = (type: Shape['type'], crs?: string, more = {}) => ({
  geometry: { type, crs, ...more },
});
const decimal = (precision: number, scale: number) =>
  ({ type: 'decimal', precision, scale }) as const;

/** From, to, a value that fits, what it reads as afterwards, and a value that does not fit. */
type Case = [Partial<Property>, Partial<Property>, string, RegExp, string?];
const CONVERSIONS: Case[] = [
  [{ length: 9 }, { length: 3 }, 'abc', /^abc$/, 'abc '],
  [{ type: 'int32' }, { type: 'int16' }, '-32768', /^-32768$/, '32768'],
  [{ type: 'float64' }, { type: 'int32' }, '12', /^12$/, '12.5'],
  [{ type: 'float64' }, decimal(5, 2), '0.1', /^0.10?$/, '0.125'],
  [{ type: 'float64' }, { type: 'text' }, '0.25', /^0.25$/],
  [decimal(8, 3), decimal(5, 1), '1234.5', /^1234.5$/, '1.25'],
  [decimal(8, 3), decimal(4, 3), '9.999', /^9.999$/, '10'],
  [{ type: 'int64' }, { type: 'float64' }, '1024', /^1024(.0)?$/, '9007199254740993'],
  [{ type: 'int32' }, { length: 2 }, '99', /^99$/, '100'],
  [{ type: 'int32' }, { type: 'boolean' }, '1', /^(1|t|TRUE)$/, '2'],
  [{ type: 'boolean' }, { type: 'text' }, 'true', /^true$/],
  [{}, { type: 'int32' }, '-7', /^-7$/, '007'],
  [{}, { type: 'int16' }, '7', /^7$/, 'seven'],
  [{}, decimal(4, 1), '1.5', /^1.5$/, '1.55'],
  [{}, { type: 'date' }, '2024-02-29', /^2024-02-29$/, '2023-02-29'],
  [{}, { type: 'datetime' }, '2024-02-29T10:00:00Z', /^2024-02-29.10:00:00/, 'noon'],
  [
    { type: 'datetime' },
    { type: 'date' },
    '2024-02-29T00:00:00Z',
    /^2024-02-29$/,
    '2024-02-29T00:00:01Z',
  ],
  [{ length: 5 }, { length: 5, maxOccurs: 3 }, 'a', /^(\{a\}|\["a"\])$/],
  [{ type: 'int32' }, { type: 'int32', min: 1 }, '1', /^1$/, '0'],
  [{ length: 5 }, { length: 5, values: [{ value: 'a' }] }, 'a', /^a$/, 'A'],
  [
    shape('Polygon', 'EPSG:4326'),
    shape('MultiPolygon', 'EPSG:4326'),
    'POLYGON((0 0,1 0,1 1,0 0))',
    /MULTIPOLYGON ?\(\(\(0 0, ?1 0/,
  ],
  [
    shape('Geometry', 'EPSG:4326'),
    shape('MultiPoint', 'EPSG:4326'),
    'POINT(1 2)',
    /MULTIPOINT/,
    'LINESTRING(0 0,1 1)',
  ],
  [shape('Point'), shape('Point', 'EPSG:28992'), 'POINT(1 2)', /POINT ?\(1 2\)/],
];
const SPLIT: Case = [
  shape('MultiPoint', 'EPSG:4326'),
  shape('Point', 'EPSG:4326'),
  'MULTIPOINT(1 2)',
  /^POINT\(1 2\)/,
  'MULTIPOINT(1 2,3 4)',
];
const TRANSFORMS: Case[] = [
  [
    shape('Point', 'EPSG:28992'),
    shape('MultiPoint', 'EPSG:4326'),
    'POINT(155000 463000)',
    /^MULTIPOINT\(+5\.3872\d* 52\.1551/,
  ],
  [
    shape('Point', 'EPSG:4326'),
    shape('Point', 'EPSG:4326', { z: true }),
    'POINT(1 2)',
    /Z ?\(1 2 0\)/,
  ],
];
const MORE: Record<string, Case[]> = {
  postgis: [
    SPLIT,
    ...TRANSFORMS,
    [{ maxOccurs: 3 }, { type: 'int32' }, '{7}', /^7$/, '{7,8}'],
    [{ maxOccurs: 3 }, { length: 2, maxOccurs: 3 }, '{a,bc}', /^\{a,bc\}$/, '{a,bcd}'],
    [{ maxOccurs: 3 }, { type: 'int16', maxOccurs: 3 }, '{1,2}', /^\{1,2\}$/, '{1,x}'],
    [{ type: 'float64' }, { type: 'decimal' }, '0.12345678901234568', /^0.12345678901234568$/],
    [{ type: 'float64' }, { type: 'float32' }, '0.1', /^0.1$/, '0.123456789'],
  ],
  spatialite: [SPLIT, ...TRANSFORMS],
  mariadb: [SPLIT],
};

describe.each(Object.keys(ENGINES))('%s', async (id) => {
  const syntax = await loadSyntax(id);
  const { dialect } = syntax;
  let engine: Engine;
  beforeAll(async () => void (engine = await ENGINES[id]!()));
  afterAll(() => engine.stop());

  const plan = (project: Project) => planFor(project, syntax);
  const create = (project: Project) => ({ sql: writeDdl(plan(project), dialect), fresh: true });
  function scriptFor(older: Project, newer: Project): Script {
    const { steps, diagnostics } = migrate(plan(older), plan(newer), syntax);
    expect(diagnostics).toEqual([]);
    return { sql: writeMigration(steps, plan(newer), syntax) };
  }

  test('random edits leave the schema of a fresh create, and the values', () => {
    const scripts: Script[] = [];
    const catalogue = { sql: CATALOGUES[id]! };
    const expectations = Array.from({ length: SEEDS }, (_, seed) => {
      const versions = [TOWN, ...versionsOf(seed, 3, id)];
      const last = versions.at(-1)!;
      scripts.push(create(TOWN), { sql: inserts(plan(TOWN), dialect) });
      scripts.push(...versions.slice(1).map((newer, at) => scriptFor(versions[at]!, newer)));
      const values = survivors(plan(last), dialect).map((one) => ({
        ...one,
        at: scripts.push(one) - 1,
      }));
      return { seed, values, migrated: scripts.push(catalogue, create(last), catalogue) - 3 };
    });

    const outcomes = engine.runEach(scripts);
    outcomes.forEach(({ error }, at) => expect(error, scripts[at]!.sql).toBeUndefined());
    const linesAt = (at: number) => outcomes[at]!.rows!.split('\n').sort();
    for (const { seed, values, migrated } of expectations) {
      expect(linesAt(migrated).length).toBeGreaterThan(10);
      expect(linesAt(migrated), `seed ${seed}`).toEqual(linesAt(migrated + 2));
      for (const { at, lines, sql } of values) {
        expect(comparable(outcomes[at]!.rows!), `seed ${seed}: ${sql}`).toEqual(lines);
      }
    }
  });

  test('a value is converted exactly, or the script stops and leaves it', () => {
    const cases = [...CONVERSIONS, ...(MORE[id] ?? [])];
    const scripts: Script[] = [];
    const places = cases.map(([from, to, good, , bad]) => {
      const [older, newer] = [from, to].map((one) =>
        design({ name: 't', properties: [{ name: 'v', ...one }] }),
      ) as [Project, Project];
      const column = plan(older).tables[0]!.columns[0]!;
      const { type } = column.property;
      const insert = (value: string) => {
        const literal = from.geometry
          ? dialect.geometryValue(`'${value}'`, 'wkt', column)
          : dialect.literal(type === 'boolean' ? true : value, type);
        return `INSERT INTO t VALUES (${literal}), (NULL);`;
      };
      const asText = id === 'h2' ? 'CAST(v AS VARCHAR)' : from.geometry ? 'ST_AsText(v)' : 'v';
      const read = { sql: `SELECT ${asText} FROM t WHERE v IS NOT NULL` };
      const filled = (value: string) => ({ sql: create(older).sql + insert(value), fresh: true });
      const script = scriptFor(older, newer);
      const start = scripts.length;
      scripts.push(filled(good), script, read);
      if (bad) scripts.push(filled(bad), read, script, read);
      return start;
    });

    const outcomes = engine.runEach(scripts);
    for (const [index, [, , , expected, bad]] of cases.entries()) {
      const at = places[index]!;
      const [made, ran, read, , before, stopped, after] = outcomes.slice(at);
      const { sql } = scripts[at + 1]!;
      expect.soft(made!.error ?? ran!.error, sql).toBeUndefined();
      expect.soft(read!.rows, sql).toMatch(expected);
      if (!bad) continue;
      expect.soft(stopped!.error, sql).toMatch(/rows do not fit|rows_must_fit/);
      expect.soft(after!.rows, sql).toBe(before!.rows);
    }
  });
});
