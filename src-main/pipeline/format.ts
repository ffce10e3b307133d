import type { DataStore } from '../../src-core/data/store';
import { InputError } from '../../src-core/util/input-error';
import type { Source } from '../../src-core/model/project';
import type { FileWriter } from './export/writer';
import { extensionOf, withoutExtension } from './files/folder';
import type { OpenDriver } from './publish/driver';

/** A container, such as a zip, that is sound but has nothing to read in it. */
export class HoldsNoData extends InputError {}

/** Files that belong together. Without `main`, the one that can be opened is missing. */
export interface Dataset {
  main?: string;
  all: string[];
}

/** A format of files that hold rows. Its functions load their code when they are first called. */
export interface FileFormat {
  label: string;
  /** What a file dialog offers, in lower case and without the dot. */
  extensions: string[];
  /** The name is that of a file of this format, or of a sidecar. */
  claims(name: string): boolean;
  /** The dataset that a file belongs to, given the names in its folder. */
  filesOf(name: string, names: readonly string[]): Dataset;
  /** Tells the format by a file's first bytes, read as Latin-1, where the name does not. */
  signature?: RegExp;
  /** The same by the local name of the root element. */
  xmlRoot?: RegExp;
  /** The same by the start of a JSON text. Of two formats that match, the later one has it. */
  jsonSign?: RegExp;
  /** `path` is absolute. */
  read(path: string, source: Source): Promise<DataStore>;
  /** `target` is the id of the target in src-core whose plan the writer follows. */
  write?: { target: string; load(): Promise<FileWriter> };
  /** Migrates and loads a file in place, as a database. */
  publish?: OpenDriver;
}

export function hasExtension(...extensions: string[]): FileFormat['claims'] {
  return (name) => extensions.includes(extensionOf(name));
}

export function withoutSidecars(name: string): Dataset {
  return { main: name, all: [name] };
}

/** The files with the stem of `name`, in any letter case, and one of these extensions. */
export function siblingsOf(name: string, names: readonly string[], extensions: string[]): string[] {
  const stem = withoutExtension(name).toLowerCase();
  return names
    .filter((one) => withoutExtension(one).toLowerCase() === stem)
    .filter(hasExtension(...extensions));
}
