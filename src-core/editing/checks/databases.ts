// The checks of what a design says for databases alone.
import type { Diagnostic } from '../../model/diagnostic';
import type { CompositeReference, Project } from '../../model/project';
import {
  findType,
  resolveTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { error, fix, warning } from './finding';

export function twoDefaults({ name, declared, path }: ResolvedProperty): Diagnostic[] {
  if (declared.default === undefined || !declared.defaultTo) return [];
  const message = `"${name}" starts as ${declared.defaultTo}, so its default is not used. Remove one.`;
  return [
    warning(
      'two-defaults',
      `${path}/default`,
      message,
      fix('Remove the default', `${path}/default`),
    ),
  ];
}

/** A name that means nothing is reported with the other dangling names. */
export function unsoundCompositeRelations(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap((type) =>
    (type.declared.foreignKeys ?? []).flatMap((key, index) => {
      const target = findType(project, key.featureType);
      const [code, fault] = (target && faultOf(key, type, target)) ?? [];
      if (!code) return [];
      const path = `${type.path}/foreignKeys/${index}`;
      const message = `The relation on ${key.properties.join(', ')} ${fault}`;
      return error(code, path, message, fix('Remove the relation', path));
    }),
  );
}

function faultOf(
  { properties, references }: CompositeReference,
  type: ResolvedType,
  target: ResolvedType,
): [code: string, fault: string] | undefined {
  if (properties.length !== references.length || new Set(properties).size < properties.length) {
    return ['bad-key', 'does not pair its properties one to one. Name each once, on both sides.'];
  }
  for (const [at, name] of properties.entries()) {
    const own = type.properties.find((one) => one.name === name);
    const other = target.properties.find((one) => one.name === references[at]);
    if (!own || !other) return undefined;
    const areIntegers = [own, other].every((one) => VALUE_TYPES[one.type].family === 'integer');
    if (own.list || (own.type !== other.type && !areIntegers)) {
      return [
        'relation-type',
        `pairs "${name}" with "${other.name}", which is a single ${other.type}. Give both the same type.`,
      ];
    }
  }
  const keys = [
    target.primaryKey,
    ...target.indexes.flatMap((one) => (one.unique ? [one.properties] : [])),
  ];
  const isKey = keys.some(
    (key) => key.length === references.length && key.every((name) => references.includes(name)),
  );
  return isKey
    ? undefined
    : [
        'relation-not-unique',
        `points to ${references.join(', ')} of "${target.name}", which are not unique together. Point to the key, or add a unique index.`,
      ];
}
