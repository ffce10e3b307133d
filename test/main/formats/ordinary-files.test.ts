import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { utils, write } from '@e965/xlsx';
import { describe, expect, it } from 'vitest';
import { readLayer, reportOf } from '../../support/layers';
import { folderForTest } from '../../support/workspace';

function fileOf(name: string, content: string | Buffer) {
  const path = join(folderForTest(), name);
  writeFileSync(path, content);
  return { path };
}

describe('TopoJSON', () => {
  const topology = (arc: number) => `{"type":"Topology","author":"Ann",
    "transform":{"scale":[0.5,0.25],"translate":[5,52]},
    "objects":{"roads":{"type":"GeometryCollection","geometries":[
      {"type":"LineString","arcs":[${arc}],"properties":{"osm":2305843009223239036,"zip":"01569"}}]}},
    "arcs":[[[0,0],[2,4],[2,0]]]}`;

  it('follows reversed and quantized arcs, keeps long ids, and names what it leaves out', async () => {
    const { rows, shapes, diagnostics } = await readLayer(fileOf('a.json', topology(-1)));
    expect(rows).toEqual([['2305843009223239036', '01569']]);
    expect(shapes[0].coordinates.flat()).toEqual([7, 53, 6, 53, 5, 52]);
    expect(diagnostics.map(({ message }) => message).join()).toContain('author');
  });

  it('names the shape whose arc is missing', async () => {
    await expect(reportOf(fileOf('a.topojson', topology(3)))).rejects.toThrow(
      /a\.topojson: shape 1 of "roads"/,
    );
  });
});

it.each(['xls', 'xlsb', 'ods'] as const)('a workbook saved as .%s reads like any', async (kind) => {
  const day = { t: 'n', v: 45351, z: 'yyyy-mm-dd' };
  const sheet = utils.aoa_to_sheet([
    ['zip', 'name', 'day', 'area'],
    ['01569', 'Côte 名', day, 2.5],
    ['09000', 'a, "b"', day, 3],
  ]);
  const bytes = write(utils.book_new(sheet, 'plots'), { type: 'buffer', bookType: kind });
  expect((await readLayer(fileOf(`a.${kind}`, bytes))).rows).toEqual([
    ['01569', 'Côte 名', '2024-02-29', 2.5],
    ['09000', 'a, "b"', '2024-02-29', 3],
  ]);
});

it.each([
  ['a.lyrx', '{"type":"CIMLayerDocument","layers":[]}', /an ArcGIS layer file.*geodatabase/],
  ['a.dxf', '  0\r\nSECTION\r\n  2\r\nHEADER\r\n', /a CAD drawing.*GeoPackage/],
  ['dem.dat', 'II*\0\x08\0\0\0', /dem\.dat is a raster/],
  ['dem.asc', 'ncols 2\nnrows 1\nxllcorner 0\n1 2\n', /a raster/],
  ['a.7z', '7z', /an archive.*Unpack/],
])('%s is named for what it is', async (name, content, message) => {
  await expect(reportOf(fileOf(name, content))).rejects.toThrow(message);
});
