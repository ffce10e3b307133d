import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { DIALECTS } from '../../../src-core/sql/dialects/registry';
import type { SqlPlan } from '../../../src-core/sql/plan/plan';
import { planSql } from '../../../src-core/sql/plan/planner';
import { writeDdl } from '../../../src-core/sql/plan/write';
import type { ExportSettings, Project, Property, Scalar } from '../../../src-core/model/project';
import { CADASTRE, PATTERN_CASES, projectOf, randomProjects } from '../../support/export-models';
import { ENGINES, runSpatiaLite, type Engine } from '../../support/sql-engines';

const RANDOM_DESIGNS = Number(process.env.SQL_DESIGNS ?? 20);
const AWKWARD = "it's a \\ 🌍\n; --";
const POINT = 'POINT(136.88 35.17)';

const SURVEY: Project = {
  ...projectOf(
    {
      name: 'order',
      primaryKey: ['id'],
      indexes: [{ properties: ['natural', 'small'], unique: true }],
      properties: [
        { name: 'id', type: 'int64', generated: true },
        { name: 'natural', required: true, length: 4 },
        { name: 'tag', unique: true, length: 10 },
        { name: 'small', type: 'int16' },
        { name: 'share', type: 'float32', min: 0, max: 0.1 },
        { name: 'big', type: 'int64', max: '9007199254740993' },
        { name: 'price', type: 'decimal', precision: 6, scale: 2 },
        { name: 'since', type: 'date', min: '1900-01-01' },
        { name: 'seen', type: 'datetime', max: '2030-01-01T00:00:00+02:00' },
        { name: 'opens', type: 'time', min: '08:00' },
        { name: 'key', type: 'uuid', generated: true, required: true },
        { name: 'open', type: 'boolean', default: true, required: true },
        { name: 'kind', propertyType: 'Kind', default: AWKWARD, indexed: true },
        { name: 'rank', type: 'int16', values: [{ value: 1 }, { value: 2 }] },
        { name: 'note', indexed: true },
        { name: 'address', properties: [{ name: 'street', required: true }, { name: 'town' }] },
        { name: 'user', type: 'int64', references: { featureType: 'user', property: 'id' } },
        { name: 'geom', required: true, geometry: { type: 'Point', crs: 'EPSG:4326' } },
        { name: 'plot', geometry: { type: 'Polygon', crs: 'EPSG:28992', valid: true } },
      ],
    },
    {
      name: 'user',
      primaryKey: ['id'],
      properties: [
        { name: 'id', type: 'int64' },
        { name: 'kind', propertyType: 'Kind', length: 30 },
        { name: 'last', type: 'int64', references: { featureType: 'order', property: 'id' } },
      ],
    },
  ),
  propertyTypes: [
    { name: 'Kind', values: [{ value: 'shop', label: AWKWARD }, { value: AWKWARD }] },
  ],
};

type Row = Record<string, Scalar | null | { sql: string }>;

const VALID: Row = {
  ...{ natural: 'é名ab', tag: 'a', small: 32767, share: 0.1, big: '9007199254740993' },
  ...{ price: '9999.99', since: '1900-01-01', seen: '2029-12-31T22:00:00Z', opens: '08:00:00' },
  ...{ rank: 2, address_street: 'High', address_town: 'Ely', user: 1, geom: POINT },
  plot: 'POLYGON((0 0,1 0,1 1,0 0))',
};

/** Each differs in one way from a row that is accepted. */
const BROKEN: Record<string, Row> = {
  key: { id: 1 },
  required: { natural: null },
  length: { natural: 'abcde' },
  unique: { tag: 'a' },
  'unique together': { natural: 'é名ab', small: 32767 },
  'integer size': { small: 32768 },
  minimum: { share: -0.1 },
  maximum: { share: 0.11 },
  'exact maximum': { big: '9007199254740994' },
  digits: { price: '10000' },
  'earliest date': { since: '1899-12-31' },
  'real date': { since: '2023-02-30' },
  'latest moment': { seen: '2029-12-31T22:00:01Z' },
  'earliest time': { opens: '07:59:59' },
  uuid: { key: 'nonsense' },
  code: { kind: 'farm' },
  'letter case of a code': { kind: 'SHOP' },
  'space after a code': { kind: 'shop ' },
  'numeric code': { rank: 3 },
  'required member': { address_town: 'Ely' },
  relation: { user: 2 },
  'required shape': { geom: null },
  'kind of shape': { geom: 'LINESTRING(0 0,1 1)' },
};

describe.each(DIALECTS.filter(({ id }) => id in ENGINES))('$label', (dialect) => {
  const { id, identifier } = dialect;
  let engine: Engine;
  beforeAll(async () => {
    engine = await ENGINES[id]!();
  });
  afterAll(() => engine?.stop());

  const planOf = (project: Project, settings: ExportSettings = {}) =>
    planSql(project, { settings }, dialect);
  const create = (plan: SqlPlan) => ({ sql: writeDdl(plan, dialect), fresh: true });
  const named = (name: string) =>
    identifier(dialect.letterCase === 'upper' ? name.toUpperCase() : name);
  const tableOf = (plan: SqlPlan, name: string) =>
    plan.tables.find(({ type }) => type.name === name)!;
  const columnOf = (plan: SqlPlan, type: string, name: string) =>
    tableOf(plan, type).columns.find((column) => column.name.toLowerCase() === name)!;

  function insert(plan: SqlPlan, type: string, row: Row) {
    const values = Object.entries(row).map(([name, value]) => {
      const column = columnOf(plan, type, name);
      if (value === null || typeof value === 'object') return value?.sql ?? 'NULL';
      return column.property.type === 'geometry'
        ? dialect.geometryValue(`'${value}'`, 'wkt', column)
        : dialect.literal(value, column.property.type);
    });
    return {
      sql: `INSERT INTO ${named(type)} (${Object.keys(row).map(named)}) VALUES (${values})`,
    };
  }
  const count = (table: string, condition: string) => ({
    sql: `SELECT count(*) FROM ${named(table)} WHERE ${condition}`,
  });
  const errorsOf = (scripts: { sql: string }[]) =>
    engine.runEach(scripts).flatMap(({ error }, index) => (error ? [`${index}: ${error}`] : []));

  it.each(['checks', 'tables'] as const)(
    'takes valid rows and refuses each kind of broken one, with code lists as %s',
    (codeLists) => {
      const plan = planOf(SURVEY, { codeLists });
      const order = (row: Row) => insert(plan, 'order', { natural: 'x', geom: POINT, ...row });
      const otherCrs = { ...columnOf(plan, 'order', 'geom'), srid: 28992 };
      const canValidate = !plan.diagnostics.some(({ path }) => path.endsWith('/valid'));
      expect(canValidate).toBe(id === 'postgis' || id === 'spatialite');
      const accepted = [
        create(plan),
        insert(plan, 'user', { id: 1 }),
        order(VALID),
        order({ tag: 'A', kind: 'shop' }),
        order({}),
        order({}),
        insert(plan, 'user', { id: 3, last: 1, kind: AWKWARD }),
      ];
      const refused = Object.entries({
        ...Object.fromEntries(Object.entries(BROKEN).map(([why, row]) => [why, order(row)])),
        crs: order({ geom: { sql: dialect.geometryValue(`'${POINT}'`, 'wkt', otherCrs) } }),
        'relation in a cycle': insert(plan, 'user', { id: 4, last: 999 }),
        'shared code': insert(plan, 'user', { id: 5, kind: 'farm' }),
        ...(canValidate && { validity: order({ plot: 'POLYGON((0 0,1 1,1 0,0 1,0 0))' }) }),
      });
      const awkward = dialect.literal(AWKWARD, 'text');
      const counts = [count('order', `${named('kind')} = ${awkward} AND ${named('open')}`)];
      if (codeLists === 'tables')
        counts.push(count('kind_codes', `${named('label')} = ${awkward}`));

      const outcomes = engine.runEach([...accepted, ...counts, ...refused.map(([, one]) => one)]);
      expect(outcomes.splice(0, accepted.length).filter(({ error }) => error)).toEqual([]);
      expect(outcomes.splice(0, counts.length)).toEqual(
        [{ rows: '3' }, { rows: '1' }].slice(0, counts.length),
      );
      expect(refused.filter((_, index) => !outcomes[index]!.error).map(([why]) => why)).toEqual([]);
      expect(
        outcomes.filter(({ error }) => /syntax error|your SQL syntax|no such/i.test(error!)),
      ).toEqual([]);
      expect(plan.lookups).toHaveLength(codeLists === 'tables' ? 2 : 0);
    },
  );

  it('keeps longitude first from WKT and WKB, and heights and measures unless it says otherwise', () => {
    const geometry = { type: 'Point', crs: 'EPSG:4326' } as const;
    const plan = planOf(
      projectOf({
        name: 't',
        properties: [
          { name: 'a', geometry },
          { name: 'b', geometry },
          { name: 'c', geometry: { ...geometry, z: true, m: true } },
        ],
      }),
    );
    const wkb = '01010000005c8fc2f5281c6140f6285c8fc2954140';
    const bytes = id === 'postgis' ? `'\\x${wkb}'::bytea` : `X'${wkb}'`;
    const isFlat = plan.diagnostics.some(({ path }) => path.endsWith('/geometry/m'));
    const text = (name: string) => ({
      sql: `SELECT ${id === 'h2' ? `CAST(${named(name)} AS VARCHAR)` : `ST_AsText(${named(name)})`} FROM ${named('t')}`,
    });
    const b = { sql: dialect.geometryValue(bytes, 'wkb', columnOf(plan, 't', 'b')) };
    const row = insert(plan, 't', { a: POINT, b, c: isFlat ? POINT : 'POINT ZM (1 2 3 4)' });
    const outcomes = engine.runEach([create(plan), row, ...['a', 'b', 'c'].map(text)]);
    expect(
      outcomes.slice(2).map(({ rows, error }) => error ?? /\((.*)\)/.exec(rows!)?.[1]),
    ).toEqual(['136.88 35.17', '136.88 35.17', id === 'mariadb' ? '136.88 35.17' : '1 2 3 4']);
  });

  it('takes and refuses the same texts as each pattern, or warns that it cannot', () => {
    const properties = PATTERN_CASES.map(([pattern], index) => ({ name: `p${index}`, pattern }));
    const plan = planOf(projectOf({ name: 't', properties }));
    if (id === 'spatialite') {
      const warned = plan.diagnostics.filter(
        ({ severity, path }) => severity === 'warning' && path.endsWith('/pattern'),
      );
      expect(warned).toHaveLength(properties.length);
      return;
    }
    const cases = PATTERN_CASES.flatMap(([pattern, takes, refuses], index) =>
      [...takes, ...refuses].map((text) => ({ pattern, text, index, fits: takes.includes(text) })),
    );
    const inserts = cases.map(({ index, text }) => insert(plan, 't', { [`p${index}`]: text }));
    const [created, ...outcomes] = engine.runEach([create(plan), ...inserts]);
    expect(created!.error).toBeUndefined();
    expect(cases.filter(({ fits }, index) => fits === Boolean(outcomes[index]!.error))).toEqual([]);
  });

  it('creates tables too wide for plain varchar columns, and still limits their text', () => {
    const wide = (columns: number, length: number) => {
      const properties = Array.from({ length: columns }, (_, at): Property => ({
        name: `p${at}`,
        length,
      }));
      return planOf(projectOf({ name: 't', properties }));
    };
    const plans = [wide(300, 50), wide(340, 254), wide(3, 16_000), wide(100, 254)];
    const last = plans.at(-1)!;
    const rows = [254, 255].map((length) => insert(last, 't', { p0: 'é'.repeat(length) }));
    expect(
      plans.flatMap(({ diagnostics }) => diagnostics).filter(({ severity }) => severity !== 'info'),
    ).toEqual([]);
    expect(errorsOf([...plans.map(create), ...rows])).toEqual([expect.stringMatching(/^5: /)]);
  });

  it('runs a rich design and random ones', () => {
    const plans = [CADASTRE, CADASTRE, ...randomProjects(RANDOM_DESIGNS)].map((project, index) =>
      planOf(project, { keepNames: index % 3 === 2, codeLists: index % 2 ? 'tables' : 'checks' }),
    );
    const scripts = plans.flatMap((plan) => {
      const probes = plan.tables.map(
        ({ name, columns }) =>
          `SELECT ${columns.map((column) => `t.${identifier(column.name)}`)} FROM ${identifier(name)} t;\n`,
      );
      return { ...create(plan), sql: create(plan).sql + probes.join('') };
    });
    expect(errorsOf(scripts)).toEqual([]);
  }, 120_000);
});

it('makes a SpatiaLite database of an empty file, with its shapes registered and indexed', () => {
  const spatialite = DIALECTS.find(({ id }) => id === 'spatialite')!;
  const script = writeDdl(planSql(CADASTRE, { settings: {} }, spatialite), spatialite);
  const rows = runSpatiaLite(':memory:', `${script} SELECT * FROM geometry_columns ORDER BY 2;`);
  expect(rows.split('\n').slice(-2)).toEqual([
    'parcel|geom|6|2|28992|1',
    'parcel|marker|1001|3|4326|1',
  ]);
});
