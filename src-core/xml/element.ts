import type { XmlElement } from './print';

/** What is absent or false is left out. */
export type Children = (XmlElement | undefined | false)[];

export function element(
  tag: string,
  content: Children | string | number = [],
  attributes: XmlElement['attributes'] = {},
): XmlElement {
  if (typeof content !== 'object') return { tag, attributes, content: String(content) };
  return { tag, attributes, content: content.filter((one) => typeof one === 'object') };
}
