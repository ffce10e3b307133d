export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The text of some bytes that are all ASCII. For short texts this beats a TextDecoder. */
export function asciiAt(bytes: Uint8Array, start: number, end: number): string {
  const codes = new Array<number>(end - start);
  for (let at = start; at < end; at++) codes[at - start] = bytes[at]!;
  return String.fromCharCode(...codes);
}

const LONGEST_NUMBER = 400;

/** The double that these bytes spell, or NaN. */
export function doubleAt(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start] === 45 ? start + 1 : start;
  let whole = 0;
  let point = -1;
  let at = first;
  for (; at < end; at++) {
    const byte = bytes[at]!;
    if (byte >= 48 && byte <= 57) whole = whole * 10 + (byte - 48);
    else if (byte === 46 && point < 0 && at > first) point = at;
    else break;
  }
  // Both are exact, so their quotient is rounded once, as it should be.
  const power = POWERS_OF_TEN[point < 0 ? 0 : end - point - 1];
  if (at === end && at > first && whole <= Number.MAX_SAFE_INTEGER && power !== undefined) {
    return (first > start ? 0 - whole : whole) / power;
  }
  return end > start && end - start <= LONGEST_NUMBER ? Number(asciiAt(bytes, start, end)) : NaN;
}
