import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { TARGETS } from '../../../src-core/formats/registry';
import { parseProject } from '../../../src-core/model/file/parse';
import type { Project, Property } from '../../../src-core/model/project';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';
import { imported } from '../../support/imported';
import { writeShapefile } from '../../support/shapefile';

const BROKEN: Project = {
  ...projectOf(
    { name: 'a', extends: 'b', primaryKey: ['gone'], properties: [{ name: 'x' }, { name: 'x' }] },
    { name: 'b', extends: 'a', indexes: [{ properties: ['gone'], unique: true }], properties: [] },
    { name: 'self', extends: 'self', defaultGeometry: 'gone', properties: [{ name: 'x' }] },
    {
      name: 'a',
      extends: 'gone',
      properties: [
        { name: 'n', type: 'int16', min: 'low', max: 1e9, default: '', values: [{ value: 'x' }] },
        { name: 'p', pattern: '(', propertyType: 'gone', minOccurs: 5, maxOccurs: 2 },
        { name: 'd', type: 'decimal', precision: 1, scale: 9 },
        { name: 'o', type: 'object', references: { featureType: 'gone', property: 'gone' } },
        { name: 'loop', propertyType: 'Loop' },
      ],
    },
  ),
  propertyTypes: [{ name: 'Loop', properties: [{ name: 'again', propertyType: 'Loop' }] }],
};

const lossesOf = (format: string, project: Project) =>
  planFor(format, project)
    .diagnostics.filter(({ severity }) => severity !== 'info')
    .map(({ code, path }) => `${code} ${path.replace('/featureTypes/', '')}`);

describe.each(TARGETS.map(({ id }) => id))('the %s target', (format) => {
  it('plans and writes a broken or empty design without throwing', () => {
    for (const typeName of [undefined, 'a', 'b', 'self']) {
      expect(planFor(format, BROKEN, { typeName }).write()).toMatch(/\n$/);
    }
    // A data file cannot exist without a layer.
    const empty = planFor(format, projectOf());
    if (['gpkg', 'shapefile', 'geojson', 'geoparquet', 'filegdb'].includes(format)) {
      expect(empty.diagnostics).toMatchObject([{ severity: 'error' }]);
    } else {
      expect(empty.write()).toMatch(/\n$/);
    }
  });

  it('reports a type that the project lacks', () => {
    expect(planFor(format, CADASTRE, { typeName: 'gone' }).diagnostics).toContainEqual(
      expect.objectContaining({ code: 'unknown-type', severity: 'error' }),
    );
  });

  it('writes the same text for the same design', () => {
    for (const project of randomProjects(10)) {
      expect(planFor(format, structuredClone(project)).write()).toBe(
        planFor(format, project).write(),
      );
    }
  });
});

describe('losses', () => {
  it('are only those that each format really has', () => {
    expect(lossesOf('json', CADASTRE)).toEqual([]);
    expect(lossesOf('postgis', CADASTRE)).toEqual([]);
    expect(lossesOf('xsd', CADASTRE)).toEqual(['not-enforced 1/properties/12/geometry/valid']);
    expect(lossesOf('json-schema', CADASTRE)).toEqual([
      'not-enforced 0/properties/1/min',
      'not-enforced 1/properties/0/unique',
      'not-enforced 1/properties/5/scale',
      'not-enforced 1/properties/6/scale',
      'not-enforced 1/properties/11/references',
      'not-enforced 1/primaryKey',
      'not-enforced 1/indexes',
      'not-enforced 1/properties/12/geometry/valid',
      'not-enforced 2/properties/1/references',
      'not-enforced 2/primaryKey',
    ]);
  });

  it.each<[string, Partial<Property>, string]>([
    ['postgis', { pattern: '\\p{L}+' }, 'not-enforced 0/properties/0/pattern'],
    ['postgis', { pattern: 'a+', maxOccurs: 2 }, 'not-enforced 0/properties/0/pattern'],
    ['postgis', { unique: true, maxOccurs: 2 }, 'not-enforced 0/properties/0/unique'],
    ['postgis', { properties: [{ name: 'c' }], maxOccurs: 2 }, 'widened 0/properties/0'],
    ['postgis', { expression: '1 + 1' }, 'dropped 0/properties/0/expression'],
    ['postgis', { generated: true }, 'dropped 0/properties/0/generated'],
    ['postgis', { name: 'x'.repeat(64) }, 'renamed 0/properties/0/name'],
    [
      'postgis',
      { references: { featureType: 'a', property: 'b' } },
      'not-enforced 0/properties/0/references',
    ],
    ['xsd', { type: 'json' }, 'widened 0/properties/0/type'],
    ['xsd', { geometry: { type: 'Point', m: true } }, 'dropped 0/properties/0/geometry/m'],
    ['xsd', { unique: true, nillable: true }, 'not-enforced 0/properties/0/unique'],
    ['json-schema', { type: 'binary', length: 4 }, 'not-enforced 0/properties/0/length'],
  ])('in %s of %o point at the key', (format, property, loss) => {
    expect(
      lossesOf(format, projectOf({ name: 'a', properties: [{ name: 'b', ...property }] })),
    ).toEqual([loss]);
  });

  it('of presentation are one note for each kind', () => {
    const { diagnostics } = planFor('postgis', CADASTRE);
    expect(diagnostics.filter(({ code }) => code === 'presentation-dropped')).toMatchObject([
      { severity: 'info', message: expect.stringContaining('styles') },
      { severity: 'info', message: expect.stringContaining('call-out') },
    ]);
  });

  it('include a type that an XSD moves to another namespace, unless exported alone', () => {
    const namespace = { prefix: 'b', uri: 'https://example.org/b' };
    const project = projectOf(
      { name: 'a', properties: [] },
      { name: 'b', namespace, properties: [] },
    );
    expect(lossesOf('xsd', project)).toEqual(['namespace-merged 1/namespace']);
    expect(planFor('xsd', project, { typeName: 'b' }).write()).toContain(
      `targetNamespace="${namespace.uri}"`,
    );
  });
});

it('exports one type as a project with what it needs', () => {
  const project = {
    ...CADASTRE,
    featureTypes: [...CADASTRE.featureTypes, { name: 'tree', properties: [] }],
  };
  const part = (typeName: string) =>
    parseProject(planFor('json', project, { typeName }).write()).project;
  expect(part('owner')).toEqual(CADASTRE);
  expect(part('tree')).not.toHaveProperty('propertyTypes');
});

it('maps the field names of a shapefile to valid XML names', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'ftstudio-xsd-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const fields = ['220_1_hsi', 'road name', 'road_name'].map((name) => ({ name }));
  const { project } = await imported(
    writeShapefile(join(folder, 'roads.shp'), { fields, rows: [[]] }),
  );

  const { names, diagnostics } = planFor('xsd', project);
  expect(names.map(({ targetName }) => targetName)).toEqual(
    expect.arrayContaining(['_220_1_hsi', 'road_name_2', 'road_name']),
  );
  expect(diagnostics.filter(({ code }) => code === 'renamed')).toHaveLength(2);
});
