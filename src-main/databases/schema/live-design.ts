// Converts the tables of a database's catalog to a design.
import type { Design } from '../../../src-core/importing/reader';
import { finishDesign } from '../../../src-core/importing/finish';
import { ImportNotes, type Place } from '../../../src-core/importing/notes';
import { takeRemarks } from '../../../src-core/importing/remarks';
import { ScriptCatalog } from '../../../src-core/sql/read/catalog';
import { applyCheckText, type Columns } from '../../../src-core/sql/read/checks';
import { addIndex, setDefault } from '../../../src-core/sql/read/columns';
import { parseExpression, SqlSyntaxError } from '../../../src-core/sql/read/tree';
import { readTypeText } from '../../../src-core/sql/read/types';
import type { FeatureType, Property, PropertyType } from '../../../src-core/model/project';
import { isView, type LiveColumn, type LiveTable, type LiveType } from './live-table';
import { addCheck } from '../../../src-core/sql/read/rules';

/** A database has no lines to point to. */
class TableNotes extends ImportNotes {
  override lost(_place: Place | undefined, message: string): void {
    super.lost(undefined, message);
  }
}

/**
 * One feature type for each table, under the server's names. A relation is kept where its target is
 * among the tables. The diagnostics, led by `origin`, say what a design cannot hold.
 */
export async function projectOfTables(
  tables: readonly LiveTable[],
  origin = 'database',
): Promise<Design> {
  const catalog = new ScriptCatalog(new TableNotes(origin));
  const featureTypes: FeatureType[] = [];
  const names = new Set(tables.map(({ name }) => name));
  for (const table of tables) {
    const type = await typeOfTable(table, catalog);
    addRelations(type, table, names, catalog);
    listUnsaid(type, table, catalog);
    for (const property of type.properties) {
      takeRemarks(property);
      if (property.propertyType !== undefined) delete property.type;
    }
    featureTypes.push(type);
  }
  return finishDesign({ propertyTypes: catalog.types.list(), featureTypes }, catalog.notes);
}

async function typeOfTable(table: LiveTable, catalog: ScriptCatalog): Promise<FeatureType> {
  const properties = new Map<string, Property>();
  for (const column of table.columns) {
    properties.set(column.name, await propertyOfColumn(column, table, catalog));
  }
  const type: FeatureType = {
    name: table.name,
    description: table.comment,
    readOnly: isView(table) || undefined,
    notKept: [],
    primaryKey: table.primaryKey?.columns,
    properties: [...properties.values()],
  };

  const { syntax } = table;
  const columnOf = (name: string): Property | undefined => properties.get(name);
  for (const { name, condition, columns } of table.checks) {
    const only = columns.length === 1 ? properties.get(columns[0]!) : undefined;
    const impliedType = only && syntax.typeOfCheck?.(condition, only.type);
    if (impliedType) only.type = impliedType;
    else if (
      !addCheck(type, name, await parsed(syntax.postgresExpression(condition)), columnOf, columnOf)
    ) {
      const message = `The check ${name} of ${table.name} says more than a design can, and is not kept in full.`;
      lose(type, `the check ${name}`, catalog, message);
    }
  }
  for (const { name, columns, unique, isSpecial } of table.indexes) {
    const isForRelation = !unique && table.foreignKeys.some((key) => key.name === name);
    if (syntax.makesImplicitIndexes && isForRelation) continue;
    if (isSpecial)
      lose(
        type,
        `the index ${name}`,
        catalog,
        `The index ${name} is not on whole columns; it is left out.`,
      );
    else
      addIndex(
        type,
        columns,
        unique,
        syntax.makesImplicitIndexes && name === columns[0] ? '' : name,
      );
  }
  return type;
}

/** An export as SQL lists `what` among its losses. */
function lose(type: FeatureType, what: string, catalog: ScriptCatalog, message?: string): void {
  type.notKept!.push(what);
  catalog.lost(
    message ?? `A design cannot say ${what} of ${type.name}. A publish leaves it as it is.`,
  );
}

/** What the table has besides all that was read. */
function listUnsaid(type: FeatureType, table: LiveTable, catalog: ScriptCatalog): void {
  const extras = table.extras ?? [];
  // Whether the parent becomes its supertype depends on what else is imported.
  const unsaid = extras.filter(
    (one) => !(table.parent && one === `the inheritance from ${table.parent}`),
  );
  const properties = new Map(type.properties.map((property) => [property.name, property]));
  for (const column of isView(table) ? [] : table.columns) {
    const { name, sqlType, collation, computed, extra = '' } = column;
    const property = properties.get(name)!;
    const hasDefault = property.generated ?? property.default ?? property.defaultTo;
    if (!table.syntax.isPlainType(column)) unsaid.push(`the type ${sqlType} of the column ${name}`);
    if (collation && collation !== table.collation && property.type !== 'json') {
      unsaid.push(`the collation ${collation} of the column ${name}`);
    }
    if (computed) type.notKept!.push(`the formula of the column ${name}`);
    if (column.default && !column.default.startsWith('NULL') && hasDefault === undefined) {
      type.notKept!.push(`the default of the column ${name}`);
    }
    if (/on update/i.test(extra)) unsaid.push(`the ON UPDATE of the column ${name}`);
    if (column.identity === 'always') unsaid.push(`the ALWAYS of the identity ${name}`);
  }
  for (const { name, traits = [], isSpecial } of table.indexes) {
    if (!isSpecial) unsaid.push(...traits.map((trait) => `the ${trait} of the index ${name}`));
  }
  for (const { name, columns, options: all } of [...table.checks, ...table.foreignKeys]) {
    // On one column it means nothing.
    const options = columns.length === 1 ? all?.replace(' MATCH FULL', '') : all;
    if (options) unsaid.push(`the${options} of the constraint ${name}`);
  }
  for (const what of unsaid) lose(type, what, catalog);

  // Even an empty list tells a publish that an absent action or default is absent on purpose.
  const states =
    type.rules ??
    type.foreignKeys ??
    type.properties.find(
      ({ defaultTo, timeZone, references }) =>
        defaultTo ?? references?.onDelete ?? references?.onUpdate ?? timeZone === false,
    );
  if (type.notKept!.length === 0 && !states) delete type.notKept;
}

async function propertyOfColumn(
  column: LiveColumn,
  table: LiveTable,
  catalog: ScriptCatalog,
): Promise<Property> {
  const { name, userType } = column;
  const { value, loss } = await readTypeText(table.syntax.postgresType(column));
  const shared = userType && (await sharedTypeOf(userType, catalog));
  if (loss && !shared) catalog.lost(`${table.name}.${name}: ${loss}`);
  const property: Property = {
    name,
    description: column.comment,
    ...(shared
      ? {
          propertyType: shared.name,
          type: shared.type,
          maxOccurs: value.maxOccurs ?? shared.maxOccurs,
        }
      : value),
    required: column.notNull || undefined,
  };
  if (property.type === 'geometry' && !column.geometry) {
    catalog.lost(`${table.name}.${name} is a list of shapes, which is read as JSON.`);
    return { name, description: column.comment, type: 'json' };
  }
  Object.assign(property, table.syntax.rulesOfType?.(column));
  if (column.identity || column.default === 'uuid()') property.generated = true;
  else if (column.computed) {
    catalog.lost(`${table.name}.${name} is computed in SQL. It is read as a plain value.`);
  } else if (!table.syntax.generatesFromSequences && column.default?.startsWith('nextval(')) {
    // There a generated property means AUTO_INCREMENT.
    catalog.lost(`The default of ${name} comes from a sequence; it is left out.`);
  } else if (column.default)
    await takeDefault(property, table.syntax.postgresExpression(column.default), catalog);
  return property;
}

async function sharedTypeOf(live: LiveType, catalog: ScriptCatalog): Promise<PropertyType> {
  const { name, labels, baseType } = live;
  const known = catalog.types.find([name]);
  if (known) return known;
  const { value, loss } = await readTypeText(labels || !baseType ? 'text' : baseType);
  if (loss) catalog.lost(`${name}: ${loss}`);
  const type: Property = {
    name,
    description: live.comment,
    ...value,
    required: live.notNull || undefined,
    values: labels?.map((label) => ({ value: label })),
  };
  for (const { condition } of live.checks) {
    if (await applies(condition, () => type)) continue;
    catalog.lost(`A check of ${name} says more than a design can, and is not kept in full.`);
  }
  if (live.default) await takeDefault(type, live.default, catalog);
  delete type.generated;
  return catalog.types.add([name], type);
}

function addRelations(
  type: FeatureType,
  table: LiveTable,
  tables: ReadonlySet<string>,
  catalog: ScriptCatalog,
): void {
  for (const key of table.foreignKeys) {
    const property = type.properties.find(({ name }) => name === key.columns[0])!;
    const subject = `The foreign key ${key.name} of ${table.name}`;
    const { name, columns, targetColumns, onDelete, onUpdate } = key;
    const target = { featureType: key.table, onDelete, onUpdate };
    const leaveOut = (why: string): void =>
      lose(type, `the foreign key ${name}`, catalog, `${subject} is left out: ${why}.`);
    if (key.schema !== undefined || !tables.has(key.table)) {
      leaveOut(`${key.table} is not among the tables that were read`);
    } else if (columns.length > 1) {
      (type.foreignKeys ??= []).push({
        name,
        properties: columns,
        ...target,
        references: targetColumns,
      });
    } else if (property.references) leaveOut('a property has only one relation');
    else
      property.references = {
        featureType: key.table,
        property: targetColumns[0]!,
        onDelete,
        onUpdate,
      };
  }
}

/** Nothing for what PostgreSQL cannot read. */
function parsed(condition: string): ReturnType<typeof parseExpression> {
  return parseExpression(condition).catch((error: unknown) => {
    if (error instanceof SqlSyntaxError) return undefined;
    throw error;
  });
}

function applies(condition: string, columns: Columns): Promise<boolean> {
  return applyCheckText(condition, columns).catch((error: unknown) => {
    if (error instanceof SqlSyntaxError) return false;
    throw error;
  });
}

async function takeDefault(property: Property, sql: string, catalog: ScriptCatalog): Promise<void> {
  try {
    setDefault(property, await parseExpression(sql), catalog);
  } catch (error) {
    if (!(error instanceof SqlSyntaxError)) throw error;
    catalog.lost(`The default of ${property.name} is not one plain value; it is left out.`);
  }
}
