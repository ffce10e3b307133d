import { memoize } from '../../util/memoize';
import { compileExpression, ExpressionError } from '../../values/expression';
import { orderComputed } from '../../values/expression/order';
import { formatProblem } from '../../values/format/string-format';
import type { Diagnostic } from '../../model/diagnostic';
import type { Pointer } from '../../model/pointer';
import type { Project, Property } from '../../model/project';
import { resolveTypes, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { error, warning } from './finding';

const TOP_LEVEL = /^\/featureTypes\/\d+\/properties\/\d+$/;

export function badFormulas({ declared, path }: ResolvedProperty): Diagnostic[] {
  const found = formulaFaults(declared, path);
  if (declared.expression !== undefined && !TOP_LEVEL.test(path)) {
    const message = `"${declared.name}" is nested, and only top-level properties are computed. Move it up, or remove its expression.`;
    found.push(warning('nested-expression', `${path}/expression`, message));
  }
  return found;
}

export function badLegendTotals(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap(({ legendExpr = [], path }) =>
    legendExpr.flatMap((total, index) => formulaFaults(total, `${path}/legendExpr/${index}`)),
  );
}

export function expressionCycles(project: Project): Diagnostic[] {
  return resolveTypes(project).flatMap(cyclesIn);
}

const cyclesIn = memoize((type: ResolvedType): Diagnostic[] =>
  orderComputed(type).cycles.flatMap((cycle) => {
    const own = type.properties.find(
      (one) => cycle.includes(one.name) && one.inheritedFrom === undefined,
    );
    if (!own) return [];
    const message = `"${own.name}" is computed from itself: ${[...cycle, cycle[0]].join(' → ')}. Change one of these expressions.`;
    return error('expression-cycle', `${own.path}/expression`, message);
  }),
);

function formulaFaults(
  { expression, stringFormat }: Pick<Property, 'expression' | 'stringFormat'>,
  path: Pointer,
): Diagnostic[] {
  const found: Diagnostic[] = [];
  const problem = stringFormat === undefined ? undefined : formatProblem(stringFormat);
  if (problem) found.push(warning('bad-string-format', `${path}/stringFormat`, problem));
  try {
    if (expression !== undefined) compileExpression(expression);
  } catch (fault) {
    if (!(fault instanceof ExpressionError)) throw fault;
    found.push(
      error(
        'bad-expression',
        `${path}/expression`,
        `The expression cannot be read. ${fault.message}`,
      ),
    );
  }
  return found;
}
