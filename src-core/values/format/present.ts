import type { DisplayKind } from '../../model/presentation';
import type { Code } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { isNumeric, VALUE_TYPES } from '../../model/value-types';
import { counted } from '../../util/text';
import { lengthOf } from '../convert';
import { formatString } from './string-format';
import { fillTemplate, templateProperties } from './template';
import { valueIn, type Row, type Value } from '../value';

export interface CalloutEntry {
  property: ResolvedProperty;
  title: string;
  description?: string;
  kind: DisplayKind;
  value: Value;
  text: string;
}

export interface Callout {
  name: string;
  sections: { title?: string; entries: CalloutEntry[] }[];
}

const DURATION_UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
] as const;

export function displayKindOf(property: ResolvedProperty): DisplayKind {
  if (property.display) return property.display;
  if (property.references) return 'relation';
  if (property.values?.length) return 'options';
  if (isNumeric(property.type)) return 'number';
  if (VALUE_TYPES[property.type].family === 'temporal') return 'date';
  return property.type === 'boolean' ? 'boolean' : 'text';
}

export function titleOf(item: ResolvedProperty | ResolvedType, locale?: string): string {
  return translation<{ title?: string }>(item.languages, locale)?.title || item.title || item.name;
}

/** A value as people read it. No value gives no text. */
export function displayText(property: ResolvedProperty, value: Value, locale?: string): string {
  if (value === null) return '';
  const { type, stringFormat, unit, display } = property;
  if (Array.isArray(value) && (type !== 'json' || display)) {
    return value
      .map((item) => displayText(property, item, locale))
      .join(type === 'object' ? '; ' : ', ');
  }
  if (typeof value === 'object') return objectText(property, value as Row, locale);

  const label = labelOf(property, value, locale);
  if (label !== undefined)
    return stringFormat ? formatString(stringFormat, label, { locale, type: 'text' }) : label;
  if (display === 'date' && typeof value === 'number') {
    return formatString(stringFormat || '{0:g}', value, { locale, type: 'datetime' });
  }
  if (stringFormat) {
    const text = formatString(stringFormat, value, { locale, type });
    // A format with words of its own usually spells out the unit.
    return unit && /^\{[^{}]*\}$/.test(stringFormat) ? `${text} ${unit}` : text;
  }
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (display === 'duration' && Number.isFinite(Number(value))) return durationText(Number(value));
  if (display === 'rank') return String(value).replace(',', ' / ');
  if (type === 'binary') return counted(lengthOf(value, type), 'byte');
  if (type === 'datetime') return String(value).replace('T', ' ');
  const text = formatString('{0}', value, { locale, type });
  return unit ? `${text} ${unit}` : text;
}

/** From the name template, else nameLabel or a property called name, else the type's title and the key. */
export function featureName(type: ResolvedType, row: Row, locale?: string): string {
  const { nameTemplate = '' } = type;
  const inputs = templateProperties(nameTemplate);
  const isBlank = inputs.length > 0 && inputs.every((name) => valueIn(row, name) === null);
  const templated = isBlank ? '' : fillTemplate(nameTemplate, row).trim();
  if (templated) return templated;

  const named =
    type.properties.find((property) => property.name === type.style?.nameLabel) ??
    type.properties.find((property) => property.name.toLowerCase() === 'name');
  const name = named && displayText(named, valueIn(row, named.name), locale).trim();
  const key = type.primaryKey.map((part) => valueIn(row, part) ?? '').join(' ');
  return name || `${titleOf(type, locale)} ${key}`.trim();
}

/** What a click on a feature shows. Entries without a value are included, with empty text. */
export function calloutOf(type: ResolvedType, row: Row, locale?: string): Callout {
  const sections = new Map<string | undefined, CalloutEntry[]>([[undefined, []]]);
  for (const property of calloutProperties(type)) {
    const translated = translation(property.languages, locale);
    const section = translated?.section || property.section || undefined;
    const value = valueIn(row, property.name);
    if (!sections.has(section)) sections.set(section, []);
    sections.get(section)!.push({
      property,
      title: titleOf(property, locale),
      description: translated?.description || property.description,
      kind: displayKindOf(property),
      value,
      text: displayText(property, value, locale),
    });
  }
  return {
    name: featureName(type, row, locale),
    sections: [...sections]
      .filter(([, entries]) => entries.length > 0)
      .map(([title, entries]) => ({ title, entries })),
  };
}

function calloutProperties({
  properties,
  propertyOrder,
  showAllProperties,
}: ResolvedType): ResolvedProperty[] {
  const ordered = (propertyOrder ?? []).flatMap(
    (name) => properties.find((one) => one.name === name) ?? [],
  );
  const rest = !propertyOrder?.length || showAllProperties ? properties : [];
  return [...new Set([...ordered, ...rest])].filter(
    (one) => one.type !== 'geometry' && one.visibleInCallOut !== false,
  );
}

/** The exact language, else its base: "nl" serves "nl-BE". */
function translation<T>(languages: Record<string, T> | undefined, locale?: string): T | undefined {
  if (!languages || !locale) return undefined;
  const key = [locale, locale.split('-')[0]!].find((one) => Object.hasOwn(languages, one));
  return key === undefined ? undefined : languages[key];
}

const labelsByList = new WeakMap<Code[], Map<string, string | undefined>>();

function labelOf(
  { values, languages, categories }: ResolvedProperty,
  value: Value,
  locale?: string,
): string | undefined {
  const key = String(value);
  const translated = valueIn(translation(languages, locale)?.options ?? {}, key);
  if (translated) return String(translated);
  if (!values) return typeof value === 'number' ? categories?.[value] : undefined;
  if (!labelsByList.has(values)) {
    labelsByList.set(values, new Map(values.map((code) => [String(code.value), code.label])));
  }
  return labelsByList.get(values)!.get(key) || undefined;
}

function objectText({ properties }: ResolvedProperty, row: Row, locale?: string): string {
  if (!properties) return JSON.stringify(row);
  return properties
    .filter((nested) => nested.type !== 'geometry' && valueIn(row, nested.name) !== null)
    .map(
      (nested) =>
        `${titleOf(nested, locale)}: ${displayText(nested, valueIn(row, nested.name), locale)}`,
    )
    .join(', ');
}

function durationText(milliseconds: number): string {
  let rest = Math.round(Math.abs(milliseconds));
  const parts: string[] = [];
  for (const [unit, size] of DURATION_UNITS) {
    if (rest >= size) parts.push(`${Math.floor(rest / size)} ${unit}`);
    rest %= size;
  }
  if (rest > 0 || parts.length === 0) parts.push(`${rest / 1000} s`);
  return (milliseconds < 0 ? '-' : '') + parts.join(' ');
}
