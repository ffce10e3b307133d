import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { spatialFindings } from '../../../src-core/data/check/spatial';
import type { Project } from '../../../src-core/model/project';
import type { FeatureRule } from '../../../src-core/model/rules';
import { suggest } from '../../../src-main/jobs/suggest';
import { withTypeData } from '../../../src-main/sources/type-data';
import { importFiles, quiet } from '../../support/checking';
import { corpusPath } from '../../support/corpus';
import { startPostgres, type Postgres } from '../../support/postgres';
import { offendersInPostgis } from '../../support/spatial';

const LAYERS = {
  counties: { path: 'shapefile/nc-counties/nc.shp', srid: 4267 },
  countries: { path: 'shapefile/ne-countries/naturalearth_lowres.shp', srid: 4326 },
  world: { path: 'geojson/countries/countries.geojson', srid: 4326 },
};
const baseDir = corpusPath('data');
const project: Project = { formatVersion: 1, name: 'corpus', featureTypes: [] };
let postgres: Postgres;

beforeAll(async () => {
  postgres = await startPostgres();
  postgres.run('CREATE EXTENSION postgis; ALTER DATABASE postgres SET jit = off');
  for (const [name, { path, srid }] of Object.entries(LAYERS)) {
    const file = corpusPath(`data/${path}`);
    const layer = [
      '-nln',
      name,
      '-nlt',
      'GEOMETRY',
      '-a_srs',
      `EPSG:${srid}`,
      '-select',
      '',
      '-unsetFid',
    ];
    execFileSync('ogr2ogr', [
      ...layer,
      '-lco',
      'GEOMETRY_NAME=geom',
      '-lco',
      'FID=id',
      `PG:${postgres.url}`,
      file,
    ]);
    project.featureTypes.push({ ...(await importFiles([file], baseDir)).featureTypes[0], name });
  }
});
afterAll(() => postgres.stop());

const CASES: [keyof typeof LAYERS, Omit<FeatureRule, 'name'>][] = [
  ...(['counties', 'countries', 'world'] as const).flatMap((name): typeof CASES => [
    [name, { spatial: 'no-overlap' }],
    [name, { spatial: 'no-gaps' }],
    [name, { spatial: 'no-gaps', tolerance: 0.01 }],
  ]),
  ['counties', { spatial: 'within', of: 'countries' }],
  ['counties', { spatial: 'within', of: 'countries', tolerance: 0.1 }],
  ['world', { spatial: 'no-overlap', of: 'countries' }],
  ['world', { spatial: 'within', of: 'countries', tolerance: 0.01 }],
];

test.each(CASES)('%s %j finds what PostGIS finds', async (typeName, keys) => {
  const rule = { name: 'rule', ...keys };
  const featureTypes = project.featureTypes.map((type) =>
    type.name === typeName ? { ...type, rules: [rule] } : type,
  );
  const input = { project: { ...project, featureTypes }, baseDir, typeName };
  const findings = await withTypeData(
    input,
    quiet,
    (data) => spatialFindings(data, 'rule'),
    undefined,
  );
  expect(findings.undecided).toEqual([]);
  expect(
    rule.spatial === 'no-gaps' ? [findings.length] : Array.from(findings.rows, (row) => row + 1),
  ).toEqual(offendersInPostgis(postgres, rule, typeName, LAYERS[typeName].srid));
});

test('the counties tile, and the countries enclose the Caspian Sea', async () => {
  const suggested = async (typeName: string) =>
    (await suggest({ project, baseDir, typeName }, quiet))
      .map(({ kind }) => kind)
      .filter((kind) => kind.startsWith('no-'));
  expect(await suggested('counties')).toEqual(['no-overlap', 'no-gaps']);
  expect(await suggested('countries')).not.toContain('no-gaps');
});
