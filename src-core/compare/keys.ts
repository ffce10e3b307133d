// Keys and indexes, compared by the properties that they are made of.
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { Difference } from './comparison';

/** The newer version of each older type and property that has one. */
export interface Successors {
  types: Map<ResolvedType, ResolvedType>;
  properties: Map<ResolvedProperty, ResolvedProperty>;
}

type Kind = 'key' | 'unique' | 'index';

const WORDS = { key: 'key', unique: 'unique key', index: 'index' };

export function compareKeys(
  older: ResolvedType,
  newer: ResolvedType,
  { properties }: Successors,
): Difference[] {
  const before = keysOf(older, (property) => properties.get(property));
  const after = keysOf(newer, (property) => property);
  const { path } = newer;
  const dropped = [...before].filter(([id]) => !after.has(id));
  const added = [...after].filter(([id]) => !before.has(id));
  return [
    ...dropped.map(([, { kind, names }]): Difference => {
      const message = `The ${WORDS[kind]} on ${names} is removed.`;
      return { kind: `${kind}-dropped`, message, risk: 'safe', path };
    }),
    ...added.map(([, { kind, names, parts, isGenerated }]): Difference => {
      const wasUnique = before.has(`key ${parts}`) || before.has(`unique ${parts}`);
      const risk = kind === 'index' || wasUnique || isGenerated ? 'safe' : 'needs-check';
      const message = `There is a new ${WORDS[kind]} on ${names}.`;
      return { kind: `${kind}-added`, message, risk, path };
    }),
  ];

  /** Leaves out those that go with a dropped property, or that another key implies. */
  function keysOf(
    type: ResolvedType,
    successorOf: (property: ResolvedProperty) => ResolvedProperty | undefined,
  ): Map<string, { kind: Kind; names: string; parts: string; isGenerated: boolean }> {
    const byName = new Map(type.properties.map((property) => [property.name, property]));
    const named = (names: string[]): ResolvedProperty[] =>
      names.flatMap((name) => byName.get(name) ?? []);
    const stated = (unique: boolean): ResolvedProperty[][] => [
      ...type.indexes.filter((one) => !one.unique === !unique).map((one) => named(one.properties)),
      ...leavesOf(type.properties)
        .filter((one) => (unique ? one.unique : one.indexed && one.type !== 'geometry'))
        .map((one) => [one]),
    ];
    const lists = { key: [named(type.primaryKey)], unique: stated(true), index: stated(false) };

    const keys: ReturnType<typeof keysOf> = new Map();
    const seen = new Set<string>();
    for (const kind of ['key', 'unique', 'index'] as const) {
      for (const list of lists[kind]) {
        const successors = list.flatMap((property) => successorOf(property) ?? []);
        if (successors.length === 0) continue;
        const parts = list.map((one) => JSON.stringify(placeOf(successorOf(one)))).join();
        if (seen.has(parts)) continue;
        seen.add(parts);
        const names = list.map(({ name }) => name).join(', ');
        const isGenerated = list.some((one) => one.generated && !hasOlder(one));
        keys.set(`${kind} ${parts}`, { kind, names, parts, isGenerated });
      }
    }
    return keys;
  }

  function hasOlder(property: ResolvedProperty): boolean {
    return leavesOf(older.properties).some((one) => properties.get(one) === property);
  }
}

function placeOf(property: ResolvedProperty | undefined): (string | undefined)[] {
  return [property?.path, property?.name];
}

function leavesOf(properties: ResolvedProperty[]): ResolvedProperty[] {
  return properties.flatMap((one) => (one.properties?.length ? leavesOf(one.properties) : one));
}
