// Code lists as tables of their own, which columns point to.
import type { Project, Property } from '../../model/project';
import { pathOfKey, resolveTypes, type ResolvedType } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { DiagnosticList } from '../../model/diagnostic-list';
import { codesOf } from './checks';
import { planColumns } from './columns';
import { fitsInKey, planKeys } from './keys';
import { derivedName, wantedTableName, type Context } from './naming';
import { emptyTable, type SqlColumn, type LookupTable, type SqlTable } from './plan';
import { longestCode } from './sizes';

/** Gives the columns with a code list a foreign key. A list that is shared or inherited has one table. */
export function planLookups(
  table: SqlTable,
  lookups: Map<string, LookupTable>,
  project: Project,
  context: Context,
): void {
  const { dialect, findings } = context;
  for (const column of table.columns) {
    const { property } = column;
    if (codesOf(column, dialect).length === 0) continue;
    const path = pathOfKey(property, 'values');
    const id = `${path} ${property.type}`;
    const lookup = canLookUp(column, context)
      ? (lookups.get(id) ?? lookupFor(column, table, project, context))
      : undefined;
    const code = lookup?.primaryKey?.columns[0];
    if (!lookup || !code || dialect.canRefer?.(column, code) === false) {
      const message = `The codes of ${property.name} get no lookup table: that takes single texts or whole numbers, of one size that fits in a key.`;
      findings.add('info', 'no-lookup', path, message);
      continue;
    }
    lookups.set(id, lookup);
    if (dialect.foreignKeys === 'none') continue;
    column.lookup = lookup.name;
    table.foreignKeys.push({
      name: derivedName(`${table.name}_${column.name}`, 'code_fkey', context),
      column,
      target: { table: lookup.name, column: code.name },
      late: false,
    });
  }
}

function canLookUp(column: SqlColumn, { dialect }: Context): boolean {
  const { type } = column.property;
  const isCode = type === 'text' || VALUE_TYPES[type].family === 'integer';
  return isCode && column.storage === 'value' && fitsInKey([column], dialect);
}

function lookupFor(
  column: SqlColumn,
  owner: SqlTable,
  project: Project,
  outer: Context,
): LookupTable {
  const { dialect } = outer;
  const { property, rules } = column;
  const isShared = property.declared.values === undefined;
  const subject =
    (isShared ? property.propertyType : undefined) ??
    `${property.inheritedFrom ?? owner.type.name}_${property.name}`;
  const name = derivedName(wantedTableName(subject, outer), 'codes', outer);

  const length = column.length && Math.max(column.length, longestCode(rules));
  const properties: Property[] = [
    { name: 'code', type: property.type, length },
    { name: 'label' },
    { name: 'description' },
  ];
  const featureTypes = [{ name, primaryKey: ['code'], properties }];
  const [resolved] = resolveTypes({ ...project, featureTypes });
  const type: ResolvedType = { ...resolved!, path: pathOfKey(property, 'values') };
  // Nothing about these columns is the user's doing, so nothing is reported.
  const context = { ...outer, keepNames: false, findings: new DiagnosticList(dialect.label) };
  const table = emptyTable(name, type);
  planColumns(table, context);
  planKeys(table, context);

  const text = (value?: string): string => (value ? dialect.literal(value, 'text') : 'NULL');
  const rows = codesOf(column, dialect).map(({ literal, label, description }) => [
    literal,
    text(label),
    text(description),
  ]);
  return { ...table, rows };
}
