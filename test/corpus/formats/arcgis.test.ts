// Descriptions, answers and workspace documents that ArcGIS itself wrote.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { addLayers } from '../../../src-core/data/infer';
import { emptyProject } from '../../../src-core/editing/edits/project';
import type { Project } from '../../../src-core/model/project';
import { errorsIn } from '../../support/checking';
import { corpusPath } from '../../support/corpus';
import { reportOf, scanOf } from '../../support/layers';

const samples = JSON.parse(readFileSync(corpusPath('exchange/expected.json'), 'utf8'));

function samplesIn(folder: string) {
  const found = samples.filter(({ file }) => file.startsWith(folder));
  if (found.length === 0) throw new Error(`The corpus has no ${folder}.`);
  return found.map(({ file, expect: facts }) => [file, corpusPath(`exchange/${file}`), facts]);
}

async function designAt(path: string, { codedDomains, rangeDomains }): Promise<Project> {
  const [{ project }] = (await scanOf({ path })).designs;
  const shared = project.propertyTypes ?? [];
  const sizes = shared.flatMap(({ name, values }) => (values ? [[name, values.length]] : []));
  expect(Object.fromEntries(sizes)).toEqual(codedDomains);
  for (const [name, [min, max]] of Object.entries<unknown[]>(rangeDomains))
    expect(shared.find((one) => one.name === name)).toMatchObject({
      min: Number(min),
      max: Number(max),
    });
  expect(await errorsIn(project, dirname(path))).toEqual([]);
  return project;
}

test.each(samplesIn('arcgis-layer'))('%s', async (_, path, facts) => {
  const [type] = (await designAt(path, facts)).featureTypes;
  expect(type.name).toBe(facts.name);
  expect(type.properties.map(({ name }) => name).slice(0, facts.fields.length)).toEqual(
    facts.fields,
  );
  const classes = type.style?.rules.filter((rule) => !rule.else);
  expect(classes?.length ?? 0).toBe(facts.rendererClasses);
});

test.each(samplesIn('arcgis-query'))('%s', async (_, path, facts) => {
  const layer = await reportOf({ path });
  const [{ spec, nulls }] = layer.geometries;
  expect([layer.count, nulls]).toEqual([facts.gdalRows, 0]);
  expect(layer.fields.map(({ name }) => name)).toEqual(facts.fields);
  expect([spec.z ?? false, spec.m ?? false]).toEqual([facts.hasZ, facts.hasM]);
  expect(spec.crs).toBe(facts.spatialReference.wkt ? 'EPSG:3443' : 'EPSG:3857');
  const codes = layer.diagnostics.map(({ code }) => code);
  expect(codes).toEqual(facts.exceededTransferLimit ? ['source-incomplete'] : []);
  const { project } = addLayers(emptyProject('test'), [layer], dirname(path));
  expect(await errorsIn(project, dirname(path))).toEqual([]);
});

test.each(samplesIn('xml-workspace'))('%s', async (_, path, facts) => {
  const { featureTypes } = await designAt(path, facts);
  const found = featureTypes.map(({ name, properties }) => ({
    name,
    fields: properties.map((one) => one.name),
    subtypes: properties.find(({ values }) => values)?.values.length ?? 0,
  }));
  expect(facts.layers).toMatchObject(found);
  const relations = featureTypes.flatMap((type) => type.properties.filter((one) => one.references));
  expect(relations.length).toBe(facts.relationships.length);
});
