// The one translation of Esri's model into ours, for descriptions and for layers with rows.
import type { LayerSchema } from '../../data/store';
import { finishDesign } from '../../importing/finish';
import type { ImportNotes } from '../../importing/notes';
import type { Design } from '../../importing/reader';
import type { FeatureType, Property, ValueType } from '../../model/project';
import { Domains } from './domains';
import {
  FIELD_TYPES,
  named,
  type EsriDomain,
  type EsriField,
  type EsriTable,
  type EsriWorkspace,
} from './workspace';

/** ArcGIS gives a text without a limit a length of at least this. */
const UNLIMITED = 1_073_741_822;

export function designOf(workspace: EsriWorkspace, notes: ImportNotes): Design {
  if (workspace.tables.length + workspace.domains.length === 0)
    throw notes.refuse(undefined, 'it describes no table, feature class or domain.');
  const domains = new Domains(notes);
  for (const domain of workspace.domains) domains.share(domain);
  const featureTypes = workspace.tables.map((table) => {
    const properties = table.fields.flatMap((field) => {
      const property = propertyOf(field);
      if (!property) notes.lost(table.place, `${unreadField(table, field)}.`);
      return property ?? [];
    });
    const type = typeOf(table, properties, domains, notes);
    relate(type, workspace, notes);
    return type;
  });
  return finishDesign({ propertyTypes: domains.list(), featureTypes }, notes);
}

/** Adds what the workspace says of a table to the schema that its rows were found to have. */
export function describeLayer(
  schema: LayerSchema,
  table: EsriTable,
  workspace: EsriWorkspace,
  notes: ImportNotes,
): void {
  const domains = new Domains(notes);
  const type = typeOf(table, schema.properties, domains, notes);
  for (const domain of unusedDomains(workspace)) domains.share(domain);
  const names = new Map(type.properties.map((property) => [property, property.name]));
  const { project } = finishDesign({ propertyTypes: domains.list(), featureTypes: [type] }, notes);
  // They name the columns of the rows.
  for (const [property, name] of names) property.name = name;
  // Only now, as the tables that they lead to are not in that design.
  relate(type, workspace, notes);
  Object.assign(schema, type, { name: schema.name, propertyTypes: project.propertyTypes });
  schema.diagnostics.push(...notes.list());
}

/** Nothing for a raster, or a kind of field that is unknown. */
export function propertyOf({ name, type, length = 0, geometry }: EsriField): Property | undefined {
  const isWideId = type === 'esriFieldTypeOID' && length === 8;
  const valueType: ValueType | undefined = isWideId ? 'int64' : FIELD_TYPES.get(type);
  const hasLength = type === 'esriFieldTypeString' && length > 0 && length < UNLIMITED;
  return valueType && { name, type: valueType, ...(hasLength && { length }), geometry };
}

export function unreadParts({ name, unread }: EsriTable): string {
  return `${name} has parts that are not read: ${unread.join(', ')}.`;
}

export function unreadField(table: EsriTable, { name, type }: EsriField): string {
  return `${table.name}.${name} is left out, because fields of type ${type} are not read`;
}

function typeOf(
  table: EsriTable,
  properties: Property[],
  domains: Domains,
  notes: ImportNotes,
): FeatureType {
  const { name, alias, description, style, place } = table;
  const type: FeatureType = { name, title: alias === name ? undefined : alias, properties };
  Object.assign(type, { description, style });
  for (const field of table.fields) {
    const property = named(properties, field.name);
    if (!property) continue;
    if (field.alias && field.alias !== property.name) property.title = field.alias;
    if (field.isRequired) property.required = true;
    if (field.type === 'esriFieldTypeGlobalID') property.unique = true;
    if (field.type !== 'esriFieldTypeOID' || type.primaryKey) continue;
    type.primaryKey = [property.name];
    if (property.type?.startsWith('int')) property.generated = true;
  }
  for (const { fields, isUnique } of table.indexes) {
    const members = fields.flatMap((field) => named(properties, field) ?? []);
    const isOwn = members.every((one) => !one.generated && one.type !== 'geometry');
    if (!isOwn || members.length === 0 || members.length < fields.length) continue;
    if (members.length === 1) members[0]![isUnique ? 'unique' : 'indexed'] = true;
    else {
      const names = members.map((one) => one.name);
      (type.indexes ??= []).push({ properties: names, unique: isUnique || undefined });
    }
  }
  domains.apply(type, table);
  if (table.unread.length > 0) notes.lost(place, unreadParts(table));
  return notes.readAt(place, type);
}

function relate(
  type: FeatureType,
  { tables, relationships }: EsriWorkspace,
  notes: ImportNotes,
): void {
  const isOwn = (table: string): boolean => table.toLowerCase() === type.name.toLowerCase();
  for (const { name, from, to, isComposite, isOneToOne } of relationships) {
    if (!isOwn(from.table) && !isOwn(to.table)) continue;
    const leaveOut = (why: string): void =>
      notes.lost(undefined, `the relationship "${name}" of ${type.name} is left out: ${why}.`);
    const [source, target] = [named(tables, from.table), named(tables, to.table)];
    if (!source || !target) {
      leaveOut(`${source ? to.table : from.table} is not described with it`);
      continue;
    }
    // ArcGIS does not declare its keys unique. A scan takes that back where the rows differ.
    const key = isOwn(to.table) ? named(type.properties, to.field) : undefined;
    if (key && !key.generated) key.unique = true;
    if (!isOwn(from.table)) continue;
    const property = named(type.properties, from.field);
    if (!property || !to.field) leaveOut('its key field is missing');
    else if (property.references) leaveOut(`${property.name} already points elsewhere`);
    else {
      property.references = {
        featureType: target.name,
        property: named(target.fields, to.field)?.name ?? to.field,
        ...(isComposite && { onDelete: 'cascade' }),
      };
      if (isOneToOne && !property.generated) property.unique = true;
    }
  }
}

function unusedDomains({ tables, domains }: EsriWorkspace): EsriDomain[] {
  const users = tables.flatMap(({ fields, subtypes }) => [
    ...fields,
    ...subtypes.flatMap((subtype) => [...subtype.fields.values()]),
  ]);
  const used = new Set(users.map(({ domain }) => domain));
  return domains.filter((domain) => !used.has(domain));
}
