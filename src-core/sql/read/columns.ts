// Columns, and the constraints of columns and tables.
import type { ColumnDef, Constraint, Node, TypeName } from 'libpg-query';
import type {
  FeatureType,
  Property,
  ReferentialAction,
  ReferentialActions,
} from '../../model/project';
import { takesConstraint } from '../../constraints/table';
import { literalOf } from '../../importing/constraints';
import { pathOf, type ScriptCatalog } from './catalog';
import { addCheck } from './rules';
import { as, callOf, constantOf, constantsOf, namesIn, withoutCasts } from './tree';
import { readType } from './types';

const GENERATORS = /^(?:nextval|gen_random_uuid|uuid_generate_v\w+|uuidv[47])$/;
const NOW = /^(?:now|(?:transaction|statement|clock)_timestamp|current_timestamp|localtimestamp)$/;
const ACTIONS: Record<string, ReferentialAction> = {
  c: 'cascade',
  n: 'set-null',
  d: 'set-default',
  r: 'restrict',
};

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
  if (!column) {
    table.properties.push((column = propertyOf(colname, typeName, catalog)));
    const { notKept, loss } = readType(typeName ?? {});
    const what = notKept && !column.propertyType && `the type ${notKept} of ${colname}`;
    if (what && loss) catalog.notKept(table, what);
    else if (what) catalog.leaveOut(table, what, typeName?.location);
    const collation = namesIn(definition.collClause?.collname).at(-1) ?? 'default';
    if (collation !== 'default') {
      catalog.leaveOut(table, `the collation ${collation} of ${colname}`, typeName?.location);
    }
  }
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

  const isDeferrable = constraint.deferrable && contype !== 'CONSTR_FOREIGN';
  if (isDeferrable || contype === 'CONSTR_ATTR_DEFERRABLE') {
    catalog.leaveOut(table, `the deferring of the key on ${names.join(', ')}`, location);
  }
  if (contype === 'CONSTR_PRIMARY' && names.length > 0) table.primaryKey = names;
  else if (contype === 'CONSTR_UNIQUE' && names.length > 0) addIndex(table, names, true, conname);
  else if (contype === 'CONSTR_FOREIGN') addForeignKey(table, names, constraint, catalog);
  else if (contype === 'CONSTR_EXCLUSION') addExclusion(table, constraint, catalog);
  else if (contype === 'CONSTR_CHECK') {
    const own = (name: string): Property | undefined =>
      table.properties.find((one) => one.name === name);
    const anyColumn = (name: string): Property | undefined => catalog.column(table, name);
    if (addCheck(table, conname, constraint.raw_expr, own, anyColumn)) return;
    reportCheck(table.name, constraint, catalog);
    catalog.notKept(
      table,
      conname ? `the check ${conname}` : `the check on line ${catalog.place(location).line}`,
    );
  } else if (contype === 'CONSTR_PRIMARY' || contype === 'CONSTR_UNIQUE') {
    catalog.lost(`The key of ${table.name} that uses an index is read as that index.`, location);
  } else change((target) => constrainValue(target, constraint, catalog, table));
}

/** The constraints that a column and a domain have in common, but for checks. */
export function constrainValue(
  column: Property,
  constraint: Constraint,
  catalog: ScriptCatalog,
  table?: FeatureType,
): void {
  const { contype, raw_expr: expression, location } = constraint;
  if (contype === 'CONSTR_NOTNULL') column.required = true;
  else if (contype === 'CONSTR_IDENTITY')
    Object.assign(column, { generated: true, required: true });
  else if (contype === 'CONSTR_DEFAULT') setDefault(column, expression, catalog, location, table);
  else if (contype === 'CONSTR_GENERATED') {
    catalog.lost(`${column.name} is computed in SQL. Write its expression anew.`, location);
    catalog.notKept(table, `the expression that computes ${column.name}`);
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
  table?: FeatureType,
): void {
  const takesClock = !column.maxOccurs && takesConstraint(column.type!, 'defaultTo');
  const when = takesClock ? defaultToOf(expression) : undefined;
  delete column.defaultTo;
  const [value, ...more] = (column.maxOccurs ? constantsOf(expression) : undefined) ?? [
    constantOf(expression),
  ];
  if (!expression || as(withoutCasts(expression), 'A_Const')?.isnull) delete column.default;
  else if (when) {
    delete column.default;
    column.defaultTo = column.type === 'date' ? 'today' : when;
  } else if (GENERATORS.test(callOf(expression)?.name ?? '')) column.generated = true;
  else if (value !== undefined && more.length === 0 && takesConstraint(column.type!, 'default')) {
    column.default = literalOf(value, column.type);
  } else {
    catalog.lost(`The default of ${column.name} is not one plain value; it is left out.`, location);
    catalog.notKept(table, `the default of ${column.name}`);
  }
}

/** For a default that reads the clock, in the spellings of PostgreSQL and MySQL. */
function defaultToOf(expression: Node | undefined): Property['defaultTo'] {
  const keyword = as(withoutCasts(expression), 'SQLValueFunction')?.op;
  // Old dumps have ('now'::text)::date.
  const name =
    keyword?.replace(/^SVFOP_|_N$/g, '').toLowerCase() ??
    callOf(expression)?.name ??
    constantOf(expression) ??
    '';
  if (name === 'current_date' || name === 'curdate') return 'today';
  if (!NOW.test(name)) return undefined;
  return namesIn(as(expression, 'TypeCast')?.typeName?.names).at(-1) === 'date' ? 'today' : 'now';
}

export function addIndex(table: FeatureType, names: string[], unique: boolean, name = ''): void {
  const only =
    names.length === 1 ? table.properties.find((one) => one.name === names[0]) : undefined;
  // Every export gives a geometry its spatial index, and makes up a name such as this.
  if (only?.type === 'geometry' && !unique) return;
  const isMadeUp = isMadeUpName(name, table);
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
  else {
    catalog.lost(`An exclusion constraint of ${table.name} is left out.`, constraint.location);
    catalog.notKept(table, `the exclusion constraint ${constraint.conname ?? 'without a name'}`);
  }
}

function addForeignKey(
  table: FeatureType,
  names: string[],
  key: Constraint,
  catalog: ScriptCatalog,
): void {
  const { notes } = catalog;
  const place = catalog.place(key.location);
  const [onDelete, onUpdate] = [key.fk_del_action, key.fk_upd_action].map(
    (one) => ACTIONS[one ?? ''],
  );
  const actions: ReferentialActions = { onDelete, onUpdate };
  const subject = `the foreign key on ${names.join(', ')}`;
  if (key.fk_matchtype === 'f' && names.length > 1) {
    catalog.leaveOut(table, `MATCH FULL of ${subject}`, key.location);
  }
  catalog.afterwards.push(() => {
    const target = catalog.tables.find(pathOf(key.pktable));
    const references = key.pk_attrs ? namesIn(key.pk_attrs) : (target?.primaryKey ?? []);
    const column = table.properties.find(({ name }) => name === names[0]);
    if (target && key.deferrable) {
      // Once all relations are known: an export defers a key that closes a cycle by itself.
      catalog.afterwards.push(() => {
        if (leadsTo(target, table, catalog)) return;
        notes.lost(place, `${table.name}: a design has no place for the deferring of ${subject}.`);
        catalog.notKept(table, `the deferring of ${subject}`);
      });
    }
    if (target && names.length > 1 && references.length === names.length) {
      const name = isMadeUpName(key.conname, table) ? undefined : key.conname;
      const relation = { name, properties: names, featureType: target.name, references };
      (table.foreignKeys ??= []).push({ ...relation, ...actions });
    } else if (target && column && references.length === 1 && !column.references) {
      column.references = { featureType: target.name, property: references[0]!, ...actions };
    } else {
      const why = target
        ? "a relation goes from one of a type's own properties to one key"
        : `the script does not create ${pathOf(key.pktable).join('.')}`;
      notes.lost(
        place,
        `The foreign key on ${table.name}.${names.join(', ')} is left out: ${why}.`,
      );
      catalog.notKept(table, subject);
    }
  });
}

function leadsTo(from: FeatureType, to: FeatureType, catalog: ScriptCatalog): boolean {
  const reached = new Set([from]);
  for (const { properties, foreignKeys = [] } of reached) {
    for (const key of [...properties.map(({ references }) => references), ...foreignKeys]) {
      reached.add((key && catalog.tables.find([key.featureType])) ?? from);
    }
  }
  return from !== to && reached.has(to);
}

function isMadeUpName(name: string | undefined, table: FeatureType): boolean {
  return !name || (/_(?:idx|f?key)\d*$/.test(name) && name.startsWith(table.name.slice(0, 20)));
}
