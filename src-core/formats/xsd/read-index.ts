import { basename } from '../../util/path';
import type { Namespace } from '../../model/project';
import type { XmlBinding } from '../../model/xml-binding';
import { freeName } from '../../util/text';
import { Locator } from '../../importing/locate';
import type { ReadContext } from '../../importing/reader';
import type { ImportNotes, Place } from '../../importing/notes';
import { childrenNamed, readXml, resolveName, textIn, type XmlNode } from '../../xml/read';
import { STANDARD_NAMESPACES } from './binding';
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
const GML_URI = 'http://www.opengis.net/gml';
const ONLY_IN_GML_3 = /:(?:(?:Multi)?(?:Curve|Surface)Property|Reference|Code|Measure)Type\b/;

/** The global definitions of a schema and of the files that it includes and imports. */
export class SchemaIndex {
  readonly files: SchemaFile[] = [];
  /** The version of GML that the schema builds on, if any. */
  gml: XmlBinding['gml'] | undefined;
  /** The address of the schema where that is known, else its path. */
  location = '';
  private readonly prefixes = new Map<string, string>();
  private readonly substitutes = new Map<XmlNode, XmlNode[]>();
  private readonly byRoot = new Map<XmlNode, SchemaFile>();
  private readonly globals = new Map<string, XmlNode>();

  constructor(readonly notes: ImportNotes) {}

  async load(text: string, context: ReadContext): Promise<void> {
    this.add(text, { path: context.path ?? '', name: context.fileName, uri: '', isOwn: true });
    const locator = new Locator(context);
    for (const file of this.files) {
      for (const link of childrenNamed(file.root, 'include', 'import', 'redefine', 'override')) {
        await this.follow(link, file, locator);
      }
    }
    const { path, name, uri } = this.files[0]!;
    this.location = locator.addressOf(path, uri) ?? (path || name);
    this.gml = gmlOf(this.files, text);
    for (const element of this.files.flatMap(({ root }) => childrenNamed(root, 'element'))) {
      const head = this.find('element', element, element.attributes.get('substitutionGroup'));
      if (head) this.substitutes.set(head, [...(this.substitutes.get(head) ?? []), element]);
    }
  }

  /** The elements that a document may have where this one is asked for. */
  standInsFor(head: XmlNode): XmlNode[] {
    const all = new Set([head]);
    for (const element of all) this.substitutes.get(element)?.forEach((one) => all.add(one));
    return [...all].filter((element) => !isTrue(element, 'abstract'));
  }

  /** What a document calls the element or attribute that this node declares or refers to. */
  qualifiedName(node: XmlNode): string {
    const file = this.fileOf(node);
    const reference = node.attributes.get('ref')?.trim();
    if (reference?.startsWith('xml:')) return reference;
    const form = node.attributes.get('form') ?? file.root.attributes.get(`${node.name}FormDefault`);
    const isQualified =
      reference !== undefined || node.parent === file.root || form === 'qualified';
    const { uri, name } = reference
      ? resolveName(node, reference)
      : { uri: '', name: nameOf(node) };
    const namespace = isQualified ? uri || file.uri : '';
    return namespace ? `${this.prefixOf(namespace)}:${name}` : name;
  }

  /** The namespaces, other than the standard ones, of the names in these paths. */
  namespacesIn(paths: string): Record<string, string> {
    const used = new Set(paths.split(/[/@]/).map((step) => step.split(':')[0]));
    const entries = [...this.prefixes].map(([uri, prefix]) => [prefix, uri] as const);
    return Object.fromEntries(entries.filter(([prefix]) => used.has(prefix)));
  }

  private prefixOf(uri: string): string {
    if (uri === GML_URI || uri === `${GML_URI}/3.2`) return 'gml';
    const standard = Object.keys(STANDARD_NAMESPACES);
    let prefix = standard.find((one) => STANDARD_NAMESPACES[one] === uri) ?? this.prefixes.get(uri);
    if (prefix === undefined) {
      const wanted = this.files.map(({ root }) => prefixIn(root, uri)).find(Boolean) ?? 'app';
      const taken = new Set([...standard, 'gml', 'wfs', ...this.prefixes.values()]);
      this.prefixes.set(uri, (prefix = freeName(wanted, (one) => taken.has(one))));
    }
    return prefix;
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
    return uri ? { prefix: prefixIn(root, uri) ?? 'app', uri } : undefined;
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

  private async follow(link: XmlNode, from: SchemaFile, locator: Locator): Promise<void> {
    const location = link.attributes.get('schemaLocation')?.trim();
    if (!location || isKnownNamespace(link.attributes.get('namespace') ?? '')) return;
    if (link.name === 'redefine' || link.name === 'override') {
      this.lost(link, `${location} is read as it is, without the changes of this ${link.name}.`);
    }
    const namespace = link.attributes.get('namespace') ?? '';
    const found = await locator.find(location, from.path, (text) => text.includes(namespace));
    if (!found) {
      this.notes.missing(this.place(link), location, from.name);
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

function prefixIn(root: XmlNode, uri: string): string | undefined {
  const declaration = [...root.attributes].find(
    ([name, value]) => name.startsWith('xmlns:') && value === uri,
  );
  return declaration?.[0].slice('xmlns:'.length);
}

/** GML 2 and 3.1 have one namespace, so the file that is imported or the types tell them apart. */
function gmlOf(files: SchemaFile[], text: string): XmlBinding['gml'] | undefined {
  const link = files
    .flatMap(({ root }) => childrenNamed(root, 'import'))
    .find(({ attributes }) => /\/gml(?:\/3\.2)?$/.test(attributes.get('namespace') ?? ''));
  if (!link) return undefined;
  if (link.attributes.get('namespace') !== GML_URI) return '3.2';
  const location = link.attributes.get('schemaLocation') ?? '';
  const isOld = /\/2\.\d|^(?!.*\/3\.\d).*feature\.xsd$/.test(location);
  return isOld && !ONLY_IN_GML_3.test(text) ? '2' : '3.1';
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
