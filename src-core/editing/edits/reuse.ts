import { InputError } from '../../util/input-error';
import { child, isWithin, valueAt, type Pointer } from '../../model/pointer';
import type { Project, Property, PropertyType } from '../../model/project';
import { resolvePropertyTypes, resolveTypes, type ResolvedProperty } from '../../model/resolve';
import { takesConstraint, TYPED_CONSTRAINTS } from '../../constraints/table';
import { insertItems, itemAt, propertyAt, replaceAt, without, type Added } from '../lookup';

export interface Use {
  /** The feature type, or the property type that the property is nested in. */
  featureType: string;
  /** With dots for a nested property: "address.street". */
  property: string;
  path: Pointer;
}

/** What a value is, as opposed to how one feature type uses it. */
const DEFINITION_KEYS: (keyof PropertyType)[] = [
  'type',
  ...TYPED_CONSTRAINTS,
  'display',
  'stringFormat',
  'categories',
  'legend',
  'legendType',
];

export function usedBy(project: Project, propertyTypeName: string): Use[] {
  const usesIn = (
    featureType: string,
    owner: { properties?: Property[] },
    ownerPath: Pointer,
    prefix = '',
  ): Use[] =>
    (owner.properties ?? []).flatMap((item, index) => {
      const use = {
        featureType,
        property: prefix + item.name,
        path: child(ownerPath, 'properties', index),
      };
      const nested = usesIn(featureType, item, use.path, `${use.property}.`);
      return item.propertyType === propertyTypeName ? [use, ...nested] : nested;
    });
  return [...resolveTypes(project), ...resolvePropertyTypes(project)].flatMap((owner) =>
    usesIn(owner.name, owner.declared, owner.path),
  );
}

/** Moves a property's definition into a new shared property type, whose path it returns. */
export function extractPropertyType(project: Project, propertyPath: Pointer): Added {
  const property = inlined(project, ownProperty(project, propertyPath));
  const definition = DEFINITION_KEYS.filter((key) => property[key] !== undefined).map(
    (key) => [key, property[key]] as const,
  );
  const name = property.name.replace(/(?:^|[_\s]+)(\p{L})/gu, (_, letter: string) =>
    letter.toUpperCase(),
  );
  const added = insertItems(project, '/propertyTypes', [
    { name, ...Object.fromEntries(definition) },
  ]);
  const propertyType = itemAt(added.project, added.path).name;
  const user = { ...without(property, DEFINITION_KEYS), propertyType };
  return { project: replaceAt(added.project, propertyPath, user), path: added.path };
}

/** Gives a property its own copy of the shared definition. */
export function inlinePropertyType(project: Project, propertyPath: Pointer): Project {
  const property = ownProperty(project, propertyPath);
  if (!property.sharedPath) {
    throw new InputError(`"${property.name}" uses no shared property type of this project.`);
  }
  return replaceAt(project, propertyPath, inlined(project, property));
}

/** Makes a property use a shared type, in place of what the two both define. */
export function usePropertyType(project: Project, propertyPath: Pointer, name: string): Project {
  const { declared } = ownProperty(project, propertyPath);
  const shared = resolvePropertyTypes(project).find((type) => type.name === name);
  if (!shared) throw new InputError(`There is no property type "${name}".`);
  if (isWithin(propertyPath, shared.path)) throw new InputError(`"${name}" cannot contain itself.`);
  const replaced = [
    ...DEFINITION_KEYS.filter((key) => shared[key] !== undefined),
    ...TYPED_CONSTRAINTS.filter((key) => !takesConstraint(shared.type, key)),
  ];
  return replaceAt(project, propertyPath, { ...without(declared, replaced), propertyType: name });
}

function ownProperty(project: Project, path: Pointer): ResolvedProperty {
  if (!path.includes('/properties/')) throw new InputError('Select a property first.');
  return propertyAt(project, path);
}

/** The property written out in full, without its shared type. */
export function inlined(project: Project, { declared, sharedPath }: ResolvedProperty): Property {
  const shared = sharedPath ? without(valueAt(project, sharedPath) as PropertyType, ['id']) : {};
  return without({ ...shared, ...declared }, ['propertyType']);
}
