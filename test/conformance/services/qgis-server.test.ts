// QGIS Server as a WFS and as OGC API Features.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { folders, point, writeFeatures } from '../../support/exported';
import { listen } from '../../support/geoserver';
import { reportOf } from '../../support/layers';
import { inQgis, qgisEnvironment } from '../../support/qgis';

const COUNT = 1050;
const newFolder = folders();
let server: ChildProcess;
let base: string;

beforeAll(async () => {
  const folder = newFolder();
  const [data, project] = [join(folder, 'pts.geojson'), join(folder, 'pts.qgs')];
  writeFeatures(
    data,
    Array.from({ length: COUNT }, (_, index) => [
      { code: `c${index}` },
      point(5 + (index % 2), 52),
    ]),
  );
  inQgis(`
project = QgsProject.instance()
layer = project.addMapLayer(open_layer(${JSON.stringify(data)}))
layer.setName("pts")
project.writeEntry("WFSLayers", "/", [layer.id()])
assert project.write(${JSON.stringify(project)})
`);
  const { host, close } = await listen(() => {});
  close();
  base = `http://${host}`;
  const env = { ...process.env, ...qgisEnvironment(folder) };
  server = spawn('qgis_mapserver', ['-l', '2', '-p', project, host], { env, stdio: 'ignore' });
  await once(server, 'spawn');
  await vi.waitFor(async () => (await fetch(`${base}/wfs3/collections.json`)).text(), {
    timeout: 60_000,
    interval: 200,
  });
}, 120_000);

afterAll(() => void server?.kill('SIGKILL'));

test.each([
  '/ows?service=WFS&version=1.0.0',
  '/ows?service=WFS&version=1.1.0',
  '/ows?service=WFS',
  '/wfs3',
  '/wfs3/collections.json',
  '/wfs3/collections/pts.html',
  '/wfs3/collections/pts/items',
  '/wfs3/collections/pts/items.geojson',
])('%s gives every feature, longitude first', async (path) => {
  const report = await reportOf({ url: base + path });
  expect(report).toMatchObject({
    schema: { name: 'pts' },
    count: COUNT,
    geometries: [{ extent: [5, 52, 6, 52] }],
  });
  expect(report.fields.find(({ name }) => name === 'code').distinct).toBe(COUNT);
});
