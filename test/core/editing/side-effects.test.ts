import { expect, test } from 'vitest';
import { checkDesign } from '../../../src-core/editing/checks';
import { moveItem, removeItems } from '../../../src-core/editing/edits/items';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { setTypes } from '../../../src-core/editing/edits/retype';
import { usePropertyType } from '../../../src-core/editing/edits/reuse';
import { describeSideEffects } from '../../../src-core/editing/side-effects';
import type { Project } from '../../../src-core/model/project';
import { resolveTypes } from '../../../src-core/model/resolve';
import { passesOf } from '../../../src-core/style/effective';
import { fallBackToSingleSymbol } from '../../../src-core/style/fallback';

const fill = [{ kind: 'fill', color: '#ff0000' }];
const project = {
  formatVersion: 1,
  name: 'town',
  propertyTypes: [{ name: 'Short', type: 'text', length: 3 }],
  featureTypes: [
    {
      name: 'parcel',
      primaryKey: ['id'],
      properties: [
        { name: 'id', type: 'int32' },
        { name: 'use', type: 'text', length: 20, values: [{ value: '1' }, { value: 'shop' }] },
        { name: 'note', type: 'text' },
        { name: 'geom', type: 'geometry', geometry: { type: 'Polygon', crs: 'EPSG:4326' } },
      ],
      style: {
        classification: { kind: 'categories', property: 'use' },
        rules: [
          { filter: "use = 'shop'", symbolizers: fill },
          { else: true, symbolizers: fill },
        ],
        passes: [{ rules: [{ symbolizers: [{ kind: 'label', text: '{id}' }] }] }],
      },
    },
    {
      name: 'deed',
      properties: [
        { name: 'of', type: 'int32', references: { featureType: 'parcel', property: 'id' } },
      ],
    },
  ],
} as Project;

const at = (index: number) => `/featureTypes/0/properties/${index}`;
const remove = (path: string) => fallBackToSingleSymbol(project, removeItems(project, [path]));

test.each([
  [setTypes(project, [at(1)], 'int32'), 'As int32, use lost its length and 1 of its 2 codes.'],
  [
    setTypes(project, [at(1), at(2)], 'date'),
    'As date, use lost its length and code list of 2 codes.',
  ],
  [setTypes(project, [at(3)], 'text'), 'As text, geom lost its geometry type and CRS.'],
  [usePropertyType(project, at(1), 'Short'), 'As Short, use lost its length.'],
  [remove(at(1)), 'Deleted use. That also changed the style. 2 style rules went with it.'],
  [
    remove(at(0)),
    'Deleted id. That also changed the key and the style. 1 place in the design still names it: see the problems.',
  ],
  [remove('/featureTypes/1'), 'Deleted deed, with 1 property.'],
  [remove(at(2)), undefined],
  [setTypes(project, [at(0)], 'int64'), undefined],
  [renameItem(project, at(1), 'land_use'), undefined],
  [moveItem(project, at(1), 3).project, undefined],
])('edit %# says what it took along', (edited, said) => {
  expect(describeSideEffects(project, edited)).toBe(said);
});

test('a style that loses its classes falls back to a plain symbol, and keeps its labels', () => {
  const kinds = (edited: Project) =>
    passesOf(resolveTypes(edited)[0]).map(({ rules }) =>
      rules.map((rule) => [rule.symbolizers[0].kind, rule.else]),
    );
  expect(kinds(remove(at(1)))).toEqual([[['fill', undefined]], [['label', undefined]]]);
  expect(checkDesign(remove(at(1)))).toEqual([]);
  expect(kinds(remove(at(0)))).toEqual([
    [
      ['fill', undefined],
      ['fill', true],
    ],
  ]);
});
