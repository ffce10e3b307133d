// WFS and OGC API Features against a real MapServer, which gives at most 50 features at a time.
import { execFile, execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { addLayers } from '../../../src-core/data/infer';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { tighten } from '../../../src-main/shells/cli/tighten';
import { listLayers } from '../../../src-main/jobs/list-layers';
import { mapLayer } from '../../../src-main/jobs/map';
import { errorsIn, quiet } from '../../support/checking';
import { expectedLayers } from '../../support/corpus';
import { readLayer, reportOf, scanOf } from '../../support/layers';
import { serve } from '../../support/web';
import { folderForTest } from '../../support/workspace';

const [countries] = expectedLayers('shapefile/ne-countries');

/** Every layer is offered in the CRS of the map. */
async function mapServer(mapCrs = 4326) {
  const folder = folderForTest();
  const [config, map] = [join(folder, 'mapserver.conf'), join(folder, 'world.map')];
  const server = await serve(async (url, response, { headers }) => {
    const isApi = url.pathname.includes('/ogcapi');
    const { stdout } = await promisify(execFile)('mapserv', {
      maxBuffer: 2 ** 26,
      env: {
        PATH: process.env.PATH,
        MAPSERVER_CONFIG_FILE: config,
        REQUEST_METHOD: 'GET',
        HTTP_ACCEPT: headers.accept,
        QUERY_STRING: url.search.slice(1),
        ...(isApi && { PATH_INFO: url.pathname.replace(/^\/\w+/, '') }),
      },
    });
    const end = stdout.indexOf('\r\n\r\n');
    response.statusCode = Number(/^Status: (\d+)/m.exec(stdout.slice(0, end))?.[1] ?? 200);
    return stdout.slice(end + 4);
  });

  // EPSG:3035 is projected, and yet has its northing first.
  const only = (name: string, where: string, crs: string) => {
    const path = join(folder, `${name}.shp`);
    execFileSync('ogr2ogr', [
      '-lco',
      'ENCODING=UTF-8',
      '-t_srs',
      crs,
      '-where',
      where,
      path,
      countries.file,
    ]);
    return path;
  };
  const europe = only('europe', "name = 'Netherlands'", 'EPSG:3035');
  const layer = (name: string, data: string, code: number) => `
    LAYER NAME "${name}" TYPE POLYGON DATA "${data}" TEMPLATE "none" PROJECTION "init=epsg:${code}" END
      METADATA "ows_title" "All ${name}" "gml_include_items" "all"
        "gml_types" "auto" "gml_featureid" "pop_est" END
    END`;
  writeFileSync(config, `CONFIG MAPS world "${map}" END END`);
  writeFileSync(
    map,
    `MAP NAME "world" EXTENT ${mapCrs === 4326 ? '-180 -90 180 90' : '0 0 7000000 7000000'}
      PROJECTION "init=epsg:${mapCrs}" END
      WEB METADATA "ows_enable_request" "*" "ows_title" "World" "wfs_maxfeatures" "50"
        "oga_max_limit" "50" "wfs_onlineresource" "${server.base}/elsewhere?"
        "oga_onlineresource" "${server.base}/world/ogcapi" END END
      ${layer('countries', only('countries', '1 = 1', 'EPSG:4326'), 4326)}
      ${layer('europe', europe, 3035)}
      ${layer('nothing', only('nothing', "name = 'Atlantis'", 'EPSG:4326'), 4326)}
    END`,
  );
  return { ...server, folder, europe };
}

const near = (extent: number[], digits: number) =>
  extent.map((side) => expect.closeTo(side, digits));

describe.each([
  ['WFS 1.0.0', '/ows?map=world&SERVICE=WFS&VERSION=1.0.0&REQUEST=GetCapabilities'],
  ['WFS 1.1.0', '/ows?map=world&service=wfs&version=1.1.0'],
  ['WFS 2.0.0', '/ows?map=world'],
  ['OGC API Features', '/world/ogcapi'],
])('%s', (format, path) => {
  test('lists its layers without fetching a feature', async () => {
    const { base, requests } = await mapServer();
    expect(await listLayers({ source: { url: base + path } }, quiet)).toEqual(
      ['countries', 'europe', 'nothing'].map((name) => ({ name, title: `All ${name}` })),
    );
    expect(requests.join()).not.toMatch(/GetFeature|items/);
  });

  test('gives every page, east before north, as a design that its rows fit', async () => {
    const { base, folder, requests } = await mapServer();
    const { layers, diagnostics } = await scanOf({ url: base + path });
    expect(diagnostics).toEqual([]);
    expect(layers.map(({ count }) => count)).toEqual([countries.count, 1, 0]);
    const [layer] = layers;
    expect(layer.format).toBe(format);
    expect(layer.diagnostics).toEqual([]);
    expect(layer.geometries[0].spec).toEqual({ type: 'MultiPolygon', crs: 'EPSG:4326' });
    expect(layer.geometries[0].extent).toEqual(near(countries.extent, 4));
    expect(layer.sample[0]).toMatchObject(countries.firstRow);
    const names = layer.fields.find(({ name }) => name === 'name');
    expect(names.distinct).toBe(countries.count);
    expect((await readLayer(layer.source)).rows.flat()).toContain("Côte d'Ivoire");

    const fetched = requests.length;
    const { project } = addLayers(emptyProject('test'), layers, folder);
    expect(await errorsIn(project, folder)).toEqual([]);
    expect(await errorsIn((await tighten(project, folder, quiet)).project, folder)).toEqual([]);
    expect((await mapLayer({ source: layer.source }, quiet)).located).toBe(true);
    expect(requests).toHaveLength(fetched);
    expect(requests.join()).not.toContain('elsewhere');
  });

  test('a preview stops at its limit and says so', async () => {
    const { base, requests } = await mapServer();
    const layer = await reportOf({ url: base + path, layer: 'countries', maxFeatures: '60' });
    expect(layer.count).toBe(60);
    expect(layer.diagnostics).toMatchObject([{ code: 'preview-only', message: /first 60 of/ }]);
    expect(layer.schema.guesses.at(-1)).toMatchObject({ option: 'maxFeatures', sure: false });
    expect(requests.join().match(/GetFeature|items/g)).toHaveLength(2);

    const whole = await reportOf({ ...layer.source, maxFeatures: String(countries.count) });
    expect([whole.count, whole.diagnostics]).toEqual([countries.count, []]);
  });
});

test.each(['1.0.0', '1.1.0', '2.0.0'])(
  'WFS %s turns a northing-first grid around',
  async (version) => {
    const { base, europe } = await mapServer(3035);
    const url = `${base}/ows?map=world&service=WFS&version=${version}&request=GetFeature&typeName=ms:europe`;
    const [served, original] = [await reportOf({ url }), await reportOf({ path: europe })];
    expect(served.geometries[0].spec.crs).toBe('EPSG:3035');
    expect(served.geometries[0].extent).toEqual(near(original.geometries[0].extent, 2));
    // The geometry keeps the place that the schema gives it.
    expect(served.schema.properties.slice(1, 3).map(({ name }) => name)).toEqual([
      'msGeometry',
      'pop_est',
    ]);
  },
);

test('the address of a schema gives a design, and errors come in the words of the server', async () => {
  const { base } = await mapServer();
  const describing = `${base}/ows?map=world&service=WFS&version=2.0.0&request=DescribeFeatureType`;
  const { designs, diagnostics } = await scanOf(
    { url: `${describing}&typeNames=countries` },
    { url: `${describing}&typeNames=lakes` },
    { url: `${base}/world/ogcapi/collections/lakes/items` },
  );
  expect(designs[0].project.featureTypes.map(({ name }) => name)).toEqual(['countries']);
  expect(diagnostics.map(({ message }) => message)).toEqual([
    expect.stringMatching(/Invalid typename \(lakes\)/),
    expect.stringMatching(/error 404: Invalid collection\. Check the address/),
  ]);
});
