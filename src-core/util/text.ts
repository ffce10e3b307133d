/** A count with thousands separators, the same on every machine. */
export function formatCount(count: number): string {
  // The first use of a locale takes tens of milliseconds.
  if (Number.isSafeInteger(count)) return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
  return count.toLocaleString('en-US');
}

/** "1 row", "12,408 rows". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** The wanted name, or the first of name_2, name_3, … that is free. */
export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let suffix = 2; isTaken(name); suffix++) name = `${wanted}_${suffix}`;
  return name;
}

const LONGEST_EXAMPLE = 40;

/** A value on one short line, to quote in a message. */
export function shortened(text: string): string {
  const line = text.slice(0, 4 * LONGEST_EXAMPLE).replace(/\s+/g, ' ');
  const characters = [...line];
  return characters.length > LONGEST_EXAMPLE
    ? `${characters.slice(0, LONGEST_EXAMPLE - 1).join('')}…`
    : line;
}
