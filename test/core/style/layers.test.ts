import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { featureFilter, validateStyleMin } from '@maplibre/maplibre-gl-style-spec';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveTypes } from '../../../src-core/model/resolve';
import { rebaseSources } from '../../../src-core/model/sources';
import type { Pass } from '../../../src-core/model/style';
import { anchorOf } from '../../../src-core/style/anchor';
import { ATTRIBUTE, attributesOf, needsOf, tableOfRows } from '../../../src-core/style/features';
import { layersOf, type LayerOptions } from '../../../src-core/style/layers';
import { scaleOfZoom, zoomOfScale } from '../../../src-core/style/scale';
import { tally, tallyRequestOf } from '../../../src-core/style/tally';
import { relationsOf } from '../../../src-core/values/relations';
import { readPicture } from '../../../src-main/services/pictures';

const OPTIONS: LayerOptions = {
  id: 'a',
  from: { source: 'a' },
  kinds: ['polygon'],
  filterOf: (filter) => ['has', ATTRIBUTE.flag(filter)],
};
const projectOf = (...featureTypes: object[]) =>
  ({ formatVersion: 1, name: 'a', featureTypes }) as never;
const [type] = resolveTypes(
  projectOf({ name: 'a', properties: [{ name: 'n', type: 'int32' }, { name: 'text' }] }),
);

test('scale denominators are those of the Web Mercator tile matrix set', () => {
  // Its tiles are 256 pixels wide, so its levels run one ahead of MapLibre's.
  expect(scaleOfZoom(9)).toBeCloseTo(545_978.7735, 3);
  expect(zoomOfScale(2132.729584)).toBeCloseTo(17, 6);
});

test('the layers draw the features that are counted, at every scale', () => {
  const scale = fc.constantFrom(undefined, 5000, 20_000, 80_000);
  const rule = fc.record({
    filter: fc.constantFrom(undefined, 'n < 3', 'n > 1', 'n IS NULL', 'n = ('),
    else: fc.constantFrom(false, false, true),
    minScale: scale,
    maxScale: scale,
    symbolizers: fc.constant([{ kind: 'fill' }]),
  });
  const pass = fc.record({
    rules: fc.array(rule, { maxLength: 5 }),
    ruleEvaluation: fc.constantFrom('all', 'first'),
  });
  const table = tableOfRows(
    type,
    [0, 1, 1, 2, 3, 4, 4, 4, null].map((n) => ({ n })),
  );
  fc.assert(
    fc.property(pass, fc.constantFrom(4999, 5001, 19_000, 21_000, 90_000), (one, denominator) => {
      const passes = [one as Pass];
      const zoom = zoomOfScale(denominator);
      const attributes = attributesOf(table, needsOf(type, passes));
      const drawn = one.rules.map(() => [] as number[]);
      for (const layer of layersOf(passes, OPTIONS)) {
        if (zoom < (layer.minzoom ?? 0) || zoom >= (layer.maxzoom ?? 24)) continue;
        const { filter } = featureFilter(layer['filter'], 'filter');
        for (let row = 0; row < table.length; row++)
          if (filter({ zoom }, { type: 3, properties: attributes(row) }))
            drawn[layer.id.split('.')[1]].push(row);
      }
      const request = tallyRequestOf(type, passes, denominator);
      const { rules, undrawn } = tally(table, request);
      expect(drawn.map((rows) => rows.length)).toEqual(
        rules[0].map((count, at) => (request.passes[0].rules[at].applies ? count : 0)),
      );
      expect(undrawn).toBe(table.length - new Set(drawn.flat()).size);
    }),
    { seed: 5, numRuns: 300 },
  );
});

test('every key of every symbolizer gives layers that MapLibre accepts', () => {
  const stops = [
    { value: 9, color: '#000', size: 9 },
    { value: 0, color: '#ffffff', size: 2 },
    { value: 9, color: '#f00', size: 4 },
  ];
  const keys = {
    ...{ colorRamp: { property: 'n', stops }, sizeRamp: { property: 'n', stops }, opacity: 0.5 },
    ...{
      outlineColor: '#123',
      outlineOpacity: 0.5,
      dashes: [4],
      shape: 'star',
      image: '{text}.png',
    },
    ...{
      text: '{{{text}}}',
      rotationProperty: 'n',
      offsetX: 2,
      offsetY: 3,
      anchorX: 0,
      anchorY: 0,
      bold: true,
    },
  };
  const symbolizers = ['fill', 'line', 'marker', 'icon', 'label'].flatMap((kind) => [
    { kind },
    { kind, ...keys },
    { kind, ...keys, placement: 'line', shape: 'circle' },
  ]);
  const passes = [
    { sortBy: [{ property: 'n', descending: true }], rules: [{ symbolizers }] },
  ] as Pass[];
  for (const height of [undefined, 'n']) {
    const layers = layersOf(passes, {
      ...OPTIONS,
      kinds: ['polygon', 'line', 'point'],
      height,
      nameOf: (name) => name.toUpperCase(),
    });
    const sources = { a: { type: 'geojson', data: 'a.json' } };
    expect(validateStyleMin({ version: 8, sources, layers } as never)).toEqual([]);
    expect(layers.at(-2).layout).toMatchObject({
      'text-field': ['concat', '{', ['get', 'TEXT'], '}'],
      'text-anchor': 'bottom-left',
    });
  }
});

test('casings lie under all lines of their set', () => {
  const rule = { symbolizers: [{ kind: 'line' as const, size: 4, outlineColor: '#000000' }] };
  const layers = layersOf([{ rules: [rule, rule] }], OPTIONS);
  expect(layers.map(({ paint }) => paint['line-width'])).toEqual([6, 6, 4, 4]);
});

test('features are ranked by several keys, also of text', () => {
  const sortBy = [{ property: 'text', descending: true }, { property: 'n' }];
  const table = tableOfRows(type, [
    { text: 'a', n: 1 },
    { text: 'b', n: 10 },
    { text: 'b', n: 9 },
  ]);
  const attributes = attributesOf(table, needsOf(type, [{ sortBy, rules: [] }]));
  expect([0, 1, 2].map((row) => attributes(row)[ATTRIBUTE.rank(sortBy)])).toEqual([2, 1, 0]);
});

test('the label of a U-shaped polygon stands inside it', () => {
  const ring = [
    [0, 0],
    [9, 0],
    [9, 9],
    [8, 9],
    [8, 1],
    [2, 1],
    [2, 9],
    [0, 9],
    [0, 0],
  ];
  expect(anchorOf({ type: 'Polygon', coordinates: [ring] })['coordinates'][0]).toBe(1);
});

test('saving elsewhere keeps icon paths pointing at the same files', () => {
  const icons = (...images: string[]) => ({
    iconUri: images[0],
    passes: [{ rules: [{ symbolizers: images.map((image) => ({ kind: 'icon', image })) }] }],
  });
  const fixed = ['https://example.org/a.png', '{address}', '/icons/a.png'];
  const project = projectOf({
    name: 'a',
    properties: [],
    style: icons('icons/{kind}.png', '{kind}.png', ...fixed),
  });
  expect(rebaseSources(project, '/maps', '/maps/new').featureTypes[0].style).toEqual(
    icons('../icons/{kind}.png', '../{kind}.png', ...fixed),
  );
});

test('only pictures are handed to the window', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'ftstudio-pictures-'));
  const read = (content: string | Buffer) => {
    writeFileSync(join(folder, 'a.png'), content);
    return readPicture(join(folder, 'a.png'));
  };
  expect((await read('\uFEFF<?xml version="1.0"?>\r\n<!-- icon -->\n<svg/>')).mediaType).toBe(
    'image/svg+xml',
  );
  await expect(read('name,age\n')).rejects.toThrow('not a PNG');
  await expect(read('<!doctype html><body><svg ></svg>')).rejects.toThrow('not a PNG');
  await expect(read(Buffer.alloc(17 * 2 ** 20))).rejects.toThrow('larger than 16 MB');
  await expect(readPicture(folder)).rejects.toThrow('no such file');
});

test('a csWeb relation leads both ways, to any member of a list', () => {
  const source = { path: 'a.geojson' };
  const relation = {
    name: 'serves',
    display: 'relation',
    subject: 'stops',
    targetlayers: ['stop'],
  };
  const types = resolveTypes(
    projectOf(
      { name: 'route', source, properties: [{ name: 'stops', maxOccurs: 9 }, relation] },
      { name: 'stop', source, primaryKey: ['code'], properties: [{ name: 'code' }] },
    ),
  );
  const from = (at: number, row) =>
    relationsOf(types, types[at], row).map(({ type, target, values }) => [
      type.name,
      target.name,
      values,
    ]);
  expect(from(0, { stops: ['A', 'B'] })).toEqual([['stop', 'code', ['A', 'B']]]);
  expect(from(1, { code: 'A' })).toEqual([['route', 'stops', ['A']]]);
});
