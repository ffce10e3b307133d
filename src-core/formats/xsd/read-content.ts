// Turns the elements and attributes of complex types into members, and so into properties.
// https://www.w3.org/TR/xmlschema-1/
import type { Property, PropertyType } from '../../model/project';
import { NameScope } from '../../targets/name-scope';
import { crsOfName, literalOf, occurs } from '../../importing/constraints';
import { MOST_NESTING } from '../../importing/notes';
import { childNamed, childrenNamed, resolveName, textIn, type XmlNode } from '../../xml/read';
import { HINTS, IDENTIFIED, localName } from './binding';
import { restrict } from './read-facets';
import { derivationOf, isFeature, typeOfElement } from './read-features';
import { documentationOf, isTrue, nameOf, type SchemaIndex } from './read-index';
import {
  gmlName,
  isKnownNamespace,
  knownHolding,
  LINK,
  MARKUP,
  qualifier,
  type Holding,
} from './read-known';
import { holdsShapes, nestedPropertiesOf, ungrouped, type Member } from './read-members';

interface Content extends Holding {
  /** The named type that it is. */
  shared?: PropertyType;
  /** The element of the feature type that it points to. */
  target?: XmlNode;
  /** It is an object of GML, whose element has a gml:id. */
  isIdentified?: boolean;
}

/** The attributes of a type, by what they are for. */
interface Attributes extends Pick<Holding, 'nilReason'> {
  values: Member[];
  qualifiers: Member[];
  hasLink: boolean;
}

type Range = [fewest: number, most: number];

const PARTICLES = ['sequence', 'choice', 'all', 'group', 'element', 'any'];
const ELEMENTS: Holding = { ...MARKUP, spelling: 'elements' };
const QUALIFIERS = ['uom', 'codeSpace'];
const LINK_ATTRIBUTES = /^(?:href|simple(?:Link|Attrs)|AssociationAttributeGroup|ObjectReference)$/;

export class ContentReader {
  readonly propertyTypes: PropertyType[] = [];
  /** The properties that point to features, with the element of their type. */
  readonly links = new Map<Property, XmlNode>();
  private readonly named = new Map<XmlNode, Content>();
  private readonly open = new Set<XmlNode>();
  private readonly sharedNames = new NameScope();

  constructor(private readonly index: SchemaIndex) {}

  /** What a complex type, an extension or a restriction declares itself. */
  membersOf(owner: XmlNode): Member[] {
    const { values, qualifiers } = this.attributesOf(owner);
    const particles = this.particlesIn(owner, [1, 1]);
    for (const rule of childrenNamed(owner, 'assert'))
      this.index.lost(rule, 'An assert is left out.');
    return [...particles, ...values, ...qualifiers];
  }

  /** A simple or complex type. A named one becomes a shared property type. */
  readType(type: XmlNode): Content {
    const known = this.named.get(type);
    if (known) return known;
    const content: Content = this.within(type, () =>
      type.name === 'simpleType' ? this.simpleType(type) : this.complexType(type),
    ) ?? { ...ELEMENTS };
    if (!nameOf(type) || this.open.has(type)) return content;

    const { value, target } = content;
    const isValue = value.type !== 'geometry' && value.type !== 'json' && !hasOnlyShapes(content);
    if (!content.shared && !target && isValue) {
      const name = this.sharedNames.claim(nameOf(type));
      content.shared = { name, description: documentationOf(type), ...value };
      this.propertyTypes.push(this.index.notes.readAt(this.index.place(type), content.shared));
    }
    this.named.set(type, content);
    return content;
  }

  /** Absent for a definition that contains itself. */
  private within<T>(node: XmlNode, read: () => T): T | undefined {
    this.index.notes.step(this.index.place(node));
    if (this.open.has(node) || this.open.size >= MOST_NESTING) {
      const name = nameOf(node) || nameOf(node.parent ?? node);
      this.index.lost(
        node,
        `${name} contains itself or lies too deep. There it holds XML as text.`,
      );
      return undefined;
    }
    this.open.add(node);
    const result = read();
    this.open.delete(node);
    return result;
  }

  /** `outer` is how often the groups around these occur. */
  private particlesIn(owner: XmlNode, outer: Range): Member[] {
    return childrenNamed(owner, ...PARTICLES).flatMap((node) => this.particle(node, outer));
  }

  private particle(node: XmlNode, outer: Range): Member[] {
    const own = rangeOf(node);
    if (own[1] === 0) return [];
    const range: Range = [outer[0] * own[0], outer[1] * own[1]];
    if (node.name === 'any') {
      this.index.lost(node, 'A place for any element (any) is left out.');
      return [];
    }
    if (node.name === 'group') {
      const group = this.definitionOf('group', node);
      const members = group && this.within(group, () => this.particlesIn(group, range));
      return grouped('sequence', members ?? [], own);
    }
    if (node.name === 'element') {
      const standIns = this.standInsFor(node);
      if (!standIns) return [this.member(node, own, range)];
      const each: Range = [standIns.length > 1 ? 0 : range[0], range[1]];
      if (standIns.length === 1) return [this.member(standIns[0]!, own, each)];
      const members = standIns.map((element) => this.member(element, [1, 1], each));
      return this.choice(node, members, own);
    }
    const particles = childrenNamed(node, ...PARTICLES);
    if (node.name === 'choice' && particles.length > 1) {
      const branches = particles.flatMap((particle) => {
        const members = this.particle(particle, [0, range[1]]);
        return members.length > 1 ? { group: 'sequence' as const, minOccurs: 1, members } : members;
      });
      return this.choice(node, branches, own);
    }
    const members = this.particlesIn(node, range);
    if (particles.length > 1 && (own[0] !== 1 || own[1] !== 1)) {
      this.index.lost(
        node,
        `The design cannot say that these occur together: ${namesOf(members)}.`,
      );
    }
    return grouped('sequence', members, own);
  }

  private choice(node: XmlNode, branches: Member[], range: Range): Member[] {
    if (branches.length > 1 && range[1] === 1) {
      const message = `The design cannot say that only one of these may be present: ${namesOf(branches)}. A GML export checks it.`;
      this.index.lost(node, message);
    }
    if (branches.length === 0 && range[0] > 0) {
      const message = `No element stands in for ${node.attributes.get('ref') ?? 'this choice'}, so it is left out.`;
      this.index.lost(node, message);
    }
    return branches.length > 0
      ? [{ group: 'choice', ...occurrences(range), members: branches }]
      : [];
  }

  /** Absent where a document has just the element that is named here. */
  private standInsFor(use: XmlNode): XmlNode[] | undefined {
    const head = this.index.find('element', use, use.attributes.get('ref'));
    const standIns = head && this.index.standInsFor(head);
    return standIns?.length === 1 && standIns[0] === head ? undefined : standIns;
  }

  private attributesOf(owner: XmlNode, found?: Attributes): Attributes {
    found ??= { values: [], qualifiers: [], hasLink: false };
    for (const node of childrenNamed(owner, 'attribute', 'attributeGroup', 'anyAttribute')) {
      const { uri, name } = resolveName(node, node.attributes.get('ref') ?? nameOf(node));
      const use = node.attributes.get('use');
      const range: Range = [use === 'required' ? 1 : 0, 1];
      if (use === 'prohibited') continue;
      if (node.name === 'anyAttribute') {
        this.index.lost(node, 'A place for any attribute (anyAttribute) is left out.');
      } else if (name === 'nilReason') {
        found.nilReason = this.index.qualifiedName(node);
      } else if (node.attributes.has('ref') && isKnownNamespace(uri)) {
        found.hasLink ||= LINK_ATTRIBUTES.test(name);
        if (name === 'AssociationAttributeGroup' && this.index.gml === '3.2') {
          found.nilReason = 'nilReason';
        }
      } else if (node.name === 'attributeGroup') {
        const group = this.definitionOf('attributeGroup', node);
        if (group) this.within(group, () => this.attributesOf(group, found));
      } else if (QUALIFIERS.includes(name)) {
        found.qualifiers.push(this.qualifier(node, name, range));
      } else {
        found.values.push(this.member(node, range, range));
      }
    }
    return found;
  }

  private qualifier(node: XmlNode, name: string, [fewest]: Range): Member {
    const fixed = node.attributes.get('fixed');
    const { values } = this.contentOf(node).value;
    const only = values?.length === 1 ? String(values[0]!.value) : undefined;
    const member = qualifier(name, fewest, fixed ?? only ?? node.attributes.get('default'));
    const isOpen = (fixed ?? only) === undefined;
    const property = isOpen ? { ...member.property!, values } : undefined;
    return { ...member, path: `@${this.index.qualifiedName(node)}`, property };
  }

  private definitionOf(kind: 'group' | 'attributeGroup', node: XmlNode): XmlNode | undefined {
    const reference = node.attributes.get('ref');
    const found = this.index.find(kind, node, reference);
    if (!found) this.index.lost(node, `The group ${reference} is not defined, so it is left out.`);
    return found;
  }

  /** `own` is how often it occurs in its group, and `total` how often in its owner. */
  private member(use: XmlNode, own: Range, total: Range): Member {
    const { index } = this;
    index.notes.step(index.place(use));
    const reference = use.attributes.get('ref');
    const isAttribute = use.name === 'attribute';
    const node = index.find(isAttribute ? 'attribute' : 'element', use, reference) ?? use;
    const content = this.contentOf(use);
    const { value, shared, target, members, shapeElement } = content;
    const nillable = isTrue(node, 'nillable');
    const fixed = use.attributes.get('fixed') ?? node.attributes.get('fixed');
    const initial = fixed ?? use.attributes.get('default') ?? node.attributes.get('default');

    const property: Property = {
      name: reference ? resolveName(use, reference).name : nameOf(use),
      description: documentationOf(use) ?? documentationOf(node),
      ...(shared ? { propertyType: shared.name } : value),
      ...demandsOf(content, total, nillable, use.remarks),
      default: initial === undefined ? undefined : literalOf(initial, value.type),
    };
    if (fixed !== undefined) property.values = [{ value: literalOf(fixed, value.type) }];
    if (property.geometry) {
      // GDAL says in a comment what XML Schema cannot.
      const crs = /srsName="([^"]+)"/.exec(use.remarks.join(' '))?.[1];
      property.geometry = { ...property.geometry, crs: crs && crsOfName(crs) };
    }
    const pointedTo = target ?? (value.type === 'text' ? this.annotatedTarget(node) : undefined);
    if (pointedTo) this.links.set(property, pointedTo);
    index.notes.readAt(index.place(use), property);

    const first = isAttribute ? `@${index.qualifiedName(use)}` : this.stepOf(use, content);
    const path = [first, ...(content.steps ?? [])].join('/');
    return {
      path,
      ...occurrences(use.remarks.includes(HINTS.list) ? [Math.min(own[0], 1), 1] : own),
      nillable,
      nilReason: nillable && !property.required ? content.nilReason : undefined,
      spelling: pointedTo && path.endsWith('@xlink:href') ? 'link' : content.spelling,
      shape: use.remarks.includes(HINTS.nested) ? undefined : value.geometry?.type,
      shapeElement,
      property: hasOnlyShapes(content) ? undefined : property,
      members,
      attributes: qualifiersOf(property, content.attributes),
    };
  }

  private stepOf(element: XmlNode, { isIdentified }: Content): string {
    const hasId = isIdentified && this.index.gml !== '2';
    return this.index.qualifiedName(element) + (hasId ? IDENTIFIED : '');
  }

  private annotatedTarget(element: XmlNode): XmlNode | undefined {
    const info = childNamed(childNamed(element, 'annotation'), 'appinfo');
    const target = childNamed(info, 'targetElement');
    // GML 3.1 writes the target as "app:Road/@gml:id".
    const name = textIn(target ?? info).split('/')[0];
    return info && this.index.find('element', target ?? info, name?.trim());
  }

  private contentOf(use: XmlNode): Content {
    const { index } = this;
    const reference = use.attributes.get('ref');
    const kind = use.name === 'attribute' ? 'attribute' : 'element';
    const node = reference === undefined ? use : index.find(kind, use, reference);
    if (!node) return this.builtIn(use, reference!);
    const type = typeOfElement(node, index);
    if (type) return this.readType(type);
    const name = node.attributes.get('type');
    return name === undefined ? { value: { type: 'text' } } : this.builtIn(node, name);
  }

  private builtIn(node: XmlNode, name: string): Content {
    const known = knownHolding(node, name);
    if (!known) this.index.lost(node, `${name} is not a known type, so it holds XML as text.`);
    return { ...(known ?? MARKUP) };
  }

  private baseOf(derivation: XmlNode): Content {
    const name = derivation.attributes.get('base');
    const type = childNamed(derivation, 'simpleType') ?? this.index.find('type', derivation, name);
    return type ? this.readType(type) : this.builtIn(derivation, name ?? 'A type');
  }

  private simpleType(type: XmlNode): Content {
    const restriction = childNamed(type, 'restriction');
    if (restriction) {
      const { value, spelling } = this.baseOf(restriction);
      return { value: restrict(value, restriction, this.index), spelling };
    }
    const kind = childNamed(type, 'list') ? 'list of values' : 'union of types';
    this.index.lost(type, `A ${kind} in one element is read as text, and is not checked.`);
    return { value: { type: 'text' } };
  }

  private complexType(type: XmlNode): Content {
    const derivation = derivationOf(type);
    const owner = derivation ?? type;
    if (derivation?.parent?.name === 'simpleContent') return this.simpleContent(derivation);
    if (isTrue(type, 'mixed')) this.index.lost(type, 'Text between elements (mixed) is left out.');

    const baseName = derivation?.attributes.get('base');
    const base = this.index.find('type', owner, baseName);
    const known = baseName && !base ? knownHolding(owner, baseName) : undefined;
    if (baseName && !base && !isKnownNamespace(resolveName(owner, baseName).uri)) {
      this.index.lost(owner, `${baseName} is not defined, so its properties are left out.`);
    }
    const isObject = /^Abstract(?:GML|Feature)Type$/.test(gmlName(owner, baseName) ?? '');
    const inherited: Content | undefined =
      base && owner.name === 'extension' ? this.readType(base) : isObject ? undefined : known;
    const attributes = this.attributesOf(owner);
    const nilReason = attributes.nilReason ?? inherited?.nilReason;
    if (inherited?.value.geometry) return { ...inherited, nilReason };
    const wrapped = inherited?.members || isObject ? undefined : this.unwrap(owner, attributes);
    if (wrapped) return { ...wrapped, nilReason };

    const own = this.membersOf(owner);
    if (own.length === 0 && inherited) return { ...inherited, nilReason };
    if (own.length === 0 && attributes.hasLink) return { ...LINK, nilReason };
    const members = [...(inherited?.members ?? []), ...own];
    if (attributes.hasLink || inherited?.steps?.at(-1) === '@xlink:href') {
      members.push({
        path: '@xlink:href',
        spelling: 'uri',
        property: { name: 'href', type: 'text' },
      });
    }
    return { ...objectOf(members), nilReason, isIdentified: isObject || inherited?.isIdentified };
  }

  /** GML wraps each geometry, feature and object in a property element. The wrapper is no value. */
  private unwrap(owner: XmlNode, { values, hasLink }: Attributes): Content | undefined {
    const { index } = this;
    const group = childNamed(owner, 'sequence', 'choice');
    const parts = childrenNamed(group, ...PARTICLES);
    const isWrapper = (part: XmlNode): boolean =>
      part.name === 'element' && part.attributes.has('ref') && rangeOf(part)[1] === 1;
    const [first] = parts;
    if (!group || rangeOf(group)[1] !== 1 || !first || !parts.every(isWrapper)) return undefined;
    if (values.length > 0) return undefined;

    const known = parts.map((part) => knownHolding(part, part.attributes.get('ref')!));
    if (known.every((one) => one?.spelling === 'inline')) {
      const { value, shapeElement } = known[0]!;
      const isUsual = !/^(?:Multi(?:Polygon|LineString)|LinearRing|Envelope|Box|pos)$/.test(
        shapeElement!,
      );
      if (parts.length === 1) return { value, shapeElement: isUsual ? undefined : shapeElement };
      const isChoice = group.name === 'choice';
      return isChoice ? { value: { type: 'geometry', geometry: { type: 'Geometry' } } } : undefined;
    }
    if (parts.length > 1) return undefined;

    const reference = first.attributes.get('ref')!;
    const head = index.find('element', first, reference);
    if (hasLink && head && isFeature(head, index)) return { ...LINK, target: head };
    const isAnyFeature = /^(?:_|Abstract)Feature$/.test(gmlName(first, reference) ?? '');
    const [element, ...others] = this.standInsFor(first) ?? [first];
    if (others.length > 0) return undefined;
    if (!element || isAnyFeature) return hasLink ? LINK : ELEMENTS;
    const content = this.contentOf(element);
    if (content.value.type === 'json') return ELEMENTS;
    const steps = [this.stepOf(element, content), ...(content.steps ?? [])];
    return { ...content, steps, isIdentified: false };
  }

  private simpleContent(derivation: XmlNode): Content {
    const base = this.baseOf(derivation);
    const own = this.attributesOf(derivation);
    const [text, ...inherited] = base.members ?? [];
    const { name, ...plain } = text?.property ?? { name: 'value', ...base.value };
    const value = restrict(plain, derivation, this.index);
    const qualifiers = overridden(text?.attributes ?? base.attributes, own.qualifiers);
    value.unit = qualifiers.find(({ path }) => path === '@uom')?.fallback ?? value.unit;
    const { spelling } = text ?? base;
    const nilReason = own.nilReason ?? base.nilReason;
    const others = overridden(inherited, own.values);
    if (others.length > 0) {
      const property = { name, ...value };
      const attributes = qualifiersOf(property, qualifiers);
      const members = [{ path: '.', spelling, property, attributes }, ...others];
      return { ...objectOf(members), nilReason };
    }
    const isAsIs = derivation.name === 'extension' && value.unit === base.value.unit;
    const shared = isAsIs ? base.shared : undefined;
    return { value, shared, spelling, nilReason, attributes: qualifiers };
  }
}

function objectOf(members: Member[]): Content {
  return { value: { type: 'object', properties: nestedPropertiesOf(members) }, members };
}

function hasOnlyShapes({ value, members }: Content): boolean {
  return value.properties?.length === 0 && holdsShapes(members);
}

/** An element that must be there needs no value if it may be nil, or if a shape is all it needs. */
function demandsOf(
  content: Content,
  [fewest, most]: Range,
  nillable: true | undefined,
  hints: string[],
): Partial<Property> {
  const { value, members } = content;
  // A geometry holds one shape. The others go to a property beside it.
  const isSingle = value.geometry && !hints.includes(HINTS.list);
  const range = isSingle ? occurs(Math.min(fewest, 1), 1) : occurs(fewest, most);
  if (hints.includes(HINTS.required)) return { ...range, nillable };
  if (nillable) {
    const minOccurs = range.minOccurs ?? (fewest > 0 ? 1 : undefined);
    return { maxOccurs: range.maxOccurs, minOccurs, nillable };
  }
  const needsValue = !holdsShapes(members) || value.properties!.some(({ required }) => required);
  return needsValue ? range : { maxOccurs: range.maxOccurs };
}

/** Those of one property: height_uom for height, and a list beside a list. */
function qualifiersOf({ name, maxOccurs }: Property, attributes: Member[] = []): Member[] {
  return attributes.map(({ property, ...attribute }) => ({
    ...attribute,
    property: property && {
      ...property,
      name: `${name}_${localName(attribute.path!.slice(1))}`,
      maxOccurs,
    },
  }));
}

function overridden(inherited: Member[] = [], own: Member[]): Member[] {
  return [...new Map([...inherited, ...own].map((member) => [member.path, member])).values()];
}

function grouped(group: Member['group'], members: Member[], range: Range): Member[] {
  if (members.length === 0 || (range[0] === 1 && range[1] === 1)) return members;
  return [{ group, ...occurrences(range), members }];
}

function occurrences([fewest, most]: Range): Pick<Member, 'minOccurs' | 'maxOccurs'> {
  return { minOccurs: fewest, maxOccurs: occurs(fewest, most).maxOccurs };
}

function namesOf(members: Member[]): string {
  return ungrouped(members)
    .map(({ property, path }) => property?.name ?? path)
    .join(', ');
}

function rangeOf({ attributes }: XmlNode): Range {
  const countOf = (name: string): number => {
    const text = attributes.get(name)?.trim() ?? '';
    return text === 'unbounded' && name === 'maxOccurs'
      ? Infinity
      : /^\d+$/.test(text)
        ? Number(text)
        : 1;
  };
  return [countOf('minOccurs'), countOf('maxOccurs')];
}
