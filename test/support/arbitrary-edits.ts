import fc from 'fast-check';
import { InputError } from '../../src-core/util/input-error';
import { deriveType } from '../../src-core/editing/edits/derive';
import * as items from '../../src-core/editing/edits/items';
import { relate } from '../../src-core/editing/edits/relate';
import { renameItem } from '../../src-core/editing/edits/rename';
import * as reuse from '../../src-core/editing/edits/reuse';
import type { Project, ValueType } from '../../src-core/model/project';
import { allDeclared } from '../../src-core/editing/references';
import { resolveTypes } from '../../src-core/model/resolve';
import { VALUE_TYPES } from '../../src-core/model/value-types';

export type Edit = (project: Project) => Project;

const anyName = fc.oneof(
  fc.constantFrom(
    '__proto__',
    'constructor',
    'road name',
    "it's",
    'a"b\\c',
    '名称',
    'a/b~c',
    '2nd',
    'length',
    'true',
  ),
  fc.string({ minLength: 1, maxLength: 8 }),
);

const anyChoice = fc.record({
  a: fc.nat(999),
  b: fc.nat(999),
  name: anyName,
  type: fc.constantFrom(...(Object.keys(VALUE_TYPES) as ValueType[])),
});

interface Choice {
  a: number;
  b: number;
  name: string;
  type: ValueType;
}

function nth<T>(list: T[], index: number): T {
  if (list.length === 0) throw new InputError('Nothing to edit.');
  return list[index % list.length]!;
}

const typeOf = (project: Project, index: number) => nth(resolveTypes(project), index);
const propertyPath = (project: Project, index: number) => nth(allDeclared(project), index).path;
const itemPath = (project: Project, index: number) =>
  nth([...resolveTypes(project), ...allDeclared(project)], index).path;

const EDITS: Record<string, (project: Project, choice: Choice) => Project> = {
  rename: (p, { a, name }) => renameItem(p, itemPath(p, a), name),
  addType: (p) => items.addFeatureType(p).project,
  addShared: (p, { a }) => items.addPropertyType(p, a % 2 ? 'plain' : 'codeList').project,
  addProperty: (p, { a, b, name }) =>
    items.addProperties(p, `${typeOf(p, a).path}/properties`, [{ name }], b % 9).project,
  duplicate: (p, { a }) => items.duplicateItem(p, itemPath(p, a)).project,
  move: (p, { a, b }) => items.moveItem(p, itemPath(p, a), b % 9).project,
  remove: (p, { a, b }) => items.removeItems(p, [itemPath(p, a), itemPath(p, b)]),
  setType: (p, { a, type }) => items.setType(p, propertyPath(p, a), type),
  setKey: (p, { a, b }) =>
    items.setKey(p, nth(typeOf(p, a).properties, b).path, b % 3 > 0, typeOf(p, a).path),
  extract: (p, { a }) => reuse.extractPropertyType(p, propertyPath(p, a)).project,
  inline: (p, { a }) => reuse.inlinePropertyType(p, propertyPath(p, a)),
  use: (p, { a, b }) =>
    reuse.usePropertyType(p, propertyPath(p, a), nth(p.propertyTypes ?? [], b).name),
  relate: (p, { a, b }) =>
    relate(p, { featureType: typeOf(p, a).name }, { featureType: typeOf(p, b).name }).project,
  derive(p, { a, b, name }) {
    const base = typeOf(p, a);
    const properties = base.properties.filter((_, bit) => (b >> bit) & 1).map((one) => one.name);
    return deriveType(p, base.name, { name, properties, crs: 'EPSG:4326' }).project;
  },
};

/** An edit of one of these kinds that suits any project. A refused edit changes nothing. */
export function editAmong(...kinds: string[]): fc.Arbitrary<Edit> {
  return fc.tuple(fc.constantFrom(...kinds), anyChoice).map(([kind, choice]) => {
    const edit: Edit = (project) => {
      try {
        return EDITS[kind]!(project, choice);
      } catch (error) {
        if (error instanceof InputError) return project;
        throw error;
      }
    };
    return Object.assign(edit, { [fc.toStringMethod]: () => `${kind} ${JSON.stringify(choice)}` });
  });
}

export const anyEdit = editAmong(...Object.keys(EDITS));
