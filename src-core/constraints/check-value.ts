import { compareValues, convertValue, keyOf, lengthOf, textOf } from '../values/convert';
import type { Scalar, ValueType } from '../model/project';
import type { ResolvedProperty } from '../model/resolve';
import { takesConstraint } from '../model/value-types';
import { counted } from '../util/text';
import { countDigits } from '../values/digits';
import { compilePattern, patternProblem } from '../values/pattern';
import { valueIn, type Row, type Value } from '../values/value';

export interface ValueProblem {
  /** The constraint's key. */
  rule: string;
  message: string;
}

/** One constraint on a single, converted value. */
export interface ValueRule extends ValueProblem {
  allows(value: Value): boolean;
}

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
    rules = [lengthRules, digitRules, rangeRules, patternRules, codeRules].flatMap((make) =>
      make(property),
    );
    rulesByProperty.set(property, rules);
  }
  return rules;
}

/** A bound or code of the design in the spelling of its type, or null where it does not fit. */
export function designValue(value: Scalar | undefined, type: ValueType): Value {
  const result = convertValue(value ?? null, type);
  return result.ok ? result.value : null;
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

function lengthRules({ type, length }: ResolvedProperty): ValueRule[] {
  if (length === undefined || !takesConstraint(type, 'length')) return [];
  const message = `At most ${counted(length, type === 'binary' ? 'byte' : 'character')}.`;
  return [{ rule: 'length', message, allows: (value) => lengthOf(value, type) <= length }];
}

/** As in SQL, a precision without a scale leaves no digits after the point. */
function digitRules({ type, precision, scale: stated }: ResolvedProperty): ValueRule[] {
  const scale = stated ?? (precision === undefined ? undefined : 0);
  if (type !== 'decimal' || scale === undefined) return [];
  const rules: ValueRule[] = [
    {
      rule: 'scale',
      message: `At most ${counted(scale, 'digit')} after the point.`,
      allows: (value) => countDigits(textOf(value)).scale <= scale,
    },
  ];
  if (precision !== undefined && precision >= scale) {
    rules.push({
      rule: 'precision',
      message: `At most ${counted(precision - scale, 'digit')} before the point.`,
      allows: (value) => countDigits(textOf(value)).whole <= precision - scale,
    });
  }
  return rules;
}

function rangeRules(property: ResolvedProperty): ValueRule[] {
  const { type } = property;
  return (['min', 'max'] as const).flatMap((rule) => {
    const bound = takesConstraint(type, rule) ? designValue(property[rule], type) : null;
    if (bound === null) return [];
    const direction = rule === 'min' ? 1 : -1;
    return {
      rule,
      message: `${rule === 'min' ? 'At least' : 'At most'} ${textOf(bound)}.`,
      allows: (value: Value) => compareValues(value, bound, type) * direction >= 0,
    };
  });
}

function patternRules({ type, pattern }: ResolvedProperty): ValueRule[] {
  if (type !== 'text' || !pattern || patternProblem(pattern) !== undefined) return [];
  const compiled = compilePattern(pattern);
  const message = `Does not match the pattern ${pattern}.`;
  return [{ rule: 'pattern', message, allows: (value) => compiled.test(textOf(value)) }];
}

function codeRules({ type, values }: ResolvedProperty): ValueRule[] {
  if (!values?.length || !takesConstraint(type, 'values')) return [];
  const codes = new Set(values.map((code) => keyOf(designValue(code.value, type), type)));
  const message = 'Not in the code list.';
  return [{ rule: 'values', message, allows: (value) => codes.has(keyOf(value, type)) }];
}
