// Reads the tree of a WKT definition without PROJ: https://docs.ogc.org/is/18-010r11/18-010r11.pdf

export interface WktNode {
  keyword: string;
  /** Quoted texts, numbers and bare words, in order. */
  values: string[];
  children: WktNode[];
  /** The node as it is written. */
  text: string;
}

const TOKEN = /\s*(?:(\w+)\s*[[(]|"((?:[^"]|"")*)"|([^\s,"[\]()]+)|([\])])|,)/y;
const DEEPEST = 20;

export const GEOGRAPHIC = /^(?:BASE)?(?:GEOGCS|GEO[GD]CRS|GEOGRAPHICCRS|GEODETICCRS)$/;
const PROJECTED = /^(?:PROJCS|PROJCRS|PROJECTEDCRS)$/;

/** The first definition in the text; nothing when it is not WKT. */
export function parseWkt(text: string): WktNode | undefined {
  const open: { node: WktNode; start: number }[] = [];
  TOKEN.lastIndex = 0;
  for (let token; open.length < DEEPEST && (token = TOKEN.exec(text));) {
    const [, keyword, quoted, bare, closing] = token;
    const parent = open.at(-1);
    if (keyword) {
      const node: WktNode = { keyword: keyword.toUpperCase(), values: [], children: [], text: '' };
      parent?.node.children.push(node);
      open.push({ node, start: token.index });
    } else if (!parent) {
      break;
    } else if (closing) {
      parent.node.text = text.slice(parent.start, TOKEN.lastIndex).trim();
      open.pop();
      if (open.length === 0) return parent.node;
    } else if ((quoted ?? bare) !== undefined) {
      parent.node.values.push((quoted ?? bare)!);
    }
  }
  return undefined;
}

/** The node itself, or the first one inside it, with such a keyword. */
export function findNode(node: WktNode, keyword: RegExp): WktNode | undefined {
  if (keyword.test(node.keyword)) return node;
  for (const child of node.children) {
    const found = findNode(child, keyword);
    if (found) return found;
  }
  return undefined;
}

/** The code that a node gives itself, such as "EPSG:4326". */
export function authorityOf(node: WktNode): string | undefined {
  const id = node.children.find(({ keyword }) => keyword === 'AUTHORITY' || keyword === 'ID');
  return id?.values.slice(0, 2).join(':');
}

/** The part of a compound or bound definition that says where on the earth a point is. */
export function horizontalPartOf(root: WktNode): WktNode | undefined {
  return findNode(root, PROJECTED) ?? findNode(root, GEOGRAPHIC);
}
