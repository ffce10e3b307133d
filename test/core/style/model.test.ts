import { describe, expect, it } from 'vitest';
import { applyChanges } from '../../../src-core/model/change';
import { checkDesign } from '../../../src-core/editing/checks';
import { applyStyle } from '../../../src-core/editing/edits/apply-style';
import { deriveType } from '../../../src-core/editing/edits/derive';
import { removeItems } from '../../../src-core/editing/edits/items';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { filled, styled } from '../../support/styles';

const FLOORS = '/featureTypes/0/properties/1';
const stops = [
  { value: 0, size: 1 },
  { value: 9, size: 5 },
];

const everywhere = (name: string, inFilter = name) =>
  styled({
    nameLabel: name,
    heightProperty: name,
    iconUri: `h-{${name}}.png`,
    classification: { kind: 'classes', property: name },
    sortBy: [{ property: name }],
    vendorOptions: { 'vt-attributes': `TYPE, ${name}` },
    rules: [
      filled('#000000', { filter: `${inFilter} > 1 AND TYPE <> 'floors' OR ${inFilter} IS NULL` }),
    ],
    passes: [
      {
        rules: [
          {
            symbolizers: [
              { kind: 'label', text: `{TYPE} {${name}}` },
              { kind: 'marker', rotationProperty: name, sizeRamp: { property: name, stops } },
            ],
          },
        ],
      },
    ],
  });

describe('the names in a style', () => {
  it('follow a rename', () => {
    const { style } = renameItem(everywhere('floors'), FLOORS, 'no. of "floors"').featureTypes[0];
    expect(style).toEqual(
      everywhere('no. of "floors"', '"no. of ""floors"""').featureTypes[0].style,
    );
  });

  it('are each reported when they dangle', () => {
    expect(checkDesign(everywhere('floors'))).toEqual([]);
    expect(checkDesign(everywhere('flors')).map(({ code }) => code)).toEqual(
      Array(10).fill('unknown-property'),
    );
  });

  it('take what depends on them along when their property goes', () => {
    const removed = removeItems(everywhere('floors'), [FLOORS]);
    const derived = deriveType(everywhere('floors'), 'Building', {
      name: 'b',
      properties: ['TYPE', 'geom'],
    });
    const left = {
      vendorOptions: {},
      passes: [{ rules: [{ symbolizers: [{ kind: 'marker' }] }] }],
    };
    expect(removed.featureTypes[0].style).toEqual(left);
    expect(derived.project.featureTypes[1].style).toEqual(left);
  });
});

it.each([
  [{ filter: 'floors >' }, 'bad-filter'],
  [{ filter: "floors IN (1, 'many')" }, 'filter-mismatch'],
  [{ filter: 'area(geom) > 1' }, 'filter-not-previewed'],
  [{ minScale: 5000, maxScale: 100 }, 'bad-scale-range'],
  [
    {
      symbolizers: [{ kind: 'line', sizeRamp: { property: 'floors', stops: stops.toReversed() } }],
    },
    'bad-ramp',
  ],
  [{ symbolizers: [{ kind: 'line', colorRamp: { property: 'floors', stops } }] }, 'bad-ramp'],
  [
    { symbolizers: [{ kind: 'line', sizeRamp: { property: 'TYPE', stops } }] },
    'unsuitable-style-property',
  ],
])('the rule %j is reported as %s, and any fix mends it', (rule, code) => {
  const project = styled({ passes: [{ rules: [{ symbolizers: [], ...rule }] }] });
  const found = checkDesign(project);
  expect(found).toMatchObject([
    { code, path: expect.stringContaining('/style/passes/0/rules/0/') },
  ]);
  for (const { changes } of found[0].fixes ?? [])
    expect(checkDesign(applyChanges(project, changes))).toEqual([]);
});

it('puts a style onto a type by name, id, source field and letter case', () => {
  const properties = [
    { name: 'use', id: 'kind' },
    { name: 'street name', from: 'STR_NM' },
    { name: 'A' },
    { name: 'a' },
  ];
  const project = styled({ nameLabel: 'use', passes: [{ rules: [] }] }, 'Point', properties);
  const rule = (filter: string, text: string, geometry: string) => ({
    filter,
    symbolizers: [{ kind: 'label', text, geometry }],
  });
  const style = {
    rules: [rule('KIND = 1 AND a = A AND str_nm = gone', '{Use}{STR_NM}', 'the_geom')],
  };
  const result = applyStyle(project, 'Building', { name: 'x', properties: [], style });
  expect(result.unmatched).toEqual(['gone']);
  expect(result.project.featureTypes[0].style).toEqual({
    nameLabel: 'use',
    rules: [rule('use = 1 AND a = A AND "street name" = gone', '{use}{street name}', 'geom')],
  });
});
