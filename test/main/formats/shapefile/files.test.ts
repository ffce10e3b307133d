import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { JobCancelled } from '../../../../src-core/api/jobs';
import { findSources, openLayer } from '../../../../src-main/sources/open';
import { filesOfSource } from '../../../../src-main/sources/source-files';
import { mapLayer, tile } from '../../../../src-main/jobs/map';
import { scan } from '../../../../src-main/jobs/scan';
import { quietJob, readLayer, reportOf, scanOf } from '../../../support/layers';
import { RD_NEW_PRJ, SHAPE_TYPE, shapefileParts, square } from '../../../support/shapefile';
import { folderForTest } from '../../../support/workspace';

const PARTS = shapefileParts({
  fields: [
    { name: 'name', width: 8 },
    { name: 'area', type: 'N', decimals: 2 },
    { name: 'on', type: 'D' },
  ],
  rows: [
    ['één', 1.5, '20240229'],
    ['two', 2, null],
    ['three', null, null],
  ],
  shapeType: SHAPE_TYPE.PolygonZ,
  shapes: [[square(0, 0, 9), square(1, 1).reverse()], [square(20, 0)], [square(30, 0)]].map(
    (rings) => rings.map((ring) => ring.map(([x, y]) => [155_000 + x!, 463_000 + y!, 1, 2])),
  ),
  prj: RD_NEW_PRJ,
  cpg: 'UTF-8',
});

function named(stem: string, parts: Record<string, Uint8Array> = PARTS) {
  return Object.fromEntries(
    Object.entries(parts).map(([ending, bytes]) => [`${stem}.${ending}`, bytes]),
  );
}

function folderWith(files: Record<string, Uint8Array | undefined>, folder = folderForTest()) {
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    if (bytes) writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

const zipOf = (bytes: Uint8Array) => ({
  path: join(folderWith({ 'data.zip': bytes }), 'data.zip'),
});

describe('finding the files', () => {
  test('sidecars in any letter case lead to one layer', async () => {
    const { shp, dbf, prj } = PARTS;
    const folder = folderWith({
      'Roads.SHP': shp,
      'roads.Dbf': dbf,
      'ROADS.prj': prj,
      'roads.txt': prj,
    });
    const { layers } = await scanOf(
      ...['roads.Dbf', 'ROADS.prj', ''].map((name) => ({ path: join(folder, name) })),
    );
    expect(layers).toMatchObject([{ source: { path: join(folder, 'Roads.SHP') }, count: 3 }]);
    expect(layers[0]!.geometries[0]!.spec.crs).toBe('EPSG:28992');
    for (const path of [folder, join(folder, 'Roads.SHP')]) {
      const names = (await filesOfSource(path)).map((file) => basename(file));
      expect(names.sort()).toEqual(['ROADS.prj', 'Roads.SHP', 'roads.Dbf']);
    }
  });

  test('a folder is searched all the way down, and one bad file costs only itself', async () => {
    const folder = folderWith({
      ...named('a.v1'),
      ...named('x/y/b'),
      'bad.shp': PARTS.dbf,
      '._c.shp': PARTS.dbf,
    });
    expect(await findSources(folder)).toHaveLength(3);
    const { layers, diagnostics } = await scanOf({ path: folder });
    expect(layers.map(({ schema }) => schema.name)).toEqual(['a.v1', 'b']);
    expect(diagnostics).toMatchObject([
      { message: expect.stringContaining('bad.shp is not a shapefile') },
    ]);
    expect((await scanOf({ path: folder, layer: 'b' })).layers).toHaveLength(1);
    await expect(reportOf({ path: folder, layer: 'c' })).rejects.toThrow('has no layer "c"');
  });

  test('a lone .shp is read, and a lone sidecar explained', async () => {
    const folder = folderWith({ 'a.shp': PARTS.shp, 'b.prj': PARTS.prj });
    const { shapes, codes } = await readLayer({ path: join(folder, 'a.shp') });
    expect(shapes).toHaveLength(3);
    expect(codes).toEqual(['crs-unknown', 'dbf-missing']);
    await expect(reportOf({ path: join(folder, 'b.prj') })).rejects.toThrow('b.shp is missing');
    await expect(reportOf({ path: join(folder, 'c.shp') })).rejects.toThrow('does not exist');
  });

  test('an index from another file is ignored', async () => {
    const { shx } = shapefileParts({
      shapes: [
        [1, 1],
        [2, 2],
      ],
    });
    const path = join(folderWith({ ...named('a'), 'a.shx': shx }), 'a.shp');
    expect(await readLayer({ path })).toMatchObject({
      shapes: [{}, {}, {}],
      codes: ['shx-ignored'],
    });
  });

  test('cancelling ends the scan', async () => {
    const progress = (fraction: number) => {
      if (fraction > 0) throw new JobCancelled();
    };
    const sources = [{ path: folderWith(named('a')) }];
    await expect(scan({ sources, sampleRows: 0 }, { progress })).rejects.toThrow(JobCancelled);
  });
});

describe('zips', () => {
  test('layers are found in folders, and macOS clutter is not', async () => {
    const source = zipOf(zipSync({ ...named('x/a'), ...named('y/a'), ...named('__MACOSX/x/._a') }));
    const { layers, diagnostics } = await scanOf(source);
    expect(layers.map((layer) => layer.source.layer)).toEqual(['x/a', 'y/a']);
    expect(diagnostics).toEqual([]);
    await expect(openLayer(source)).rejects.toThrow('several layers');
  });

  test('nothing is left on disk, wherever an entry claims to belong', async () => {
    const source = zipOf(zipSync(named('../escaped')));
    const root = folderForTest();
    mkdirSync(join(root, 'temp'));
    for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, join(root, 'temp'));
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await reportOf(source)).toMatchObject({ count: 3, source });
    expect(readdirSync(root, { recursive: true })).toEqual(['temp']);
  });

  test('one that unpacks to far more than its size is refused', async () => {
    const bytes = Buffer.from(zipSync(named('a')));
    bytes.writeUInt32LE(2 ** 31, bytes.indexOf('PK\x01\x02') + 24);
    await expect(reportOf(zipOf(bytes))).rejects.toThrow('data.zip unpacks to 2,048 MB');
  });

  test('one without data is an error by itself, and a warning among others', async () => {
    const folder = folderWith({ ...named('a'), 'notes.zip': zipSync({ 'notes.txt': PARTS.cpg! }) });
    const alone = await scanOf({ path: join(folder, 'notes.zip') });
    expect(alone.diagnostics).toMatchObject([{ severity: 'error' }]);
    expect(await scanOf({ path: folder })).toMatchObject({
      layers: [{}],
      diagnostics: [{ severity: 'warning' }],
    });
  });

  test('a changed byte is noticed', async () => {
    const bytes = Buffer.from(zipSync(named('a'), { level: 0 }));
    bytes.write('TWO', bytes.indexOf('two'));
    await expect(reportOf(zipOf(bytes))).rejects.toThrow(/a\.dbf in data\.zip.*checksum/);
  });
});

describe('damaged files', () => {
  test.each([
    ['shp', -10, 'a.shp is cut short: it ends in record 3'],
    ['shp', 60, 'a.shp is not a shapefile: it ends inside its header'],
    ['shp', 0, 'a.shp is not a shapefile: it is empty'],
    ['dbf', -30, 'a.dbf is cut short: it ends in record 2 of 3'],
    ['dbf', 40, 'a.dbf is not a dBASE table: it ends inside its header'],
  ])('a .%s cut at %i', async (extension, end, message) => {
    const path = folderWith(
      named('a', { ...PARTS, [extension]: PARTS[extension]!.subarray(0, end) }),
    );
    await expect(reportOf({ path })).rejects.toThrow(message);
  });

  test('an index that repeats one record is refused', async () => {
    const entry = PARTS.shx!.subarray(100, 108);
    const shx = Buffer.concat([PARTS.shx!.subarray(0, 100), ...Array(50).fill(entry)]);
    shx.writeUInt32BE(shx.length / 2, 24);
    const path = folderWith(named('a', { ...PARTS, shx }));
    await expect(reportOf({ path })).rejects.toThrow('overlaps other records');
  });

  test('any damage ends in a result or a message that names the file', async () => {
    const root = folderForTest();
    const originals: Record<string, Uint8Array> = { ...PARTS, zip: zipSync(named('a')) };
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0xff));
    const damage = fc.record({
      extension: fc.constantFrom('shp', 'shp', 'dbf', 'dbf', 'shx', 'prj', 'zip'),
      edits: fc.array(fc.tuple(fc.nat(), byte), { minLength: 1, maxLength: 5 }),
      cut: fc.option(fc.nat(), { freq: 2 }),
    });
    const outcomes = { read: 0, refused: 0 };
    for (const [run, { extension, edits, cut }] of fc
      .sample(damage, { seed: 2, numRuns: 500 })
      .entries()) {
      const bytes = Buffer.from(originals[extension]!);
      for (const [at, value] of edits) bytes[at % bytes.length] = value;
      const damaged = cut !== null && cut % 3 === 0 ? bytes.subarray(0, cut % bytes.length) : bytes;
      const folder = folderWith(
        named('a', { ...PARTS, [extension]: damaged }),
        join(root, `${run}`),
      );
      const { layers, diagnostics } = await scanOf({ path: join(folder, `a.${extension}`) });
      for (const { message } of diagnostics) expect(message).toMatch(/a\.(shp|dbf|zip)/);
      for (const { source } of layers) {
        const { bounds = [] } = await mapLayer({ source }, quietJob);
        expect(bounds.every(Number.isFinite)).toBe(true);
        await tile({ source, z: 0, x: 0, y: 0 }, quietJob);
      }
      outcomes[layers.length > 0 ? 'read' : 'refused']++;
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(70);
  });
});
