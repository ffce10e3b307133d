// A rendering transformation is kept as XML that stands by itself, whatever prefixes its file used.
import { element } from '../../xml/element';
import { readXml, textIn, type XmlNode } from '../../xml/read';
import { printXml, type XmlElement } from '../../xml/print';
import { NAMESPACES } from './syntax';

export function transformationText(transformation: XmlNode): string {
  const parts = transformation.children.map((child) => {
    const copy = copyOf(child, (name) => name);
    return printXml({ ...copy, attributes: { 'xmlns:ogc': NAMESPACES.ogc, ...copy.attributes } });
  });
  return parts
    .map((part) =>
      part
        .replace(/^.*\n/, '')
        .replace(/>\n\s*</g, '><')
        .trim(),
    )
    .join('');
}

/** What goes into a Transformation element. Throws an InputError unless it is well-formed. */
export function transformationContent(
  text: string,
  nameOf: (property: string) => string,
): XmlElement[] {
  const root = readXml(`<all xmlns:ogc="${NAMESPACES.ogc}">${text}</all>`, 'The transformation');
  const [first] = root.children;
  return (first?.name === 'Transformation' ? first : root).children.map((child) =>
    copyOf(child, nameOf),
  );
}

function copyOf(node: XmlNode, nameOf: (property: string) => string): XmlElement {
  const { name, uri, children } = node;
  const isOgc = ['', NAMESPACES.ogc, NAMESPACES.sld].includes(uri);
  const attributes = [...node.attributes].filter(([key]) => !/^xmlns$|:/.test(key));
  const text = textIn(node).trim();
  const leaf = name === 'PropertyName' ? nameOf(text) : text;
  return element(
    isOgc ? `ogc:${name}` : name,
    children.length > 0 ? children.map((child) => copyOf(child, nameOf)) : leaf,
    { xmlns: isOgc ? undefined : uri, ...Object.fromEntries(attributes) },
  );
}
