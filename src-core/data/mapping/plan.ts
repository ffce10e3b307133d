// Decides where each property of a type gets its values, before any row is read.
import type { Diagnostic } from '../../model/diagnostic';
import { effectiveEntry, entryOf, entryPointer, propertiesByPath } from '../../model/mapped-paths';
import type { MappingEntry } from '../../model/mapping';
import { child } from '../../model/pointer';
import type { Property } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { counted, freeName } from '../../util/text';
import { numericNames } from '../../values/computed';
import type { Expression } from '../../values/expression';
import { tryCompile } from '../../values/expression/order';
import type { LayerSchema } from '../store';
import { missingField } from './missing-field';
import { fieldNamed, unknownField } from './source-fields';

export interface Formula {
  expression: Expression;
  /** By the name that the expression uses. */
  fields: Map<string, Property>;
}

type Origin =
  /** With a formula, a shape made from the field's, and so in its CRS. */
  | { kind: 'field'; field: Property; formula?: Formula }
  /** Without a formula, a constant or an object that its members make up. */
  | { kind: 'computed'; formula?: Formula }
  /** The source lacks the field: every row has the default, or no value. */
  | { kind: 'absent'; formula?: undefined }
  /** The expression cannot be run: no row has a value, and none is blamed for it. */
  | { kind: 'broken'; formula?: undefined };

export type Step = Origin & {
  /** With the format, null values and value map of its mapping. */
  property: ResolvedProperty;
  /** As the mapping names it, such as "address.street". */
  path: string;
  entry: MappingEntry;
  /** The nested properties that the mapping fills. */
  members: Step[];
  /** The top-level properties that it and its members are computed from. */
  inputs: string[];
};

export interface DesignPlan {
  /** By property name; a computed property comes after those it reads. */
  steps: Map<string, Step>;
  diagnostics: Diagnostic[];
}

const MOST_NAMED_FIELDS = 8;
/** As in properties['pop_' + properties.year], which may read any property. */
const COMPUTED_NAME = /properties\s*\[(?!\s*(?:'[^']*'|"[^"]*")\s*\])/;
/** The systems in degrees that data mostly comes in. */
const IN_DEGREES =
  /^(?:EPSG:(?:4[1-3]\d\d|4490|461[279]|4674|4937|4979|6318|7844)$|OGC:CRS84|GEOG)/;

export function planDesign(type: ResolvedType, schema: LayerSchema): DesignPlan {
  const planner = new Planner(type, schema);
  const planned = planner.topLevel();
  const steps = inOrder(planned);
  const read = new Set([...planned.values()].flatMap(fieldsReadBy));
  const unread = schema.properties.filter((field) => !read.has(field));
  const all = [...planned.values()].flatMap(withMembers);
  // A new property that has the name of another's field has not lost one.
  const isNew = ({ from, name }: ResolvedProperty): boolean =>
    from === undefined && [...read].some((field) => field.name === name);
  // Somebody else's schema has many optional properties that the source never had.
  const mapped = all.filter(({ path }) => entryOf(type, path)).length;
  const byName = all.filter(({ kind, path }) => kind === 'field' && !entryOf(type, path)).length;
  const isForeign = type.locked || mapped > byName;
  const isSpare = ({ from, required }: ResolvedProperty): boolean =>
    Boolean(isForeign) && from === undefined && !required;
  const diagnostics = [
    ...all.flatMap((step) =>
      planner.withoutField.has(step.path) && !isNew(step.property) && !isSpare(step.property)
        ? missingField(type, step, unread)
        : [],
    ),
    ...planner.diagnostics,
    ...[...steps.values()].flatMap((step) =>
      step.kind === 'broken' ? notComputed(type, step) : [],
    ),
    ...unreadFields(type, schema, unread),
  ];
  return { steps, diagnostics };
}

/** The step and those nested in it, at any depth. */
export function withMembers(step: Step): Step[] {
  return [step, ...step.members.flatMap(withMembers)];
}

export function fieldsReadBy(step: Step): Property[] {
  return withMembers(step).flatMap((one) => [
    ...(one.kind === 'field' ? [one.field] : []),
    ...(one.formula?.fields.values() ?? []),
  ]);
}

class Planner {
  readonly diagnostics: Diagnostic[] = [];
  /** The paths that should read a field, and find none. */
  readonly withoutField = new Set<string>();
  private readonly numeric: Set<string>;
  private readonly mappedPaths: string[];
  private readonly fields = new Map<string, Property>();

  constructor(
    private readonly type: ResolvedType,
    private readonly schema: LayerSchema,
  ) {
    this.numeric = new Set(numericNames(type.properties));
    this.mappedPaths = Object.keys(type.source?.mapping ?? {});
  }

  topLevel(): Map<string, Step> {
    const { type, schema } = this;
    const own = [...new Map(type.properties.map((one) => [one.name, one])).keys()].map((name) =>
      this.mapped(name),
    );
    const plain = own.filter(({ name }) => readsField(effectiveEntry(type, name)));
    for (const [{ name }, field] of matchFields(type, plain, schema)) this.fields.set(name, field);
    return new Map(own.map((property) => [property.name, this.stepOf(property, property.name)]));
  }

  private mapped(path: string): ResolvedProperty {
    const property = propertiesByPath(this.type).get(path)!;
    if (!entryOf(this.type, path)) return property;
    const { from, expression, sourceFormat, nullValues, valueMap } = effectiveEntry(
      this.type,
      path,
    );
    return { ...property, from, expression, sourceFormat, nullValues, valueMap };
  }

  private stepOf(property: ResolvedProperty, path: string): Step {
    const entry = effectiveEntry(this.type, path);
    const members = (property.type === 'object' ? (property.properties ?? []) : []).flatMap(
      ({ name, type }) => {
        const inner = `${path}.${name}`;
        const isMapped = this.mappedPaths.some((one) => `${one}.`.startsWith(`${inner}.`));
        return isMapped && type !== 'geometry' ? this.stepOf(this.mapped(inner), inner) : [];
      },
    );
    const origin = this.originOf(property, path, entry, members);
    const inputs = [
      ...(origin.formula ? this.inputsOf(origin.formula, entry) : []),
      ...members.flatMap((member) => member.inputs),
    ];
    const isBroken = members.some(({ kind }) => kind === 'broken');
    const step = { property, path, entry, members, inputs };
    return isBroken ? { ...step, kind: 'broken' } : { ...step, ...origin };
  }

  private originOf(
    property: ResolvedProperty,
    path: string,
    entry: MappingEntry,
    members: Step[],
  ): Origin {
    if (entry.expression !== undefined) return this.computed(property, path, entry.expression);
    if (entry.value !== undefined) return { kind: 'computed' };
    const isNested = property.name !== path;
    const field = isNested ? fieldNamed(this.schema, entry.from ?? '') : this.fields.get(path);
    // A plain field of the same name is no start for an object that the mapping fills.
    const isPassedOver = members.length > 0 && !entry.from && !holdsObjects(field);
    if (field && !isPassedOver) return { kind: 'field', field };
    const isFilled = members.length > 0 || entry.fallback !== undefined;
    if (entry.from || !(isNested || isFilled)) this.withoutField.add(path);
    return { kind: isFilled ? 'computed' : 'absent' };
  }

  private computed(property: ResolvedProperty, path: string, text: string): Origin {
    const { type, schema, numeric } = this;
    const isMapping = entryOf(type, path)?.expression !== undefined;
    const expression = tryCompile(text, { numeric, isMapping });
    if (!expression) return { kind: 'broken' };

    const pointer = child(entryPointer(type, path), 'expression');
    const fields = new Map<string, Property>();
    for (const name of expression.fields) {
      const field = fieldNamed(schema, name);
      if (field) fields.set(name, field);
      else this.diagnostics.push(unknownField(type, schema, name, `${path} to read`, pointer));
    }
    if (fields.size < expression.fields.length) return { kind: 'broken' };

    const formula = { expression, fields };
    const shapes = [...fields.values()].find((field) => field.type === 'geometry');
    if (
      expression.measures &&
      IN_DEGREES.test(shapes?.geometry?.crs ?? shapes?.geometry?.wkt ?? '')
    ) {
      const message = `${path} measures shapes in degrees, not in metres. Use a source in a projected coordinate system.`;
      this.diagnostics.push({
        code: 'measured-in-degrees',
        severity: 'warning',
        message,
        path: pointer,
      });
    }
    if (property.type !== 'geometry') return { kind: 'computed', formula };
    return shapes ? { kind: 'field', field: shapes, formula } : { kind: 'broken' };
  }

  private inputsOf({ expression }: Formula, entry: MappingEntry): string[] {
    const { type } = this;
    const isAttribute = ({ name, type: valueType }: ResolvedProperty): boolean =>
      valueType !== 'geometry' && effectiveEntry(type, name).expression === undefined;
    const readsAny = COMPUTED_NAME.test(entry.expression!);
    return type.properties
      .filter((one) => expression.properties.includes(one.name) || (readsAny && isAttribute(one)))
      .map(({ name }) => name);
  }
}

function readsField({ value, expression }: MappingEntry): boolean {
  return (value ?? expression) === undefined;
}

function holdsObjects(field: Property | undefined): boolean {
  return field?.type === 'object' || field?.type === 'json';
}

/** Each step after its inputs. One in a cycle, or that reads a broken one, is broken too. */
function inOrder(planned: Map<string, Step>): Map<string, Step> {
  const isComputed = ({ entry, inputs }: Step): boolean =>
    entry.expression !== undefined || inputs.length > 0;
  const steps = new Map([...planned].filter(([, step]) => !isComputed(step)));
  const visiting = new Set<string>();
  const isUsable = (name: string): boolean => {
    if (!steps.has(name)) {
      if (visiting.has(name)) return false;
      visiting.add(name);
      const step = planned.get(name)!;
      const { property, path, entry } = step;
      const isFine = step.inputs.map(isUsable).every(Boolean);
      steps.set(
        name,
        isFine ? step : { kind: 'broken', property, path, entry, members: [], inputs: [] },
      );
    }
    return steps.get(name)!.kind !== 'broken';
  };
  for (const name of planned.keys()) isUsable(name);
  return steps;
}

function notComputed(type: ResolvedType, step: Step): Diagnostic {
  const { property, path } = withMembers(step).findLast(({ kind }) => kind === 'broken')!;
  const isMapped =
    entryOf(type, path)?.expression !== undefined || property.expression === undefined;
  return {
    code: 'not-computed',
    // A delivery must not go out with a part of its mapping left undone.
    severity: isMapped ? 'error' : 'warning',
    message: `${path} stays empty and unchecked until its expression, and those it reads, can be run.`,
    path: child(isMapped ? entryPointer(type, path) : property.path, 'expression'),
  };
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
    if (
      property.path === type.geometry?.path &&
      property.from === undefined &&
      field?.type !== 'geometry'
    ) {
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
      fixes: type.locked
        ? []
        : [{ label: `Add ${counted(unread.length, 'property', 'properties')}`, changes }],
    },
  ];
}
