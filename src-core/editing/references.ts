// Every place in a project that mentions a name. Renaming, removing, "go to definition" and the
// check for dangling names all work from this table: a new key that holds a name is added here.
import { memoize } from '../util/memoize';
import { ExpressionError } from '../values/expression';
import { expressionSpans } from '../values/expression/rename';
import { templateSpans, type NameSpan } from '../values/format/template';
import { child, valueAt, type Pointer } from '../model/pointer';
import type { Project } from '../model/project';
import {
  findType,
  resolvePropertyTypes,
  resolveTypes,
  type ResolvedProperty,
  type ResolvedType,
} from '../model/resolve';
import { namesInRules } from './rule-names';
import { namesInStyle } from './style-names';

export type ItemKind = 'feature type' | 'property type' | 'property' | 'legend';

interface Item {
  name: string;
  path: Pointer;
}

/** The items that a name may mean. */
interface NameScope {
  kind: ItemKind;
  items: readonly Item[];
  /** The feature type or nested property that the items belong to. */
  owner?: string;
}

export interface Mention extends NameScope {
  path: Pointer;
  name: string;
  /** Absent when the name dangles. */
  definition?: Pointer;
  /** The name is the last segment of the path, not the value there. */
  isKey?: boolean;
  /** The name stands inside the text at the path. */
  span?: NameSpan;
  /** The mention goes when its item is removed. Others stay, for the checks to report. */
  followsRemoval?: boolean;
  /** What goes with it, where that is more than the value at its path. */
  dependant?: Pointer;
  /** Only a viewer's presentation depends on it. */
  isCosmetic?: boolean;
}

type Traits = Pick<Mention, 'followsRemoval' | 'isCosmetic'>;
type Syntax = 'name' | 'keys' | 'template' | 'expression';

const STRUCTURE: Traits = { followsRemoval: true };
const COSMETIC: Traits = { followsRemoval: true, isCosmetic: true };
const TIMELINE_KEYS = ['startTime', 'endTime', 'content', 'group', 'class', 'groupClass'];

/** Where a feature type names its own properties. A * stands for each item of a list. */
const TYPE_PLACES: [place: string, syntax: Syntax, traits: Traits][] = [
  ['/primaryKey', 'name', STRUCTURE],
  ['/defaultGeometry', 'name', STRUCTURE],
  ['/indexes/*/properties', 'name', STRUCTURE],
  ['/foreignKeys/*/properties', 'name', {}],
  ['/nameTemplate', 'template', { isCosmetic: true }],
  ['/propertyOrder', 'name', COSMETIC],
  ['/contourProperty', 'name', COSMETIC],
  ['/initialValues', 'keys', COSMETIC],
  ['/defaultLegendProperty', 'name', COSMETIC],
  ['/legendExpr/*/expression', 'expression', { isCosmetic: true }],
  ...TIMELINE_KEYS.map((key): [string, Syntax, Traits] => [
    `/timelineConfig/${key}Property`,
    'name',
    COSMETIC,
  ]),
];

/** Keys of a property that name a property of the features it points to. */
const TARGET_KEYS = ['target', 'targetid', 'targetproperty'] as const;
/** Every key of a property that can hold a name. */
const NAMING_KEYS = [
  ...(['propertyType', 'legendType', 'references', 'layerProps', 'expression'] as const),
  ...(['subject', 'targetrelation', ...TARGET_KEYS] as const),
];

export function mentionsIn(project: Project): Mention[] {
  const types = resolveTypes(project);
  const sharedTypes = resolvePropertyTypes(project);
  const typeScope: NameScope = { kind: 'feature type', items: types };
  const sharedScope: NameScope = { kind: 'property type', items: sharedTypes };
  const legendScope: NameScope = {
    kind: 'legend',
    items: Object.keys(project.legends ?? {}).map((name) => ({
      name,
      path: child('/legends', name),
    })),
  };
  const mentions: Mention[] = [];

  const addProperty = (property: ResolvedProperty, type?: ResolvedType): void => {
    const add = (
      key: string,
      name: string | undefined,
      scope: NameScope,
      traits?: Traits,
    ): void => {
      if (name !== undefined)
        mentions.push(mention(`${property.path}/${key}`, name, scope, traits));
    };
    const { propertyType, legendType, references, layerProps, expression } = property.declared;
    add('propertyType', propertyType, sharedScope);
    add('legendType', legendType, legendScope, COSMETIC);
    add('references/featureType', references?.featureType, typeScope);
    const target = references && findType(project, references.featureType);
    if (target) add('references/property', references.property, propertiesOf(target));

    // A sub-layer's type may be defined in another file, so it is no fault when it is not here.
    const subType = layerProps?.defaultFeatureType;
    const layerType = subType && !layerProps.typeUrl ? findType(project, subType) : undefined;
    if (layerType) {
      add('layerProps/defaultFeatureType', subType, typeScope, COSMETIC);
      add(
        'layerProps/defaultLegendProperty',
        layerProps?.defaultLegendProperty,
        propertiesOf(layerType),
        COSMETIC,
      );
    }
    if (!type) return;

    // These may come from a shared type; writing them here overrides it for this property alone.
    const own = propertiesOf(type);
    add('subject', property.subject, own, { isCosmetic: true });
    add('targetrelation', property.targetrelation, own, { isCosmetic: true });
    const others = target ? propertiesOf(target) : property.targetlayers ? undefined : own;
    if (others)
      for (const key of TARGET_KEYS) add(key, property[key], others, { isCosmetic: true });
    if (expression !== undefined) {
      mentions.push(
        ...mentionsAt(`${property.path}/expression`, expression, 'expression', type, {}),
      );
    }
  };

  for (const property of declaredAmong(sharedTypes)) addProperty(property);
  for (const type of types) {
    if (type.extends !== undefined)
      mentions.push(mention(`${type.path}/extends`, type.extends, typeScope));
    type.declared.foreignKeys?.forEach(({ featureType, references }, index) => {
      const path = `${type.path}/foreignKeys/${index}`;
      const target = findType(project, featureType);
      mentions.push(mention(`${path}/featureType`, featureType, typeScope));
      if (target)
        mentions.push(...mentionsAt(`${path}/references`, references, 'name', target, {}));
    });
    type.declared.rules?.forEach(({ of }, index) => {
      const dependant = `${type.path}/rules/${index}`;
      if (of !== undefined)
        mentions.push({ ...mention(`${dependant}/of`, of, typeScope, STRUCTURE), dependant });
    });
    for (const own of mentionsOfOwnProperties(type)) mentions.push(own);
    for (const property of propertiesThatName(type)) addProperty(property, type);
  }
  return mentions;
}

const mentionsOfOwnProperties = memoize((type: ResolvedType): Mention[] => {
  const mentions = TYPE_PLACES.flatMap(([place, syntax, traits]) =>
    expand(type.declared, place).flatMap((path) =>
      mentionsAt(type.path + path, valueAt(type.declared, path), syntax, type, traits),
    ),
  );
  for (const { path, name, span, dependant } of namesInRules(type))
    mentions.push({ ...mention(path, name, propertiesOf(type), STRUCTURE), span, dependant });
  const styleNames = namesInStyle(type.style ?? {}, `${type.path}/style`);
  for (const { path, name, span, dependant, isOptional } of styleNames) {
    const found = mention(path, name, propertiesOf(type), COSMETIC);
    if (found.definition || !isOptional) mentions.push({ ...found, span, dependant });
  }
  return mentions;
});

const propertiesThatName = memoize((type: ResolvedType) =>
  declaredAmong(type.properties).filter((property) =>
    NAMING_KEYS.some((key) => property[key] !== undefined),
  ),
);

/** The properties written here, nested ones too: not those inherited or inside a shared type. */
export function declaredAmong(properties: readonly ResolvedProperty[]): ResolvedProperty[] {
  const declared: ResolvedProperty[] = [];
  for (const property of properties) {
    if (property.inheritedFrom !== undefined) continue;
    declared.push(property);
    if (property.declared.properties) declared.push(...declaredAmong(property.properties ?? []));
  }
  return declared;
}

/** Every property and property type of the project, once each. */
export function allDeclared(project: Project): ResolvedProperty[] {
  return declaredAmong(resolvePropertyTypes(project)).concat(
    ...resolveTypes(project).map(declaredIn),
  );
}

export const declaredIn = memoize((type: ResolvedType) => declaredAmong(type.properties));

function propertiesOf(owner: ResolvedType | ResolvedProperty): NameScope {
  return { kind: 'property', items: owner.properties ?? [], owner: owner.name };
}

function mention(path: Pointer, name: string, scope: NameScope, traits?: Traits): Mention {
  const { kind, items, owner } = scope;
  const definition = items.find((item) => item.name === name)?.path;
  return { path, name, kind, items, owner, definition, ...traits };
}

/** The paths that a place stands for and that hold a value. */
function expand(root: object, place: string): Pointer[] {
  const star = place.indexOf('/*');
  const value = valueAt(root, star < 0 ? place : place.slice(0, star));
  if (value === undefined) return [];
  if (star < 0) return [place];
  return (value as unknown[]).flatMap((_, index) =>
    expand(root, place.replace('*', String(index))),
  );
}

function mentionsAt(
  path: Pointer,
  value: unknown,
  syntax: Syntax,
  type: ResolvedType,
  traits: Traits,
): Mention[] {
  const scope = propertiesOf(type);
  if (syntax === 'keys') {
    return Object.keys(value as object).map((name) => ({
      ...mention(child(path, name), name, scope, traits),
      isKey: true,
    }));
  }
  if (syntax === 'name') {
    return Array.isArray(value)
      ? (value as string[]).map((name, index) => mention(child(path, index), name, scope, traits))
      : [mention(path, value as string, scope, traits)];
  }
  return spansIn(value as string, syntax).flatMap((span) => {
    const owner = span.names
      .slice(0, -1)
      .reduce<ResolvedType | ResolvedProperty | undefined>(
        (outer, name) => outer?.properties?.find((property) => property.name === name),
        type,
      );
    const name = span.names.at(-1)!;
    // The members of a JSON value, and the length of a text or list, are not properties.
    if (!owner?.properties || (name === 'length' && 'list' in owner && owner.list)) return [];
    return { ...mention(path, name, propertiesOf(owner), traits), span };
  });
}

function spansIn(text: string, syntax: 'template' | 'expression'): NameSpan[] {
  try {
    return syntax === 'template' ? templateSpans(text) : expressionSpans(text);
  } catch (error) {
    if (error instanceof ExpressionError) return [];
    throw error;
  }
}
