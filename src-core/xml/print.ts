export interface XmlElement {
  tag: string;
  attributes: Record<string, string | number | undefined>;
  content: XmlElement[] | string;
  /** The text of `content` is XML already. */
  isMarkup?: boolean;
  /** Follows the element on its line, as comments. */
  remarks?: string[];
}

const LONGEST_TAG = 120;
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

// Schema processors go by the letters of XML 1.0 before its fifth edition. These are the runs of
// them that hold the everyday alphabets.
const LETTERS =
  'A-Za-z_\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u0131\\u0134-\\u013e\\u0141-\\u0148\\u014a-\\u017e' +
  '\\u0180-\\u01c3\\u01cd-\\u01f0\\u01fa-\\u0217\\u0250-\\u02a8\\u0386\\u0388-\\u038a\\u038c' +
  '\\u038e-\\u03a1\\u03a3-\\u03ce\\u0401-\\u040c\\u040e-\\u044f\\u0451-\\u045c\\u045e-\\u0481' +
  '\\u0490-\\u04c4\\u04d0-\\u04eb\\u0531-\\u0556\\u0561-\\u0586\\u05d0-\\u05ea\\u0621-\\u063a' +
  '\\u0641-\\u064a\\u0671-\\u06b7\\u06c0-\\u06ce\\u0905-\\u0939\\u0e01-\\u0e2e\\u0e30\\u0e32\\u0e33' +
  '\\u0e40-\\u0e45\\u10d0-\\u10f6\\u1e00-\\u1e9b\\u1ea0-\\u1ef9\\u3041-\\u3094\\u30a1-\\u30fa' +
  '\\u4e00-\\u9fa5\\uac00-\\ud7a3';
const MARKS =
  '\\u0300-\\u0345\\u064b-\\u0652\\u0901-\\u0903\\u093e-\\u094d\\u0e31\\u0e34-\\u0e3a\\u0e46-\\u0e4e';
const NAME_START = new RegExp(`^[${LETTERS}]`);
const NOT_IN_NAME = new RegExp(`[^${MARKS}${LETTERS}\\u3005\\u30fc\\d.\\-]`, 'gu');

export function xs(
  name: string,
  attributes: XmlElement['attributes'] = {},
  content: (XmlElement | undefined)[] | string = [],
): XmlElement {
  const present =
    typeof content === 'string' ? content : content.filter((one) => one !== undefined);
  return { tag: `xs:${name}`, attributes, content: present };
}

export function annotation(text: string | undefined): XmlElement | undefined {
  return text ? xs('annotation', {}, [xs('documentation', {}, text)]) : undefined;
}

/** The nearest name that XML allows. */
export function xmlName(name: string): string {
  const legal = name.replace(NOT_IN_NAME, '_');
  return NAME_START.test(legal) ? legal : `_${legal}`;
}

export function isXmlText(text: string): boolean {
  return text.search(NOT_XML) < 0;
}

export function printXml(root: XmlElement): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];
  printElement(root, '', lines);
  return `${lines.join('\n')}\n`;
}

/** Elements are not changed once printed, so one that outlives an edit is printed once. */
const sections = new WeakMap<XmlElement, string>();

function sectionOf(element: XmlElement): string {
  if (!sections.has(element)) {
    const lines: string[] = [];
    printElement(element, '  ', lines);
    sections.set(element, lines.join('\n'));
  }
  return sections.get(element)!;
}

function printElement(element: XmlElement, indent: string, lines: string[]): void {
  const { tag, attributes, content, remarks = [] } = element;
  const pairs: string[] = [];
  for (const name in attributes) {
    const value = attributes[name];
    if (value !== undefined) pairs.push(` ${name}="${escapeAttribute(String(value))}"`);
  }
  let start = `${indent}<${tag}${pairs.join('')}`;
  if (start.length > LONGEST_TAG) start = `${indent}<${tag}${pairs.join(`\n${indent}   `)}`;
  const comments = remarks.map((remark) => ` <!-- ${remark} -->`).join('');

  if (typeof content === 'string')
    lines.push(`${start}>${element.isMarkup ? content : escapeText(content)}</${tag}>`);
  else if (content.length === 0) lines.push(`${start}/>${comments}`);
  else {
    lines.push(`${start}>`);
    for (const child of content) {
      if (indent === '') lines.push('', sectionOf(child));
      else printElement(child, `${indent}  `, lines);
    }
    lines.push(`${indent}</${tag}>${comments}`);
  }
}

/** A character that XML cannot hold is replaced. Where that is a loss, ask `isXmlText` first. */
export function escapeText(text: string): string {
  return escape(text, /[&<>\r]/g);
}

export function escapeAttribute(text: string): string {
  return escape(text, /[&<>"\t\n\r]/g);
}

function escape(text: string, special: RegExp): string {
  if (!/[^ -~]|[&<>"]/.test(text)) return text;
  return text
    .replace(NOT_XML, '\ufffd')
    .replace(special, (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`);
}
