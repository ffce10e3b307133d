// How a source fills a feature type. Part of the project file: see project.ts.
import type { Replacement, Scalar, Source } from './project';

/** Where data comes from, how to read it and how it fills the type. The source is never changed. */
export interface MappedSource extends Mapping, Source {}

/** How the rows of a source become the features of a type. */
export interface Mapping {
  /** A CQL condition over the source's fields that picks the rows, such as "KIND = 'road'". */
  filter?: string;
  /** How properties are filled, by path, such as "address.street". An entry wins over the property's own keys. */
  mapping?: Record<string, MappingEntry>;
  /** Values to use in place of single cells of the source. */
  corrections?: Correction[];
}

/** How one property is filled. It has at most one of `from`, `value` and `expression`. */
export interface MappingEntry {
  /** The field of the source to read, or "" to read none. */
  from?: string;
  /** The value of every feature. */
  value?: Scalar;
  /** Computes the value from the source's fields, as in "source.DEPTH_CM / 100". */
  expression?: string;
  /** The value to use where there is none. */
  fallback?: Scalar;
  /** How the source spells a date, such as "dd-MM-yyyy", or a number: "#,###.#" or "#.###,#". */
  sourceFormat?: string;
  /** Values of the source that stand for no value, such as -9999. */
  nullValues?: Scalar[];
  /** Values of the source to read as other values. */
  valueMap?: Replacement[];
}

/** Replaces one cell of the source, for as long as the source has the value that was corrected. */
export interface Correction {
  /** The fields of the source that identify the row, with their values, such as { "NR": "W0007" }. */
  key: Record<string, Scalar>;
  /** The field of the source that is corrected. */
  field: string;
  /** The value that the source has. Left out where it has none. */
  was?: Scalar;
  /** The value to read instead. Left out for none. */
  value?: Scalar;
}
