import type { Pointer } from '../../model/pointer';
import type { ReferentialActions } from '../../model/project';
import { pathOfKey, type ResolvedType } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { ACTION_KEYS, describeAction } from '../../constraints/actions';
import type { TypeGraph } from '../../targets/selection';
import type { Dialect } from '../syntax/dialect';
import { columnOf, fitsInKey } from './keys';
import { derivedName, wantedTableName, type Context } from './naming';
import type { SqlColumn, ForeignKey, SqlTable } from './plan';
import { isUniqueIndex } from './write';

/** Adds the foreign keys, and returns the tables with each after those that it points to. */
export function planRelations(tables: SqlTable[], graph: TypeGraph, context: Context): SqlTable[] {
  const { dialect, findings } = context;
  const tableOf = new Map(tables.map((table) => [table.type, table]));
  for (const table of tables) {
    for (const column of table.columns) {
      const { references } = column.property;
      if (!references) continue;
      const { featureType, property } = references;
      const link = linkOf([column], featureType, [property], graph, tableOf, dialect);
      if (typeof link === 'string') {
        findings.unenforced(column.property, 'references', link);
        continue;
      }
      const name = derivedName(`${table.name}_${column.name}`, 'fkey', context);
      const path = pathOfKey(column.property, 'references');
      table.foreignKeys.push({ name, ...link, ...actionsOf(references, link, path, context) });
    }
    const path = `${table.type.path}/foreignKeys`;
    for (const key of table.type.foreignKeys ?? []) {
      const columns = key.properties.flatMap((name) => columnOf(table, name) ?? []);
      const link = linkOf(columns, key.featureType, key.references, graph, tableOf, dialect);
      if (typeof link === 'string') {
        const message = `${dialect.label} does not enforce the relation on ${key.properties.join(', ')}. ${link}`;
        findings.add('warning', 'not-enforced', path, message);
        continue;
      }
      const name = key.name
        ? context.objects.claim(wantedTableName(key.name, context))
        : derivedName([table, ...columns].map((one) => one.name).join('_'), 'fkey', context);
      table.foreignKeys.push({ name, ...link, ...actionsOf(key, link, path, context) });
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

type Link = Pick<ForeignKey, 'column' | 'target' | 'further' | 'late'>;

/** The columns joined to those that they point to, or why there can be no foreign key. */
function linkOf(
  columns: SqlColumn[],
  featureType: string,
  properties: string[],
  graph: TypeGraph,
  tableOf: Map<ResolvedType, SqlTable>,
  dialect: Dialect,
): Link | string {
  if (dialect.foreignKeys === 'none') return 'It has no foreign keys.';
  if (columns.some(({ storage }) => storage !== 'value'))
    return 'A list cannot be a foreign key. Add a linking feature type.';
  const type = graph.find(featureType);
  if (type?.readOnly) return `${featureType} is a view, which no foreign key can point to.`;
  const [kind, ...otherKinds] = type ? graph.concreteKindsOf(type) : [];
  if (otherKinds.length > 0) {
    return `The features of ${featureType} are spread over the tables of its subtypes.`;
  }
  const table = kind && tableOf.get(kind);
  const targets = properties.flatMap((name) => (table && columnOf(table, name)) ?? []);
  const pointedTo = `${properties.join(', ')} of ${featureType}`;
  if (!table || targets.length !== properties.length || targets.length !== columns.length) {
    return `There is no column for ${pointedTo}.`;
  }

  const key = [table.primaryKey, ...table.uniqueKeys].find(
    (key) =>
      key?.columns.length === targets.length && key.columns.every((one) => targets.includes(one)),
  );
  if (!key) return `Make ${pointedTo} its key, or unique.`;
  if (isUniqueIndex(key, dialect)) return `Make ${pointedTo} required.`;
  // In the order of the key, which most databases insist on.
  const pairs = key.columns.map((target) => [columns[targets.indexOf(target)]!, target] as const);
  if (!pairs.every((pair) => areComparable(...pair))) return `Give it the type of ${pointedTo}.`;
  if (!fitsInKey(columns, dialect) || pairs.some((pair) => dialect.canRefer?.(...pair) === false)) {
    return `Give it the type and size of ${pointedTo}.`;
  }
  const [first, ...further] = pairs.map(([column, { name }]) => ({ column, target: name }));
  return {
    column: first!.column,
    target: { table: table.name, column: first!.target },
    ...(further.length > 0 && { further }),
    late: false,
  };
}

/** Leaves out, and reports, the actions that the database cannot carry out. */
function actionsOf(
  wanted: ReferentialActions,
  { column, further = [] }: Link,
  path: Pointer,
  { dialect, findings }: Context,
): ReferentialActions {
  const columns = [column, ...further.map((pair) => pair.column)];
  const actions: ReferentialActions = {};
  for (const key of ACTION_KEYS) {
    const action = wanted[key];
    if (!action) continue;
    const emptiesRequired = action === 'set-null' && columns.some(({ notNull }) => notNull);
    if (dialect.actions[key].includes(action) && !emptiesRequired) {
      actions[key] = action;
      continue;
    }
    const names = columns.map(({ property }) => property.name).join(', ');
    const why = emptiesRequired ? 'A value is required there' : 'It has no such action';
    const message = `${dialect.label} leaves out "${describeAction(key, action)}" of ${names}. ${why}, so such a change is refused.`;
    findings.add(action === 'restrict' ? 'info' : 'warning', 'dropped', path, message);
  }
  return actions;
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
