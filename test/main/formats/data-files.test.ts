import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { findType } from '../../../src-core/model/resolve';
import { CADASTRE, planFor, projectOf } from '../../support/export-models';
import {
  EXTENSIONS,
  exportTo,
  folders,
  point,
  writeFeatures,
  type DataFormat,
} from '../../support/exported';
import { imported } from '../../support/imported';

const newFolder = folders();
const LINE = {
  type: 'LineString',
  coordinates: [
    [0, 0],
    [1, 1],
  ],
};

/** Imports a source, exports it with its data, and imports that. */
async function through(
  format: DataFormat,
  name: string,
  source: string | Parameters<typeof writeFeatures>[1],
) {
  const folder = newFolder();
  if (typeof source === 'string') writeFileSync(join(folder, name), source);
  else writeFeatures(join(folder, name), source);
  const { project } = await imported(join(folder, name));
  const result = await exportTo(format, project, folder);
  const back = result.files[0] === undefined ? undefined : await imported(result.files[0], 5);
  const properties = back?.project.featureTypes[0]!.properties ?? [];
  const geometry = properties.find((one) => one.geometry)?.geometry;
  return { ...result, folder, project, properties, geometry, sample: back?.rows };
}

describe.each(Object.keys(EXTENSIONS) as DataFormat[])('%s', (format) => {
  it('keeps every digit of a 64-bit id', async () => {
    const { sample } = await through(format, 'a.csv', 'name,deed\na,2305843009223239036\n');
    expect(sample).toMatchObject([{ deed: '2305843009223239036' }]);
  });

  it('keeps heights', async () => {
    const { geometry } = await through(format, 'a.geojson', [[{ n: 1 }, point(1, 2, 3)]]);
    expect(geometry).toMatchObject({ type: 'Point', z: true, crs: 'EPSG:4326' });
  });
});

it.each(['gpkg', 'shapefile'] as const)(
  '%s keeps measures, with and without heights',
  async (format) => {
    const measured = await through(format, 'a.csv', 'n,wkt\n1,"LINESTRING M (1 2 3, 4 5 6)"\n');
    expect([measured.geometry?.z, measured.geometry?.m]).toEqual([undefined, true]);
    const both = await through(format, 'a.csv', 'n,wkt\n1,POINT ZM (1 2 3 4)\n');
    expect(both.geometry).toMatchObject({ z: true, m: true });
  },
);

describe('shapefile', () => {
  it('makes points of a table with coordinates', async () => {
    const table =
      'LAT, LON, CITY, NUMBER\n46.066667, 11.116667, Trento, 140\n44.9441, -93.0852, St Paul, 125\n';
    const { files, geometry, sample } = await through('shapefile', 'a.csv', table);
    expect(geometry).toEqual({ type: 'Point', crs: 'EPSG:4326' });
    expect(sample).toMatchObject([
      { CITY: 'Trento', NUMBER: 140 },
      { CITY: 'St Paul', NUMBER: 125 },
    ]);
    const shp = readFileSync(files[0]!);
    expect([shp.readDoubleLE(112), shp.readDoubleLE(120)]).toEqual([11.116667, 46.066667]);
  });

  it('keeps cut names apart within 10 bytes, and lists each', () => {
    const names = Array.from(
      { length: 12 },
      (_, at) => `measurement_${String(at + 1).padStart(2, '0')}`,
    );
    const properties = [...names, '名称名称', '名称名'].map((name) => ({ name }));
    const plan = planFor('shapefile', projectOf({ name: 'a', properties }));
    const fields = plan.names.slice(1).map(({ targetName }) => targetName);
    expect(new Set(fields).size).toBe(14);
    expect(Math.max(...fields.map((name) => Buffer.byteLength(name)))).toBe(10);
    expect(plan.diagnostics.filter(({ code }) => code === 'renamed')).toHaveLength(13);
  });

  it('says beforehand that a date and time becomes text, and keeps the time', async () => {
    const { project, sample } = await through(
      'shapefile',
      'a.csv',
      'n,seen\n1,2020-07-28T13:45:00\n',
    );
    expect(planFor('shapefile', project).diagnostics).toContainEqual(
      expect.objectContaining({
        severity: 'warning',
        message: expect.stringContaining('seen is written as ISO text'),
      }),
    );
    expect(sample).toMatchObject([{ seen: '2020-07-28T13:45:00' }]);
  });

  it('sizes fields by bytes and digits, and refuses what no field holds', async () => {
    const rows = [
      { t: 'é'.repeat(127), x: 0.1 + 0.2 },
      { t: 'a', x: -1.5e300 },
      { t: 'b', x: 123456789.125 },
    ];
    expect(
      (
        await through(
          'shapefile',
          'a.geojson',
          rows.map((row) => [row]),
        )
      ).sample,
    ).toEqual(rows);
    const refused = await through('shapefile', 'a.geojson', [[{ t: 'é'.repeat(128) }]]);
    expect(refused).toMatchObject({ files: [], rejected: 1 });
  });

  it('reports text that padding changes, which stops a strict export', async () => {
    const { project, folder, diagnostics } = await through('shapefile', 'a.geojson', [
      [{ t: 'a ' }],
      [{ t: '' }],
    ]);
    expect(diagnostics.at(-1)!.message).toContain('changes 2 values of a.t');
    expect((await exportTo('shapefile', project, folder, { strict: true })).files).toEqual([]);
  });

  it('splits by kind of shape, and packs the set into a zip', async () => {
    const collection = { type: 'GeometryCollection', geometries: [point(5, 5), LINE] };
    const { files, project, folder } = await through('shapefile', 'a.geojson', [
      [{ n: 1 }, point(1, 2)],
      [{ n: 2 }, LINE],
      [{ n: 3 }, collection],
      [{ n: 4 }],
    ]);
    const found: Record<string, unknown> = {};
    for (const file of files.filter((name) => name.endsWith('.shp'))) {
      found[basename(file)] = (await imported(file, 5)).rows.map(({ n }) => n);
    }
    expect(found).toEqual({
      'out_a_point.shp': [1, 4],
      'out_a_multipoint.shp': [3],
      'out_a_line.shp': [2, 3],
    });

    const path = join(folder, 'set.zip');
    expect((await exportTo('shapefile', project, folder, { path })).files).toEqual([path]);
    const members = Object.entries(unzipSync(readFileSync(path)));
    expect(members).toHaveLength(files.length);
    for (const [name, bytes] of members) {
      expect(Buffer.from(bytes)).toEqual(readFileSync(join(folder, `out_${name}`)));
    }
  });
});

describe('GeoPackage', () => {
  it('refuses two spatial indexes of one name', () => {
    const typeOf = (name: string, shape: string) => ({
      name,
      properties: [{ name: shape, geometry: { type: 'Point' as const } }],
    });
    const { diagnostics } = planFor('gpkg', projectOf(typeOf('a_b', 'c'), typeOf('a', 'b_c')));
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'name-clash', path: '/featureTypes/1/properties/0' },
    ]);
  });

  it('keeps a real field called fid beside an integer key of its own', async () => {
    const { sample } = await through('gpkg', 'a.csv', 'name,fid\na,1.0\nb,1.0\nc,2.5\n');
    expect(sample!.map(({ fid_2, fid }) => [fid_2, fid])).toEqual([
      [1, 1],
      [2, 1],
      [3, 2.5],
    ]);
  });

  it('gives back code lists, relations and further geometries when imported', async () => {
    const { files } = await exportTo('gpkg', CADASTRE, newFolder(), { withData: false });
    const { project } = await imported(files[0]!);
    const property = (type: string, name: string) =>
      findType(project, type)!.properties.find((one) => one.name === name);
    expect(project.featureTypes.map(({ name }) => name).sort()).toEqual([
      'owner',
      'parcel',
      'parcel_marker',
    ]);
    expect(property('parcel', 'land_use')).toMatchObject({
      propertyType: 'LandUse',
      values: CADASTRE.propertyTypes![0]!.values,
    });
    expect(property('parcel', 'owner')!.references).toEqual({
      featureType: 'owner',
      property: 'id',
    });
    expect(property('parcel_marker', 'marker')!.geometry).toEqual({
      type: 'Point',
      crs: 'EPSG:4326',
      z: true,
    });
  });
});

describe('GeoJSON', () => {
  it('winds outer rings anticlockwise and holes clockwise', async () => {
    const outer = [
      [0, 0],
      [9, 0],
      [9, 9],
      [0, 0],
    ];
    const hole = [
      [5, 1],
      [8, 4],
      [8, 1],
      [5, 1],
    ];
    const coordinates = [outer, hole].map((ring) => [...ring].reverse());
    const { files } = await through('geojson', 'a.geojson', [
      [{}, { type: 'Polygon', coordinates }],
    ]);
    expect(JSON.parse(readFileSync(files[0]!, 'utf8')).features[0].geometry.coordinates).toEqual([
      outer,
      hole,
    ]);
  });

  it('writes long numbers in lists and objects as numbers, under the names of the JSON Schema', async () => {
    const folder = newFolder();
    writeFeatures(join(folder, 'a.geojson'), [
      [{ o: { ids: ['9007199254740993'] } }],
      [{ o: { other: 1 } }],
    ]);
    const ids = {
      name: 'ids',
      type: 'int64',
      maxOccurs: 2,
      targetNames: { 'json-schema': 'IDS' },
    } as const;
    const project = projectOf({
      name: 'a',
      source: { path: 'a.geojson' },
      properties: [{ name: 'o', properties: [ids] }],
    });
    const { files, rejected } = await exportTo('geojson', project, folder, { keepRejects: true });
    expect(readFileSync(files[0]!, 'utf8')).toContain('{"o":{"IDS":[9007199254740993]}}');
    expect(rejected).toBe(1);
  });
});
