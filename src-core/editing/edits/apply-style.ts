import { applyChanges, type Change } from '../../model/change';
import { InputError } from '../../util/input-error';
import { valueAt, type Pointer } from '../../model/pointer';
import type { FeatureType, Project } from '../../model/project';
import { sourceFieldOf, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import type { RuleSet, Style } from '../../model/style';
import { namesInStyle, type StyleName } from '../style-names';
import { typeNamed, without } from '../lookup';

const RULE_SET_KEYS: Record<keyof RuleSet, true> = {
  name: true,
  title: true,
  description: true,
  ruleEvaluation: true,
  sortBy: true,
  semanticTypes: true,
  transformation: true,
  vendorOptions: true,
  classification: true,
  rules: true,
  passes: true,
};

/**
 * Gives a type the style of another, such as one read from an SLD. Its rules are replaced; its
 * other style keys stay. A name that matches no property stays as it is, and is in `unmatched`.
 */
export function applyStyle(
  project: Project,
  typeName: string,
  from: FeatureType,
): { project: Project; unmatched: string[] } {
  const type = typeNamed(project, typeName);
  if (!from.style) throw new InputError(`"${from.name}" has no style. Choose an SLD or QML file.`);
  const path = `${type.path}/style`;
  const style: Style = { ...without(type.style ?? {}, Object.keys(RULE_SET_KEYS)), ...from.style };
  const styled = applyChanges(project, [{ path, value: style }]);

  const unmatched = new Set<string>();
  const texts = new Map<Pointer, string>();
  // Last first, so that no new name shifts the span of another.
  for (const mention of namesInStyle(from.style, path).reverse()) {
    const { name, span } = mention;
    const match = propertyFor(mention, type)?.name;
    if (match === undefined) {
      if (!mention.isOptional) unmatched.add(name);
      continue;
    }
    const text = texts.get(mention.path) ?? (valueAt(styled, mention.path) as string);
    texts.set(
      mention.path,
      span ? text.slice(0, span.start) + span.spell(match) + text.slice(span.end) : match,
    );
  }
  const changes = [...texts].map(([at, value]): Change => ({ path: at, value }));
  return { project: applyChanges(styled, changes), unmatched: [...unmatched].reverse() };
}

function propertyFor({ name, needs }: StyleName, type: ResolvedType): ResolvedProperty | undefined {
  const spellings: ((property: ResolvedProperty) => (string | undefined)[])[] = [
    (property) => [property.name],
    (property) => [property.id],
    (property) => [sourceFieldOf(property), ...Object.values(property.targetNames ?? {})],
  ];
  for (const fold of [(text: string) => text, (text: string) => text.toLowerCase()]) {
    for (const spell of spellings) {
      const match = type.properties.find((property) =>
        spell(property).some((one) => one !== undefined && fold(one) === fold(name)),
      );
      if (match) return match;
    }
  }
  // Every store has its own name for the one geometry.
  const geometries = type.properties.filter((property) => property.type === 'geometry');
  return needs === 'geometry' && geometries.length === 1 ? geometries[0] : undefined;
}
