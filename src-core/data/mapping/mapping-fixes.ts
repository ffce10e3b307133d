// Where a type is locked or a property is mapped, fixes go to the mapping.
import type { Fix } from '../../model/diagnostic';
import { changeEntry, effectiveEntry, entryOf, propertiesByPath } from '../../model/mapped-paths';
import type { MappingEntry } from '../../model/mapping';
import { child, isWithin, segmentsOf } from '../../model/pointer';
import type { Scalar } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';

/** `fixes` are for the property at `path`. A locked type keeps none that changes its definition. */
export function asMappingFixes(type: ResolvedType, path: string, fixes: Fix[]): Fix[] {
  const property = propertiesByPath(type).get(path);
  if (!type.locked && !entryOf(type, path)) return fixes;
  return fixes.flatMap((fix) => {
    const keys: MappingEntry = {};
    const others = fix.changes.filter(({ path: pointer, value }) => {
      if (!property || value === undefined || !isWithin(pointer, property.path)) return true;
      const [key] = segmentsOf(pointer.slice(property.path.length));
      if (key === 'sourceFormat') keys.sourceFormat = value as string;
      else if (key === 'nullValues') {
        const listed = keys.nullValues ?? effectiveEntry(type, path).nullValues ?? [];
        keys.nullValues = [...listed, value as Scalar];
      } else return true;
      return false;
    });
    if (others.length === 0) return { ...fix, changes: [changeEntry(type, path, keys)] };
    const isMapping = others.every((change) => isWithin(change.path, child(type.path, 'source')));
    return isMapping || !type.locked ? fix : [];
  });
}
