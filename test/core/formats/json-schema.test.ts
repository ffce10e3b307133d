import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { describe, expect, it } from 'vitest';
import type { Project } from '../../../src-core/model/project';
import { CADASTRE, planFor, projectOf, randomProjects } from '../../support/export-models';

function validatorFor(project: Project, typeName?: string) {
  const schema = JSON.parse(planFor('json-schema', project, { typeName }).write());
  const ajv = new Ajv({ strictTypes: true, strictTuples: true, ownProperties: true });
  return addFormats(ajv).compile(schema);
}

const ring = JSON.parse('[[0, 0], [0, 1], [1, 1], [0, 0]]');
const parcel = (
  changes = {},
  geometry: unknown = { type: 'MultiPolygon', coordinates: [[ring]] },
) => ({
  type: 'Feature',
  geometry,
  properties: {
    id: 1,
    since: '2024-02-29',
    code: 'AB.1',
    land_use: "baker's",
    price: 9999.99,
    floors: [0, 9],
    former_uses: ['office'],
    address: { street: 'Dam', number: null },
    marker: { type: 'Point', coordinates: [1, 2, 3] },
    ...changes,
  },
});

describe('JSON Schema', () => {
  const isParcel = validatorFor(CADASTRE, 'parcel');

  it('takes good features', () => {
    expect(isParcel(parcel())).toBe(true);
    expect(
      isParcel(parcel({ id: undefined, land_use: null, address: null, marker: null }, null)),
    ).toBe(true);
    expect(isParcel(parcel({}, { type: 'Polygon', coordinates: [ring] }))).toBe(true);
  });

  it.each([
    { code: undefined },
    { code: null },
    { code: 'AB.123456' },
    { code: 'xAB.1' },
    { since: '2023-02-29' },
    { lot: 1.5 },
    { lot: 2 ** 31 },
    { land_use: 'farm' },
    { share: 0.11 },
    { price: 10000 },
    { floors: 1 },
    { floors: [1, 2, 3] },
    { floors: [10] },
    { former_uses: [null] },
    { address: { number: 1 } },
    { marker: { type: 'Point', coordinates: [1, 2] } },
    { unknown: 1 },
  ])('refuses %o', (changes) => {
    expect(isParcel(parcel(changes))).toBe(false);
  });

  it('refuses the wrong kind of shape', () => {
    expect(isParcel(parcel({}, { type: 'LineString', coordinates: ring }))).toBe(false);
    expect(isParcel(parcel({}, { type: 'Polygon', coordinates: [ring.slice(1)] }))).toBe(false);
  });

  it.each([undefined, 'registered'])('takes a feature of any concrete type for %s', (typeName) => {
    const isFeature = validatorFor(CADASTRE, typeName);
    const owner = { type: 'Feature', geometry: null, properties: { name: 'Ann' } };
    expect([parcel(), owner, parcel({ name: 'Ann' })].map((one) => isFeature(one))).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('takes times with and without a zone, and nested collections', () => {
    const isValid = validatorFor(
      projectOf({
        name: 'a',
        properties: [
          { name: 'at', type: 'datetime' },
          { name: 'g', geometry: { type: 'Geometry' } },
        ],
      }),
    );
    const geometry = {
      type: 'GeometryCollection',
      geometries: [{ type: 'Point', coordinates: [1, 2] }],
    };
    const times = ['2020-07-28T13:45:00', '2020-07-28T13:45:00.5+02:00', '2020-07-28'];
    expect(times.map((at) => isValid({ type: 'Feature', geometry, properties: { at } }))).toEqual([
      true,
      true,
      false,
    ]);
  });

  it('writes 64-bit bounds digit for digit', () => {
    expect(planFor('json-schema', CADASTRE).write()).toContain('"maximum": 9007199254740993');
  });

  it('compiles for random designs', () => {
    for (const project of randomProjects(25))
      expect(validatorFor(project)('no feature')).toBe(false);
  });
});
