// What differs in spelling between SLD 1.0 and Symbology Encoding 1.1, and what both share.
import type { VendorOptions } from '../../model/symbolizer';
import type { Arithmetic, Comparison } from '../../values/cql/tree';
import { element, type Children } from '../../xml/element';
import { escapeText, type XmlElement } from '../../xml/print';

export type SldVersion = '1.0' | '1.1';

export const NAMESPACES = {
  sld: 'http://www.opengis.net/sld',
  se: 'http://www.opengis.net/se',
  ogc: 'http://www.opengis.net/ogc',
  xlink: 'http://www.w3.org/1999/xlink',
  xsi: 'http://www.w3.org/2001/XMLSchema-instance',
};

export const COMPARISON_TAGS: Record<Comparison, string> = {
  '=': 'PropertyIsEqualTo',
  '<>': 'PropertyIsNotEqualTo',
  '<': 'PropertyIsLessThan',
  '<=': 'PropertyIsLessThanOrEqualTo',
  '>': 'PropertyIsGreaterThan',
  '>=': 'PropertyIsGreaterThanOrEqualTo',
};

export const ARITHMETIC_TAGS: Record<Arithmetic, string> = {
  '+': 'Add',
  '-': 'Sub',
  '*': 'Mul',
  '/': 'Div',
};

export type Parameter = string | number | XmlElement | undefined;

export class SldSyntax {
  readonly isSe: boolean;

  constructor(version: SldVersion) {
    this.isSe = version === '1.1';
  }

  tag(
    name: string,
    content?: Children | string,
    attributes?: XmlElement['attributes'],
  ): XmlElement {
    return element(this.isSe ? `se:${name}` : name, content, attributes);
  }

  /** Nothing without a value. */
  value(
    name: string,
    value: Parameter,
    attributes?: XmlElement['attributes'],
  ): XmlElement | undefined {
    if (value === undefined) return undefined;
    return this.tag(name, typeof value === 'object' ? [value] : String(value), attributes);
  }

  parameters(values: Record<string, Parameter>): Children {
    const tag = this.isSe ? 'SvgParameter' : 'CssParameter';
    return Object.entries(values).map(([name, value]) => this.value(tag, value, { name }));
  }

  described({
    name,
    title,
    description,
  }: Partial<Record<'name' | 'title' | 'description', string>>): Children {
    const texts = [this.value('Title', title), this.value('Abstract', description)];
    const wrapped = this.isSe && texts.some(Boolean) ? [this.tag('Description', texts)] : texts;
    return [this.value('Name', name), ...wrapped];
  }

  options(options: VendorOptions = {}): Children {
    return Object.entries(options).map(([name, value]) =>
      this.tag('VendorOption', value, { name }),
    );
  }
}

export function ogc(
  name: string,
  content?: Children | string,
  attributes?: XmlElement['attributes'],
): XmlElement {
  return element(`ogc:${name}`, content, attributes);
}

/** GeoServer trims white space, except in CDATA. */
export function literal(value: string | number): XmlElement {
  const text = String(value);
  if (!/^\s|\s$|\s\s|[\t\n]/.test(text)) return ogc('Literal', text);
  const content = text.replace(/([^\p{Cc}\p{Cs}\ufffe\uffff>]|[\t\n])+|[^]/gu, (run, isPlain) =>
    isPlain ? `<![CDATA[${run}]]>` : escapeText(run),
  );
  return { ...ogc('Literal', content), isMarkup: true };
}
