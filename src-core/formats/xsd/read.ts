// Reads an application schema for GML 2, 3.1 or 3.2.
import type { FeatureType, Property } from '../../model/project';
import { freeName } from '../../util/text';
import { NameScope } from '../../targets/name-scope';
import type { Design, ReadContext } from '../../importing/reader';
import { finishDesign } from '../../importing/finish';
import { ImportNotes } from '../../importing/notes';
import { takeRemarks } from '../../importing/remarks';
import { childrenNamed, resolveName, type XmlNode } from '../../xml/read';
import { addProperties, withBindings, type Declared } from './read-binding';
import { ContentReader } from './read-content';
import { baseTypeOf, derivationOf, isCollection, isFeature, typeOfElement } from './read-features';
import { documentationOf, isTrue, nameOf, SchemaIndex } from './read-index';
import { readKeys } from './read-keys';
import { isKnownNamespace } from './read-known';

export async function readXsd(text: string, context: ReadContext): Promise<Design> {
  const notes = new ImportNotes(context.fileName);
  const index = new SchemaIndex(notes);
  await index.load(text, context);
  const content = new ContentReader(index);
  const declared = readFeatureTypes(featureElements(index), content, index);
  const types = new Map(declared.map(({ node, type }) => [node, type]));
  const featureTypes = [...types.values()];

  // Code lists are worth having even where no feature type uses them.
  const kinds = featureTypes.length > 0 ? ['simpleType'] : ['simpleType', 'complexType'];
  for (const { root } of index.files.filter(({ isOwn }) => isOwn)) {
    for (const type of childrenNamed(root, ...kinds)) content.readType(type);
  }
  const { propertyTypes } = content;
  if (featureTypes.length + propertyTypes.length === 0) {
    const causes = notes.list().map(({ message }) => ` ${message}`);
    throw notes.refuse(undefined, `it defines no feature types.${causes.join('')}`);
  }
  readKeys(featureTypes, index);
  relate(content.links, types, index);
  const visited = new Set<Property>();
  const visit = (property: Property): void => {
    // Types that extend one definition share its properties.
    if (visited.has(property)) return;
    visited.add(property);
    takeRemarks(property);
    property.properties?.forEach(visit);
  };
  for (const { properties } of [...featureTypes, ...propertyTypes]) properties?.forEach(visit);

  const { root } = index.files[0]!;
  const namespace = index.namespaceOf(root);
  for (const type of featureTypes)
    if (type.namespace?.uri === namespace?.uri) delete type.namespace;
  const description = documentationOf(root);
  const design = finishDesign({ description, namespace, propertyTypes, featureTypes }, notes);
  return { ...design, project: withBindings(design.project, declared, index) };
}

/** The schema's own features; else those that it imports; else its elements with a structure. */
function featureElements(index: SchemaIndex): XmlNode[] {
  const elements = index.files.flatMap(({ root }) => childrenNamed(root, 'element'));
  const isOwn = (element: XmlNode): boolean => index.fileOf(element).isOwn;
  const candidates = elements.filter((element) => {
    if (!isCollection(element, index)) return true;
    if (isOwn(element))
      index.note(element, `${nameOf(element)} only holds features; it is no type.`);
    return false;
  });
  const features = candidates.filter((element) => isFeature(element, index));
  if (features.some(isOwn)) return features.filter(isOwn);
  const records = candidates.filter(
    (element) => isOwn(element) && typeOfElement(element, index)?.name === 'complexType',
  );
  return records.length > 0 ? records : features;
}

function readFeatureTypes(
  elements: XmlNode[],
  content: ContentReader,
  index: SchemaIndex,
): Declared[] {
  const elementOfType = new Map(
    index.files
      .flatMap(({ root }) => childrenNamed(root, 'element'))
      .map((element) => [typeOfElement(element, index), element] as const)
      .reverse(),
  );
  const names = new NameScope();
  const types = new Map<XmlNode, FeatureType>();
  const declare = (node: XmlNode): FeatureType => {
    const isElement = node.name === 'element';
    const type = types.get(node) ?? {
      name: names.claim(
        (isElement ? nameOf(node) : nameOf(node).replace(/(?<=.)_?Type$/, '')) || 'unnamed',
      ),
      namespace: index.namespaceOf(node),
      abstract: isElement ? isTrue(node, 'abstract') : true,
      properties: [],
    };
    types.set(node, index.notes.readAt(index.place(node), type));
    return type;
  };
  elements.forEach(declare);

  const declared: Declared[] = [];
  // A Map also visits the supertypes that are added on the way.
  for (const [node, type] of types) {
    const definition = node.name === 'element' ? typeOfElement(node, index) : node;
    type.description = documentationOf(node) ?? documentationOf(definition);
    const owner = derivationOf(definition) ?? definition;
    const baseName =
      owner?.attributes.get('base') ?? (owner ? undefined : node.attributes.get('type'));
    const base = definition && baseTypeOf(definition, index);
    if (base && owner?.name === 'extension')
      type.extends = declare(elementOfType.get(base) ?? base).name;
    else if (base) index.note(node, `${type.name} restricts ${baseName}, and is read on its own.`);
    else if (baseName && !isKnownNamespace(resolveName(owner ?? node, baseName).uri)) {
      index.lost(node, `${baseName} is not defined, so ${type.name} lacks its properties.`);
    }
    declared.push({ node, type, members: owner ? content.membersOf(owner) : [] });
  }
  addProperties(declared, index.notes);
  return declared;
}

/** GML points to a feature by its gml:id, which a relation needs as a property. */
function relate(
  links: Map<Property, XmlNode>,
  types: Map<XmlNode, FeatureType>,
  { notes, gml }: SchemaIndex,
): void {
  const keys = new Map<FeatureType, string>();
  const byName = new Map([...types.values()].map((type) => [type.name, type]));
  const targets = new Set([...links.values()].map((element) => types.get(element)));
  for (const [property, element] of links) {
    const place = notes.placeOf(property);
    const target = types.get(element);
    if (!target) {
      const message = `${property.name} points to ${nameOf(element)}, which is no feature type of this file; it is plain text.`;
      notes.lost(place, message);
      continue;
    }
    // The most general type that is pointed to holds the key, and its subtypes inherit it.
    const lineage = new Set([target]);
    for (const one of lineage) lineage.add(byName.get(one.extends ?? '') ?? one);
    const holder = [...lineage].findLast((one) => targets.has(one))!;
    if (!keys.has(holder)) {
      const name = freeName(gml === '2' ? 'fid' : 'gml_id', (one) =>
        holder.properties.some((own) => own.name === one),
      );
      holder.properties.push({ name, type: 'text', unique: true });
      keys.set(holder, name);
      notes.note(place, `${holder.name} gets the property ${name}, for relations to point to.`);
    }
    property.references = { featureType: target.name, property: keys.get(holder)! };
  }
}
