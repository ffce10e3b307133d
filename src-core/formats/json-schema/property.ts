import type { Scalar, ValueType } from '../../model/project';
import { pathOfKey, type ResolvedProperty } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { exportPattern } from '../../values/pattern';
import { JSON_SCHEMA_REGEX } from '../../values/pattern/print';
import type { DiagnosticList } from '../../model/diagnostic-list';
import { NameScope } from '../../targets/name-scope';
import { describe, describeGeometry, remarksOn } from '../../targets/notes';
import {
  occurrencesOf,
  reportComputed,
  reportMeasuresAndValidity,
  rulesOf,
  usesSharedTypeAsIs,
  type Rules,
} from '../../constraints/effective';
import { claimTargetNames, reportTargetName, type Nameable } from '../../targets/target-names';
import type { Definitions } from './definitions';
import { geometrySchema } from './geometry';
import { Digits, type Json, type Schema } from '../json/print';

export interface Context {
  findings: DiagnosticList;
  definitions: Definitions;
}

export const ONE_AT_A_TIME = 'It looks at one feature at a time.';

// The formats "time" and "date-time" demand a time zone, which a value need not have.
const CLOCK = '([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\\.[0-9]+)?';
const ZONE = '(Z|[+-][0-9]{2}:[0-9]{2})';
const DAY = '[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])';

export const BASES: Record<Exclude<ValueType, 'geometry' | 'object'>, Schema> = {
  text: { type: 'string' },
  boolean: { type: 'boolean' },
  int16: { type: 'integer', minimum: -32768, maximum: 32767 },
  int32: { type: 'integer', minimum: -2147483648, maximum: 2147483647 },
  int64: {
    type: 'integer',
    minimum: new Digits('-9223372036854775808'),
    maximum: new Digits('9223372036854775807'),
  },
  float32: { type: 'number' },
  float64: { type: 'number' },
  decimal: { type: 'number' },
  date: { type: 'string', format: 'date' },
  time: { type: 'string', pattern: `^${CLOCK}$` },
  datetime: { type: 'string', pattern: `^${DAY}T${CLOCK}${ZONE}?$` },
  uuid: { type: 'string', format: 'uuid' },
  json: {},
  binary: { type: 'string', contentEncoding: 'base64' },
};

export const JSON_SCHEMA = 'json-schema';

/** JSON takes any name, so these differ from the design's only where the user chose. */
export function jsonNames(items: readonly Nameable[]): string[] {
  return claimTargetNames(items, JSON_SCHEMA, new NameScope());
}

/** An object with exactly these members. */
export function objectSchema(properties: readonly ResolvedProperty[], context: Context): Schema {
  const names = jsonNames(properties);
  const members = properties.map((property, index) => ({ property, name: names[index]! }));
  for (const { property, name } of members) {
    reportTargetName(property, name, JSON_SCHEMA, context.findings);
  }
  const required = members.filter(({ property }) => isDemanded(property)).map(({ name }) => name);
  return {
    type: 'object',
    required: required.length > 0 ? required : undefined,
    properties: new Map(
      members.map(({ name, property }) => [name, propertySchema(property, context)]),
    ),
    additionalProperties: false,
  };
}

export function propertySchema(property: ResolvedProperty, context: Context): Schema {
  const { findings, definitions } = context;
  reportLosses(property, findings);
  const rules = rulesOf(property, findings);
  const build = (): Schema => valueSchema(property, rules, context);
  let schema =
    usesSharedTypeAsIs(property) && property.type !== 'geometry' && property.type !== 'json'
      ? definitions.refer(property.sharedPath ?? '', property.propertyType ?? '', build)
      : build();
  let initial = literal(rules.default, property.type);

  if (property.list) {
    const { fewest, most } = occurrencesOf(property);
    const maxItems = most === Infinity ? undefined : most;
    schema = { type: 'array', minItems: fewest || undefined, maxItems, items: schema };
    if (initial !== undefined) initial = [initial];
  }
  const shape = property.geometry && describeGeometry(property.geometry);
  return {
    title: property.title,
    description: describe({ description: property.description }, shape, ...remarksOn(property)),
    ...(property.required ? withoutNull(schema) : withNull(schema)),
    default: initial,
    readOnly: property.generated || property.expression ? true : undefined,
  };
}

/** A feature that has not been stored yet has no generated value. */
export function isDemanded(property: ResolvedProperty): boolean {
  return property.required && !property.generated;
}

function valueSchema(property: ResolvedProperty, rules: Rules, context: Context): Schema {
  const { type } = property;
  if (type === 'object') return objectSchema(property.properties ?? [], context);
  if (type === 'geometry') {
    return geometrySchema(property.geometry ?? { type: 'Geometry' }, context.definitions);
  }
  return scalarSchema(BASES[type], property, rules, context.findings);
}

/** The base with the rules of a single value. */
export function scalarSchema(
  base: Schema,
  property: ResolvedProperty,
  rules: Rules,
  findings: DiagnosticList,
): Schema {
  const { type } = property;
  const schema = { ...base };
  if (rules.length !== undefined) {
    schema.maxLength = type === 'binary' ? Math.ceil(rules.length / 3) * 4 : rules.length;
    if (type === 'binary' && rules.length % 3 !== 0) {
      findings.unenforced(property, 'length', 'Base64 text counts bytes in threes.');
    }
  }
  if (rules.pattern !== undefined) {
    const pattern = exportPattern(rules.pattern, JSON_SCHEMA_REGEX);
    if (pattern.ok) schema.pattern = pattern.regex;
    else findings.unenforced(property, 'pattern', pattern.reason);
  }
  for (const [key, keyword] of [
    ['min', 'minimum'],
    ['max', 'maximum'],
  ] as const) {
    if (rules[key] === undefined) continue;
    if (isNumeric(type)) schema[keyword] = literal(rules[key], type);
    else findings.unenforced(property, key, 'It can compare only numbers.');
  }
  if (rules.precision !== undefined) {
    const wholeDigits = rules.precision - (rules.scale ?? 0);
    // Beyond that, validators that read numbers as doubles see infinity.
    if (wholeDigits <= 308) {
      schema.exclusiveMinimum = new Digits(`-1e${wholeDigits}`);
      schema.exclusiveMaximum = new Digits(`1e${wholeDigits}`);
    }
  }
  if (rules.scale === 0) schema.type = 'integer';
  else if (rules.scale !== undefined) {
    findings.unenforced(property, 'scale', 'Validators cannot count decimals exactly.');
  }

  const codes = rules.codes?.map(({ value, label, description }) => ({
    const: literal(value, type) ?? null,
    title: label,
    description,
  }));
  if (codes?.some((code) => code.title ?? code.description)) schema.anyOf = codes;
  else schema.enum = codes?.map((code) => code.const);
  return schema;
}

export function literal(value: Scalar | undefined, type: ValueType): Json | undefined {
  return typeof value === 'string' && isNumeric(type) ? new Digits(value) : value;
}

export function withNull(schema: Schema): Schema {
  const nothing = { type: 'null' };
  const widened = { ...schema };
  if (schema.$ref) return { anyOf: [schema, nothing] };
  if (typeof schema.type === 'string') widened.type = [schema.type, 'null'];
  if (Array.isArray(schema.enum)) widened.enum = [...schema.enum, null];
  if (Array.isArray(schema.anyOf)) widened.anyOf = [...schema.anyOf, nothing];
  return widened;
}

function withoutNull(schema: Schema): Schema {
  const takesAnything = !(schema.type ?? schema.$ref ?? schema.anyOf);
  return takesAnything ? { not: { type: 'null' } } : schema;
}

function reportLosses(property: ResolvedProperty, findings: DiagnosticList): void {
  if (property.unique) findings.unenforced(property, 'unique', ONE_AT_A_TIME);
  if (property.references) findings.unenforced(property, 'references', ONE_AT_A_TIME);
  reportComputed(property, findings);

  const { name, geometry } = property;
  if (!geometry) return;
  const path = pathOfKey(property, 'geometry');
  reportMeasuresAndValidity(property, 'GeoJSON', findings);
  if ((geometry.crs ?? geometry.wkt) && geometry.crs !== 'EPSG:4326') {
    const message = `The CRS of ${name} is only described: GeoJSON readers assume WGS 84.`;
    findings.add('info', 'crs-described', path, message);
  }
}
