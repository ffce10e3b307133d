/** A row to draw, and the height of the rows left out above it. */
export interface DrawnRow {
  index: number;
  gap: number;
}

const SPARE_ROWS = 6;

/** Works out which rows of a long list are in view. Rows are taken to be of one height. */
export class VirtualRows {
  #first = $state(0);
  #inView = $state(30);
  #scroller: HTMLElement | undefined;

  /** `inset` is the height of a header that stays at the top. */
  constructor(
    readonly height: number,
    private readonly inset = 0,
  ) {}

  get pageSize(): number {
    return Math.max(1, this.#inView - 2);
  }

  /** Attach it to the element that scrolls. */
  attach = (scroller: HTMLElement): (() => void) => {
    this.#scroller = scroller;
    scroller.style.overflowAnchor = 'none';
    const observer = new ResizeObserver(this.#measure);
    observer.observe(scroller);
    scroller.addEventListener('scroll', this.#measure, { passive: true });
    return () => {
      observer.disconnect();
      scroller.removeEventListener('scroll', this.#measure);
    };
  };

  /** The row at `kept` is drawn even out of view, so that it keeps the focus and what was typed. */
  draw(count: number, kept = -1): { rows: DrawnRow[]; below: number } {
    const start = Math.max(0, Math.min(this.#first, count - this.#inView) - SPARE_ROWS);
    const end = Math.min(count, start + this.#inView + 2 * SPARE_ROWS);
    const indexes = Array.from({ length: end - start }, (_, offset) => start + offset);
    if (kept >= 0 && kept < start) indexes.unshift(kept);
    if (kept >= end && kept < count) indexes.push(kept);
    return {
      rows: indexes.map((index, at) => ({
        index,
        gap: (index - (indexes[at - 1] ?? -1) - 1) * this.height,
      })),
      below: (count - (indexes.at(-1) ?? -1) - 1) * this.height,
    };
  }

  /** Scrolls no further than needed to show a row. */
  reveal(index: number): void {
    const scroller = this.#scroller;
    const isWellInside = index > this.#first && index < this.#first + this.#inView - 3;
    // Measuring would lay the page out in the middle of an edit.
    if (!scroller || index < 0 || (isWellInside && this.#isMeasured)) return;
    const top = index * this.height;
    const least = top + this.height + this.inset - scroller.clientHeight;
    scroller.scrollTop = Math.min(top, Math.max(least, scroller.scrollTop));
    this.#measure();
  }

  #isMeasured = false;
  #measure = (): void => {
    const { scrollTop = 0, clientHeight = 0 } = this.#scroller ?? {};
    this.#first = Math.floor(scrollTop / this.height);
    this.#inView = Math.ceil(clientHeight / this.height);
    this.#isMeasured = true;
  };
}
