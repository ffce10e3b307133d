import { CONSTRAINT_KEYS, CONSTRAINTS } from '../../constraints/table';
import type { Diagnostic } from '../../model/diagnostic';
import type { Project } from '../../model/project';
import { resolvePropertyTypes, type ResolvedProperty } from '../../model/resolve';
import { error, fix } from './finding';

export function widenedTypes(project: Project, linked: ResolvedProperty[]): Diagnostic[] {
  const sharedTypes = new Map(resolvePropertyTypes(project).map((type) => [type.path, type]));
  const users = linked.filter(({ sharedPath }) => sharedPath !== undefined);
  return users.flatMap((own) => {
    const shared = sharedTypes.get(own.sharedPath!);
    if (!shared) return [];
    const report = (code: string, key: string, message: string): Diagnostic =>
      error(
        code,
        `${own.path}/${key}`,
        message,
        fix(`Use the ${key} of "${shared.name}"`, `${own.path}/${key}`),
      );
    if (own.type !== shared.type) {
      return report(
        'retypes-shared-type',
        'type',
        `"${own.name}" is ${own.type}, but its property type "${shared.name}" is ${shared.type}. Remove its type, or inline "${shared.name}".`,
      );
    }
    return CONSTRAINT_KEYS.filter(
      (key) => own.declared[key] !== undefined && CONSTRAINTS[key].widens?.(own, shared, key),
    ).map((key) =>
      report(
        'widens-shared-type',
        key,
        `"${key}" of "${own.name}" allows more than its property type "${shared.name}" does. Narrow it, or inline "${shared.name}".`,
      ),
    );
  });
}
