import { expect, test } from 'vitest';
import { addLayers } from '../../../src-core/data/infer';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { field, serveArcGis, type StandInLayer } from '../../support/arcgis-stand-in';
import { errorsIn } from '../../support/checking';
import { readLayer, reportOf, scanOf } from '../../support/layers';

const PAGES = { advancedQueryCapabilities: { supportsPagination: true } };

function trees(count: number, more: object = PAGES): StandInLayer {
  return {
    description: {
      id: 0,
      name: 'Trees',
      type: 'Feature Layer',
      geometryType: 'esriGeometryPoint',
      hasZ: true,
      hasM: true,
      extent: { spatialReference: { wkid: 102100 } },
      fields: [field('OBJECTID', 'OID'), field('planted', 'Date'), field('kind', 'SmallInteger')],
      ...more,
    },
    features: Array.from({ length: count }, (_, index) => ({
      attributes: { OBJECTID: 3 * index + 1, planted: (index - 1) * 86_400_000, kind: index % 2 },
      geometry: { x: index, y: 2, z: 3, m: 4 },
    })),
  };
}

test.each([
  ['by offset', { ...PAGES, maxRecordCount: 400 }, {}],
  ['by id where it cannot page', { maxRecordCount: 400 }, {}],
  ['by id from a server that neither counts nor says that there is more', {}, { isOld: true }],
  ['by id where it ignores the offset', PAGES, { ignoresOffset: true }],
  ['in smaller pages where large ones fail', PAGES, { failsAbove: 100 }],
])('every feature comes once, %s', async (_, more, behaviour) => {
  const layer = trees(1100, more);
  const { url } = await serveArcGis([layer], behaviour);
  const { rows, diagnostics } = await readLayer({ url: `${url}/0` });
  expect(rows.map(([id]) => id)).toEqual(layer.features.map((one) => one.attributes.OBJECTID));
  expect(diagnostics).toEqual([]);
});

test('features have their dates, heights, measures and the CRS of the answer', async () => {
  const { url } = await serveArcGis([trees(2)]);
  const { rows, shapes, measures } = await readLayer({ url });
  expect(rows).toEqual([
    [1, '1969-12-31T00:00:00Z', 0],
    [4, '1970-01-01T00:00:00Z', 1],
  ]);
  expect(shapes[1].coordinates.slice(0, 3)).toEqual([1, 2, 3]);
  expect(measures).toEqual([4, 4]);
  const { geometries, format } = await reportOf({ url });
  expect(geometries[0].spec).toEqual({ type: 'Point', crs: 'EPSG:28992', z: true, m: true });
  expect(format).toBe('ArcGIS service');
});

test('the filter of a query is kept, and a preview says that it is one', async () => {
  const { url } = await serveArcGis([trees(30)]);
  const query = `${url}/0/query?where=kind%3D1&resultRecordCount=2&outFields=kind&f=pjson`;
  expect((await reportOf({ url: query })).count).toBe(15);
  const { count, schema } = await reportOf({ url, maxFeatures: '7' });
  expect(count).toBe(7);
  expect(schema.diagnostics[0].message).toContain('Only the first 7 of 30');
});

test('a token reaches the server, and no project or message', async () => {
  const { url } = await serveArcGis([trees(1)], { token: 'good.T0ken' });
  const messageAt = async (address: string) =>
    (await scanOf({ url: address })).diagnostics[0].message;
  expect(await messageAt(url)).toMatch(/error 499: Token Required\. Add a valid token/);
  expect(await messageAt(`${url}?token=old.T0ken`)).toContain('The token … has expired');
  const result = await scanOf({ url: `${url}?token=good.T0ken` });
  expect(result.layers).toMatchObject([{ count: 1, source: { url, layer: 'Trees' } }]);
  expect(JSON.stringify(result)).not.toContain('T0ken');
});

test('an error that comes as a success is an error', async () => {
  const { url } = await serveArcGis([trees(1)]);
  const { layers, diagnostics } = await scanOf(
    { url: `${url}/0/query?where=(` },
    { url: `${url}/9` },
  );
  expect(layers).toEqual([]);
  expect(diagnostics.map(({ message }) => message.replace(/^.* reports /, ''))).toEqual([
    'error 400: Invalid URL. Invalid layer or table.',
    "error 400: Unable to complete operation. 'where' parameter is invalid.",
  ]);
});

test('a service gives related types that its rows fit, and names its rasters', async () => {
  const end = { id: 5, cardinality: 'esriRelCardinalityOneToMany', composite: true };
  const origin = { ...end, relatedTableId: 2, role: 'esriRelRoleOrigin', keyField: 'objectid' };
  const back = { ...end, relatedTableId: 0, role: 'esriRelRoleDestination', keyField: 'tree' };
  const codes = (name: string, code: string) => ({ name, codedValues: [{ code, name: code }] });
  const visits = {
    description: {
      id: 2,
      name: 'Visits',
      type: 'Table',
      fields: [
        field('OBJECTID', 'OID'),
        field('tree', 'Integer'),
        field('kind', 'Integer'),
        field('work', 'String'),
      ],
      relationships: [back],
      subtypeField: 'kind',
      subtypes: [
        { code: 1, name: 'Care', domains: { work: codes('Care', 'prune') } },
        { code: 2, name: 'Removal', domains: { work: codes('Removal', 'fell') } },
      ],
    },
    features: [{ attributes: { OBJECTID: 1, tree: 4, kind: 1, work: 'fell' } }],
  };
  const { url } = await serveArcGis([
    trees(2, { relationships: [origin] }),
    { description: { id: 1, name: 'Photo', type: 'Raster Layer' } },
    visits,
  ]);
  const { layers } = await scanOf({ url });
  const { project, diagnostics } = addLayers(emptyProject('town'), layers, undefined);
  expect(diagnostics).toEqual([]);
  expect(project.featureTypes[1].properties[1].references).toEqual({
    featureType: 'Trees',
    property: 'OBJECTID',
    onDelete: 'cascade',
  });
  expect(project.featureTypes[1].rules).toMatchObject([
    { name: 'work_by_kind', severity: 'warning' },
  ]);
  expect(layers.flatMap((layer) => layer.diagnostics.map(({ message }) => message))).toEqual([
    expect.stringContaining('not read: "Photo" (Raster Layer)'),
    'Visits: the rule "work_by_kind" is broken by 1 row, so it becomes a warning.',
  ]);
  expect(await errorsIn(project, '/')).toEqual([]);
});
