// https://developers.google.com/kml/documentation/kmlreference#coordinates
import type { Position } from 'geojson';

/** Takes what Google Earth forgives: spaces after commas, and commas between the points. */
export function positionsIn(coordinates: string, isPoint: boolean): Position[] {
  const text = coordinates.trim().replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').replace(/,$/, '');
  if (text === '') return [];
  const tuples = text
    .split(' ')
    .map((tuple) => tuple.split(',').map((one) => (one ? Number(one) : NaN)));
  const haveMeasures = (isPoint || tuples.length > 1) && tuples.every(({ length }) => length === 4);
  return haveMeasures ? tuples : tuples.flatMap(splitRun);
}

/** Six numbers are two points or three: whichever makes the shorter path. */
function splitRun(numbers: number[]): Position[] {
  if (numbers.length <= 3) return [numbers];
  const readings = [3, 2]
    .filter((size) => numbers.length % size === 0)
    .map((size) =>
      Array.from({ length: numbers.length / size }, (_, at) =>
        numbers.slice(at * size, (at + 1) * size),
      ),
    );
  return readings.sort((a, b) => lengthOf(a) - lengthOf(b))[0] ?? [[NaN, NaN]];
}

function lengthOf(path: Position[]): number {
  return path
    .slice(1)
    .reduce((sum, [x, y], at) => sum + Math.hypot(x! - path[at]![0]!, y! - path[at]![1]!), 0);
}
