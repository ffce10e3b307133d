// Prints the attributes and elements of a feature as its binding lays them out.
import type { ResolvedProperty } from '../../model/resolve';
import type { XmlPart } from '../../model/xml-binding';
import { valueIn, type Row, type Value } from '../../values/value';
import { escapeAttribute } from '../../xml/print';
import { allParts, leavesOf, mostOf, NIL_REASON, propertyWithId, routeOf } from '../xsd/binding';
import type { FeatureShapes } from './feature-shapes';
import { Misfit, spellerOf } from './values';

/** The properties that parts can name, and where their elements stand. */
export interface Scope {
  properties: readonly ResolvedProperty[];
  isNested: boolean;
  indent: string;
  /** Told of a required attribute, such as uom, that is written as unknown. */
  onUnknown?(property: ResolvedProperty, attribute: XmlPart): void;
}

/** Gives whole lines or throws a Misfit. Without `shapes` it only tries the other values. */
export type Print = (row: Row, shapes?: FeatureShapes) => string;

interface Printer {
  print: Print;
  hasValue(row: Row, shapes?: FeatureShapes): boolean;
}

const UNKNOWN = 'unknown';
const NO_ITEMS: Value[] = [];
const LACKS = 'lacks a required value; give it one, or make it optional or nillable';

/** What follows the name of an element up to its end tag: attributes, ">" and content. */
export function bodyPrinter(parts: XmlPart[], scope: Scope): Print {
  const isInTag = (part: XmlPart): boolean => !part.group && routeOf(part).elements.length === 0;
  const text = parts.find(({ path }) => path === '.');
  const attributes = [
    ...parts
      .filter((part) => isInTag(part) && part !== text)
      .map((part) => attributePrinter(part, scope)),
    ...(text?.attributes ?? []).map((part) => attributePrinter(part, scope, text)),
  ];
  const inner = { ...scope, indent: `${scope.indent}  ` };
  const elements = parts.filter((part) => !isInTag(part)).map((part) => printerOf(part, inner));
  const ownShapes = leavesOf(parts).filter(({ part }) => part.shape);
  const printText = text && textPrinter(text, scope);

  return (row, shapes) => {
    let tag = '';
    for (const attribute of attributes) tag += attribute(row, 0, false);
    if (printText) return `${tag}>${printText(row)}`;
    for (const leaf of ownShapes) shapes?.enter(leaf);
    let content = '';
    for (const { print } of elements) content += print(row, shapes);
    return content === '' ? `${tag}>` : `${tag}>\n${content}${scope.indent}`;
  };
}

/** Tries the value of one property of a feature type, for the part that holds it. */
export function valueTester(part: XmlPart, most: number, scope: Scope): Print {
  if (routeOf(part).elements.length === 0) {
    const print = attributePrinter({ ...part, minOccurs: 0 }, scope);
    const itemsOf = itemsReader(part, scope);
    return (row) => itemsOf(row).reduce<string>((text, _, at) => text + print(row, at, false), '');
  }
  return elementPrinter({ ...part, maxOccurs: most }, scope).print;
}

function printerOf(part: XmlPart, scope: Scope): Printer {
  if (!part.group) return elementPrinter(part, scope);
  const members = (part.parts ?? []).map((member) => printerOf(member, scope));
  const hasValue: Printer['hasValue'] = (row, shapes) =>
    members.some((one) => one.hasValue(row, shapes));
  const isChoice = part.group === 'choice';
  const names = leavesOf(part.parts ?? [])
    .map(({ part: leaf }) => propertyWithId(scope.properties, leaf.property)?.name ?? leaf.path)
    .join(', ');
  const all: Printer = {
    hasValue,
    print: (row, shapes) => members.map(({ print }) => print(row, shapes)).join(''),
  };
  const rounds = isChoice
    ? members.map((member, at) => roundsPrinter([part.parts![at]!], member, scope))
    : [roundsPrinter(part.parts ?? [], all, scope)];

  const printEmpty: Print = (row, shapes) => {
    if (!part.minOccurs || !shapes) return '';
    if (!isChoice) return all.print(row, shapes);
    for (const { print } of members) {
      try {
        return print(row, shapes);
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
      }
    }
    throw new Misfit(`needs a value in one of ${names}`);
  };
  const print: Print = (row, shapes) => {
    if (!hasValue(row, shapes)) return printEmpty(row, shapes);
    if (!isChoice && mostOf(part) === 1) return all.print(row, shapes);
    const texts = rounds.flatMap((printRounds) => printRounds(row, shapes));
    if (texts.length > mostOf(part))
      throw new Misfit(`has more of ${names} than the XSD allows together`);
    return texts.join('');
  };
  return { print, hasValue };
}

/** Parts that repeat together have a list each. Every round takes the next values of those. */
function roundsPrinter(
  parts: XmlPart[],
  { print, hasValue }: Printer,
  scope: Scope,
): (row: Row, shapes?: FeatureShapes) => string[] {
  const lists = leavesOf(parts).flatMap(({ part, most }) =>
    [part, ...(part.attributes ?? [])].flatMap((one) => {
      const key = part.shape ? undefined : keyOf(one, scope);
      return key === undefined ? [] : { key, most, itemsOf: itemsReader(one, scope) };
    }),
  );
  return (row, shapes) => {
    const texts: string[] = [];
    const rest = lists.map(({ itemsOf }) => [...itemsOf(row)]);
    for (let round = { ...row }; ; round = { ...row, [NIL_REASON]: null }) {
      lists.forEach(({ key, most }, at) => {
        const items = rest[at]!.splice(0, most);
        round[key] = items.length > 1 ? items : (items[0] ?? null);
      });
      const text = hasValue(round, shapes) ? print(round, shapes) : '';
      if (text === '') return texts;
      texts.push(text);
    }
  };
}

function elementPrinter(part: XmlPart, scope: Scope): Printer {
  const property = propertyWithId(scope.properties, part.property);
  const { elements, attribute } = routeOf(part);
  const { indent } = scope;
  const [fewest, most] = [part.minOccurs ?? 0, mostOf(part)];
  const itemsOf = part.shape ? () => NO_ITEMS : itemsReader(part, scope);
  const reasonOf = reasonReader(part, scope);
  const qualifiers = (part.attributes ?? []).map((one) => attributePrinter(one, scope, part));
  const innerShapes = allParts(part.parts).filter(({ shape }) => shape);
  const first = elements[0]!;
  const startOf = (shapes?: FeatureShapes, count = elements.length): string => {
    let text = indent;
    for (let at = 0; at < count; at++) {
      const { name, isIdentified } = elements[at]!;
      text += `${at > 0 ? '>' : ''}<${name}${isIdentified ? ` gml:id="${shapes?.nextId()}"` : ''}`;
    }
    return text;
  };
  const start = elements.some(({ isIdentified }) => isIdentified) ? undefined : startOf();
  const ends = elements.map(({ name }) => `</${name}>`).reverse();
  const end = attribute === undefined ? `${ends.join('')}\n` : `/>${ends.slice(1).join('')}\n`;
  const printBody = contentPrinter(part, property, scope);

  // A nil element still has the attributes that its type requires.
  const required = (elements.length > 1 ? [] : leavesOf(part.parts ?? []))
    .flatMap(({ part: one }) => (one.path === '.' ? (one.attributes ?? []) : one))
    .filter(({ path, minOccurs }) => path!.startsWith('@') && minOccurs)
    .map((one) => attributePrinter(one, { ...scope, properties: [] }, part));
  const printNil = (row: Row, at: number, shapes?: FeatureShapes): string => {
    const reason = reasonOf(row);
    let text = startOf(shapes, 1);
    for (const print of elements.length > 1 ? [] : [...qualifiers, ...required])
      text += print(row, at, true);
    return `${text} xsi:nil="true"${reason === undefined ? '' : ` ${part.nilReason}="${reason}"`}/>\n`;
  };
  const printItem = (item: Value, row: Row, at: number, shapes?: FeatureShapes): string => {
    if (item === null) {
      if (part.nillable) return printNil(row, at, shapes);
      if (part.fallback !== undefined)
        return `${indent}<${first.name}>${escapeAttribute(part.fallback)}</${first.name}>\n`;
      if (!part.parts)
        throw new Misfit(scope.isNested ? `lacks the required ${part.property}` : LACKS);
    }
    let text = start ?? startOf(shapes);
    for (const qualifier of qualifiers) text += qualifier(row, at, false);
    return text + printBody(item ?? {}, shapes) + end;
  };
  const hasShapes = (shapes?: FeatureShapes): boolean =>
    part.shape ? !!shapes?.isWaiting(part) : innerShapes.some((one) => shapes?.hasMore(one));

  const printAll: Print = (row, shapes) => {
    if (!shapes && (part.shape || (innerShapes.length > 0 && !property))) return '';
    const items = itemsOf(row);
    if (items.length > most) throw new Misfit('has too few or too many values');
    let [text, count] = ['', 0];
    for (; count < items.length; count++) text += printItem(items[count]!, row, count, shapes);
    // An element that needs nothing but a shape is there for each shape.
    while (count < most && (items.length === 0 || !scope.isNested) && hasShapes(shapes)) {
      text += printItem({}, row, count++, shapes);
    }
    if (count > 0 && count < fewest) throw new Misfit('has too few or too many values');
    const wanted = count === 0 && reasonOf(row) !== undefined ? Math.max(fewest, 1) : fewest;
    for (; count < wanted; count++) text += printItem(null, row, count, shapes);
    return text;
  };
  return {
    hasValue: (row, shapes) =>
      itemsOf(row).length > 0 || hasShapes(shapes) || reasonOf(row) !== undefined,
    print: scope.isNested ? printAll : blaming(property?.name ?? first.name, printAll),
  };
}

function blaming(name: string, print: Print): Print {
  return (row, shapes) => {
    try {
      return print(row, shapes);
    } catch (error) {
      if (error instanceof Misfit) error.property = name;
      throw error;
    }
  };
}

/** What follows the name and qualifiers of the innermost element. */
function contentPrinter(
  part: XmlPart,
  property: ResolvedProperty | undefined,
  scope: Scope,
): (item: Value, shapes?: FeatureShapes) => string {
  if (part.shape) return (_, shapes) => shapes!.take(part);
  if (part.type === 'geometry') {
    return () => {
      throw new Misfit('has a shape inside a nested value, which the GML export does not write');
    };
  }
  if (!part.parts) {
    const { attribute } = routeOf(part);
    const spell = spellerOf(part, property, { ...scope, isAttribute: attribute !== undefined });
    return attribute ? (item) => ` ${attribute}="${spell(item)}"` : (item) => `>${spell(item)}`;
  }
  const properties = property?.properties ?? [];
  const print = bodyPrinter(part.parts, { ...scope, properties, isNested: true });
  const known = new Set([
    ...properties.flatMap(({ id, name }) => [id, name]),
    ...allParts(part.parts).map((one) => one.property),
    NIL_REASON,
  ]);
  return (item, shapes) => {
    if (typeof item !== 'object' || Array.isArray(item)) throw new Misfit('is not an object');
    for (const key in item) {
      if (!known.has(key) && item[key] !== null) {
        throw new Misfit('has a nested property that the design lacks');
      }
    }
    return print(item as Row, shapes);
  };
}

/** The text of an element that also has attributes. */
function textPrinter(part: XmlPart, scope: Scope): Print {
  const itemsOf = itemsReader(part, scope);
  const property = propertyWithId(scope.properties, part.property);
  const spell = spellerOf(part, property, { ...scope, isAttribute: false });
  return (row) => spell(itemsOf(row)[0] ?? '');
}

/** `owner` is given for an attribute that qualifies its value; `at` counts the owner's items. */
function attributePrinter(
  part: XmlPart,
  scope: Scope,
  owner?: XmlPart,
): (row: Row, at: number, isNil: boolean) => string {
  const name = routeOf(part).attribute!;
  const property = propertyWithId(scope.properties, part.property);
  const qualified = propertyWithId(scope.properties, owner?.property);
  const itemsOf = itemsReader(part, scope);
  const spell = spellerOf(part, property, { ...scope, isAttribute: true });
  const unit = name === 'uom' ? qualified?.unit?.replace(/\s+/g, '_') : undefined;
  const fallback = part.fallback ?? unit ?? part.limits?.values?.[0];
  const isGuess = (part.fallback ?? unit) === undefined;
  const absent = part.minOccurs ? ` ${name}="${escapeAttribute(String(fallback ?? UNKNOWN))}"` : '';
  return (row, at, isNil) => {
    const items = itemsOf(row);
    // One unit serves a whole list.
    const value = items[items.length === 1 ? 0 : at] ?? null;
    if (value !== null) return ` ${name}="${spell(value)}"`;
    if (!part.minOccurs || !isGuess || isNil) return absent;
    if (!owner) throw new Misfit(`lacks the required ${property?.name ?? name}`);
    if (qualified) scope.onUnknown?.(qualified, part);
    return absent;
  };
}

/** A source may hold nested values that the design has no property for. */
function keyOf({ property: id }: XmlPart, { properties, isNested }: Scope): string | undefined {
  return propertyWithId(properties, id)?.name ?? (isNested ? id : undefined);
}

function itemsReader(part: XmlPart, scope: Scope): (row: Row) => Value[] {
  const key = keyOf(part, scope);
  if (key === undefined) return () => NO_ITEMS;
  const property = propertyWithId(scope.properties, part.property);
  const isWhole = property?.type === 'json' && !property.list;
  const isText = (part.type ?? 'text') === 'text' && !part.parts;
  // A nested property that was renamed is still under its id in the source.
  const oldKey = scope.isNested && key !== part.property ? part.property : undefined;
  return (row) => {
    const value = valueIn(row, key) ?? (oldKey === undefined ? null : valueIn(row, oldKey));
    if (value === null || (value === '' && !isText && !isWhole)) return NO_ITEMS;
    return Array.isArray(value) && !isWhole ? value : [value];
  };
}

function reasonReader(part: XmlPart, scope: Scope): (row: Row) => string | undefined {
  const reasons = propertyWithId(scope.properties, NIL_REASON);
  const owner = keyOf({ property: NIL_REASON }, scope);
  const key = propertyWithId(reasons?.properties, part.property)?.name ?? part.property;
  if (!part.nilReason || !part.nillable || !owner || !key) return () => undefined;
  const spell = spellerOf({ spelling: 'uri' }, undefined, { isNested: false, isAttribute: true });
  return (row) => {
    const all = valueIn(row, owner);
    const reason = typeof all === 'object' && all !== null ? valueIn(all as Row, key) : null;
    return reason === null || reason === '' ? undefined : spell(reason);
  };
}
