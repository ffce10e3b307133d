// The XML by which GDB_Items defines a domain, subtypes and a relationship class.
// "XML Schema of the Geodatabase" (Esri technical paper J-9620).
import type { Scalar } from '../../model/project';
import { escapeText } from '../../xml/print';
import type { GdbDomain, GdbRelationship, GdbSubtypes, GdbType } from './plan';

const NAMESPACES =
  'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xs="http://www.w3.org/2001/XMLSchema" ' +
  'xmlns:typens="http://www.esri.com/schemas/ArcGIS/10.1"';
const XS_TYPES: Partial<Record<GdbType, string>> = {
  SmallInteger: 'short',
  Integer: 'int',
  Single: 'float',
  Double: 'double',
  Date: 'dateTime',
};

export function domainXml({ name, description = '', type, codes, min, max }: GdbDomain): string {
  const typed = (tag: string, value: Scalar = ''): string =>
    `<${tag} xsi:type="xs:${XS_TYPES[type] ?? 'string'}">${escapeText(String(value))}</${tag}>`;
  const items = codes?.map(({ value, label }) =>
    node('CodedValue', 'CodedValue', [leaves({ Name: label ?? value }), typed('Code', value)]),
  );
  return root(codes ? 'GPCodedValueDomain2' : 'GPRangeDomain2', [
    leaves({
      DomainName: name,
      FieldType: `esriFieldType${type}`,
      MergePolicy: 'esriMPTDefaultValue',
      SplitPolicy: 'esriSPTDuplicate',
      Description: description,
      Owner: '',
    }),
    items
      ? node('CodedValues', 'ArrayOfCodedValue', items)
      : typed('MaxValue', max) + typed('MinValue', min),
  ]);
}

/** A part of the definition of a field. */
export function defaultXml(value: Scalar): string {
  return leaves({ DefaultValueNumeric: value });
}

/** A part of the definition of a table. */
export function subtypesXml({ field, cases }: GdbSubtypes): string {
  const subtypes = cases.map(({ code, domains }) => {
    const infos = [...domains].map(([{ name }, domain]) =>
      node('SubtypeFieldInfo', 'SubtypeFieldInfo', [
        leaves({ FieldName: name, DomainName: domain.name }),
      ]),
    );
    return node('Subtype', 'Subtype', [
      leaves({ SubtypeName: code.label ?? code.value, SubtypeCode: code.value }),
      node('FieldInfos', 'ArrayOfSubtypeFieldInfo', infos),
    ]);
  });
  const initial = field.default ?? cases[0]!.code.value;
  const head = leaves({ SubtypeFieldName: field.name, DefaultSubtypeCode: initial });
  return head + node('Subtypes', 'ArrayOfSubtype', subtypes);
}

/** `id` is a number that no other dataset has. */
export function relationshipXml(relationship: GdbRelationship, id: number): string {
  const { name, origin, destination, isOneToOne, isComposite } = relationship;
  const keyOf = (field: string, role: string): string =>
    node('RelationshipClassKey', 'RelationshipClassKey', [
      leaves({ ObjectKeyName: field, ClassKeyName: '', KeyRole: `esriRelKeyRoleOrigin${role}` }),
    ]);
  return root('DERelationshipClassInfo', [
    leaves({
      CatalogPath: `\\${name}`,
      Name: name,
      ChildrenExpanded: false,
      DatasetType: 'esriDTRelationshipClass',
      DSID: id,
      Versioned: false,
      CanVersion: false,
      HasOID: false,
      OIDFieldName: '',
    }),
    node('GPFieldInfoExs', 'ArrayOfGPFieldInfoEx', []),
    leaves({
      CLSID: '',
      EXTCLSID: '',
      Cardinality: `esriRelCardinalityOneTo${isOneToOne ? 'One' : 'Many'}`,
      Notification: `esriRelNotification${isComposite ? 'Forward' : 'None'}`,
      IsAttributed: false,
      IsComposite: isComposite,
    }),
    node('OriginClassNames', 'Names', [leaves({ Name: origin.table })]),
    node('DestinationClassNames', 'Names', [leaves({ Name: destination.table })]),
    leaves({
      KeyType: 'esriRelKeyTypeSingle',
      ClassKey: 'esriRelClassKeyUndefined',
      ForwardPathLabel: destination.table,
      BackwardPathLabel: origin.table,
      IsReflexive: origin.table === destination.table,
    }),
    node('OriginClassKeys', 'ArrayOfRelationshipClassKey', [
      keyOf(origin.field, 'Primary'),
      keyOf(destination.field, 'Foreign'),
    ]),
    node('RelationshipRules', 'ArrayOfRelationshipRule', []),
    leaves({ IsAttachmentRelationship: false }),
  ]);
}

function root(kind: string, content: string[]): string {
  return `<${kind} xsi:type="typens:${kind}" ${NAMESPACES}>${content.join('')}</${kind}>`;
}

function node(tag: string, kind: string, content: string[]): string {
  return `<${tag} xsi:type="typens:${kind}">${content.join('')}</${tag}>`;
}

function leaves(members: Record<string, Scalar>): string {
  return Object.entries(members)
    .map(([tag, value]) => `<${tag}>${escapeText(String(value))}</${tag}>`)
    .join('');
}
