import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BOX, diagramOf } from '../../../src-core/diagram/layout';
import { findTarget } from '../../../src-core/formats/registry';
import type { Project } from '../../../src-core/model/project';

/** Type n points to each type in `targets[n]`. */
function projectOf(targets: number[][]): Project {
  const featureTypes = targets.map((own, index) => ({
    name: `t${index}`,
    primaryKey: ['id'],
    properties: [
      { name: 'id', type: 'int32' },
      ...own.map((target, at) => ({
        name: `to${at}`,
        type: 'int32',
        required: at === 0,
        unique: at === 1,
        references: { featureType: `t${target}`, property: 'id' },
      })),
    ],
  }));
  return { formatVersion: 1, name: 'p', featureTypes } as Project;
}

test('no two boxes overlap, whatever the cycles, hubs and chains', () => {
  const target = fc.oneof(fc.constant(0), fc.nat(59));
  const graphs = fc.array(fc.array(target, { maxLength: 3 }), {
    minLength: 1,
    maxLength: 60,
    size: 'max',
  });
  const check = (targets: number[][], namesOnly: boolean) => {
    const { boxes } = diagramOf(projectOf(targets), { namesOnly });
    const overlapping = boxes.filter((a) =>
      boxes.some(
        (b) => a !== b && Math.abs(a.x - b.x) < BOX.width && a.y <= b.y && b.y < a.y + a.height,
      ),
    );
    expect(overlapping).toEqual([]);
  };
  fc.assert(fc.property(graphs, fc.boolean(), check), { seed: 1 });
});

test('it shows neighbours and cardinalities, and a new relation moves no box', () => {
  const project = projectOf([[], [0, 2], [], [2]]);
  const { boxes, links } = diagramOf(project, { around: ['/featureTypes/1'] });
  expect(boxes.map(({ name }) => name)).toEqual(['t0', 't1', 't2']);
  expect(links.map(({ cardinality }) => cardinality)).toEqual([
    ['0..*', '1'],
    ['0..1', '0..1'],
  ]);

  const placesOf = (diagram) =>
    new Map<string, { x: number; y: number }>(diagram.boxes.map(({ id, x, y }) => [id, { x, y }]));
  const places = placesOf(diagramOf(project));
  expect(placesOf(diagramOf(projectOf([[3], [0, 2], [], [2]]), { places }))).toEqual(places);
});

test('the dictionary draws a chain of 2,000 types', () => {
  const chain = projectOf(Array.from({ length: 2000 }, (_, index) => (index ? [index - 1] : [])));
  const html = findTarget('html').plan(chain, { settings: {} }).write();
  expect(html.match(/url\(#relation\)/g)).toHaveLength(1999);
});
