// In a layer's schema a relation names another layer. In a project it names a feature type.
import { isUnique } from '../../editing/checks/structure';
import type { Diagnostic } from '../../model/diagnostic';
import type { CompositeReference, FeatureType, Project, Property } from '../../model/project';
import {
  resolveTypes,
  sourceFieldOf,
  type ResolvedProperty,
  type ResolvedType,
} from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { asSubtypeOf } from './subtype';
import type { FeatureRule } from '../../model/rules';

const NOT_IMPORTED = 'that layer was not imported. Import the two together to keep it';

/** `layerNames` has the layer of each of the last feature types, whose relations are linked. */
export function linkLayers(
  project: Project,
  layerNames: string[],
): { project: Project; diagnostics: Diagnostic[] } {
  const first = project.featureTypes.length - layerNames.length;
  // A layer has all its columns, also those that it inherits.
  const flat = project.featureTypes.map((type, index) => {
    const { extends: parent, ...rest } = type;
    return index < first || parent === undefined ? type : rest;
  });
  const types = resolveTypes({ ...project, featureTypes: flat });
  const diagnostics: Diagnostic[] = [];

  function targetOf(from: ResolvedType, layer: string): ResolvedType | undefined {
    const matches = types.filter(
      ({ source }, index) =>
        source?.path === from.source?.path &&
        source?.url === from.source?.url &&
        source?.connection === from.source?.connection &&
        (layerNames[index - first] ?? source?.layer) === layer,
    );
    return matches.at(-1);
  }

  function link(type: ResolvedType, { references, ...property }: Property): Property {
    if (!references) return property;
    const own = type.properties.find(({ name }) => name === property.name)!;
    const target = targetOf(type, references.featureType);
    const key = target && propertyReading(target, references.property);
    let fault: string;
    if (!target) fault = NOT_IMPORTED;
    else if (!key || !isUnique(target, key)) fault = `its "${references.property}" is not unique`;
    else if (!areJoinable(own, key)) fault = `it joins ${own.type} to ${key.type}`;
    else
      return {
        ...property,
        references: { ...references, featureType: target.name, property: key.name },
      };

    const message = `${type.name}: the relation from "${own.name}" to ${references.featureType} is left out: ${fault}.`;
    diagnostics.push({ code: 'relation-dropped', severity: 'warning', message, path: own.path });
    return property;
  }

  function linkKey(type: ResolvedType, key: CompositeReference): CompositeReference[] {
    const target = targetOf(type, key.featureType);
    const parts = key.references.map((name) => target && propertyReading(target, name));
    const names = parts.map((one) => one?.name ?? '');
    const own = key.properties.map((name) => type.properties.find((one) => one.name === name));
    const keys = target && [
      target.primaryKey,
      ...target.indexes.flatMap(({ unique, properties }) => (unique ? [properties] : [])),
    ];
    const isSound =
      keys?.some(
        (one) => one.length === names.length && one.every((part) => names.includes(part)),
      ) && own.every((one, index) => one && areJoinable(one, parts[index]!));
    if (isSound) return [{ ...key, featureType: target!.name, references: names }];
    const fault = target ? 'it does not join like types to a key' : NOT_IMPORTED;
    const message = `${type.name}: the relation from (${key.properties.join(', ')}) to ${key.featureType} is left out: ${fault}.`;
    diagnostics.push({ code: 'relation-dropped', severity: 'warning', message, path: type.path });
    return [];
  }

  function isLinked(type: ResolvedType, { name, of }: FeatureRule): boolean {
    if (of === undefined || types.some((other) => other.name === of)) return true;
    const message = `${type.name}: the rule "${name}" about ${of} is left out: ${NOT_IMPORTED}.`;
    diagnostics.push({ code: 'rule-dropped', severity: 'warning', message, path: type.path });
    return false;
  }

  const linked = flat.map((type, index): FeatureType => {
    if (index < first) return type;
    const { foreignKeys, rules: all, ...rest } = type;
    const rules = all?.filter((rule) => isLinked(types[index]!, rule));
    const keys = foreignKeys?.flatMap((key) => linkKey(types[index]!, key));
    const properties = type.properties.map((one) => link(types[index]!, one));
    return {
      ...rest,
      properties,
      ...(rules?.length && { rules }),
      ...(keys?.length && { foreignKeys: keys }),
    };
  });
  const parents = resolveTypes({ ...project, featureTypes: linked });
  const featureTypes = linked.map((type, index) => {
    const layer = project.featureTypes[index]!.extends;
    if (index < first || layer === undefined) return type;
    const parent = parents[types.indexOf(targetOf(types[index]!, layer)!)];
    const subtype = parent && asSubtypeOf(parent, parents[index]!);
    return (
      subtype ?? { ...type, notKept: [...(type.notKept ?? []), `the inheritance from ${layer}`] }
    );
  });
  return { project: { ...project, featureTypes }, diagnostics };
}

function propertyReading(type: ResolvedType, field: string): ResolvedProperty | undefined {
  return (
    type.properties.find((one) => sourceFieldOf(one) === field) ??
    type.properties.find((one) => !one.from && one.name === field)
  );
}

function areJoinable(...pair: [ResolvedProperty, ResolvedProperty]): boolean {
  return (
    pair[0].type === pair[1].type ||
    pair.every(({ type }) => VALUE_TYPES[type].family === 'integer')
  );
}
