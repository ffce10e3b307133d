// A second look at an XML file of any size, to find what GDAL passes over.
import { SaxesParser } from 'saxes';
import { chunksOf, openDataFile } from '../../pipeline/files/data-file';

export interface XmlElement {
  /** Without its prefix. */
  name: string;
  qualifiedName: string;
  attributes: Record<string, string>;
  parent?: XmlElement;
  /** Its own text, trimmed. Complete when the element closes. */
  text: string;
  /** The place in the text just after its start tag. */
  contentStart: number;
}

export interface XmlVisitor {
  open(element: XmlElement): void;
  close(element: XmlElement): void;
}

const NOT_DATA = /^(?:xmlns|xsi:|xlink:type$)/;

/** The file is UTF-8. What is wrong with its syntax is left for GDAL to say. */
export function walkXml(path: string, visitor: XmlVisitor): void {
  const parser = new SaxesParser();
  let current: XmlElement | undefined;
  const addText = (text: string): void => void (current && (current.text += text.trim() && text));
  parser.on('error', () => undefined);
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name: qualifiedName, attributes }) => {
    const name = localName(qualifiedName);
    const contentStart = parser.position;
    current = { name, qualifiedName, attributes, parent: current, text: '', contentStart };
    visitor.open(current);
  });
  parser.on('closetag', () => {
    if (!current) return;
    current.text = current.text.trim();
    visitor.close(current);
    current = current.parent;
  });
  for (const text of textsOf(path)) parser.write(text);
}

export function* textsOf(path: string): Generator<string> {
  const file = openDataFile(path, path);
  const decoder = new TextDecoder();
  try {
    for (const chunk of chunksOf(file)) yield decoder.decode(chunk, { stream: true });
  } finally {
    file.close();
  }
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Without the attributes that only serve XML itself. */
export function dataAttributes({ attributes }: XmlElement): [name: string, value: string][] {
  return Object.entries(attributes).filter(([name, value]) => value && !NOT_DATA.test(name));
}
