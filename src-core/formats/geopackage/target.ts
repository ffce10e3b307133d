import type { Project } from '../../model/project';
import { pathOfKey, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { DiagnosticList } from '../../model/diagnostic-list';
import { NameScope } from '../../targets/name-scope';
import { describeGeometry, reportNamespaces, reportPresentation } from '../../targets/notes';
import { DATA_FILE, requireTypes } from '../../targets/plain-files';
import { usesSharedTypeAsIs } from '../../constraints/effective';
import { TypeGraph } from '../../targets/selection';
import type { MappedName, Target } from '../../targets/target';
import { claimTargetNames, reportTargetName } from '../../targets/target-names';
import { reportUnstated } from '../../targets/unstated';
import { planColumn } from './columns';
import { createIndexesSql, createTableSql } from './ddl';
import type { GeopackagePlan, GpkgColumn, GpkgTable } from './plan';
import { planRuleChecks } from './rules';

export const GPKG = 'gpkg';
export const STYLES_TABLE = 'layer_styles';

const MOST_COLUMNS = 2000;
const SYSTEM_PREFIX = /^(?=gpkg|sqlite_|rtree_)/i;

export const geopackageTarget = {
  id: GPKG,
  label: 'GeoPackage',
  description: 'A GeoPackage with constraints, code lists, relations and styles',
  extension: 'gpkg',
  language: 'sql',
  ...DATA_FILE,
  plan: (project, { typeName }): GeopackagePlan => planGeopackage(project, typeName),
} satisfies Target;

/** `existing` are names that a file has already. They stay, though a new file would not get them. */
export function planGeopackage(
  project: Project,
  typeName?: string,
  existing?: ReadonlySet<string>,
): GeopackagePlan {
  const findings = new DiagnosticList('GeoPackage');
  const graph = new TypeGraph(project);
  const selected = graph.select(typeName, findings, (type) =>
    type.abstract ? graph.concreteKindsOf(type) : graph.referencedBy(type),
  );
  const concrete = selected.filter((type) => !type.abstract);
  const types = concrete.length > 0 ? concrete : selected;
  requireTypes(types, findings);

  const objects = new NameScope([STYLES_TABLE], Infinity, true);
  const spell = (name: string): string =>
    existing?.has(name) ? name : legal(name).replace(SYSTEM_PREFIX, 't_');
  const spellColumn = (name: string): string => (existing?.has(name) ? name : legal(name));
  const tables = claimTargetNames(types, GPKG, objects, spell).flatMap((name, index) => {
    const type = types[index]!;
    reportTargetName(type, name, GPKG, findings, () => 'that name is taken or not allowed');
    return tablesOf(type, name, objects, spellColumn, findings);
  });
  const byType = new Map(tables.filter(({ owner }) => !owner).map((one) => [one.type.name, one]));
  for (const table of byType.values()) planIndexes(table, objects, findings);
  for (const { columns } of tables) columns.forEach((one) => planRelation(one, byType, findings));
  for (const table of byType.values()) planForeignKeys(table, byType, findings);
  for (const table of byType.values()) table.ruleChecks = planRuleChecks(table, findings);
  nameDomains(tables);
  requireOwnIndexNames(tables, findings);

  for (const { name, path, notKept = [] } of types) {
    for (const [at, what] of notKept.entries()) {
      const message = `A new table lacks ${what}, which the table behind ${name} has.`;
      findings.add('warning', 'dropped', `${path}/notKept/${at}`, message);
    }
  }
  reportUnstated(selected, findings, ['inheritance', 'sharing', 'nillable']);
  reportPresentation(types.map(withoutStyle), findings);
  reportNamespaces(project, types, findings);
  return {
    tables,
    names: tables.flatMap(namesOf),
    diagnostics: findings.list(),
    write: () => tables.map(outlineOf).join('\n'),
  };
}

/** The style has a place, in the table that QGIS reads. */
function withoutStyle({ style, ...type }: ResolvedType): ResolvedType {
  return type;
}

function legal(name: string): string {
  return name.replace(/[\p{Cc}\p{Cs}]/gu, '_');
}

function tablesOf(
  type: ResolvedType,
  name: string,
  objects: NameScope,
  spell: (name: string) => string,
  findings: DiagnosticList,
): GpkgTable[] {
  const scope = new NameScope([], Infinity, true);
  const columns = claimTargetNames(type.properties, GPKG, scope, spell).map((columnName, index) => {
    const property = type.properties[index]!;
    reportTargetName(
      property,
      columnName,
      GPKG,
      findings,
      () => 'that name is taken or not allowed',
    );
    return planColumn(property, columnName, findings);
  });
  if (columns.length >= MOST_COLUMNS) {
    const message = `${type.name} has more properties than the ${MOST_COLUMNS - 1} that a GeoPackage holds. Split it.`;
    findings.add('error', 'too-many-columns', type.path, message);
  }
  const key = keyOf(type, columns, scope, findings);
  const isFurther = ({ storage, property }: GpkgColumn): boolean =>
    storage === 'shape' && property !== type.geometry;
  const table = (tableName: string, own: GpkgColumn[], owner?: GpkgTable): GpkgTable => {
    const column = own.find(({ storage }) => storage === 'shape');
    const shape = column && { ...column, spec: column.property.geometry ?? { type: 'Geometry' } };
    return { name: tableName, type, key, columns: own, shape, indexes: [], foreignKeys: [], owner };
  };

  const main = table(
    name,
    columns.filter((column) => !isFurther(column)),
  );
  const further = columns.filter(isFurther).map((column) => {
    const own = table(objects.claim(`${name}_${column.name}`), [column], main);
    const message = `A GeoPackage table has one geometry, so ${column.property.name} goes to the table "${own.name}", joined by "${key.name}".`;
    findings.add('warning', 'split', column.property.path, message);
    return own;
  });
  return [main, ...further];
}

/** Only a generated whole number serves: programs renumber this key and hide it from the fields. */
function keyOf(
  type: ResolvedType,
  columns: GpkgColumn[],
  scope: NameScope,
  findings: DiagnosticList,
): GpkgTable['key'] {
  const isKey = ({ name, generated, list, type: valueType }: ResolvedProperty): boolean =>
    Boolean(generated) &&
    !list &&
    valueType.startsWith('int') &&
    type.primaryKey.join('\0') === name;
  const own = columns.find(({ property }) => isKey(property));
  for (const { property } of columns) {
    if (!property.generated || property === own?.property) continue;
    findings.dropped(property, 'generated', 'It numbers only its own integer key.');
  }
  if (own) {
    const message = 'The integer key of a GeoPackage always has 64 bits.';
    if (own.property.type !== 'int64') findings.note('widened', own.property.path, message);
    return { name: own.name, property: own.property };
  }
  const name = scope.claim('fid');
  const rest = type.primaryKey.length > 0 ? ' Its own key stays required and unique.' : '';
  const message = `GeoPackage gives ${type.name} the integer key "${name}".${rest}`;
  findings.add('info', 'key-added', type.path, message);
  return { name };
}

function planIndexes(table: GpkgTable, objects: NameScope, findings: DiagnosticList): void {
  const { type } = table;
  const byProperty = new Map(table.columns.map((column) => [column.property.name, column]));
  const flagged = (flag: 'unique' | 'indexed'): string[][] =>
    type.properties.filter((one) => one[flag]).map(({ name }) => [name]);
  const wanted = [
    ...[type.primaryKey, ...flagged('unique')].map((properties) => ({ properties, unique: true })),
    ...type.indexes.filter(({ unique }) => unique),
    ...type.indexes.filter(({ unique }) => !unique),
    ...flagged('indexed').map((properties) => ({ properties })),
  ] as ResolvedType['indexes'];

  const made = new Set([JSON.stringify([table.key.name]), '[]']);
  for (const { name, properties, unique = false } of wanted) {
    const found = properties.map((property) => byProperty.get(property));
    if (found.some((column) => !column || column.storage === 'shape')) {
      const message = `GeoPackage does not compare shapes, so it does not keep ${properties.join(', ')} unique.`;
      if (unique) findings.add('warning', 'not-enforced', type.path, message);
      continue;
    }
    const columns = found.map((column) => column!.name);
    if (made.has(JSON.stringify(columns))) continue;
    made.add(JSON.stringify(columns));
    const derived = [table.name, ...columns, unique ? 'key' : 'idx'].join('_');
    const indexName = objects.claim(legal(name ?? derived).replace(SYSTEM_PREFIX, 'i_'));
    table.indexes.push({ name: indexName, columns, unique });
  }
}

function planRelation(
  column: GpkgColumn,
  tables: Map<string, GpkgTable>,
  findings: DiagnosticList,
): void {
  const { property } = column;
  if (!property.references) return;
  const table = tables.get(property.references.featureType);
  const target = table?.columns.find((one) => one.property.name === property.references!.property);
  const isUnique =
    table?.key.name === target?.name ||
    table?.indexes.some(({ columns, unique }) => unique && columns.join('\0') === target?.name);
  const refuse = (why: string): void => findings.unenforced(property, 'references', why);
  if (!table || !target) return refuse('What it points to has no table of its own.');
  if (property.list || property.type === 'datetime' || column.storage !== target.storage) {
    return refuse('A foreign key joins single values that are stored alike.');
  }
  if (!isUnique) return refuse('A foreign key points to a unique column.');
  const { onDelete, onUpdate } = property.references;
  column.refersTo = { table: table.name, column: target.name, onDelete, onUpdate };
}

function planForeignKeys(
  own: GpkgTable,
  tables: Map<string, GpkgTable>,
  findings: DiagnosticList,
): void {
  const namesIn = (table: GpkgTable | undefined, properties: string[]): string[] =>
    properties.flatMap(
      (name) => table?.columns.find((one) => one.property.name === name)?.name ?? [],
    );
  for (const { properties, featureType, references, onDelete, onUpdate } of own.type.foreignKeys ??
    []) {
    const other = tables.get(featureType);
    const [columns, targets] = [namesIn(own, properties), namesIn(other, references)];
    const isUnique = other?.indexes.some(
      (index) =>
        index.unique &&
        index.columns.length === targets.length &&
        targets.every((name) => index.columns.includes(name)),
    );
    if (other && isUnique && columns.length === targets.length) {
      own.foreignKeys.push({ columns, table: other.name, targets, onDelete, onUpdate });
      continue;
    }
    const message = `GeoPackage does not enforce the relation from ${properties.join(', ')} to ${featureType}. A foreign key points to a unique key of a table.`;
    findings.add('warning', 'not-enforced', own.type.path, message);
  }
}

/** A shared property type gives its name to one domain for all that use it unchanged. */
function nameDomains(tables: GpkgTable[]): void {
  const scope = new NameScope([], Infinity, true);
  const names = new Map<string, string>();
  for (const table of tables) {
    for (const column of table.columns) {
      const { property, rules } = column;
      if (!rules.codes && !hasRangeDomain(column)) continue;
      const isShared = usesSharedTypeAsIs(property);
      const origin = isShared ? property.sharedPath! : pathOfKey(property, 'name');
      const wanted = isShared ? property.propertyType! : `${table.name}_${column.name}`;
      if (!names.has(origin)) names.set(origin, scope.claim(legal(wanted)));
      column.domain = names.get(origin);
    }
  }
}

/**
 * QGIS edits a column with a range domain in a spin box without decimals, and saves what that shows
 * (https://github.com/qgis/QGIS/issues/56146). Other numbers get their range as a check alone.
 */
function hasRangeDomain({ property: { type }, rules: { min, max } }: GpkgColumn): boolean {
  const [low, high] = [Number(min ?? -Infinity), Number(max ?? Infinity)];
  if ((min ?? max) === undefined || low >= high) return false;
  // The spin box for 64 bits holds a double.
  if (type === 'int64') return Number.isSafeInteger(low) && Number.isSafeInteger(high);
  return type === 'int16' || type === 'int32';
}

/** The standard names a spatial index after its table and column, so a_b.c and a.b_c would meet. */
function requireOwnIndexNames(tables: GpkgTable[], findings: DiagnosticList): void {
  const taken = new NameScope([], Infinity, true);
  for (const { name, shape } of tables) {
    if (!shape) continue;
    const names = ['', '_node', '_rowid', '_parent'].map((end) => `${name}_${shape.name}${end}`);
    if (names.every((one) => taken.claim(one) === one)) continue;
    const message = `The spatial index of ${name}.${shape.name} would have the name of another in GeoPackage. Rename the type or its geometry.`;
    findings.add('error', 'name-clash', shape.property.path, message);
  }
}

function namesOf({ type, name, columns, owner }: GpkgTable): MappedName[] {
  const featureType = type.name;
  return [
    ...(owner ? [] : [{ path: type.path, featureType, targetName: name }]),
    ...columns.map(({ name: targetName, property: { path, name } }) => {
      return { path, featureType, property: name, targetName };
    }),
  ];
}

function outlineOf(table: GpkgTable): string {
  const shapes = table.shape && `${describeGeometry(table.shape.spec)}, with a spatial index`;
  const statements = [createTableSql(table), ...createIndexesSql(table)].map((sql) => `${sql};`);
  return [`-- ${legal(shapes ?? 'No geometry')}`, ...statements, ''].join('\n');
}
