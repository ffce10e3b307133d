// Each short cut must give what the long way does.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { applyChanges } from '../../../src-core/model/change';
import { checkDesign } from '../../../src-core/editing/checks';
import { parseProject } from '../../../src-core/model/file/parse';
import type { Project } from '../../../src-core/model/project';
import { rereader } from '../../../src-core/model/file/reread';
import { resolveTypes } from '../../../src-core/model/resolve';
import { sharedEnds } from '../../../src-core/util/shared-ends';
import { firstPreview } from '../../../src-main/map/first-preview';
import { profileShare } from '../../../src-main/jobs/profile-share';
import { scan, scanWithHelp } from '../../../src-main/jobs/scan';
import { RD_NEW_PRJ, square, writeShapefile, type ShapefileContent } from '../../support/shapefile';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-quick-'));
const context = { progress: () => undefined };
afterAll(() => rmSync(folder, { recursive: true }));

function sourceOf(name: string, content: ShapefileContent) {
  const path = join(folder, `${name}.shp`);
  writeShapefile(path, { prj: RD_NEW_PRJ, ...content });
  return { path };
}

const PROJECT: Project = {
  formatVersion: 1,
  name: 'town',
  propertyTypes: [{ name: 'Code', type: 'text', length: 4 }],
  featureTypes: [
    { name: 'base', primaryKey: ['id'], properties: [{ name: 'id', type: 'int64', max: 9 }] },
    { name: 'road', extends: 'base', properties: [{ name: 'code', propertyType: 'Code' }] },
    { name: 'tree', properties: [{ name: 'age', type: 'int32', min: 5, max: 1 }] },
  ],
};

describe('an edit', () => {
  it.each([
    ['a supertype', { path: '/featureTypes/0/properties/0/name', value: 'code' }],
    ['a shared type', { path: '/propertyTypes/0/length', value: 9 }],
    ['the place of the types', { path: '/featureTypes/0' }],
  ])('of %s reaches the types that depend on it', (_, change) => {
    checkDesign(PROJECT);
    const edited = applyChanges(PROJECT, [change]);
    expect(resolveTypes(edited)).toEqual(resolveTypes(structuredClone(edited)));
    expect(checkDesign(edited)).toEqual(checkDesign(structuredClone(edited)));
  });

  it('leaves other types the same objects, in the form and in the text', () => {
    const start = structuredClone(PROJECT);
    const edited = applyChanges(start, [{ path: '/featureTypes/2/name', value: 'oak' }]);
    expect(resolveTypes(edited)[1]).toBe(resolveTypes(start)[1]);
    const read = rereader();
    const [before, after] = [start, edited].map(
      (project) => parseProject(JSON.stringify(project), read).project.featureTypes,
    );
    expect(after[1]).toBe(before[1]);
    expect(after[2].name).toBe('oak');
  });

  it('of the text reads as the whole text does', () => {
    const pieces = ['', 'x', '"', ' ', '},{', '}', '"name":"a",', '99999999999999999999', ','];
    const edit = fc.tuple(fc.nat(400), fc.nat(2), fc.constantFrom(...pieces));
    const holds = fc.property(fc.array(edit, { maxLength: 12 }), (edits) => {
      const read = rereader();
      let text = JSON.stringify(PROJECT);
      for (const [at, removed, piece] of edits) {
        const typed = text.slice(0, at) + piece + text.slice(at + removed);
        const whole = parseProject(typed);
        expect(parseProject(typed, read)).toEqual(whole);
        if (whole.project) text = typed;
      }
    });
    fc.assert(holds, { seed: 1, numRuns: 300 });
  });

  it('is found between the ends that two texts share', () => {
    const run = 'a'.repeat(2500);
    expect(sharedEnds(`${run}x${run}`, `${run}yz${run}`)).toEqual({ start: 2500, end: 2500 });
    expect(sharedEnds(run, `${run}a`)).toEqual({ start: 2500, end: 0 });
  });
});

describe('columns that are profiled in two shares', () => {
  const shapes = [square(0, 0, 5), null, square(90, 90, 5).slice(0, -1), square(900, 900, 5)];
  const fields = [...'ABCD'].map((name) => ({ name, type: 'N' }));
  const table = { fields, rows: [1, 2, 3, 4].map((n) => [n, 2 * n, n / 2, 3 * n]) };
  it.each<[string, ShapefileContent]>([
    ['plain', {}],
    ['deleted', { deleted: [3] }],
    ['longer', { rows: [...table.rows, [5, 6, 7, 8]] }],
    ['named', { fields: [...fields.slice(1), { name: 'geom', type: 'N' }] }],
  ])('give the same report: %s', async (name, content) => {
    const source = sourceOf(name, { ...table, shapes, ...content });
    const input = { sources: [source], sampleRows: 2 };
    const help = { path: source.path, profile: profileShare({ source, sampleRows: 2 }, context) };
    const helped = await scanWithHelp(input, context, help);
    expect(helped).toEqual(await scan(input, context));
    expect(helped.layers[0].fields[2]).toBe((await help.profile).fields[0]);
  });
});

describe('a first preview', () => {
  it('covers a large grid evenly', async () => {
    const shapes = Array.from({ length: 100_000 }, (_, row) => [
      155_000 + 10 * (row % 250),
      463_000 + 10 * Math.floor(row / 250),
    ]);
    const { points, bounds, count } = await firstPreview(
      { source: sourceOf('grid', { shapes }) },
      context,
    );
    expect(count).toBe(100_000);
    expect(bounds[0]).toBeCloseTo(5.387, 2);
    expect(bounds[1]).toBeCloseTo(52.155, 2);
    const cellOf = (point: number[], axis: number, cells: number) =>
      Math.floor(
        ((cells - 0.001) * (point[axis] - bounds[axis])) / (bounds[axis + 2] - bounds[axis]),
      );
    const cells = new Set(points.map((point) => `${cellOf(point, 0, 40)} ${cellOf(point, 1, 8)}`));
    expect(cells.size).toBe(40 * 8);
  });

  it('is not made of a small file', async () => {
    const source = sourceOf('small', { shapes: [[155_000, 463_000]] });
    expect(await firstPreview({ source }, context)).toBeUndefined();
  });
});
