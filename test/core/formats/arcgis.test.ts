import { expect, test } from 'vitest';
import { readerFor } from '../../../src-core/formats/registry';
import { field } from '../../support/arcgis-stand-in';

async function read(text: string, fileName: string) {
  const { project, diagnostics } = await readerFor(text, fileName).read(text, { fileName });
  return {
    project,
    type: project.featureTypes[0],
    messages: diagnostics.map((one) => one.message),
  };
}

function layerWith(more: object) {
  const fields = [field('kind', 'Integer'), field('name', 'String'), field('size', 'Double')];
  const layer = { name: 'pipes', geometryType: 'esriGeometryPolyline', fields, ...more };
  return read(JSON.stringify(layer), 'layer.json');
}

const coded = (name: string, codes: Record<string, string>) => {
  return { name, codedValues: Object.entries(codes).map(([code, name]) => ({ code, name })) };
};
const symbol = { type: 'esriSLS', style: 'esriSLSSolid', color: [255, 0, 0, 255], width: 1.5 };

test('subtypes become a code list, a list that depends on it and ranges', async () => {
  const { type, project, messages } = await layerWith({
    fields: [
      field('kind', 'Integer'),
      field('material', 'String', { domain: coded('Metal', { fe: 'Iron', p: 'Lead' }) }),
      field('bar', 'Double', { alias: 'Pressure', nullable: false, defaultValue: 2.5 }),
    ],
    subtypeField: 'KIND',
    defaultSubtypeCode: 2,
    subtypes: [
      {
        code: 1,
        name: 'Main',
        domains: { material: { type: 'inherited' } },
        defaultValues: { bar: 9 },
      },
      {
        code: 2,
        name: 'Service',
        domains: {
          Material: coded('Plastic', { p: 'PVC' }),
          bar: { name: 'Low', range: [0, 4.5] },
        },
      },
    ],
  });
  expect(type.properties.slice(0, 3)).toEqual([
    {
      name: 'kind',
      type: 'int32',
      default: 2,
      values: [
        { value: 1, label: 'Main' },
        { value: 2, label: 'Service' },
      ],
    },
    {
      name: 'material',
      type: 'text',
      values: [
        { value: 'fe', label: 'Iron' },
        { value: 'p', label: 'Lead / PVC' },
      ],
    },
    { name: 'bar', title: 'Pressure', type: 'float64', required: true, default: 2.5 },
  ]);
  const cases = [
    { when: 1, values: ['fe', 'p'] },
    { when: 2, values: ['p'] },
  ];
  expect(type.rules).toEqual([
    { name: 'material_by_kind', list: { property: 'material', by: 'kind', cases } },
    { name: 'bar_by_kind_2', when: 'kind = 2', check: 'bar BETWEEN 0 AND 4.5' },
  ]);
  expect(project.propertyTypes.map(({ name }) => name)).toEqual(['Metal', 'Plastic', 'Low']);
  expect(messages).toEqual([expect.stringContaining('pipes.bar has a default for each subtype')]);
});

test('unique values may go by several fields, and have a rest', async () => {
  const uniqueValueInfos = [
    { value: "1|O'Neil", label: 'One', symbol },
    { value: '2|<Null>', symbol },
  ];
  const renderer = {
    type: 'uniqueValue',
    field1: 'KIND',
    field2: 'name',
    fieldDelimiter: '|',
    uniqueValueInfos,
    defaultSymbol: symbol,
  };
  const { type, messages } = await layerWith({ drawingInfo: { renderer, transparency: 25 } });
  const symbolizers = [{ kind: 'line', color: '#ff0000', size: 2, opacity: 0.75 }];
  expect(type.style.rules).toEqual([
    { title: 'One', filter: "kind = 1 AND name = 'O''Neil'", symbolizers },
    { filter: 'kind = 2 AND name IS NULL', symbolizers },
    { else: true, symbolizers },
  ]);
  expect(messages).toEqual([]);
});

test('a class holds its upper bound, and labels keep their text and scales', async () => {
  const classBreakInfos = [10, 20.5].map((classMaxValue) => ({ classMaxValue, symbol }));
  const labelingInfo = [
    { labelExpression: '[NAME] CONCAT " {m} " CONCAT [size]', where: 'size > 1', minScale: 5000 },
    { labelExpressionInfo: { expression: '$feature.name + " " + $feature["kind"]' } },
    { labelExpressionInfo: { value: 'No. {kind}' } },
    { labelExpressionInfo: { expression: 'Upper($feature.name)' } },
  ];
  const renderer = { type: 'classBreaks', field: 'size', minValue: 0, classBreakInfos };
  const { type, messages } = await layerWith({
    minScale: 90000,
    maxScale: 100,
    drawingInfo: { renderer, labelingInfo },
  });
  expect(type.style).toMatchObject({
    classification: { kind: 'classes', property: 'size' },
    rules: [
      { filter: 'size >= 0 AND size <= 10', minScale: 100, maxScale: 90000 },
      { filter: 'size > 10 AND size <= 20.5' },
    ],
  });
  expect(type.style.passes[0].rules).toMatchObject([
    { filter: 'size > 1', maxScale: 5000, symbolizers: [{ text: '{name} {{m}} {size}' }] },
    { symbolizers: [{ text: '{name} {kind}' }] },
    { symbolizers: [{ text: 'No. {kind}' }] },
  ]);
  expect(messages).toEqual([expect.stringContaining('the label "Upper($feature.name)"')]);
});

test.each([
  [{ drawingInfo: { renderer: { type: 'heatmap' } } }, 'the renderer of type heatmap'],
  [{ drawingInfo: { renderer: { type: 'uniqueValue', valueExpression: '1' } } }, 'an expression'],
  [
    { drawingInfo: { renderer: { type: 'simple', symbol: { type: 'CIMSymbolReference' } } } },
    'CIM',
  ],
  [{ hasAttachments: true }, 'its attachments'],
  [{ relationships: [{ id: 1, name: 'Valves', relatedTableId: 7, keyField: 'kind' }] }, 'layer 7'],
])('what is not read is named: %j', async (more, words) => {
  expect((await layerWith(more)).messages).toEqual([expect.stringContaining(words)]);
});

test('a workspace document gives a many-to-many relationship its table', async () => {
  const fields = (...names: string[]) =>
    `<Fields><FieldArray>${names.map((name) => `<Field><Name>${name}</Name><Type>esriFieldTypeInteger</Type></Field>`).join('')}</FieldArray></Fields>`;
  const item = (kind: string, name: string, content = '') =>
    `<DataElement xsi:type="esri:DE${kind}"><Name>${name}</Name>${content}</DataElement>`;
  const end = (side: string, table: string) => {
    const key = (name: string, role: string) =>
      `<RelationshipClassKey><ObjectKeyName>${name}</ObjectKeyName><KeyRole>esriRelKeyRole${side}${role}</KeyRole></RelationshipClassKey>`;
    return `<${side}ClassNames><Name>${table}</Name></${side}ClassNames>
      <${side}ClassKeys>${key('NR', 'Primary')}${key(table, 'Foreign')}</${side}ClassKeys>`;
  };
  const manyToMany = '<Cardinality>esriRelCardinalityManyToMany</Cardinality>';
  const { project, messages } = await read(
    `<esri:Workspace xmlns:esri="http://www.esri.com/schemas/ArcGIS/10.8" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
    <WorkspaceDefinition><DatasetDefinitions>
      ${item('Table', 'plot', fields('nr'))}${item('Table', 'owner', fields('nr'))}${item('Topology', 'tidy')}
      ${item('RelationshipClass', 'owns', fields('plot', 'owner') + manyToMany + end('Origin', 'plot') + end('Destination', 'owner'))}
    </DatasetDefinitions></WorkspaceDefinition>
    <WorkspaceData><DatasetData><DatasetName>plot</DatasetName><Data><Records><Record/></Records></Data></DatasetData></WorkspaceData>
    </esri:Workspace>`,
    'land.xml',
  );
  expect(project.featureTypes[2].properties.map(({ references }) => references)).toEqual([
    { featureType: 'plot', property: 'nr' },
    { featureType: 'owner', property: 'nr' },
  ]);
  expect(messages).toEqual([
    expect.stringContaining('line 8: plot comes without its 1 row'),
    'land.xml, line 3: the Topology "tidy" is not read.',
  ]);
});
