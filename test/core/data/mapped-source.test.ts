import type { Geometry } from 'geojson';
import { describe, expect, it } from 'vitest';
import { findViolations, type TypeData } from '../../../src-core/data/check';
import { changesFor, matchFields } from '../../../src-core/data/match';
import { orderRows, readRows } from '../../../src-core/data/table';
import { failingRows, withCorrection } from '../../../src-core/data/table/failing-rows';
import { checkDesign } from '../../../src-core/editing/checks';
import { removeItems } from '../../../src-core/editing/edits/items';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { renameAll } from '../../../src-core/editing/edits/rename-all';
import { geometryAt, type GeometryColumn } from '../../../src-core/geometry/column';
import { withNewerDefinition } from '../../../src-core/importing/newer-definition';
import { applyChanges } from '../../../src-core/model/change';
import type { Mapping } from '../../../src-core/model/mapping';
import type { FeatureType, Property } from '../../../src-core/model/project';
import {
  dataOf,
  memoryLayer,
  projectOf,
  times,
  typeOf,
  type Fields,
} from '../../support/memory-layer';

const mapped = (properties: Property[], source: Mapping, rest?: Partial<FeatureType>) =>
  projectOf(typeOf('t', properties, { source: { path: 't', ...source }, ...rest }));
const open = (
  properties: Property[],
  source: Mapping,
  fields: Fields,
  rest?: Partial<FeatureType>,
) => dataOf(mapped(properties, source, rest), { t: memoryLayer(fields) });
const valuesOf = async (data: TypeData) =>
  (
    await readRows(
      data,
      times(50, (row) => row),
    )
  ).map(({ values }) => values);
const broken = async (data: TypeData) =>
  (await findViolations(data)).violations.map(({ property, rule, rows }) => [property, rule, rows]);
const codes = (...values: string[]) => values.map((value) => ({ value }));

describe('a mapping', () => {
  it('wins over the keys of a property, with fields, constants, expressions and fallbacks', async () => {
    const data = open(
      [
        { name: 'kind', from: 'CM', nullValues: ['-'] },
        { name: 'day', type: 'date' },
        { name: 'supplier', expression: "'own'" },
        { name: 'depth', type: 'decimal', precision: 5, scale: 2 },
        { name: 'twice', type: 'float64', expression: 'properties.depth * 2' },
      ],
      {
        mapping: {
          kind: { from: 'K', valueMap: [{ from: 'G', to: 'dig' }], fallback: 'other' },
          day: { from: 'D', sourceFormat: 'dd-MM-yyyy' },
          supplier: { value: 'ACME' },
          depth: { expression: 'source.CM * 0.01', fallback: 0 },
        },
      },
      { K: ['text', ['G', '-']], D: ['text', ['02-03-2025', null]], CM: ['int32', [57, null]] },
    );
    expect(await valuesOf(data)).toEqual([
      { kind: 'dig', day: '2025-03-02', supplier: 'ACME', depth: '0.57', twice: 1.14 },
      { kind: 'other', day: null, supplier: 'ACME', depth: '0', twice: 0 },
    ]);
    expect(data.reader.diagnostics).toEqual([]);
  });

  it('fills nested, shared and inherited properties, and leaves an object without values out', async () => {
    const spelling: Property = {
      name: 'spelling',
      maxOccurs: 'unbounded',
      properties: [{ name: 'text' }],
    };
    const mapping = {
      'id.local': { from: 'NR' },
      'id.space': { value: 'NL' },
      'name.spelling.text': { from: 'NAME' },
    };
    const project = {
      ...projectOf(
        typeOf('t', [{ name: 'name', maxOccurs: 2, properties: [spelling] }], {
          extends: 'base',
          source: { path: 't', mapping },
        }),
        { name: 'base', abstract: true, properties: [{ name: 'id', propertyType: 'Id' }] },
      ),
      propertyTypes: [
        { name: 'Id', properties: [{ name: 'local', type: 'int32' as const }, { name: 'space' }] },
      ],
    };
    const data = dataOf(project, {
      t: memoryLayer({ NR: ['text', ['7', 'x']], NAME: ['text', ['Aa', null]] }),
    });
    expect(await valuesOf(data)).toEqual([
      { id: { local: 7, space: 'NL' }, name: [{ spelling: [{ text: 'Aa' }] }] },
      { id: { local: 'x', space: 'NL' }, name: null },
    ]);
    expect(await broken(data)).toEqual([['id.local', 'type', [2]]]);
  });

  const ring = (low: number, high: number) => [
    [low, low],
    [high, low],
    [high, high],
    [low, high],
    [low, low],
  ];
  const FRAME: Geometry = { type: 'Polygon', coordinates: [ring(0, 4), ring(0, 2)] };

  it.each([
    ["source.N.padStart(4, '0')", '0042'],
    ["source.T.replaceAll('-', '$&')", 'a$&b$&c'],
    ["source.T.replace('-', '')", 'ab-c'],
    ["source.T.split('-')[1]", 'b'],
    ["parseDate(source['THE DAY'], 'd/M/yyyy')", '2024-02-29'],
    ['area(source.geometry)', '12'],
    ['length(source.shape)', '24'],
  ])('computes %s', async (expression, expected) => {
    const data = open(
      [{ name: 'v' }],
      { mapping: { v: { expression } } },
      {
        N: ['int32', [42, null]],
        T: ['text', ['a-b-c', null]],
        'THE DAY': ['text', ['29/2/2024', null]],
        shape: ['geometry', [FRAME, null]],
      },
    );
    expect(await valuesOf(data)).toEqual([{ v: expected }, { v: null }]);
  });

  it('makes a point from a shape', async () => {
    const mapping = { at: { expression: 'centroid(source.geometry)' } };
    const { reader } = open(
      [{ name: 'at', type: 'geometry' }],
      { mapping },
      { shape: ['geometry', [FRAME]] },
    );
    const points = [];
    for await (const { properties } of reader.read())
      points.push(geometryAt(properties.get('at')!.column as GeometryColumn, 0));
    expect(points).toEqual([{ type: 'Point', coordinates: [28 / 12, 28 / 12] }]);
  });

  it('blames text that is no number or date, rather than leaving it empty', async () => {
    const data = open(
      [
        { name: 'm', type: 'float64' },
        { name: 'day', type: 'date' },
      ],
      {
        mapping: {
          m: { expression: 'source.V / 100', fallback: -1 },
          day: { expression: "parseDate(source.V, 'ddMMyyyy')" },
        },
      },
      { V: ['text', ['01022024', 'deep', ' ']] },
    );
    expect(await broken(data)).toEqual([
      ['m', 'type', [2]],
      ['day', 'type', [2]],
    ]);
    expect((await valuesOf(data))[2]).toEqual({ m: -1, day: null });
  });

  it('is an error where it names a field that the source lacks', () => {
    const source = {
      filter: 'KIND = 1',
      mapping: { a: { from: 'X' }, b: { expression: 'source.Y' } },
    };
    const { diagnostics } = open([{ name: 'a' }, { name: 'b' }], source, {
      N: ['int32', [1]],
    }).reader;
    expect(diagnostics.filter(({ code }) => code === 'missing-field')).toMatchObject(
      ['mapping/a/from', 'mapping/b/expression', 'filter'].map((path) => ({
        severity: 'error',
        path: `/featureTypes/0/source/${path}`,
      })),
    );
  });

  it('is checked with the design', () => {
    const project = mapped([{ name: 'count', type: 'int32' }, { name: 'b' }, { name: 'street' }], {
      filter: 'A =',
      mapping: { count: { value: 'many' }, b: { expression: 'B' }, stret: { from: 'S' } },
    });
    expect(checkDesign(project).map(({ code }) => code)).toEqual([
      'bad-mapping',
      'bad-expression',
      'unknown-mapped-property',
      'bad-filter',
    ]);
  });

  it('follows renames and removals', () => {
    const project = mapped([{ name: 'id', properties: [{ name: 'local' }] }, { name: 'label' }], {
      mapping: {
        'id.local': { from: 'NR' },
        label: { expression: 'properties.id.local + source.id' },
      },
    });
    const [outer, inner] = [
      '/featureTypes/0/properties/0',
      '/featureTypes/0/properties/0/properties/0',
    ];
    const names = new Map([
      [outer, 'key'],
      [inner, 'code'],
    ]);
    expect(Object.keys(removeItems(project, [outer]).featureTypes[0]!.source!.mapping!)).toEqual([
      'label',
    ]);
    for (const renamed of [
      renameAll(project, names),
      renameItem(renameItem(project, outer, 'key'), inner, 'code'),
    ]) {
      expect(renamed.featureTypes[0]!.source!.mapping).toEqual({
        'key.code': { from: 'NR' },
        label: { expression: 'properties.key.code + source.id' },
      });
    }
  });

  it('outlasts a newer version of the schema, whose changes are listed', () => {
    const shape = (crs?: string): Property => ({ name: 'geom', geometry: { type: 'Point', crs } });
    const project = mapped(
      [{ name: 'a', length: 5, from: 'A' }, { name: 'gone' }, shape('EPSG:4258')],
      { mapping: { gone: { value: 'x' } } },
      { locked: true },
    );
    const newer = projectOf({
      name: 't',
      properties: [{ name: 'a', length: 9 }, shape(), { name: 'added', type: 'date' }],
    });
    const result = withNewerDefinition(
      project,
      { project: newer, source: {}, format: '', diagnostics: [] },
      '/',
    );
    expect(result.project.featureTypes).toEqual([
      {
        name: 't',
        locked: true,
        properties: [{ name: 'a', length: 9 }, shape('EPSG:4258'), { name: 'added', type: 'date' }],
        source: { path: 't', mapping: { gone: { value: 'x' }, a: { from: 'A' } } },
      },
    ]);
    for (const word of [/added/, /\b9\b/, /mapping of gone/])
      expect(result.notes.join('\n')).toMatch(word);
  });
});

it('a missing field is a warning wherever it stood, unless the property fills itself', () => {
  const { diagnostics } = open(
    [
      { name: 'gone' },
      { name: 'state', default: 'new' },
      { name: 'made', type: 'date', defaultTo: 'today' },
      { name: 'N' },
      { name: 'added' },
    ],
    {},
    { N: ['text', ['x']] },
  ).reader;
  expect(diagnostics.map(({ severity, path }) => [severity, path])).toEqual([
    ['warning', '/featureTypes/0/properties/0'],
    ['warning', '/featureTypes/0/properties/4'],
  ]);
});

it('a filter picks the rows that are checked, listed and added up, under their own numbers', async () => {
  const data = open(
    [
      { name: 'N', type: 'int32', max: 14, unique: true },
      { name: 'sum', type: 'int32', expression: "sum(features, 'N')" },
    ],
    { filter: "KIND = 'road'" },
    {
      N: ['int32', times(20, (row) => row)],
      KIND: ['text', times(20, (row) => (row % 8 ? 'path' : 'road'))],
    },
  );
  expect((await findViolations(data)).rowCount).toBe(3);
  expect(await broken(data)).toEqual([['N', 'max', [17]]]);
  expect([...(await orderRows(data, {})).rows!]).toEqual([0, 8, 16]);
  expect((await valuesOf(data))[0]).toEqual({ N: 0, sum: 24 });
});

it('the fixes of a locked type change only its mapping', async () => {
  const properties: Property[] = [
    { name: 'day', type: 'date' },
    { name: 'n', type: 'int32', min: 0 },
    { name: 't', length: 1, required: true },
  ];
  const layers = {
    t: memoryLayer({ day: ['text', ['31-12-2024']], n: ['int32', [-9999]], t: ['text', ['long']] }),
  };
  const project = mapped(properties, {}, { locked: true });
  const fixes = (await findViolations(dataOf(project, layers))).violations.flatMap(
    (one) => one.fixes,
  );
  expect(fixes.map(({ label }) => label)).toEqual([
    'Read as dd-MM-yyyy',
    'Treat "31-12-2024" as null',
    'Treat -9999 as null',
  ]);
  const fixed = applyChanges(project, [...fixes[0]!.changes, ...fixes[2]!.changes]);
  expect(fixed.featureTypes[0]!.properties).toEqual(properties);
  expect(await broken(dataOf(fixed, layers))).toEqual([['t', 'length', [1]]]);
});

describe('corrections', () => {
  const properties: Property[] = [{ name: 'NR' }, { name: 'N', type: 'int32', min: 0 }];
  const fields: Fields = { NR: ['text', ['a', 'b', 'b']], N: ['int32', [-1, 2, 3]] };
  const keyed = (source: Mapping, from = fields) =>
    open(properties, source, from, { primaryKey: ['NR'] });

  it('mend the failing rows, by the key or else by what tells a row apart', async () => {
    expect(await failingRows(keyed({}), 0, 2)).toMatchObject({
      total: 3,
      rows: [
        { row: 0, cells: ['a', -1], blamed: ['N'] },
        { row: 1, reasons: ['is not unique in NR'] },
      ],
    });
    let corrections = await withCorrection(keyed({}), { row: 0, field: 'N', value: '1' });
    corrections = await withCorrection(keyed({ corrections }), { row: 2, field: 'NR', value: 'c' });
    expect(corrections).toEqual([
      { key: { NR: 'a' }, field: 'N', was: -1, value: '1' },
      { key: { N: 3 }, field: 'NR', was: 'b', value: 'c' },
    ]);
    expect((await failingRows(keyed({ corrections }), 0, 9)).total).toBe(0);
    expect(
      await withCorrection(keyed({ corrections }), { row: 0, field: 'N', value: '-1' }),
    ).toEqual([corrections[1]]);
  });

  it('follow their row, and are flagged instead of applied once the source has changed', async () => {
    const corrections = ['a', 'b', 'gone'].map((NR) => ({
      key: { NR },
      field: 'N',
      was: -1,
      value: 1,
    }));
    const data = keyed({ corrections }, { NR: ['text', ['b', 'a']], N: ['int32', [5, -1]] });
    expect(await valuesOf(data)).toEqual([
      { NR: 'b', N: 5 },
      { NR: 'a', N: 1 },
    ]);
    expect((await findViolations(data)).diagnostics.map(({ message }) => message)).toEqual([
      expect.stringContaining('now has 5 instead of -1'),
      expect.stringContaining('no such row'),
    ]);
  });
});

it('Match goes by names, titles, codes, labels, formats and units, and says which are guesses', async () => {
  const texts = (...values: string[]): Fields[string] => [
    'text',
    times(12, (row) => values[row % values.length]!),
  ];
  const layers = {
    t: memoryLayer({
      HouseNr: ['int32', times(12, (row) => row % 2)],
      CONSTRUCTI: texts('31.12.1999', '01.02.2003'),
      EIGENAAR: texts('Ada', 'Bo'),
      F1: texts('Shop', 'OFFICE'),
      HEIGHT_CM: ['int32', times(12, () => 350)],
      LOCALID: texts('x'),
      REMARK: texts('free text'),
      NR: ['text', times(12, (row) => `n${row}`)],
    }),
  };
  const project = mapped(
    [
      { name: 'key' },
      { name: 'house_nr', type: 'int16' },
      { name: 'construction_date', type: 'date' },
      { name: 'owner', title: 'Eigenaar' },
      { name: 'use', values: [...codes('office'), { value: 'retail', label: 'Shop' }] },
      { name: 'height', type: 'float64', unit: 'm' },
      { name: 'inspireId', properties: [{ name: 'localId' }] },
      { name: 'note' },
    ],
    {},
    { primaryKey: ['key'] },
  );
  const { reader } = dataOf(project, layers);
  const matches = await matchFields(reader, () => undefined);
  expect(matches.filter(({ isSure }) => !isSure).map(({ path }) => path)).toEqual(['key']);
  const data = dataOf(applyChanges(project, changesFor(reader.type, matches)), layers);
  expect((await valuesOf(data))[0]).toEqual({
    key: 'n0',
    house_nr: 0,
    construction_date: '1999-12-31',
    owner: 'Ada',
    use: 'retail',
    height: 3.5,
    inspireId: { localId: 'x' },
    note: null,
  });
  expect(data.reader.diagnostics.map(({ code }) => code)).toEqual(['unread-fields']);
  expect(await matchFields(data.reader, () => undefined)).toEqual([]);
});

it('the failing rows include those that break a spatial rule', async () => {
  const line = (...coordinates: number[][]): Geometry => ({ type: 'LineString', coordinates });
  const shapes = [line([0, 0], [2, 2]), line([5, 5], [6, 6]), line([0, 2], [2, 0])];
  const data = open(
    [{ name: 'geom', geometry: { type: 'LineString' } }],
    {},
    { geom: ['geometry', shapes] },
    { rules: [{ name: 'apart', spatial: 'no-crossing' }] },
  );
  const { rows } = await failingRows(data, 0, 9);
  expect(rows).toMatchObject([0, 2].map((row) => ({ row, reasons: ['breaks the rule "apart"'] })));
});
