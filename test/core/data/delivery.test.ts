import { join } from 'node:path';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import {
  applyDelivery,
  compareDelivery,
  earlierDeliveryOf,
} from '../../../src-core/data/infer/delivery';
import { addLayers } from '../../../src-core/data/infer';
import { applyChanges } from '../../../src-core/model/change';
import { removeItems } from '../../../src-core/editing/edits/items';
import { emptyProject } from '../../../src-core/editing/edits/project';
import { renameItem } from '../../../src-core/editing/edits/rename';
import { scan } from '../../../src-main/jobs/scan';
import { writeShapefile } from '../../support/shapefile';

const folder = mkdtempSync(join(tmpdir(), 'ftstudio-delivery-'));

async function deliver(name: string, widths: Record<string, number>, count: number) {
  const path = join(folder, name);
  const fields = Object.entries(widths).map(([field, width]) => ({ name: field, width }));
  writeShapefile(path, {
    fields,
    rows: Array.from({ length: count }, () => fields.map(() => 'x')),
  });
  return (await scan({ sources: [{ path }], sampleRows: 0 }, { progress() {} })).layers[0];
}

const before = await deliver(
  'trees_2024.shp',
  { KIND: 10, STREET: 20, NOTE: 5, OLD: 5, JUNK: 5 },
  2,
);
const after = await deliver(
  'trees_2025_v2.shp',
  { KIND: 30, STREET: 60, NOTE: 5, JUNK: 5, HEIGHT: 4 },
  3,
);

const imported = addLayers(emptyProject('trees'), [before], folder).project;
const edited = removeItems(
  applyChanges(renameItem(imported, '/featureTypes/0/properties/0', 'species'), [
    { path: '/featureTypes/0/properties/1/length', value: 15 },
  ]),
  ['/featureTypes/0/properties/4'],
);
const delivery = { typeName: 'trees_2024', before, after };

test('a delivery is recognised by its name and fields', async () => {
  expect(earlierDeliveryOf(edited, after)).toBe('trees_2024');
  expect(
    earlierDeliveryOf(edited, await deliver('roads.shp', { KIND: 10, STREET: 20, NOTE: 5 }, 1)),
  ).toBeUndefined();
  expect(
    earlierDeliveryOf(edited, await deliver('trees_3.shp', { A: 1, B: 1 }, 1)),
  ).toBeUndefined();
});

test('what changed is listed, and a field that the user removed is not taken for new', () => {
  const { differences, unread } = compareDelivery(edited, delivery);
  expect(differences).toEqual([
    '3 rows instead of 2.',
    'KIND is now text(30) instead of text(10). species follows.',
    'STREET is now text(60) instead of text(20). Your design of STREET is kept.',
    'OLD is not in this delivery. The property OLD is kept.',
  ]);
  expect(unread.map(({ property, isNew }) => [property.name, isNew])).toEqual([
    ['JUNK', false],
    ['HEIGHT', true],
  ]);
});

test('applying it links the new file and keeps every edit', () => {
  const [type] = applyDelivery(edited, delivery, ['HEIGHT'], folder).featureTypes;
  expect(type.source).toEqual({ path: 'trees_2025_v2.shp' });
  expect(type.properties.map(({ name, length }) => [name, length])).toEqual([
    ['species', 30],
    ['STREET', 15],
    ['NOTE', 5],
    ['OLD', 5],
    ['geom', undefined],
    ['HEIGHT', 4],
  ]);
});
