// Finds the way around a source's mapping, which names properties by paths such as "address.street".
import { memoize } from '../util/memoize';
import type { Change } from './change';
import type { MappedSource, Mapping, MappingEntry } from './mapping';
import { child, type Pointer } from './pointer';
import type { Source } from './project';
import type { ResolvedProperty, ResolvedType } from './resolve';

export const ORIGIN_KEYS = ['from', 'value', 'expression'] as const;

/** What says which data is read. Scans and other results are kept by this, whatever the mapping. */
export function withoutMapping({ filter, mapping, corrections, ...source }: MappedSource): Source {
  return source;
}

/** What stays when a type is linked to other data. */
export function mappingOf({ filter, mapping, corrections }: Mapping = {}): Mapping {
  return {
    ...(filter !== undefined && { filter }),
    ...(mapping && { mapping }),
    ...(corrections && { corrections }),
  };
}

/** Every property of a type by its path, each followed by those nested in it. */
export const propertiesByPath = memoize((type: ResolvedType): Map<string, ResolvedProperty> => {
  const found = new Map<string, ResolvedProperty>();
  const add = (properties: ResolvedProperty[], prefix: string): void => {
    for (const property of properties) {
      const path = prefix + property.name;
      if (!found.has(path)) found.set(path, property);
      if (property.type === 'object') add(property.properties ?? [], `${path}.`);
    }
  };
  add(type.properties, '');
  return found;
});

export function entryOf({ source }: ResolvedType, path: string): MappingEntry | undefined {
  return source?.mapping && Object.hasOwn(source.mapping, path) ? source.mapping[path] : undefined;
}

export function entryPointer(type: ResolvedType, path: string): Pointer {
  return child(type.path, 'source', 'mapping', path);
}

/** How a property is filled: its entry, completed by what a top-level property says itself. */
export function effectiveEntry(type: ResolvedType, path: string): MappingEntry {
  const entry = entryOf(type, path) ?? {};
  const property = propertiesByPath(type).get(path);
  if (property?.name !== path || (entry.value ?? entry.expression) !== undefined) return entry;
  const { from, expression, sourceFormat, nullValues, valueMap } = property;
  if (expression !== undefined && entry.from === undefined) return { expression, ...entry };
  return { from, sourceFormat, nullValues, valueMap, ...entry };
}

/** Sets keys of an entry; undefined removes one. An entry that is left empty goes. */
export function changeEntry(type: ResolvedType, path: string, keys: MappingEntry): Change {
  const kept = Object.entries({ ...entryOf(type, path), ...keys }).filter(
    ([, value]) => value !== undefined,
  );
  const pointer = entryPointer(type, path);
  return kept.length > 0 ? { path: pointer, value: Object.fromEntries(kept) } : { path: pointer };
}

/** The required properties that nothing fills. `read` has the paths that read a field. */
export function unfilledPaths(type: ResolvedType, read: ReadonlySet<string>): string[] {
  const isFilled = (property: ResolvedProperty, path: string): boolean => {
    const { value, expression, fallback } = effectiveEntry(type, path);
    return (
      read.has(path) || (value ?? expression ?? fallback) !== undefined || hasFilled(property, path)
    );
  };
  const hasFilled = ({ properties = [] }: ResolvedProperty, path: string): boolean =>
    properties.some((inner) => isFilled(inner, `${path}.${inner.name}`));
  // The members of an optional object are required only once it has a value.
  const among = (properties: ResolvedProperty[], prefix: string): string[] =>
    properties.flatMap((property) => {
      const path = prefix + property.name;
      const fillsItself =
        property.generated || (!prefix && (property.default ?? property.defaultTo) !== undefined);
      if (read.has(path) || fillsItself) return [];
      if (!property.required && !hasFilled(property, path)) return [];
      const inner = among(property.properties ?? [], `${path}.`);
      return inner.length > 0 || isFilled(property, path) ? inner : [path];
    });
  return among(type.properties, '');
}
