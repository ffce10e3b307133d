// The root element of a GML document. Keys and relations span features, so they are stated here.
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { NameScope } from '../../targets/name-scope';
import { withNested, type TypeGraph } from '../../targets/selection';
import type { Context } from './elements';
import type { GmlVersion } from './versions';
import { xs, type XmlElement } from '../../xml/print';

export const COLLECTION = 'FeatureCollection';

/** A feature type with its XML names; `members` has one for each property, inherited ones too. */
export interface Feature {
  type: ResolvedType;
  name: string;
  typeName: string;
  members: string[];
}

const NOT_A_KEY = 'XSD compares only single, plain values that are not nillable or nested.';

export function collectionOf(
  features: Feature[],
  graph: TypeGraph,
  context: Context,
): XmlElement[] {
  const concrete = features.filter(({ type }) => !type.abstract);
  const keys = new Keys(concrete, graph, context);
  concrete.forEach((feature) => keys.addUnique(feature));
  concrete.forEach((feature) => keys.addReferences(feature));

  const { prefix, version } = context;
  const type = `${prefix}:${COLLECTION}Type`;
  const substitutionGroup = version.abstract + (version.id === '2' ? COLLECTION : 'GML');
  return [
    xs('element', { name: COLLECTION, type, substitutionGroup }, keys.elements),
    xs('complexType', { name: `${COLLECTION}Type` }, [contentOf(version)]),
  ];
}

/** The element around each feature. The simple features profile wants one of the schema's own. */
export function memberTagOf(version: GmlVersion, prefix: string): string {
  return `${version.id === '2' ? 'gml' : prefix}:featureMember`;
}

function contentOf({ id, abstract }: GmlVersion): XmlElement {
  if (id === '2') return extensionOf('gml:AbstractFeatureCollectionType');
  const feature = xs('sequence', {}, [xs('element', { ref: `${abstract}Feature` })]);
  const member = xs('element', { name: 'featureMember', minOccurs: 0, maxOccurs: 'unbounded' }, [
    xs('complexType', {}, [
      id === '3.2' ? extensionOf('gml:AbstractFeatureMemberType', feature) : feature,
    ]),
  ]);
  return extensionOf('gml:AbstractFeatureType', xs('sequence', {}, [member]));
}

export function extensionOf(base: string, sequence?: XmlElement): XmlElement {
  return xs('complexContent', {}, [xs('extension', { base }, [sequence])]);
}

class Keys {
  readonly elements: XmlElement[] = [];
  private readonly scope = new NameScope();
  private readonly names = new Map<string, string>();
  private readonly features: Map<ResolvedType, Feature>;

  constructor(
    features: Feature[],
    private readonly graph: TypeGraph,
    private readonly context: Context,
  ) {
    this.features = new Map(features.map((feature) => [feature.type, feature]));
  }

  addUnique(feature: Feature): void {
    const { type } = feature;
    const { findings } = this.context;
    const indexes = type.indexes.filter(({ unique }) => unique).map(({ properties }) => properties);
    for (const names of [type.primaryKey, ...indexes]) {
      const parts = names.map((name) => type.properties.find((one) => one.name === name));
      if (parts.length === 0 || this.addKey(feature, parts)) continue;
      const message = `XSD does not enforce the key on ${names.join(', ')}. ${NOT_A_KEY}`;
      const key = names === type.primaryKey ? 'primaryKey' : 'indexes';
      findings.add('warning', 'not-enforced', `${type.path}/${key}`, message);
    }
    for (const property of withNested(type.properties)) {
      if (property.unique && !this.addKey(feature, [property])) {
        findings.unenforced(property, 'unique', NOT_A_KEY);
      }
    }
  }

  addReferences(feature: Feature): void {
    for (const property of withNested(feature.type.properties)) {
      const why = property.references && this.addReference(feature, property);
      if (why) this.context.findings.unenforced(property, 'references', why);
    }
  }

  private addKey(feature: Feature, parts: (ResolvedProperty | undefined)[]): boolean {
    const fields = parts.map((part) => (part?.list ? undefined : fieldOf(feature, part)));
    if (!fields.every((field) => field !== undefined)) return false;
    const signature = [feature.name, ...fields].join(' ');
    if (this.names.has(signature)) return true;
    const name = this.scope.claimDerived([feature.name, ...fields].join('_'), 'key');
    this.names.set(signature, name);
    this.elements.push(xs('unique', { name }, this.selection([feature.name], fields)));
    return true;
  }

  /** Returns why the relation cannot be stated, if so. */
  private addReference(feature: Feature, property: ResolvedProperty): string | undefined {
    const field = fieldOf(feature, property);
    if (!field) return NOT_A_KEY;
    const type = this.graph.find(property.references?.featureType);
    const [kind, ...otherKinds] = type ? this.graph.concreteKindsOf(type) : [];
    if (otherKinds.length > 0) return 'It points to a type with subtypes.';
    const target = kind && this.features.get(kind);
    if (!target) return 'The type that it points to is not in this schema.';

    const key = kind.properties.find(({ name }) => name === property.references?.property);
    const keyName = this.names.get(`${target.name} ${fieldOf(target, key) ?? ''}`);
    if (!key || !keyName) return 'It does not point to a key that XSD enforces.';
    const areWhole = [key, property].every((one) => VALUE_TYPES[one.type].family === 'integer');
    if (key.type !== property.type && !areWhole) return 'Give it the type of the key it points to.';

    const name = this.scope.claimDerived(`${feature.name}_${field}`, 'ref');
    const refer = `${this.context.prefix}:${keyName}`;
    // Selecting the property itself covers each value of a list too.
    this.elements.push(xs('keyref', { name, refer }, this.selection([feature.name, field], ['.'])));
    return undefined;
  }

  private selection(steps: string[], fields: string[]): XmlElement[] {
    const { prefix, version } = this.context;
    const qualify = (name: string): string => (name === '.' ? name : `${prefix}:${name}`);
    return [
      xs('selector', { xpath: [memberTagOf(version, prefix), ...steps.map(qualify)].join('/') }),
      ...fields.map((field) => xs('field', { xpath: qualify(field) })),
    ];
  }
}

function fieldOf(
  { type, members }: Feature,
  property: ResolvedProperty | undefined,
): string | undefined {
  if (!property || property.nillable || ['geometry', 'object'].includes(property.type))
    return undefined;
  return members[type.properties.indexOf(property)];
}
