// What a design becomes in a File Geodatabase, as plain data. Names are final.
import type { Code, Scalar } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import type { ExportPlan } from '../../targets/target';

export interface FileGdbPlan extends ExportPlan {
  tables: GdbTable[];
  domains: GdbDomain[];
  relationships: GdbRelationship[];
}

/** Follows "esriFieldType". */
export type GdbType =
  'SmallInteger' | 'Integer' | 'Single' | 'Double' | 'String' | 'Date' | 'GUID' | 'Blob';

export interface GdbTable {
  name: string;
  type: ResolvedType;
  /** The object id. Without a property, rows are numbered from 1. */
  key: { name: string; property?: ResolvedProperty };
  fields: GdbField[];
  shape?: GdbShape;
  /** Feature classes for the shapes that the table itself cannot hold. They share its object ids. */
  sideClasses: { name: string; shape: GdbShape }[];
  subtypes?: GdbSubtypes;
}

export interface GdbShape {
  name: string;
  property: ResolvedProperty;
  /** Only the parts of this kind, where the property has several. */
  part?: 'point' | 'line' | 'polygon';
}

export interface GdbField {
  name: string;
  property: ResolvedProperty;
  type: GdbType;
  length?: number;
  default?: Scalar;
  domain?: GdbDomain;
}

export interface GdbDomain {
  name: string;
  description?: string;
  type: GdbType;
  /** Without codes it is a range. */
  codes?: Code[];
  min?: Scalar;
  max?: Scalar;
}

export interface GdbSubtypes {
  field: GdbField;
  cases: { code: Code; domains: Map<GdbField, GdbDomain> }[];
}

export interface GdbRelationship {
  name: string;
  origin: { table: string; field: string };
  destination: { table: string; field: string };
  isOneToOne: boolean;
  isComposite: boolean;
}
