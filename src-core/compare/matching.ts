// Data holds some of a design's types, and says nothing of the others.
import { InputError } from '../util/input-error';
import { idOf } from '../editing/lookup';
import type { FeatureType, Project } from '../model/project';
import type { ResolvedType } from '../model/resolve';
import { absoluteSource } from '../model/sources';
import { concreteTypes } from './index';
import { likenessOfTypes } from './possible-renames';

/**
 * The layers of `data`, whose paths are absolute, under the ids of the types that they are for.
 * The others are left out.
 */
export function layersFor(design: Project, baseDir: string, data: Project): Project {
  const types = concreteTypes(design);
  const layers = concreteTypes(data);
  const reads = ({ source }: ResolvedType, layer: ResolvedType): boolean => {
    const own = source && absoluteSource(source, baseDir, design.connections);
    const place = own?.path ?? own?.url;
    if (!place || place !== (layer.source?.path ?? layer.source?.url)) return false;
    return !own?.layer || !layer.source?.layer || own.layer === layer.source.layer;
  };
  const isNamesake = (type: ResolvedType, layer: ResolvedType): boolean =>
    [idOf(type), type.name].some((name) => name.toLowerCase() === idOf(layer).toLowerCase());

  const matches = types.flatMap((type): [ResolvedType, ResolvedType][] => {
    const layer =
      layers.find((one) => reads(type, one)) ?? layers.find((one) => isNamesake(type, one));
    return layer ? [[type, layer]] : [];
  });
  const [only, ...others] = layers;
  if (matches.length === 0 && only && others.length === 0) {
    const likeness = (type: ResolvedType): number => likenessOfTypes(only, type);
    const [best] = [...types].sort((one, other) => likeness(other) - likeness(one));
    if (best && (types.length === 1 || likeness(best) > 0)) matches.push([best, only]);
  }
  if (matches.length === 0) {
    const names = layers.map(({ name }) => name).join(', ');
    throw new InputError(`No type of ${design.name} reads, or is named like, any of: ${names}.`);
  }
  const featureTypes = matches.map(([type, layer]): FeatureType => ({
    ...layer.declared,
    id: idOf(type),
  }));
  return { ...data, featureTypes };
}
