import { expect, test } from 'vitest';
import { readLayer, reportOf, sourceWith } from '../../../support/layers';
import { SHAPE_TYPE, square, WGS84_PRJ, type ShapefileContent } from '../../../support/shapefile';

const hole = (x: number, y: number, size = 1) => square(x, y, size).reverse();
const read = (content: ShapefileContent) => readLayer(sourceWith({ prj: WGS84_PRJ, ...content }));
const specOf = async (content: ShapefileContent) =>
  (await reportOf(sourceWith(content))).geometries[0]!.spec;

test('one two-part polygon makes the layer a MultiPolygon', async () => {
  expect(await specOf({ shapes: [square(0, 0), null] })).toEqual({ type: 'Polygon' });
  const shapes = [square(0, 0), [square(0, 0), square(5, 5)]];
  expect(await specOf({ shapes })).toEqual({ type: 'MultiPolygon' });
});

test('each hole goes to the ring around it, in whatever order they come', async () => {
  const [lake, land, island, pond] = [hole(1, 1, 8), square(0, 0, 10), square(2, 2, 5), hole(3, 3)];
  const [far, farLake] = [square(20, 0, 5), hole(20, 1)];
  const { shapes, codes } = await read({ shapes: [[pond, land, far, lake, farLake, island]] });
  expect(shapes).toEqual([
    {
      type: 'MultiPolygon',
      coordinates: [
        [land, lake],
        [far, farLake],
        [island, pond],
      ],
    },
  ]);
  expect(codes).toEqual([]);
});

test('islands in the box of a long coast stay islands, and its lakes holes', async () => {
  const coast = Array.from({ length: 2001 }, (_, step) => {
    const angle = (-Math.PI * (step % 2000)) / 1000;
    return [50 * Math.cos(angle), 50 * Math.sin(angle)];
  });
  const islands = Array.from({ length: 20 }, (_, at) => square(45, 40 + at / 4, 0.1));
  const lakes = Array.from({ length: 20 }, (_, at) => hole(at * 2, 0));
  const { shapes } = await read({ shapes: [[coast, ...islands, ...lakes]] });
  const coordinates = [[coast, ...lakes], ...islands.map((island) => [island])];
  expect(shapes).toEqual([{ type: 'MultiPolygon', coordinates }]);
});

test.each([
  ['both clockwise', square(0, 0, 9), square(1, 1)],
  ['both reversed', hole(0, 0, 9), square(1, 1)],
  ['both anticlockwise', hole(0, 0, 9), hole(1, 1)],
])('a ring inside another is a hole when they are %s', async (_, outer, inner) => {
  const { shapes, codes } = await read({ shapes: [[outer, inner]] });
  expect(shapes).toEqual([{ type: 'Polygon', coordinates: [outer, inner] }]);
  expect(codes).toEqual(['ring-direction']);
});

test('open rings, short rings and coordinates that are no numbers are mended and told', async () => {
  const shapes = [square(0, 0).slice(0, 4), [[1, 1]], [[NaN, 0], ...square(0, 0)], square(2, 2)];
  const layer = await read({ shapes });
  expect(layer.shapes.map((shape) => shape?.type === 'Polygon' && shape.coordinates[0])).toEqual([
    square(0, 0),
    Array(4).fill([1, 1]),
    false,
    square(2, 2),
  ]);
  expect(layer.codes).toEqual(['unclosed-ring', 'too-few-points', 'bad-coordinates']);
});

test('heights and measures are kept, and "no measure" is not one', async () => {
  const shapeType = SHAPE_TYPE.PointZ;
  expect(await specOf({ shapeType, shapes: [[1, 2, 3, -1e39]] })).toEqual({
    type: 'Point',
    z: true,
  });
  const content = {
    shapeType,
    shapes: [
      [1, 2, 3, -1e39],
      [4, 5, 6, 7],
    ],
  };
  expect(await specOf(content)).toEqual({ type: 'Point', z: true, m: true });
  const { shapes, measures } = await read(content);
  expect(shapes[1]).toEqual({ type: 'Point', coordinates: [4, 5, 6] });
  expect(measures).toEqual([NaN, 7]);

  const line = await read({
    shapeType: SHAPE_TYPE.PolyLineM,
    shapes: [
      [
        [0, 0, 5],
        [1, 1, 6],
      ],
    ],
  });
  expect(line.measures).toEqual([5, 6]);
});

test('a MultiPatch becomes triangles and polygons', async () => {
  const raised = (ring: number[][]) => ring.map((point) => [...point, 2]);
  const [a, b, c, d] = raised(square(0, 0)) as [number[], number[], number[], number[]];
  const [outer, inner] = [raised(square(0, 0, 5)), raised(hole(1, 1))];
  const { shapes } = await read({
    shapeType: SHAPE_TYPE.MultiPatch,
    partTypes: [0, 2, 3, 1],
    shapes: [[[a, b, c, d], outer, inner, [a, b, c, d]]],
  });
  const triangle = (...corners: number[][]) => [[...corners, corners[0]]];
  const [strip, fan] = [
    [triangle(a, b, c), triangle(b, c, d)],
    [triangle(a, b, c), triangle(a, c, d)],
  ];
  expect(shapes).toEqual([
    { type: 'MultiPolygon', coordinates: [...strip, [outer, inner], ...fan] },
  ]);
});

test('queries by row, box, column and limit skip deleted records alike', async () => {
  const rows = Array.from({ length: 10_000 }, (_, record) => [record, 'x']);
  const fields = [{ name: 'record', type: 'N' }, { name: 'other' }];
  const source = sourceWith({ fields, rows, deleted: [0, 1, 5000] });
  expect((await reportOf(source)).count).toBe(9997);

  const picked = await readLayer(source, { rows: [0, 4997, 4998, 9996, 9997] });
  expect(picked.numbers).toEqual([0, 4997, 4998, 9996]);
  expect(picked.rows.map(([record]) => record)).toEqual([2, 4999, 5001, 9999]);
  expect(picked.shapes[2]).toEqual({ type: 'Point', coordinates: [5001, 5001] });

  const boxed = await readLayer(source, {
    bbox: [4999, 0, 6000, 6000],
    columns: ['record'],
    limit: 2,
  });
  expect(boxed).toMatchObject({ numbers: [4997, 4998], rows: [[4999], [5001]], shapes: [] });
});

test('when shapes and records differ in number, none of either is lost', async () => {
  const fields = [{ name: 'name' }];
  const fewShapes = await read({ fields, rows: [['a'], ['b']], shapes: [[1, 1]] });
  expect(fewShapes).toMatchObject({
    rows: [['a'], ['b']],
    shapes: [{}, null],
    codes: ['count-mismatch'],
  });
  const fewRecords = await read({
    fields,
    rows: [['a']],
    shapes: [
      [1, 1],
      [2, 2],
    ],
  });
  expect(fewRecords).toMatchObject({ rows: [['a'], [null]], codes: ['count-mismatch'] });
  expect(fewRecords.shapes[1]).toEqual({ type: 'Point', coordinates: [2, 2] });
});
