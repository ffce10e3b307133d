// Row rules as conditions on the properties of a feature, as far as each part tests one property
// against fixed values: https://json-schema.org/understanding-json-schema/reference/conditionals
import {
  opposite,
  type Condition,
  type Constant,
  type Term,
} from '../../constraints/rules/condition';
import { Inexpressible } from '../../constraints/sql';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { expressRules } from '../../targets/rules';
import { likePieces } from '../../values/cql/like';
import type { Json, Schema } from '../json/print';
import { jsonNames, literal } from './property';

const BOUNDS = {
  '<': 'exclusiveMaximum',
  '<=': 'maximum',
  '>': 'exclusiveMinimum',
  '>=': 'minimum',
};
const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;
const NULL = { type: 'null' };

/** `members` are the properties of the object that the schemas are for. */
export function ruleSchemas(
  type: ResolvedType,
  members: ResolvedProperty[],
  findings: DiagnosticList,
): Schema[] {
  const names = new Map(jsonNames(members).map((name, at) => [members[at]!, name]));
  const nameOf = (term: Term): string => {
    const name = term.kind === 'property' ? names.get(term.property) : undefined;
    return name ?? refuse();
  };

  /** `isStrict` asks that the condition is true, and else that it is not false. */
  const schemaOf = (condition: Condition, isStrict: boolean): Schema => {
    if (condition.kind === 'always') return condition.value ? {} : { not: {} };
    if ('parts' in condition)
      return {
        [condition.kind === 'and' ? 'allOf' : 'anyOf']: condition.parts.map((part) =>
          schemaOf(part, isStrict),
        ),
      };
    if (condition.kind === 'cases') {
      const allOf = condition.cases.map(({ when, then }) => ({
        if: schemaOf({ kind: 'compare', operator: '=', left: condition.by, right: when }, true),
        then: schemaOf(then, false),
      }));
      return allOf.length > 0 ? { allOf } : {};
    }
    const isNegated = condition.kind === 'not';
    const [term, test] = testOf(isNegated ? condition.part : condition);
    const name = nameOf(term);
    const present = (value: Schema): Schema => ({
      type: 'object',
      required: [name],
      properties: new Map([[name, value]]),
    });
    if (test === NULL)
      return isNegated ? present({ not: NULL }) : { properties: new Map([[name, NULL]]) };
    const value = isNegated ? { not: test } : test;
    if (!isStrict) return { properties: new Map([[name, { anyOf: [NULL, value] }]]) };
    return present('const' in value || 'enum' in value ? value : { allOf: [{ not: NULL }, value] });
  };

  return expressRules(type, findings, ({ rule, when, demand }): Schema => {
    const about = { title: rule.name, description: rule.message };
    const then = schemaOf(demand, false);
    return when ? { ...about, if: schemaOf(when, true), then } : { ...about, ...then };
  });
}

function refuse(): never {
  throw new Inexpressible(
    'It can compare a property only with fixed values, and order only numbers.',
  );
}

function testOf(condition: Condition): [Term, Schema] {
  switch (condition.kind) {
    case 'null':
      return [condition.value, NULL];
    case 'in':
      return [condition.value, { enum: condition.list.map(jsonOf) }];
    case 'like': {
      const parts = likePieces(condition.pattern).map((piece) =>
        typeof piece === 'string'
          ? `[\\s\\S]${piece === '%' ? '*' : ''}`
          : piece.text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'),
      );
      return [condition.value, { pattern: `^${parts.join('')}$` }];
    }
    case 'compare': {
      const { left, operator, right } = condition;
      const [term, constant] = left.kind === 'constant' ? [right, left] : [left, right];
      if (constant.kind !== 'constant') refuse();
      if (operator === '=') return [term, { const: jsonOf(constant) }];
      if (operator === '<>') return [term, { not: testOf(opposite(condition))[1] }];
      if (!isNumeric(term.type)) refuse();
      return [term, { [BOUNDS[term === left ? operator : MIRRORED[operator]]]: jsonOf(constant) }];
    }
    default:
      return refuse();
  }
}

/** One moment has many spellings. */
function jsonOf({ type, value }: Constant): Json {
  if (type === 'datetime') refuse();
  return type === 'boolean' ? value === 'true' : literal(value, type)!;
}
