import { getLocation, parseTree, type Node } from 'jsonc-parser';
import { child, segmentsOf, type Pointer } from '../pointer';
import { blankBom } from './read-json';

/** A range in the text of a project file. Line and column count from 1. */
export interface TextLocation {
  offset: number;
  length: number;
  line: number;
  column: number;
}

/** Where a path is written, or else its nearest ancestor. The range is short enough to underline. */
export function locate(text: string, path: Pointer): TextLocation {
  return locateAll(text, [path])[0]!;
}

export function locateAll(text: string, paths: readonly Pointer[]): TextLocation[] {
  if (paths.length === 0) return [];
  const root = unlessTooDeep(() => parseTree(blankBom(text)));
  const starts = lineStarts(text);
  return paths.map((path) => {
    const { offset, length } = root ? rangeOf(root, path) : { offset: 0, length: 0 };
    return { offset, length, ...positionIn(starts, offset) };
  });
}

/** The path of the key or value at an offset. */
export function pointerAt(text: string, offset: number): Pointer {
  const path = unlessTooDeep(() => getLocation(blankBom(text), offset).path) ?? [];
  // Between members, the parser ends the path with an empty key.
  return child('', ...(path.at(-1) === '' ? path.slice(0, -1) : path));
}

export function positionAt(text: string, offset: number): { line: number; column: number } {
  return positionIn(lineStarts(text), offset);
}

/** The parser recurses, so text that parseProject refuses as too deep can overflow the stack. */
function unlessTooDeep<T>(parse: () => T): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function rangeOf(root: Node, path: Pointer): { offset: number; length: number } {
  let node = root;
  for (const segment of segmentsOf(path)) {
    const next = memberOf(node, segment);
    if (!next) break;
    node = next;
  }
  if (node.type !== 'object' && node.type !== 'array') return node;
  if (node.parent?.type === 'property') return node.parent.children![0]!;
  return memberOf(node, 'name') ?? memberOf(node, 'value') ?? { offset: node.offset, length: 1 };
}

function memberOf(node: Node, key: string): Node | undefined {
  if (node.type === 'array') return node.children?.[Number(key)];
  return node.children?.findLast((member) => member.children?.[0]?.value === key)?.children?.[1];
}

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
}

function positionIn(starts: number[], offset: number): { line: number; column: number } {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low]! + 1 };
}
