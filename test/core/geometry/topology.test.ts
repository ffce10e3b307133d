import type { Geometry } from 'geojson';
import { describe, expect, test } from 'vitest';
import { buildGeometryColumn } from '../../../src-core/geometry/builder';
import { SEARCHES } from '../../../src-core/geometry/topology';
import {
  doPolygonsOverlap,
  isPolygonCovered,
  mayInteriorsMeet,
} from '../../../src-core/geometry/topology/contacts';
import * as library from '../../../src-core/geometry/topology/library';
import { ShapeSetBuilder } from '../../../src-core/geometry/topology/shape-set';
import { invalidityAt } from '../../../src-core/geometry/validity';
import { latticeShapes, mosaic, seeded } from '../../support/spatial';

function setOf(shapes: Geometry[]) {
  const column = buildGeometryColumn(shapes);
  const builder = new ShapeSetBuilder();
  shapes.forEach((_, row) => invalidityAt(column, row) ?? builder.add(column, row, row));
  return builder.finish();
}

const ring = (x: number, y: number, size: number) => [
  [x, y],
  [x + size, y],
  [x + size, y + size],
  [x, y + size],
  [x, y],
];
const square = (x: number, y: number, size = 1, ...holes: number[][][]): Geometry => ({
  type: 'Polygon',
  coordinates: [ring(x, y, size), ...holes],
});

function gapAreas(shapes: Geometry[]) {
  const found = SEARCHES['no-gaps']({ shapes: setOf(shapes), tolerance: 0, tick: () => undefined });
  return Array.from({ length: found.length }, (_, at) =>
    library.fromGeoJson(found.at(at).place).getArea(),
  ).sort((a, b) => a - b);
}

test('what is settled without the library is what the library says', () => {
  const random = seeded(7);
  const set = setOf(
    (['polygon', 'polygon', 'line', 'point'] as const).flatMap((kind) =>
      latticeShapes(random, kind, 45, 9),
    ),
  );
  const members = Array.from({ length: set.length }, (_, shape) => ({ set, shape }));
  const shapes = members.map(library.shapeOf);
  const seen = new Set<string>();
  for (const a of members) {
    for (const b of set.near(set.boxOf(a.shape)).map((shape) => members[shape])) {
      const [one, other] = [shapes[a.shape], shapes[b.shape]];
      const meet = library.interiorsMeet(one, other);
      if (one.getDimension() + other.getDimension() < 4) {
        expect(mayInteriorsMeet(a, b) || !meet).toBe(true);
        continue;
      }
      const [overlaps, isCovered] = [doPolygonsOverlap(a, b), isPolygonCovered(a, b)];
      if (overlaps !== undefined) expect(overlaps).toBe(meet);
      if (isCovered !== undefined) expect(isCovered).toBe(library.covers(other, one));
      seen.add(`${overlaps} ${isCovered}`);
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining(['true true', 'true false', 'false false']));
});

describe('gaps', () => {
  test('an area between polygons that touch only at corners is one', () => {
    expect(gapAreas([square(1, 0), square(0, 1), square(2, 1), square(1, 2)])).toEqual([1]);
  });

  test('leave out their islands, which may have gaps of their own', () => {
    expect(gapAreas([square(0, 0, 10, ring(1, 1, 8)), square(2, 2, 4, ring(3, 3, 1))])).toEqual([
      1, 48,
    ]);
  });

  test('a hole is none where another polygon covers it', () => {
    expect(gapAreas([square(1, 1, 5, ring(2, 2, 1)), square(0, 0, 9)])).toEqual([]);
  });

  test.each([1, 2, 3])('are those of the union, for seed %i', (seed) => {
    for (const shapes of [
      mosaic(seeded(seed), 8),
      latticeShapes(seeded(seed), 'polygon', 80, 22),
    ]) {
      const set = setOf(shapes);
      const whole = library.union(
        Array.from({ length: set.length }, (_, shape) => library.shapeOf({ set, shape })),
      );
      const rest = library.difference(library.fromGeoJson(square(154000, 462000, 3000)), whole);
      const areas = Array.from({ length: rest.getNumGeometries() }, (_, at) =>
        rest.getGeometryN(at).getArea(),
      );
      // Each step of a union rounds its crossings, which can open a gap that the shapes do not have.
      const expected = areas
        .filter((area) => area > 1e-8)
        .sort((a, b) => a - b)
        .slice(0, -1);
      expect(gapAreas(shapes)).toEqual(expected.map((area) => expect.closeTo(area, 6)));
    }
  });
});

test('a search ends when its tick throws', () => {
  const tick = () => {
    throw new Error('cancelled');
  };
  const shapes = setOf([square(0, 0)]);
  for (const search of Object.values(SEARCHES))
    expect(() => search({ shapes, others: shapes, tolerance: 0, tick })).toThrow('cancelled');
});
