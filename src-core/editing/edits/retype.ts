import { convertValue } from '../../values/convert';
import { applyChanges } from '../../model/change';
import type { ResolvedProperty } from '../../model/resolve';
import type { Pointer } from '../../model/pointer';
import type { Project, Property, Scalar, ValueType } from '../../model/project';
import { allDeclared, mentionsIn } from '../references';
import { isNumeric, VALUE_TYPES } from '../../model/value-types';
import { takesConstraint, TYPED_CONSTRAINTS } from '../../constraints/table';
import { itemAt, propertyAt, replaceAt, without } from '../lookup';
import { inlinePropertyType } from './reuse';

/**
 * Changes how a property or property type is stored. Constraints are converted where they can be
 * and dropped where not. A property leaves its shared type, which it may not retype.
 */
export function setType(project: Project, path: Pointer, type: ValueType): Project {
  const property = propertyAt(project, path);
  if (property.type === type) return project;
  let edited = property.sharedPath ? inlinePropertyType(project, path) : project;

  edited = replaceAt(edited, path, retyped(itemAt<Property>(edited, path), property.type, type));

  // Last first, so that a nested user is converted before the one around it.
  for (const user of allDeclared(edited)
    .filter((one) => one.sharedPath === path)
    .reverse()) {
    const narrowing = converted(itemAt<Property>(edited, user.path), property.type, type);
    edited = replaceAt(edited, user.path, without(narrowing, ['type']));
  }
  for (const mention of mentionsIn(edited)) {
    const isStale =
      type !== 'geometry' &&
      mention.definition === path &&
      mention.path.endsWith('/defaultGeometry');
    if (isStale) edited = replaceAt(edited, mention.path, undefined);
  }
  return edited;
}

/** The same for many, in one pass for those that neither share a definition nor hold shapes. */
export function setTypes(project: Project, paths: readonly Pointer[], type: ValueType): Project {
  const wanted = new Set(paths);
  const changing = allDeclared(project).filter((one) => wanted.has(one.path) && one.type !== type);
  const isPlain = (one: ResolvedProperty): boolean =>
    one.path.startsWith('/featureTypes/') &&
    !one.sharedPath &&
    !one.properties &&
    one.type !== 'geometry';
  const changes = changing
    .filter(isPlain)
    .map(({ path, declared, type: from }) => ({ path, value: retyped(declared, from, type) }));
  // Last first, so that a nested property is retyped while its parent still holds it.
  return changing
    .filter((one) => !isPlain(one))
    .reduceRight((next, { path }) => setType(next, path, type), applyChanges(project, changes));
}

function retyped(property: Property, from: ValueType, type: ValueType): Property {
  const item = { ...converted(property, from, type), type };
  if (type === 'geometry') item.geometry ??= { type: 'Point' };
  if (type === 'object') item.properties ??= [];
  return item;
}

function converted(property: Property, from: ValueType, to: ValueType): Property {
  const kept = without(
    property,
    TYPED_CONSTRAINTS.filter((key) => !takesConstraint(to, key)),
  );
  const convert = (value: Scalar | undefined): Scalar | undefined => {
    const result = convertValue(value ?? null, to);
    return result.ok && typeof result.value !== 'object' ? result.value : undefined;
  };
  const codes = new Map(kept.values?.map((code) => [convert(code.value), code]));
  const values = [...codes].flatMap(([value, code]) =>
    value === undefined ? [] : { ...code, value },
  );
  const isAlike =
    (isNumeric(from) && isNumeric(to)) || VALUE_TYPES[from].family === VALUE_TYPES[to].family;
  return without(
    {
      ...kept,
      min: convert(kept.min) as Property['min'],
      max: convert(kept.max) as Property['max'],
      default: convert(kept.default),
      values: values.length > 0 || kept.values?.length === 0 ? values : undefined,
    },
    // How a date is spelled says nothing about a number, and the other way round.
    isAlike || from === 'text' ? [] : ['sourceFormat', 'stringFormat'],
  );
}
