import { expect, test } from 'vitest';
import { planFor, projectOf } from '../../support/export-models';

test.each([
  ['mysql', 'EPSG:4979', 4326, true],
  ['mysql', 'EPSG:7415', 28992, true],
  ['mysql', 'EPSG:28992', 28992, false],
  ['postgis', 'EPSG:7415', 7415, false],
  ['postgis', 'EPSG:25832+5709', 25832, true],
])('in %s, %s has SRID %i', (dialect, crs, srid, isWarned) => {
  const geom = { name: 'geom', type: 'geometry', geometry: { type: 'Point', crs } } as const;
  const plan = planFor(dialect, projectOf({ name: 't', properties: [geom] }));
  expect(plan.write()).toMatch(new RegExp(`(?:SRID |Point, ?)${srid}\\b`));
  const warnings = plan.diagnostics.filter(({ path }) => path.endsWith('/geometry/crs'));
  expect(warnings.map(({ severity }) => severity)).toEqual(isWarned ? ['warning'] : []);
});
