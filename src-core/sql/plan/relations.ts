import type { Reference } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import type { TypeGraph } from '../../targets/selection';
import type { Dialect } from '../syntax/dialect';
import { columnOf, fitsInKey } from './keys';
import { derivedName, type Context } from './naming';
import type { SqlColumn, ForeignKey, SqlTable } from './plan';
import { isUniqueIndex } from './write';

/** Adds the foreign keys, and returns the tables with each after those that it points to. */
export function planRelations(tables: SqlTable[], graph: TypeGraph, context: Context): SqlTable[] {
  const tableOf = new Map(tables.map((table) => [table.type, table]));
  for (const table of tables) {
    for (const column of table.columns) {
      const { references } = column.property;
      if (!references) continue;
      const target = targetOf(column, references, graph, tableOf, context.dialect);
      if (typeof target === 'string') {
        context.findings.unenforced(column.property, 'references', target);
        continue;
      }
      const name = derivedName(`${table.name}_${column.name}`, 'fkey', context);
      table.foreignKeys.push({ name, column, target, late: false });
    }
  }
  const ordered = inCreationOrder(tables);
  const late = tables.flatMap(({ foreignKeys }) => foreignKeys).find((key) => key.late);
  if (late && context.dialect.foreignKeys === 'immediate') {
    const message =
      `${context.dialect.label} checks relations row by row. Where they form a cycle, add a ` +
      'feature without its relation first.';
    context.findings.note('relation-cycle', late.column.property.path, message);
  }
  return ordered;
}

/** The column pointed to, or why there can be no foreign key. */
function targetOf(
  column: SqlColumn,
  { featureType, property }: Reference,
  graph: TypeGraph,
  tableOf: Map<ResolvedType, SqlTable>,
  dialect: Dialect,
): ForeignKey['target'] | string {
  if (dialect.foreignKeys === 'none') return 'It has no foreign keys.';
  if (column.storage !== 'value')
    return 'A list cannot be a foreign key. Add a linking feature type.';
  const type = graph.find(featureType);
  const [kind, ...otherKinds] = type ? graph.concreteKindsOf(type) : [];
  if (otherKinds.length > 0) {
    return `The features of ${featureType} are spread over the tables of its subtypes.`;
  }
  const table = kind && tableOf.get(kind);
  const target = table && columnOf(table, property);
  if (!table || !target) return `There is no column for ${property} of ${featureType}.`;

  const key = [table.primaryKey, ...table.uniqueKeys].find(
    (key) => key?.columns.length === 1 && key.columns[0] === target,
  );
  if (!key) return `Make ${property} of ${featureType} its key, or unique.`;
  if (isUniqueIndex(key, dialect)) return `Make ${property} of ${featureType} required.`;
  if (!areComparable(column, target)) return `Give it the type of ${property} of ${featureType}.`;
  if (!fitsInKey([column], dialect) || dialect.canRefer?.(column, target) === false) {
    return `Give it the type and size of ${property} of ${featureType}.`;
  }
  return { table: table.name, column: target.name };
}

function areComparable(column: SqlColumn, target: SqlColumn): boolean {
  const types = [column.property.type, target.property.type];
  if (target.storage !== 'value' || types.includes('geometry')) return false;
  return types[0] === types[1] || types.every((type) => VALUE_TYPES[type].family === 'integer');
}

/** Depth first. A key that leads back to a table still waiting for its turn is marked late. */
function inCreationOrder(tables: SqlTable[]): SqlTable[] {
  const byName = new Map(tables.map((table) => [table.name, table]));
  const ordered = new Set<SqlTable>();
  const waiting = new Set<SqlTable>();
  const visit = (table: SqlTable): void => {
    if (ordered.has(table)) return;
    waiting.add(table);
    for (const key of table.foreignKeys) {
      const target = byName.get(key.target.table);
      if (!target || target === table) continue;
      if (waiting.has(target)) key.late = true;
      else visit(target);
    }
    waiting.delete(table);
    ordered.add(table);
  };
  tables.forEach(visit);
  return [...ordered];
}
