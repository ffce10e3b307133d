import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkDesign } from '../../../src-core/editing/checks';
import { InputError } from '../../../src-core/util/input-error';
import { deriveType } from '../../../src-core/editing/edits/derive';
import {
  addProperties,
  duplicateItem,
  moveItem,
  removeItems,
  setKey,
  setType,
} from '../../../src-core/editing/edits/items';
import { relate } from '../../../src-core/editing/edits/relate';
import { definitionAt, renameItem } from '../../../src-core/editing/edits/rename';
import {
  extractPropertyType,
  inlinePropertyType,
  usedBy,
  usePropertyType,
} from '../../../src-core/editing/edits/reuse';
import { valueAt } from '../../../src-core/model/pointer';
import { mentionsIn } from '../../../src-core/editing/references';
import { anyEdit, editAmong } from '../../support/arbitrary-edits';
import {
  ASSET,
  BERTH,
  deepFreeze,
  OPERATOR,
  richProject as project,
  richWith,
} from '../../support/rich-project';

const berth = (index) => `${BERTH}/properties/${index}`;
const at = (added) => valueAt(added.project, added.path);

describe('renaming', () => {
  it('keeps the id and rewrites only the names in expressions', () => {
    const renamed = renameItem(renameItem(project, berth(1), 'size'), berth(1), "quay's length");
    const type = renamed.featureTypes[1];
    expect(type.properties[1]).toMatchObject({ id: 'length', name: "quay's length" });
    expect(type.properties[4].expression).toBe(
      "properties['quay\\'s length'] / sum(features, 'quay\\'s length')",
    );
    expect(type.legendExpr[0].expression).toBe(`sum(features, "quay's length")`);
    expect(type.initialValues).toEqual({ "quay's length": 50 });
    expect(renamed.featureTypes[2]).toBe(project.featureTypes[2]);
  });

  it('reaches subtypes and the users of a shared nested property', () => {
    expect(renameItem(project, `${ASSET}/properties/1`, 'title').featureTypes[1]).toMatchObject({
      nameTemplate: '{title} ({berth_use})',
      timelineConfig: { contentProperty: 'title' },
    });
    const renamed = renameItem(project, '/propertyTypes/2/properties/0', 'road');
    expect(valueAt(renamed, `${OPERATOR}/properties/3/expression`)).toBe(
      "properties.code + ', ' + properties.office.road",
    );
  });

  it.each([
    [berth(1), ' '],
    [berth(1), 'built'],
    [`${ASSET}/properties/1`, 'fee'],
    [BERTH, 'asset'],
  ])('refuses to call %s "%s"', (path, name) => {
    expect(() => renameItem(project, path, name)).toThrow(InputError);
  });

  it('leaves every mention meaning the same item', () => {
    const meanings = (one) => mentionsIn(one).map(({ definition }) => definition);
    fc.assert(
      fc.property(fc.array(editAmong('rename'), { minLength: 10, maxLength: 30 }), (edits) => {
        const renamed = edits.reduce((current, edit) => edit(current), project);
        expect(meanings(renamed)).toEqual(meanings(project));
      }),
      { seed: 2, numRuns: 100 },
    );
  });

  it('finds what a name in the JSON means', () => {
    expect(definitionAt(project, `${BERTH}/name`)).toBe(BERTH);
    expect(definitionAt(project, `${BERTH}/propertyOrder/1`)).toBe(`${ASSET}/properties/2`);
    expect(definitionAt(project, `${berth(3)}/expression`, 12)).toBe(berth(2));
    expect(definitionAt(project, `${berth(3)}/expression`)).toBeUndefined();
    expect(definitionAt(project, `${BERTH}/title`)).toBeUndefined();
  });
});

it('gives new properties free names and fresh ids', () => {
  const added = addProperties(
    project,
    `${BERTH}/properties`,
    [{ name: 'use' }, { name: 'built' }],
    0,
  );
  expect(added.project.featureTypes[1].properties.slice(0, 2)).toEqual([
    { id: 'use_2', name: 'use' },
    { name: 'built_2' },
  ]);
});

it('duplicates and moves a property', () => {
  expect(at(duplicateItem(project, berth(0)))).toMatchObject({ name: 'berth_use_2', from: 'use' });
  const moved = moveItem(project, berth(0), 2);
  expect([moved.path, at(moved).name]).toEqual([berth(2), 'berth_use']);
});

it('takes removed properties out of keys and indexes, and leaves expressions to the checks', () => {
  const left = removeItems(project, [berth(2), berth(8), `${ASSET}/properties/0`]);
  expect(left.featureTypes[0].primaryKey).toBeUndefined();
  expect(left.featureTypes[1].defaultGeometry).toBeUndefined();
  expect(left.featureTypes[1].indexes).toHaveLength(1);
  expect(checkDesign(left).map(({ path }) => path)).toEqual([`${berth(2)}/expression`]);
});

it('converts or drops constraints with the type', () => {
  const coded = richWith({
    [berth(2)]: { name: 'fee', length: 3, default: '2', values: [{ value: '2' }, { value: 'x' }] },
  });
  expect(valueAt(setType(coded, berth(2), 'int32'), berth(2))).toEqual({
    name: 'fee',
    type: 'int32',
    default: 2,
    values: [{ value: 2 }],
  });
  expect(checkDesign(setType(project, '/propertyTypes/1', 'text'))).toEqual([]);
  expect(checkDesign(setType(project, berth(8), 'text'))).toEqual([]);
});

it('extends an inherited key, and refuses a list as key', () => {
  expect(setKey(project, berth(0), true, BERTH).featureTypes[1].primaryKey).toEqual([
    'asset_id',
    'berth_use',
  ]);
  expect(() => setKey(project, berth(6), true, BERTH)).toThrow('is a list');
  expect(() => setKey(project, `${ASSET}/properties/0`, false, BERTH)).toThrow('inherits its key');
});

it('extracts, lists, inlines and uses a shared type', () => {
  const extracted = extractPropertyType(project, berth(2));
  expect(at(extracted)).toMatchObject({ name: 'Fee', type: 'decimal', precision: 22 });
  expect(usedBy(extracted.project, 'Fee')).toEqual([
    { featureType: 'berth', property: 'fee', path: berth(2) },
  ]);
  expect(inlinePropertyType(extracted.project, berth(2)).featureTypes).toEqual(
    project.featureTypes,
  );
  expect(valueAt(usePropertyType(project, berth(2), 'Metres'), berth(2))).toEqual({
    name: 'fee',
    propertyType: 'Metres',
    canEdit: true,
  });
});

it('derives a flat type with the inputs of its computed properties', () => {
  const derived = at(
    deriveType(project, 'berth', {
      name: 'quay',
      properties: ['name', 'share', 'outline'],
      crs: 'EPSG:4326',
    }),
  );
  expect(derived.properties.map(({ name }) => name)).toEqual([
    'name',
    'length',
    'share',
    'outline',
  ]);
  expect(derived.properties[3].geometry.crs).toBe('EPSG:4326');
  expect(derived.source).toBe(project.featureTypes[1].source);
});

it('relates through a new property of the type of the key', () => {
  expect(at(relate(project, { featureType: 'operator' }, { featureType: 'berth' }))).toEqual({
    name: 'berth_asset_id',
    type: 'int64',
    references: { featureType: 'berth', property: 'asset_id' },
  });
});

it('keeps a sound design free of errors through edits that take nothing away', () => {
  const safeEdit = editAmong(
    'rename',
    'addType',
    'addShared',
    'addProperty',
    'duplicate',
    'move',
    'extract',
    'inline',
    'derive',
    'relate',
  );
  fc.assert(
    fc.property(fc.array(safeEdit, { maxLength: 15 }), (edits) => {
      const found = checkDesign(edits.reduce((current, edit) => edit(current), project));
      expect(
        found.filter(({ code, severity }) => severity === 'error' || code === 'unknown-property'),
      ).toEqual([]);
    }),
    { seed: 3, numRuns: 200 },
  );
});

it('never changes the project that it is given', () => {
  fc.assert(
    fc.property(fc.array(anyEdit, { maxLength: 15 }), (edits) => {
      edits.reduce((current, edit) => {
        const before = JSON.stringify(current);
        const next = deepFreeze(edit(current));
        checkDesign(next);
        expect(JSON.stringify(current)).toBe(before);
        return next;
      }, project);
    }),
    { seed: 4, numRuns: 100 },
  );
});
