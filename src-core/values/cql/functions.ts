import type { ValueType } from '../../model/project';
import { isNumeric } from '../../model/value-types';
import { nodesOf, type Filter, type Operand } from './tree';

export type PropertyTypes = ReadonlyMap<string, ValueType>;

/** How two values are compared. */
export type Domain = 'text' | 'number' | 'boolean' | 'date' | 'time' | 'datetime';

interface KnownFunction {
  takes: 'text' | 'number';
  gives: 'text' | 'number';
  apply(value: string): string | number;
  /** Its name in a MapLibre expression and in a QGIS expression. */
  maplibre: string;
  qgis: string;
}

const onText = (
  apply: KnownFunction['apply'],
  maplibre: string,
  qgis: string,
  gives: KnownFunction['gives'] = 'text',
): KnownFunction => ({ takes: 'text', gives, apply, maplibre, qgis });

const onNumber = (name: 'abs' | 'floor' | 'ceil'): KnownFunction => ({
  takes: 'number',
  gives: 'number',
  apply: (value) => Math[name](Number(value)),
  maplibre: name,
  qgis: name,
});

/** The GeoServer functions that can be worked out here. Each takes one value. */
export const FUNCTIONS: ReadonlyMap<string, KnownFunction> = new Map([
  ['strToLowerCase', onText((text) => text.toLowerCase(), 'downcase', 'lower')],
  ['strToUpperCase', onText((text) => text.toUpperCase(), 'upcase', 'upper')],
  ['strLength', onText((text) => [...text].length, 'length', 'length', 'number')],
  ['abs', onNumber('abs')],
  ['floor', onNumber('floor')],
  ['ceil', onNumber('ceil')],
]);

export function functionOf(
  call: Extract<Operand, { kind: 'function' }>,
): KnownFunction | undefined {
  return call.args.length === 1 ? FUNCTIONS.get(call.name) : undefined;
}

/** The functions in a filter that only a server can work out. Here they give no value. */
export function unsupportedIn(filter: Filter): string[] {
  const names = nodesOf(filter).flatMap((node) =>
    node.kind === 'function' && !functionOf(node) ? node.name : [],
  );
  return [...new Set(names)];
}

/** What an operand gives, unless it is a literal: that takes after what it is compared with. */
export function domainOf(operand: Operand, types?: PropertyTypes): Domain | undefined {
  if (operand.kind === 'arithmetic') return 'number';
  if (operand.kind === 'function') return functionOf(operand)?.gives;
  const type = operand.kind === 'property' ? types?.get(operand.name) : undefined;
  if (type === undefined || type === 'json') return undefined;
  if (isNumeric(type)) return 'number';
  return (['boolean', 'date', 'time', 'datetime'] as const).find((one) => one === type) ?? 'text';
}

export function sharedDomain(a: Operand, b: Operand, types?: PropertyTypes): Domain | undefined {
  const domains = [domainOf(a, types), domainOf(b, types)];
  if (domains.includes('number')) return 'number';
  const written = [a, b].find((one) => one.kind === 'literal' && one.type !== 'text');
  const literal = written?.kind === 'literal' ? written.type : undefined;
  return domains[0] ?? domains[1] ?? (literal === 'date' ? 'datetime' : literal);
}
