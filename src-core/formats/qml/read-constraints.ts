// The constraint expression of a field, as constraints of its property and rules of its type.
import { takesConstraint } from '../../constraints/table';
import { addBound, addLeastLength, literalOf, patternOfSearch } from '../../importing/constraints';
import type { FeatureType, Property, Scalar } from '../../model/project';
import type { DependentList, FeatureRule } from '../../model/rules';
import { cqlOf } from '../../targets/style/unreadable';
import { freeName } from '../../util/text';
import { childrenOf, propertyNodes, type Filter } from '../../values/cql/tree';
import {
  argumentsOf,
  readQgisCheck,
  splitAt,
  tokensOf,
  unquoted,
  unreadable,
} from './read-expression';

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '=': '=', '<>': '<>' } as const;

/** The conditions that must all hold. */
export function termsOf(expression: string): string[] {
  const isOne = splitAt(expression, /^(?:or|between)$/i).length > 1;
  return (isOne ? [expression.trim()] : splitAt(expression, /^and$/i)).filter(Boolean);
}

export class ConstraintReader {
  /** `find` gives the property for the name of a field, which QGIS takes in any letter case. */
  constructor(
    private readonly type: FeatureType,
    private readonly find: (field: string) => Property | undefined,
  ) {}

  /** `says` is what the form tells whoever breaks it. Throws an Unreadable. */
  add(term: string, property: Property, says: string | undefined, isSoft: boolean): void {
    const [, kind, name, text = ''] =
      /^(?:\/\* (type|unique|relation|rule)(?:: ([^]*?))? \*\/\s*)?([^]*)$/.exec(term)!;
    if (kind === 'type' || kind === 'relation') return;
    if (kind === 'unique') {
      const names = tokensOf(text).filter((token) => token.text.startsWith('"'));
      return addUniqueKey(
        this.type,
        names.flatMap((one) => this.find(unquoted(one.text)) ?? []),
      );
    }
    const [when, then, otherwise] = argumentsOf(text, 'if') ?? [];
    const isPicked = isTrue(otherwise);
    const [inner, fallback] = argumentsOf(isPicked ? then! : text, 'coalesce') ?? [];
    const test = isTrue(fallback) ? inner! : isPicked ? then! : text;
    if (!kind && !isSoft && !isPicked && this.narrow(property, test)) return;

    const list = /^case\b/i.test(test) ? this.dependentList(test) : undefined;
    const rule: Omit<FeatureRule, 'name'> = {
      when: isPicked ? cqlOf(this.check(when!)) : undefined,
      ...(list ? { list } : { check: cqlOf(this.check(test)) ?? 'INCLUDE' }),
      message: says === name ? undefined : says,
      severity: isSoft ? 'warning' : undefined,
    };
    const rules = (this.type.rules ??= []);
    // The source of a layer may have given the same rule already.
    const known = rules.find((one) => one.name === name);
    if (known) rules.splice(rules.indexOf(known), 1);
    const isTaken = (one: string): boolean => rules.some((other) => other.name === one);
    rules.push({ name: freeName(name ?? `${property.name}_check`, isTaken), ...rule });
  }

  private check(test: string): Filter {
    // A field by itself is true where it has a value.
    const isField = tokensOf(test).length === 1 && !isTrue(test);
    const geometry = this.type.properties.find((one) => one.geometry)?.name;
    const filter = readQgisCheck(isField ? `${test} IS NOT NULL` : test, geometry);
    for (const node of propertyNodes(filter)) {
      const property = this.find(node.name);
      if (!property) throw unreadable(test);
      node.name = property.name;
    }
    return filter;
  }

  /** False where the constraints of the property cannot say the same. */
  private narrow(property: Property, test: string): boolean {
    const [subject, regex = ''] =
      argumentsOf(test.replace(/\s*>\s*0$/, ''), 'regexp_match') ?? splitAt(test, /^~$/);
    if (/^'[^]*'$/.test(regex) && tokensOf(regex).length === 1) {
      const field = subject!.startsWith('"') ? unquoted(subject!) : subject!;
      if (this.find(field) !== property || property.type !== 'text') return false;
      const whole = /^\\A\(\?:([^]*)\)\\z$/.exec(unquoted(regex))?.[1];
      const pattern = whole ?? patternOfSearch(unquoted(regex));
      if (whole === undefined && property.pattern !== undefined) return false;
      property.pattern = pattern;
      return true;
    }
    if (/^case\b/i.test(test)) return false;
    const filter = this.check(test);
    if (propertyNodes(filter).some(({ name }) => name !== property.name)) return false;
    if (filter.kind === 'not' && filter.part.kind === 'null')
      return filter.part.value.kind === 'property' && (property.required = true);

    const listed = listedIn(filter)?.values.map((value) => literalOf(value, property.type));
    if (listed?.length && takesConstraint(property.type!, 'values')) {
      const allowed = new Set(listed);
      const codes = property.values ?? [...allowed].map((value) => ({ value }));
      property.values = codes.filter(({ value }) => allowed.has(value));
      return true;
    }
    if (filter.kind !== 'compare') return false;
    const isMirrored = filter.left.kind === 'literal';
    const [left, right] = isMirrored ? [filter.right, filter.left] : [filter.left, filter.right];
    const operator = isMirrored ? MIRRORED[filter.operator] : filter.operator;
    if (right.kind !== 'literal' || !/^[<>]=?$/.test(operator)) return false;
    const [isLower, isExclusive] = [operator.startsWith('>'), operator.length === 1];
    if (left.kind === 'property')
      return addBound(property, isLower ? 'min' : 'max', right.value, isExclusive);
    const isLength =
      left.kind === 'function' && left.name === 'strLength' && left.args[0]!.kind === 'property';
    if (!isLength || !/^\d{1,9}$/.test(right.value) || property.type !== 'text') return false;
    const count = Number(right.value) + (isExclusive ? (isLower ? 1 : -1) : 0);
    if (isLower) return addLeastLength(property, count);
    property.length = Math.min(count, property.length ?? count);
    return true;
  }

  /** CASE WHEN by = 'a' THEN property IN (…) … ELSE TRUE END */
  private dependentList(test: string): DependentList {
    const body = /^case\s+when\b([^]*)\belse\s+true\s+end$/i.exec(test)?.[1] ?? '';
    const cases = splitAt(body, /^when$/i).map((branch) => {
      const [when, then] = splitAt(branch, /^then$/i).map((one) => listedIn(this.check(one)));
      if (when?.values.length !== 1 || !then) throw unreadable(test);
      return { when, then };
    });
    const [by, property] = [cases[0]!.when.name, cases[0]!.then.name];
    if (cases.some(({ when, then }) => when.name !== by || then.name !== property))
      throw unreadable(test);
    const typed = (name: string, value: string): Scalar => literalOf(value, this.find(name)!.type);
    return {
      property,
      by,
      cases: cases.map(({ when, then }) => ({
        when: typed(by, when.values[0]!),
        values: then.values.map((value) => typed(property, value)),
      })),
    };
  }
}

export function addUniqueKey(type: FeatureType, fields: Property[]): void {
  const { primaryKey = [], indexes = [] } = type;
  const properties = fields.map(({ name }) => name);
  const keys = [primaryKey, ...indexes.filter(({ unique }) => unique).map((one) => one.properties)];
  if (keys.some((key) => key.toSorted().join() === properties.toSorted().join())) return;
  if (fields.length === 1) fields[0]!.unique = true;
  else type.indexes = [...indexes, { properties, unique: true }];
}

function isTrue(text = ''): boolean {
  return text.toLowerCase() === 'true';
}

/** Where a filter allows one field only some values, or none. */
function listedIn(filter: Filter): { name: string; values: string[] } | undefined {
  if (filter.kind === 'or') {
    const parts = filter.parts.map(listedIn);
    const name = parts[0]?.name;
    if (parts.some((part) => !part?.values.length || part.name !== name)) return undefined;
    return { name: name!, values: parts.flatMap((part) => part!.values) };
  }
  const isEquation = filter.kind === 'compare' && filter.operator === '=';
  if (!isEquation && filter.kind !== 'in' && filter.kind !== 'null') return undefined;
  const [field, ...rest] = childrenOf(filter);
  const values = rest.flatMap((one) => (one.kind === 'literal' ? one.value : []));
  return field?.kind === 'property' && values.length === rest.length
    ? { name: field.name, values }
    : undefined;
}
