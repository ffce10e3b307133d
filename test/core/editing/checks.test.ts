import { expect, it } from 'vitest';
import { applyChanges } from '../../../src-core/model/change';
import { checkDesign } from '../../../src-core/editing/checks';
import { ASSET, BERTH, OPERATOR, richProject, richWith } from '../../support/rich-project';

const berth = (index) => `${BERTH}/properties/${index}`;
const added = (property) => ({ [`${OPERATOR}/properties/-`]: { name: 'x', ...property } });

it('finds nothing in a sound design', () => {
  expect(checkDesign(richProject)).toEqual([]);
});

const FIXABLE = [
  ['duplicate-name', { [`${BERTH}/properties/-`]: { name: 'built' } }],
  ['duplicate-name', { [`${ASSET}/properties/-`]: { name: 'built' } }],
  ['duplicate-name', { '/propertyTypes/2/properties/-': { name: 'street' } }],
  ['duplicate-id', { '/featureTypes/-': { name: 'berths', properties: [] } }],
  ['unknown-feature-type', { [`${OPERATOR}/extends`]: 'aset' }],
  ['unknown-feature-type', { [`${berth(5)}/references/featureType`]: 'company' }],
  ['unknown-property-type', added({ propertyType: 'metres' })],
  ['unknown-legend', { [`${berth(0)}/legendType`]: 'constructor' }],
  ['unknown-property', { [`${ASSET}/primaryKey/0`]: 'nothing' }],
  ['unknown-property', { [`${BERTH}/indexes/1/properties/0`]: 'nothing' }],
  ['unknown-property', { [`${BERTH}/nameTemplate`]: '{nmae} {nmae}' }],
  ['unknown-property', { [`${BERTH}/initialValues`]: { lenght: 5 } }],
  ['unknown-property', added({ expression: 'properties.office.stret' })],
  [
    'inheritance-cycle',
    {
      '/featureTypes/3': { name: 'a', extends: 'b', properties: [] },
      '/featureTypes/4': { name: 'b', extends: 'a', properties: [] },
    },
  ],
  [
    'bad-default',
    {
      '/propertyTypes/1/default': 501,
      [`${berth(1)}`]: { name: 'length', propertyType: 'Metres' },
    },
  ],
  ['bad-default', { [`${berth(0)}/default`]: 'yacht' }],
  ['bad-code', added({ type: 'int16', values: [{ value: 70000 }] })],
  ['duplicate-code', { '/propertyTypes/0/values/-': { value: 'cargo' } }],
  ['bad-bound', added({ type: 'date', min: 'soon' })],
  ['min-above-max', added({ type: 'int64', min: '9007199254740993', max: '9007199254740992' })],
  ['min-occurs-above-max', added({ minOccurs: 2 })],
  ['scale-above-precision', added({ type: 'decimal', precision: 2, scale: 3 })],
  ['unsuitable-constraint', added({ type: 'int32', length: 5 })],
  ['widens-shared-type', { [`${berth(0)}/length`]: 21 }],
  ['widens-shared-type', { [`${berth(1)}/min`]: -1 }],
  ['widens-shared-type', added({ propertyType: 'BerthUse', values: [{ value: 'yacht' }] })],
  ['retypes-shared-type', { [`${berth(1)}/type`]: 'int32' }],
  ['relation-type', added({ references: { featureType: 'berth', property: 'asset_id' } })],
  ['relation-not-unique', added({ references: { featureType: 'berth', property: 'name' } })],
  ['bad-key', { [`${BERTH}/primaryKey`]: ['photos'] }],
  ['bad-default-geometry', { [`${BERTH}/defaultGeometry`]: 'fee' }],
  ['bad-crs', { [`${BERTH}/source/crs`]: 'epsg 28992' }],
];

const OTHERS = [
  ['missing-geometry', added({ type: 'geometry' })],
  ['unknown-crs', added({ geometry: { type: 'Point' } })],
  [
    'relation-abstract',
    added({ type: 'int32', references: { featureType: 'asset', property: 'asset_id' } }),
  ],
  [
    'property-type-cycle',
    { '/propertyTypes/2/properties/-': { name: 'next', propertyType: 'Address' } },
  ],
  ['bad-pattern', added({ pattern: '(', default: 'a' })],
  ['bad-expression', added({ expression: '1 +' })],
  ['bad-expression', { [`${BERTH}/legendExpr/0/expression`]: 'total(features)' }],
  ['expression-cycle', { [`${berth(2)}/expression`]: 'properties.fee_per_metre' }],
  ['nested-expression', { '/propertyTypes/2/properties/0/expression': '1' }],
  ['bad-string-format', { '/propertyTypes/1/stringFormat': '{0:N1' }],
  ['bad-namespace', { '/namespace/prefix': '1st' }],
  ['bad-namespace', { '/namespace/uri': 'example.org' }],
];

it.each([...FIXABLE, ...OTHERS])('reports %s once (%#)', (code, values) => {
  expect(checkDesign(richWith(values)).map((found) => found.code)).toEqual([code]);
});

it.each(FIXABLE)('mends %s with each fix it offers (%#)', (_, values) => {
  const project = richWith(values);
  const [{ fixes }] = checkDesign(project);
  expect(fixes.length).toBeGreaterThan(0);
  for (const { changes } of fixes) expect(checkDesign(applyChanges(project, changes))).toEqual([]);
});
