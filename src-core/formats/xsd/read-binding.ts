// Records in each feature type how its XSD lays it out.
import type { FeatureType, Project, Property } from '../../model/project';
import { resolveTypes, type ResolvedProperty } from '../../model/resolve';
import type { XmlBinding, XmlPart } from '../../model/xml-binding';
import { freeName } from '../../util/text';
import type { ImportNotes } from '../../importing/notes';
import { childNamed, childrenNamed, type XmlNode } from '../../xml/read';
import { allParts, mostOf } from './binding';
import { derivationOf, isCollection, typeOfElement } from './read-features';
import { isTrue, nameOf, type SchemaIndex } from './read-index';
import { holdsShapes, nilReasonsOf, propertiesOf, ungrouped, type Member } from './read-members';

/** A feature type with what declares it: an element, or a complex type that has none. */
export interface Declared {
  node: XmlNode;
  type: FeatureType;
  /** Without those of its supertypes. */
  members: Member[];
}

interface Nesting {
  isNested: boolean;
  isRequired: boolean;
  isRepeated: boolean;
}

/** Gives each type its properties. */
export function addProperties(declared: Declared[], notes: ImportNotes): void {
  const lineages = lineagesOf(declared);
  for (const one of declared) one.type.properties = propertiesOf(one.members);
  const holders = new Map<Declared, Member[]>();
  for (const [one, lineage] of lineages) {
    const inUse = lineage.flatMap(({ type }) => type.properties);
    one.members = liftShapes(one.members, one.type, new Set(inUse.map(({ name }) => name)), notes);
  }
  // A subtype cannot add to an object that it inherits, so the first type with rows has them all.
  for (const lineage of lineages.values()) {
    const holder = lineage.find(({ type }) => !type.abstract);
    const members = lineage.flatMap((owner) => owner.members);
    if (holder) holders.set(holder, [...(holders.get(holder) ?? []), ...members]);
  }
  for (const [{ type }, members] of holders) {
    const reasoned = ungrouped(members).filter(({ nilReason }) => nilReason);
    // Many programs mark every geometry as nillable, and mean no more than optional.
    if (reasoned.some(({ shape, minOccurs }) => !shape || minOccurs))
      type.properties.push(...nilReasonsOf(members));
    else for (const member of reasoned) delete member.nilReason;
  }
}

/** Each type with its supertypes, the most general first. */
function lineagesOf(declared: Declared[]): Map<Declared, Declared[]> {
  const byName = new Map(declared.map((one) => [one.type.name, one]));
  return new Map(
    declared.map((one) => {
      const lineage = new Set([one]);
      for (const owner of lineage) lineage.add(byName.get(owner.type.extends ?? '') ?? owner);
      return [one, [...lineage].reverse()];
    }),
  );
}

/** A nested shape becomes a geometry of the type, where maps and databases can use it. */
function liftShapes(
  members: Member[],
  type: FeatureType,
  taken: Set<string>,
  notes: ImportNotes,
): Member[] {
  const add = (property: Property): Property => {
    const named = { ...property, name: freeName(property.name, (name) => taken.has(name)) };
    taken.add(named.name);
    type.properties.push(named);
    return named;
  };
  const lift = (member: Member, outer: Nesting): Member => {
    if (!member.shape && !holdsShapes(member.members)) return member;
    notes.step(undefined);
    const nesting = {
      isNested: outer.isNested || !member.group,
      isRequired:
        outer.isRequired && !!member.minOccurs && !member.nillable && member.group !== 'choice',
      isRepeated: outer.isRepeated || mostOf(member) > 1,
    };
    if (!member.shape) {
      return { ...member, members: member.members?.map((inner) => lift(inner, nesting)) };
    }
    let property = member.property!;
    if (outer.isNested) {
      const required = nesting.isRequired || undefined;
      property = add({ ...property, required, minOccurs: undefined, nillable: undefined });
    }
    const description = `The shapes after the first in ${property.name}, as a list in GeoJSON.`;
    const more = { name: `${property.name}_more`, description, type: 'json' } as const;
    const moreShapes = nesting.isRepeated ? add(more).name : undefined;
    const nilReason = outer.isNested ? undefined : member.nilReason;
    return { ...member, property, moreShapes, nilReason };
  };
  return members.map((one) => lift(one, { isNested: false, isRequired: true, isRepeated: false }));
}

/** For a finished design, whose names and limits no longer change. */
export function withBindings(project: Project, declared: Declared[], index: SchemaIndex): Project {
  const { gml } = index;
  if (!gml) return project;
  const collection = collectionOf(index);
  const lineages = lineagesOf(declared);
  const byType = new Map(declared.map((one) => [one.type, one]));
  const featureTypes = resolveTypes(project).map((type): FeatureType => {
    const one = byType.get(type.declared);
    if (!one || type.abstract) return type.declared;
    const members = lineages.get(one)!.flatMap((owner) => owner.members);
    const parts = partsOf(members, type.properties, type.properties);
    const element = index.qualifiedName(one.node);
    const names = [element, collection, ...allParts(parts).map(({ path }) => path)];
    const namespaces = index.namespacesIn(names.join('/'));
    const xml: XmlBinding = { element, schema: index.location, gml, namespaces, parts };
    return { ...type.declared, xml: { ...xml, ...(collection && { collection }) } };
  });
  return { ...project, featureTypes };
}

function partsOf(
  members: Member[],
  siblings: ResolvedProperty[],
  ofType: ResolvedProperty[],
): XmlPart[] {
  return members.map(({ property: declared, members: inner, attributes, ...rest }) => {
    const property = (rest.shape ? ofType : siblings).find((one) => one.declared === declared);
    const part: XmlPart = {
      ...rest,
      property: property?.name,
      type: rest.shape || inner || property?.type === 'text' ? undefined : property?.type,
      minOccurs: rest.minOccurs || undefined,
      limits: property && limitsOf(property),
      attributes: attributes?.length ? partsOf(attributes, siblings, ofType) : undefined,
      parts: inner && partsOf(inner, rest.group ? siblings : (property?.properties ?? []), ofType),
    };
    return withoutBlanks(part);
  });
}

function limitsOf(property: ResolvedProperty): XmlPart['limits'] {
  const { length, precision, scale, min, max, pattern } = property;
  const values = property.values?.map(({ value }) => value);
  const limits = withoutBlanks({ length, precision, scale, min, max, pattern, values });
  return Object.keys(limits).length > 0 ? limits : undefined;
}

function withoutBlanks<Item extends object>(item: Item): Item {
  return Object.fromEntries(Object.entries(item).filter(([, one]) => one !== undefined)) as Item;
}

/** One that holds any number of features, and needs nothing else. */
function collectionOf(index: SchemaIndex): string | undefined {
  const elements = index.files
    .filter(({ isOwn }) => isOwn)
    .flatMap(({ root }) => childrenNamed(root, 'element'));
  for (const element of elements.filter((one) => !isTrue(one, 'abstract'))) {
    const sequence = childNamed(derivationOf(typeOfElement(element, index)), 'sequence');
    const parts = sequence?.children.filter(({ name }) => name !== 'annotation') ?? [];
    const member = isCollection(element, index)
      ? parts[0]
      : parts.find((one) => nameOf(one) === 'featureMember');
    const isAll = parts.every((one) => one === member || one.attributes.get('minOccurs') === '0');
    if (!isAll || !(member ?? isCollection(element, index))) continue;
    const memberName = member ? index.qualifiedName(member) : 'gml:featureMember';
    // Where one element holds all features, the collection of WFS is used instead.
    if (!memberName.endsWith('Members')) return `${index.qualifiedName(element)}/${memberName}`;
  }
  return undefined;
}
