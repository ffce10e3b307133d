// Domains become shared property types. Subtypes become a code list, and rules that depend on it.
import type { ImportNotes } from '../../importing/notes';
import type {
  Code,
  FeatureType,
  Property,
  PropertyType,
  Scalar,
  ValueType,
} from '../../model/project';
import type { FeatureRule } from '../../model/rules';
import { NameScope } from '../../targets/name-scope';
import { memoize } from '../../util/memoize';
import { convertValue } from '../../values/convert';
import { quoteName, quoteValue } from '../../values/cql';
import {
  FIELD_TYPES,
  isoOfEpoch,
  named,
  type EsriDomain,
  type EsriField,
  type EsriTable,
} from './workspace';

/** JSON repeats a domain in each field that has it. */
const contentOf = memoize(({ name, codes, min, max }: EsriDomain) =>
  JSON.stringify([name, codes, min, max]),
);

export class Domains {
  private readonly shared = new Map<string, PropertyType>();
  private readonly names = new NameScope([], Infinity, true);

  constructor(private readonly notes: ImportNotes) {}

  list(): PropertyType[] {
    return [...this.shared.values()];
  }

  /** A property type has one type of value, and a domain may serve fields of several. */
  share(
    domain: EsriDomain,
    type = FIELD_TYPES.get(domain.fieldType ?? '') ?? 'text',
  ): PropertyType {
    const key = `${type} ${contentOf(domain)}`;
    if (this.shared.has(key)) return this.shared.get(key)!;
    const { name, description, codes } = domain;
    const owner = `the domain "${name}"`;
    if (codes?.length === 0)
      this.notes.note(undefined, `${owner} has no codes yet, so it allows every value.`);
    const shared: PropertyType = {
      name: this.names.claim(name),
      description: description === name ? undefined : description,
      type,
      min: this.literal(domain.min, type, owner) as PropertyType['min'],
      max: this.literal(domain.max, type, owner) as PropertyType['max'],
      values: codes && this.codes(codes, type, owner),
    };
    this.shared.set(key, shared);
    return shared;
  }

  /** A value in the spelling of its type. One that is not of that type is reported. */
  literal(given: Scalar | undefined, type: ValueType, owner: string): Scalar | undefined {
    if (given === undefined) return undefined;
    const isEpoch = typeof given === 'number' && (type === 'datetime' || type === 'date');
    const value = isEpoch ? (isoOfEpoch(given) ?? given) : given;
    const result = convertValue(value, type);
    if (result.ok) return (result.value as Scalar | null) ?? undefined;
    const message = `${JSON.stringify(given)} in ${owner} is not of type ${type}, and is left out.`;
    this.notes.lost(undefined, message);
    return undefined;
  }

  /** Gives each property the values that its domains allow, and the type the rules of its subtypes. */
  apply(type: FeatureType, table: EsriTable): void {
    const by = table.subtypes.length > 0 ? named(type.properties, table.subtypeField) : undefined;
    if (table.subtypes.length > 0 && !by) {
      const message = `${table.name} lacks the field "${table.subtypeField}", so its subtypes are left out.`;
      this.notes.lost(table.place, message);
    }
    const byType = by?.type ?? 'text';
    const subtypes = table.subtypes.flatMap((subtype) => {
      const code = by && this.literal(subtype.code, byType, `the subtypes of ${table.name}`);
      return code === undefined ? [] : { ...subtype, code };
    });
    for (const field of table.fields) {
      const property = named(type.properties, field.name);
      if (!property || property.type === 'geometry') continue;
      const valueType = property.type ?? 'text';
      const owner = `the default of ${table.name}.${field.name}`;
      const own = field.domain && this.share(field.domain, valueType);
      if (property === by) {
        const codes = subtypes.map(({ code, name }) => ({ value: code, label: name }));
        property.default = this.literal(table.defaultSubtype ?? field.default, valueType, owner);
        if (table.mayBeTemplates && own?.values?.length) useShared(property, own);
        else property.values = this.codes(codes, valueType, owner);
        continue;
      }
      const settings = subtypes.map(({ fields }) => fields.get(field.name.toLowerCase()));
      const initial = subtypes.findIndex(({ code }) => `${code}` === `${table.defaultSubtype}`);
      property.default ??= this.literal(
        settings[initial]?.default ?? field.default,
        valueType,
        owner,
      );
      this.reportDefaults(table, field, settings, initial);
      const cases = settings.map((setting, index): SubtypeCase => {
        const shared = setting?.domain ? this.share(setting.domain, valueType) : own;
        return { when: subtypes[index]!.code, shared };
      });
      if (cases.every(({ shared }) => shared === own)) {
        if (own) useShared(property, own);
        continue;
      }
      (type.rules ??= []).push(...rulesOf(property, { name: by!.name, type: byType }, cases));
      allowAll(property, cases);
    }
  }

  private codes(codes: Code[], type: ValueType, owner: string): Code[] {
    const found = new Map<Scalar, Code>();
    for (const { value: given, label } of codes) {
      const value = this.literal(given, type, owner);
      if (value === undefined || found.has(value)) continue;
      found.set(value, { value, label: label || undefined });
    }
    return [...found.values()];
  }

  private reportDefaults(
    table: EsriTable,
    field: EsriField,
    settings: (Pick<EsriField, 'default'> | undefined)[],
    initial: number,
  ): void {
    const kept = settings[initial]?.default ?? field.default;
    if (settings.every((one) => `${one?.default ?? kept}` === `${kept}`)) return;
    const message = `${table.name}.${field.name} has a default for each subtype, and a property has only one. The others are left out.`;
    this.notes.lost(table.place, message);
  }
}

interface SubtypeCase {
  when: Scalar;
  /** Absent where the subtype allows every value. */
  shared?: PropertyType;
}

function useShared(property: Property, { name }: PropertyType): void {
  property.propertyType = name;
  delete property.type;
}

function rulesOf(
  { name, type }: Property,
  by: { name: string; type: ValueType },
  cases: SubtypeCase[],
): FeatureRule[] {
  const lists = cases.flatMap(({ when, shared }) =>
    shared?.values?.length ? { when, values: shared.values.map(({ value }) => value) } : [],
  );
  const ranges = cases.flatMap(({ when, shared }) => {
    if (shared?.min === undefined || shared.max === undefined) return [];
    return {
      name: `${name}_by_${by.name}_${when}`,
      when: `${quoteName(by.name)} = ${quoteValue(when, by.type)}`,
      check: `${quoteName(name)} BETWEEN ${quoteValue(shared.min, type)} AND ${quoteValue(shared.max, type)}`,
    };
  });
  const list = { property: name, by: by.name, cases: lists };
  return [...(lists.length > 0 ? [{ name: `${name}_by_${by.name}`, list }] : []), ...ranges];
}

/** The property's own code list holds what any subtype allows. */
function allowAll(property: Property, cases: SubtypeCase[]): void {
  const domains = [...new Set(cases.map(({ shared }) => shared))];
  if (domains.length === 1) return useShared(property, domains[0]!);
  if (!domains.every((domain) => domain?.values?.length)) return;
  const labels = new Map<Scalar, Set<string | undefined>>();
  for (const { value, label } of domains.flatMap((domain) => domain!.values!))
    labels.set(value, (labels.get(value) ?? new Set()).add(label));
  property.values = [...labels].map(([value, all]) => {
    return { value, label: [...all].filter(Boolean).join(' / ') || undefined };
  });
}
