import fc from 'fast-check';
import { expect, test } from 'vitest';
import { offerKey } from '../../../src-core/data/suggest/offer-key';
import { checkDesign } from '../../../src-core/editing/checks';
import { combineFixes } from '../../../src-core/editing/combine-fixes';
import {
  NAME_STYLES,
  planRenames,
  restyleNames,
  type RenameRule,
} from '../../../src-core/editing/edits/bulk-rename';
import { applyChanges } from '../../../src-core/model/change';
import type { Project } from '../../../src-core/model/project';
import { resolveTypes, sourceFieldOf } from '../../../src-core/model/resolve';
import { subsetOf } from '../../../src-core/model/subset';

const texts = (names: string[]) => names.map((name) => ({ name, type: 'text' }));
const projectOf = (...featureTypes: object[]) =>
  ({ formatVersion: 1, name: 'p', featureTypes }) as Project;

test.each<[RenameRule, string[], string[]]>([
  [
    { style: 'snake_case' },
    ['ADM0_A3', 'parcelID', 'XMLName', 'Größe (m)', '%'],
    ['adm0_a3', 'parcel_id', 'xml_name', 'größe_m'],
  ],
  [{ style: 'camelCase' }, ['POP_MAX', 'age 1 12', 'IDs'], ['popMax', 'age1_12', 'ids']],
  [{ style: 'snake_case' }, ['NAME', 'name', 'Name'], ['name_2', 'name_3']],
  [{ find: 'a.', replace: '$&', prefix: 'x_' }, ['A.b', 'ab'], ['x_$&b', 'x_ab']],
  [{ find: 'gone' }, ['gone'], []],
])('%j renames %j', (rule, names, expected) => {
  const project = projectOf({ name: 't', properties: texts(names) });
  const plan = planRenames(project, resolveTypes(project)[0].properties, rule);
  expect(plan.map(({ to }) => to)).toEqual(expected);
});

test('respelling keeps the design valid and every property on its field', () => {
  const names = fc.uniqueArray(fc.stringMatching(/^[aAb][aAb_1]{0,2}$/), { minLength: 2 });
  const check = (all: string[], style) => {
    const project = projectOf(
      { name: 'Sub', extends: 'Base', properties: texts(all.filter((_, at) => at % 2)) },
      {
        name: 'Base',
        primaryKey: [all[0]],
        properties: texts(all.filter((_, at) => at % 2 === 0)),
      },
    );
    const renamed = restyleNames(project, style).project;
    expect(checkDesign(renamed).filter(({ severity }) => severity === 'error')).toEqual([]);
    const fields = (one: Project) => resolveTypes(one)[0].properties.map(sourceFieldOf);
    expect(fields(renamed)).toEqual(fields(project));
  };
  fc.assert(fc.property(names, fc.constantFrom(...NAME_STYLES), check), { seed: 1 });
});

test('fixes are combined so that none shifts or overwrites another', () => {
  const project = projectOf({ name: 't', properties: texts(['a', 'b', 'c']) });
  const at = '/featureTypes/0/properties';
  const fixes = [
    { path: `${at}/0` },
    { path: `${at}/1` },
    { path: `${at}/2/length`, value: 9 },
    { path: `${at}/2/length`, value: 4 },
    { path: `${at}/0/length`, value: 1 },
  ];
  const changes = combineFixes(fixes.map((change) => ({ label: '', changes: [change] })));
  expect(applyChanges(project, changes).featureTypes[0].properties).toEqual([
    { name: 'c', type: 'text', length: 9 },
  ]);
  expect(project.featureTypes[0].properties).toEqual(texts(['a', 'b', 'c']));
});

test('the offered key takes a name that neither the design nor the source has', () => {
  const project = projectOf({ name: 't', properties: texts(['ID']) });
  const keyed = applyChanges(project, offerKey(project, resolveTypes(project)[0], ['FID']).changes);
  expect(keyed.featureTypes[0].primaryKey).toEqual(['id_2']);
  expect(checkDesign(keyed)).toEqual([]);
  expect(offerKey(keyed, resolveTypes(keyed)[0])).toBeUndefined();
});

test('a subset brings its supertypes, and says which relations it leaves out', () => {
  const to = (featureType: string) => ({
    name: `${featureType}_id`,
    type: 'text',
    references: { featureType, property: 'id' },
  });
  const keyed = (name: string) => ({ name, primaryKey: ['id'], properties: texts(['id']) });
  const whole = projectOf(keyed('owner'), keyed('asset'), keyed('street'), {
    name: 'lamp',
    extends: 'asset',
    properties: [to('street'), to('owner')],
  });
  const { project, diagnostics, pathInWhole } = subsetOf(whole, ['lamp', 'street']);
  expect(project.featureTypes.map(({ name, abstract }) => [name, abstract])).toEqual([
    ['asset', true],
    ['street', undefined],
    ['lamp', undefined],
  ]);
  expect(checkDesign(project)).toEqual([]);
  expect(diagnostics).toMatchObject([{ path: '/featureTypes/3/properties/1/references' }]);
  expect(pathInWhole('/featureTypes/2/properties/0')).toBe('/featureTypes/3/properties/0');
});
