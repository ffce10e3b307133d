import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { JobCancelled } from '../../../src-core/api/jobs';
import type { FeatureType, Property } from '../../../src-core/model/project';
import { Staging } from '../../../src-main/pipeline/export/staging';
import { projectOf } from '../../support/export-models';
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
const GEOM: Property = { name: 'geom', geometry: { type: 'Point', crs: 'EPSG:4326' } };

function filled(
  properties: Property[],
  rows: Parameters<typeof writeFeatures>[1],
  more: Partial<FeatureType> = {},
) {
  const folder = newFolder();
  writeFeatures(join(folder, 'a.geojson'), rows);
  return {
    folder,
    project: projectOf({ name: 'a', source: { path: 'a.geojson' }, properties, ...more }),
  };
}
const featuresIn = (path: string) => JSON.parse(readFileSync(path, 'utf8')).features;
const contentsOf = (folder: string) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'base64')]);

describe('rows pass through the design', () => {
  it('renames, converts, computes, fills defaults and numbers keys', async () => {
    const { folder, project } = filled(
      [
        { name: 'key', type: 'int32', generated: true },
        { name: 'size', type: 'int32', from: 'SIZE' },
        { name: 'twice', type: 'int32', expression: 'properties.size * 2' },
        { name: 'state', default: 'new' },
      ],
      [[{ SIZE: '3', key: null }], [{ SIZE: '4', key: 7 }], [{ SIZE: '5', key: null }]],
      { primaryKey: ['key'] },
    );
    const { files } = await exportTo('geojson', project, folder);
    expect(featuresIn(files[0]!).map((one: { properties: object }) => one.properties)).toEqual([
      { key: 8, size: 3, twice: 6, state: 'new' },
      { key: 7, size: 4, twice: 8, state: 'new' },
      { key: 9, size: 5, twice: 10, state: 'new' },
    ]);
  });

  it('reprojects to the CRS of the design, and promotes to multi', async () => {
    const geometry = { type: 'MultiPoint', crs: 'EPSG:28992' } as const;
    const { folder, project } = filled(
      [{ name: 'geom', geometry }],
      [[{}, point(5.3872035, 52.1551723)]],
    );
    const { files } = await exportTo('shapefile', project, folder);
    const shp = readFileSync(files[0]!);
    expect(shp.readInt32LE(32)).toBe(8);
    expect(shp.readDoubleLE(36)).toBeCloseTo(155_000, -0.5);
    expect(shp.readDoubleLE(44)).toBeCloseTo(463_000, -0.5);
  });

  it('never assumes a CRS, but takes the one that the design names', async () => {
    const folder = newFolder();
    writeFileSync(join(folder, 'a.csv'), 'name,x,y\na,155000,463000\n');
    const { project } = await imported(join(folder, 'a.csv'));
    await expect(exportTo('geojson', project, folder)).rejects.toThrow(/is unknown/);
    const named = structuredClone(project);
    named.featureTypes[0]!.properties.find((one) => one.geometry)!.geometry!.crs = 'EPSG:28992';
    const [feature] = featuresIn((await exportTo('geojson', named, folder)).files[0]!);
    expect(feature.geometry.coordinates).toEqual([
      expect.closeTo(5.3872, 4),
      expect.closeTo(52.15517, 4),
    ]);
  });
});

describe('rows that do not fit', () => {
  it('go to a file with their reasons and source values, and never as formulas', async () => {
    const { folder, project } = filled(
      [{ name: 'code', length: 3, unique: true }, { name: 'n', type: 'int32', max: 5 }, GEOM],
      [
        [{ code: 'a', n: 1 }, point(1, 2)],
        [{ code: '=1+cmd', n: 9 }, point(3, 4)],
        [{ code: 'b', n: -1 }],
        [{ code: 'b', n: 2 }],
      ],
    );
    const result = await exportTo('geojson', project, folder, { keepRejects: true });
    expect(result).toMatchObject({ rows: 1, rejected: 3 });
    expect(readFileSync(result.rejectsFile!, 'utf8').split('\r\n').slice(1)).toEqual([
      `"a",2,"exceeds length 3 in code; is above the maximum 5 in n","'=1+cmd",9,"SRID=4326;POINT (3 4)"`,
      '"a",3,"is not unique in code","b",-1,',
      '"a",4,"is not unique in code","b",2,',
      '',
    ]);
    expect(featuresIn(result.files[0]!)).toMatchObject([{ geometry: point(1, 2) }]);

    writeFeatures(join(folder, 'a.geojson'), [[{ code: 'a', n: 1 }, point(1, 2)]]);
    await exportTo('geojson', project, folder, { keepRejects: true });
    expect(existsSync(result.rejectsFile!)).toBe(false);
  });

  it('take along the rows that point to them', async () => {
    const { folder, project } = filled(
      [
        { name: 'id', type: 'int32', max: 4, unique: true },
        { name: 'parent', type: 'int32', references: { featureType: 'a', property: 'id' } },
      ],
      [
        [{ id: 1, parent: 2 }],
        [{ id: 2, parent: 9 }],
        [{ id: 9, parent: 3 }],
        [{ id: 3, parent: null }],
      ],
    );
    const result = await exportTo('gpkg', project, folder, { keepRejects: true });
    expect(result).toMatchObject({ rows: 1, rejected: 3 });
    expect(result.diagnostics.at(-1)!.message).toContain(
      'points to a row of a that does not fit (rows 1; 2)',
    );
  });
});

describe.each(Object.keys(EXTENSIONS) as DataFormat[])('an earlier %s', (format) => {
  async function earlier() {
    const rows = Array.from({ length: 50 }, (_, n): [object, unknown] => [{ n }, point(n, n)]);
    const made = filled([{ name: 'n', type: 'int32', min: 0 }, GEOM], rows);
    await exportTo(format, made.project, made.folder);
    return { ...made, rows };
  }

  it('is replaced by the same bytes', async () => {
    const { folder, project } = await earlier();
    const before = contentsOf(folder);
    expect((await exportTo(format, project, folder)).rows).toBe(50);
    expect(contentsOf(folder)).toEqual(before);
  });

  it('survives a bad last row', async () => {
    const { folder, project, rows } = await earlier();
    writeFeatures(join(folder, 'a.geojson'), [...rows, [{ n: -1 }, point(0, 0)]]);
    const before = contentsOf(folder);
    const result = await exportTo(format, project, folder);
    expect(result).toMatchObject({ files: [], rows: 0, rejected: 1 });
    expect(result.diagnostics.at(-1)).toMatchObject({
      severity: 'error',
      message: expect.stringContaining('(row 51)'),
    });
    expect(contentsOf(folder)).toEqual(before);
  });

  it.each([0, 0.3, 1])('survives Cancel at %d', async (moment) => {
    const { folder, project, rows } = await earlier();
    writeFeatures(join(folder, 'a.geojson'), rows.slice(1));
    const before = contentsOf(folder);
    const progress = (fraction: number) => {
      if (fraction >= moment) throw new JobCancelled();
    };
    await expect(exportTo(format, project, folder, {}, { progress })).rejects.toThrow(JobCancelled);
    expect(contentsOf(folder)).toEqual(before);
  });
});

describe('staging', () => {
  it('removes the index and .prj of a replaced shapefile, and leaves its style', async () => {
    const { folder, project } = filled([{ name: 'n' }], [[{ n: 'a' }]]);
    for (const name of ['out.qix', 'out.PRJ', 'out.qml', 'out2.prj'])
      writeFileSync(join(folder, name), '');
    await exportTo('shapefile', project, folder);
    expect(readdirSync(folder).join(' ')).toBe(
      'a.geojson out.cpg out.dbf out.qml out.shp out.shx out2.prj',
    );
  });

  it('refuses a source or a protected file, also as a sidecar under another name', async () => {
    const { folder, project } = filled([{ name: 'n' }], [[{ n: 'a' }]]);
    linkSync(join(folder, 'a.geojson'), join(folder, 'out.dbf'));
    writeFileSync(join(folder, 'out.gpkg'), 'mine');
    const before = contentsOf(folder);
    await expect(exportTo('shapefile', project, folder)).rejects.toThrow(/never overwritten/);
    const protect = [join(folder, 'out.gpkg')];
    await expect(exportTo('gpkg', project, folder, { protect })).rejects.toThrow(
      /never overwritten/,
    );
    expect(contentsOf(folder)).toEqual(before);
  });

  it('puts the old files back when a later one cannot be moved into place', async () => {
    const folder = newFolder();
    writeFileSync(join(folder, 'a'), 'old');
    const staging = await Staging.open(join(folder, 'a'), () => undefined);
    staging.create().write('new');
    const second = staging.create('b');
    second.write('new');
    writeFileSync(join(folder, 'b'), 'old');
    // The old file cannot step aside onto a folder.
    mkdirSync(join(second.path, '../../old/b/held'), { recursive: true });
    await expect(staging.commit()).rejects.toThrow();
    await staging.discard();
    expect(contentsOf(folder)).toEqual([
      ['a', btoa('old')],
      ['b', btoa('old')],
    ]);
  });
});
