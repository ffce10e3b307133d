import type { DesignReport } from '../data/profile/report';
import { InputError } from '../util/input-error';

export interface TextFile {
  /** Absolute, or the address of a file that was fetched. */
  path: string;
  text: string;
}

export interface ReadContext {
  /** The name of the file in messages. */
  fileName: string;
  /** The absolute path or address of the file; absent for text that has none. */
  path?: string;
  /** The file that `location` names in the file at `from`. Absent when it cannot be had. */
  include?(location: string, from: string): Promise<TextFile | undefined>;
  /** Downloads a file. Given only when the user asked for that. */
  fetch?(address: string): Promise<TextFile | undefined>;
  /** The absolute paths of the XML catalogs that the user named. */
  catalogs?: string[];
}

export type Design = Pick<DesignReport, 'project' | 'diagnostics'>;

/** Reads a format that describes features and holds none. Bad input throws an InputError. */
export interface SchemaReader {
  id: string;
  label: string;
  /** What a file dialog offers, in lower case and without the dot. */
  extensions: string[];
  /** The file describes how to draw a type, and is applied to one that exists. */
  isStyle?: boolean;
  /** Cheap. Of a long file, `text` is only the start and the end. */
  recognises(text: string, fileName: string): boolean;
  read(text: string, context: ReadContext): Promise<Design>;
}

/** A file that only looked like a design. It may well be data. */
export class NotADesign extends InputError {}
