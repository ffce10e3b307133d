import { enclose } from '../../util/quote';
import type { Scalar, ValueType } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import { parseDigits } from '../digits';
import { KEYWORDS } from './tokens';
import type { Filter, Operand } from './tree';

export function quoteName(name: string): string {
  const isPlain = /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.has(name.toUpperCase());
  return isPlain ? name : enclose(name, '"');
}

/** A value as CQL. Give the type where a text may hold the digits of a long number. */
export function quoteValue(value: Scalar, type?: ValueType): string {
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  const isNumber = typeof value === 'number' || (type !== undefined && isNumeric(type));
  const digits = isNumber ? parseDigits(String(value)) : undefined;
  return digits ?? enclose(String(value), "'");
}

export function printFilter(filter: Filter): string {
  switch (filter.kind) {
    case 'constant':
      return filter.value ? 'INCLUDE' : 'EXCLUDE';
    case 'and':
    case 'or':
      return filter.parts
        .map((part) => ('parts' in part ? `(${printFilter(part)})` : printFilter(part)))
        .join(` ${filter.kind.toUpperCase()} `);
    case 'not':
      return printTest(filter.part, 'NOT ') ?? `NOT (${printFilter(filter.part)})`;
    case 'compare':
      return `${printOperand(filter.left)} ${filter.operator} ${printOperand(filter.right)}`;
    default:
      return printTest(filter, '')!;
  }
}

/** The tests that take their NOT inside. */
function printTest(test: Filter, not: string): string | undefined {
  if (!('value' in test) || test.kind === 'constant') return undefined;
  const value = printOperand(test.value);
  switch (test.kind) {
    case 'between':
      return `${value} ${not}BETWEEN ${printOperand(test.low)} AND ${printOperand(test.high)}`;
    case 'in':
      return `${value} ${not}IN (${test.list.map(printOperand).join(', ')})`;
    case 'like':
      return `${value} ${not}${test.ignoreCase ? 'ILIKE' : 'LIKE'} ${quoteValue(test.pattern)}`;
    case 'null':
      return `${value} IS ${not}NULL`;
  }
}

export function printOperand(operand: Operand): string {
  switch (operand.kind) {
    case 'property':
      return quoteName(operand.name);
    case 'literal':
      if (operand.type === 'text') return quoteValue(operand.value);
      return operand.type === 'boolean' ? operand.value.toUpperCase() : operand.value;
    case 'function':
      return `${operand.name}(${operand.args.map(printOperand).join(', ')})`;
    case 'arithmetic': {
      const side = (part: Operand, least: number): string =>
        rankOf(part) < least ? `(${printOperand(part)})` : printOperand(part);
      const rank = rankOf(operand);
      return `${side(operand.left, rank)} ${operand.operator} ${side(operand.right, rank + 1)}`;
    }
  }
}

function rankOf(operand: Operand): number {
  if (operand.kind !== 'arithmetic') return 3;
  return '*/'.includes(operand.operator) ? 2 : 1;
}
