import { SvelteSet } from 'svelte/reactivity';
import type { CrsInfo } from '../../src-core/api/jobs';
import { jobs } from './jobs.svelte';

const described = new Map<string, Promise<CrsInfo | undefined>>();

/** The codes that have been asked about, and that no coordinate system has. */
export const unlistedCrs = new SvelteSet<string>();

/** The name and area of a CRS, if its code is known. */
export async function describeCrs(code: string | undefined): Promise<CrsInfo | undefined> {
  if (code === undefined) return undefined;
  if (!described.has(code))
    described.set(
      code,
      lookUp(code).catch(() => undefined),
    );
  return described.get(code);
}

async function lookUp(code: string): Promise<CrsInfo | undefined> {
  const matches = await jobs.run('searchCrs', { query: code, limit: 1 });
  const crs = matches.find((match) => match.code === code);
  // A superseded Esri number finds the code that took its place.
  if (matches.length === 0) unlistedCrs.add(code);
  return crs;
}
