import { basename } from '../../util/path';
import type { Namespace } from '../../model/project';
import type { ReadContext } from '../../importing/reader';
import type { ImportNotes, Place } from '../../importing/notes';
import { childrenNamed, readXml, resolveName, textIn, type XmlNode } from '../../xml/read';
import { XS_URI } from './namespace';
import { isKnownNamespace } from './read-known';

export interface SchemaFile {
  root: XmlNode;
  path: string;
  name: string;
  uri: string;
  /** The file being read, or one that it includes; not one that it imports. */
  isOwn: boolean;
}

type Kind = 'type' | 'element' | 'group' | 'attribute' | 'attributeGroup';

const MOST_FILES = 500;

/** The global definitions of a schema and of the files that it includes and imports. */
export class SchemaIndex {
  readonly files: SchemaFile[] = [];
  private readonly byRoot = new Map<XmlNode, SchemaFile>();
  private readonly globals = new Map<string, XmlNode>();

  constructor(readonly notes: ImportNotes) {}

  async load(text: string, context: ReadContext): Promise<void> {
    this.add(text, { path: context.path ?? '', name: context.fileName, uri: '', isOwn: true });
    for (const file of this.files) {
      for (const link of childrenNamed(file.root, 'include', 'import', 'redefine', 'override')) {
        await this.follow(link, file, context);
      }
    }
  }

  /** The definition that a name, written in `node`, stands for. */
  find(kind: Kind, node: XmlNode, qualified: string | undefined): XmlNode | undefined {
    if (qualified === undefined) return undefined;
    const { uri, name } = resolveName(node, qualified);
    // A file without a namespace takes that of the file that includes it.
    return this.globals.get(`${kind} ${uri || this.fileOf(node).uri} ${name}`);
  }

  fileOf(node: XmlNode): SchemaFile {
    let root = node;
    while (root.parent) root = root.parent;
    return this.byRoot.get(root)!;
  }

  place(node: XmlNode): Place {
    return { file: this.fileOf(node).name, line: node.line };
  }

  lost(node: XmlNode, message: string): void {
    this.notes.lost(this.place(node), message);
  }

  note(node: XmlNode, message: string): void {
    this.notes.note(this.place(node), message);
  }

  namespaceOf(node: XmlNode): Namespace | undefined {
    const { root, uri } = this.fileOf(node);
    const declaration = [...root.attributes].find(
      ([name, value]) => name.startsWith('xmlns:') && value === uri,
    );
    return uri ? { prefix: declaration?.[0].slice('xmlns:'.length) ?? 'app', uri } : undefined;
  }

  private add(text: string, given: Omit<SchemaFile, 'root'>): void {
    const root = readXml(text, given.name);
    if (root.name !== 'schema' || root.uri !== XS_URI) {
      const message = `this is not an XML Schema: it must start with a schema element in ${XS_URI}.`;
      throw this.notes.refuse({ file: given.name, line: root.line }, message);
    }
    const file = { ...given, root, uri: root.attributes.get('targetNamespace') ?? given.uri };
    this.files.push(file);
    this.byRoot.set(root, file);
    for (const node of root.children) {
      const key = `${node.name.endsWith('Type') ? 'type' : node.name} ${file.uri} ${nameOf(node)}`;
      if (!this.globals.has(key)) this.globals.set(key, node);
    }
  }

  private async follow(link: XmlNode, from: SchemaFile, context: ReadContext): Promise<void> {
    const location = link.attributes.get('schemaLocation')?.trim();
    if (!location || isKnownNamespace(link.attributes.get('namespace') ?? '')) return;
    if (link.name === 'redefine' || link.name === 'override') {
      this.lost(link, `${location} is read as it is, without the changes of this ${link.name}.`);
    }
    const lastPart = location.split('/').at(-1)!;
    const found =
      (await context.include?.(location, from.path)) ??
      (lastPart === location ? undefined : await context.include?.(lastPart, from.path));
    if (!found) {
      this.lost(link, `${location} could not be read. Put a copy of it beside ${from.name}.`);
      return;
    }
    if (this.files.some(({ path }) => path === found.path)) return;
    if (this.files.length >= MOST_FILES) {
      throw this.notes.refuse(this.place(link), `the schema has over ${MOST_FILES} files.`);
    }
    const isPart = link.name !== 'import';
    this.add(found.text, {
      path: found.path,
      name: basename(found.path),
      uri: isPart ? from.uri : '',
      isOwn: isPart && from.isOwn,
    });
  }
}

export function nameOf(node: XmlNode): string {
  return node.attributes.get('name')?.trim() ?? '';
}

export function isTrue(node: XmlNode, attribute: string): true | undefined {
  return /^\s*(?:true|1)\s*$/.test(node.attributes.get(attribute) ?? '') || undefined;
}

/** Its documentation, without the indentation of the file. */
export function documentationOf(node: XmlNode | undefined): string | undefined {
  const text = childrenNamed(node, 'annotation')
    .flatMap((annotation) => childrenNamed(annotation, 'documentation'))
    .flatMap((documentation) => textIn(documentation).split(/[\r\n]/))
    .map((line) => line.trim())
    .filter(Boolean);
  return text.join('\n') || undefined;
}
