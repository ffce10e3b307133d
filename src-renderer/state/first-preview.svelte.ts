import type { FirstPreview } from '../../src-core/api/jobs';
import type { Source } from '../../src-core/model/project';
import { doc } from './document.svelte';
import { jobs } from './jobs.svelte';

/** A shapefile's index finds rows from all over it at once. */
const HAS_INDEX = /\.(shp|shx|dbf)$/i;

/** Some features of a large source, which the map shows until it has them all. */
class FirstPreviews {
  #latest = $state.raw<{ firstPreview: FirstPreview; docId?: string; isReading: boolean }>();
  #current = $derived(this.#latest?.docId === doc.id ? this.#latest : undefined);
  #isAsking = false;

  isMapExpected = $state(false);
  shown = $derived(this.#current?.firstPreview);
  isReading = $derived(this.#current?.isReading ?? false);

  /** Loads the map while the user is still choosing or dragging a file. */
  prepare(): void {
    this.isMapExpected = true;
  }

  /** Shows the first source that has a first preview while `read` runs, once `beforeShowing` has. */
  async during<Result>(
    sources: Source[],
    read: () => Promise<Result>,
    beforeShowing?: (name: string) => void,
  ): Promise<Result> {
    const source = sources.find(({ path = '' }) => HAS_INDEX.test(path));
    if (!source || this.#isAsking) return read();

    this.prepare();
    const docId = doc.id;
    this.#isAsking = true;
    let isOver = false;
    // What is wrong with the source is for `read` to tell.
    const asked = jobs.run('firstPreview', { source }).catch(() => undefined);
    void asked.then((firstPreview) => {
      if (!firstPreview || isOver || doc.id !== docId) return;
      beforeShowing?.(firstPreview.name);
      this.#latest = { firstPreview, docId: doc.id, isReading: true };
    });
    try {
      return await read();
    } finally {
      isOver = true;
      this.#isAsking = false;
      this.#latest &&= { ...this.#latest, isReading: false };
    }
  }

  end(): void {
    this.#latest = undefined;
  }
}

export const firstPreview = new FirstPreviews();
