// Takes the values out of a feature's element, as its binding lays them out.
import { leavesOf, NIL_REASON, routeOf, type Leaf } from '../../../../src-core/formats/xsd/binding';
import type { ValueType } from '../../../../src-core/model/project';
import type { XmlPart } from '../../../../src-core/model/xml-binding';
import { convertValue } from '../../../../src-core/values/convert';
import type { Row, Value } from '../../../../src-core/values/value';
import type { Element } from './xml-stream';

/** What a pass over the features does with all that is not a plain value. */
export interface Visitor {
  /** The values are not converted, as only their presence counts. */
  isSurvey: boolean;
  /** Null stands for an element without a shape, and ends a run of shapes. */
  shape(part: XmlPart, element: Element | null): void;
  /** A feature that stands where a link to it could. */
  feature(element: Element): void;
  /** An element, or an attribute as "@name", that the binding has no place for. */
  unread(name: string): void;
  /** A value that had to be changed or left out, or that does not fit its type. */
  changed(change: 'zone' | 'infinite' | 'misfit'): void;
  markupOf(element: Element): string;
}

export type BodyReader = (element: Element, visitor: Visitor) => Row;

interface Child extends Leaf {
  /** The wrappers below the first element. */
  steps: string[];
  attribute?: string;
  qualifiers: [name: string, part: XmlPart][];
  body?: BodyReader;
  /** Its nested object, which shapes alone do not make. */
  hasValue: boolean;
}

/** These say how a value is encoded, or what can be worked out from it. */
const ENCODING = /^(?:xsi:.*|gml:(?:id|boundedBy)|xlink:type|owns|aggregationType|frame|srs\w+)$/;
const ZONE = /(?<=\d\d:\d\d:[\d.]+|^\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)$/;
/** These are spelled as `convertValue` would, which is slower. */
const PLAIN: Partial<Record<ValueType, RegExp>> = {
  decimal: /^(?:-?[1-9]\d{0,30}|0)(?:\.\d{0,30}[1-9])?$/,
  date: /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/,
};
/** Objects without a prototype of their own are slow, and a name may be "__proto__". */
const BARE = Object.create(null) as object;
const NOT_FINITE = /^(?:[+-]?INF|NaN)$/;

/** `outerAttributes` are those of the element that its own reader takes. */
export function bodyReader(
  parts: XmlPart[],
  outerAttributes: (string | undefined)[] = [],
): BodyReader {
  const leaves = leavesOf(parts);
  const children = new Map<string, Child[]>();
  const attributes = new Map<string, XmlPart>();
  const text = parts.find(({ path }) => path === '.');
  for (const leaf of [...leaves, ...leavesOf(text?.attributes ?? [])]) {
    const { elements, attribute } = routeOf(leaf.part);
    const [first, ...steps] = elements.map(({ name }) => name);
    if (first !== undefined)
      children.set(first, [...(children.get(first) ?? []), childOf(leaf, steps, attribute)]);
    else if (attribute !== undefined) attributes.set(attribute, leaf.part);
  }
  const shapes = leaves.filter(({ part }) => part.shape);

  return (element, visitor) => {
    const row = Object.create(BARE) as Row;
    for (const [name, value] of element.attributes ?? []) {
      const part = attributes.get(name);
      if (part?.property) row[part.property] = valueOf(value, part, visitor);
      else if (!part && !outerAttributes.includes(name)) leaveOut(name, '@', visitor);
    }
    if (text) row[text.property!] = valueOf(element.text, text, visitor);

    let [last, count]: [Child | undefined, number] = [undefined, 0];
    let filled: XmlPart[] | undefined;
    for (const inner of element.children) {
      const named = children.get(inner.name);
      // A name that is declared twice belongs to the first declaration that has room for it.
      const child = named?.find((one) =>
        one === last ? count < one.most : one.most > 1 || !(one.part.property! in row),
      );
      if (!child) {
        leaveOut(inner.name, '', visitor);
        continue;
      }
      count = child === last ? count + 1 : 1;
      last = child;
      if (readChild(child, inner, row, visitor)) (filled ??= []).push(child.part);
    }
    for (const { part, most } of shapes) {
      if (most > 1 || !filled?.includes(part)) visitor.shape(part, null);
    }
    return row;
  };
}

function childOf(leaf: Leaf, steps: string[], attribute: string | undefined): Child {
  const { parts, attributes = [], nilReason, property } = leaf.part;
  const qualifiers = attributes.map((one): [string, XmlPart] => [routeOf(one).attribute!, one]);
  const body = parts && bodyReader(parts, [nilReason]);
  return { ...leaf, steps, attribute, qualifiers, body, hasValue: !leaf.part.shape && !!property };
}

/** Returns whether it found a shape. */
function readChild(child: Child, element: Element, row: Row, visitor: Visitor): boolean {
  const { part, steps, attribute, qualifiers, body } = child;
  const nil = element.attributes?.get('xsi:nil')?.trim();
  const isNil = nil === 'true' || nil === '1';
  const reason = part.nilReason && element.attributes?.get(part.nilReason);
  if (reason) ((row[NIL_REASON] ??= Object.create(BARE) as Row) as Row)[part.property!] = reason;

  let holder: Element | undefined = element;
  for (const step of steps) {
    for (const { name } of holder?.children ?? []) if (name !== step) leaveOut(name, '', visitor);
    holder = holder?.children.find(({ name }) => name === step);
  }
  const isWhole = part.spelling === 'inline' || (body && !isNil);
  if (holder !== element) leaveOutAttributes(element, child, visitor);
  if (holder && !isWhole) leaveOutAttributes(holder, child, visitor);
  for (const [name, qualifier] of qualifiers) {
    if (qualifier.property)
      put(row, qualifier.property, holder?.attributes?.get(name) ?? null, child);
  }

  let value: Value = null;
  if (holder && !isNil) {
    if (part.shape) {
      const isInline = part.spelling === 'inline';
      const shape = isInline ? { ...holder, name: `gml:${part.shapeElement}` } : holder.children[0];
      if (shape) visitor.shape(part, shape);
      return shape !== undefined;
    }
    if (body) value = body(holder, visitor);
    else if (attribute !== undefined) value = attributeOf(holder, attribute, part, visitor);
    else if (part.type === 'json' && holder.children.length > 0) {
      value = holder.children.map((one) => visitor.markupOf(one)).join('');
    } else {
      for (const { name } of holder.children) leaveOut(name, '', visitor);
      value = valueOf(holder.text, part, visitor);
    }
  }
  if (child.hasValue) put(row, part.property!, value, child);
  return false;
}

function attributeOf(holder: Element, name: string, part: XmlPart, visitor: Visitor): Value {
  const [inline] = holder.children;
  let text = holder.attributes?.get(name);
  if (inline && name === 'xlink:href') {
    visitor.feature(inline);
    const id = inline.attributes?.get('gml:id') ?? inline.attributes?.get('fid');
    text ??= id && `#${id}`;
  }
  if (text === undefined) return null;
  return part.spelling === 'link' && /^#[^:/#]+$/.test(text) ? text.slice(1) : text;
}

function put(row: Row, key: string, value: Value, { most }: Child): void {
  if (most > 1) ((row[key] ??= []) as Value[]).push(value);
  else row[key] = value;
}

function leaveOutAttributes({ attributes }: Element, child: Child, visitor: Visitor): void {
  if (!attributes || !visitor.isSurvey) return;
  for (const name of attributes.keys()) {
    const isRead = name === child.attribute || name === child.part.nilReason;
    if (!isRead && !child.qualifiers.some(([one]) => one === name)) leaveOut(name, '@', visitor);
  }
}

function leaveOut(name: string, mark: string, visitor: Visitor): void {
  if (visitor.isSurvey && !ENCODING.test(name)) visitor.unread(mark + name);
}

/** What does not fit its type stays as it is written, for the checks to report. */
function valueOf(given: string, { type = 'text', spelling }: XmlPart, visitor: Visitor): Value {
  if (type === 'text' || type === 'json') return given;
  let text = given.trim();
  if (text === '' || visitor.isSurvey) return text || null;
  if (PLAIN[type]?.test(text)) return text;
  if (type === 'float32' || type === 'float64') {
    const number = Number(text);
    // XML Schema rounds what has more digits than the type keeps.
    const isTooFine = type === 'float32' && !convertValue(number, type).ok;
    if (Number.isFinite(number)) return isTooFine ? Math.fround(number) : number;
    const isValid = NOT_FINITE.test(text);
    visitor.changed(isValid ? 'infinite' : 'misfit');
    return isValid ? null : given;
  }
  if (type === 'int16' || type === 'int32' || type === 'int64') {
    if (/^-?\d{1,4}$/.test(text) || (type !== 'int16' && /^-?\d{1,9}$/.test(text)))
      return Number(text);
  } else if (type === 'binary') {
    text =
      spelling === 'hex' ? Buffer.from(text, 'hex').toString('base64') : text.replace(/\s+/g, '');
  } else if ((type === 'date' || type === 'time') && text.length > 8 && ZONE.test(text)) {
    if (!text.endsWith('Z') || type === 'time') visitor.changed('zone');
    text = text.replace(ZONE, '');
  }
  const result = convertValue(text, type);
  if (!result.ok) visitor.changed('misfit');
  return result.ok ? result.value : given;
}
