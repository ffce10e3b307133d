import { basename, extname, isAbsolute, normalize } from '../../util/path';
import type { Pointer } from '../../model/pointer';
import type { ResolvedType } from '../../model/resolve';
import { freeName } from '../../util/text';
import { templateOf, templateParts, type TemplatePart } from '../../values/format/template';
import type { DiagnosticList } from '../../model/diagnostic-list';
import type { Attachment } from '../target';

const MOST_PICTURES = 500;

export function isAddress(image: string): boolean {
  return /^[a-z][a-z\d+.-]+:/i.test(image);
}

/** The pictures that go beside an exported style. */
export class IconFiles {
  /** By their path in the project, the name beside the style. */
  private readonly files = new Map<string, string>();

  constructor(private readonly findings: DiagnosticList) {}

  /** Returns the template that the exported style names the pictures by. */
  add(image: string, type: ResolvedType, path: Pointer): string {
    if (isAddress(image)) return image;
    const pictures = this.picturesOf(image, type, path);
    const isPlain = templateParts(image).every((part) => typeof part === 'string');
    if (isPlain && pictures[0]) return templateOf([this.nameFor(pictures[0])]);
    if (pictures.every(isBeside)) pictures.forEach((picture) => this.nameFor(picture));
    else this.notCopied(image, path, 'they lie outside the folder of the project');
    return image;
  }

  /** The files that a template can name, as far as code lists tell. */
  picturesOf(image: string, type: ResolvedType, path: Pointer): string[] {
    const choicesOf = (part: TemplatePart): string[] => {
      if (typeof part === 'string') return [part];
      const property = type.properties.find(({ name }) => name === part.name);
      if (property?.type === 'boolean') return ['true', 'false'];
      return property?.values?.map(({ value }) => String(value)) ?? [];
    };
    const choices = templateParts(image).map(choicesOf);
    const count = choices.reduce((product, { length }) => product * length, 1);
    if (count > 0 && count <= MOST_PICTURES)
      return choices.reduce((starts, ends) => starts.flatMap((a) => ends.map((b) => a + b)), ['']);
    const why = count > 0 ? `there are over ${MOST_PICTURES}` : 'no code list says which there are';
    this.notCopied(image, path, why);
    return [];
  }

  attachments(): Attachment[] {
    return [...this.files].map(([copyOf, name]) => ({ name, content: { copyOf } }));
  }

  private nameFor(picture: string): string {
    const known = this.files.get(picture);
    if (known !== undefined) return known;
    const taken = new Set(this.files.values());
    const ext = extname(picture);
    const stem = basename(picture, ext);
    const name = isBeside(picture)
      ? normalize(picture)
      : freeName(`icons/${stem}`, (one) => taken.has(one + ext)) + ext;
    this.files.set(picture, name);
    return name;
  }

  private notCopied(image: string, path: Pointer, why: string): void {
    const message = `The pictures of "${image}" do not come with the style, because ${why}. Add them yourself.`;
    this.findings.add('warning', 'icons-missing', path, message);
  }
}

function isBeside(picture: string): boolean {
  return !isAbsolute(picture) && !/^\.\.(?:\/|$)/.test(normalize(picture));
}

export const WHERE_PICTURES_ARE =
  'Pictures are looked for beside this file, and else beside the project file.';
