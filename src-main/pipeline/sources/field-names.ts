/** Names that differ only in letter case count as equal, as they do in most targets. */
export function distinctNames(
  names: readonly string[],
  onRenamed: (message: string, index: number) => void,
): string[] {
  const written = new Set(names.map((name) => name.toLowerCase()));
  const given = new Set<string>();
  const suffixes = new Map<string, number>();
  return names.map((own, index) => {
    const stem = own || `field_${index + 1}`;
    const isTaken = (name: string): boolean =>
      given.has(name.toLowerCase()) || (name !== own && written.has(name.toLowerCase()));
    // Counting on from the last suffix keeps thousands of equal names quick.
    let suffix = suffixes.get(stem.toLowerCase()) ?? 1;
    let name = stem;
    while (isTaken(name)) name = `${stem}_${++suffix}`;
    suffixes.set(stem.toLowerCase(), suffix);
    given.add(name.toLowerCase());
    const fault = own ? `repeats the name "${own}"` : 'has no name';
    if (name !== own) onRenamed(`field ${index + 1} ${fault}, and is read as "${name}".`, index);
    return name;
  });
}
