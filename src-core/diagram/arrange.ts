// The automatic layout. Each box hangs to the right of the first box that it links to, which makes
// trees, and the trees fill columns so that the whole has about the shape of a screen.
import type { Position } from '../model/presentation';
import { groupBy } from '../util/group';

interface Node extends Position {
  height: number;
}

export interface Spacing {
  /** From the left of one box to the left of the next. */
  column: number;
  /** Between two boxes, one above the other. */
  gap: number;
}

interface Tree {
  nodes: Node[];
  width: number;
  height: number;
}

/** What goes deeper or wider than this starts a tree of its own. */
const MOST_LEVELS = 6;
const MOST_CHILDREN = 16;
const SCREEN_SHAPE = 1.7;

/** Sets x and y of each node, from `top` downwards. */
export function arrange<Box extends Node>(
  nodes: Box[],
  parentOf: (node: Box) => Box | undefined,
  spacing: Spacing,
  top: number,
): void {
  const trees = growTrees(nodes, parentOf, spacing);
  const total = trees.reduce((sum, { height }) => sum + height + spacing.gap, 0);
  const columnCounts = Array.from(
    { length: Math.ceil(2 * Math.sqrt(trees.length)) },
    (_, n) => n + 1,
  );
  const [best] = columnCounts
    .map((count) => pack(trees, total / count, spacing.gap))
    .sort((a, b) => a.size - b.size);
  best?.corners.forEach(({ x, y }, index) => {
    for (const node of trees[index]!.nodes) {
      node.x += x;
      node.y = Math.round(node.y + y + top);
    }
  });
}

function growTrees<Box extends Node>(
  nodes: Box[],
  parentOf: (node: Box) => Box | undefined,
  { column, gap }: Spacing,
): Tree[] {
  const children = groupBy(nodes, parentOf);
  const placed = new Set<Box>();
  const trees: Tree[] = [];
  const roots = [...(children.get(undefined) ?? [])].reverse();

  /** Returns where the next box can start. */
  function place(node: Box, level: number, y: number, tree: Tree): number {
    placed.add(node);
    tree.nodes.push(node);
    tree.width = Math.max(tree.width, (level + 1) * column);
    const waiting = (children.get(node) ?? []).filter((child) => !placed.has(child));
    const near = waiting.splice(0, level + 1 < MOST_LEVELS ? MOST_CHILDREN : 0);
    for (const far of waiting.reverse()) roots.push(far);
    const end = near.reduce((next, child) => place(child, level + 1, next, tree), y);
    node.x = level * column;
    node.y = Math.max(y, (y + end - gap - node.height) / 2);
    return Math.max(end, node.y + node.height + gap);
  }

  // The members of a cycle have no root above them.
  for (const unplaced of nodes) {
    for (let root: Box | undefined; (root = roots.pop() ?? unplaced) && !placed.has(root);) {
      const tree: Tree = { nodes: [], width: 0, height: 0 };
      tree.height = place(root, 0, 0, tree);
      trees.push(tree);
    }
  }
  return trees;
}

/** `size` is the width of the smallest screen that shows it all. */
function pack(trees: Tree[], height: number, gap: number): { corners: Position[]; size: number } {
  let [x, y, right, bottom] = [0, 0, 0, 0];
  const corners = trees.map((tree) => {
    if (y > 0 && y + tree.height / 2 > height) [x, y] = [right, 0];
    const corner = { x, y };
    y += tree.height + (tree.nodes.length > 1 ? gap : 0);
    [right, bottom] = [Math.max(right, x + tree.width), Math.max(bottom, y)];
    return corner;
  });
  return { corners, size: Math.max(right, bottom * SCREEN_SHAPE) };
}
