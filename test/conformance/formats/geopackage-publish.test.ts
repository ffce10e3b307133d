// A GeoPackage is published to again and again. GDAL's validator judges every state of it.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, it } from 'vitest';
import type { FeatureType, Project, Property } from '../../../src-core/model/project';
import { diff } from '../../../src-main/jobs/compare/diff';
import type { Side } from '../../../src-main/jobs/compare/sides';
import { planPublish } from '../../../src-main/jobs/publish';
import { connect } from '../../../src-main/pipeline/sqlite';
import { resourcePath } from '../../../src-main/system/resources';
import { CADASTRE, projectOf } from '../../support/export-models';
import { folders, point, writeFeatures } from '../../support/exported';
import { geopackageFaults } from '../../support/geopackage-faults';
import { imported } from '../../support/imported';
import {
  errorsOf,
  inGeopackage,
  published,
  publishTo,
  type Order,
} from '../../support/publish-targets';

const newFolder = folders();
const states: string[] = [];
afterAll(() => expect(geopackageFaults(...states)).toEqual([]));

const ID: Property = { name: 'id', type: 'int32' };
const LABEL: Property = { name: 'label', type: 'text' };
const SIZE: Property = { name: 'size', type: 'text' };
const GEOM: Property = {
  name: 'geom',
  type: 'geometry',
  geometry: { type: 'Point', crs: 'EPSG:28992' },
};
const tree = (properties: Property[], more: Partial<FeatureType> = {}): FeatureType => {
  return {
    name: 'tree',
    primaryKey: ['id'],
    properties,
    source: { path: 'rows.geojson', crs: 'EPSG:28992' },
    ...more,
  };
};

function target() {
  const folder = newFolder();
  const address = join(folder, 'out.gpkg');
  writeFeatures(join(folder, 'rows.geojson'), [
    [{ id: 1, label: 'oak', size: '12' }, point(155000, 463000)],
    [{ id: 2, label: 'oak', size: '9007199254740993' }, point(156000, 464000)],
    [{ id: 3, label: 'chestnut' }],
  ]);
  const plan = (project: Project) =>
    planPublish({ project, baseDir: folder, address, withData: false }, { progress() {} });
  return {
    folder,
    address,
    plan,
    query: (sql: string) => inGeopackage(address, sql),
    refusal: async (project: Project, order?: Order) => {
      const before = readFileSync(address);
      const result = await publishTo(address, project, folder, { withData: false, ...order });
      expect(readFileSync(address).equals(before)).toBe(true);
      return errorsOf(result);
    },
    /** Also proves that a second publish has nothing to do. */
    async send(project: Project, order?: Order) {
      await published(address, project, folder, { withData: false, ...order });
      const { steps, comparison } = await plan(project);
      expect(steps).toEqual([]);
      expect(comparison.types.flatMap(({ differences }) => differences)).toEqual([]);
      states.push(join(folder, `state-${states.length}.gpkg`));
      copyFileSync(address, states.at(-1)!);
    },
  };
}

async function filled(type = tree([ID, LABEL, SIZE, GEOM])) {
  const file = target();
  await file.send(projectOf(type), { withData: true });
  return file;
}

it('makes a missing file, but not for a plan or a publish that fails', async () => {
  const { address, folder, plan, send, refusal } = target();
  expect((await plan(CADASTRE)).sql).toContain('CREATE TABLE');
  const unfit = projectOf(tree([ID, { ...LABEL, length: 3 }]));
  expect(errorsOf(await publishTo(address, unfit, folder))).toMatch(/row 3/);
  expect(readdirSync(folder)).toEqual(['rows.geojson']);
  await send(CADASTRE);
  expect(await refusal(CADASTRE)).toBe('');
});

it('renames tables and columns by id, also when names are swapped', async () => {
  const style = { fillColor: '#ff0000' };
  const { send, query, plan } = await filled(tree([ID, LABEL, SIZE, GEOM], { style }));
  query('CREATE VIEW labels AS SELECT label FROM tree; CREATE INDEX mine ON tree (upper(label))');
  const swapped = [
    ID,
    { ...LABEL, id: 'label', name: 'size' },
    { ...SIZE, id: 'size', name: 'label' },
    { ...GEOM, id: 'geom', name: 'spot' },
  ];
  const next = projectOf(tree(swapped, { id: 'tree', name: 'plant', style }), {
    id: 'other',
    name: 'tree',
    properties: [ID],
  });
  expect((await plan(next)).losesData).toBe(false);
  await send(next);
  expect(query('SELECT size, label FROM plant WHERE id = 1')).toBe('oak|12');
  expect(query('SELECT * FROM labels LIMIT 1')).toBe('oak');
  expect(query('SELECT f_table_name, f_geometry_column FROM layer_styles')).toBe('plant|spot');
  expect(query('SELECT count(*) FROM rtree_plant_spot')).toBe('2');
  expect(query("SELECT min_x, max_y FROM gpkg_contents WHERE table_name = 'plant'")).toBe(
    '155000|464000',
  );
});

it('counts the rows that break a new constraint, and asks consent for a drop', async () => {
  const { plan, refusal, send, query } = await filled();
  const offenders = async (...properties: Property[]) =>
    (await plan(projectOf(tree([ID, ...properties])))).steps.flatMap(
      ({ offendingRows }) => offendingRows || [],
    );
  expect(await offenders({ ...LABEL, length: 3 }, SIZE, GEOM)).toEqual([1]);
  expect(await offenders({ ...LABEL, values: [{ value: 'chestnut' }] }, SIZE, GEOM)).toEqual([2]);
  expect(await offenders({ ...LABEL, unique: true }, SIZE, GEOM)).toHaveLength(1);
  expect(await offenders(LABEL, { ...SIZE, type: 'int32' }, { ...GEOM, required: true })).toEqual([
    1, 1,
  ]);
  expect(
    await offenders(LABEL, SIZE, GEOM, { name: 'age', type: 'int16', required: true }),
  ).toEqual([3]);
  const pointing = { ...SIZE, references: { featureType: 'tree', property: 'label' } };
  expect(await offenders({ ...LABEL, unique: true }, pointing, GEOM)).toContain(2);
  expect(await refusal(projectOf(tree([ID, { ...LABEL, length: 3 }, SIZE, GEOM])))).toMatch(
    /1 row/,
  );

  const without = projectOf(tree([ID, LABEL, GEOM]));
  expect(await refusal(without)).toMatch(/consent.*size/);
  await send(without, { allowDataLoss: true });
  expect(query('SELECT * FROM tree WHERE id = 3')).toBe('3|3|chestnut|');
});

it('converts values and shapes in a rebuild, and keeps what others added', async () => {
  const { send, query, address } = await filled();
  query(`CREATE INDEX mine ON tree (upper(label)); CREATE VIEW labels AS SELECT label FROM tree;
    UPDATE sqlite_sequence SET seq = 50`);
  const moved: Property = { ...GEOM, geometry: { type: 'MultiPoint', crs: 'EPSG:4326', z: true } };
  const added: Property[] = [
    { name: 'age', type: 'int16', required: true, default: 7 },
    { name: 'tag', type: 'uuid', required: true, generated: true, unique: true },
    { name: 'crown', type: 'geometry', geometry: { type: 'Polygon', crs: 'EPSG:4326' } },
  ];
  const properties = [ID, LABEL, { ...SIZE, type: 'int64' } as const, moved, ...added];
  await send(projectOf(tree(properties)));
  expect(query('SELECT typeof(size), size, age, length(tag) FROM tree WHERE id = 2')).toBe(
    'integer|9007199254740993|7|36',
  );
  expect(
    query("SELECT count(*), (SELECT count(*) FROM labels) FROM sqlite_master WHERE name = 'mine'"),
  ).toBe('1|3');
  expect(query("SELECT seq FROM sqlite_sequence WHERE name = 'tree'")).toBe('50');

  await send(projectOf(tree(properties, { defaultGeometry: 'crown' })));
  const shapes = execFileSync('ogrinfo', ['-q', address, 'tree_geom'], { encoding: 'utf8' });
  expect(shapes).toMatch(/MULTIPOINT Z \(\(5\.3872\d* 52\.1551\d* 0\)\)/);
});

it('takes over a table that GDAL made, and leaves its neighbour alone', async () => {
  const { address, folder, send, query } = target();
  const source = resourcePath('examples/lindenbrook/data/districts.shp');
  const copy = (...options: string[]) =>
    execFileSync('ogr2ogr', [address, source, '-nlt', 'MULTIPOLYGON', ...options]);
  copy('-nln', 'districts');
  copy('-nln', 'neighbour', '-update');
  const neighbour = () => execFileSync('ogrinfo', [address, 'neighbour'], { encoding: 'utf8' });
  const before = neighbour();
  const [type] = (await imported(address)).project.featureTypes;
  const properties = type!.properties.map((one) =>
    one.name === 'NAME' ? { ...one, id: 'NAME', name: 'district', required: true } : one,
  );
  await send(projectOf({ ...type!, properties }), {
    withData: true,
    mode: 'replace',
    allowDataLoss: true,
  });
  expect(query('SELECT district FROM districts WHERE fid = 1')).toBe('Old Town');

  const unnumbered = properties.filter(({ name }) => name !== 'fid');
  await send(
    projectOf({
      ...type!,
      primaryKey: undefined,
      properties: unnumbered,
      source: { path: source },
    }),
    { withData: true, mode: 'append' },
  );
  expect(execFileSync('ogrinfo', ['-so', address, 'districts'], { encoding: 'utf8' })).toContain(
    'Feature Count: 8',
  );
  expect(neighbour()).toBe(before);
  const reading = projectOf({
    ...type!,
    name: 'third',
    source: { path: address, layer: 'neighbour' },
  });
  expect(errorsOf(await publishTo(address, reading, folder))).toMatch(/copy of that file/);
});

it('notices a column that another program added', async () => {
  const { address, refusal, send, query } = await filled();
  execFileSync('ogrinfo', [
    address,
    '-sql',
    "ALTER TABLE tree ADD COLUMN note TEXT DEFAULT 'mine'",
  ]);
  expect(await refusal(projectOf(tree([ID, LABEL, SIZE, GEOM])))).toMatch(/consent.*note/);
  await send(projectOf(tree([ID, LABEL, SIZE, GEOM, { name: 'note', type: 'text' }])));
  expect(query('SELECT DISTINCT note FROM tree')).toBe('mine');
});

it('refuses while another program writes to the file', async () => {
  const { address, folder } = await filled();
  const other = connect(address);
  other.exec('BEGIN IMMEDIATE');
  const result = await publishTo(address, projectOf(tree([ID, LABEL, SIZE, GEOM])), folder, {
    mode: 'update',
  });
  other.exec('ROLLBACK');
  expect(errorsOf(result)).toMatch(/Another publish or program is using out.gpkg/);
});

it('ends any sequence of edits with the tables of a fresh file, and with the values that survive', async () => {
  const variants = (base: Property, ...others: Partial<Property>[]) =>
    fc.tuple(fc.constantFrom({}, ...others), fc.boolean()).map(([more, isRenamed]): Property => {
      return { ...base, ...more, id: base.name, name: isRenamed ? `${base.name}_2` : base.name };
    });
  const design = fc
    .tuple(
      variants(ID, { type: 'int64' }, { generated: true }),
      variants(LABEL, { length: 20 }, { required: true, indexed: true }, { title: 'Species' }),
      variants(SIZE, { type: 'int64', min: 0 }, { type: 'decimal' }, { unique: true }),
      variants(GEOM),
      fc.subarray<Property>([
        { name: 'extra', type: 'date' },
        { ...GEOM, name: 'crown' },
      ]),
      fc.constantFrom('tree', 'Tree', 'plant'),
    )
    .map(([id, label, size, geom, more, name]) =>
      projectOf(
        tree([id, label, size, geom, ...more], { id: 'tree', name, primaryKey: [id.name] }),
      ),
    );
  const SCHEMA = `SELECT DISTINCT t.name, c.name, c.type, c."notnull", c.pk FROM sqlite_master t, pragma_table_info(t.name) c
    WHERE t.type = 'table' AND t.name NOT LIKE 'gpkg%' UNION SELECT name, type, tbl_name, 0, 0 FROM sqlite_master WHERE tbl_name NOT LIKE 'gpkg%' ORDER BY 1, 2`;
  const { send, query } = await filled();
  for (const project of fc.sample(design, { seed: 7, numRuns: 30 })) {
    await send(project, { allowDataLoss: true });
    const fresh = target();
    await published(fresh.address, project, fresh.folder, { withData: false });
    expect(query(SCHEMA)).toBe(fresh.query(SCHEMA));
    const { name, properties } = project.featureTypes[0]!;
    const names = properties.slice(0, 3).map((one) => one.name);
    expect(query(`SELECT ${names.join()} FROM ${name} ORDER BY 1`)).toBe(
      '1|oak|12\n2|oak|9007199254740993\n3|chestnut|',
    );
  }
});

it('stands on either side of a diff, with its ids', async () => {
  const { address, folder } = await filled();
  const project = projectOf(tree([ID, { ...LABEL, id: 'label', name: 'species' }, GEOM]));
  const [file, design] = [{ source: { path: address } }, { project, baseDir: folder }];
  const kinds = async (older: Side, newer: Side) => {
    const { comparison } = await diff(older, newer, undefined, { progress() {} });
    return comparison.types.flatMap(({ differences }) => differences.map(({ kind }) => kind));
  };
  expect(await kinds(file, design)).toEqual(['property-renamed', 'property-dropped']);
  expect(await kinds(design, file)).toEqual(['property-renamed', 'property-added']);
});
