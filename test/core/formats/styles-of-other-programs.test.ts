// Styles as users of GeoServer and QGIS have them.
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { addDesign } from '../../../src-core/editing/edits/merge';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { readDesign } from '../../../src-main/sources/designs';
import { readText } from '../../support/designs';
import { planFor } from '../../support/export-models';
import { fileWith } from '../../support/tables';

const userStyle = (name: string, content: string) =>
  `<UserStyle><Name>${name}</Name><FeatureTypeStyle>${content}</FeatureTypeStyle></UserStyle>`;
const layerOf = (...styles: string[]) =>
  `<StyledLayerDescriptor><NamedLayer><Name>a</Name>${styles.join('')}</NamedLayer></StyledLayerDescriptor>`;
const sldOf = (content: string) => layerOf(userStyle('a', content));
const FILL = '<PolygonSymbolizer><Fill/></PolygonSymbolizer>';
const ICON =
  '<Rule><PointSymbolizer><Graphic><ExternalGraphic><OnlineResource href="pin.png"/></ExternalGraphic></Graphic></PointSymbolizer></Rule>';
const exported = (project, sld = '1.0') =>
  planFor('sld', project, { settings: { sld, namesOf: 'design' } });

const qmlOf = (attributes: string, content: string, layer = '', labels = '') =>
  `<qgis version="3.28.0"><renderer-v2 ${attributes}>${content}<symbols><symbol name="0" type="marker">` +
  `<layer class="SimpleMarker">${layer}</layer></symbol></symbols></renderer-v2>${labels}</qgis>`;
const classesOf = (attr: string) =>
  qmlOf(
    `type="graduatedSymbol" attr="${attr}"`,
    '<ranges><range symbol="0" lower="20" upper="30"/><range symbol="0" lower="10" upper="20"/></ranges>',
  );

test('a comparison in any letter case goes back to SLD 1.1 as it came', async () => {
  const filter =
    '<Filter><PropertyIsEqualTo matchCase="false"><PropertyName>n</PropertyName><Literal>Oak</Literal></PropertyIsEqualTo></Filter>';
  const { project } = await readText(sldOf(`<Rule>${filter}${FILL}</Rule>`));
  expect(exported(project, '1.1').write()).toMatch(/matchCase="false">\s*<ogc:PropertyName>n</);
});

test('a heat map keeps its colours, and follows a rename', async () => {
  const { project, losses } = await readText(
    sldOf(
      '<Transformation><Function name="vec:Heatmap"><Function name="parameter"><Literal>weightAttr</Literal><Literal>pop</Literal></Function></Function></Transformation>' +
        '<Rule><RasterSymbolizer><ColorMap type="ramp"><ColorMapEntry color="#FF0000" quantity="1" opacity="0"/></ColorMap></RasterSymbolizer></Rule>',
    ),
  );
  const renamed = renameItem(project, '/featureTypes/0/properties/0', 'people');
  const text = exported(renamed).write();
  expect(losses).toEqual([]);
  expect(text).toContain('<ogc:Literal>people</ogc:Literal>');
  expect(text).toContain('<ColorMapEntry color="#FF0000" quantity="1" opacity="0"/>');
  expect(exported(renamed, '1.1').diagnostics).toMatchObject([{ code: 'dropped' }]);
});

test('the styles of one layer keep their own names', async () => {
  const styles = ['day', 'night'].map((name) => userStyle(name, `<Rule>${FILL}</Rule>`));
  const { project } = await readText(layerOf(...styles));
  expect(project.featureTypes.map(({ name }) => name)).toEqual(['day', 'night']);
});

test('labels come back without the unseen fill that MapServer needs', async () => {
  const label = '<TextSymbolizer><Label><PropertyName>n</PropertyName></Label></TextSymbolizer>';
  const { project } = await readText(sldOf(`<Rule>${FILL}</Rule><Rule>${label}</Rule>`));
  const text = exported(project).write();
  const { rules } = (await readText(text)).project.featureTypes[0].style;
  expect(text.match(/<PolygonSymbolizer>/g)).toHaveLength(2);
  expect(rules[1].symbolizers).toMatchObject([{ kind: 'label' }]);
});

test('a picture beside the style is found from the project, and its lost size is told', async () => {
  const path = fileWith('styles/a.sld', sldOf(ICON));
  const baseDir = dirname(dirname(path));
  const imageOf = async () =>
    addDesign(emptyProject('p'), await readDesign({ path }), { baseDir }).project.featureTypes[0]
      .style.rules[0].symbolizers[0].image;
  expect(await imageOf()).toBe('pin.png');
  fileWith('pin.png', 'picture', join(baseDir, 'styles'));
  expect(await imageOf()).toBe('styles/pin.png');
  expect((await readText(sldOf(ICON))).losses).toEqual([expect.stringContaining('no Size')]);
});

test.each(['qml', 'maplibre'])('%s tells of a fill on lines', async (format) => {
  const { project } = await readText(sldOf(`<Rule>${FILL}</Rule>`));
  const lines = JSON.parse(JSON.stringify(project).replace('MultiPolygon', 'LineString'));
  expect(planFor(format, lines).diagnostics).toContainEqual(
    expect.objectContaining({ code: 'dropped', message: expect.stringContaining('a fill') }),
  );
});

test('a break between descending QGIS classes belongs to the first', async () => {
  const { rules } = (await readText(classesOf('a - b'))).project.featureTypes[0].style;
  expect(rules.map(({ filter }) => filter)).toEqual([
    'a - b >= 20 AND a - b <= 30',
    'a - b >= 10 AND a - b < 20',
  ]);
});

test.each(['$area', 'CASE WHEN a THEN 1 END'])('%s is not taken for a field', async (attr) => {
  await expect(readText(classesOf(attr))).rejects.toThrow(/The symbology/);
});

test('QGIS settings that have no place are listed', async () => {
  const { losses } = await readText(
    qmlOf(
      'type="singleSymbol" referencescale="5000"',
      '<rotation field="angle"/>',
      '<prop k="size_dd_active" v="1"/><prop k="outline_style" v="dash"/>',
      '<labeling><settings><text-style fieldName="n" fontUnderline="1"/><text-format wrapChar="|"/></settings></labeling>',
    ),
  );
  const wanted = ['reference scale', 'rotation', 'size', 'dashes', 'underlining', 'wrapping'];
  expect(losses).toEqual(wanted.map((what) => expect.stringContaining(what)));
});
