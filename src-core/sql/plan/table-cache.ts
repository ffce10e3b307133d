import type { FeatureType } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import { areSame } from '../../util/memoize';
import { DiagnosticList } from '../../model/diagnostic-list';
import type { Context } from './naming';
import type { SqlTable } from './plan';

interface Entry {
  inputs: unknown[];
  table: SqlTable;
  findings: DiagnosticList;
}

/** Keeps the tables of one dialect, so that an edit plans only the types that it changed. */
export class TableCache {
  private readonly entries = new WeakMap<FeatureType, Entry>();

  /** `inputs` is all that `plan` depends on, besides the type as written and the free names. */
  get(
    type: ResolvedType,
    inputs: unknown[],
    context: Context,
    plan: (context: Context) => SqlTable,
  ): SqlTable {
    const { objects } = context;
    let entry = this.entries.get(type.declared);
    const names = entry ? objectNamesOf(entry.table, context) : [];
    if (entry && areSame(entry.inputs, inputs) && !names.some((name) => objects.has(name))) {
      for (const name of names) objects.claim(name);
    } else {
      const findings = new DiagnosticList(context.findings.format);
      const { clashes } = objects;
      entry = { inputs, table: plan({ ...context, findings }), findings };
      // A name that gave way to another may be free the next time.
      if (objects.clashes === clashes) this.entries.set(type.declared, entry);
    }
    context.findings.include(entry.findings);
    return { ...entry.table, type, foreignKeys: [] };
  }
}

function objectNamesOf(table: SqlTable, { dialect }: Context): string[] {
  const { primaryKey, uniqueKeys, indexes, checks, ruleChecks = [], columns } = table;
  const shared = dialect.rules.namesPerTable ? [] : ruleChecks;
  const names = [...uniqueKeys, ...indexes, ...checks, ...shared].map(({ name }) => name);
  if (primaryKey) names.push(primaryKey.name);
  for (const { sequence } of columns) if (sequence) names.push(sequence);
  return names;
}
