// A seeded sample of the EPSG register against GDAL. CRS_SWEEP=600 makes it a long one.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import { allCrs, esriWktOf, wktOf, type CrsEntry } from '../../../src-main/crs/catalog';
import { identifyCrs } from '../../../src-main/crs/identify';
import { transformerBetween } from '../../../src-main/crs/transform';

interface Answer {
  point: [number, number, number];
  degrees: [number, number];
  operation: string;
  /** How far the point moves between the code and each of our definitions of it. */
  moved: (number | null)[];
  wkts: (string | null)[];
}

const COUNT = Number(process.env.CRS_SWEEP ?? 30);
const TIMEOUT = 60_000 + 1000 * COUNT;
const METRES_IN_DEGREE = 111_320;
/** Westing and southing, Ferro, a renamed datum, grads, Krovak, a pole, heights, and the earth's centre. */
const ALWAYS = [2048, 22275, 31251, 5174, 5179, 27572, 4807, 2065, 3413, 7415, 8767, 4979, 4978];

let systems: (Answer & { entry: CrsEntry })[];

function placeIn({ bounds: [west, south, east, north] }: CrsEntry): number[] {
  const width = east < west ? east + 360 - west : east - west;
  return [((west + 0.47 * width + 180) % 360) - 180, south + 0.53 * (north - south)];
}

/** The changes of datum, whichever way round they are used. */
function shiftsOf(operation: string): string {
  const steps = operation.split(' + ').filter((step) => / to /.test(step));
  return steps.map((step) => step.replace(/Inverse of | as a fallback .*/g, '')).join();
}

beforeAll(() => {
  // Both then have the same grids.
  vi.stubEnv('PROJ_DATA', '/usr/share/proj');
  const register = allCrs().filter(
    ({ code, deprecated }) => code.startsWith('EPSG') && !deprecated,
  );
  const entries = new Set([
    ...register.filter(({ code }) => ALWAYS.includes(Number(code.slice(5)))),
    ...fc.sample(fc.noBias(fc.constantFrom(...register)), { seed: 4326, numRuns: COUNT }),
  ]);
  const questions = [...entries].map((entry) => ({
    code: entry.code,
    place: placeIn(entry),
    definitions: [esriWktOf(entry), wktOf(entry)],
  }));
  const printed = execFileSync('/usr/bin/python3', [join(__dirname, 'register.py')], {
    input: JSON.stringify(questions),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const answers = JSON.parse(printed) as (Answer | null)[];
  // Debian's register is older than ours, and PROJ cannot compute a few projections.
  systems = [...entries].flatMap((entry, at) => (answers[at] ? { ...answers[at], entry } : []));
  expect(systems.length).toBeGreaterThan(0.7 * entries.size);
  return () => void vi.unstubAllEnvs();
}, TIMEOUT);

test(
  'no system is refused, and the same operation lands within a metre',
  () => {
    const results = systems.map(({ entry: { code }, point: [x, y, z], degrees, operation }) => {
      const used = new Set<string>();
      const points = { xy: Float64Array.of(x, y), z: Float64Array.of(z) };
      const { xy } = transformerBetween({ crs: code }, { crs: 'EPSG:4326' })!.convert(points, used);
      const across = (xy[0]! - degrees[0]) * Math.cos((degrees[1] * Math.PI) / 180);
      const metres = Math.hypot(across, xy[1]! - degrees[1]) * METRES_IN_DEGREE;
      return { code, metres, ours: shiftsOf([...used].join()), theirs: shiftsOf(operation) };
    });
    const alike = results.filter(({ ours, theirs }) => ours === theirs);
    if (process.env.CRS_SWEEP) {
      const worst = Math.max(...alike.map(({ metres }) => metres));
      const others = results.filter((result) => !alike.includes(result));
      console.info({ compared: results.length, alike: alike.length, worst, others });
    }
    expect(results.filter(({ metres }) => Number.isNaN(metres))).toEqual([]);
    expect(alike.filter(({ metres }) => metres > 1)).toEqual([]);
    expect(alike.length).toBeGreaterThan(0.9 * results.length);
  },
  TIMEOUT,
);

test('GDAL reads our definition of a system as that system', () => {
  const wrong = systems.filter(({ moved }) => moved.some((far) => far === null || far > 0.05));
  expect(wrong.map(({ entry, moved }) => [entry.code, ...moved].join(' '))).toEqual([]);
});

test(
  "GDAL's definitions and ours are recognised as the system they are of",
  () => {
    const wrong = systems.flatMap(({ entry, wkts }) =>
      [...wkts, esriWktOf(entry), wktOf(entry)].flatMap((wkt, dialect) => {
        const crs = wkt ? identifyCrs(wkt, 'a.prj').crs.crs : entry.code;
        return crs === entry.code ? [] : `${entry.code} in dialect ${dialect} as ${crs}`;
      }),
    );
    expect(wrong).toEqual([]);
  },
  TIMEOUT,
);
