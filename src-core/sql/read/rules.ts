// Turns the condition of a CHECK into the CQL of a rule, where that says the same.
import type { Node } from 'libpg-query';
import { Binder } from '../../constraints/rules/bind';
import { isWhole, propertiesIn, type Condition } from '../../constraints/rules/condition';
import { presenceFilter, type HowMany } from '../../constraints/rules/presence';
import { addImportedRule } from '../../importing/rules';
import type { FeatureType, Property, ValueType } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { InputError } from '../../util/input-error';
import { likePattern, likePieces } from '../../values/cql/like';
import {
  joinFilters,
  negate,
  propertyNodes,
  type Arithmetic,
  type Comparison,
  type Filter,
  type Operand,
} from '../../values/cql/tree';
import { parseDigits } from '../../values/digits';
import { applyCheck, type Columns } from './checks';
import { as, callOf, constantOf, constantsOf, namesIn, withoutCasts } from './tree';
import { readType } from './types';

/** The property of a column, inherited or not. */
type Lookup = (name: string) => Property | ResolvedProperty | undefined;

const COMPARISON = /^(?:=|<>|[<>]=?)$/;
const FUNCTIONS = new Map(
  Object.entries({
    strLength: 'length char_length character_length',
    strToLowerCase: 'lower lcase',
    strToUpperCase: 'upper ucase',
    abs: 'abs',
    floor: 'floor',
    ceil: 'ceil ceiling',
    area: 'st_area',
    geomLength: 'st_length st_perimeter',
    numPoints: 'st_npoints',
  }).flatMap(([ours, theirs]) => theirs.split(' ').map((name) => [name, ours] as const)),
);
const COUNTS = new Map<string, HowMany>([
  ['= 1', 'exactly one'],
  ['>= 1', 'at least one'],
  ['> 0', 'at least one'],
  ['<= 1', 'at most one'],
  ['< 2', 'at most one'],
]);

/**
 * Adds a check to a table: to its columns as far as they can say it, and the rest as a rule.
 * False when the design now says less than the check does.
 */
export function addCheck(
  table: FeatureType,
  name: string | undefined,
  condition: Node | undefined,
  own: Columns,
  lookup: Lookup,
): boolean {
  const rest = conjunctsOf(condition).filter((part) => !applyCheck(part, own));
  const filters = rest.flatMap((part) => readCondition(part, lookup)?.filter ?? []);
  addImportedRule(table, name, filters);
  return filters.length === rest.length;
}

function conjunctsOf(node: Node | undefined): (Node | undefined)[] {
  const logic = as(node, 'BoolExpr');
  return logic?.boolop === 'AND_EXPR' ? logic.args!.flatMap(conjunctsOf) : [node];
}

/** Nothing where a rule cannot say it. */
export function readCondition(
  node: Node | undefined,
  lookup: Lookup,
): { filter: Filter; condition: Condition } | undefined {
  try {
    const reader = new ConditionReader(lookup);
    const filter = reader.check(node);
    const condition = reader.binder.condition(filter);
    return propertiesIn(condition).length > 0 ? { filter, condition } : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function refuse(): never {
  throw new InputError('A rule cannot say this.');
}

const compare = (left: Operand, operator: Comparison, right: Operand): Filter => ({
  kind: 'compare',
  operator,
  left,
  right,
});
const both = (...parts: Filter[]): Filter => joinFilters('and', parts);
const either = (...parts: Filter[]): Filter => joinFilters('or', parts);
const truth = (value: boolean): Operand => ({
  kind: 'literal',
  type: 'boolean',
  value: String(value),
});

/** False, not open, where a value is missing. */
function decided(filter: Filter): Filter {
  if ('parts' in filter) return joinFilters(filter.kind, filter.parts.map(decided));
  const test = filter.kind === 'not' ? filter.part : filter;
  if (test.kind === 'null') return filter;
  if ('parts' in test || (test.kind === 'in' && propertyNodes(test).length > 1)) refuse();
  return both(filter, ...propertyNodes(test).map((value) => negate({ kind: 'null', value })));
}

class ConditionReader {
  private readonly properties: ResolvedProperty[] = [];
  readonly binder = new Binder(this.properties);

  constructor(private readonly lookup: Lookup) {}

  /** As a whole check, for which open and true come to the same. */
  check(node: Node | undefined): Filter {
    const choice = as(node, 'CaseExpr');
    if (!choice || choice.arg) return this.filter(node);
    const isOpen = !choice.defresult || as(withoutCasts(choice.defresult), 'A_Const')?.isnull;
    return choice.args!.reduceRight<Filter>(
      (otherwise, branch) => {
        const { expr, result } = as(branch, 'CaseWhen')!;
        const when = this.filter(expr);
        return both(either(negate(when), this.check(result)), either(decided(when), otherwise));
      },
      isOpen ? { kind: 'constant', value: true } : this.check(choice.defresult),
    );
  }

  private filter(node: Node | undefined): Filter {
    const logic = as(node, 'BoolExpr');
    if (logic) {
      const parts = logic.args!.map((part) => this.filter(part));
      if (logic.boolop === 'NOT_EXPR') return negate(parts[0]!);
      return logic.boolop === 'AND_EXPR' ? both(...parts) : either(...parts);
    }
    const nullTest = as(node, 'NullTest');
    if (nullTest) {
      const test: Filter = { kind: 'null', value: this.operand(nullTest.arg) };
      return nullTest.nulltesttype === 'IS_NULL' ? test : negate(test);
    }
    const { arg, booltesttype: test = '' } = as(node, 'BooleanTest') ?? {};
    if (/TRUE|FALSE/.test(test)) {
      const holds = decided(test.endsWith('TRUE') ? this.filter(arg) : negate(this.filter(arg)));
      return test.includes('NOT') ? negate(holds) : holds;
    }
    if (as(node, 'A_Expr')) return this.test(node);
    const value = this.operand(node);
    if (this.typeOf(value) !== 'boolean') refuse();
    if (value.kind === 'literal') return { kind: 'constant', value: value.value === 'true' };
    return compare(value, '=', truth(true));
  }

  private test(node: Node | undefined): Filter {
    const { kind = '', name, lexpr, rexpr } = as(node, 'A_Expr')!;
    const operator = namesIn(name).at(-1) ?? '';
    // MariaDB's catalog spells NOT so.
    if (operator === '!' && !lexpr) return negate(this.filter(rexpr));
    if (kind === 'AEXPR_OP' && COMPARISON.test(operator))
      return this.comparison(lexpr, operator as Comparison, rexpr);

    const value = this.operand(lexpr);
    const negatedIf = (isNegated: boolean, test: Filter): Filter =>
      isNegated ? negate(test) : test;
    if (/^AEXPR_(?:OP|I?LIKE)$/.test(kind) && /^!?~~\*?$/.test(operator)) {
      const call = callOf(rexpr);
      const [text, escape = '\\'] = (call?.name === 'like_escape' ? call.args : [rexpr]).map(
        (one) => constantOf(one) ?? refuse(),
      );
      const pattern = likePattern(likePieces(text!, '%', '_', escape));
      return negatedIf(operator[0] === '!', {
        kind: 'like',
        value,
        pattern,
        ignoreCase: operator.endsWith('*'),
      });
    }
    if (/^AEXPR_(?:NOT_)?BETWEEN$/.test(kind) && this.typeOf(value) !== 'text') {
      const [low, high] = this.items(rexpr, value) as [Operand, Operand];
      return negatedIf(kind.includes('NOT'), { kind: 'between', value, low, high });
    }
    if (
      kind === 'AEXPR_IN' ||
      kind === (operator === '=' ? 'AEXPR_OP_ANY' : operator === '<>' && 'AEXPR_OP_ALL')
    )
      return negatedIf(operator === '<>', { kind: 'in', value, list: this.items(rexpr, value) });
    if (!kind.endsWith('DISTINCT')) refuse();
    const other = this.operand(rexpr);
    const areAbsent = both({ kind: 'null', value }, { kind: 'null', value: other });
    const areEqual = decided(compare(value, '=', other));
    return negatedIf(
      kind === 'AEXPR_DISTINCT',
      other.kind === 'literal' ? areEqual : either(areEqual, areAbsent),
    );
  }

  private comparison(
    lexpr: Node | undefined,
    operator: Comparison,
    rexpr: Node | undefined,
  ): Filter {
    const call = callOf(lexpr);
    if (call?.name === 'num_nonnulls') {
      const howMany = COUNTS.get(`${operator} ${constantOf(rexpr)}`) ?? refuse();
      return presenceFilter(
        howMany,
        call.args.map((one) => this.operand(one)),
      );
    }
    const isOrdering = operator !== '=' && operator !== '<>';
    if (!isOrdering && [lexpr, rexpr].some(isCondition)) {
      const [a, b] = [this.filter(lexpr), this.filter(rexpr)];
      const [same, other] = operator === '=' ? [b, negate(b)] : [negate(b), b];
      return either(both(a, same), both(negate(a), other));
    }
    const [left, right] = [this.operand(lexpr), this.operand(rexpr)];
    // A rule sorts text by code point, and a database by the customs of a language.
    const isText = [left, right].every((one) => this.typeOf(one) === 'text');
    if (isOrdering && isText && !as(lexpr, 'CollateClause')) refuse();
    return compare(left, operator, right);
  }

  private items(node: Node | undefined, like: Operand): Operand[] {
    const bare = withoutCasts(node);
    const items = as(bare, 'List')?.items ?? as(bare, 'A_ArrayExpr')?.elements;
    if (items) return items.map((item) => this.operand(item));
    const type = isNumeric(this.typeOf(like)) ? 'number' : 'text';
    return (constantsOf(node) ?? refuse()).map((value) => ({ kind: 'literal', type, value }));
  }

  private operand(node: Node | undefined): Operand {
    const cast = as(node, 'TypeCast');
    if (cast) {
      const { value: to, loss } = readType(cast.typeName ?? {});
      const inner = this.operand(cast.arg);
      if (loss || to.length || to.precision) refuse();
      const digits = inner.kind === 'literal' && isNumeric(to.type!) && parseDigits(inner.value);
      if (digits) return { kind: 'literal', type: 'number', value: digits };
      return inner.kind === 'literal' || keepsValues(this.typeOf(inner), to.type!)
        ? inner
        : refuse();
    }
    const collated = as(node, 'CollateClause');
    if (collated)
      return namesIn(collated.collname).at(-1) === 'C' ? this.operand(collated.arg) : refuse();
    const constant = as(node, 'A_Const');
    if (constant) {
      const value = constantOf(node) ?? refuse();
      if (constant.sval || constant.boolval)
        return { kind: 'literal', type: constant.sval ? 'text' : 'boolean', value };
      return { kind: 'literal', type: 'number', value: parseDigits(value) ?? refuse() };
    }
    const name = namesIn(as(node, 'ColumnRef')?.fields).at(-1);
    if (name !== undefined) return this.column(name);
    return as(node, 'FuncCall') ? this.call(node) : this.arithmetic(node);
  }

  private column(name: string): Operand {
    const found = this.lookup(name) ?? refuse();
    const { type = 'text', maxOccurs = 1 } = found;
    const resolved = 'declared' in found ? found : { ...found, type, list: maxOccurs !== 1 };
    this.properties.push(resolved as ResolvedProperty);
    return { kind: 'property', name: found.name };
  }

  private call(node: Node | undefined): Operand {
    const { name, args } = callOf(node)!;
    if (args.length !== 1) refuse();
    const value = this.operand(args[0]);
    // MariaDB's catalog spells DATEDIFF so.
    if (name === 'to_days' && this.typeOf(value) === 'date') return value;
    const shape = value.kind === 'property' ? this.properties.at(-1)!.geometry : undefined;
    const kinds = { st_length: /LineString$/, st_perimeter: /Polygon$/ }[name];
    // In degrees it may be a geography, which PostGIS measures in metres.
    const isDegrees = name !== 'st_npoints' && /^EPSG:4[0-3]\d\d$/.test(shape?.crs ?? '');
    if (isDegrees || (kinds && !kinds.test(shape?.type ?? ''))) refuse();
    return { kind: 'function', name: FUNCTIONS.get(name) ?? refuse(), args: [value] };
  }

  private arithmetic(node: Node | undefined): Operand {
    const { kind, name, lexpr, rexpr } = as(node, 'A_Expr') ?? refuse();
    const operator = namesIn(name).at(-1) as Arithmetic;
    if (kind !== 'AEXPR_OP' || !/^[-+*/]$/.test(operator)) refuse();
    const guarded = as(withoutCasts(rexpr), 'A_Expr');
    const isGuarded =
      operator === '/' && guarded?.kind === 'AEXPR_NULLIF' && constantOf(guarded.rexpr) === '0';
    const left: Operand = lexpr
      ? this.operand(lexpr)
      : { kind: 'literal', type: 'number', value: '0' };
    const right = this.operand(isGuarded ? guarded.lexpr : rexpr);
    // SQL drops the fraction when it divides whole numbers.
    const areWhole = [left, right].every((one) => isWhole(this.binder.term(one)));
    if (operator === '/' && areWhole && ![lexpr, rexpr].some(isWrittenAsReal)) refuse();
    if (operator === '-' && this.typeOf(left) === 'datetime') refuse();
    return { kind: 'arithmetic', operator, left, right };
  }

  private typeOf(operand: Operand): ValueType {
    return this.binder.term(operand).type;
  }
}

function isCondition(node: Node | undefined): boolean {
  const { kind, name } = as(node, 'A_Expr') ?? {};
  const isTest = kind !== undefined && !/^[-+*/]$/.test(namesIn(name).at(-1)!);
  return isTest || Boolean(as(node, 'BoolExpr') ?? as(node, 'NullTest') ?? as(node, 'BooleanTest'));
}

function isWrittenAsReal(node: Node | undefined): boolean {
  const typeName = as(node, 'TypeCast')?.typeName;
  if (typeName) return !readType(typeName).value.type!.startsWith('int');
  return Boolean(as(node, 'A_Const')?.fval?.fval?.includes('.'));
}

function keepsValues(from: ValueType, to: ValueType): boolean {
  if (isNumeric(from))
    return to === 'float64' || (from.startsWith('int') ? /^(?:int|decimal)/.test(to) : from === to);
  return from === to || (from === 'date' && to === 'datetime');
}
