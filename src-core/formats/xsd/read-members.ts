// The elements and attributes of a type as XML has them, and the properties that they become.
import type { Property } from '../../model/project';
import type { XmlPart } from '../../model/xml-binding';
import { memoize } from '../../util/memoize';
import { freeName } from '../../util/text';
import { NIL_REASON } from './binding';

/** A part of the binding to be. Types that share a definition share its members. */
export interface Member extends Omit<XmlPart, 'property' | 'parts' | 'attributes'> {
  /** Absent for a group, a fixed attribute, and an element that only holds shapes. */
  property?: Property;
  members?: Member[];
  attributes?: Member[];
}

/** The members with their groups opened. */
export function ungrouped(members: Member[]): Member[] {
  return members.flatMap((member) => (member.group ? ungrouped(member.members!) : member));
}

// Kept, because a few types that hold each other can unfold into millions of members.
const anyHoldsShapes = memoize((members: Member[]): boolean =>
  members.some((member) => member.shape !== undefined || holdsShapes(member.members)),
);

export function holdsShapes(members: Member[] | undefined): boolean {
  return members !== undefined && anyHoldsShapes(members);
}

/** The values, followed by what qualifies them, such as height_uom. */
export function propertiesOf(members: Member[]): Property[] {
  const all = ungrouped(members);
  const values = all.flatMap(({ property }) => property ?? []);
  const qualifiers = all.flatMap(({ attributes = [] }) => attributes);
  const properties = [...values, ...qualifiers.flatMap(({ property }) => property ?? [])];
  const taken = new Set<string>();
  for (const property of properties) {
    property.name = freeName(property.name, (name) => taken.has(name));
    taken.add(property.name);
  }
  return properties;
}

/** Those of a nested object. Its shapes are properties of the feature type. */
export function nestedPropertiesOf(members: Member[]): Property[] {
  const values = ungrouped(members).filter(({ shape }) => !shape);
  // What may be left out needs no reason, though one that a document gives is kept.
  const needsReason = values.some(({ nilReason, minOccurs }) => nilReason && minOccurs);
  return [...propertiesOf(values), ...(needsReason ? nilReasonsOf(values) : [])];
}

/** One object holds all the reasons, so that a table gains one column and not one for each. */
export function nilReasonsOf(members: Member[]): Property[] {
  const all = ungrouped(members);
  const names = new Set(all.flatMap((one) => (one.nilReason && one.property?.name) ?? []));
  if (names.size === 0 || all.some(({ property }) => property?.name === NIL_REASON)) return [];
  const description = 'Why a property has no value, such as unknown or withheld.';
  const properties = [...names].map((name): Property => ({ name, type: 'text' }));
  return [{ name: NIL_REASON, description, type: 'object', properties }];
}
