// Turns the elements and attributes of complex types into properties.
import type { Constraints, Property, PropertyType } from '../../model/project';
import { NameScope } from '../../targets/name-scope';
import { crsOfName, literalOf, occurs } from '../../importing/constraints';
import { MOST_NESTING } from '../../importing/notes';
import { childNamed, childrenNamed, resolveName, textIn, type XmlNode } from '../../xml/read';
import { restrict } from './read-facets';
import { derivationOf, isFeature, typeOfElement } from './read-features';
import { documentationOf, isTrue, nameOf, type SchemaIndex } from './read-index';
import { isKnownNamespace, knownValue } from './read-known';

/** What an element holds. */
interface Content {
  value: Constraints;
  /** The named type that it is. */
  shared?: PropertyType;
  /** The element of the feature type that it points to. */
  target?: XmlNode;
}

type Range = [fewest: number, most: number];

const PARTICLES = ['sequence', 'choice', 'all', 'group', 'element', 'any'];
/** Attributes by which GML encodes a value; they are not values themselves. */
const ENCODING = new Map([
  ['nilReason', 'The reason why a value is nil (nilReason) is not kept.'],
  ['codeSpace', 'The code space of a code (codeSpace) is not kept; the code is text.'],
  [
    'uom',
    'A unit that each value states for itself (uom) is not kept. Set the unit of the property.',
  ],
]);

export class ContentReader {
  readonly propertyTypes: PropertyType[] = [];
  /** The properties that point to features, with the element of their type. */
  readonly links = new Map<Property, XmlNode>();
  private readonly named = new Map<XmlNode, Content>();
  private readonly open = new Set<XmlNode>();
  private readonly sharedNames = new NameScope();

  constructor(private readonly index: SchemaIndex) {}

  /** The properties that a complex type, an extension or a restriction declares itself. */
  membersOf(owner: XmlNode): Property[] {
    const members = new Map<string, Property>();
    const attributes = this.attributesOf(owner);
    for (const property of this.particlesIn(owner, [1, 1])) {
      const twin = members.get(property.name);
      if (!twin) members.set(property.name, property);
      else {
        const place = this.index.notes.placeOf(property);
        this.index.notes.lost(
          place,
          `${twin.name} is declared twice; the first declaration counts.`,
        );
      }
    }
    for (const rule of childrenNamed(owner, 'assert'))
      this.index.lost(rule, 'An assert is left out.');
    return [...members.values(), ...attributes];
  }

  /** A simple or complex type. A named one becomes a shared property type. */
  readType(type: XmlNode): Content {
    const known = this.named.get(type);
    if (known) return known;
    const content = this.within(type, () =>
      type.name === 'simpleType' ? this.simpleType(type) : this.complexType(type),
    ) ?? { value: { type: 'json' } };
    if (!nameOf(type) || this.open.has(type)) return content;

    const { value, target } = content;
    if (!content.shared && !target && value.type !== 'geometry' && value.type !== 'json') {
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
      this.index.lost(node, `${name} contains itself or lies too deep. There it takes any JSON.`);
      return undefined;
    }
    this.open.add(node);
    const result = read();
    this.open.delete(node);
    return result;
  }

  private particlesIn(owner: XmlNode, outer: Range): Property[] {
    return childrenNamed(owner, ...PARTICLES).flatMap((node): Property[] => {
      const [fewest, most] = rangeOf(node);
      if (most === 0) return [];
      const range: Range = [outer[0] * fewest, outer[1] * most];
      if (node.name === 'element') return [this.property(node, range)];
      if (node.name === 'any') {
        this.index.lost(node, 'A place for any element (any) is left out.');
        return [];
      }
      if (node.name === 'group') {
        const group = this.definitionOf('group', node);
        return (group && this.within(group, () => this.particlesIn(group, range))) ?? [];
      }
      const hasSeveral = childrenNamed(node, ...PARTICLES).length > 1;
      const isChoice = node.name === 'choice' && hasSeveral;
      const members = this.particlesIn(node, isChoice ? [0, range[1]] : range);
      if (hasSeveral && (isChoice || fewest !== 1 || most !== 1)) {
        const names = members.map(({ name }) => name).join(', ');
        const rule = isChoice ? 'only one of these may be present' : 'these occur together';
        this.index.lost(node, `The design cannot say that ${rule}: ${names}.`);
      }
      return members;
    });
  }

  private attributesOf(owner: XmlNode): Property[] {
    return childrenNamed(owner, 'attribute', 'attributeGroup', 'anyAttribute').flatMap((node) => {
      const reference = node.attributes.get('ref');
      const use = node.attributes.get('use');
      const remark = ENCODING.get(nameOf(node));
      if (remark && !unitOf(node)) this.index.note(node, remark);
      if (remark || use === 'prohibited') return [];
      if (reference && isKnownNamespace(resolveName(node, reference).uri)) return [];
      if (node.name === 'anyAttribute') {
        this.index.lost(node, 'A place for any attribute (anyAttribute) is left out.');
        return [];
      }
      if (node.name === 'attributeGroup') {
        const group = this.definitionOf('attributeGroup', node);
        return (group && this.within(group, () => this.attributesOf(group))) ?? [];
      }
      this.index.note(
        node,
        'XML attributes become properties, which an export writes as elements.',
      );
      return this.property(node, [use === 'required' ? 1 : 0, 1]);
    });
  }

  private definitionOf(kind: 'group' | 'attributeGroup', node: XmlNode): XmlNode | undefined {
    const reference = node.attributes.get('ref');
    const found = this.index.find(kind, node, reference);
    if (!found) this.index.lost(node, `The group ${reference} is not defined, so it is left out.`);
    return found;
  }

  private property(use: XmlNode, [fewest, most]: Range): Property {
    const { index } = this;
    index.notes.step(index.place(use));
    const reference = use.attributes.get('ref');
    const kind = use.name === 'attribute' ? 'attribute' : 'element';
    const node = index.find(kind, use, reference) ?? use;
    const { value, shared, target } = this.contentOf(use);
    const fixed = use.attributes.get('fixed') ?? node.attributes.get('fixed');
    const initial = fixed ?? use.attributes.get('default') ?? node.attributes.get('default');

    const property: Property = {
      name: reference ? resolveName(use, reference).name : nameOf(use),
      description: documentationOf(use) ?? documentationOf(node),
      ...(shared ? { propertyType: shared.name } : value),
      ...occurs(fewest, most),
      nillable: isTrue(node, 'nillable'),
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
    return index.notes.readAt(index.place(use), property);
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
    if (node !== use && isFeature(node, index)) return { value: { type: 'text' }, target: node };
    if (isTrue(node, 'abstract')) {
      index.lost(
        use,
        `Only ${nameOf(node)} itself is read, not the elements that stand in for it.`,
      );
    }
    const type = typeOfElement(node, index);
    if (type) return this.readType(type);
    const name = node.attributes.get('type');
    return name === undefined ? { value: { type: 'text' } } : this.builtIn(node, name);
  }

  private builtIn(node: XmlNode, name: string): Content {
    const value = knownValue(node, name);
    if (!value) this.index.lost(node, `${name} is not a known type, so it takes any JSON.`);
    else if (value.type === 'float64' && /Type$/.test(name) && node.name === 'element') {
      this.index.note(node, ENCODING.get('uom')!);
    }
    return { value: value ?? { type: 'json' } };
  }

  private baseOf(derivation: XmlNode, attribute = 'base'): Constraints {
    const name = derivation.attributes.get(attribute);
    const type = childNamed(derivation, 'simpleType') ?? this.index.find('type', derivation, name);
    return (type ? this.readType(type) : this.builtIn(derivation, name ?? 'A type')).value;
  }

  private simpleType(type: XmlNode): Content {
    const restriction = childNamed(type, 'restriction');
    if (restriction) return { value: restrict(this.baseOf(restriction), restriction, this.index) };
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
    const known = baseName && !base ? knownValue(owner, baseName) : undefined;
    if (known?.geometry) return { value: known };
    if (baseName && !base && !isKnownNamespace(resolveName(owner, baseName).uri)) {
      this.index.lost(owner, `${baseName} is not defined, so its properties are left out.`);
    }
    const inherited = base && owner.name === 'extension' ? this.readType(base) : undefined;
    const wrapped = inherited ? undefined : this.unwrap(owner);
    if (wrapped) return wrapped;

    const own = this.membersOf(owner);
    if (own.length === 0 && inherited) return { ...inherited };
    const properties = [...(inherited?.value.properties ?? []).map((one) => ({ ...one })), ...own];
    // A type with nothing but link attributes holds an address.
    const isLink = properties.length === 0 && childNamed(owner, 'attribute', 'attributeGroup');
    return { value: isLink ? { type: 'text' } : { type: 'object', properties } };
  }

  /** GML wraps each geometry, feature and object in a property element. The wrapper is no value. */
  private unwrap(owner: XmlNode): Content | undefined {
    const group = childNamed(owner, 'sequence', 'choice');
    const parts = childrenNamed(group, ...PARTICLES);
    const isWrapper = (part: XmlNode): boolean =>
      part.name === 'element' && part.attributes.has('ref') && rangeOf(part)[1] === 1;
    if (!group || rangeOf(group)[1] !== 1 || !parts[0] || !parts.every(isWrapper)) return undefined;
    if (this.attributesOf(owner).length > 0) return undefined;
    if (parts.length === 1) return { ...this.contentOf(parts[0]) };
    const areShapes = parts.every(
      (part) => knownValue(part, part.attributes.get('ref')!)?.geometry,
    );
    return areShapes && group.name === 'choice'
      ? { value: { type: 'geometry', geometry: { type: 'Geometry' } } }
      : undefined;
  }

  private simpleContent(derivation: XmlNode): Content {
    const base = this.baseOf(derivation);
    const attributes = this.attributesOf(derivation);
    const [inner, ...inherited] = base.properties ?? [{ name: 'value', ...base }];
    const value = restrict(inner ?? base, derivation, this.index) as Property;
    value.unit = childrenNamed(derivation, 'attribute').map(unitOf).find(Boolean) ?? value.unit;
    const others = [...inherited.map((one) => ({ ...one })), ...attributes];
    if (others.length > 0) return { value: { type: 'object', properties: [value, ...others] } };

    const type = this.index.find('type', derivation, derivation.attributes.get('base'));
    const isAsIs = type && derivation.name === 'extension' && value.unit === base.unit;
    const { name, ...plain } = value;
    return isAsIs ? { ...this.readType(type) } : { value: plain };
  }
}

function unitOf(attribute: XmlNode): string | undefined {
  if (nameOf(attribute) !== 'uom') return undefined;
  return attribute.attributes.get('fixed') ?? attribute.attributes.get('default');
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
