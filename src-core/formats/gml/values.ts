// The elements of properties that are not shapes.
import type { ResolvedProperty } from '../../model/resolve';
import { convertValue, textOf } from '../../values/convert';
import { valueIn, type Row, type Value } from '../../values/value';
import { occurrencesOf } from '../../constraints/effective';
import { claimNames } from '../xsd/elements';
import { escapeText, isXmlText } from '../../xml/print';

/** A value that a valid document cannot hold as it is. The message follows the property's name. */
export class Misfit extends Error {}

/** Gives whole lines, or throws a Misfit. */
export type ValuePrinter = (value: Value) => string;

export function valuePrinter(
  property: ResolvedProperty,
  prefix: string,
  name: string,
  indent: string,
): ValuePrinter {
  const tag = `${prefix}:${name}`;
  const [start, end] = [`${indent}<${tag}>`, `</${tag}>\n`];
  const nil = `${indent}<${tag} xsi:nil="true"/>\n`;
  const { fewest, most } = occurrencesOf(property);
  const content =
    property.type === 'object' ? objectPrinter(property, prefix, indent) : textPrinter(property);
  const printOne: ValuePrinter = (value) => {
    if (value !== null) return start + content(value) + end;
    if (property.nillable) return nil;
    throw new Misfit('lacks a required value; give it one, or make it optional or nillable');
  };
  if (!property.list) {
    return (value) => (value === null && fewest === 0 && !property.nillable ? '' : printOne(value));
  }
  return (value) => {
    const items = Array.isArray(value) ? value : value === null ? [] : [value];
    if (items.length >= fewest && items.length <= most) return items.map(printOne).join('');
    throw new Misfit('has too few or too many values');
  };
}

function textPrinter(property: ResolvedProperty): ValuePrinter {
  const { type } = property;
  if (type === 'geometry') {
    return () => {
      throw new Misfit('has a shape inside a nested value, which the GML export does not write');
    };
  }
  if (type !== 'text' && type !== 'json') {
    return (value) => (typeof value === 'number' ? spellNumber(value) : textOf(value));
  }
  return (value) => {
    const text = textOf(value);
    if (!isXmlText(text)) throw new Misfit('has a control character, which XML cannot hold');
    if (text === '' && property.default) {
      throw new Misfit('is an empty text, which XML would read as its default');
    }
    return escapeText(text);
  };
}

function spellNumber(value: number): string {
  return Number.isFinite(value) ? String(value) : String(value).replace('Infinity', 'INF');
}

function objectPrinter(property: ResolvedProperty, prefix: string, indent: string): ValuePrinter {
  const members = property.properties ?? [];
  const known = new Set(members.map(({ name }) => name));
  const printers = claimNames(members).map((name, index) =>
    valuePrinter(members[index]!, prefix, name, `${indent}  `),
  );
  return (value) => {
    if (typeof value !== 'object' || Array.isArray(value)) throw new Misfit('is not an object');
    const row = value as Row;
    if (Object.keys(row).some((key) => !known.has(key) && row[key] !== null)) {
      throw new Misfit('has a nested property that the design lacks');
    }
    const lines = members.map((one, at) => printers[at]!(converted(valueIn(row, one.name), one)));
    const content = lines.join('');
    return content && `\n${content}${indent}`;
  };
}

/** Nested values arrive as the source spells them. */
function converted(value: Value, property: ResolvedProperty): Value {
  const convertOne = (item: Value): Value => {
    const result = convertValue(item, property.type);
    if (result.ok) return result.value;
    throw new Misfit(`has a nested ${property.name} that is not of type ${property.type}`);
  };
  return property.list && Array.isArray(value) ? value.map(convertOne) : convertOne(value);
}
