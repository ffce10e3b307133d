import { describe, expect, it } from 'vitest';
import { findTarget } from '../../../src-core/formats/registry';
import { DIALECTS } from '../../../src-core/sql/dialects/registry';
import { planSql } from '../../../src-core/sql/plan/planner';
import type { Project, Property } from '../../../src-core/model/project';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';

const dialectOf = (id: string) => DIALECTS.find((dialect) => dialect.id === id)!;
const designOf = (...properties: Partial<Property>[]): Project =>
  projectOf({
    name: 't',
    primaryKey: ['id'],
    properties: [
      ...properties.map((property, index) => ({ name: `p${index}`, ...property })),
      { name: 'id', type: 'int64', generated: true },
    ],
  });
const lossesOf = (id: string, project: Project) =>
  planFor(id, project)
    .diagnostics.filter(({ severity }) => severity !== 'info')
    .map(({ code, path }) => code + path.replace(/^\/featureTypes\/0(\/properties\/0)?/, ''));

const point = { type: 'Point', crs: 'EPSG:4326' } as const;
const PROJECTS = randomProjects(15);

it.each<[string, Partial<Property>, string[], string]>([
  ['mysql', { geometry: point }, ['dropped'], '`p0` point SRID 4326,'],
  ['mysql', { geometry: point, required: true }, [], 'SPATIAL INDEX `t_p0_gix` (`p0`)'],
  ['mysql', { default: 'a\\' }, [], "longtext DEFAULT ('a\\\\')"],
  ['mysql', { unique: true }, ['narrowed'], '`p0` varchar(255)'],
  ['mysql', { unique: true, length: 769 }, ['dropped'], '`p0` varchar(769)'],
  ['mysql', { indexed: true }, [], '(`p0`(255))'],
  ['mysql', { type: 'int32', generated: true }, ['dropped/generated'], '`p0` int,'],
  ['mariadb', { geometry: { ...point, z: true }, required: true }, ['dropped/geometry/z'], 'point'],
  ['mariadb', { type: 'decimal' }, ['narrowed/precision'], 'decimal(65, 30)'],
  ['mariadb', { description: 'x'.repeat(1025) }, ['dropped'], `'${'x'.repeat(1021)}...'`],
  ['mariadb', { maxOccurs: 2, default: 'a' }, ['widened'], `json DEFAULT ('["a"]')`],
  ['spatialite', { pattern: 'a+' }, ['not-enforced/pattern'], '"p0" TEXT'],
  ['spatialite', { type: 'decimal', precision: 16 }, ['narrowed'], 'DECIMAL(16, 0)'],
  ['singlestore', { type: 'int32', min: 1 }, ['not-enforced/min'], 'CREATE ROWSTORE TABLE'],
  ['singlestore', { type: 'int32', unique: true }, ['dropped'], '`p0` int,'],
  ['singlestore', { geometry: point }, ['narrowed'], '`p0` geographypoint'],
  ['singlestore', { geometry: { type: 'MultiPoint' } }, ['narrowed', 'dropped'], '`p0` longblob'],
  ['sqlserver', { type: 'int32', unique: true }, [], 'WHERE [p0] IS NOT NULL'],
  ['sqlserver', { name: 'a]b', default: '$(x)' }, [], "[a]]b] nvarchar(max) DEFAULT N'$' + N'(x)'"],
  ['db2', { type: 'int32', unique: true }, [], 'EXCLUDE NULL KEYS'],
  ['db2', { type: 'time' }, ['narrowed'], '"P0" TIME'],
  ['db2', { geometry: point }, ['narrowed'], `'"T"', '"P0"', 'WGS84_SRS_1003'`],
  ['oracle', { type: 'boolean', required: true, default: true }, [], 'DEFAULT 1 NOT NULL'],
  ['oracle', { values: [{ value: '' }, { value: 'a' }] }, [], `"P0" IN ('a')`],
  ['oracle', { pattern: '.+' }, ['not-enforced/pattern'], '"P0" CLOB'],
  ['oracle', { name: 'a b', geometry: point }, ['dropped'], '"A B" SDO_GEOMETRY'],
])('%s takes %j with the losses %j', (id, property, losses, sql) => {
  expect(lossesOf(id, designOf(property))).toEqual(losses);
  expect(planFor(id, designOf(property)).write()).toContain(sql);
});

it('tells MySQL, and not MariaDB, that longitude comes first', () => {
  const values = ['mysql', 'mariadb'].map(dialectOf).map((dialect) => {
    const [table] = planSql(designOf({ geometry: point }), { settings: {} }, dialect).tables;
    return dialect.geometryValue('?', 'wkb', table!.columns[0]!);
  });
  expect(values).toEqual([
    "ST_GeomFromWKB(?, 4326, 'axis-order=long-lat')",
    'ST_GeomFromWKB(?, 4326)',
  ]);
});

it('refuses a table that a database cannot create', () => {
  const many = (count: number, property: Partial<Property>) =>
    designOf(...Array(count).fill(property));
  expect(lossesOf('mysql', many(1000, { type: 'float64' }))).toEqual(['row-too-wide']);
  expect(lossesOf('mysql', many(64, { type: 'int32', indexed: true }))).toEqual([
    'too-many-indexes',
  ]);
  expect(lossesOf('oracle', projectOf({ name: 't', properties: [] }))).toEqual(['no-columns']);
});

it('refuses two geometries that SpatiaLite would give the same triggers', () => {
  const project = projectOf(
    { name: 'a_b', properties: [{ name: 'c', geometry: point }] },
    { name: 'a', properties: [{ name: 'b_c', geometry: point }] },
  );
  expect(lossesOf('spatialite', project)).toEqual(['name-clash/featureTypes/1/properties/0/name']);
});

it('keeps long code lists within the limits of Oracle and SQL Server', () => {
  const project = designOf({
    type: 'int32',
    values: Array.from({ length: 1001 }, (_, value) => ({ value })),
  });
  expect(planFor('oracle', project).write()).toContain('999)\n    OR "P0" IN (1000)');
  const script = planFor('sqlserver', project, { settings: { codeLists: 'tables' } }).write();
  expect(script.match(/INSERT INTO/g)).toHaveLength(2);
});

it('says which dialects have not met a server', () => {
  const untried = DIALECTS.filter(({ id }) => findTarget(id)!.caveat).map(({ id }) => id);
  expect(untried).toEqual(['mysql', 'db2', 'singlestore', 'sqlserver', 'oracle']);
});

it('plans an edited project as it would plan it afresh', () => {
  const edits: ((project: Project) => Partial<Project>)[] = [
    ({ featureTypes }) => ({
      featureTypes: [{ name: 'parcel_pkey', properties: [] }, ...featureTypes],
    }),
    ({ featureTypes }) => ({ featureTypes: featureTypes.slice(1) }),
    ({ featureTypes }) => ({
      featureTypes: [...featureTypes, { name: 'owner_pkey', properties: [] }],
    }),
    ({ featureTypes }) => ({ featureTypes: featureTypes.slice(0, -1) }),
    ({ featureTypes: [first, ...others] }) => ({
      featureTypes: [
        { ...first!, properties: [...first!.properties, { name: 'added' }] },
        ...others,
      ],
    }),
    ({ propertyTypes }) => ({
      propertyTypes: propertyTypes!.map((one) => ({ ...one, length: 30 })),
    }),
  ];
  for (let project of [CADASTRE, ...PROJECTS]) {
    for (const edit of edits) {
      planFor('mariadb', project);
      project = { ...project, ...edit(project) };
      const [edited, fresh] = [project, structuredClone(project)].map((one) =>
        planFor('mariadb', one),
      );
      expect(edited!.write()).toBe(fresh!.write());
      expect(edited!.diagnostics).toEqual(fresh!.diagnostics);
    }
  }
});

describe.each(DIALECTS)('$label', (dialect) => {
  it('gives a shared code list one table, with its labels', () => {
    const project = {
      ...CADASTRE,
      ...designOf({ propertyType: 'LandUse' }, { propertyType: 'LandUse' }),
    };
    const { lookups, tables } = planSql(project, { settings: { codeLists: 'tables' } }, dialect);
    expect(lookups.map(({ name }) => name.toLowerCase())).toEqual(['landuse_codes']);
    expect(lookups[0]!.rows[1]!.join()).toMatch(/^N?'baker''s',N?'Bakery',NULL$/);
    expect(tables[0]!.foreignKeys).toHaveLength(dialect.foreignKeys === 'none' ? 0 : 2);
  });

  it('keeps the names of random designs distinct and short enough', () => {
    for (const project of PROJECTS) {
      const plan = planSql(
        project,
        { settings: { keepNames: true, codeLists: 'tables' } },
        dialect,
      );
      const tables = [...plan.lookups, ...plan.tables];
      const objects = tables.flatMap((one) => [
        one,
        ...one.uniqueKeys,
        ...one.checks,
        ...one.foreignKeys,
        ...one.indexes,
      ]);
      for (const scope of [objects, ...tables.map(({ columns }) => columns)]) {
        const names = scope.map(({ name }) => (dialect.ignoresCase ? name.toLowerCase() : name));
        expect(new Set(names).size).toBe(names.length);
        expect(
          scope.filter(({ name }) => Buffer.byteLength(name) > dialect.limits.nameBytes),
        ).toEqual([]);
      }
    }
  });
});
