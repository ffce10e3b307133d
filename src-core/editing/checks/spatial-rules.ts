import type { Diagnostic } from '../../model/diagnostic';
import type { Project } from '../../model/project';
import { resolveTypes } from '../../model/resolve';
import { spatialFault } from '../../model/spatial-rules';
import { error } from './finding';

export function badSpatialRules(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap((type) =>
    (type.rules ?? []).flatMap((rule) => {
      // An abstract type may leave the geometry to its subtypes.
      const fault =
        rule.spatial && (type.geometry ?? !type.abstract) && spatialFault(project, type, rule);
      if (!fault || fault.reason === undefined) return [];
      const message = `The rule "${rule.name}" cannot be used. ${fault.reason}`;
      return error('bad-rule', `${rule.path}/${fault.key}`, message);
    }),
  );
}
