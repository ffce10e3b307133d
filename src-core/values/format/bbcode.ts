const TAGS = ['b', 'i', 'u', 's', 'url', 'img', 'color', 'list', 'item', 'quote', 'code'] as const;
const MAX_DEPTH = 32;

export interface BbElement {
  tag: (typeof TAGS)[number];
  /** The address of a url or img, the colour of a color, "1" for a numbered list. */
  argument?: string;
  children: BbNode[];
}

export type BbNode = string | BbElement;

/** The address if it is http, https or mailto; anything else could run code or read files. */
export function safeUrl(text: string): string | undefined {
  try {
    const url = new URL(text.trim().replace(/^www\./i, 'https://$&'));
    return ['http:', 'https:', 'mailto:'].includes(url.protocol) ? url.href : undefined;
  } catch {
    return undefined;
  }
}

/** A tree to render as elements and text, never as HTML. Unknown tags stay text. */
export function parseBbcode(text: string): BbNode[] {
  const root: BbElement = { tag: 'quote', children: [] };
  const open = [root];
  const append = (node: BbNode): void => {
    const { children } = open.at(-1)!;
    const last = children.at(-1);
    if (typeof node === 'string' && typeof last === 'string')
      children[children.length - 1] = last + node;
    else if (node !== '') children.push(node);
  };

  let cursor = 0;
  for (const match of text.matchAll(/\[(\/?)([a-z]+|\*)(?:=([^[\]]*))?\]/gi)) {
    const [token, slash, name = '', argument] = match;
    append(text.slice(cursor, match.index));
    cursor = match.index + token.length;
    const tag = name === '*' ? 'item' : TAGS.find((one) => one === name.toLowerCase());
    const depth = open.findLastIndex((element) => element.tag === tag);
    const isVerbatim = open.at(-1)!.tag === 'code' && !(slash && tag === 'code');

    if (!tag || isVerbatim || (slash ? depth < 1 : open.length > MAX_DEPTH)) append(token);
    else if (slash) open.length = depth;
    else {
      // An item ends where the next one of the same list starts.
      if (tag === 'item' && depth > open.findLastIndex((one) => one.tag === 'list'))
        open.length = depth;
      const element = { tag, argument: argument?.replace(/^(["'])(.*)\1$/, '$2'), children: [] };
      append(element);
      open.push(element);
    }
  }
  append(text.slice(cursor));
  return root.children.flatMap(madeSafe);
}

/** An element with an unsafe argument gives way to its content. */
function madeSafe(node: BbNode): BbNode[] {
  if (typeof node === 'string') return [node];
  const { tag } = node;
  const children = node.children.flatMap(madeSafe);
  const content = children.filter((child) => typeof child === 'string').join('');
  if (tag === 'url' || tag === 'img') {
    const argument =
      safeUrl(tag === 'url' ? (node.argument ?? content) : content) ?? safeUrl(node.argument ?? '');
    return argument ? [{ tag, argument, children }] : children;
  }
  if (tag === 'color') {
    const isPlain = /^(?:#[\da-f]{3}|#[\da-f]{6}|[a-z]{3,20})$/i.test(node.argument ?? '');
    return isPlain ? [{ tag, argument: node.argument, children }] : children;
  }
  if (tag !== 'list') return [{ tag, children }];
  const items = children.filter((child) => typeof child !== 'string' || child.trim() !== '');
  return [{ tag, ...(node.argument && { argument: '1' }), children: items }];
}
