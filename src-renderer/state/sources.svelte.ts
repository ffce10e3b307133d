import { basename } from '../../src-core/util/path';
import { SvelteMap, SvelteSet } from 'svelte/reactivity';
import type { FieldProfile, LayerReport } from '../../src-core/data/profile/report';
import type { TypeInProject } from '../../src-core/api/jobs';
import { messageOf } from '../../src-core/model/diagnostic';
import { effectiveEntry, withoutMapping } from '../../src-core/model/mapped-paths';
import type { Source } from '../../src-core/model/project';
import {
  sourceFieldOf,
  type ResolvedProperty,
  type ResolvedType,
} from '../../src-core/model/resolve';
import { absoluteSource } from '../../src-core/model/sources';
import { api } from './api';
import { doc } from './document.svelte';
import { firstPreview } from './first-preview.svelte';
import { isCancelled, jobs } from './jobs.svelte';

export type SourceState =
  | { status: 'scanning' }
  | { status: 'ready'; report: LayerReport; stamp: string | null }
  | {
      status: 'missing' | 'failed' | 'cancelled' | 'remote';
      message: string;
      stamp: string | null;
    };

export const SAMPLE_ROWS = 8;

/** The profile of each source that the project names, read once and again when it changes. */
class Sources {
  #states = new SvelteMap<string, SourceState>();
  /** The scan that each design was last made from, which outlives a file replaced in place. */
  #baselines = new SvelteMap<string, LayerReport>();
  #contacted = new SvelteSet<string | undefined>();
  #scans = new SvelteMap<string, AbortController>();

  stateOf(type: ResolvedType | undefined): SourceState | undefined {
    const source = sourceOf(type);
    return source && (this.#states.get(keyOf(source)) ?? { status: 'scanning' });
  }

  reportOf(type: ResolvedType | undefined): LayerReport | undefined {
    const state = this.stateOf(type);
    return state?.status === 'ready' ? state.report : undefined;
  }

  baselineOf(type: ResolvedType): LayerReport | undefined {
    const source = sourceOf(type);
    return source && this.#baselines.get(keyOf(source));
  }

  profileOf(type: ResolvedType, property: ResolvedProperty): FieldProfile | undefined {
    const { from, value, expression } = effectiveEntry(type, property.name);
    if (expression || value !== undefined || !type.properties.includes(property)) return undefined;
    const field = from ?? sourceFieldOf(property);
    return this.reportOf(type)?.fields.find(({ name }) => name === field);
  }

  /** Changes whenever the rows of a type may have. */
  versionOf(type: ResolvedType | undefined): string | undefined {
    const state = this.stateOf(type);
    return state?.status === 'ready' ? `${keyOf(state.report.source)} ${state.stamp}` : undefined;
  }

  /** Takes over a scan that an import has just made. */
  async adopt(source: Source, report: LayerReport): Promise<void> {
    const key = keyOf(source);
    this.#contacted.add(source.url ?? source.connection);
    this.#baselines.set(key, report);
    this.#states.set(key, { status: 'scanning' });
    const stamp = await stampOf(source);
    this.#states.set(key, ifRemoved(source, stamp) ?? { status: 'ready', report, stamp });
  }

  /** Scans the sources that are new, and stops scanning those that are no longer named. */
  sync(): void {
    const wanted = doc.types.flatMap((type) => sourceOf(type) ?? []);
    const keys = wanted.map(keyOf);
    for (const [key, scan] of this.#scans) if (!keys.includes(key)) scan.abort();
    for (const source of wanted.filter((each) => !this.#states.has(keyOf(each)))) {
      const place = source.url ?? source.connection;
      // Opening a project is not asking to contact the servers that it names.
      const message = `The data at ${place} has not been read yet.`;
      if (place && !this.#contacted.has(place))
        this.#states.set(keyOf(source), { status: 'remote', message, stamp: null });
      else if (!this.#states.has(keyOf(source))) void this.scan(source);
    }
  }

  /** Reads again whatever has changed on disk. */
  async refresh(): Promise<void> {
    for (const source of doc.types.flatMap((type) => sourceOf(type) ?? [])) {
      const stamp = await stampOf(source);
      const state = this.#states.get(keyOf(source));
      if (state && state.status !== 'scanning' && state.stamp !== stamp) void this.scan(source);
    }
  }

  async scan(source: Source): Promise<void> {
    const key = keyOf(source);
    const controller = new AbortController();
    this.#contacted.add(source.url ?? source.connection);
    this.#scans.set(key, controller);
    this.#states.set(key, { status: 'scanning' });
    const outcome = await firstPreview.during([source], () => read(source, controller.signal));
    const state =
      outcome.status === 'missing'
        ? outcome
        : (ifRemoved(source, await stampOf(source)) ?? outcome);
    this.#scans.delete(key);
    if (controller.signal.aborted) this.#states.delete(key);
    else this.#states.set(key, state);
    if (state.status === 'ready' && !this.#baselines.has(key))
      this.#baselines.set(key, state.report);
  }
}

async function read(source: Source, signal: AbortSignal): Promise<SourceState> {
  const name = basename(source.path ?? source.layer ?? source.url ?? '');
  const stamp = await stampOf(source);
  try {
    const { layers, diagnostics } = await jobs.run(
      'scan',
      { sources: [source], sampleRows: SAMPLE_ROWS },
      { label: `Reading ${name}`, signal },
    );
    const [report] = layers;
    if (report && layers.length === 1) return { status: 'ready', report, stamp };
    const message = report
      ? `${name} holds several layers. Name one in "layer": ${layers.map((layer) => layer.schema.name).join(', ')}.`
      : (diagnostics[0]?.message ?? `${name} holds no data.`);
    return { status: source.path && stamp === null ? 'missing' : 'failed', message, stamp };
  } catch (error) {
    return isCancelled(error)
      ? { status: 'cancelled', message: `Reading ${name} was cancelled.`, stamp }
      : { status: 'failed', message: messageOf(error), stamp };
  }
}

/** A file that is removed while it is open can still be read to its end, but not once more. */
function ifRemoved({ path }: Source, stamp: string | null): SourceState | undefined {
  if (!path || stamp !== null) return undefined;
  const message = `${basename(path)} was moved or removed while it was being read.`;
  return { status: 'missing', message, stamp };
}

async function stampOf(source: Source): Promise<string | null> {
  return source.path ? api.sourceStamp(source.path).catch(() => null) : null;
}

function keyOf(source: Source): string {
  return JSON.stringify(source, Object.keys(source).sort());
}

/** The source of a type, with an absolute path and without its mapping. */
export function sourceOf(type: Pick<ResolvedType, 'source'> | undefined): Source | undefined {
  return (
    type?.source &&
    absoluteSource(withoutMapping(type.source), doc.origin.baseDir, doc.project.connections)
  );
}

export function inProject(typeName: string): TypeInProject {
  return { project: doc.project, baseDir: doc.origin.baseDir, typeName };
}

export const sources = new Sources();
