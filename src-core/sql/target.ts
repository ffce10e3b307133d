import type { Target } from '../targets/target';
import type { Dialect } from './syntax/dialect';
import { planSql } from './plan/planner';
import { writeSpatialQueries } from './plan/spatial';
import { TableCache } from './plan/table-cache';
import { writeDdl } from './plan/write';

/** The export target that writes DDL in a dialect. */
export function sqlTarget(dialect: Dialect): Target {
  const cache = new TableCache();
  return {
    id: dialect.id,
    label: dialect.label,
    description: dialect.description,
    caveat: dialect.caveat,
    extension: 'sql',
    group: 'Databases',
    language: 'sql',
    takesNames: true,
    scope: 'project',
    options: [
      { key: 'keepNames', label: 'Keep the letter case of names' },
      {
        key: 'codeLists',
        label: 'Code lists',
        choices: [
          { value: 'checks', label: 'As checks' },
          { value: 'tables', label: 'As lookup tables' },
        ],
      },
    ],
    plan(project, request) {
      const plan = planSql(project, request, dialect, cache);
      const { names, diagnostics } = plan;
      const queries = (): string =>
        dialect.runsSpatialRules ? writeSpatialQueries(plan, dialect) : '';
      return { names, diagnostics, write: () => writeDdl(plan, dialect) + queries() };
    },
  };
}
