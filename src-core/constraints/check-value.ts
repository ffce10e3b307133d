import { convertValue } from '../values/convert';
import type { ResolvedProperty } from '../model/resolve';
import { counted } from '../util/text';
import { valueIn, type Row, type Value } from '../values/value';
import type { ValueRule } from './constraint';
import { VALUE_CONSTRAINTS } from './table';

type ValueProblem = Omit<ValueRule, 'allows'>;

const rulesByProperty = new WeakMap<ResolvedProperty, ValueRule[]>();

/** Every rule that a value breaks by itself. A constraint that is itself broken is passed over. */
export function checkValue(property: ResolvedProperty, value: Value): ValueProblem[] {
  const converted = property.list ? undefined : convertValue(value, property.type);
  if (converted && !converted.ok) return [{ rule: 'type', message: converted.reason }];
  const held = converted ? converted.value : value;
  if (held === null || (property.list && Array.isArray(held) && held.length === 0)) {
    const isMissing = property.required && !property.generated;
    return isMissing ? [{ rule: 'required', message: 'A value is required.' }] : [];
  }
  if (!property.list) return checkItem(property, held);

  const items = Array.isArray(held) ? held : [held];
  const problems = checkOccurs(property, items.length);
  for (const item of items) {
    const result = convertValue(item, property.type);
    if (!result.ok) problems.push({ rule: 'type', message: result.reason });
    else if (result.value !== null) problems.push(...checkItem(property, result.value));
  }
  return [...new Map(problems.map((problem) => [problem.message, problem])).values()];
}

/** The usable constraints of a property that apply to its type. */
export function valueRules(property: ResolvedProperty): ValueRule[] {
  let rules = rulesByProperty.get(property);
  if (!rules) {
    const applying = VALUE_CONSTRAINTS.filter((one) => one.appliesTo?.(property.type) ?? true);
    rules = applying.flatMap((constraint) => constraint.tests(property));
    rulesByProperty.set(property, rules);
  }
  return rules;
}

function checkOccurs(
  { minOccurs = 0, maxOccurs }: ResolvedProperty,
  count: number,
): ValueProblem[] {
  if (count < minOccurs) {
    return [{ rule: 'minOccurs', message: `At least ${counted(minOccurs, 'value')}.` }];
  }
  if (typeof maxOccurs === 'number' && count > maxOccurs) {
    return [{ rule: 'maxOccurs', message: `At most ${counted(maxOccurs, 'value')}.` }];
  }
  return [];
}

function checkItem(property: ResolvedProperty, value: Value): ValueProblem[] {
  if (property.type === 'object') {
    return (property.properties ?? []).flatMap((nested) =>
      checkValue(nested, valueIn(value as Row, nested.name)).map(({ rule, message }) => ({
        rule,
        message: `${nested.name}: ${message}`,
      })),
    );
  }
  return valueRules(property)
    .filter((rule) => !rule.allows(value))
    .map(({ rule, message }) => ({ rule, message }));
}
