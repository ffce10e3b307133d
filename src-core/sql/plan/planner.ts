import type { Diagnostic } from '../../model/diagnostic';
import type { Project } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import { counted, formatCount } from '../../util/text';
import { DiagnosticList } from '../../model/diagnostic-list';
import { reportNamespaces, reportPresentation } from '../../targets/notes';
import { TypeGraph, withNested } from '../../targets/selection';
import type { ExportRequest, MappedName } from '../../targets/target';
import { claimTargetNames } from '../../targets/target-names';
import { reportUnstated } from '../../targets/unstated';
import { planChecks } from './checks';
import { planColumns, planComments } from './columns';
import type { Dialect } from '../syntax/dialect';
import { planDefaults } from './generated';
import { planKeys } from './keys';
import { planLookups } from './lookups';
import { inUsualCase, newScope, reportName, wantedTableName, type Context } from './naming';
import { emptyTable, type LookupTable, type SqlPlan, type SqlTable } from './plan';
import { planRelations } from './relations';
import { planRuleChecks } from './rules';
import { reportRegistrations } from './shapes';
import type { TableCache } from './table-cache';

/**
 * One table for each type that is not abstract, with its inherited properties as columns. With a
 * cache, the property of a column may be an equal one from an earlier version of the project.
 */
export function planSql(
  project: Project,
  request: ExportRequest,
  dialect: Dialect,
  cache?: TableCache,
): SqlPlan {
  const findings = new DiagnosticList(dialect.label);
  const context: Context = {
    dialect,
    findings,
    keepNames: request.settings.keepNames ?? false,
    objects: newScope(dialect.systemObjects, dialect),
  };
  const graph = new TypeGraph(project);
  const selected = graph.select(request.typeName, findings, (type) =>
    type.abstract
      ? graph.concreteKindsOf(type)
      : [
          ...graph.referencedBy(type),
          ...(type.foreignKeys ?? []).map((key) => graph.find(key.featureType)),
        ],
  );

  // Every table is named, so that a name does not depend on which types are exported.
  const concrete = graph.types.filter((type) => !type.abstract);
  const claimed = claimTargetNames(concrete, dialect.id, context.objects, (name, isChosen) =>
    wantedTableName(name, context, isChosen),
  );
  const tableNames = new Map(concrete.map((type, index) => [type, claimed[index]]));

  const lookups = new Map<string, LookupTable>();
  const tableFor = (type: ResolvedType, name: string): SqlTable => {
    const hasLookups =
      request.settings.codeLists === 'tables' &&
      withNested(type.properties).some(({ values }) => values);
    const plan = (own: Context): SqlTable => {
      const table = planStructure(type, name, own);
      if (hasLookups) planLookups(table, lookups, project, own);
      planChecks(table, own);
      planRuleChecks(table, own);
      planComments(table, own);
      return table;
    };
    if (!cache || hasLookups) return plan(context);
    const inputs = [name, context.keepNames, project.propertyTypes, ...lineageOf(type, graph)];
    return cache.get(type, inputs, context, plan);
  };

  const tables: SqlTable[] = [];
  const readOnly: SqlPlan['readOnly'] = [];
  for (const type of selected) {
    const name = tableNames.get(type);
    if (name === undefined) {
      const message = `${type.name} is abstract and gets no table; its subtypes hold its columns.`;
      findings.add('info', 'flattened', type.path, message);
    } else if (type.readOnly) {
      readOnly.push({ type, name });
      const message = `${type.name} is read-only and gets no table; a design does not hold the query of a view.`;
      findings.add('warning', 'dropped', `${type.path}/readOnly`, message);
    } else tables.push(tableFor(type, name));
    type.notKept?.forEach((what, index) => {
      const message = `The script leaves out ${what}, which the table behind ${type.name} has.`;
      findings.add('warning', 'dropped', `${type.path}/notKept/${index}`, message);
    });
  }
  const ordered = planRelations(tables, graph, context);
  for (const table of tables) reportLimits(table, context);
  reportRegistrations(tables, context);
  const names = ([] as MappedName[]).concat(...tables.map(keptNamesOf));
  reportLetterCase(names, context);
  if (dialect.remark && tables[0]) findings.note('remark', tables[0].type.path, dialect.remark);
  reportUnstated(selected, findings, [
    'inheritance',
    'sharing',
    'titles',
    ...(lookups.size > 0 ? [] : (['labels'] as const)),
    'default-geometry',
    'identity',
  ]);
  reportPresentation(selected, findings);
  reportNamespaces(project, selected, findings);
  return {
    project,
    lookups: [...lookups.values()],
    tables: ordered,
    readOnly,
    names,
    diagnostics: findings.list(),
  };
}

/** A loss of a new script only: in the database that it was imported from, the thing stays. */
export function isNotKept({ path }: Diagnostic): boolean {
  return /^\/featureTypes\/\d+\/(?:notKept\/\d+|readOnly)$/.test(path);
}

/** The type and its supertypes as they are written, and where. */
function lineageOf(type: ResolvedType, graph: TypeGraph): unknown[] {
  const lineage = new Set([type]);
  for (const one of lineage) lineage.add(graph.find(one.extends) ?? one);
  return [...lineage].flatMap(({ declared, path }) => [declared, path]);
}

function planStructure(type: ResolvedType, name: string, context: Context): SqlTable {
  const { dialect, findings } = context;
  const table = emptyTable(name, type);
  reportName(type, name, dialect.systemObjects, context);
  planColumns(table, context);
  planKeys(table, context);
  planDefaults(table, context);

  if (type.extends !== undefined) {
    const message = 'A subtype gets a table of its own, with a copy of the columns it inherits.';
    findings.note('flattened', `${type.path}/extends`, message);
  }
  return table;
}

function reportLimits(table: SqlTable, { dialect, findings }: Context): void {
  const { type, columns, uniqueKeys, indexes, foreignKeys } = table;
  const refuse = (code: string, needed: string, most: number): void => {
    const message = `${type.name} needs ${needed}, and ${dialect.label} allows ${formatCount(most)}. Split the type.`;
    findings.add('error', code, type.path, message);
  };
  const { columns: mostColumns, indexes: mostIndexes = Infinity } = dialect.limits;
  if (columns.length > mostColumns) {
    refuse('too-many-columns', counted(columns.length, 'column'), mostColumns);
  }
  const indexCount =
    (table.primaryKey ? 1 : 0) + uniqueKeys.length + indexes.length + foreignKeys.length;
  if (indexCount > mostIndexes) {
    refuse('too-many-indexes', `${formatCount(indexCount)} keys and indexes`, mostIndexes);
  }
  if (columns.length === 0 && !dialect.limits.allowsNoColumns) {
    const message = `A table in ${dialect.label} needs a column. Give ${type.name} a property.`;
    findings.add('error', 'no-columns', type.path, message);
  }
}

const mappedNames = new WeakMap<SqlTable['columns'], MappedName[]>();

/** A table out of the cache has the very same columns. */
function keptNamesOf(table: SqlTable): MappedName[] {
  if (!mappedNames.has(table.columns)) mappedNames.set(table.columns, namesOf(table));
  return mappedNames.get(table.columns)!;
}

function namesOf({ type, name, columns }: SqlTable): MappedName[] {
  const featureType = type.name;
  return [
    { path: type.path, featureType, targetName: name },
    ...columns.map(({ name: targetName, property, parents }) => ({
      path: property.path,
      featureType,
      property: parents.reduceRight((inner, parent) => `${parent.name}.${inner}`, property.name),
      targetName,
    })),
  ];
}

function reportLetterCase(names: MappedName[], { dialect, findings }: Context): void {
  const folded = names.filter(({ featureType, property = featureType, targetName }) => {
    return property !== targetName && inUsualCase(property, dialect) === targetName;
  });
  const [first] = folded;
  if (!first) return;
  const message =
    `"${first.property ?? first.featureType}" becomes "${first.targetName}": ` +
    `${counted(folded.length, 'name is', 'names are')} written in ${dialect.letterCase} case, so that queries ` +
    'need no quotes. Keep the letter case of names to avoid that.';
  findings.add('info', 'renamed', `${first.path}/name`, message);
}
