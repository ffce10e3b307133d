// A QGIS field has one constraint expression, which refuses a feature also when it gives NULL.
// Each condition of the design is one term of it. A comment before a term tells an import what it is.
import type { Rules } from '../../constraints/effective';
import { rowRulesOf, type RowRule } from '../../constraints/rules';
import type { Constant, Term } from '../../constraints/rules/condition';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Scalar } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { quoteName } from '../../util/quote';
import { exportPattern } from '../../values/pattern';
import { RE2_REGEX } from '../../values/pattern/print';
import { isSingle, type FormField, type FormLayer, type Relation } from './form';
import { ConditionWriter } from './write-condition';
import { quoteText } from './write-expression';

interface Requirement {
  term: string;
  /** What the form tells whoever breaks it. */
  says: string;
  isSoft?: boolean;
}

/** A double gives this many digits back as they were. */
export const EXACT_DIGITS = 15;

/** For the types that a store may hold as text. */
const SPELLINGS = {
  uuid: ['(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}', 'A UUID'],
  time: ['([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.][0-9]+)?', 'A time such as 14:30:00'],
} as const;

export class ConstraintWriter {
  private readonly writer: ConditionWriter;
  private readonly fields: Map<ResolvedProperty, FormField>;
  private readonly requirements: Map<FormField, Requirement[]>;

  constructor(
    private readonly layer: FormLayer,
    rules: Map<FormField, Rules>,
    private readonly findings: DiagnosticList,
  ) {
    const single = layer.fields.filter(isSingle);
    this.fields = new Map(single.map((field) => [field.property, field]));
    this.writer = new ConditionWriter((property) =>
      property === layer.geometry ? '$geometry' : quoteName(this.fields.get(property)!.name),
    );
    this.requirements = new Map(single.map((one) => [one, this.ofValue(one, rules.get(one)!)]));

    const { primaryKey, indexes } = layer.type;
    const unique = indexes.filter((index) => index.unique).map(({ properties }) => properties);
    for (const key of [primaryKey, ...unique]) if (key.length > 1) this.addUniqueKey(key);
    for (const relation of layer.project?.toParents ?? []) this.addRelation(relation);
    const usable = new Map(rowRulesOf(layer.type).map((one) => [one.rule, one]));
    // A warning goes to a field that has no error to give, so errors are placed first.
    for (const isSoft of [false, true]) {
      for (const rule of layer.type.rules ?? []) {
        if ((rule.severity === 'warning') !== isSoft) continue;
        const unusable = rule.spatial ? 'It does not compare shapes.' : 'The rule cannot be used.';
        const why = usable.has(rule) ? this.addRule(usable.get(rule)!, isSoft) : unusable;
        const message = `The form in QGIS does not check the rule "${rule.name}". ${why}`;
        if (why) findings.add(isSoft ? 'info' : 'warning', 'not-enforced', rule.path, message);
      }
    }
  }

  of(field: FormField): Requirement[] {
    return this.requirements.get(field) ?? [];
  }

  literal({ property }: FormField, value: Scalar): string {
    return this.writer.term(constantOf(property, value));
  }

  /** Picks from a layer of codes those that the dependent lists leave for the values in the form. */
  codeFilter({ property }: FormField): string {
    const filters = rowRulesOf(this.layer.type).flatMap(({ rule, when, demand }) => {
      if (demand.kind !== 'cases' || when || rule.severity === 'warning') return [];
      const by = demand.by.kind === 'property' && this.fields.get(demand.by.property);
      if (!by || rule.list!.property !== property.name) return [];
      return this.writer.cases(demand, `current_value(${quoteText(by.name)})`, (then) =>
        then.kind === 'in'
          ? `"code" IN (${then.list.map(({ value }) => quoteText(value)).join(', ')})`
          : 'FALSE',
      );
    });
    return filters.join(' AND ');
  }

  private ofValue(field: FormField, rules: Rules): Requirement[] {
    const { property } = field;
    const subject: Term = { kind: 'property', type: property.type, property };
    const [name, value] = [quoteName(field.name), this.writer.term(subject)];
    const found: Requirement[] = [];
    const add = (test: string, says: string, comment = ''): void =>
      void found.push({ term: `${comment}coalesce(${test}, TRUE)`, says });
    const bound = (operator: string, limit: Scalar): string =>
      `${value} ${operator} ${this.literal(field, limit)}`;
    const matches = (regex: string): string =>
      `regexp_match(${name}, ${quoteText(`\\A(?:${regex})\\z`)}) > 0`;

    const { min, max, length, pattern, codes, precision, scale = 0 } = rules;
    if (min !== undefined) add(bound('>=', min), `At least ${min}`);
    if (max !== undefined) add(bound('<=', max), `At most ${max}`);
    if (length !== undefined) add(`length(${name}) <= ${length}`, `At most ${length} characters`);
    const list = codes?.map((code) => constantOf(property, code.value));
    if (list) add(this.writer.condition({ kind: 'in', value: subject, list }), 'One from the list');
    const regex = pattern === undefined ? undefined : exportPattern(pattern, RE2_REGEX);
    if (regex?.ok) add(matches(regex.regex), `Of the form ${pattern}`);
    else if (regex) this.findings.unenforced(property, 'pattern', regex.reason);

    const ofType = '/* type */ ';
    if (property.type === 'uuid' || property.type === 'time')
      add(matches(SPELLINGS[property.type][0]), SPELLINGS[property.type][1], ofType);
    if (property.type === 'int16') add(`abs(${name} + 0.5) < 32768`, '-32768 to 32767', ofType);
    if (precision !== undefined && precision < 300) {
      const digits = precision - scale;
      add(`abs(${value}) < 1e${digits}`, `At most ${digits} digits before the point`, ofType);
    }
    if ((precision ?? Infinity) <= EXACT_DIGITS)
      add(`round(${value}, ${scale}) = ${value}`, `At most ${scale} decimals`, ofType);
    else if (rules.scale !== undefined)
      this.findings.unenforced(property, 'scale', `It counts with ${EXACT_DIGITS} digits.`);
    return found;
  }

  private addUniqueKey(key: string[]): void {
    const fields = key.flatMap((name) => {
      const property = this.layer.type.properties.find((one) => one.name === name);
      return this.fields.get(property!) ?? [];
    });
    if (fields.length < key.length) return;
    const same = sameValues(fields.map(({ name }) => ({ child: name, parent: name })));
    const others = `aggregate(@layer, 'count', 1, ${same} AND $id IS NOT @own_id)`;
    this.of(fields.at(-1)!).push({
      term: `/* unique */ with_variable('own_id', $id, ${others}) = 0`,
      says: `No other feature has the same ${key.join(' and ')}`,
    });
  }

  private addRelation({ pairs, parent }: Relation): void {
    const [first] = pairs;
    const field = this.layer.fields.find(({ name }) => name === first!.child)!;
    const exists =
      pairs.length === 1
        ? `get_feature(${quoteText(parent)}, ${quoteText(first!.parent)}, ${quoteName(first!.child)}) IS NOT NULL`
        : `aggregate(${quoteText(parent)}, 'count', 1, ${sameValues(pairs)}) > 0`;
    const isEmpty = pairs.map(({ child }) => `${quoteName(child)} IS NULL`).join(' OR ');
    const term = `/* relation */ (${isEmpty} OR ${exists})`;
    this.of(field).push({ term, says: 'Points to a feature that exists' });
  }

  /** Returns why it cannot be added, if so. */
  private addRule({ rule, when, demand, properties }: RowRule, isSoft: boolean): string {
    const absent = properties.find((one) => !this.fields.has(one) && one !== this.layer.geometry);
    if (absent) return `It has no field with a single value for ${absent.name}.`;
    const named = rule.list ? properties.filter(({ name }) => name === rule.list!.property) : [];
    const field = [...named, ...properties, ...this.fields.keys()]
      .flatMap((property) => this.fields.get(property) ?? [])
      .find((one) => !isSoft || this.of(one).every((other) => other.isSoft));
    if (!field) return 'A field gives either errors or warnings, and none is free for this one.';
    const open = `coalesce(${this.writer.condition(demand)}, TRUE)`;
    const term = when ? `if(${this.writer.condition(when)}, ${open}, TRUE)` : open;
    const comment = `/* rule: ${rule.name.replaceAll('*/', '* /')} */`;
    this.of(field).push({ term: `${comment} ${term}`, says: rule.message ?? rule.name, isSoft });
    return '';
  }
}

/** The filter of an aggregate, in which the feature being edited is called @parent. */
function sameValues(pairs: Relation['pairs']): string {
  return pairs
    .map(({ child, parent }) => `${quoteName(parent)} = attribute(@parent, ${quoteText(child)})`)
    .join(' AND ');
}

function constantOf({ type }: ResolvedProperty, value: Scalar): Constant {
  return { kind: 'constant', type, value: String(value) };
}
