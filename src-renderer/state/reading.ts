import type { ResolvedType } from '../../src-core/model/resolve';
import { doc } from './document.svelte';
import { sources } from './sources.svelte';

/** Keys that change how features look, but not what they hold or whether they fit. */
const LOOKS_ONLY = new Set([
  'declared',
  'description',
  'diagram',
  'languages',
  'legend',
  'nameTemplate',
  'propertyOrder',
  'section',
  'style',
  'timelineConfig',
  'title',
]);

const designs = new WeakMap<ResolvedType, string>();

/** The part of a type that decides its values, as text that can be compared. */
export function designOf(type: ResolvedType): string {
  let design = designs.get(type);
  if (design === undefined) {
    design = JSON.stringify(type, (key, value: unknown) =>
      LOOKS_ONLY.has(key) ? undefined : value,
    );
    // The keys of a mapping are the user's names, and one may well be "title".
    design += JSON.stringify(type.source ?? null);
    designs.set(type, design);
  }
  return design;
}

/** Changes when the design reads the rows of a type differently, or the rows have changed. */
export function readingOf(type: ResolvedType): string {
  const named = new Set(type.properties.map(({ references }) => references?.featureType));
  for (const { of } of type.rules ?? []) named.add(of);
  const related = doc.types.filter(({ name }) => named.has(name));
  const versions = doc.types.map((each) => sources.versionOf(each));
  return [designOf(type), ...related.map(designOf), ...versions].join('\n');
}
