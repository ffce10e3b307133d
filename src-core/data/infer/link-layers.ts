// In a layer's schema a relation names another layer. In a project it names a feature type.
import { isUnique } from '../../editing/checks/structure';
import type { Diagnostic } from '../../model/diagnostic';
import type { FeatureType, Project, Property } from '../../model/project';
import { resolveTypes, sourceFieldOf, type ResolvedType } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';

/** `layerNames` has the layer of each of the last feature types, whose relations are linked. */
export function linkLayers(
  project: Project,
  layerNames: string[],
): { project: Project; diagnostics: Diagnostic[] } {
  const types = resolveTypes(project);
  const first = types.length - layerNames.length;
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
    const key =
      target?.properties.find((one) => sourceFieldOf(one) === references.property) ??
      target?.properties.find((one) => !one.from && one.name === references.property);
    const areIntegers = [own, key].every(
      (one) => one && VALUE_TYPES[one.type].family === 'integer',
    );
    let fault: string;
    if (!target) fault = 'that layer was not imported. Import the two together to keep it';
    else if (!key || !isUnique(target, key)) fault = `its "${references.property}" is not unique`;
    else if (own.type !== key.type && !areIntegers) fault = `it joins ${own.type} to ${key.type}`;
    else return { ...property, references: { featureType: target.name, property: key.name } };

    const message = `${type.name}: the relation from "${own.name}" to ${references.featureType} is left out: ${fault}.`;
    diagnostics.push({ code: 'relation-dropped', severity: 'warning', message, path: own.path });
    return property;
  }

  const featureTypes = project.featureTypes.map((type, index): FeatureType => {
    if (index < first) return type;
    return { ...type, properties: type.properties.map((one) => link(types[index]!, one)) };
  });
  return { project: { ...project, featureTypes }, diagnostics };
}
