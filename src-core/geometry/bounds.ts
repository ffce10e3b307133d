/** West, south, east, north. */
export type Bounds = [number, number, number, number];

export function emptyBounds(): Bounds {
  return [Infinity, Infinity, -Infinity, -Infinity];
}

/** Grows the bounds around the points from `from` up to `to`. NaN changes nothing. */
export function extendBounds(bounds: Bounds, xy: Float64Array, from: number, to: number): void {
  let west = bounds[0];
  let south = bounds[1];
  let east = bounds[2];
  let north = bounds[3];
  for (let at = 2 * from; at < 2 * to; at += 2) {
    const x = xy[at]!;
    const y = xy[at + 1]!;
    if (x < west) west = x;
    if (x > east) east = x;
    if (y < south) south = y;
    if (y > north) north = y;
  }
  bounds[0] = west;
  bounds[1] = south;
  bounds[2] = east;
  bounds[3] = north;
}
