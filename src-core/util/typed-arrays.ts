type Growable = Uint8Array | Uint32Array | Int32Array | Float64Array;

/** The array itself if it holds `length` items, else a larger copy. */
export function withRoom<T extends Growable>(array: T, length: number): T {
  if (length <= array.length) return array;
  const Type = array.constructor as new (length: number) => T;
  const larger = new Type(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

/** The low and high 32 bits of each 64-bit value, which spares a BigInt for every row. */
export function halvesOf(values: BigInt64Array | Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}
