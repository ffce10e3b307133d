import type { Scalar, ValueType } from '../../model/project';
import { pathOfKey, type ResolvedProperty } from '../../model/resolve';
import { exportPattern } from '../../values/pattern';
import { XSD_REGEX } from '../../values/pattern/print';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { describe } from '../../targets/notes';
import type { Rules } from '../../constraints/effective';
import { annotation, isXmlText, xs, type XmlElement } from '../../xml/print';

export type SimpleType = Exclude<ValueType, 'geometry' | 'object'>;

export const BUILT_INS: Record<SimpleType, string> = {
  text: 'xs:string',
  boolean: 'xs:boolean',
  int16: 'xs:short',
  int32: 'xs:int',
  int64: 'xs:long',
  float32: 'xs:float',
  float64: 'xs:double',
  decimal: 'xs:decimal',
  date: 'xs:date',
  time: 'xs:time',
  datetime: 'xs:dateTime',
  uuid: 'xs:string',
  json: 'xs:string',
  binary: 'xs:base64Binary',
};

export const UUID_PATTERN = '[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}';

export function digitsPattern(wholeDigits: number): string {
  return `[+\\-]?0*[0-9]{0,${wholeDigits}}(\\.[0-9]*)?`;
}

export function facetsOf(
  property: ResolvedProperty,
  rules: Rules,
  findings: DiagnosticList,
): XmlElement[] {
  const facets: XmlElement[] = [];
  const add = (name: string, value: Scalar | undefined): void => {
    if (value !== undefined) facets.push(xs(name, { value: String(value) }));
  };
  add('maxLength', rules.length);
  add('totalDigits', rules.precision);
  add('fractionDigits', rules.scale);
  // totalDigits alone would let the whole part use the digits that are meant for decimals.
  if (rules.precision !== undefined && rules.scale) {
    add('pattern', digitsPattern(rules.precision - rules.scale));
  }
  add('minInclusive', rules.min);
  add('maxInclusive', rules.max);

  if (property.type === 'uuid') add('pattern', UUID_PATTERN);
  if (property.type === 'json') {
    const message = `XSD has no JSON type, so ${property.name} takes any text.`;
    findings.add('warning', 'widened', pathOfKey(property, 'type'), message);
  }
  if (rules.pattern !== undefined) {
    const pattern = exportPattern(rules.pattern, XSD_REGEX);
    if (pattern.ok) add('pattern', pattern.regex);
    else findings.unenforced(property, 'pattern', pattern.reason);
  }
  for (const { value, label, description } of rules.codes ?? []) {
    if (!isXmlText(String(value))) {
      const message = `XML cannot hold the code ${JSON.stringify(value)} of ${property.name}.`;
      findings.add('warning', 'dropped', pathOfKey(property, 'values'), message);
    }
    const meaning = annotation(describe({ title: label, description }));
    facets.push(xs('enumeration', { value: String(value) }, [meaning]));
  }
  return facets;
}

export function defaultOf(
  property: ResolvedProperty,
  rules: Rules,
  findings: DiagnosticList,
): string | undefined {
  const text = rules.default?.toString();
  if (text === undefined || isXmlText(text)) return text;
  findings.dropped(property, 'default', 'XML cannot hold one of its characters.');
  return undefined;
}
