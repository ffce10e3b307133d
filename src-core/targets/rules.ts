// What an export says about the rules that it does not enforce.
import { rowRulesOf, type RowRule } from '../constraints/rules';
import { Inexpressible } from '../constraints/sql';
import { DiagnosticList } from '../model/diagnostic-list';
import { resolveTypes, type ResolvedRule, type ResolvedType } from '../model/resolve';
import type { Target } from './target';

function report(rule: ResolvedRule, findings: DiagnosticList, why: string): void {
  const isAdvice = rule.severity === 'warning';
  const reason = isAdvice ? 'It is only a warning.' : why;
  const message = `${findings.format} does not enforce the rule "${rule.name}". ${reason}`;
  findings.add(isAdvice ? 'info' : 'warning', 'not-enforced', rule.path, message);
}

/** What `express` makes of each rule that is to be enforced. It throws Inexpressible where it cannot. */
export function expressRules<Result>(
  type: ResolvedType,
  findings: DiagnosticList,
  express: (rule: RowRule) => Result,
): Result[] {
  const usable = new Map(rowRulesOf(type).map((one) => [one.rule, one]));
  return (type.rules ?? []).flatMap((rule) => {
    const rowRule = usable.get(rule);
    let why = rule.spatial
      ? 'A check cannot compare the shapes of features.'
      : 'The rule cannot be used.';
    try {
      if (rowRule && rule.severity !== 'warning') return [express(rowRule)];
    } catch (error) {
      if (!(error instanceof Inexpressible)) throw error;
      why = error.message;
    }
    report(rule, findings, why);
    return [];
  });
}

/** For a format that has no place for rules. */
export function withoutRules(target: Target): Target {
  return {
    ...target,
    plan(project, request) {
      const plan = target.plan(project, request);
      const findings = new DiagnosticList(target.label);
      const written = new Set(plan.names.map(({ featureType }) => featureType));
      for (const { name, rules = [] } of resolveTypes(project)) {
        if (name !== (request.typeName ?? name) && !written.has(name)) continue;
        for (const rule of rules) report(rule, findings, 'It has no place for rules.');
      }
      return { ...plan, diagnostics: [...plan.diagnostics, ...findings.list()] };
    },
  };
}
