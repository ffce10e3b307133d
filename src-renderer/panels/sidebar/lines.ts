import { groupByFirstWord } from '../../../src-core/model/name-groups';
import type { Connection } from '../../../src-core/model/project';
import type { ResolvedProperty, ResolvedType } from '../../../src-core/model/resolve';
import { matcherOf } from '../../../src-core/util/matcher';
import { doc } from '../../state/document.svelte';

export type Item = ResolvedType | ResolvedProperty;
type Section = 'Feature types' | 'Property types' | 'Connections';

export type Line =
  | { kind: 'section'; title: Section }
  | { kind: 'hint'; text: string }
  | { kind: 'group'; id: string; name: string; items: Item[]; open: boolean }
  | { kind: 'item'; item: Item; group: string }
  | { kind: 'connection'; connection: Connection; index: number };

const HINTS: Record<Section, string> = {
  'Feature types': 'Drop a data file on the window, or add a type with +.',
  'Property types': 'Add a code list or definition that several properties share.',
  Connections: 'Add a database or GeoServer to import from or publish to.',
};

const knownLines = new WeakMap<Item, Line & { kind: 'item' }>();

/** The same object while its item is, so that an edit leaves the other rows alone. */
function lineOf(item: Item, group: string): Line {
  if (knownLines.get(item)?.group !== group) knownLines.set(item, { kind: 'item', item, group });
  return knownLines.get(item)!;
}

/** The whole sidebar as one list. A filter also looks inside the `closed` groups. */
export function linesOf(filter: string, closed: ReadonlySet<string>): Line[] {
  const matches = matcherOf(filter);
  const section = (title: Section, lines: Line[]): Line[] => [
    { kind: 'section', title },
    ...(lines.length > 0
      ? lines
      : [{ kind: 'hint' as const, text: filter ? 'None match.' : HINTS[title] }]),
  ];
  const ofItems = (title: Section, all: Item[]): Line[] => {
    // Loose items come first, where they cannot be taken for members of the group above.
    const groups = [...groupByFirstWord(all)].sort(([a], [b]) => Number(!b) - Number(!a));
    const lines = groups.flatMap(([name, members]): Line[] => {
      const id = `${title} ${name}`;
      const items = members.filter((item) => matches(item.name, item.title));
      const open = filter !== '' || !closed.has(id);
      const shown = (open ? items : []).map((item) => lineOf(item, name));
      return name && items.length > 0
        ? [{ kind: 'group', id, name, items, open }, ...shown]
        : shown;
    });
    return section(title, lines);
  };
  const connections = (doc.project.connections ?? []).flatMap((connection, index): Line[] =>
    matches(connection.name) ? [{ kind: 'connection', connection, index }] : [],
  );
  return [
    ...ofItems('Feature types', doc.types),
    ...ofItems('Property types', doc.propertyTypes),
    ...section('Connections', connections),
  ];
}
