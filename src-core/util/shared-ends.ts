const BLOCK = 1024;

/** How many characters two texts have in common at their start, and after that at their end. */
export function sharedEnds(a: string, b: string): { start: number; end: number } {
  const shortest = Math.min(a.length, b.length);
  const start = sharedLength(shortest, (from, to) => a.slice(from, to) === b.slice(from, to));
  const end = sharedLength(
    shortest - start,
    (from, to) =>
      a.slice(a.length - to, a.length - from) === b.slice(b.length - to, b.length - from),
  );
  return { start, end };
}

/** In blocks first, which the engine compares far faster than a loop can. */
function sharedLength(most: number, isShared: (from: number, to: number) => boolean): number {
  let length = 0;
  for (const step of [BLOCK, 1]) {
    while (length + step <= most && isShared(length, length + step)) length += step;
  }
  return length;
}
