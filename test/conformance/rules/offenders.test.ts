// The rows that we count as offenders are those that a database refuses.
import type { Geometry } from 'geojson';
import Database from 'libsql';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { violatingRows } from '../../../src-core/data/check';
import { checkDesign } from '../../../src-core/editing/checks';
import { createTableSql, storedDatetime } from '../../../src-core/formats/geopackage/ddl';
import { planGeopackage } from '../../../src-core/formats/geopackage/target';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { wktAt } from '../../../src-core/geometry/wkt-writer';
import type { Scalar } from '../../../src-core/model/project';
import type { FeatureRule } from '../../../src-core/model/rules';
import { mariadb } from '../../../src-core/sql/dialects/mariadb/create';
import { postgis } from '../../../src-core/sql/dialects/postgis/create';
import { planSql } from '../../../src-core/sql/plan/planner';
import { createTable } from '../../../src-core/sql/plan/write';
import type { Dialect } from '../../../src-core/sql/syntax/dialect';
import { checkBothWays, importTables } from '../../support/live-tables';
import { startMariaDb, type MariaDb } from '../../support/mariadb';
import { dataOf, memoryLayer, projectOf, typeOf, type Fields } from '../../support/memory-layer';
import { startPostgres, type Postgres } from '../../support/postgres';
import { COLUMNS, randomRows, randomRules } from '../../support/random-rules';

const rows = randomRows(80, 1);
const rules = randomRules(250, 2);
const properties = [
  { name: 'id', type: 'int32' as const },
  ...COLUMNS.map(([property]) => property),
];
const fields: Fields = { id: ['int32', rows.map((_, id) => id)] };
for (const [at, [{ name, type = 'text', geometry }]] of COLUMNS.entries())
  fields[name] = [geometry ? 'geometry' : type, rows.map((row) => row[at]!)];
const layer = memoryLayer(fields);
const projectWith = (own: FeatureRule[]) => projectOf(typeOf('t', properties, { rules: own }));

/** The ids of the offenders, by rule. */
async function offendersOf(own: FeatureRule[]): Promise<Map<string, string>> {
  const data = dataOf(projectWith(own), { t: layer });
  const found = new Map<string, string>();
  for (const { name } of own)
    found.set(name, (await violatingRows(data, { name, rule: 'check', property: '' })).join());
  return found;
}

/** `refused` has the ids that a database refused, for the rules that it holds. */
function expectSame(refused: Map<string, string>, fewest: number) {
  const differing = rules.flatMap((rule) =>
    refused.has(rule.name) && refused.get(rule.name) !== ours.get(rule.name)
      ? { ...rule, ours: ours.get(rule.name), theirs: refused.get(rule.name) }
      : [],
  );
  expect(differing).toEqual([]);
  expect(refused.size).toBeGreaterThanOrEqual(fewest * rules.length);
}

/** Makes the table "source" with all rows, and gives the checks that the dialect holds. */
function fill(dialect: Dialect, run: (sql: string) => string) {
  const [table] = planSql(projectWith(rules), { settings: {} }, dialect).tables;
  const cellsOf = (row: (Scalar | Geometry | null)[]) =>
    row.map((value, at) => {
      const column = table!.columns[at]!;
      if (value === null) return 'NULL';
      if (typeof value !== 'object') return dialect.literal(value, column.property.type);
      return dialect.geometryValue(
        `'${wktAt(buildGeometryColumn([value], {}), 0)}'`,
        'wkt',
        column,
      );
    });
  run(`${createTable({ ...table!, name: 'source', ruleChecks: [] }, dialect)};
    INSERT INTO source VALUES ${rows.map((row, id) => `(${cellsOf([id, ...row]).join()})`).join()}`);
  return table!.ruleChecks!;
}

const byRule = (lines: string) =>
  new Map(lines.split('\n').map((line) => line.split(':') as [string, string]));

let ours: Map<string, string>;
let postgres: Postgres;
let maria: MariaDb;
beforeAll(async () => {
  [postgres, maria, ours] = await Promise.all([
    startPostgres(),
    startMariaDb(),
    offendersOf(rules),
  ]);
}, 120_000);
afterAll(async () => {
  postgres?.stop();
  await maria?.stop();
});

/** The offenders that a server finds by SQL, beside those found by reading its rows. */
async function expectSameOnServer(url: string) {
  const { project } = await importTables(url, 'source');
  const { source } = project.featureTypes[0]!;
  const read = properties.map((one) => ({ ...one, from: one.name.toLowerCase() }));
  const featureTypes = [{ name: 't', source, properties: read, rules: rules.slice(0, 60) }];
  const { counts } = await checkBothWays({
    project: { ...project, featureTypes },
    baseDir: '/',
    typeName: 't',
  });
  expect(Object.keys(counts).length).toBeGreaterThan(20);

  featureTypes[0]!.rules = [{ name: 'kept', check: 'end - start < 30000' }];
  featureTypes[0] = { ...featureTypes[0]!, properties: read.filter(({ type }) => type === 'date') };
  const kept = await checkBothWays({
    project: { ...project, featureTypes },
    baseDir: '/',
    typeName: 't',
  });
  expect(kept).toEqual({ counts: {}, fetched: 0 });
}

describe('for random rules and rows', () => {
  it('the rules are sound, and most split the rows', () => {
    expect(checkDesign(projectWith(rules))).toEqual([]);
    const splitting = [...ours.values()].filter(
      (ids) => ids !== '' && ids.split(',').length < rows.length,
    );
    expect(splitting.length).toBeGreaterThan(0.7 * rules.length);
  });

  it('PostGIS refuses exactly our offenders, in any time zone', () => {
    postgres.run('CREATE EXTENSION postgis');
    const checks = fill(postgis, postgres.run);
    const tries = checks.map(
      ({ name, condition }) => `ALTER TABLE t ADD CONSTRAINT ${name} CHECK (${condition});
        SELECT '${name}:' || refused(); TRUNCATE t; ALTER TABLE t DROP CONSTRAINT ${name};`,
    );
    const lines = postgres.run(`SET timezone = 'America/Denver'; CREATE TEMP TABLE t (LIKE source);
      CREATE FUNCTION refused() RETURNS text LANGUAGE plpgsql AS $$ DECLARE one source; ids int[] := '{}'; BEGIN
        FOR one IN SELECT * FROM source ORDER BY id LOOP
          BEGIN INSERT INTO t SELECT one.*; EXCEPTION WHEN check_violation THEN ids := ids || one.id; END;
        END LOOP;
        RETURN array_to_string(ids, ',');
      END $$; ${tries.join('\n')}`);
    expectSame(byRule(lines), 1);
  }, 120_000);

  it('a check that PostGIS gives back imports as a rule with the same offenders', async () => {
    const [table] = planSql(projectWith(rules), { settings: { keepNames: true } }, postgis).tables;
    postgres.run(createTable({ ...table!, name: 'checked' }, postgis));
    const { project } = await importTables(postgres.url, 'checked');
    const [type] = project.featureTypes;
    // A part of a check with several may become a constraint of one property instead.
    const single = table!.ruleChecks!.filter(
      ({ source }) => !['and', 'cases'].includes(source.condition.kind),
    );
    const whole = type!.rules!.filter(({ name }) => single.some((one) => one.name === name));
    expectSame(await offendersOf(whole), 0.5);
  }, 120_000);

  it('PostGIS finds them by SQL', () => expectSameOnServer(postgres.url), 120_000);

  it('MariaDB refuses exactly our offenders', () => {
    const tries = fill(mariadb, maria.run).map(
      ({
        name,
        condition,
      }) => `CREATE OR REPLACE TEMPORARY TABLE t (CHECK (${condition})) ENGINE=Aria COLLATE utf8mb4_nopad_bin SELECT * FROM source LIMIT 0;
        INSERT IGNORE INTO t SELECT * FROM source;
        SELECT concat('${name}:', coalesce(group_concat(id ORDER BY id), '')) FROM source WHERE id NOT IN (SELECT id FROM t);`,
    );
    expectSame(byRule(maria.run(tries.join('\n'))), 0.85);
  }, 120_000);

  it('MariaDB finds them by SQL', () => expectSameOnServer(maria.url), 120_000);

  it('a GeoPackage refuses exactly our offenders', () => {
    const [table] = planGeopackage(projectWith(rules)).tables;
    const stored = rows.map((row, id) => [
      id,
      ...row.map((value, at) => {
        const { type } = COLUMNS[at]![0];
        if (typeof value === 'object') return value && 'a shape';
        if (type === 'datetime') return storedDatetime(String(value));
        return type === 'boolean' ? Number(value) : value;
      }),
    ]);
    const db = new Database(':memory:');
    const refused = table!.ruleChecks!.map((check): [string, string] => {
      db.exec(`DROP TABLE IF EXISTS t; ${createTableSql({ ...table!, ruleChecks: [check] })}`);
      const insert = db.prepare(
        `INSERT OR IGNORE INTO t VALUES (NULL${', ?'.repeat(properties.length)})`,
      );
      return [check.name, stored.flatMap((row, id) => (insert.run(row).changes ? [] : id)).join()];
    });
    db.close();
    expectSame(new Map(refused), 0.75);
  }, 120_000);
});
