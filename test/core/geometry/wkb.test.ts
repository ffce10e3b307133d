import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { geometryAt } from '../../../src-core/geometry/column';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { WkbReader, WkbWriter, wkbSize, writeWkb } from '../../../src-core/geometry/wkb-writer';
import { ShapeTextReader } from '../../../src-core/geometry/wkt-reader';
import { wktAt } from '../../../src-core/geometry/wkt-writer';

const number = fc.double({ noNaN: true, noDefaultInfinity: true });
const position = fc.tuple(number, number, number, number);
const some = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: 1, maxLength: 3 });
const shapeOf = (type: string, coordinates) => fc.record({ type: fc.constant(type), coordinates });
const line = fc.array(position, { minLength: 2, maxLength: 4 });
const ring = fc.tuple(position, position, position).map((points) => [...points, points[0]]);
const single = fc.oneof(
  shapeOf('Point', position),
  shapeOf('LineString', line),
  shapeOf('Polygon', some(ring)),
);
const geometry = fc.oneof(
  single,
  shapeOf('MultiPoint', some(position)),
  shapeOf('MultiLineString', some(line)),
  shapeOf('MultiPolygon', some(some(ring))),
  fc.record({ type: fc.constant('GeometryCollection'), geometries: some(single) }),
);

function read(bytes: Uint8Array | string) {
  const reader = new WkbReader();
  const outcome = reader.add(typeof bytes === 'string' ? Buffer.from(bytes, 'hex') : bytes);
  const column = reader.finish();
  return { outcome, column, shape: geometryAt(column, 0) };
}

/** Little-endian WKB: a header with the code, then counts and doubles. */
function wkb(code: number, count: number, ...content: (number | Buffer)[]): Buffer {
  const header = Buffer.from([1, code, 0, 0, 0, count, 0, 0, 0]);
  const doubles = (part) =>
    typeof part === 'number' ? Buffer.from(Float64Array.of(part).buffer) : part;
  return Buffer.concat([header, ...content.map(doubles)]);
}

const [ONE, TWO, THREE] = ['000000000000f03f', '0000000000000040', '0000000000000840'];

describe('reading', () => {
  test.each([
    ['ISO', `01e9030000${ONE}${TWO}${THREE}`],
    ['EWKB with an SRID', `01010000a0e6100000${ONE}${TWO}${THREE}`],
    ['big-endian', '00000003e93ff000000000000040000000000000004008000000000000'],
  ])('a point with a height in %s', (_, hex) => {
    expect(read(hex).shape).toEqual({ type: 'Point', coordinates: [1, 2, 3] });
  });

  test('a measure is not taken for a height', () => {
    const { column } = read(`01d1070000${ONE}${TWO}${THREE}`);
    expect([column.z, column.m]).toEqual([undefined, Float64Array.of(3)]);
  });

  test.each([
    ['POINT EMPTY', `0101000000${'000000000000f87f'.repeat(2)}`],
    ['POINT Z EMPTY', `01e9030000${'000000000000f87f'.repeat(3)}`],
    ['LINESTRING EMPTY', '010200000000000000'],
    ['POLYGON EMPTY', '010300000000000000'],
    ['MULTIPOLYGON EMPTY', '010600000000000000'],
    ['GEOMETRYCOLLECTION EMPTY', '010700000000000000'],
  ])('%s stays an empty shape', (wkt, hex) => {
    const { outcome, column } = read(hex);
    expect([outcome, column.nulls[0], wktAt(column, 0)]).toEqual(['exact', 0, wkt]);
    expect(Buffer.from(new WkbWriter().write(column, 0)).toString('hex')).toBe(hex);
    const texts = new ShapeTextReader({ z: wkt.includes(' Z ') });
    texts.add(Buffer.from(wkt));
    expect(wktAt(texts.builder.finish(), 0)).toBe(wkt);
  });

  test.each([
    [
      'closed',
      wkb(3, 1, wkb(0, 3, 0, 0, 1, 0, 1, 1).subarray(5)),
      'POLYGON ((0 0, 1 0, 1 1, 0 0))',
    ],
    ['padded', wkb(3, 1, wkb(0, 2, 0, 0, 1, 0).subarray(5)), 'POLYGON ((0 0, 1 0, 0 0, 0 0))'],
    ['padded', wkb(5, 1, wkb(2, 1, 5, 6)), 'MULTILINESTRING ((5 6, 5 6))'],
  ])('a path is %s so that a database takes it', (repair, bytes, wkt) => {
    const { outcome, column } = read(bytes);
    expect([outcome, wktAt(column, 0)]).toEqual([repair, wkt]);
  });

  test('a line with a coordinate that is no number is damaged', () => {
    expect(read(wkb(2, 2, 0, 0, NaN, 1))).toMatchObject({ outcome: 'damaged', shape: null });
  });

  test.each([
    ['over the top', [1, 0, 0, 1, -1, 0], 1],
    ['underneath', [1, 0, 0, -1, -1, 0], -1],
  ])('an arc %s stays on its circle and on its side', (_, points, side) => {
    const { outcome, shape } = read(wkb(9, 2, wkb(2, 2, 2, 0, 1, 0), wkb(8, 3, ...points)));
    const [first, ...arc] = shape.coordinates;
    expect([outcome, first, arc.length, arc.at(-1)]).toEqual(['linearised', [2, 0], 61, [-1, 0]]);
    for (const [x, y] of arc) expect(y * side).toBeCloseTo(Math.sqrt(1 - x * x), 9);
  });

  test('a whole circle closes', () => {
    const [ring] = read(wkb(10, 1, wkb(8, 3, 0, 0, 2, 0, 0, 0))).shape.coordinates;
    expect([ring.length, ring[0], ring.at(-1)]).toEqual([121, [0, 0], [0, 0]]);
  });

  test('endless nesting, a huge count and a line among points are damage', () => {
    const nested = Buffer.concat(Array(100_000).fill(wkb(7, 1)));
    for (const bytes of [nested, '0102000000ffffffff', wkb(4, 1, wkb(2, 1, 0, 0))]) {
      expect(read(bytes)).toMatchObject({ outcome: 'damaged', shape: null });
    }
  });

  test('changed or cut bytes give one sound row, and leave the next alone', () => {
    const curved = wkb(12, 1, wkb(10, 1, wkb(9, 1, wkb(8, 3, 0, 0, 2, 0, 0, 0))));
    const written = geometry.map((one) => new WkbWriter().write(buildGeometryColumn([one]), 0));
    const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(17), fc.nat(255))), { maxLength: 4 });
    const property = fc.property(
      fc.oneof(written, fc.constant(curved)),
      edits,
      fc.nat(3),
      (sound, changes, cut) => {
        const bytes = Uint8Array.from(sound.subarray(0, sound.length - cut));
        for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
        const reader = new WkbReader();
        reader.add(bytes);
        reader.add(Buffer.from(`0101000000${ONE}${TWO}`, 'hex'));
        const column = reader.finish();
        expect(column.ringPoints.at(-1)).toBe(column.xy.length / 2);
        expect(geometryAt(column, 1).coordinates.slice(0, 2)).toEqual([1, 2]);
        if (!column.nulls[0]) expect(read(new WkbWriter().write(column, 0)).outcome).toBe('exact');
      },
    );
    fc.assert(property, { seed: 4, numRuns: 3000 });
  });
});

describe('writing', () => {
  test('EWKB of a promoted point has its SRID on the outside only', () => {
    const column = buildGeometryColumn([{ type: 'Point', coordinates: [1, 2, 3] }], { z: true });
    const bytes = new WkbWriter({ srid: 4326, multi: true }).write(column, 0);
    expect(Buffer.from(bytes).toString('hex')).toBe(
      `01040000a0e6100000010000000101000080${ONE}${TWO}${THREE}`,
    );
  });

  test('takes the size that was said, and reads back the same', () => {
    const options = fc.record({
      z: fc.boolean(),
      m: fc.boolean(),
      srid: fc.constantFrom(undefined, 0, 28992),
    });
    const property = fc.property(geometry, options, (shape, chosen) => {
      const column = buildGeometryColumn([null, shape], { z: true, m: true });
      const bytes = new Uint8Array(3 + wkbSize(column, 1, chosen));
      expect(writeWkb(new DataView(bytes.buffer), 3, column, 1, chosen)).toBe(bytes.length);
      expect(read(bytes.subarray(3)).column).toEqual(buildGeometryColumn([shape], chosen));
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});
