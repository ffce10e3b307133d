// A source can declare rules that its own rows break. Those are widened or left out, and reported.
// The rules of a database stay as they are: a publish would take a looser one for an edit.
import type { Diagnostic } from '../../model/diagnostic';
import { NON_SIZE_KEYS } from '../../constraints/table';
import type { Code, Constraints, Property, Scalar, ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { counted } from '../../util/text';
import { checkValue, valueRules } from '../../constraints/check-value';
import { designValue } from '../../constraints/constraint';
import { convertValue, keyOf, textOf } from '../../values/convert';
import type { Value } from '../../values/value';
import { valueAt } from '../batch/column';
import type { LayerReport } from './report';
import type { DataStore, LayerSchema } from '../store';

type Profile = Pick<LayerReport, 'schema' | 'count' | 'fields'>;

/** A code list that lacks more of the values than this is not really one. */
const MOST_ADDED_CODES = 50;

/** The schema that the rows fit. `tick` is called for each batch that has to be read again. */
export async function fitRules(
  store: DataStore,
  typeName: string,
  profile: Profile,
  tick: () => void,
): Promise<{ schema: LayerSchema; diagnostics: Diagnostic[] }> {
  const fitter = new RuleFitter(store, typeName, profile, tick);
  for (const property of fitter.schema.properties) await fitter.fitProperty(property);
  await fitter.fitKeys();
  return {
    schema: profile.schema.isFixed ? profile.schema : fitter.schema,
    diagnostics: fitter.diagnostics,
  };
}

class RuleFitter {
  readonly schema: LayerSchema;
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    private readonly store: DataStore,
    private readonly typeName: string,
    private readonly profile: Profile,
    private readonly tick: () => void,
  ) {
    const { schema } = profile;
    this.schema = { ...schema, properties: schema.properties.map((one) => ({ ...one })) };
  }

  async fitProperty(property: Property): Promise<void> {
    const { name } = property;
    const field = this.fieldOf(name);
    if (!field || field.type === 'json') return;
    const declared = this.resolved(property);
    const rules = NON_SIZE_KEYS.filter((rule) => declared[rule] !== undefined);
    if (declared.type !== field.type && rules.length > 0) {
      this.detach(property);
      for (const rule of rules) delete property[rule];
      this.tell(
        `"${name}" has values of another type`,
        `, so its ${rules.join(' and ')} cannot be kept`,
      );
    } else if (rules.length > 0) {
      await this.fitValues(property, declared);
    }

    const fitted = { ...this.resolved(property), type: field.type };
    if (fitted.default !== undefined && checkValue(fitted, fitted.default).length > 0) {
      delete property.default;
      this.tell(
        `the default of "${name}", ${fitted.default}, breaks its own rules`,
        ' and is left out',
      );
    }
    if (property.unique && !(await this.isUnique([name]))) {
      delete property.unique;
      this.tell(`"${name}" has repeated values`, ', so it is not made unique');
    }
    const fault = property.references && (await this.relationFault(property));
    if (fault) {
      this.tell(
        this.schema.isFixed
          ? `"${name}" refers to ${property.references!.featureType}, but ${fault}`
          : `the relation from "${name}" to ${property.references!.featureType} is left out: ${fault}`,
        '',
      );
      delete property.references;
    }
  }

  async fitKeys(): Promise<void> {
    const { schema } = this;
    const key = schema.primaryKey ?? [];
    const isGenerated = schema.properties.some((one) => one.generated && key.includes(one.name));
    const hasGaps = key.some((name) => this.fieldOf(name)?.nulls);
    if (key.length > 0 && (hasGaps || !(isGenerated || (await this.isUnique(key))))) {
      delete schema.primaryKey;
      this.tell(`the key (${key.join(', ')}) has empty or repeated values`, ', and is left out');
    }
    for (const index of schema.indexes ?? []) {
      if (!index.unique || (await this.isUnique(index.properties))) continue;
      schema.indexes = schema.indexes!.filter((other) => other !== index);
      this.tell(
        `the unique index (${index.properties.join(', ')}) has repeated values`,
        ', and is left out',
      );
    }
  }

  private async fitValues(property: Property, declared: ResolvedProperty): Promise<void> {
    const { name, type } = declared;
    const tests = valueRules(declared).filter(({ rule }) =>
      NON_SIZE_KEYS.some((one) => one === rule),
    );
    const breaches = new Map<keyof Constraints, number>();
    const missing = new Map<string, Code>();
    await this.eachRow(this.typeName, [name], ([read = null]) => {
      const value = designValue((read as Scalar | null) ?? undefined, type) as Scalar | null;
      for (const { rule, allows } of value === null ? [] : tests) {
        if (allows(value)) continue;
        breaches.set(rule, (breaches.get(rule) ?? 0) + 1);
        const hasRoom = rule === 'values' && missing.size <= MOST_ADDED_CODES;
        if (hasRoom) missing.set(keyOf(value, type), { value: value! });
      }
    });

    if (breaches.size > 0) this.detach(property);
    for (const [rule, count] of breaches) {
      const rows = `"${name}" has ${counted(count, 'row')}`;
      if (rule === 'min' || rule === 'max') {
        property[rule] = this.fieldOf(name)![rule] as number | string;
        this.tell(
          `${rows} beyond its ${rule} of ${declared[rule]}`,
          `, which becomes ${property[rule]}`,
        );
      } else if (rule !== 'values') {
        delete property[rule];
        this.tell(`${rows} outside the ${rule} ${declared[rule] as Scalar}`, ', which is left out');
      } else if (missing.size > MOST_ADDED_CODES) {
        delete property.values;
        this.tell(`${rows} outside its code list`, ', which is left out');
      } else {
        property.values = [...declared.values!, ...missing.values()];
        const added = [...missing.values()].map(({ value }) => JSON.stringify(value));
        this.tell(`${rows} outside its code list`, `, which gets ${added.join(', ')}`);
      }
    }

    // A list of its own must fit the property's length and range, unlike a shared one.
    const longest = Math.max(this.fieldOf(name)!.longest ?? 0, property.length ?? Infinity);
    const unlisted = { ...this.resolved(property), values: undefined, length: longest };
    const usable = property.values?.filter(({ value }) => checkValue(unlisted, value).length === 0);
    if (usable && usable.length < property.values!.length) {
      this.tell(`"${name}" has codes that its other rules forbid`, '. They are left out');
      if (usable.length > 0) property.values = usable;
      else delete property.values;
    }
  }

  private async isUnique(names: string[]): Promise<boolean> {
    const field = names.length === 1 ? this.fieldOf(names[0]!) : undefined;
    if (field && !field.distinctIsEstimate && field.type !== 'datetime') {
      return field.distinct === this.profile.count - field.nulls;
    }
    const types = names.map((name) => this.fieldOf(name)?.type);
    if (types.includes(undefined)) return true;
    const keys = new Set<string>();
    let filled = 0;
    await this.eachRow(this.typeName, names, (values) => {
      if (values.includes(null)) return;
      filled++;
      keys.add(JSON.stringify(values.map((value, index) => keyOf(value, types[index]!))));
    });
    return keys.size === filled;
  }

  private async relationFault({ name, references }: Property): Promise<string | undefined> {
    const { featureType, property } = references!;
    const field = this.fieldOf(name)!;
    // Whether the target is there at all is for `addLayers` to say.
    if (field.distinct === 0 || !(await this.store.typeNames()).includes(featureType)) return;
    const { properties } = await this.store.schema(featureType);
    if (!properties.some((one) => one.name === property)) return `it has no "${property}"`;

    const keys = new Set<string>();
    await this.eachRow(featureType, [property], ([value = null]) => {
      if (value !== null) keys.add(keyIn(value, field.type));
    });
    let [dangling, example]: [number, Value] = [0, null];
    await this.eachRow(this.typeName, [name], ([value = null]) => {
      if (value === null || keys.has(keyIn(value, field.type))) return;
      dangling++;
      example ??= value;
    });
    if (dangling === 0) return;
    return `in ${counted(dangling, 'row')} it points to nothing, as with ${JSON.stringify(example)}`;
  }

  private async eachRow(
    layer: string,
    columns: string[],
    visit: (values: Value[]) => void,
  ): Promise<void> {
    for await (const batch of this.store.read(layer, { columns, onProgress: this.tick })) {
      const read = columns.map((name) => batch.columns.get(name)!);
      for (let row = 0; row < batch.length; row++)
        visit(read.map((column) => valueAt(column, row)));
    }
  }

  private resolved(property: Property): ResolvedProperty {
    const shared = this.schema.propertyTypes?.find(({ name }) => name === property.propertyType);
    const { type = 'text', properties, ...merged } = { ...shared, ...property };
    return { ...merged, type, required: false, list: false, declared: property, path: '' };
  }

  /** A property may only narrow its shared type, so one that widens it takes a copy. */
  private detach(property: Property): void {
    const shared = this.schema.propertyTypes?.find(({ name }) => name === property.propertyType);
    Object.assign(property, { ...shared, ...property });
    delete property.propertyType;
  }

  private fieldOf(name: string): Profile['fields'][number] | undefined {
    return this.profile.fields.find((field) => field.name === name);
  }

  private tell(finding: string, remedy: string): void {
    const { name, isFixed } = this.schema;
    const outcome = isFixed ? '. The design keeps the rule, and a check lists those rows' : remedy;
    const code = isFixed ? 'rows-break-rules' : 'rule-relaxed';
    const message = `${name}: ${finding}${outcome}.`;
    this.diagnostics.push({ code, severity: 'warning', message, path: '' });
  }
}

function keyIn(value: Value, type: ValueType): string {
  const result = convertValue(value, type);
  return result.ok ? keyOf(result.value, type) : textOf(value);
}
