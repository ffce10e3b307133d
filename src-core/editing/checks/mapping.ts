// What can be wrong with a mapping whatever its source holds.
import { checkValue } from '../../constraints/check-value';
import type { Diagnostic } from '../../model/diagnostic';
import { entryPointer, ORIGIN_KEYS, propertiesByPath } from '../../model/mapped-paths';
import type { MappingEntry } from '../../model/mapping';
import { child } from '../../model/pointer';
import type { Project } from '../../model/project';
import { resolveTypes, type ResolvedType } from '../../model/resolve';
import { InputError } from '../../util/input-error';
import { memoize } from '../../util/memoize';
import { closestWord, didYouMean } from '../../util/spelling';
import { parseFilter } from '../../values/cql';
import { compileExpression } from '../../values/expression';
import { error, fix, warning } from './finding';

export function badMappings(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap(mappingFaults);
}

const mappingFaults = memoize((type: ResolvedType): Diagnostic[] => {
  const { mapping = {}, filter = '' } = type.source ?? {};
  const found = Object.entries(mapping).flatMap(([path, entry]) => entryFaults(type, path, entry));
  const problem = filter.trim() && problemOf(() => parseFilter(filter));
  if (!problem) return found;
  const message = `The row filter cannot be read. ${problem}`;
  return [...found, error('bad-filter', child(type.path, 'source', 'filter'), message)];
});

function entryFaults(type: ResolvedType, path: string, entry: MappingEntry): Diagnostic[] {
  const pointer = entryPointer(type, path);
  const property = propertiesByPath(type).get(path);
  if (!property) return [unknownPath(type, path, entry)];

  const found: Diagnostic[] = [];
  const origins = ORIGIN_KEYS.filter((key) => entry[key] !== undefined);
  if (origins.length > 1) {
    const message = `The mapping of ${path} has ${origins.map((key) => `"${key}"`).join(' and ')}. Keep one.`;
    found.push(error('bad-mapping', pointer, message));
  }
  if (property.type === 'geometry' && property.name !== path) {
    const message = `${path} is a nested shape, and only top-level shapes can be mapped.`;
    found.push(error('bad-mapping', pointer, message));
  }
  for (const key of ['value', 'fallback'] as const) {
    const value = entry[key];
    if (value === undefined) continue;
    const problem =
      property.type === 'geometry' ? 'Not a shape.' : checkValue(property, value)[0]?.message;
    const message = `${JSON.stringify(value)} does not fit ${path}. ${problem}`;
    if (problem) found.push(error('bad-mapping', child(pointer, key), message));
  }
  const { expression } = entry;
  const problem =
    expression !== undefined &&
    problemOf(() => {
      const stray = compileExpression(expression, { isMapping: true }).properties.find(
        (name) => !propertiesByPath(type).has(name),
      );
      if (stray)
        throw new InputError(`There is no property "${stray}". For a field write source.${stray}.`);
    });
  if (problem) {
    const message = `The expression for ${path} cannot be read. ${problem}`;
    found.push(error('bad-expression', child(pointer, 'expression'), message));
  }
  return found;
}

function unknownPath(type: ResolvedType, path: string, entry: MappingEntry): Diagnostic {
  const pointer = entryPointer(type, path);
  const free = [...propertiesByPath(type).keys()].filter(
    (one) => !Object.hasOwn(type.source!.mapping!, one),
  );
  const likely = closestWord(path, free) ?? free.find((one) => one.endsWith(`.${path}`));
  const fixes = [fix('Remove it from the mapping', pointer)];
  if (likely) {
    const changes = [{ path: pointer }, { path: entryPointer(type, likely), value: entry }];
    fixes.unshift({ label: `Fill ${likely}`, changes });
  }
  const message = `The mapping fills "${path}", which ${type.name} does not have.${didYouMean(likely)}`;
  return warning('unknown-mapped-property', pointer, message, ...fixes);
}

function problemOf(read: () => unknown): string | undefined {
  try {
    read();
    return undefined;
  } catch (fault) {
    if (fault instanceof InputError) return fault.message;
    throw fault;
  }
}
