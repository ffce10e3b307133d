// The XML of a workspace document, and that of the items in a geodatabase's GDB_Items.
// "XML Schema of the Geodatabase" (Esri technical paper J-9620), and GdbExchange.xsd.
import { ImportNotes } from '../../importing/notes';
import type { Design, ReadContext } from '../../importing/reader';
import { counted } from '../../util/text';
import { childNamed, childrenNamed, readXml, textIn, type XmlNode } from '../../xml/read';
import { designOf, unreadParts } from './translate';
import {
  crsOf,
  named,
  SHAPE_TYPES,
  type EsriDomain,
  type EsriField,
  type EsriRelationship,
  type EsriSubtype,
  type EsriTable,
  type EsriWorkspace,
} from './workspace';

const UNREAD_LISTS = {
  AttributeRules: 'its attribute rules',
  FieldGroups: 'its contingent values',
  RelationshipRules: 'its relationship rules',
};

export function readWorkspaceDocument(text: string, { fileName }: ReadContext): Design {
  const notes = new ImportNotes(fileName);
  const root = readXml(text, fileName);
  const definition = childNamed(root, 'WorkspaceDefinition');
  const withMembers = (node: XmlNode): XmlNode[] => [
    node,
    ...listIn(node, 'Children').flatMap(withMembers),
  ];
  const items = [
    ...listIn(definition, 'Domains'),
    ...listIn(definition, 'DatasetDefinitions').flatMap(withMembers),
  ];
  for (const data of listIn(root, 'WorkspaceData')) {
    const { length } = listIn(childNamed(data, 'Data'), 'Records');
    const message = `${textOf(data, 'DatasetName')} comes without its ${counted(length, 'row')}. To get rows, import the geodatabase itself.`;
    if (length > 0) notes.lost(data, message);
  }
  return designOf(workspaceOf(items, notes, true), notes);
}

/** `items` are domains and datasets. `hasLines` says that their lines are those of a file. */
export function workspaceOf(items: XmlNode[], notes: ImportNotes, hasLines = false): EsriWorkspace {
  const isDomain = (item: XmlNode): boolean => /Domain2?$/.test(kindOf(item));
  const domains = items.filter(isDomain).map(domainOf);
  const workspace: EsriWorkspace = { domains, tables: [], relationships: [] };
  for (const item of items.filter((one) => !isDomain(one))) {
    const [kind, name] = [kindOf(item).replace(/^DE|Info$/g, ''), textOf(item, 'Name')];
    const place = hasLines ? item : undefined;
    const table = { ...tableOf(item, domains), place };
    if (kind === 'RelationshipClass') {
      workspace.relationships.push(...relationshipsOf(item));
      if (hasOwnTable(item)) workspace.tables.push(table);
      else if (table.unread.length > 0) notes.lost(place, unreadParts(table));
    } else if (kind === 'Table' || kind === 'FeatureClass') workspace.tables.push(table);
    else if (kind === 'FeatureDataset')
      notes.note(place, `the feature classes of the dataset "${name}" are not kept as a group.`);
    else if (kind !== 'Workspace') notes.lost(place, `the ${kind} "${name ?? ''}" is not read.`);
  }
  return workspace;
}

function kindOf({ name, attributes }: XmlNode): string {
  return (attributes.get('xsi:type') ?? name).replace(/^.*:/, '');
}

function textOf(node: XmlNode | undefined, ...names: string[]): string | undefined {
  return textIn(childNamed(node, ...names)) || undefined;
}

function isOn(node: XmlNode | undefined, name: string): boolean {
  return textOf(node, name) === 'true';
}

function listIn(node: XmlNode | undefined, name: string): XmlNode[] {
  return childNamed(node, name)?.children ?? [];
}

function fieldsIn(node: XmlNode): XmlNode[] {
  return [...listIn(childNamed(node, 'Fields'), 'FieldArray'), ...listIn(node, 'GPFieldInfoExs')];
}

function domainOf(node: XmlNode): EsriDomain {
  const codes = listIn(node, 'CodedValues').map((code) => {
    return { value: textOf(code, 'Code') ?? '', label: textOf(code, 'Name') };
  });
  return {
    name: textOf(node, 'DomainName') ?? 'domain',
    description: textOf(node, 'Description'),
    fieldType: textOf(node, 'FieldType'),
    codes: kindOf(node).includes('CodedValue') ? codes : undefined,
    min: textOf(node, 'MinValue'),
    max: textOf(node, 'MaxValue'),
  };
}

function tableOf(node: XmlNode, domains: EsriDomain[]): EsriTable {
  const unread = Object.entries(UNREAD_LISTS).flatMap(([key, words]) =>
    listIn(node, key).length > 0 ? words : [],
  );
  if (isOn(node, 'EditorTrackingEnabled')) unread.push('the filling of its editor tracking fields');
  if (/Annotation|Dimension/.test(textOf(node, 'FeatureType') ?? ''))
    unread.push('how its annotations are drawn');

  function settingsOf(field: XmlNode): Pick<EsriField, 'domain' | 'default'> {
    const inline = childNamed(field, 'Domain');
    const name = textOf(inline ?? field, 'DomainName');
    const domain = named(domains, name) ?? (inline && name ? domainOf(inline) : undefined);
    if (name && !domain) unread.push(`the missing domain "${name}"`);
    const keys = ['', 'String', 'Numeric', 'Integer', 'Date'].map((end) => `DefaultValue${end}`);
    return { domain, default: textOf(field, ...keys) };
  }

  const fields = fieldsIn(node).map((field): EsriField => {
    const type = textOf(field, 'Type', 'FieldType') ?? 'unknown';
    const shape = childNamed(field, 'GeometryDef') ?? node;
    return {
      name: textOf(field, 'Name') ?? '',
      type,
      alias: textOf(field, 'AliasName'),
      length: Number(textOf(field, 'Length')) || undefined,
      isRequired: textOf(field, 'IsNullable') === 'false',
      geometry: type === 'esriFieldTypeGeometry' ? geometryOf(shape) : undefined,
      ...settingsOf(field),
    };
  });
  const subtypes = listIn(node, 'Subtypes').map((subtype): EsriSubtype => {
    const settings = listIn(subtype, 'FieldInfos').map(
      (info) => [textOf(info, 'FieldName')?.toLowerCase() ?? '', settingsOf(info)] as const,
    );
    const code = textOf(subtype, 'SubtypeCode') ?? '';
    return { code, name: textOf(subtype, 'SubtypeName'), fields: new Map(settings) };
  });
  return {
    name: textOf(node, 'Name') ?? '',
    alias: textOf(node, 'AliasName'),
    fields,
    indexes: listIn(childNamed(node, 'Indexes'), 'IndexArray').map((index) => ({
      fields: fieldsIn(index).map((field) => textOf(field, 'Name') ?? ''),
      isUnique: isOn(index, 'IsUnique'),
    })),
    subtypeField: textOf(node, 'SubtypeFieldName'),
    defaultSubtype: textOf(node, 'DefaultSubtypeCode'),
    subtypes,
    unread: [...new Set(unread)],
  };
}

function geometryOf(node: XmlNode): EsriField['geometry'] {
  const members = childNamed(node, 'SpatialReference')?.children ?? [];
  return {
    type: SHAPE_TYPES.get(textOf(node, 'GeometryType', 'ShapeType')) ?? 'Geometry',
    ...crsOf((key) => textIn(named(members, key)) || undefined),
    z: isOn(node, 'HasZ') || undefined,
    m: isOn(node, 'HasM') || undefined,
  };
}

/** Such a relationship keeps its pairs of keys in a table of its own name. */
function hasOwnTable(node: XmlNode): boolean {
  return isOn(node, 'IsAttributed') || /ManyToMany/.test(textOf(node, 'Cardinality') ?? '');
}

function relationshipsOf(node: XmlNode): EsriRelationship[] {
  const name = textOf(node, 'Name') ?? '';
  const keys = childrenNamed(node, 'OriginClassKeys', 'DestinationClassKeys').flatMap(
    ({ children }) => children,
  );
  const keyOf = (role: string): string | undefined =>
    textOf(
      keys.find((key) => textOf(key, 'KeyRole') === `esriRelKeyRole${role}`),
      'ObjectKeyName',
    );
  const tableAt = (end: string): string =>
    textOf(childNamed(node, `${end}ClassNames`), 'Name') ?? '';
  const link = (table: string, end: string): EsriRelationship => ({
    name,
    from: { table, field: keyOf(`${end}Foreign`) },
    to: { table: tableAt(end), field: keyOf(`${end}Primary`) },
  });
  if (hasOwnTable(node)) return [link(name, 'Origin'), link(name, 'Destination')];
  const isOneToOne = /OneToOne/.test(textOf(node, 'Cardinality') ?? '');
  const isComposite = isOn(node, 'IsComposite');
  return [{ ...link(tableAt('Destination'), 'Origin'), isComposite, isOneToOne }];
}
