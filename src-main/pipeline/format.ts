import type { DataStore } from '../../src-core/data/store';
import { InputError } from '../../src-core/model/diagnostic';
import type { Source } from '../../src-core/model/project';

/** A container, such as a zip, that is sound but has nothing to read in it. */
export class HoldsNoData extends InputError {}

/** Files that belong together. Without `main`, the one that can be opened is missing. */
export interface Dataset {
  main?: string;
  all: string[];
}

/** What the registry needs to know of a file format. */
export interface StoreFormat {
  /** The name is that of a file of this format, or of a sidecar. */
  claims(name: string): boolean;
  /** The dataset that a file belongs to, given the names in its folder. */
  filesOf(name: string, names: readonly string[]): Dataset;
  /** `path` is absolute. */
  open(path: string, source: Source): Promise<DataStore>;
}
