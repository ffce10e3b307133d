// Tells the elements that are features from those that are collections or plain data.
import { childNamed, resolveName, type XmlNode } from '../../xml/read';
import { nameOf, type SchemaIndex } from './read-index';
import { gmlName, isKnownNamespace } from './read-known';

const FEATURE = /^(?:_|Abstract|Dynamic|Bounded)Feature(?:Type)?$/;
const COLLECTION = /FeatureCollection|^(?:_|Abstract)GML$/;
const MEMBERS = /^(?:\w+:)?(?:featureMembers?|member)$/;
const LONGEST_LINEAGE = 100;

/** The extension or restriction of a complex type. */
export function derivationOf(type: XmlNode | undefined): XmlNode | undefined {
  return childNamed(
    childNamed(type, 'complexContent', 'simpleContent'),
    'extension',
    'restriction',
  );
}

export function baseTypeOf(type: XmlNode, index: SchemaIndex): XmlNode | undefined {
  const derivation = derivationOf(type);
  return derivation && index.find('type', derivation, derivation.attributes.get('base'));
}

/** The definition of an element's type, where the schema has one. */
export function typeOfElement(element: XmlNode, index: SchemaIndex): XmlNode | undefined {
  for (const node of chain(element, (one) => headOf(one, index))) {
    const name = node.attributes.get('type');
    const type = childNamed(node, 'complexType', 'simpleType') ?? index.find('type', node, name);
    if (type ?? name) return type;
  }
  return undefined;
}

export function isFeature(element: XmlNode, index: SchemaIndex): boolean {
  return originsOf(element, index).some((name) => FEATURE.test(name) || name === '');
}

export function isCollection(element: XmlNode, index: SchemaIndex): boolean {
  const type = typeOfElement(element, index);
  const [only, ...others] = childNamed(derivationOf(type), 'sequence')?.children ?? [];
  const name = only && others.length === 0 ? nameOf(only) || only.attributes.get('ref') : undefined;
  const isStandard = originsOf(element, index).some((origin) => COLLECTION.test(origin));
  return isStandard ? !only || MEMBERS.test(name ?? '') : /featureMember/.test(name ?? '');
}

/** The GML names that an element and its type come from; "" for a group in a missing file. */
function originsOf(element: XmlNode, index: SchemaIndex): string[] {
  const head = chain(element, (one) => headOf(one, index)).at(-1)!;
  const group = head.attributes.get('substitutionGroup');
  const isMissing = group !== undefined && !isKnownNamespace(resolveName(head, group).uri);
  const type = typeOfElement(element, index);
  const root = type && derivationOf(chain(type, (one) => baseTypeOf(one, index)).at(-1));
  return [
    isMissing ? '' : gmlName(head, group),
    root
      ? gmlName(root, root.attributes.get('base'))
      : gmlName(element, element.attributes.get('type')),
  ].flatMap((name) => (name === undefined ? [] : [name, name.replace('Collection', '')]));
}

function headOf(element: XmlNode, index: SchemaIndex): XmlNode | undefined {
  return index.find('element', element, element.attributes.get('substitutionGroup'));
}

function chain(start: XmlNode, next: (node: XmlNode) => XmlNode | undefined): XmlNode[] {
  const nodes = new Set([start]);
  for (const node of nodes) if (nodes.size < LONGEST_LINEAGE) nodes.add(next(node) ?? node);
  return [...nodes];
}
