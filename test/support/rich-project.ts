import { readFileSync } from 'node:fs';
import { applyChanges } from '../../src-core/model/change';
import { parseProject } from '../../src-core/model/file/parse';
import type { Project } from '../../src-core/model/project';

export const richText = readFileSync(
  new URL('../fixtures/format-1.ftype.json', import.meta.url),
  'utf8',
);

/** Frozen, so that an edit that changes its input throws. */
export const richProject = deepFreeze(parseProject(richText).project!);

export const [ASSET, BERTH, OPERATOR] = ['/featureTypes/0', '/featureTypes/1', '/featureTypes/2'];

/** The rich project with a value set at each path, or removed where it is undefined. */
export function richWith(values: Record<string, unknown>): Project {
  return applyChanges(
    richProject,
    Object.entries(values).map(([path, value]) => ({ path, value })),
  );
}

export function deepFreeze<T>(value: T): T {
  if (typeof value === 'object' && value !== null) Object.values(value).forEach(deepFreeze);
  return Object.freeze(value);
}
