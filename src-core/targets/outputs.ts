// What files are called when the user names only a folder, or one file for several types.
import type { Project } from '../model/project';
import { resolveTypes } from '../model/resolve';
import { NameScope } from './name-scope';
import type { Target } from './target';

const LONGEST_STEM = 100;

export interface NamedOutput {
  target: Target;
  typeName?: string;
  fileName: string;
}

/** Text that every system takes in a file name. */
export function fileSafe(name: string): string {
  const safe = name.replace(/[\p{Cc}\p{Cs}<>:"/\\|?*]|^[. ]|[. ]$/gu, '_');
  return /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i.test(safe) ? `_${safe}` : safe;
}

/** Hands out parts of file names that stay distinct where letter case is ignored. */
export function fileNameScope(): NameScope {
  return new NameScope([], LONGEST_STEM, true);
}

/** Each format in a folder of its own name. A style gets a file for each type with a geometry. */
export function outputsOf(project: Project, targets: Target[], typeName?: string): NamedOutput[] {
  const concrete = resolveTypes(project).filter((type) => !type.abstract);
  const drawn = concrete.filter((type) => type.geometry).map(({ name }) => name);
  return targets.flatMap((target) => {
    const { id, extension } = target;
    const isByType = target.group === 'Styles' && target.scope === 'type' && concrete.length > 1;
    const scope = fileNameScope();
    return (isByType && typeName === undefined ? drawn : [typeName]).map((name) => {
      const stem = scope.claim(fileSafe(name ?? project.name));
      return { target, typeName: name, fileName: `${id}/${stem}.${extension}` };
    });
  });
}
