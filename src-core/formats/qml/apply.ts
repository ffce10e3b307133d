import { thoseKeepingDesignValid } from '../../data/check/fixes';
import { typeNamed } from '../../editing/lookup';
import { literalOf } from '../../importing/constraints';
import { applyChanges } from '../../model/change';
import type { Fix } from '../../model/diagnostic';
import { child } from '../../model/pointer';
import type { FeatureType, Project } from '../../model/project';
import { sourceFieldOf } from '../../model/resolve';

const SETTINGS = [
  ...(['title', 'section', 'display', 'unit', 'required', 'unique', 'length', 'pattern'] as const),
  ...(['min', 'max', 'values', 'default', 'defaultTo', 'expression'] as const),
];

/**
 * Gives a type the field settings that were read with a style, where its design says nothing
 * itself. The notes say which were taken and which were not.
 */
export function applyFieldSettings(
  project: Project,
  typeName: string,
  from: FeatureType,
): { project: Project; notes: string[] } {
  const type = typeNamed(project, typeName);
  const fold = (name: string): string => name.toLowerCase();
  const offered = from.properties.flatMap((field) => {
    const property =
      type.properties.find(({ name }) => fold(name) === fold(field.name)) ??
      type.properties.find((one) => fold(sourceFieldOf(one)) === fold(field.name));
    const values = field.values?.map((code) => {
      return { ...code, value: literalOf(code.value, property?.type) };
    });
    return SETTINGS.flatMap((key): Fix[] => {
      const value = key === 'values' ? values : field[key];
      if (value === undefined || JSON.stringify(value) === JSON.stringify(property?.[key]))
        return [];
      const isOpen = property && (property[key] ?? false) === false && !property.inheritedFrom;
      const changes = isOpen ? [{ path: child(property.path, key), value }] : [];
      return [{ label: `"${key}" of ${field.name}`, changes }];
    });
  });
  const known = new Set(type.rules?.map(({ name }) => name));
  const rules = (from.rules ?? []).filter(({ name }) => !known.has(name));
  if (rules.length > 0) {
    const value = [...(type.declared.rules ?? []), ...rules];
    const label = rules.map(({ name }) => `the rule "${name}"`).join(', ');
    offered.push({ label, changes: [{ path: child(type.path, 'rules'), value }] });
  }

  const open = offered.filter(({ changes }) => changes.length > 0 && !type.locked);
  const taken = thoseKeepingDesignValid(project, open);
  const left = offered.filter((one) => !taken.includes(one));
  const say = (start: string, fixes: Fix[]): string[] =>
    fixes.length > 0 ? [`${start}: ${fixes.map(({ label }) => label).join(', ')}.`] : [];
  return {
    project: applyChanges(
      project,
      taken.flatMap(({ changes }) => changes),
    ),
    notes: [
      ...say(`${typeName} gets these field settings`, taken),
      ...say(`These are left out, as ${typeName} has its own or they do not suit it`, left),
    ],
  };
}
