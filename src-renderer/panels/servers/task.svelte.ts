import { messageOf } from '../../../src-core/model/diagnostic';
import { isCancelled } from '../../state/jobs.svelte';

/** One piece of work that a dialog waits for. Starting it again drops the earlier run. */
export class Task<Result> {
  result = $state.raw<Result>();
  failure = $state<string>();
  busy = $state(false);
  #controller?: AbortController;

  async run(work: (signal: AbortSignal) => Promise<Result>): Promise<void> {
    this.reset();
    const controller = (this.#controller = new AbortController());
    this.busy = true;
    try {
      const result = await work(controller.signal);
      if (!controller.signal.aborted) this.result = result;
    } catch (error) {
      if (!controller.signal.aborted)
        this.failure = isCancelled(error) ? 'It was cancelled.' : messageOf(error);
    }
    if (!controller.signal.aborted) this.busy = false;
  }

  reset(): void {
    this.#controller?.abort();
    this.result = this.failure = undefined;
    this.busy = false;
  }
}
