import type { FeatureType, Property } from '../../model/project';
import { childNamed, childrenNamed, type XmlNode } from '../../xml/read';
import { nameOf, type SchemaIndex } from './read-index';

interface Key {
  type: FeatureType;
  properties: Property[];
}

/** Turns the unique, key and keyref constraints of the global elements into keys and relations. */
export function readKeys(featureTypes: FeatureType[], index: SchemaIndex): void {
  const types = new Map(featureTypes.map((type) => [type.name, type]));
  const constraints = index.files
    .filter(({ isOwn }) => isOwn)
    .flatMap(({ root }) => childrenNamed(root, 'element'))
    .flatMap((element) => childrenNamed(element, 'unique', 'key', 'keyref'));
  const keys = new Map(constraints.map((node) => [nameOf(node), keyOf(node, types)]));

  for (const node of constraints) {
    const key = keys.get(nameOf(node));
    const target = keys.get(localPart(node.attributes.get('refer') ?? ''));
    const only = key?.properties.length === 1 ? key.properties[0] : undefined;
    if (key && node.name !== 'keyref') addKey(key, node.name === 'key');
    else if (only && target?.properties.length === 1) {
      only.references = { featureType: target.type.name, property: target.properties[0]!.name };
    } else {
      index.lost(
        node,
        `The ${node.name} ${nameOf(node)} is not on plain properties; it is left out.`,
      );
    }
  }
}

function addKey({ type, properties }: Key, isPrimary: boolean): void {
  const names = properties.map(({ name }) => name);
  if (isPrimary && !type.primaryKey) type.primaryKey = names;
  else if (names.length === 1 && type.properties.includes(properties[0]!))
    properties[0]!.unique = true;
  else (type.indexes ??= []).push({ properties: names, unique: true });
}

function keyOf(node: XmlNode, types: Map<string, FeatureType>): Key | undefined {
  const selector = stepsOf(childNamed(node, 'selector'));
  const fields = childrenNamed(node, 'field').map(stepsOf);
  // The field "." stands for what the selector ends in.
  if (fields[0]?.length === 0) fields[0] = selector.splice(-1);
  const type = types.get(selector.at(-1) ?? '');
  if (!type || fields.length === 0) return undefined;

  const lineage = new Set([type]);
  for (const owner of lineage) lineage.add(types.get(owner.extends ?? '') ?? owner);
  const all = [...lineage].flatMap((owner) => owner.properties);
  const properties = fields.map((steps) => all.find(({ name }) => name === steps.join('/')));
  return properties.every((one) => one !== undefined) ? { type, properties } : undefined;
}

function stepsOf(node: XmlNode | undefined): string[] {
  const steps = node?.attributes.get('xpath')?.split('/') ?? [];
  return steps.map(localPart).filter((step) => step !== '' && step !== '.');
}

function localPart(name: string): string {
  return name.trim().replace(/^@?(?:[^:]*:)?/, '');
}
