const encoder = new TextEncoder();

/** The names in one namespace of a target. Hands out each only once, within a limit in bytes. */
export class NameScope {
  /** How often a wanted name was taken. */
  clashes = 0;
  private readonly taken: Set<string>;
  private readonly counters = new Map<string, number>();

  /** With `ignoreCase`, names that differ only in letter case count as the same. */
  constructor(
    reserved: Iterable<string> = [],
    private readonly mostBytes = Infinity,
    private readonly ignoreCase = false,
  ) {
    this.taken = new Set([...reserved].map((name) => this.keyOf(name)));
  }

  /** The wanted name cut to fit, with _2, _3, … where that is taken. */
  claim(wanted: string): string {
    const stem = cutToBytes(wanted, this.mostBytes);
    let name = stem;
    while (this.has(name)) {
      this.clashes++;
      const counter = (this.counters.get(stem) ?? 1) + 1;
      this.counters.set(stem, counter);
      name = this.withSuffix(stem, `_${counter}`);
    }
    this.taken.add(this.keyOf(name));
    return name;
  }

  /** Claims a name for each item: first for chosen ones, then for those that can keep their own. */
  claimAll(items: readonly { name: string; wanted: string; isChosen?: boolean }[]): string[] {
    const keep = ({ name, wanted }: (typeof items)[number]): string | undefined =>
      name === wanted && this.fits(name) && !this.has(name) ? this.claim(name) : undefined;
    const chosen = items.map((item) => (item.isChosen ? keep(item) : undefined));
    const kept = items.map((item, index) => chosen[index] ?? keep(item));
    return items.map(({ wanted }, index) => kept[index] ?? this.claim(wanted));
  }

  /** A name made of others. When cut it gets a hash of the whole, so it depends on no other name. */
  claimDerived(stem: string, ending: string): string {
    const whole = `${stem}_${ending}`;
    return this.claim(
      this.fits(whole) ? whole : this.withSuffix(stem, `_${hash(whole)}_${ending}`),
    );
  }

  fits(name: string): boolean {
    return cutToBytes(name, this.mostBytes) === name;
  }

  has(name: string): boolean {
    return this.taken.has(this.keyOf(name));
  }

  private keyOf(name: string): string {
    // Both ways, as some letters share only their capital and others only their small form.
    return this.ignoreCase ? name.toLowerCase().toUpperCase() : name;
  }

  private withSuffix(stem: string, suffix: string): string {
    return cutToBytes(stem, this.mostBytes - suffix.length) + suffix;
  }
}

/** The longest start of a text that takes at most this many bytes of UTF-8. */
export function cutToBytes(text: string, mostBytes: number): string {
  if (text.length * 3 <= mostBytes) return text;
  if (text.length <= mostBytes && /^[ -~]*$/.test(text)) return text;
  return text.slice(0, encoder.encodeInto(text, new Uint8Array(mostBytes)).read);
}

/** FNV-1a, as six letters and digits. */
function hash(text: string): string {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) {
    value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  }
  return (value >>> 1).toString(36).padStart(6, '0');
}
