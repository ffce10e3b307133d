// The statements that create and alter tables.
import type {
  AlterTableCmd,
  AlterTableStmt,
  CreateStmt,
  IndexStmt,
  Node,
  RangeVar,
} from 'libpg-query';
import type { FeatureType, Property } from '../../model/project';
import { pathOf, type ScriptCatalog } from './catalog';
import {
  addColumn,
  addConstraint,
  addIndex,
  changeColumn,
  propertyOf,
  setDefault,
} from './columns';
import { as, constantOf } from './tree';
import { readShape } from './types';

/** The changes that touch the design and are not followed. Others concern storage and rights. */
const UNFOLLOWED = ['AT_DropConstraint', 'AT_DropInherit', 'AT_SetExpression', 'AT_AddOf'];
const MOST_COLUMNS = 1600;

export function createTable(statement: CreateStmt, catalog: ScriptCatalog): void {
  const { relation, tableElts = [], inhRelations = [], partbound, ofTypename } = statement;
  if (partbound) return notePartition(catalog);
  if (statement.if_not_exists && catalog.tables.find(pathOf(relation))) return;
  if (tableElts.length > 10 * MOST_COLUMNS) {
    throw catalog.notes.refuse(catalog.place(), `a table has at most ${MOST_COLUMNS} columns.`);
  }
  const table = catalog.tables.add(pathOf(relation), { name: '', properties: [] });
  catalog.notes.readAt(catalog.place(), table);
  if (table.name !== relation?.relname) {
    catalog.lost(`${pathOf(relation).join('.')} becomes ${table.name}, because its name is taken.`);
  } else if ((relation.schemaname ?? 'public') !== 'public') {
    catalog.notes.note(
      catalog.place(),
      `The schema ${relation.schemaname} is not part of the names.`,
    );
  }
  if (statement.partspec) catalog.notKept(table, 'the partitioning');
  if (ofTypename) catalog.lost(`The columns that ${table.name} takes from its type are left out.`);

  for (const parent of inhRelations) inherit(table, as(parent, 'RangeVar'), catalog);
  for (const element of tableElts) {
    const [column, like] = [as(element, 'ColumnDef'), as(element, 'TableLikeClause')];
    if (column) addColumn(table, { ...column, constraints: [] }, catalog);
    if (like) copyColumns(table, tableOf(like.relation, catalog), catalog);
  }
  // After all columns, because a constraint may name a later one.
  for (const element of tableElts) {
    const [column, constraint] = [as(element, 'ColumnDef'), as(element, 'Constraint')];
    if (column) addColumn(table, column, catalog);
    if (constraint) addConstraint(table, constraint, catalog);
  }
}

export function alterTable(
  { relation, cmds = [], objtype }: AlterTableStmt,
  catalog: ScriptCatalog,
): void {
  const table = catalog.tables.find(pathOf(relation));
  if (!table || objtype === 'OBJECT_INDEX') return;
  for (const command of cmds) alter(table, as(command, 'AlterTableCmd') ?? {}, catalog);
}

export function createIndex(statement: IndexStmt, catalog: ScriptCatalog): void {
  const { idxname, relation, indexParams = [], unique = false, whereClause } = statement;
  const table = catalog.tables.find(pathOf(relation));
  if (!table) return;
  const names = indexParams.map((node) => as(node, 'IndexElem')?.name);
  const index = idxname
    ? `the index ${idxname}`
    : `the index on ${names.join(', ') || 'an expression'}`;
  if (whereClause || !names.every((name) => name !== undefined)) {
    catalog.lost(`An index of ${table.name} on an expression or on some rows is left out.`);
    return catalog.notKept(table, index);
  }
  addIndex(table, names, unique, idxname);
  const { accessMethod = 'btree', indexIncludingParams } = statement;
  const isSpatial = names.length === 1 && catalog.column(table, names[0]!)?.type === 'geometry';
  if (accessMethod !== (isSpatial ? 'gist' : 'btree')) {
    catalog.leaveOut(table, `the ${accessMethod} method of ${index}`);
  }
  if (indexIncludingParams) catalog.leaveOut(table, `the included columns of ${index}`);
}

/** AddGeometryColumn([catalog,] [schema,] table, column, srid, type, dimension [, typmod]) */
export function addGeometryColumn(args: Node[], catalog: ScriptCatalog): void {
  const values = args.map((node) => constantOf(node) ?? '');
  if (/^(?:true|false)$/.test(values.at(-1) ?? '')) values.pop();
  const [name = '', srid, kind, dimension] = values.splice(-4);
  const table = catalog.tables.find(values.filter(Boolean));
  if (!table)
    return catalog.lost(`The geometry ${name} is left out: its table is not in the script.`);
  const { value, loss } = readShape(kind, srid);
  if (loss) catalog.lost(`${name}: ${loss}`);
  const geometry = value.geometry!;
  if (dimension === '4') Object.assign(geometry, { z: true, m: true });
  else if (dimension === '3' && !geometry.m) geometry.z = true;
  table.properties.push(catalog.notes.readAt(catalog.place(), { name, ...value }));
}

function alter(
  table: FeatureType,
  { subtype, name = '', def }: AlterTableCmd,
  catalog: ScriptCatalog,
): void {
  const column = catalog.column(table, name);
  const change = (edit: (column: Property) => void): void =>
    changeColumn(table, column, catalog, edit);
  switch (subtype) {
    case 'AT_AddColumn':
      return addColumn(table, as(def, 'ColumnDef') ?? {}, catalog);
    case 'AT_DropColumn':
      table.properties = table.properties.filter((one) => one !== column);
      return;
    case 'AT_AddConstraint':
    case 'AT_AddIdentity':
      return addConstraint(table, as(def, 'Constraint') ?? {}, catalog, column);
    case 'AT_ColumnDefault':
      return change((target) => setDefault(target, def, catalog, undefined, table));
    case 'AT_SetNotNull':
    case 'AT_DropNotNull':
      return change((target) => (target.required = subtype === 'AT_SetNotNull' || undefined));
    case 'AT_AlterColumnType':
      return change((target) => {
        const sizes = [
          'propertyType',
          'length',
          'precision',
          'scale',
          'geometry',
          'maxOccurs',
          'timeZone',
        ] as const;
        for (const key of sizes) delete target[key];
        Object.assign(target, propertyOf(name, as(def, 'ColumnDef')?.typeName, catalog));
      });
    case 'AT_AddInherit':
      return inherit(table, as(def, 'RangeVar'), catalog);
    case 'AT_AttachPartition':
      catalog.tables.remove(catalog.tables.find(pathOf(as(def, 'PartitionCmd')?.name)));
      return notePartition(catalog);
    default:
      if (UNFOLLOWED.includes(subtype ?? ''))
        catalog.lost(`This change to ${table.name} is not followed.`);
  }
}

function inherit(table: FeatureType, relation: RangeVar | undefined, catalog: ScriptCatalog): void {
  const parent = tableOf(relation, catalog);
  if (!parent || parent === table) return;
  if (table.extends !== undefined) {
    catalog.lost(
      `A type extends one other, so ${table.name} copies the columns of ${parent.name}.`,
    );
    return copyColumns(table, parent, catalog);
  }
  table.extends = parent.name;
  catalog.parents.set(table, parent);
  // An export gives a subtype a table of its own, whose rows a query of the parent does not find.
  catalog.notKept(table, `the INHERITS link to ${parent.name}`);
  table.properties = table.properties.filter(({ name }) => !catalog.column(parent, name));
  catalog.notes.note(
    catalog.place(),
    'Unlike in PostgreSQL, a subtype also inherits keys and relations.',
  );
}

function copyColumns(
  table: FeatureType,
  from: FeatureType | undefined,
  catalog: ScriptCatalog,
): void {
  const lineage = new Set(from && [from]);
  for (const owner of lineage) lineage.add(catalog.parents.get(owner) ?? owner);
  for (const { unique, indexed, ...column } of [...lineage]
    .reverse()
    .flatMap((one) => one.properties)) {
    catalog.notes.step(catalog.place());
    if (!catalog.column(table, column.name)) table.properties.push(column);
  }
}

function tableOf(relation: RangeVar | undefined, catalog: ScriptCatalog): FeatureType | undefined {
  const table = catalog.tables.find(pathOf(relation));
  if (!table)
    catalog.lost(`The script does not create ${relation?.relname}, so its columns are left out.`);
  return table;
}

function notePartition(catalog: ScriptCatalog): void {
  catalog.notes.note(
    catalog.place(),
    'A partitioned table is one feature type, without its partitions.',
  );
}
