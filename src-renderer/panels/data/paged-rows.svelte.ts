import { SvelteMap } from 'svelte/reactivity';
import type { DesignedRow, RowSelection } from '../../../src-core/data/profile/report';
import type { TypeInProject } from '../../../src-core/api/jobs';
import { messageOf } from '../../../src-core/model/diagnostic';
import { isCancelled, jobs } from '../../state/jobs.svelte';

const PAGE_ROWS = 200;
const PAGES_KEPT = 30;
const MOST_MARKED = 10_000;

/** The rows of one selection, fetched a page at a time as they come into view. */
export class PagedRows {
  total = $state<number>();
  failure = $state<string>();

  #input: TypeInProject & { selection: RowSelection };
  #pages = new SvelteMap<number, DesignedRow[]>();
  #asked: number[] = [];
  #controller = new AbortController();

  constructor(input: TypeInProject & { selection: RowSelection }) {
    this.#input = input;
  }

  at(position: number): DesignedRow | undefined {
    return this.#pages.get(Math.floor(position / PAGE_ROWS))?.[position % PAGE_ROWS];
  }

  need(from: number, to: number): void {
    for (let page = Math.floor(from / PAGE_ROWS); page <= to / PAGE_ROWS; page++) {
      if (!this.#asked.includes(page)) void this.#fetch(page);
    }
  }

  async positionOf(row: number): Promise<number> {
    const { signal } = this.#controller;
    return jobs.run('tablePosition', { ...this.#input, row }, { signal }).catch(() => -1);
  }

  /** The rows for the map to mark; undefined when they could not be listed. */
  async rowNumbers(): Promise<number[] | undefined> {
    const { signal } = this.#controller;
    return jobs
      .run('selectedRows', { ...this.#input, limit: MOST_MARKED }, { signal })
      .catch(() => undefined);
  }

  close(): void {
    this.#controller.abort();
  }

  async #fetch(page: number): Promise<void> {
    this.#asked.push(page);
    const input = { ...this.#input, offset: page * PAGE_ROWS, limit: PAGE_ROWS };
    const { signal } = this.#controller;
    try {
      const { total, rows } = await jobs.run('tablePage', input, { label: 'Listing rows', signal });
      this.total = total;
      this.#pages.set(page, rows);
      for (const old of this.#asked.splice(0, this.#asked.length - PAGES_KEPT))
        this.#pages.delete(old);
    } catch (error) {
      this.failure = isCancelled(error) ? 'Listing the rows was cancelled.' : messageOf(error);
    }
  }
}
