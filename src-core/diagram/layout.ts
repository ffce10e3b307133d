import { graphlib, layout } from '@dagrejs/dagre';
import type { Pointer } from '../model/pointer';
import type { Position } from '../model/presentation';
import type { Project, Reference } from '../model/project';
import { resolveTypes, type ResolvedType } from '../model/resolve';
import { formatCount } from '../util/text';

export const BOX = { width: 220, header: 30, line: 20, padding: 4 } as const;
const MOST_LINES = 14;

export interface BoxLine {
  name: string;
  type: string;
  isKey: boolean;
}

export interface Box extends Position {
  path: Pointer;
  name: string;
  abstract: boolean;
  lines: BoxLine[];
  /** Says what the lines leave out, such as "6 more". */
  footer?: string;
  height: number;
}

export interface Link {
  /** The key of the project file that makes the link. */
  path: Pointer;
  kind: 'extends' | 'relation';
  from: Box;
  to: Box;
  fromProperty?: string;
  toProperty?: string;
}

export interface Diagram {
  boxes: Box[];
  links: Link[];
}

/** A box stands where the project says, and otherwise where the automatic layout puts it. */
export function diagramOf(project: Project): Diagram {
  const types = resolveTypes(project);
  const references = types.flatMap((type) =>
    type.properties.flatMap((one) => one.references ?? []),
  );
  const boxes = types.map((type) =>
    boxOf(
      type,
      references.filter(({ featureType }) => featureType === type.name),
    ),
  );
  const named = (name: string | undefined): Box | undefined =>
    boxes.find((box) => box.name === name);

  const links = types.flatMap((type, index): Link[] => {
    const from = boxes[index] as Box;
    const supertype = named(type.extends);
    const relations = type.properties.flatMap(
      ({ name, path, references, inheritedFrom }): Link[] => {
        const to = inheritedFrom ? undefined : named(references?.featureType);
        const ends = { fromProperty: name, toProperty: references?.property };
        return to ? [{ path: `${path}/references`, kind: 'relation', from, to, ...ends }] : [];
      },
    );
    return supertype
      ? [{ path: `${type.path}/extends`, kind: 'extends', from, to: supertype }, ...relations]
      : relations;
  });

  placeAutomatically(
    boxes.filter((_, index) => !types[index]?.diagram),
    boxes.filter((_, index) => types[index]?.diagram),
    links,
  );
  return { boxes, links };
}

/** How far below the top of its box a link to a property ends; the header when it has no line. */
export function anchorOf(box: Box, property: string | undefined): number {
  const index = box.lines.findIndex(({ name }) => name === property);
  return index < 0 ? BOX.header / 2 : BOX.header + BOX.padding + (index + 0.5) * BOX.line;
}

function boxOf(type: ResolvedType, incoming: Reference[]): Box {
  const isPointedAt = (name: string): boolean => incoming.some(({ property }) => property === name);
  const own = type.properties.filter(({ inheritedFrom }) => !inheritedFrom);
  const shown = own.filter(
    ({ name, references, type: valueType }, index) =>
      index < MOST_LINES ||
      references ||
      valueType === 'geometry' ||
      (own.length < 200 && isPointedAt(name)),
  );
  const lines = shown.map((property) => ({
    name: property.name,
    type: `${property.propertyType ?? property.geometry?.type ?? property.type}${property.list ? '[]' : ''}`,
    isKey: type.primaryKey.includes(property.name),
  }));
  const footer = Object.entries({
    more: own.length - shown.length,
    inherited: type.properties.length - own.length,
  })
    .filter(([, count]) => count > 0)
    .map(([what, count]) => `${formatCount(count)} ${what}`)
    .join(', ');

  return {
    path: type.path,
    name: type.name,
    abstract: type.abstract ?? false,
    lines,
    footer: footer || undefined,
    height: BOX.header + 2 * BOX.padding + BOX.line * (lines.length + (footer ? 1 : 0)),
    x: type.diagram?.x ?? 0,
    y: type.diagram?.y ?? 0,
  };
}

/** Puts the loose boxes below those that already have a place; unlinked ones fill a grid. */
function placeAutomatically(loose: Box[], placed: Box[], links: Link[]): void {
  const GAP = 44;
  const inner = links.filter(
    ({ from, to }) => from !== to && loose.includes(from) && loose.includes(to),
  );
  const linked = new Set(inner.flatMap(({ from, to }) => [from, to]));
  const bottomOf = (boxes: Box[]): number =>
    Math.max(0, ...boxes.map((box) => box.y + box.height + GAP));

  const graph = new graphlib.Graph().setGraph({ rankdir: 'TB', nodesep: 70, ranksep: 56 });
  for (const box of linked) graph.setNode(box.path, { width: BOX.width, height: box.height });
  for (const { from, to } of inner) graph.setEdge(to.path, from.path, {});
  layout(graph);

  const top = bottomOf(placed);
  for (const box of linked) {
    const centre = graph.node(box.path) as Position;
    box.x = Math.round(centre.x - BOX.width / 2);
    box.y = Math.round(top + centre.y - box.height / 2);
  }

  const alone = loose.filter((box) => !linked.has(box));
  const columns = Math.max(3, Math.ceil(Math.sqrt(alone.length)));
  const bottoms = new Array<number>(columns).fill(bottomOf([...placed, ...linked]));
  for (const box of alone) {
    const column = bottoms.indexOf(Math.min(...bottoms));
    box.x = column * (BOX.width + GAP);
    box.y = bottoms[column] ?? 0;
    bottoms[column] = box.y + box.height + GAP;
  }
}
