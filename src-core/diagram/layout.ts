import { idOf } from '../editing/lookup';
import type { Pointer } from '../model/pointer';
import type { Position } from '../model/presentation';
import type { Project, Reference } from '../model/project';
import { resolveTypes, type ResolvedProperty, type ResolvedType } from '../model/resolve';
import { groupBy } from '../util/group';
import { formatCount } from '../util/text';
import { arrange } from './arrange';

export const BOX = { width: 220, header: 30, line: 20, padding: 4 } as const;
const MOST_LINES = 14;
const NAME_HEIGHT = 26;
const SPACING = { column: BOX.width + 84, gap: 30 };
const NAME_SPACING = { column: BOX.width + 44, gap: 5 };

export interface BoxLine {
  name: string;
  type: string;
  isKey: boolean;
}

export interface Box extends Position {
  path: Pointer;
  /** The type's id, which outlasts a rename. */
  id: string;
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
  /** As in UML: how many features at the `from` end, and at the `to` end, one of the other has. */
  cardinality?: [from: string, to: string];
}

export interface Diagram {
  boxes: Box[];
  links: Link[];
}

export interface DiagramOptions {
  namesOnly?: boolean;
  /** Only these types, and those that they are linked with. */
  around?: Pointer[];
  /** Where boxes stood before, by id, so that an edit does not shuffle them. */
  places?: ReadonlyMap<string, Position>;
}

/** The project's own positions are those of the whole diagram, with properties. */
export function usesSavedPositions({ namesOnly, around }: DiagramOptions): boolean {
  return !namesOnly && !around;
}

/** A box stands where the project says, or where it stood, or else where the layout puts it. */
export function diagramOf(project: Project, options: DiagramOptions = {}): Diagram {
  const { namesOnly, around, places } = options;
  const types = resolveTypes(project);
  const incoming = groupBy(
    types.flatMap((type) => type.properties.flatMap((one) => one.references ?? [])),
    ({ featureType }) => featureType,
  );
  const loose = new Set<Box>();
  let boxes = types.map((type) => {
    const place = (usesSavedPositions(options) && type.diagram) || places?.get(idOf(type));
    const box = { ...boxOf(type, incoming.get(type.name) ?? []), ...place };
    if (namesOnly) Object.assign(box, { lines: [], footer: undefined, height: NAME_HEIGHT });
    if (!place) loose.add(box);
    return box;
  });
  let links = linksOf(types, boxes);

  if (around) {
    const centre = new Set(boxes.filter(({ path }) => around.includes(path)));
    const touching = links.filter(({ from, to }) => centre.has(from) || centre.has(to));
    const shown = new Set([...centre, ...touching.flatMap(({ from, to }) => [from, to])]);
    boxes = boxes.filter((box) => shown.has(box));
    links = links.filter(({ from, to }) => shown.has(from) && shown.has(to));
  }

  const spacing = namesOnly ? NAME_SPACING : SPACING;
  const inner = links.filter(({ from, to }) => from !== to && loose.has(from) && loose.has(to));
  const outgoing = groupBy(inner, ({ from }) => from);
  const top = boxes.reduce(
    (lowest, box) => (loose.has(box) ? lowest : Math.max(lowest, box.y + box.height + spacing.gap)),
    0,
  );
  const unplaced = boxes.filter((box) => loose.has(box));
  arrange(unplaced, (box) => outgoing.get(box)?.[0]?.to, spacing, top);
  return { boxes, links };
}

function linksOf(types: ResolvedType[], boxes: Box[]): Link[] {
  const byName = groupBy<Box, string | undefined>(boxes, ({ name }) => name);
  return types.flatMap((type, index): Link[] => {
    const from = boxes[index]!;
    const supertype = byName.get(type.extends)?.[0];
    const relations = type.properties.flatMap((property): Link[] => {
      const { name, path, references, inheritedFrom } = property;
      const to = inheritedFrom ? undefined : byName.get(references?.featureType)?.[0];
      if (!to) return [];
      const ends = { from, to, fromProperty: name, toProperty: references?.property };
      const cardinality = cardinalityOf(type, property);
      return [{ path: `${path}/references`, kind: 'relation', cardinality, ...ends }];
    });
    return supertype
      ? [{ path: `${type.path}/extends`, kind: 'extends', from, to: supertype }, ...relations]
      : relations;
  });
}

function cardinalityOf(type: ResolvedType, property: ResolvedProperty): [string, string] {
  const { name, unique, required, list } = property;
  const keys = [
    type.primaryKey,
    ...type.indexes.flatMap((one) => (one.unique ? [one.properties] : [])),
  ];
  const isUnique = unique || keys.some((key) => key.length === 1 && key[0] === name);
  const to = list ? (required ? '1..*' : '0..*') : required ? '1' : '0..1';
  return [isUnique ? '0..1' : '0..*', to];
}

/** How far below the top of its box a link to a property ends; the header when it has no line. */
export function anchorOf(box: Box, property: string | undefined): number {
  const index = box.lines.findIndex(({ name }) => name === property);
  return index < 0
    ? Math.min(BOX.header, box.height) / 2
    : BOX.header + BOX.padding + (index + 0.5) * BOX.line;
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
    id: idOf(type),
    name: type.name,
    abstract: type.abstract ?? false,
    lines,
    footer: footer || undefined,
    height: BOX.header + 2 * BOX.padding + BOX.line * (lines.length + (footer ? 1 : 0)),
    x: 0,
    y: 0,
  };
}
