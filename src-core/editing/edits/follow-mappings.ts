// A mapping names a nested property by a path of several names, any of which a rename may change.
import { applyChanges } from '../../model/change';
import { propertiesByPath } from '../../model/mapped-paths';
import type { MappingEntry } from '../../model/mapping';
import { child } from '../../model/pointer';
import type { Project } from '../../model/project';
import { resolveTypes, type ResolvedProperty } from '../../model/resolve';
import { tryCompile } from '../../values/expression/order';
import { expressionSpans } from '../../values/expression/rename';
import { renameSpans } from '../../values/format/template';

/** `after` is `before` with other names. Its mappings are made to use them. */
export function followInMappings(before: Project, after: Project): Project {
  const changes = resolveTypes(before).flatMap((type, index) => {
    if (!type.source?.mapping) return [];
    const renamed = resolveTypes(after)[index]!;
    const paths = new Map(pairs(type.properties, renamed.properties, '', ''));
    const follow = (entry: MappingEntry): MappingEntry => {
      if (!entry.expression || !tryCompile(entry.expression, { isMapping: true })) return entry;
      const expression = expressionSpans(entry.expression)
        .sort((a, b) => b.start - a.start)
        .reduce((text, span) => {
          const name = propertiesByPath(renamed).get(paths.get(span.names.join('.')) ?? '')?.name;
          return name && name !== span.names.at(-1) ? renameSpans(text, [span], name) : text;
        }, entry.expression);
      return { ...entry, expression };
    };
    const entries = Object.entries(type.source.mapping);
    const value = Object.fromEntries(
      entries.map(([path, entry]) => [paths.get(path) ?? path, follow(entry)]),
    );
    const isSame = JSON.stringify(value) === JSON.stringify(type.source.mapping);
    return isSame ? [] : { path: child(type.path, 'source', 'mapping'), value };
  });
  return applyChanges(after, changes);
}

function pairs(
  before: ResolvedProperty[],
  after: ResolvedProperty[],
  oldPrefix: string,
  newPrefix: string,
): [string, string][] {
  return before.flatMap((property, index) => {
    const { name = property.name, properties = [] } = after[index] ?? {};
    const [from, to] = [oldPrefix + property.name, newPrefix + name];
    return [[from, to], ...pairs(property.properties ?? [], properties, `${from}.`, `${to}.`)];
  });
}
