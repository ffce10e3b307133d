// Spells single values as XML Schema has them: https://www.w3.org/TR/xmlschema-2/
import type { ResolvedProperty } from '../../model/resolve';
import type { XmlPart } from '../../model/xml-binding';
import { InputError } from '../../util/input-error';
import { convertValue, textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import { valueRules } from '../../constraints/check-value';
import { parseJson } from '../../data/mapping/structured';
import { escapeAttribute, escapeText, isXmlText, xmlName } from '../../xml/print';
import { readXml } from '../../xml/read';
import { allowsMore, asDeclared } from './edits';

/** A value that a valid document cannot hold as it is. The message follows the property's name. */
export class Misfit extends Error {
  /** The property of the feature type that holds the value. */
  property?: string;
}

/** Gives escaped text, or throws a Misfit. */
export type Speller = (value: Value) => string;

const NO_ADDRESS = /%(?![\da-f]{2})|#.*#|^[^/]*[[\]]|^(?![a-z][a-z\d+.-]*:)[^/?#]*:/i;

/** `property` is absent for a nested value that only the source has. */
export function spellerOf(
  part: XmlPart,
  property: ResolvedProperty | undefined,
  { isNested, isAttribute }: { isNested: boolean; isAttribute: boolean },
): Speller {
  if (part.spelling === 'markup' || part.spelling === 'elements') {
    return (value) => spellMarkup(value, part.spelling === 'markup');
  }
  const escape = isAttribute ? escapeAttribute : escapeText;
  const spell = textSpeller(part, !isAttribute && !!property?.default);
  const isLooser = property !== undefined && allowsMore(property, part);
  // Nested values arrive as the source spells them.
  if (!isLooser && !isNested) return (value) => escape(spell(value));

  const type = part.type ?? 'text';
  const rules = isLooser ? valueRules(asDeclared(property, part)) : [];
  return (value) => {
    const result = convertValue(value, type);
    if (!result.ok || result.value === null) {
      const subject = isNested ? `has a nested ${part.property} that is` : 'is';
      throw new Misfit(`${subject} not of type ${type}`);
    }
    const broken = rules.find(({ allows }) => !allows(result.value));
    if (broken) throw new Misfit(`breaks "${broken.rule}" of the XSD for ${part.path}`);
    return escape(spell(result.value));
  };
}

/** Whether every text without control characters can be written as it is. */
export function takesAnyText(part: XmlPart, property: ResolvedProperty): boolean {
  return !part.spelling && !/@(?:uom|gml:id|fid)$/.test(part.path!) && !allowsMore(property, part);
}

function textSpeller({ type = 'text', spelling, path }: XmlPart, hasDefault: boolean): Speller {
  if (spelling === 'hex') return (value) => hexOf(textOf(value));
  if (type !== 'text' && type !== 'json') {
    return (value) => (typeof value === 'number' ? spellNumber(value) : textOf(value));
  }
  const [isId, isUnit] = [path === '@gml:id' || path === '@fid', path === '@uom'];
  return (value) => {
    const text = textOf(value);
    if (!isXmlText(text)) throw new Misfit('has a control character, which XML cannot hold');
    if (text === '' && hasDefault) {
      throw new Misfit('is an empty text, which XML would read as its default');
    }
    if (isId && xmlName(text) !== text) {
      throw new Misfit('is no XML id: start with a letter, and use letters, digits, dots, - and _');
    }
    if (isUnit && !/^\S+$/.test(text))
      throw new Misfit('is no unit: GML takes a symbol without spaces');
    if (spelling && NO_ADDRESS.test(text)) throw new Misfit('is not a valid address (URI)');
    return spelling === 'link' && !/[:/#]/.test(text) ? `#${text}` : text;
  };
}

function spellNumber(value: number): string {
  return Number.isFinite(value) ? String(value) : String(value).replace('Infinity', 'INF');
}

function hexOf(base64: string): string {
  return Array.from(atob(base64), (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0')).join(
    '',
  );
}

/** Only whole, well-formed elements pass as XML, so a value cannot close the element it is in. */
function spellMarkup(value: Value, takesText: boolean): string {
  const given = textOf(value);
  const text = given.startsWith('"') ? textOf(parseJson(given) ?? given) : given;
  if (!text.trimStart().startsWith('<')) {
    if (takesText) return escapeText(text);
    throw new Misfit('must be XML, as the XSD demands an element there');
  }
  try {
    readXml(`<value>${text}</value>`, 'value');
    return text;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new Misfit('is not well-formed XML that declares its namespaces');
  }
}
