import { copyFileSync, mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Property } from '../../../src-core/model/project';
import { tighten } from '../../../src-main/shells/cli/tighten';
import { errorsIn, importFiles, quiet } from '../../support/checking';
import { corpusPath, expectedLayers } from '../../support/corpus';
import { projectOf } from '../../support/memory-layer';
import { sqlChecks } from '../../support/sql-checks';

const layers = ['shapefile/', 'csv/', 'geojson/', 'other/dbf-'].flatMap(expectedLayers);

it.each([...new Set(layers.map(({ path }) => path))])(
  '%s fits its imported and its tightened design',
  async (path) => {
    const file = corpusPath(`data/${path}`);
    const project = await importFiles([file], dirname(file));
    expect(await errorsIn(project, dirname(file))).toEqual([]);
    const tight = await tighten(project, dirname(file), quiet);
    expect(await errorsIn(tight.project, dirname(file))).toEqual([]);
    expect((await tighten(tight.project, dirname(file), quiet)).accepted).toEqual([]);
  },
);

describe('violation counts equal those of SQL on what GDAL loaded', () => {
  const { folder, load, shared, compare } = sqlChecks();

  const polygons = expectedLayers('shapefile/').filter(
    ({ geometry, member, count }) => /Polygon/.test(geometry) && !member && count > 0,
  );
  it.each(polygons)('for the shapes of $path', async ({ file }) => {
    // GDAL needs an index, which it writes beside a copy, and has to be told to nest rings by place.
    const copy = join(mkdtempSync(join(folder, 'shapes-')), 'shapes.shp');
    copyFileSync(file, copy);
    load(
      copy,
      't',
      '--config',
      'SHAPE_RESTORE_SHX',
      'YES',
      '--config',
      'OGR_ORGANIZE_POLYGONS',
      'DEFAULT',
    );
    const [type] = (await importFiles([file], folder)).featureTypes;
    const { geometry } = type!.properties.find((property) => property.geometry)!;
    const properties: Property[] = [{ name: 'geom', geometry: { ...geometry, type: 'Polygon' } }];
    await compare(projectOf({ ...type!, name: 't', properties }), {
      'geom geometry': "GeometryType(geom) LIKE 'MULTI%'",
      'geom valid': 'NOT ST_IsValid(geom)',
      'geom unique': shared('ST_AsBinary(geom)'),
    });
  });
});
