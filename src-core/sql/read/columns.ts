// Columns, and the constraints of columns and tables.
import type { ColumnDef, Constraint, Node, TypeName } from 'libpg-query';
import type { FeatureType, Property } from '../../model/project';
import { takesConstraint } from '../../constraints/table';
import { literalOf } from '../../importing/constraints';
import { pathOf, type ScriptCatalog } from './catalog';
import { applyCheck } from './checks';
import { as, callOf, constantOf, constantsOf, namesIn, withoutCasts } from './tree';
import { readType } from './types';

const GENERATORS = /^(?:nextval|gen_random_uuid|uuid_generate_v\w+|uuidv[47])$/;

/** It has a type even where it names a shared one, because checks depend on it. */
export function propertyOf(
  name: string,
  typeName: TypeName | undefined,
  catalog: ScriptCatalog,
): Property {
  const shared = catalog.types.find(namesIn(typeName?.names));
  const { value, loss } = readType(typeName ?? {});
  const place = catalog.place(typeName?.location);
  if (loss && !shared) catalog.notes.lost(place, `${name}: ${loss}`);
  const { maxOccurs } = value;
  const content = shared ? { propertyType: shared.name, type: shared.type, maxOccurs } : value;
  return catalog.notes.readAt(place, { name, ...content });
}

export function addColumn(table: FeatureType, definition: ColumnDef, catalog: ScriptCatalog): void {
  const { colname = '', typeName, constraints = [] } = definition;
  let column = catalog.column(table, colname);
  if (!column) table.properties.push((column = propertyOf(colname, typeName, catalog)));
  for (const node of constraints)
    addConstraint(table, as(node, 'Constraint') ?? {}, catalog, column);
}

/** Changes a column, unless that would also change it for the table that it is inherited from. */
export function changeColumn(
  table: FeatureType,
  column: Property | undefined,
  catalog: ScriptCatalog,
  change: (column: Property) => void,
): void {
  if (!column) return;
  if (table.properties.includes(column)) return change(column);
  const copy = { ...column };
  change(copy);
  const changed = (Object.keys(copy) as (keyof Property)[]).filter(
    (key) => copy[key] !== column[key],
  );
  const place = catalog.place();
  // pg_dump repeats the parent's change for each child, and may do so first.
  catalog.afterwards.push(() => {
    if (changed.every((key) => copy[key] === column[key])) return;
    catalog.notes.lost(
      place,
      `${table.name} changes the inherited ${column.name}, which a subtype cannot do.`,
    );
  });
}

export function addConstraint(
  table: FeatureType,
  constraint: Constraint,
  catalog: ScriptCatalog,
  column?: Property,
): void {
  const { contype, conname, location } = constraint;
  const listed = constraint.keys ?? constraint.fk_attrs;
  const names = listed ? namesIn(listed) : column ? [column.name] : [];
  const change = (edit: (column: Property) => void): void =>
    changeColumn(table, column ?? catalog.column(table, names[0] ?? ''), catalog, edit);

  if (contype === 'CONSTR_PRIMARY' && names.length > 0) table.primaryKey = names;
  else if (contype === 'CONSTR_UNIQUE' && names.length > 0) addIndex(table, names, true, conname);
  else if (contype === 'CONSTR_FOREIGN') addForeignKey(table, names, constraint, catalog);
  else if (contype === 'CONSTR_EXCLUSION') addExclusion(table, constraint, catalog);
  else if (contype === 'CONSTR_CHECK') {
    const own = (name: string): Property | undefined =>
      table.properties.find((one) => one.name === name);
    if (!applyCheck(constraint.raw_expr, own)) reportCheck(table.name, constraint, catalog);
  } else if (contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_UNIQUE') {
    catalog.lost(`The key of ${table.name} that uses an index is read as that index.`, location);
  } else change((target) => constrainValue(target, constraint, catalog));
}

/** The constraints that a column and a domain have in common, but for checks. */
export function constrainValue(
  column: Property,
  constraint: Constraint,
  catalog: ScriptCatalog,
): void {
  const { contype, raw_expr: expression, location } = constraint;
  if (contype === 'CONSTR_NOTNULL') column.required = true;
  else if (contype === 'CONSTR_IDENTITY')
    Object.assign(column, { generated: true, required: true });
  else if (contype === 'CONSTR_DEFAULT') setDefault(column, expression, catalog, location);
  else if (contype === 'CONSTR_GENERATED') {
    catalog.lost(`${column.name} is computed in SQL. Write its expression anew.`, location);
  }
}

export function reportCheck(
  owner: string,
  { conname, location }: Constraint,
  catalog: ScriptCatalog,
): void {
  const check = conname ? `The check ${conname}` : 'A check';
  catalog.lost(
    `${check} of ${owner} says more than a design can, and is not kept in full.`,
    location,
  );
}

export function setDefault(
  column: Property,
  expression: Node | undefined,
  catalog: ScriptCatalog,
  location?: number,
): void {
  const [value, ...more] = (column.maxOccurs ? constantsOf(expression) : undefined) ?? [
    constantOf(expression),
  ];
  if (!expression || as(withoutCasts(expression), 'A_Const')?.isnull) delete column.default;
  else if (GENERATORS.test(callOf(expression)?.name ?? '')) column.generated = true;
  else if (value !== undefined && more.length === 0 && takesConstraint(column.type!, 'default')) {
    column.default = literalOf(value, column.type);
  } else
    catalog.lost(`The default of ${column.name} is not one plain value; it is left out.`, location);
}

export function addIndex(table: FeatureType, names: string[], unique: boolean, name = ''): void {
  const only =
    names.length === 1 ? table.properties.find((one) => one.name === names[0]) : undefined;
  // Every export gives a geometry its spatial index, and makes up a name such as this.
  if (only?.type === 'geometry' && !unique) return;
  const isMadeUp =
    name === '' || (/_(?:idx|key)\d*$/.test(name) && name.startsWith(table.name.slice(0, 20)));
  if (only && isMadeUp) only[unique ? 'unique' : 'indexed'] = true;
  else {
    const index = {
      name: isMadeUp ? undefined : name,
      properties: names,
      unique: unique || undefined,
    };
    (table.indexes ??= []).push(index);
  }
}

function addExclusion(table: FeatureType, constraint: Constraint, catalog: ScriptCatalog): void {
  const names = (constraint.exclusions ?? []).map((pair) => {
    const [element, operator] = as(pair, 'List')?.items ?? [];
    const isEquality = namesIn(as(operator, 'List')?.items).at(-1) === '=';
    return isEquality && !constraint.where_clause ? as(element, 'IndexElem')?.name : undefined;
  });
  if (names.every((name) => name !== undefined)) addIndex(table, names, true, constraint.conname);
  else catalog.lost(`An exclusion constraint of ${table.name} is left out.`, constraint.location);
}

function addForeignKey(
  table: FeatureType,
  names: string[],
  key: Constraint,
  catalog: ScriptCatalog,
): void {
  const { notes } = catalog;
  const place = catalog.place(key.location);
  if (/[cnd]/.test(`${key.fk_del_action ?? ''}${key.fk_upd_action ?? ''}`)) {
    notes.lost(
      place,
      `What ${table.name}.${names.join(', ')} does on a delete or update is not kept.`,
    );
  }
  catalog.afterwards.push(() => {
    const target = catalog.tables.find(pathOf(key.pktable));
    const [property] = key.pk_attrs ? namesIn(key.pk_attrs) : (target?.primaryKey ?? []);
    const column =
      names.length === 1 ? table.properties.find(({ name }) => name === names[0]) : undefined;
    if (column && target && property !== undefined && !column.references) {
      column.references = { featureType: target.name, property };
      return;
    }
    const why = target
      ? "a relation goes from one of a type's own properties to one key"
      : `the script does not create ${pathOf(key.pktable).join('.')}`;
    notes.lost(place, `The foreign key on ${table.name}.${names.join(', ')} is left out: ${why}.`);
  });
}
