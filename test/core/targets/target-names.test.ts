import { describe, expect, it } from 'vitest';
import { findTarget } from '../../../src-core/formats/registry';
import { deriveType } from '../../../src-core/editing/edits/derive';
import { duplicateItem } from '../../../src-core/editing/edits/items';
import type { Project } from '../../../src-core/model/project';

const projectFor = (id: string): Project => ({
  formatVersion: 1,
  name: 'town',
  featureTypes: [
    {
      name: 'Parcel',
      targetNames: { [id]: 'Lots' },
      properties: [
        { name: 'Use' },
        { name: 'land_use', targetNames: { [id]: 'Use' } },
        { name: 'zone', targetNames: { [id]: 'Use' } },
        { name: 'area', targetNames: { other: 'ignored' } },
      ],
    },
  ],
});

describe.each(['postgis', 'xsd', 'json-schema'])('names chosen for %s', (id) => {
  const plan = findTarget(id)!.plan(projectFor(id), { settings: { keepNames: id === 'postgis' } });

  it('win over automatic ones and stay distinct', () => {
    const names = plan.names.map(({ targetName }) => targetName);
    expect(names).toEqual(['Lots', 'Use_2', 'Use', 'Use_3', 'area']);
    for (const name of names) expect(plan.write()).toContain(name);
    expect(plan.write()).not.toContain('land_use');
  });

  it('are reported only where they cannot be had', () => {
    const renamed = plan.diagnostics.filter(({ code }) => code === 'renamed');
    expect(renamed.map(({ path }) => path)).toEqual([
      '/featureTypes/0/properties/0/name',
      `/featureTypes/0/properties/2/targetNames/${id}`,
    ]);
  });
});

it('keeps the letter case of a chosen name while others go to lower case', () => {
  const { names } = findTarget('postgis')!.plan(projectFor('postgis'), { settings: {} });
  expect(names.slice(0, 3).map(({ targetName }) => targetName)).toEqual(['Lots', 'use', 'Use']);
});

it('gives a copy no chosen name that its original holds', () => {
  const project = projectFor('xsd');
  const derived = deriveType(project, 'Parcel', { name: 'Plot', properties: ['zone'] });
  for (const copy of [derived, duplicateItem(project, '/featureTypes/0')]) {
    const type = copy.project.featureTypes[1]!;
    expect(type.targetNames).toBeUndefined();
    expect(type.properties.find(({ name }) => name === 'zone')!.targetNames).toBeDefined();
  }
  const twin = duplicateItem(project, '/featureTypes/0/properties/1').project.featureTypes[0]!;
  expect(twin.properties[2]!.targetNames).toBeUndefined();
});
