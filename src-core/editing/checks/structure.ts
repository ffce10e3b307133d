import type { Diagnostic } from '../../model/diagnostic';
import { removals } from '../mentions';
import { isWithin } from '../../model/pointer';
import type { Project } from '../../model/project';
import {
  findType,
  resolveTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { error, fix, warning } from './finding';

export function inheritanceCycles(project: Project): Diagnostic[] {
  const reported = new Set<ResolvedType>();
  return resolveTypes(project).flatMap((type) => {
    const chain = new Set<ResolvedType>();
    let current: ResolvedType | undefined = type;
    while (current && !chain.has(current) && !reported.has(current)) {
      chain.add(current);
      current = current.extends === undefined ? undefined : findType(project, current.extends);
    }
    if (current !== type || chain.size === 0) return [];
    chain.forEach((member) => reported.add(member));
    const names = [...chain, type].map(({ name }) => name).join(' → ');
    const path = `${type.path}/extends`;
    return error(
      'inheritance-cycle',
      path,
      `"${type.name}" inherits from itself: ${names}. Remove one of the links.`,
      fix(`Stop extending "${type.extends}"`, path),
    );
  });
}

export function selfContainingTypes(project: Project, linked: ResolvedProperty[]): Diagnostic[] {
  const nestedUses = linked.filter(
    ({ path, propertyType }) => propertyType !== undefined && isWithin(path, '/propertyTypes'),
  );
  const ownerOf = ({ path }: ResolvedProperty): string | undefined =>
    project.propertyTypes?.[Number(path.split('/')[2])]?.name;
  return nestedUses.flatMap((use) => {
    const reached = new Set([use.propertyType]);
    for (const name of reached) {
      nestedUses
        .filter((next) => ownerOf(next) === name)
        .forEach((next) => reached.add(next.propertyType));
    }
    if (!reached.has(ownerOf(use))) return [];
    const message = `The property type "${ownerOf(use)}" contains itself through "${use.name}". Give "${use.name}" another type.`;
    return error('property-type-cycle', `${use.path}/propertyType`, message);
  });
}

/** Why a property cannot identify a feature, if it cannot. */
export function keyObstacle({ name, type, list }: ResolvedProperty): string | undefined {
  if (!list && !['geometry', 'object', 'json'].includes(type)) return undefined;
  const what = list ? 'is a list' : `has type ${type}`;
  return `"${name}" ${what}, so it cannot identify a feature. Use a single number, text or date.`;
}

export function unsuitableKeys(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap((type) => {
    const found = (type.declared.primaryKey ?? []).flatMap((name, index, key) => {
      const property = type.properties.find((one) => one.name === name);
      const problem =
        key.indexOf(name) < index
          ? `"${name}" is in the key twice. Remove one.`
          : property && keyObstacle(property);
      if (!problem) return [];
      const path = `${type.path}/primaryKey/${index}`;
      return error('bad-key', path, problem, {
        label: 'Remove from the key',
        changes: removals(project, [path]),
      });
    });
    const drawn = type.defaultGeometry;
    if (drawn && type.properties.some((one) => one.name === drawn && one.type !== 'geometry')) {
      const path = `${type.path}/defaultGeometry`;
      found.push(
        error(
          'bad-default-geometry',
          path,
          `"${drawn}" is not a geometry, so the map cannot draw it. Name a geometry property.`,
          fix('Use the first geometry', path),
        ),
      );
    }
    return found;
  });
}

export function unsoundRelations(project: Project, linked: ResolvedProperty[]): Diagnostic[] {
  const referring = linked.filter(({ references }) => references);
  return referring.flatMap((property) => {
    const { references } = property;
    const type = references && findType(project, references.featureType);
    const target = type?.properties.find((one) => one.name === references?.property);
    if (!type || !target) return [];

    const path = `${property.path}/references`;
    const pointsTo = `"${property.name}" points to "${type.name}.${target.name}"`;
    const found: Diagnostic[] = [];
    const areIntegers = [property, target].every(
      (one) => VALUE_TYPES[one.type].family === 'integer',
    );
    if (property.type !== target.type && !areIntegers) {
      const fixes = property.sharedPath
        ? []
        : [fix(`Make it ${target.type}`, `${property.path}/type`, target.type)];
      found.push(
        error(
          'relation-type',
          path,
          `${pointsTo}, which is ${target.type}, but is itself ${property.type}. Give both the same type.`,
          ...fixes,
        ),
      );
    }
    if (!isUnique(type, target)) {
      found.push(
        error(
          'relation-not-unique',
          path,
          `${pointsTo}, which is not unique. Point to the key, or make it unique.`,
          fix(`Make "${target.name}" unique`, `${target.path}/unique`, true),
        ),
      );
    }
    if (type.abstract) {
      found.push(
        warning(
          'relation-abstract',
          path,
          `${pointsTo}, but "${type.name}" is abstract and has no features of its own. Point to one of its subtypes.`,
        ),
      );
    }
    return found;
  });
}

export function isUnique(type: ResolvedType, { name, unique }: ResolvedProperty): boolean {
  const keys = [
    type.primaryKey,
    ...type.indexes.filter((index) => index.unique).map((index) => index.properties),
  ];
  return unique === true || keys.some((key) => key.length === 1 && key[0] === name);
}
