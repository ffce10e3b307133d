import { groupBy } from '../util/group';
import { memoize } from '../util/memoize';

/** A shorter list is taken in at a glance. */
const FEWEST_ITEMS = 13;
const FEWEST_IN_GROUP = 3;

const wordOf = memoize(
  ({ name }: { name: string }) => /^\p{L}[\p{Ll}\d]+|^[\p{L}\d]+/u.exec(name)?.[0] ?? '',
);

/**
 * Groups a long list by the first word of each name, as in water_main and water_valve. Items that
 * share theirs with too few others come under the empty name.
 */
export function groupByFirstWord<Item extends { name: string }>(
  items: readonly Item[],
): Map<string, Item[]> {
  const byWord = groupBy(items, wordOf);
  const isGroup = (word: string): boolean =>
    items.length >= FEWEST_ITEMS && byWord.size > 1 && byWord.get(word)!.length >= FEWEST_IN_GROUP;
  return groupBy(items, (item) => (isGroup(wordOf(item)) ? wordOf(item) : ''));
}
