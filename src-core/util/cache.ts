/** Results that outlive one job. The least recently used go first once it is full. */
export class Cache<Item> {
  private readonly items = new Map<string, { item: Item; size: number }>();
  private size = 0;

  constructor(
    private readonly capacity: number,
    private readonly sizeOf: (item: Item) => number = () => 1,
  ) {}

  get(key: string): Item | undefined {
    const entry = this.items.get(key);
    if (!entry) return undefined;
    this.items.delete(key);
    this.items.set(key, entry);
    return entry.item;
  }

  set(key: string, item: Item): void {
    const size = this.sizeOf(item);
    this.size += size - (this.items.get(key)?.size ?? 0);
    this.items.set(key, { item, size });
    for (const [oldKey, old] of this.items) {
      if (this.size <= this.capacity || oldKey === key) break;
      this.items.delete(oldKey);
      this.size -= old.size;
    }
  }
}
