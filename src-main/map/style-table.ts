// The values that styles read, as the design reads them, kept from one job to the next.
import type { TypeData } from '../../src-core/data/check';
import { Cache } from '../../src-core/util/cache';
import { designedValueAt } from '../../src-core/data/mapping/structured';
import { flagsOf, propertiesInFilter, type StyleTable } from '../../src-core/style/features';
import type { Value } from '../../src-core/values/value';

const MOST_SHARED_TEXTS = 10_000;

const keptValues = new Cache<Value[]>(8_000_000, (values) => values.length + 100);
const keptFlags = new Cache<Uint8Array>(64_000_000, (flags) => flags.length + 1000);

/** Holds the picked rows, in order. A name that the type does not have gives no values. */
export async function styleTableOf(
  { reader, progress }: TypeData,
  names: string[],
): Promise<StyleTable> {
  const length = (await reader.pickedRows(progress))?.length ?? (await reader.count());
  const columns = new Map<string, Value[]>();
  const unread = new Map<string, Map<string, string>>();
  for (const name of names) {
    if (!reader.steps.has(name)) continue;
    const kept = keptValues.get(reader.signature([name]));
    columns.set(name, kept ?? new Array<Value>(length).fill(null));
    if (!kept) unread.set(name, new Map());
  }

  const batches =
    unread.size > 0 ? reader.read({ properties: [...unread.keys()], onProgress: progress }) : [];
  let start = 0;
  for await (const batch of batches) {
    for (const [name, texts] of unread) {
      const { property } = reader.steps.get(name)!;
      const { column } = batch.properties.get(name)!;
      const values = columns.get(name)!;
      for (let index = 0; index < batch.length; index++) {
        const value = designedValueAt(property, column, index);
        values[start + index] = typeof value === 'string' ? shared(texts, value) : value;
      }
    }
    start += batch.length;
  }
  for (const name of unread.keys()) keptValues.set(reader.signature([name]), columns.get(name)!);

  const table: StyleTable = {
    type: reader.type,
    length,
    values: (name) => columns.get(name) ?? [],
    flags(filter) {
      const key = reader.signature(propertiesInFilter(filter)) + filter;
      const flags = keptFlags.get(key) ?? flagsOf(table, filter);
      keptFlags.set(key, flags);
      return flags;
    },
  };
  return table;
}

/** A million rows with ten land uses need ten strings. */
function shared(texts: Map<string, string>, text: string): string {
  const known = texts.get(text);
  if (known === undefined && texts.size < MOST_SHARED_TEXTS) texts.set(text, text);
  return known ?? text;
}
