import type { Code, Property, Scalar } from '../model/project';
import { pathOfKey, type ResolvedProperty } from '../model/resolve';
import { convertValue } from '../values/convert';
import type { DiagnosticList } from '../model/diagnostic-list';
import { takesConstraint, VALUE_KEYS, type TypedConstraint, type ValueKey } from './table';

/** The constraints that apply to one value of a property, with literals in their one spelling. */
export interface Rules {
  length?: number;
  precision?: number;
  /** As in SQL, it is 0 where only a precision is stated. */
  scale?: number;
  min?: Scalar;
  max?: Scalar;
  pattern?: string;
  timeZone?: boolean;
  codes?: Code[];
  default?: Scalar;
  /** For a date it is "today". It wins over `default`, which is then absent. */
  defaultTo?: Property['defaultTo'];
}

/** The keys that make up the rules, and so narrow a shared property type. */
const RULE_KEYS = ['type', ...VALUE_KEYS, 'geometry', 'properties'] as const;

/** Leaves out, and reports, any literal that is not of the property's type. */
export function rulesOf(property: ResolvedProperty, findings: DiagnosticList): Rules {
  const { type } = property;
  const stated = <Key extends TypedConstraint>(key: Key): ResolvedProperty[Key] | undefined =>
    property[key] !== undefined && takesConstraint(type, key) ? property[key] : undefined;
  const literal = (key: keyof Property, value: Scalar | undefined): Scalar | undefined => {
    if (value === undefined) return undefined;
    const converted = convertValue(value, type);
    if (converted.ok && typeof converted.value !== 'object') return converted.value;
    findings.dropped(property, key, `${JSON.stringify(value)} is not a value of type ${type}.`);
    return undefined;
  };

  const codes = new Map<Scalar, Code>();
  for (const code of stated('values') ?? []) {
    const value = literal('values', code.value);
    if (value !== undefined && !codes.has(value)) codes.set(value, { ...code, value });
  }
  const defaultTo = property.list ? undefined : stated('defaultTo');
  const precision = stated('precision');
  const scale = stated('scale') ?? (precision === undefined ? undefined : 0);
  return {
    length: stated('length'),
    precision,
    scale: scale === undefined ? undefined : Math.min(scale, precision ?? scale),
    min: literal('min', stated('min')),
    max: literal('max', stated('max')),
    pattern: stated('pattern') || undefined,
    timeZone: stated('timeZone'),
    codes: codes.size > 0 ? [...codes.values()] : undefined,
    default: defaultTo ? undefined : literal('default', stated('default')),
    defaultTo: defaultTo && type === 'date' ? 'today' : defaultTo,
  } satisfies Record<Exclude<ValueKey, 'values'> | 'codes' | 'default' | 'defaultTo', unknown>;
}

/** The value constraints that a property sets and that are in effect, for reports of loss. */
export function keysInEffect(property: ResolvedProperty, rules: Rules): ValueKey[] {
  return VALUE_KEYS.filter(
    (key) => property[key] !== undefined && rules[key === 'values' ? 'codes' : key] !== undefined,
  );
}

/** The fewest and most values; `most` may be Infinity. */
export function occurrencesOf(property: ResolvedProperty): { fewest: number; most: number } {
  const most = property.maxOccurs === 'unbounded' ? Infinity : (property.maxOccurs ?? 1);
  const fewest = Math.max(property.minOccurs ?? 0, property.required ? 1 : 0);
  return { fewest: Math.min(fewest, most), most };
}

/** Whether the values of a property are exactly those of its shared property type. */
export function usesSharedTypeAsIs(property: ResolvedProperty): boolean {
  return (
    property.sharedPath !== undefined &&
    RULE_KEYS.every((key) => property.declared[key] === undefined)
  );
}

/** Reports that a format stores a computed value like any other. */
export function reportComputed(property: ResolvedProperty, findings: DiagnosticList): void {
  if (!property.expression) return;
  findings.dropped(property, 'expression', 'It holds the computed value as an ordinary one.');
}

/** For a schema of documents in `encoding`, which has no measures and cannot check validity. */
export function reportMeasuresAndValidity(
  property: ResolvedProperty,
  encoding: string,
  findings: DiagnosticList,
): void {
  const { name, geometry } = property;
  const path = pathOfKey(property, 'geometry');
  if (geometry?.m) {
    const message = `${encoding} has no place for the measures of ${name}.`;
    findings.add('warning', 'dropped', `${path}/m`, message);
  }
  if (geometry?.valid) {
    const message = `${findings.format} cannot check that the shapes of ${name} are valid.`;
    findings.add('warning', 'not-enforced', `${path}/valid`, message);
  }
}
