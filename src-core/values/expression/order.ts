import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { compileExpression, ExpressionError, type Expression } from './index';

/** The expression, or undefined for one that the design checks report as bad. */
export function tryCompile(...given: Parameters<typeof compileExpression>): Expression | undefined {
  try {
    return compileExpression(...given);
  } catch (error) {
    if (error instanceof ExpressionError) return undefined;
    throw error;
  }
}

/**
 * The computed properties, each after those it reads. Left out are those with a bad expression,
 * those in a cycle, and those that read either.
 */
export function orderComputed(type: ResolvedType): {
  order: ResolvedProperty[];
  cycles: string[][];
} {
  const computed = new Map(
    type.properties.filter((one) => one.expression !== undefined).map((one) => [one.name, one]),
  );
  const order: ResolvedProperty[] = [];
  const cycles: string[][] = [];
  const usable = new Map<string, boolean>();
  const trail: string[] = [];

  const visit = (name: string): boolean => {
    const property = computed.get(name);
    if (!property) return true;
    if (usable.has(name)) return usable.get(name)!;
    if (trail.includes(name)) {
      cycles.push(trail.slice(trail.indexOf(name)));
      return false;
    }
    trail.push(name);
    const isUsable =
      tryCompile(property.expression!)?.properties.map(visit).every(Boolean) ?? false;
    trail.pop();
    usable.set(name, isUsable);
    if (isUsable) order.push(property);
    return isUsable;
  };
  for (const name of computed.keys()) visit(name);
  return { order, cycles };
}
