import { SvelteMap } from 'svelte/reactivity';
import type { Suggestion } from '../../src-core/data/profile/report';
import { offerKey } from '../../src-core/data/suggest/offer-key';
import type { JobResult } from '../../src-core/api/jobs';
import { messageOf } from '../../src-core/model/diagnostic';
import type { ResolvedType } from '../../src-core/model/resolve';
import { doc } from './document.svelte';
import { isCancelled, jobs } from './jobs.svelte';
import { readingOf } from './reading';
import { inProject, sources } from './sources.svelte';
import { view } from './view.svelte';

export interface JobOutcome<Result> {
  result?: Result;
  /** Why there is no result. */
  failure?: string;
  /** The design has changed since; its fixes may point at the wrong place. */
  stale: boolean;
}

/** Runs one job in the background for each type whose reading of the data has changed. */
class Watcher<Name extends 'checkRows' | 'suggest'> {
  #done = new SvelteMap<string, { reading: string; result?: JobResult<Name>; failure?: string }>();
  #running = new SvelteMap<string, { reading: string; controller: AbortController }>();
  #name: Name;
  #verb: string;

  constructor(name: Name, verb: string) {
    this.#name = name;
    this.#verb = verb;
  }

  of(type: ResolvedType | undefined): JobOutcome<JobResult<Name>> | undefined {
    if (!type || !sources.reportOf(type)) return undefined;
    const done = this.#done.get(keyOf(type));
    return { ...done, stale: done?.reading !== readingOf(type) };
  }

  sync(types: ResolvedType[]): void {
    const wanted = types.filter((type) => this.of(type)?.stale);
    for (const [key, { reading, controller }] of this.#running) {
      if (wanted.some((type) => keyOf(type) === key && readingOf(type) === reading)) continue;
      controller.abort();
      this.#running.delete(key);
    }
    for (const type of wanted) if (!this.#running.has(keyOf(type))) void this.run(type);
  }

  async run(type: ResolvedType): Promise<void> {
    const key = keyOf(type);
    const reading = readingOf(type);
    const controller = new AbortController();
    this.#running.set(key, { reading, controller });
    try {
      const options = { label: `${this.#verb} ${type.name}`, signal: controller.signal };
      const result = await jobs.run(this.#name, inProject(type.name), options);
      this.#done.set(key, { reading, result });
    } catch (error) {
      if (controller.signal.aborted) return;
      const cancelled = `${this.#verb} ${type.name} was cancelled.`;
      this.#done.set(key, { reading, failure: isCancelled(error) ? cancelled : messageOf(error) });
    }
    this.#running.delete(key);
  }
}

function keyOf(type: ResolvedType): string {
  return `${doc.id} ${type.id ?? type.name}`;
}

export const rowChecks = new Watcher('checkRows', 'Checking');
export const suggestions = new Watcher('suggest', 'Studying');

export function syncFindings(): void {
  rowChecks.sync(doc.types);
  suggestions.sync(view.type ? [view.type] : []);
}

/** Waits for the suggestions, because a property whose values all differ makes a better key. */
export function keyOfferFor(type: ResolvedType | undefined): Suggestion | undefined {
  if (!type || type.primaryKey.length > 0) return undefined;
  const found = suggestions.of(type);
  if (type.source && (!found || found.stale || found.result?.some(({ kind }) => kind === 'key')))
    return undefined;
  const fields = sources.reportOf(type)?.fields.map(({ name }) => name);
  return offerKey(doc.project, type, fields);
}

export function accept(list: Suggestion[]): void {
  doc.change(list.flatMap((suggestion) => suggestion.changes));
}
