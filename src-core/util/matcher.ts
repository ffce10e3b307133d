/** A test for text that holds every word of the filter, in any order and letter case. */
export function matcherOf(filter: string): (...texts: (string | undefined)[]) => boolean {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  return (...texts) => {
    const text = words.length > 0 ? texts.join(' ').toLowerCase() : '';
    return words.every((word) => text.includes(word));
  };
}
