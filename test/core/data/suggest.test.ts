import { describe, expect, it } from 'vitest';
import { findSuggestions } from '../../../src-core/data/suggest';
import type { Property, ValueType } from '../../../src-core/model/project';
import type { Value } from '../../../src-core/values/value';
import {
  dataOf,
  memoryLayer,
  projectOf,
  times,
  typeOf,
  type Fields,
} from '../../support/memory-layer';

const cycle =
  (...values: Value[]) =>
  (row: number) =>
    values[row % values.length]!;
const propertiesOf = (fields: Fields): Property[] =>
  Object.entries(fields).map(([name, [type]]) => ({ name, type }));

async function labelsFor(fields: Fields, properties = propertiesOf(fields)) {
  const suggestions = await findSuggestions(
    dataOf(projectOf(typeOf('t', properties)), { t: memoryLayer(fields) }),
  );
  return suggestions.map(({ label }) => label);
}

describe('suggestions', () => {
  it.each<[string, ValueType, (row: number) => Value, string[]]>([
    ['parcel_id', 'int64', (row) => row + 1, ['Make it the key', 'Make it int32']],
    ['parcel_id', 'int32', (row) => (row ? row : null), ['Make unique']],
    ['area', 'float64', (row) => row * 1.37, ['Require']],
    ['population', 'int32', (row) => 5000 + row * row, ['Require']],
    ['floors', 'float64', cycle(1, 2, 3), ['Require', 'Make it int16']],
    ['road_type', 'int16', cycle(1, 2, 3), ['Require', 'Make a code list']],
    ['use', 'text', cycle('office', 'retail', null), ['Make a code list', 'Limit to 10']],
    ['owner_name', 'text', cycle('Ann', 'Bo', null), ['Limit to 5']],
    ['depth', 'float64', cycle(1.5, 20, -9999), ['Treat -9999 as null']],
    ['balance', 'float64', cycle(-120.5, 20, -99), ['Require']],
    ['size', 'text', cycle('1', 'N/A'), ['Treat "N/A" as null']],
    ['size', 'text', cycle('1', '250', ' '), ['Make it int32']],
    ['size', 'text', cycle('1,5', '1.250,75'), ['Require', 'Make it float64']],
    ['size', 'text', cycle('1,250', '3,500'), ['Require', 'Limit to 10']],
    ['section', 'text', (row) => `1.${(row % 40) + 1}`, ['Require', 'Limit to 5']],
    ['place', 'text', (row) => `0${row % 40}`, ['Require', 'Limit to 5']],
    ['zip', 'text', (row) => `${10000 + (row % 40)}`, ['Require', 'Limit to 10']],
    ['seen', 'text', cycle('01/02/2020', '13/02/2020'), ['Require', 'Make it date']],
    ['seen', 'text', cycle('01/02/2020', '12/02/2020'), ['Require', 'Limit to 20']],
    ['seen', 'datetime', cycle('2020-01-01T00:00:00'), ['Require', 'Make it date']],
    ['listed', 'text', cycle('Y', 'N'), ['Require', 'Make it boolean']],
  ])('for %s (%s, case %#)', async (name, type, make, labels) => {
    expect(await labelsFor({ [name]: [type, times(60, make)] })).toEqual(labels);
  });

  it('rests nothing on a handful of rows', async () => {
    expect(await labelsFor({ id: ['int64', times(29, (row) => row)] })).toEqual([]);
    expect(
      await labelsFor({ use: ['text', times(500, (row) => (row < 20 ? 'a' : null))] }),
    ).toEqual([]);
  });

  it('leaves the type of a property that an expression reads', async () => {
    const properties = [
      { name: 'n', length: 2 },
      { name: 'label', expression: "properties.n + '!'" },
    ];
    expect(
      await labelsFor({ n: ['text', times(60, (row) => String(row % 40))] }, properties),
    ).toEqual(['Require']);
  });

  it('changes nothing that a subtype with other rows inherits', async () => {
    const project = projectOf(typeOf('t', [{ name: 'a' }]), typeOf('u', [], { extends: 't' }));
    const layer = memoryLayer({ a: ['text', times(60, cycle('x', 'y'))] });
    for (const name of ['t', 'u'])
      expect(await findSuggestions(dataOf(project, { t: layer, u: layer }, name))).toEqual([]);
  });

  it('relates by name and values, not by small numbers that happen to fit', async () => {
    const parcels: Fields = {
      id: ['int32', times(300, (row) => (row % 50) + 1)],
      floors: ['int32', times(300, (row) => (row % 9) + 1)],
      district_id: ['int64', times(300, (row) => (row % 9) + 1)],
      district_no: ['int32', times(300, (row) => (row < 299 ? (row % 250) + 1 : 999))],
    };
    const districts: Fields = { id: ['int32', times(260, (row) => row + 1)] };
    const project = projectOf(
      typeOf('parcels', propertiesOf(parcels)),
      typeOf('districts', propertiesOf(districts)),
    );
    const suggestions = await findSuggestions(
      dataOf(project, { parcels: memoryLayer(parcels), districts: memoryLayer(districts) }),
    );
    expect(suggestions.filter(({ kind }) => kind === 'relation')).toMatchObject([
      {
        property: 'district_id',
        changes: [
          { value: { featureType: 'districts', property: 'id' } },
          { path: '/featureTypes/1/properties/0/unique', value: true },
        ],
      },
    ]);
  });
});
