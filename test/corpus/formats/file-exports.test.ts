import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { resolveTypes } from '../../../src-core/model/resolve';
import { expectedLayers } from '../../support/corpus';
import { exportTo, folders } from '../../support/exported';
import { imported } from '../../support/imported';
import { caseOf, FORMATS, gdalFaults } from '../../support/gdal-read-back';

const newFolder = folders();

it('gives GDAL back the rows of every dataset in the corpus', { timeout: 600_000 }, async () => {
  const cases = [];
  const rejected: string[] = [];
  const layers = expectedLayers('');
  for (const file of new Set(layers.map((layer) => layer.file))) {
    const { project } = await imported(file);
    for (const type of project.featureTypes) {
      const properties = type.properties.map(({ references, ...property }) => property);
      const alone = { ...project, featureTypes: [{ ...type, properties }] };
      const spec = resolveTypes(alone)[0]!.geometry?.geometry;
      const label = `${file.split('/data/').at(-1)} ${type.name}`;
      // Without a shape there is nothing to reproject, so the CRS need not be known.
      const isShapeless = layers.some(
        (one) => one.file === file && one.layer === type.name && one.nullGeometries === one.count,
      );
      for (const format of FORMATS) {
        if (format === 'geojson' && spec && !spec.crs && !spec.wkt && !isShapeless) {
          await expect(
            exportTo(format, alone, dirname(file), { path: join(newFolder(), 'a') }),
          ).rejects.toThrow(/is unknown/);
          continue;
        }
        const one = await caseOf(label, format, alone, dirname(file));
        cases.push(one);
        const misfits = one.result.diagnostics.filter(({ code }) => code === 'rows-rejected');
        rejected.push(...misfits.map(({ message }) => `${one.label}: ${message}`));
      }
    }
  }
  expect(cases.length).toBeGreaterThan(150);
  // That file says WGS 84, and has a latitude of 625.
  expect
    .soft(rejected.filter((text) => !/as shapefile: .*254 bytes/.test(text)))
    .toEqual([expect.stringMatching(/chinese as geojson: .*no longitude/)]);
  expect(gdalFaults(cases)).toEqual([]);
});
