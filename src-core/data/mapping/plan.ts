// Decides where each property of a type gets its values, before any row is read.
import type { Diagnostic } from '../../model/diagnostic';
import { child } from '../../model/pointer';
import type { Property } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { counted, freeName } from '../../util/text';
import { compileExpression, type Expression } from '../../values/expression';
import { orderComputed } from '../../values/expression/order';
import type { LayerSchema } from '../store';
import { missingField } from './missing-field';

export type Step = { property: ResolvedProperty } & (
  | { kind: 'field'; field: Property }
  | { kind: 'computed'; expression: Expression; inputs: string[] }
  /** The source lacks the field: every row has the default, or no value. */
  | { kind: 'absent' }
  /** The expression cannot be run: no row has a value, and none is blamed for it. */
  | { kind: 'broken' }
);

export interface DesignPlan {
  /** By property name; a computed property comes after those it reads. */
  steps: Map<string, Step>;
  diagnostics: Diagnostic[];
}

const MOST_NAMED_FIELDS = 8;
/** As in properties['pop_' + properties.year], which may read any property. */
const COMPUTED_NAME = /properties\s*\[(?!\s*(?:'[^']*'|"[^"]*")\s*\])/;

export function planDesign(type: ResolvedType, schema: LayerSchema): DesignPlan {
  const steps = new Map<string, Step>();
  const plain = type.properties.filter((property) => property.expression === undefined);
  const fields = matchFields(type, plain, schema);
  for (const property of plain) {
    const field = fields.get(property);
    if (steps.has(property.name)) continue;
    steps.set(
      property.name,
      field ? { kind: 'field', property, field } : { kind: 'absent', property },
    );
  }

  const read = new Set(fields.values());
  const unread = schema.properties.filter((field) => !read.has(field));
  // A new property that has the name of another's field has not lost one.
  const isNew = ({ from, name }: ResolvedProperty): boolean =>
    from === undefined && [...read].some((field) => field.name === name);
  const diagnostics = [
    ...plain.flatMap((property) =>
      fields.has(property) || isNew(property) ? [] : missingField(type, property, unread),
    ),
    ...addComputed(type, steps),
    ...unreadFields(type, schema, unread),
  ];
  return { steps, diagnostics };
}

function matchFields(
  type: ResolvedType,
  properties: ResolvedProperty[],
  schema: LayerSchema,
): Map<ResolvedProperty, Property> {
  const byName = new Map(schema.properties.map((field) => [field.name, field]));
  const matches = new Map<ResolvedProperty, Property>();
  for (const property of properties) {
    let field = byName.get(property.from ?? property.id ?? property.name);
    if (property === type.geometry && property.from === undefined && field?.type !== 'geometry') {
      field = schema.properties.find((candidate) => candidate.type === 'geometry');
    }
    if (field) matches.set(property, field);
  }
  // Looser matches come last, so that a new property never takes the field of a renamed one.
  const taken = new Set(matches.values());
  const match = (property: ResolvedProperty, field: Property | undefined): void => {
    if (!field || matches.has(property) || taken.has(field)) return;
    matches.set(property, field);
  };
  for (const property of properties) {
    if (property.from === undefined) match(property, byName.get(property.name));
  }
  for (const field of matches.values()) taken.add(field);
  const inAnyCase = new Map<string, Property | undefined>();
  for (const field of schema.properties.filter((one) => !taken.has(one))) {
    const key = field.name.toLowerCase();
    // Of two fields that differ only in letter case, neither is the obvious one.
    inAnyCase.set(key, inAnyCase.has(key) ? undefined : field);
  }
  for (const property of properties) {
    const { from, id, name } = property;
    for (const wanted of [from ?? id ?? name, from ?? name]) {
      match(property, inAnyCase.get(wanted.toLowerCase()));
    }
  }
  return matches;
}

function addComputed(type: ResolvedType, steps: Map<string, Step>): Diagnostic[] {
  const numeric = new Set(type.properties.filter((p) => isNumeric(p.type)).map((p) => p.name));
  const attributes = [...steps.keys()].filter(
    (name) => steps.get(name)!.property.type !== 'geometry',
  );
  for (const property of orderComputed(type).order) {
    if (steps.has(property.name) || property.type === 'geometry') continue;
    const expression = compileExpression(property.expression!, { numeric });
    const named = expression.properties.filter((name) => steps.has(name));
    const inputs = COMPUTED_NAME.test(property.expression!) ? [...named, ...attributes] : named;
    steps.set(property.name, { kind: 'computed', property, expression, inputs });
  }
  return type.properties
    .filter((property) => !steps.has(property.name))
    .map((property) => {
      steps.set(property.name, { kind: 'broken', property });
      return {
        code: 'not-computed',
        severity: 'warning',
        message: `${property.name} stays empty and unchecked until its expression, and those it reads, can be run.`,
        path: child(property.path, 'expression'),
      };
    });
}

function unreadFields(type: ResolvedType, schema: LayerSchema, unread: Property[]): Diagnostic[] {
  if (unread.length === 0) return [];
  const taken = new Set(
    type.properties.flatMap(({ id, name }) => [name.toLowerCase(), (id ?? name).toLowerCase()]),
  );
  const changes = unread.map(({ propertyType, ...field }) => {
    const name = freeName(field.name, (candidate) => taken.has(candidate.toLowerCase()));
    taken.add(name.toLowerCase());
    const shared = schema.propertyTypes?.find((candidate) => candidate.name === propertyType);
    const from = name === field.name ? undefined : field.name;
    // A source's declared widths and relations may not hold for its rows or in this project.
    const {
      type: valueType,
      title,
      description,
      geometry,
      values,
      properties,
      maxOccurs,
    } = { ...shared, ...field };
    const kept = {
      name,
      title,
      description,
      type: valueType,
      values,
      maxOccurs,
      geometry,
      properties,
      from,
    };
    const value = Object.fromEntries(Object.entries(kept).filter(([, one]) => one !== undefined));
    return { path: child(type.path, 'properties', '-'), value };
  });
  const names = unread.slice(0, MOST_NAMED_FIELDS).map((field) => field.name);
  if (unread.length > names.length) names.push('…');
  return [
    {
      code: 'unread-fields',
      severity: 'info',
      message: `${type.name} leaves out ${counted(unread.length, 'field')} of its source: ${names.join(', ')}.`,
      path: child(type.path, 'source'),
      fixes: [{ label: `Add ${counted(unread.length, 'property', 'properties')}`, changes }],
    },
  ];
}
