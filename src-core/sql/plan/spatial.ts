// Spatial rules as the queries that end a PostGIS script.
import { bindRule } from '../../constraints/rules';
import { demandOf } from '../../constraints/rules/wording';
import { Inexpressible, ruleSql } from '../../constraints/sql';
import type { ResolvedRule } from '../../model/resolve';
import { spatialFault } from '../../model/spatial-rules';
import type { Dialect } from '../syntax/dialect';
import { spatialSql, type ShapeTable } from '../syntax/spatial';
import { oneLine } from '../syntax/standard';
import { columnOf } from './keys';
import type { SqlPlan, SqlTable } from './plan';
import { sqlRowOf } from './rules';

export function writeSpatialQueries(plan: SqlPlan, dialect: Dialect): string {
  return plan.tables
    .flatMap((table) =>
      (table.type.rules ?? [])
        .filter((rule) => rule.spatial && !spatialFault(plan.project, table.type, rule))
        .map((rule) => {
          const heading = oneLine(`The rule "${rule.name}" of ${table.name}: ${demandOf(rule)}.`);
          try {
            const query = queryOf(plan, table, rule, dialect);
            return `\n-- ${heading}\n-- No constraint can enforce it. This query lists what breaks it among the valid shapes.\n${query};\n`;
          } catch (error) {
            if (!(error instanceof Inexpressible)) throw error;
            return `\n-- ${heading}\n-- There is no query for it. ${oneLine(error.message)}\n`;
          }
        }),
    )
    .join('');
}

function queryOf(plan: SqlPlan, table: SqlTable, rule: ResolvedRule, dialect: Dialect): string {
  const bound = bindRule(rule, table.type.properties);
  if ('error' in bound) throw new Inexpressible(bound.error.message);
  const otherTable = plan.tables.find(({ type }) => type.name === (rule.of ?? table.type.name));
  if (!otherTable) throw new Inexpressible(`${rule.of} has no table in this script.`);
  const [own, other] = [shapesOf(table, dialect), shapesOf(otherTable, dialect)];
  if (own.srid !== other.srid && (own.srid === undefined || other.srid === undefined))
    throw new Inexpressible('Only one of the two tables has a known coordinate system.');
  return spatialSql({
    relation: rule.spatial!,
    tolerance: rule.tolerance ?? 0,
    own: { ...own, srid: undefined },
    when: bound.when && ruleSql(bound.when, sqlRowOf(table, dialect)),
    other:
      otherTable === table
        ? undefined
        : { ...other, srid: own.srid === other.srid ? undefined : own.srid },
  });
}

function shapesOf(table: SqlTable, { identifier }: Dialect): ShapeTable {
  const column = columnOf(table, table.type.geometry!.name);
  if (column?.storage !== 'value')
    throw new Inexpressible(`${table.name} has no column of shapes.`);
  const keys = table.primaryKey?.columns.map(({ name }) => identifier(name)) ?? ['ctid'];
  return {
    from: identifier(table.name),
    id: keys.length === 1 ? keys[0]! : `ROW(${keys.join(', ')})::text`,
    column: identifier(column.name),
    srid: column.srid,
  };
}
