// What the form of a layer is written from. Names are those that the stored table has.
import type { Code } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';

export interface FormField {
  name: string;
  property: ResolvedProperty;
  /** The objects that the property is nested in, outermost first. */
  parents?: ResolvedProperty[];
  /** How the store holds the value. A list is JSON text, unless this is "array". */
  storage?: string;
}

export interface FormLayer {
  type: ResolvedType;
  fields: FormField[];
  /** The geometry that the layer shows. */
  geometry?: ResolvedProperty;
  /** Absent for a QML file, which cannot name other layers. */
  project?: {
    /** The relations that point from this layer, and those that point to it. */
    toParents: Relation[];
    toChildren: Relation[];
    /** Adds a layer with the fields "code" and "label", and returns its id. */
    addCodeList(field: FormField, codes: Code[]): string;
  };
}

export interface Relation {
  id: string;
  title: string;
  /** The ids of the layers. */
  child: string;
  parent: string;
  pairs: { child: string; parent: string }[];
  /** Deleting the parent deletes its children. */
  isComposition: boolean;
}

/** A nested property is named by its path, with dots. */
export function pathOf({ property, parents = [] }: FormField): string {
  return [...parents, property].map(({ name }) => name).join('.');
}

/** Holds one plain value, which a widget can edit and an expression can test. */
export function isSingle({ property, parents = [] }: FormField): boolean {
  return (
    ![...parents, property].some(({ list }) => list) &&
    !['object', 'json', 'binary'].includes(property.type)
  );
}
