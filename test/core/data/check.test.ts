import fc from 'fast-check';
import type { Geometry } from 'geojson';
import GeometryFactory from 'jsts/org/locationtech/jts/geom/GeometryFactory.js';
import GeoJSONReader from 'jsts/org/locationtech/jts/io/GeoJSONReader.js';
import IsValidOp from 'jsts/org/locationtech/jts/operation/valid/IsValidOp.js';
import { describe, expect, it } from 'vitest';
import { findViolations, violatingRows } from '../../../src-core/data/check';
import { invalidityAt } from '../../../src-core/geometry/validity';
import type { OpenLayer } from '../../../src-core/data/mapping/reader';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { applyChanges } from '../../../src-core/model/change';
import { checkDesign } from '../../../src-core/editing/checks';
import { hasErrors } from '../../../src-core/model/diagnostic';
import { parseProject } from '../../../src-core/model/file/parse';
import type { Project, Property } from '../../../src-core/model/project';
import {
  dataOf,
  memoryLayer,
  projectOf,
  times,
  typeOf,
  type Fields,
} from '../../support/memory-layer';
import { square } from '../../support/shapefile';

type Keys = Omit<Property, 'name'>;

const polygon = (...rings: number[][][]): Geometry => ({ type: 'Polygon', coordinates: rings });
const bowtie = polygon([
  [0, 0],
  [1, 1],
  [1, 0],
  [0, 1],
  [0, 0],
]);
const twoSquares: Geometry = {
  type: 'MultiPolygon',
  coordinates: [[square(0, 0)], [square(5, 5)]],
};

/** Finds the violations, and proves that each of their fixes resolves its own. */
async function violationsOf(project: Project, layers: Record<string, OpenLayer>) {
  const { violations } = await findViolations(dataOf(project, layers));
  for (const { property, rule, fixes } of violations) {
    for (const { label, changes } of fixes) {
      const fixed = applyChanges(project, changes);
      const left = (await findViolations(dataOf(fixed, layers))).violations;
      expect(
        left.filter((one) => one.severity === 'error'),
        label,
      ).not.toContainEqual(expect.objectContaining({ property, rule }));
      expect(hasErrors(checkDesign(fixed)), label).toBe(false);
      expect(parseProject(JSON.stringify(fixed)).diagnostics, label).toEqual([]);
    }
  }
  return violations;
}

const checkOne = (keys: Keys, field: Fields[string]) =>
  violationsOf(projectOf(typeOf('t', [{ name: 'p', ...keys }])), { t: memoryLayer({ p: field }) });

describe('row checks', () => {
  it.each<[string, Keys, Fields[string], number[], string]>([
    ['type', { type: 'int16' }, ['int32', [1, 40000]], [2], 'Change type to int32'],
    ['type', { type: 'int32' }, ['float64', [1, 1.5]], [2], 'Change type to float64'],
    ['type', { type: 'date' }, ['text', ['2020-01-01', 'soon']], [2], 'Change type to text'],
    ['required', { required: true }, ['text', ['a', null]], [2], 'Make optional'],
    ['unique', { unique: true }, ['text', ['a', 'b', null, null, 'a']], [1, 5], 'Allow duplicates'],
    [
      'unique',
      { type: 'float64', unique: true },
      ['float64', [0, -0, 1]],
      [1, 2],
      'Allow duplicates',
    ],
    [
      'unique',
      { type: 'decimal', unique: true },
      ['decimal', ['1.5', '1.50', '15']],
      [1, 2],
      'Allow duplicates',
    ],
    ['length', { length: 3 }, ['text', ['ééé', 'abcde', 'abcd']], [2, 3], 'Widen to 5'],
    [
      'scale',
      { type: 'decimal', precision: 3, scale: 1 },
      ['float64', [10.5, 0.125]],
      [2],
      'Allow 3 decimals',
    ],
    [
      'precision',
      { type: 'decimal', precision: 3, scale: 1 },
      ['float64', [1000]],
      [1],
      'Widen to 5 digits',
    ],
    [
      'min',
      { type: 'date', min: '2020-01-01' },
      ['date', ['2020-01-01', '2019-05-01']],
      [2],
      'Lower the minimum to 2019-05-01',
    ],
    [
      'max',
      { type: 'int64', max: '9007199254740992' },
      ['int64', ['9007199254740992', '9007199254740993']],
      [2],
      'Raise the maximum to 9007199254740993',
    ],
    [
      'pattern',
      { pattern: '(a+)+b' },
      ['text', ['ab', 'a'.repeat(5000)]],
      [2],
      'Treat 1 value as null',
    ],
    [
      'values',
      { type: 'int32', values: [{ value: 1 }] },
      ['text', ['01', '2', '02']],
      [2, 3],
      'Add 1 value to the list',
    ],
    [
      'maxOccurs',
      { maxOccurs: 2 },
      ['json', ['["a"]', '["a","b","c"]']],
      [2],
      'Raise the maximum to 3',
    ],
    [
      'minOccurs',
      { minOccurs: 2, maxOccurs: 3 },
      ['json', ['["a"]']],
      [1],
      'Lower the minimum to 1',
    ],
    [
      'length',
      { properties: [{ name: 'q', length: 1 }] },
      ['json', ['{"q":"a"}', '{"q":"ab"}']],
      [2],
      'Widen to 2',
    ],
    [
      'geometry',
      { geometry: { type: 'Polygon' } },
      ['geometry', [polygon(square(0, 0)), twoSquares]],
      [2],
      'Change to MultiPolygon',
    ],
    [
      'geometry',
      { geometry: { type: 'Point' } },
      ['geometry', [{ type: 'Point', coordinates: [1, 2, 3] }]],
      [1],
      'Change to Point Z',
    ],
    [
      'geometry',
      { geometry: { type: 'Point', z: true } },
      ['geometry', [{ type: 'Point', coordinates: [1, 2] }]],
      [1],
      'Change to Point',
    ],
    [
      'valid',
      { geometry: { type: 'MultiPolygon', valid: true } },
      ['geometry', [twoSquares, bowtie]],
      [2],
      'Allow invalid shapes',
    ],
  ])('finds %s in %j', async (rule, keys, field, rows, label) => {
    const violations = await checkOne(keys, field);
    expect(violations).toMatchObject([{ rule, rows, count: rows.length, severity: 'error' }]);
    expect(violations[0]!.fixes[0]!.label).toBe(label);
  });

  it('only warns of invalid and duplicate shapes that the design allows', async () => {
    const violations = await checkOne({ geometry: { type: 'MultiPolygon' } }, [
      'geometry',
      [bowtie, twoSquares, null, null, twoSquares],
    ]);
    expect(violations).toMatchObject([
      { rule: 'valid', rows: [1], severity: 'warning' },
      { rule: 'unique', rows: [2, 5], severity: 'warning' },
    ]);
  });

  it('checks a composite key as a whole, and lists all of its rows', async () => {
    const project = projectOf(
      typeOf('t', [{ name: 'a' }, { name: 'b' }], { primaryKey: ['a', 'b'] }),
    );
    const layers = {
      t: memoryLayer({
        a: ['text', ['ab', 'a', ...times(30, () => 'x')]],
        b: ['text', ['c', 'bc', ...times(30, () => 'y')]],
      }),
    };
    const [violation, ...others] = await violationsOf(project, layers);
    expect(others).toEqual([]);
    expect(violation).toMatchObject({
      property: 'a, b',
      count: 30,
      path: '/featureTypes/0/primaryKey',
    });
    expect([...(await violatingRows(dataOf(project, layers), violation!))]).toEqual(
      times(30, (at) => at + 2),
    );
  });

  it('follows a relation into the other source, as that design reads it', async () => {
    const project = projectOf(
      typeOf('t', [{ name: 'p', type: 'int32', references: { featureType: 'u', property: 'id' } }]),
      typeOf('u', [{ name: 'id', type: 'int64', unique: true }]),
    );
    const layers = {
      t: memoryLayer({ p: ['int32', [1, null, 3]] }),
      u: memoryLayer({ id: ['text', ['01', '2']] }),
    };
    expect(await violationsOf(project, layers)).toMatchObject([
      { rule: 'references', rows: [3], values: [{ value: 3, count: 1 }] },
    ]);
  });

  it('widens a shared type where it is written', async () => {
    const project = {
      ...projectOf(typeOf('t', [{ name: 'p', propertyType: 'Short', length: 1 }])),
      propertyTypes: [{ name: 'Short', length: 2 }],
    };
    const [violation] = await violationsOf(project, {
      t: memoryLayer({ p: ['text', ['abc', 'ab']] }),
    });
    expect(violation!.message).toBe('2 rows exceed length 1 in p');
    expect(violation!.fixes[0]!.label).toBe('Widen to 3 in Short');
  });

  it('skips a broken rule and says so', async () => {
    const project = projectOf(
      typeOf('t', [
        { name: 'p', pattern: '(', length: 1, references: { featureType: 'gone', property: 'id' } },
      ]),
    );
    const { violations, diagnostics } = await findViolations(
      dataOf(project, { t: memoryLayer({ p: ['text', ['ab']] }) }),
    );
    expect(violations.map(({ rule }) => rule)).toEqual(['length']);
    expect(diagnostics.map(({ code }) => code)).toEqual(['rule-not-checked', 'rule-not-checked']);
  });

  it('reads only the property that an edit changed', async () => {
    const layers = { t: memoryLayer({ a: ['text', ['abc']], b: ['text', ['abc']] }) };
    const check = (length: number) =>
      findViolations(
        dataOf(
          projectOf(
            typeOf('t', [
              { name: 'a', length: 1 },
              { name: 'b', length },
            ]),
          ),
          layers,
        ),
      );
    await check(5);
    expect((await check(2)).violations.map(({ property }) => property)).toEqual(['a', 'b']);
    expect(layers.t.reads).toEqual([['a', 'b'], ['b']]);
  });

  it('offers only fixes that resolve their violation, whatever the design', async () => {
    const keys = fc.record(
      {
        type: fc.constantFrom('text', 'int16', 'int64', 'float32', 'decimal', 'date', 'boolean'),
        required: fc.constant(true),
        unique: fc.constant(true),
        length: fc.integer({ min: 1, max: 4 }),
        precision: fc.constant(3),
        scale: fc.nat(2),
        min: fc.constant(1),
        max: fc.constant(50),
        pattern: fc.constant('\\d+'),
        values: fc.constant([{ value: 1 }, { value: 7 }]),
        valueMap: fc.constant([{ from: 'x', to: 2.5 }]),
        maxOccurs: fc.constant(2),
      },
      { requiredKeys: ['type'] },
    );
    const cell = fc.constantFrom(
      null,
      '',
      '1',
      '01',
      '7',
      '-3',
      '2.125',
      '70000',
      '1e30',
      'x',
      '2020-01-01',
      '2020-01-01T10:00',
      '[1,2,3]',
    );
    let fixes = 0;
    await fc.assert(
      fc.asyncProperty(
        keys,
        fc.boolean(),
        fc.boolean(),
        fc.array(cell, { minLength: 1 }),
        async ({ valueMap, ...own }, isShared, isKey, cells) => {
          const property = isShared
            ? { name: 'p', propertyType: 'S', valueMap }
            : { name: 'p', valueMap, ...own };
          const project = {
            ...projectOf(typeOf('t', [property], isKey ? { primaryKey: ['p'] } : {})),
            propertyTypes: isShared ? [{ name: 'S', ...own }] : [],
          };
          fc.pre(!hasErrors(checkDesign(project)));
          const violations = await violationsOf(project, {
            t: memoryLayer({ p: ['text', cells] }),
          });
          fixes += violations.flatMap((violation) => violation.fixes).length;
        },
      ),
      { seed: 3, numRuns: 300 },
    );
    expect(fixes).toBeGreaterThan(500);
  });

  it('clears no shape that JSTS finds invalid', () => {
    const closed = (points: number[][]) => [...points, points[0]!];
    const ring = fc.oneof(
      fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { minLength: 3, maxLength: 6 }).map(closed),
      fc
        .tuple(fc.nat(8), fc.nat(8), fc.integer({ min: 1, max: 4 }))
        .map((place) => square(...place)),
      fc.nat(3).map((inset) => square(inset - 1, inset - 1, 14 - 2 * inset)),
    );
    const part = fc.array(ring, { minLength: 1, maxLength: 3 });
    const reader = new GeoJSONReader(new GeometryFactory());
    fc.assert(
      fc.property(fc.array(part, { minLength: 1, maxLength: 2 }), (coordinates) => {
        const shape: Geometry = { type: 'MultiPolygon', coordinates };
        expect(invalidityAt(buildGeometryColumn([shape]), 0) === undefined).toBe(
          new IsValidOp(reader.read(shape)).isValid(),
        );
      }),
      { seed: 4, numRuns: 8000 },
    );
  });
});

describe('the first fix is for the cause', () => {
  it.each<[Keys, string[], string[]]>([
    [{ type: 'date' }, ['31/12/2020', '01/02/2021'], ['Read as dd/MM/yyyy', 'Change type to text']],
    [{ type: 'date' }, ['03.04.2020'], ['Read as dd.MM.yyyy', 'Read as MM.dd.yyyy']],
    [{ type: 'float64' }, ['12', '1,5', '1.200,25'], ['Read as #.###,#']],
    [{ type: 'int32' }, ['12', 'N/A'], ['Treat "N/A" as null', 'Change type to text']],
    [{ type: 'int32' }, ['12', 'twelve'], ['Change type to text']],
  ])('%j holding %j', async (keys, values, first) => {
    const [{ fixes }] = await checkOne(keys, ['text', values]);
    expect(fixes.map(({ label }) => label).slice(0, first.length)).toEqual(first);
  });

  it('offers the field before making a property optional', async () => {
    const project = projectOf(typeOf('t', [{ name: 'street_name', type: 'text', required: true }]));
    const layers = { t: memoryLayer({ STREETNAM: ['text', ['Main', 'High']] }) };
    const [{ fixes }] = await violationsOf(project, layers);
    expect(fixes.map(({ label }) => label)).toEqual(['Read STREETNAM', 'Make optional']);
  });
});
