// A source can declare row rules, such as those of subtypes, that its own rows break.
import { rowRulesOf, type RowRule } from '../../constraints/rules';
import { compileCondition, ruleKey } from '../../constraints/rules/evaluate';
import type { Diagnostic } from '../../model/diagnostic';
import { FORMAT_VERSION } from '../../model/project';
import { resolveTypes } from '../../model/resolve';
import { counted } from '../../util/text';
import type { Batch } from '../batch/batch';
import { valueAt } from '../batch/column';
import type { DataStore, LayerSchema } from '../store';

/** Makes a warning of each rule that rows break. `tick` is called for each batch that is read. */
export async function fitRowRules(
  store: DataStore,
  typeName: string,
  schema: LayerSchema,
  tick: () => void,
): Promise<{ schema: LayerSchema; diagnostics: Diagnostic[] }> {
  const { name, properties, propertyTypes, rules, isFixed } = schema;
  if (!rules || isFixed) return { schema, diagnostics: [] };
  const featureTypes = [{ name, properties, rules }];
  const [type] = resolveTypes({ formatVersion: FORMAT_VERSION, name, propertyTypes, featureTypes });
  const enforced = rowRulesOf(type!).filter(({ rule }) => rule.severity !== 'warning');
  const breaches = await countBreaches(store, typeName, enforced, tick);
  const diagnostics = [...breaches].map(([rule, count]): Diagnostic => {
    const message = `${name}: the rule "${rule}" is broken by ${counted(count, 'row')}, so it becomes a warning.`;
    return { code: 'rule-relaxed', severity: 'warning', message, path: '' };
  });
  const fitted = rules.map((rule) =>
    breaches.has(rule.name) ? { ...rule, severity: 'warning' as const } : rule,
  );
  return { schema: { ...schema, rules: fitted }, diagnostics };
}

/** By the name of the rule. Sizes of shapes are not measured, and leave a rule open. */
async function countBreaches(
  store: DataStore,
  typeName: string,
  rules: RowRule[],
  tick: () => void,
): Promise<Map<string, number>> {
  const breaches = new Map<string, number>();
  if (rules.length === 0) return breaches;
  let batch: Batch;
  const tests = rules.map(({ rule, condition }) => ({
    name: rule.name,
    truthAt: compileCondition<number>(condition, {
      value:
        ({ name, type }) =>
        (index) => {
          const column = batch.columns.get(name)!;
          if (column.kind === 'geometry') return column.nulls[index] ? null : '';
          return ruleKey(valueAt(column, index), type);
        },
      measure: () => () => null,
    }),
  }));
  const columns = [...new Set(rules.flatMap((one) => one.properties.map(({ name }) => name)))];
  for await (batch of store.read(typeName, { columns, onProgress: tick })) {
    for (const { name, truthAt } of tests) {
      for (let index = 0; index < batch.length; index++)
        if (truthAt(index) === false) breaches.set(name, (breaches.get(name) ?? 0) + 1);
    }
  }
  return breaches;
}
