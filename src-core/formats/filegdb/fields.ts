// https://pro.arcgis.com/en/pro-app/latest/help/data/geodatabases/overview/arcgis-field-data-types.htm
import { reportComputed, rulesOf } from '../../constraints/effective';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Code, Scalar, ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { NameScope } from '../../targets/name-scope';
import { reportStoredAs } from '../../targets/plain-files';
import { INTEGER_RANGES } from '../../values/convert';
import { instantOf } from '../../values/temporal';
import { isXmlText } from '../../xml/print';
import type { GdbDomain, GdbField, GdbType } from './plan';

export const CHECKED = 'The rows that are exported are checked; later edits are not.';
export const LONGEST_ALIAS = 255;

/** A double gives this many digits back as they were. */
const EXACT_DIGITS = 15;
/** What GDAL gives a text without a length. */
export const OPEN_LENGTH = 65_536;

const TYPES: Partial<Record<ValueType, [type: GdbType, form?: string]>> = {
  text: ['String'],
  boolean: ['SmallInteger', 'a short integer, 0 or 1'],
  int16: ['SmallInteger'],
  int32: ['Integer'],
  float32: ['Single'],
  float64: ['Double'],
  date: ['Date', 'a date and time, at midnight'],
  datetime: ['Date'],
  uuid: ['GUID'],
  binary: ['Blob'],
};
/** A range needs both ends. One of dates is an error to GDAL before 3.8. */
const LIMITS: Partial<Record<GdbType, readonly [Scalar, Scalar]>> = {
  SmallInteger: INTEGER_RANGES.int16,
  Integer: INTEGER_RANGES.int32,
  Single: [-3.4e38, 3.4e38],
  Double: [-Number.MAX_VALUE, Number.MAX_VALUE],
};

/** Hands out one domain for each name and content. */
export class GdbDomains {
  private readonly found = new Map<string, GdbDomain>();
  private readonly names = new NameScope([], 255, true);

  add(domain: GdbDomain): GdbDomain {
    const { name, type, codes, min, max } = domain;
    const key = JSON.stringify([name, type, codes?.map(({ value }) => value), min, max]);
    const legal = name.replace(/['"\p{Cc}\p{Cs}]/gu, '_');
    if (!this.found.has(key)) this.found.set(key, { ...domain, name: this.names.claim(legal) });
    return this.found.get(key)!;
  }
}

/** `isObjectId` says that its values are object ids, which have 32 bits. */
export function planField(
  property: ResolvedProperty,
  name: string,
  isObjectId: boolean,
  findings: DiagnosticList,
): GdbField & { allowed?: Omit<GdbDomain, 'name'> } {
  reportComputed(property, findings);
  if (property.unit) findings.dropped(property, 'unit', 'It has no place for units.');
  if (property.generated)
    findings.dropped(property, 'generated', 'It numbers only its object ids.');
  if ((property.title?.length ?? 0) > LONGEST_ALIAS)
    findings.dropped(property, 'title', `An alias has at most ${LONGEST_ALIAS} characters.`);
  if (property.list || property.type === 'object' || property.type === 'json') {
    reportStoredAs(property, 'JSON text, whose content it does not check', findings);
    return { name, property, type: 'String' };
  }

  const rules = rulesOf(property, findings);
  const type = isObjectId ? 'Integer' : typeOf(property, findings);
  const stored = (value: Scalar): Scalar => storedValue(value, type);
  const field = { name, property, type, length: type === 'String' ? rules.length : undefined };
  if (rules.pattern) findings.unenforced(property, 'pattern', CHECKED);
  if (type === 'Blob' && rules.length) findings.unenforced(property, 'length', CHECKED);
  if (rules.defaultTo) findings.dropped(property, 'defaultTo', 'It cannot read the clock.');
  const isPlain = type !== 'GUID' && type !== 'Blob';
  if (!isPlain && rules.default !== undefined)
    findings.dropped(property, 'default', 'Such a field has none.');
  const initial = isPlain && rules.default !== undefined ? stored(rules.default) : undefined;

  const [lowest, highest] = LIMITS[type] ?? [];
  let allowed: Omit<GdbDomain, 'name'> | undefined;
  if (rules.codes && isPlain && rules.codes.every(({ value }) => isXmlText(String(value)))) {
    allowed = { type, codes: storedCodes(rules.codes, type) };
  } else if (rules.codes) findings.unenforced(property, 'values', CHECKED);
  else if (lowest !== undefined && (rules.min ?? rules.max) !== undefined) {
    allowed = { type, min: stored(rules.min ?? lowest), max: stored(rules.max ?? highest!) };
  } else {
    for (const key of ['min', 'max'] as const)
      if (rules[key] !== undefined) findings.unenforced(property, key, CHECKED);
  }
  return { ...field, default: initial, allowed };
}

/** A shared property type gives its name to one domain for all that take its values. */
export function domainNameOf({ property, name }: GdbField, table: string): string {
  const { values, min, max } = property.declared;
  const isOwn = (values ?? min ?? max) !== undefined;
  return (isOwn ? undefined : property.propertyType) ?? `${table}_${name}`;
}

export function storedCodes(codes: Code[], type: GdbType): Code[] {
  return codes.map((code) => ({ ...code, value: storedValue(code.value, type) }));
}

function storedValue(value: Scalar, type: GdbType): Scalar {
  if (type !== 'Date') return typeof value === 'boolean' ? Number(value) : value;
  const text = String(value);
  return text.includes('T') ? instantOf(text).slice(0, 19) : `${text}T00:00:00`;
}

function typeOf(property: ResolvedProperty, findings: DiagnosticList): GdbType {
  const { type, min, max, precision = Infinity, path } = property;
  if (type === 'int64') {
    const [lowest, highest] = INTEGER_RANGES.int32;
    if (Number(min) >= lowest && Number(max) <= highest) return 'Integer';
    const form = 'a double. A row with a number beyond 2^53 does not fit; none is rounded';
    reportStoredAs(property, form, findings);
    return 'Double';
  }
  if (type === 'decimal' && precision <= EXACT_DIGITS) {
    reportStoredAs(property, 'a double, which keeps all of its digits', findings);
    return 'Double';
  }
  if (type === 'datetime') {
    const message = `${findings.format} holds dates and times without a zone. One that has a zone is written in UTC.`;
    findings.note('time-zone-dropped', path, message);
  }
  const [stored, form] = TYPES[type] ?? ['String', 'text'];
  if (form) reportStoredAs(property, form, findings);
  return stored;
}
