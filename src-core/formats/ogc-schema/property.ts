import type { ValueType } from '../../model/project';
import { pathOfKey, type ResolvedProperty } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Schema } from '../json/print';
import { BASES, isDemanded, literal, ONE_AT_A_TIME, scalarSchema } from '../json-schema/property';
import { describe, describeGeometry } from '../../targets/notes';
import {
  occurrencesOf,
  reportComputed,
  reportMeasuresAndValidity,
  rulesOf,
  type Rules,
} from '../../constraints/effective';

/** The role keywords of a property, where it has a role. */
export type Roles = (property: ResolvedProperty) => Schema | undefined;

/** The standard advises formats for these. */
const FORMATTED: Partial<Record<ValueType, Schema>> = {
  int16: { type: 'integer', format: 'int32', minimum: -32768, maximum: 32767 },
  int32: { type: 'integer', format: 'int32' },
  int64: { type: 'integer', format: 'int64' },
  float32: { type: 'number', format: 'float' },
  float64: { type: 'number', format: 'double' },
  datetime: { type: 'string', format: 'date-time' },
  json: { type: ['object', 'array', 'string', 'number', 'boolean'] },
};

export function objectSchema(
  properties: readonly ResolvedProperty[],
  roles: Roles,
  findings: DiagnosticList,
): Schema {
  const required = [...new Set(properties.filter(isDemanded).map(({ name }) => name))];
  const members = properties.map((property, index) => {
    const schema = { ...propertySchema(property, roles, findings), 'x-ogc-propertySeq': index + 1 };
    return [property.name, schema] as const;
  });
  return {
    type: 'object',
    required: required.length > 0 ? required : undefined,
    properties: new Map(members),
    additionalProperties: false,
  };
}

function propertySchema(
  property: ResolvedProperty,
  roles: Roles,
  findings: DiagnosticList,
): Schema {
  const { type, geometry, list, unit } = property;
  const rules = rulesOf(property, findings);
  const role = roles(property);
  if (property.unique && role?.['x-ogc-role'] !== 'id')
    findings.unenforced(property, 'unique', ONE_AT_A_TIME);
  if (property.references && !role?.['x-ogc-collectionId']) {
    findings.dropped(
      property,
      'references',
      'A reference is a text or whole number that points to the id of a collection, and is no id itself.',
    );
  }
  reportComputed(property, findings);

  let schema = valueSchema(property, rules, roles, findings);
  const initial = literal(rules.default, type);
  if (list) {
    const { fewest, most } = occurrencesOf(property);
    schema = {
      type: 'array',
      minItems: fewest || undefined,
      maxItems: most === Infinity ? undefined : most,
      items: schema,
    };
  }
  const hasMoreToSay = geometry && (geometry.crs ?? geometry.wkt ?? geometry.z ?? geometry.m);
  return {
    title: property.title,
    description: describe(
      { description: property.description },
      hasMoreToSay ? describeGeometry(geometry) : undefined,
    ),
    ...schema,
    default: list && initial !== undefined ? [initial] : initial,
    readOnly: property.generated || property.expression ? true : undefined,
    ...role,
    'x-ogc-unit': isNumeric(type) ? unit : undefined,
  };
}

function valueSchema(
  property: ResolvedProperty,
  rules: Rules,
  roles: Roles,
  findings: DiagnosticList,
): Schema {
  const { name, type, geometry } = property;
  if (type === 'object') return objectSchema(property.properties ?? [], roles, findings);
  if (type === 'geometry') {
    reportMeasuresAndValidity(property, findings.format, findings);
    if (geometry?.crs ?? geometry?.wkt ?? geometry?.z) {
      const message = `${findings.format} has no keyword for the CRS or heights of ${name}; only its description says them.`;
      findings.add('warning', 'dropped', `${pathOfKey(property, 'geometry')}/crs`, message);
    }
    const shape = geometry?.type ?? 'Geometry';
    return { format: `geometry-${shape === 'Geometry' ? 'any' : shape.toLowerCase()}` };
  }
  if (type === 'datetime') {
    findings.note(
      'zone-needed',
      property.path,
      `In ${findings.format}, each date and time has a time zone.`,
    );
  }
  const { anyOf, ...schema } = scalarSchema(
    FORMATTED[type] ?? BASES[type],
    property,
    rules,
    findings,
  );
  return { ...schema, oneOf: anyOf };
}
