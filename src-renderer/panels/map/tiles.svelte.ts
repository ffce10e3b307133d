import { addProtocol, type SourceSpecification } from 'maplibre-gl';
import { SvelteMap } from 'svelte/reactivity';
import type { MapSource, TileStyling } from '../../../src-core/api/jobs';
import { messageOf } from '../../../src-core/model/diagnostic';
import { isCancelled, jobs } from '../../state/jobs.svelte';
import { preview } from './preview.svelte';

const DEEPEST_ZOOM = 18;
const MOST_REQUESTS = 500;

export interface TileRequest extends MapSource {
  /** Changes with the data, so that MapLibre asks again. */
  version: string;
  keep?: number[];
  styling?: TileStyling;
}

/** The one that was used last comes last. */
let requests: { serial: number; key: string; request: TileRequest }[] = [];
let lastSerial = 0;

/** For each source, the deepest zoom level at which a tile left features out. */
export const thinnedUpTo = new SvelteMap<string, number>();

/** MapLibre fetches tiles by URL, so each distinct request gets a number to put in one. */
export function tileSource(request: TileRequest): { serial: number; source: SourceSpecification } {
  const key = JSON.stringify({ ...request, styling: request.styling?.key });
  const serial = requests.find((each) => each.key === key)?.serial ?? ++lastSerial;
  requests = [...requests.filter((each) => each.serial !== serial), { serial, key, request }].slice(
    -MOST_REQUESTS,
  );
  return {
    serial,
    source: { type: 'vector', tiles: [`data://${serial}/{z}/{x}/{y}`], maxzoom: DEEPEST_ZOOM },
  };
}

addProtocol('data', async ({ url }, { signal }) => {
  const [serial = 0, z = 0, x = 0, y = 0] = url.slice('data://'.length).split('/').map(Number);
  const { version, ...request } = requests.find((each) => each.serial === serial)!.request;
  try {
    const { data, thinned } = await jobs.run('tile', { ...request, z, x, y }, { signal });
    if (thinned) thinnedUpTo.set(version, Math.max(z, thinnedUpTo.get(version) ?? 0));
    return { data: data.slice().buffer };
  } catch (error) {
    if (!isCancelled(error)) preview.failure = `A part of the map is missing. ${messageOf(error)}`;
    return { data: new ArrayBuffer(0) };
  }
});
