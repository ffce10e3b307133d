// XML as a tree with line numbers. Nothing that a DTD declares or points to is ever resolved.
import { SaxesParser } from 'saxes';
import { InputError } from '../util/input-error';

export interface XmlNode {
  /** Without its prefix. */
  name: string;
  /** The namespace; empty where there is none. */
  uri: string;
  /** By name as written, such as "type" or "xlink:href". */
  attributes: Map<string, string>;
  children: XmlNode[];
  /** Text and child elements in their order. */
  content: (XmlNode | string)[];
  /** The comments between this element and the next. */
  remarks: string[];
  line: number;
  /** Where the element stands in the text, tags included. */
  start: number;
  end: number;
  parent?: XmlNode;
}

const MOST_DEPTH = 200;

export function readXml(text: string, fileName: string): XmlNode {
  // Pasted text often has a blank line before the XML declaration, which XML forbids.
  const lead = text.length - text.trimStart().length;
  const linesBefore = text.slice(0, lead).split(/\r\n?|\n/).length - 1;
  const parser = new SaxesParser({ xmlns: true });
  const open: XmlNode[] = [];
  let root: XmlNode | undefined;
  let opening = { line: 1, start: 0 };

  const refuse = (cause: string): never => {
    throw new InputError(`${fileName}, line ${parser.line + linesBefore}: ${cause}`);
  };
  const addText = (part: string): void => void open.at(-1)?.content.push(part);

  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: /, '').replace(/\.$/, '');
    refuse(
      cause === 'undefined entity'
        ? 'entities other than those of XML itself are not resolved. Write out their text.'
        : `this is not well-formed XML (${cause}). Correct it, or fetch the file again.`,
    );
  });
  parser.on('opentagstart', () => {
    const start = text.lastIndexOf('<', lead + parser.position - 1);
    // The parser has read one character past the name, which may have been a line end.
    opening = { line: parser.line + linesBefore - (parser.column === 0 ? 1 : 0), start };
  });
  parser.on('opentag', (tag) => {
    if (open.length >= MOST_DEPTH) refuse(`elements are nested more than ${MOST_DEPTH} deep.`);
    const parent = open.at(-1);
    const node: XmlNode = {
      name: tag.local,
      uri: tag.uri,
      attributes: new Map(Object.values(tag.attributes).map(({ name, value }) => [name, value])),
      children: [],
      content: [],
      remarks: [],
      ...opening,
      end: text.length,
      parent,
    };
    parent?.children.push(node);
    parent?.content.push(node);
    root ??= node;
    open.push(node);
  });
  parser.on('closetag', () => void (open.pop()!.end = lead + parser.position));
  parser.on('comment', (comment) => open.at(-1)?.children.at(-1)?.remarks.push(comment.trim()));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text.slice(lead)).close();
  return root ?? refuse('there is no XML element.');
}

export function childrenNamed(node: XmlNode | undefined, ...names: string[]): XmlNode[] {
  return node?.children.filter(({ name }) => names.includes(name)) ?? [];
}

/** The first child with one of these names. */
export function childNamed(node: XmlNode | undefined, ...names: string[]): XmlNode | undefined {
  return node?.children.find(({ name }) => names.includes(name));
}

/** All text in an element and below it, untrimmed. */
export function textIn(node: XmlNode | undefined): string {
  const parts = node?.content.map((part) => (typeof part === 'string' ? part : textIn(part)));
  return parts?.join('') ?? '';
}

/** The namespace and local part of a name such as "gml:Point", written in this element. */
export function resolveName(node: XmlNode, qualified: string): { uri: string; name: string } {
  const colon = qualified.indexOf(':');
  const declaration = colon < 0 ? 'xmlns' : `xmlns:${qualified.slice(0, colon).trim()}`;
  let owner: XmlNode | undefined = node;
  while (owner && !owner.attributes.has(declaration)) owner = owner.parent;
  return { uri: owner?.attributes.get(declaration) ?? '', name: qualified.slice(colon + 1).trim() };
}
