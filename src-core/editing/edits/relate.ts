import { InputError } from '../../util/input-error';
import { child } from '../../model/pointer';
import type { Project, Property } from '../../model/project';
import { keyObstacle } from '../checks/structure';
import { insertItems, propertyNamed, replaceAt, typeNamed, without, type Added } from '../lookup';

export interface RelationEnd {
  featureType: string;
  property?: string;
}

/** Relates two types. The target defaults to its key; without a from property, one is added. */
export function relate(project: Project, from: RelationEnd, to: RelationEnd): Added {
  const source = typeNamed(project, from.featureType);
  const target = typeNamed(project, to.featureType);
  if (to.property === undefined && target.primaryKey.length !== 1) {
    throw new InputError(
      `"${target.name}" has no key of one property. Give it one, or relate to a unique property.`,
    );
  }
  const key = propertyNamed(target, to.property ?? target.primaryKey[0]!);
  const obstacle = keyObstacle(key);
  if (obstacle) throw new InputError(obstacle);
  const references = { featureType: target.name, property: key.name };

  if (from.property !== undefined) {
    const { path } = propertyNamed(source, from.property);
    if (source === target && path === key.path)
      throw new InputError('A property cannot point to itself. Choose another.');
    return { project: replaceAt(project, child(path, 'references'), references), path };
  }
  const name = key.name.startsWith(target.name) ? key.name : `${target.name}_${key.name}`;
  const { type, length, precision, scale } = key;
  const property: Property = without({ name, type, length, precision, scale, references }, []);
  return insertItems(project, child(source.path, 'properties'), [property]);
}
