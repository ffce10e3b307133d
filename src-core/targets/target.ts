import type { Diagnostic } from '../model/diagnostic';
import type { Pointer } from '../model/pointer';
import type { ExportSettings, Project } from '../model/project';

/** What one feature type or property is called in a target. */
export interface MappedName {
  path: Pointer;
  featureType: string;
  /** Absent for the type itself; nested properties are joined with dots. */
  property?: string;
  targetName: string;
}

export interface ExportRequest {
  /** Only this feature type, with whatever it cannot do without. */
  typeName?: string;
  settings: ExportSettings;
}

export interface ExportPlan {
  names: MappedName[];
  /** What is renamed (code "renamed"), widened or dropped. A warning is a loss; an error stops. */
  diagnostics: Diagnostic[];
  /** The output; for a target with `files`, a readable outline of what those will hold. */
  write(): string;
  /** Files that belong beside the output, such as the icons of a style. */
  attachments?(): Attachment[];
}

export interface Attachment {
  /** Relative to the folder of the output, and never outside it. */
  name: string;
  /** The bytes or text, or the file to copy, relative to the project; or the images of a sprite. */
  content: Uint8Array | string | { copyOf: string } | { sprite: SpriteImage[] };
}

export interface SpriteImage {
  name: string;
  /** The file, relative to the project. Absent for a marker, which its name describes. */
  picture?: string;
}

export interface TargetOption {
  key: keyof ExportSettings;
  label: string;
  /** Without choices the option is a tick box. The first is the default. */
  choices?: { value: string; label: string }[];
}

export type TargetGroup = 'Databases' | 'Schemas' | 'Data files' | 'Styles' | 'Documents';

export interface Target {
  /** The FORMAT of the command line. */
  id: string;
  label: string;
  description: string;
  /** Without the leading dot. */
  extension: string;
  group: TargetGroup;
  /** The language of what `write` returns. */
  language: 'json' | 'xml' | 'sql' | 'html' | 'text';
  /** The output is binary or several files: only the `exportFiles` job can write it. */
  files?: boolean;
  /** It can hold the rows too. */
  takesData?: boolean;
  /** It follows the `targetNames` of types and properties. */
  takesNames?: boolean;
  /** Shown with the output, such as that it has not been tested on a real server. */
  caveat?: string;
  /** Whether one output describes the whole project, or naturally one type. */
  scope: 'project' | 'type';
  options: TargetOption[];
  plan(project: Project, request: ExportRequest): ExportPlan;
}
