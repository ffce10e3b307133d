// Designs as a database holds them: what it renames, widens or leaves out is no difference.
import { columnPairsOf, type SqlColumn, type SqlPlan, type SqlTable } from '../plan/plan';
import { specOf, storedType } from '../syntax/standard';
import { columnIdOf, pairColumns, pairTables } from './pairs';
import { idOf } from '../../editing/lookup';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import type { Comparison } from '../../compare/comparison';
import { compareTypes } from '../../compare';
import { withNames } from '../../constraints/rules';
import { columnOf } from '../plan/keys';
import type { ExistingTable } from './migration';

/** Speaks of tables and columns by their names in the database. */
export function comparePlans(older: SqlPlan, newer: SqlPlan, isFlat = false): Comparison {
  const ids = new Map<SqlTable | SqlColumn, string>();
  for (const [after, before] of pairTables(older.tables, newer.tables)) {
    ids.set(before, idOf(after.type));
    for (const [column, was] of pairColumns(before, after)) ids.set(was, idInTable(column));
  }
  const held = (table: SqlTable): ResolvedType => ({
    ...table.type,
    id: ids.get(table) ?? idOf(table.type),
    name: table.name,
    title: undefined,
    description: table.comment,
    rules: heldRules(table),
    properties: table.columns.map((column) => ({
      ...heldProperty(column, table, isFlat),
      id: ids.get(column) ?? idInTable(column),
    })),
    primaryKey: table.primaryKey?.columns.map(({ name }) => name) ?? [],
    foreignKeys: table.foreignKeys
      .filter(({ further }) => further)
      .map((key) => ({
        properties: columnPairsOf(key).map(({ column }) => column.name),
        featureType: key.target.table,
        references: columnPairsOf(key).map(({ target }) => target),
        onDelete: key.onDelete,
        onUpdate: key.onUpdate,
      })),
    indexes: [...table.uniqueKeys, ...table.indexes.filter(({ spatial }) => !spatial)].map(
      (key) => ({
        properties: key.columns.map(({ name }) => name),
        unique: table.uniqueKeys.includes(key),
      }),
    ),
  });
  const types = compareTypes(older.tables.map(held), newer.tables.map(held)).map((one, index) => ({
    ...one,
    featureType: newer.tables[index]?.type.name ?? one.featureType,
  }));
  return { types, diagnostics: [] };
}

function heldRules(table: ExistingTable): ResolvedType['rules'] {
  return (table.statedRules ?? table.ruleChecks)?.map(({ source: { rule } }) => ({
    ...rule,
    ...withNames(rule, (name) => columnOf(table, name)?.name),
    name: rule.name.toLowerCase(),
    message: undefined,
  }));
}

function idInTable(column: SqlColumn): string {
  return column.parents.length > 0 ? columnIdOf(column) : idOf(column.property);
}

function heldProperty(column: SqlColumn, table: SqlTable, isFlat: boolean): ResolvedProperty {
  const { property, rules, lookup, storage } = column;
  const checked = new Set(table.checks.flatMap((one) => (one.column === column ? one.rule : [])));
  const ifChecked = <Value>(rule: string, value: Value): Value | undefined =>
    checked.has(rule) ? value : undefined;
  const bound = (value: unknown): string | undefined => ifChecked('range', value?.toString());
  const { target, onDelete, onUpdate } =
    table.foreignKeys.find(
      (key) => key.column === column && !key.further && key.target.table !== lookup,
    ) ?? {};
  const spec = specOf(column);
  const isGenerated =
    column.sequence !== undefined || (property.generated && column.default !== undefined);
  const isList = storage === 'array';
  return {
    name: column.name,
    description: column.comment,
    type: storedType(column),
    required: column.notNull,
    list: isList,
    minOccurs: isList ? property.minOccurs : undefined,
    maxOccurs: isList ? property.maxOccurs : undefined,
    length: ifChecked('length', rules.length) ?? column.length,
    precision: ifChecked('digits', rules.precision) ?? column.precision,
    scale: ifChecked('digits', rules.scale) ?? column.scale,
    min: bound(rules.min),
    max: bound(rules.max),
    pattern: ifChecked('pattern', rules.pattern),
    // Without a lookup table, labels are part of the comment.
    values: lookup
      ? rules.codes
      : ifChecked('values', rules.codes)?.map(({ value }) => ({ value })),
    default: isGenerated || column.default === undefined ? undefined : rules.default,
    defaultTo: column.default === undefined ? undefined : rules.defaultTo,
    timeZone: property.timeZone,
    generated: isGenerated,
    geometry: {
      type: spec.type,
      crs: column.srid === undefined ? undefined : spec.crs,
      z: !isFlat && spec.z,
      m: !isFlat && spec.m,
      valid: checked.has('valid'),
    },
    references: target && {
      featureType: target.table,
      property: target.column,
      onDelete,
      onUpdate,
    },
    declared: property.declared,
    path: property.path,
  };
}
