import { TypeGraph } from '../../../src-core/targets/selection';
import type { SqlPlan } from '../../../src-core/sql/plan/plan';
import { checkDesign } from '../../../src-core/editing/checks';
import { typeNamed } from '../../../src-core/editing/lookup';
import { isWithin } from '../../../src-core/model/pointer';

/** The tables of these types and those they point to, under the names they have in the whole. */
export function narrowed(whole: SqlPlan, typeNames: string[] | undefined): SqlPlan {
  const { project } = whole;
  const faults = checkDesign(project).filter(({ severity }) => severity === 'error');
  if (!typeNames) return { ...whole, diagnostics: [...faults, ...whole.diagnostics] };

  const graph = new TypeGraph(project);
  const types = new Set(
    typeNames.flatMap((name) => graph.concreteKindsOf(typeNamed(project, name))),
  );
  const names = new Set(whole.tables.flatMap(({ type, name }) => (types.has(type) ? name : [])));
  for (const name of names) {
    const keys = whole.tables.find((table) => table.name === name)?.foreignKeys ?? [];
    for (const { target } of keys) names.add(target.table);
  }
  const tables = whole.tables.filter(({ name }) => names.has(name));
  const others = whole.tables.filter(({ name }) => !names.has(name));
  const matters = ({ path }: { path: string }): boolean =>
    !others.some(({ type }) => isWithin(path, type.path)) ||
    tables.some(({ columns }) => columns.some(({ property }) => isWithin(path, property.path)));
  return {
    ...whole,
    tables,
    lookups: whole.lookups.filter(({ name }) => names.has(name)),
    diagnostics: [...faults, ...whole.diagnostics].filter(matters),
  };
}
