import { describe, expect, it } from 'vitest';
import { applyChanges } from '../../../src-core/model/change';
import type { Project, Property } from '../../../src-core/model/project';
import { readText } from '../../support/designs';
import { CADASTRE, planFor, projectOf } from '../../support/export-models';

describe('an XSD', () => {
  const levelOf = (project: Project, gml: '2' | '3.1' | '3.2') =>
    /ComplianceLevel>(\d)/.exec(planFor('xsd', project, { settings: { gml } }).write())?.[1];

  it.each<[Partial<Property>, string]>([
    [{ length: 8 }, '0'],
    [{ geometry: { type: 'Polygon' } }, '0'],
    [{ maxOccurs: 2 }, '1'],
    [{ nillable: true }, '1'],
    [{ type: 'int32' }, '2'],
    [{ properties: [{ name: 'c' }] }, '2'],
  ])('with %o declares simple features level %s', (property, level) => {
    const project = projectOf({ name: 'a', properties: [{ name: 'b', ...property }] });
    expect([levelOf(project, '3.2'), levelOf(project, '3.1')]).toEqual([level, level]);
    expect(levelOf(project, '2')).toBeUndefined();
  });

  it('with inheritance declares no level', () => {
    expect(levelOf(CADASTRE, '3.2')).toBeUndefined();
  });

  it.each(['2', '3.1'] as const)('for GML %s imports as the one for 3.2 does', async (gml) => {
    const texts = [{ gml }, {}].map((settings) => planFor('xsd', CADASTRE, { settings }).write());
    const [older, newer] = await Promise.all(texts.map((text) => readText(text, 'a.xsd')));
    const [design, expected] = [older!, newer!].map(({ project }) => ({
      ...project,
      featureTypes: project.featureTypes.map(({ xml, ...type }) => type),
    }));
    expect(design).toEqual(expected);
    expect(older!.type('parcel').xml?.gml).toBe(gml);
  });

  it('after an edit is what a fresh start gives', () => {
    const edits = {
      '/featureTypes/0/properties/1/name': 'code',
      '/featureTypes/0/targetNames': { xsd: 'base' },
      '/featureTypes/2/name': 'parcel name',
      '/featureTypes/1/properties/1/length': 3,
      '/propertyTypes/0/title': 'Use',
      '/propertyTypes/1/name': 'parcelType',
      '/namespace/prefix': 'other',
      '/featureTypes/0/extends': 'parcel',
      '/featureTypes/0/properties/0/min': 5,
      '/featureTypes/0': undefined,
    };
    const outcomeOf = (project: Project) => {
      const { write, names, diagnostics } = planFor('xsd', project);
      return { text: write(), names, diagnostics };
    };
    let project = CADASTRE;
    for (const [path, value] of Object.entries(edits)) {
      const before = outcomeOf(project);
      project = applyChanges(project, [{ path, value }]);
      expect(outcomeOf(project)).toEqual(outcomeOf(structuredClone(project)));
      expect(outcomeOf(project).text).not.toBe(before.text);
    }
  });
});
