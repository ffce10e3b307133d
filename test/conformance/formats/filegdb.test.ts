// File Geodatabases that Debian's GDAL reads back, or wrote.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import type { FileExport } from '../../../src-core/api/jobs';
import type { Project, Property } from '../../../src-core/model/project';
import { exportFiles } from '../../../src-main/jobs/export-files';
import { errorsIn, importFiles } from '../../support/checking';
import { folders, point, writeFeatures } from '../../support/exported';
import { imported } from '../../support/imported';
import { quietJob, scanOf } from '../../support/layers';

const newFolder = folders();

function python(script: string, path: string): string {
  const whole = `import json, sys\nfrom osgeo import gdal, ogr\ngdal.UseExceptions()\n${script}`;
  return execFileSync('/usr/bin/python3', ['-c', whole, path], { encoding: 'utf8' });
}

const READ_BACK = `
data = gdal.OpenEx(sys.argv[1])
def field(f):
    return dict(type=f.GetTypeName(), alias=f.GetAlternativeName(), default=f.GetDefault(),
        nullable=bool(f.IsNullable()), domain=f.GetDomainName(), width=f.GetWidth())
def layer(l):
    srs = l.GetSpatialRef()
    return dict(fields={f.GetName(): field(f) for f in l.schema}, epsg=srs and srs.GetAuthorityCode(None),
        rows=[dict(f.items(), id=f.GetFID(), shape=f.geometry() and f.geometry().ExportToIsoWkt(), ) for f in l])
def domain(d):
    return d.GetEnumeration() if d.GetDomainType() == ogr.OFDT_CODED else [d.GetMinAsDouble(), d.GetMaxAsDouble()]
def relation(r):
    return [r.GetLeftTableName(), *r.GetLeftTableFields(), r.GetRightTableName(), *r.GetRightTableFields(), r.GetType() == gdal.GRT_COMPOSITE]
layers = [data.GetLayer(i) for i in range(data.GetLayerCount())]
print(json.dumps(dict(layers={l.GetName(): layer(l) for l in layers},
    domains={n: domain(data.GetFieldDomain(n)) for n in data.GetFieldDomainNames() or []},
    relations=[relation(data.GetRelationship(n)) for n in data.GetRelationshipNames() or []])))`;

const readBack = (path: string) => JSON.parse(python(READ_BACK, path));

function exportGdb(project: Project, baseDir: string, options: Partial<FileExport> = {}) {
  const job = {
    project,
    baseDir,
    format: 'filegdb',
    withData: true,
    keepRejects: false,
    protect: [],
  };
  return exportFiles({ ...job, path: join(baseDir, 'out.gdb'), ...options }, quietJob);
}

function oneType(
  folder: string,
  properties: Property[],
  rows: Parameters<typeof writeFeatures>[1],
): Project {
  writeFeatures(join(folder, 'rows.geojson'), rows);
  return {
    formatVersion: 1,
    name: 'one',
    featureTypes: [{ name: 'thing', source: { path: 'rows.geojson' }, properties }],
  };
}

describe('a design with data', () => {
  const folder = newFolder();
  const path = join(folder, 'out.gdb');
  const cases = [
    { when: 1, values: ['fe', 'pvc'] },
    { when: 2, values: ['pvc'] },
  ];
  const project: Project = {
    formatVersion: 1,
    name: 'water',
    propertyTypes: [
      {
        name: 'Material',
        values: [
          { value: 'fe', label: 'Iron & <steel>' },
          { value: 'pvc', label: "D'or" },
        ],
      },
    ],
    featureTypes: [
      {
        name: 'valve',
        title: 'Valves',
        primaryKey: ['nr'],
        source: { path: 'valves.geojson' },
        rules: [{ name: 'material_by_kind', list: { property: 'material', by: 'kind', cases } }],
        properties: [
          { name: 'nr', type: 'int64', generated: true },
          {
            name: 'kind',
            title: 'Größe',
            type: 'int16',
            default: 2,
            values: [
              { value: 1, label: 'Main' },
              { value: 2, label: 'Tap' },
            ],
          },
          {
            name: 'material',
            title: 'Größe',
            propertyType: 'Material',
            length: 8,
            required: true,
            default: 'pvc',
          },
          { name: 'bar', type: 'float64', min: 0.5, max: 16.25, default: 1.5 },
          { name: 'order', type: 'boolean', default: true },
          { name: 'laid on', type: 'date', default: '2020-02-29', min: '1900-01-01' },
          { name: 'seen', type: 'datetime' },
          { name: 'tag', type: 'uuid' },
          {
            name: 'geom',
            type: 'geometry',
            geometry: { type: 'Point', crs: 'EPSG:4326', z: true },
          },
        ],
      },
      {
        name: 'visit',
        source: { path: 'visits.geojson' },
        properties: [
          {
            name: 'valve',
            type: 'int64',
            references: { featureType: 'valve', property: 'nr', onDelete: 'cascade' },
          },
          { name: 'note', type: 'text', pattern: '.+' },
        ],
      },
    ],
  };
  const tag = '0d97f741-d1d9-461d-b6ba-d3c6601fd3e9';
  let result: Awaited<ReturnType<typeof exportGdb>>;
  beforeAll(async () => {
    const valve = {
      nr: 7,
      kind: 1,
      material: 'fe',
      bar: 2.25,
      order: false,
      'laid on': '1980-06-01',
      seen: '2024-01-01T10:00:05+02:00',
      tag,
    };
    writeFeatures(join(folder, 'valves.geojson'), [
      [valve, point(5.5, 52.25, 3)],
      [{ nr: 3, material: 'pvc' }],
    ]);
    writeFeatures(join(folder, 'visits.geojson'), [[{ valve: 7, note: 'Дороги' }]]);
    result = await exportGdb(project, folder);
  });

  test('lists its losses', () => {
    expect(result).toMatchObject({ files: [path], rows: 3 });
    const losses = result.diagnostics.filter(({ severity }) => severity !== 'info');
    expect(losses.map(({ code, path }) => `${code} ${path.replace(/\/[a-z]+s/gi, '')}`)).toEqual([
      'renamed /0/4/name',
      'widened /0/4',
      'renamed /0/5/name',
      'widened /0/5',
      'not-enforced /0/5/min',
      'not-enforced /1/1/pattern',
    ]);
  });

  test('is read back by GDAL', () => {
    const { layers, domains, relations } = readBack(path);
    expect(layers.valve).toMatchObject({
      epsg: '4326',
      fields: {
        kind: { alias: 'Größe', default: '2' },
        material: {
          alias: 'Größe',
          default: "'pvc'",
          nullable: false,
          domain: 'Material',
          width: 8,
        },
        bar: { type: 'Real', default: '1.5', nullable: true, domain: 'valve_bar' },
        order_: { default: '1' },
        laid_on: { default: "'2020/02/29 00:00:00'" },
      },
      rows: [
        { id: 3, kind: null, bar: null, laid_on: null, tag: null, shape: null },
        { id: 7, bar: 2.25, order_: 0, tag: `{${tag.toUpperCase()}}` },
      ],
    });
    const { laid_on, seen, shape } = layers.valve.rows[1];
    expect([laid_on, seen].map((one) => one.slice(0, 19))).toEqual([
      '1980/06/01 00:00:00',
      '2024/01/01 08:00:05',
    ]);
    expect(shape.match(/[\d.]+/g).map(Number)).toEqual(
      [5.5, 52.25, 3].map((one) => expect.closeTo(one, 8)),
    );
    expect(layers.visit.rows).toEqual([{ id: 1, valve: 7, note: 'Дороги', shape: null }]);
    expect(domains).toMatchObject({
      Material: { fe: 'Iron & <steel>', pvc: "D'or" },
      valve_bar: [0.5, 16.25],
      valve_material_2: { pvc: "D'or" },
    });
    expect(relations).toEqual([['valve', 'nr', 'visit', 'valve', true]]);
  });

  test('is imported again with its subtypes and relationship, and is not overwritten then', async () => {
    const again = await importFiles([path], folder);
    const [valve, visit] = again.featureTypes;
    expect(valve).toMatchObject({ title: 'Valves', rules: project.featureTypes[0].rules });
    expect(valve.properties[1]).toMatchObject({
      name: 'kind',
      values: project.featureTypes[0].properties[1].values,
    });
    expect(visit.properties[1].references).toEqual(
      project.featureTypes[1].properties[0].references,
    );
    expect(await errorsIn(again, folder)).toEqual([]);
    await expect(exportGdb(again, folder)).rejects.toThrow('part of the input');
  });

  test('is written empty, as a zip', async () => {
    const zip = join(folder, 'empty.gdb.zip');
    await exportGdb(project, folder, { path: zip, withData: false });
    const { layers, relations } = readBack(zip);
    expect(layers.valve).toMatchObject({ rows: [], fields: { material: { domain: 'Material' } } });
    expect(relations).toHaveLength(1);
  });
});

test('mixed shapes go to a feature class for each kind, and an earlier geodatabase is replaced', async () => {
  const folder = newFolder();
  const line = {
    type: 'LineString',
    coordinates: [
      [0, 0],
      [1, 1],
    ],
  };
  const collection = { type: 'GeometryCollection', geometries: [point(3, 4), line] };
  const shape: Property = {
    name: 'geom',
    type: 'geometry',
    geometry: { type: 'Geometry', crs: 'EPSG:4326' },
  };
  const project = oneType(
    folder,
    [shape],
    [
      [{}, point(1, 2)],
      [{}, collection],
    ],
  );
  await exportGdb(project, folder);
  const { layers, relations } = readBack(join(folder, 'out.gdb'));
  const owners = (name: string) => layers[`thing_geom_${name}`].rows.map((row) => row.OWNER_ID);
  expect(['point', 'line', 'polygon'].map(owners)).toEqual([[1, 2], [2], []]);
  expect(layers.thing_geom_polygon).toMatchObject({
    epsg: '4326',
    fields: { OWNER_ID: { type: 'Integer' } },
  });
  expect(relations).toHaveLength(3);

  const before = readdirSync(join(folder, 'out.gdb')).length;
  await exportGdb(oneType(folder, [{ name: 'a' }], []), folder, { withData: false });
  expect(Object.keys(readBack(join(folder, 'out.gdb')).layers)).toEqual(['thing']);
  expect(readdirSync(join(folder, 'out.gdb')).length).toBeLessThan(before);
});

test('a number that a double would round is refused, and so is a folder of other files', async () => {
  const folder = newFolder();
  const project = oneType(
    folder,
    [{ name: 'n', type: 'int64' }],
    [[{ n: 1 }], [{ n: '9007199254740993' }]],
  );
  expect(await exportGdb(project, folder)).toMatchObject({ rejected: 1, files: [] });
  mkdirSync(join(folder, 'out.gdb'));
  writeFileSync(join(folder, 'out.gdb', 'notes.txt'), 'mine');
  await expect(exportGdb(project, folder, { withData: false })).rejects.toThrow(
    'is not a File Geodatabase',
  );
});

test('an empty and an unused domain become property types', async () => {
  const path = join(newFolder(), 'domains.gdb');
  python(
    `data = gdal.GetDriverByName('OpenFileGDB').Create(sys.argv[1], 0, 0, 0, 0)
data.AddFieldDomain(ogr.CreateCodedFieldDomain('Later', '', ogr.OFTString, 0, {}))
data.AddFieldDomain(ogr.CreateRangeFieldDomain('Depth', 'In metres', ogr.OFTReal, 0, 0.5, True, 9, True))
field = ogr.FieldDefn('state', ogr.OFTString)
field.SetDomainName('Later')
data.CreateLayer('well', None, ogr.wkbNone).CreateField(field)
data = None`,
    path,
  );
  const { project } = await imported(path);
  expect(project.propertyTypes).toEqual([
    { name: 'Later', type: 'text' },
    { name: 'Depth', description: 'In metres', type: 'float64', min: 0.5, max: 9 },
  ]);
  expect(project.featureTypes[0].properties[1].propertyType).toBe('Later');
  expect((await scanOf({ path })).layers[0].diagnostics).toMatchObject([{ severity: 'info' }]);
});

test('dates before 1970 come back to the second', async () => {
  const folder = newFolder();
  const dates = ['1899-12-30T00:00:00Z', '1950-06-01T12:30:59Z', '2001-01-01T00:00:00Z'];
  await exportGdb(
    oneType(
      folder,
      [{ name: 'at', type: 'datetime' }],
      dates.map((at) => [{ at }]),
    ),
    folder,
  );
  expect((await imported(join(folder, 'out.gdb'), 3)).rows.map(({ at }) => at)).toEqual(dates);
});
