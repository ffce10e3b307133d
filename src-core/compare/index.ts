import { idOf } from '../editing/lookup';
import type { Pointer } from '../model/pointer';
import type { Project } from '../model/project';
import { resolveTypes, type ResolvedProperty, type ResolvedType } from '../model/resolve';
import type { Comparison, Difference, TypeComparison } from './comparison';
import { compareKeys, type Successors } from './keys';
import { actionChange, compareCompositeReferences, pointsToSame } from './relations';
import { alike, pairUp, unpaired } from './pairing';
import { likenessOfProperties, likenessOfTypes, possibleRenames } from './possible-renames';
import { changesOf } from './property';
import { compareRules } from './rules';

/** Abstract types have no rows: their changes show in the types that extend them. */
export function compareProjects(older: Project, newer: Project): Comparison {
  return { types: compareTypes(concreteTypes(older), concreteTypes(newer)), diagnostics: [] };
}

export function concreteTypes(project: Project): ResolvedType[] {
  return resolveTypes(project).filter(({ abstract }) => !abstract);
}

export function areSame({ types }: Comparison): boolean {
  return types.every(({ verdict }) => verdict === 'same');
}

/** The newer types in their order, and then the dropped ones. */
export function compareTypes(older: ResolvedType[], newer: ResolvedType[]): TypeComparison[] {
  const pairs = pairUp(
    older,
    newer,
    alike(idOf),
    alike(({ name }) => name),
  );
  const successors: Successors = { types: new Map(), properties: new Map() };
  for (const [after, before] of pairs) {
    successors.types.set(before, after);
    pairProperties(before.properties, after.properties, successors);
  }
  const dropped = unpaired(older, pairs);
  const added = newer.filter((type) => !pairs.has(type));
  const renames = possibleRenames(dropped, added, likenessOfTypes);

  return [
    ...newer.map((type) => {
      const before = pairs.get(type);
      if (before) return judged(type, 'kept', compareType(before, type, successors));
      const message = `${type.name} is new.`;
      return judged(type, 'added', [
        { kind: 'type-added', message, risk: 'safe', path: type.path },
      ]);
    }),
    ...dropped.map((type) =>
      judged(type, 'dropped', [
        {
          kind: 'type-dropped',
          message: `${type.name} is dropped, with its features.`,
          risk: 'destructive',
          path: '/featureTypes',
          possibleRename: renames.get(type),
        },
      ]),
    ),
  ];
}

function judged(
  { name }: ResolvedType,
  status: TypeComparison['status'],
  differences: Difference[],
): TypeComparison {
  const verdict = differences.every(({ risk }) => risk === 'safe') ? 'compatible' : 'incompatible';
  return { featureType: name, status, verdict: differences.length ? verdict : 'same', differences };
}

function pairProperties(
  older: ResolvedProperty[],
  newer: ResolvedProperty[],
  successors: Successors,
): void {
  const nameOf = ({ name }: ResolvedProperty): string => name;
  const pairs = pairUp(older, newer, alike(idOf), alike(nameOf), [nameOf, ({ from }) => from]);
  for (const [after, before] of pairs) {
    successors.properties.set(before, after);
    pairProperties(before.properties ?? [], after.properties ?? [], successors);
  }
}

function compareType(
  older: ResolvedType,
  newer: ResolvedType,
  successors: Successors,
): Difference[] {
  const { path } = newer;
  const own: Difference[] = [];
  if (older.name !== newer.name) {
    const message = `${older.name} is renamed to ${newer.name}.`;
    own.push({ kind: 'type-renamed', message, risk: 'safe', path });
  }
  if (older.title !== newer.title || older.description !== newer.description) {
    const message = `${newer.name} has another title or description.`;
    own.push({ kind: 'described', message, risk: 'safe', path });
  }
  if (Boolean(older.readOnly) !== Boolean(newer.readOnly)) {
    const message = `${newer.name} is ${newer.readOnly ? 'now' : 'no longer'} read-only.`;
    own.push({ kind: 'read-only-changed', message, risk: 'safe', path });
  }
  return [
    ...own,
    ...compareMembers(older.properties, newer.properties, { path, prefix: '' }, successors),
    ...compareKeys(older, newer, successors),
    ...compareCompositeReferences(older, newer, successors),
    ...compareRules(older, newer, successors),
  ];
}

function compareMembers(
  older: ResolvedProperty[],
  newer: ResolvedProperty[],
  holder: { path: Pointer; prefix: string },
  successors: Successors,
): Difference[] {
  const olderOf = new Map(older.map((one) => [successors.properties.get(one), one]));
  const dropped = older.filter((one) => !successors.properties.has(one));
  const added = newer.filter((one) => !olderOf.has(one));
  const renames = possibleRenames(dropped, added, likenessOfProperties);
  const differences: Difference[] = [];

  for (const after of newer) {
    const before = olderOf.get(after);
    const property = holder.prefix + after.name;
    const note = (kind: string, message: string, risk: Difference['risk']): void =>
      void differences.push({ kind, property, message, risk, path: after.path });
    const { references } = after;
    const target = references && `${references.featureType}.${references.property}`;

    if (!before) {
      const isLacking = lacksValue(after);
      const why = isLacking ? ', and is required but has no default' : '';
      note('property-added', `${property} is new${why}.`, isLacking ? 'needs-check' : 'safe');
      continue;
    }
    if (before.name !== after.name) {
      note('property-renamed', `${holder.prefix}${before.name} is renamed to ${property}.`, 'safe');
    }
    for (const { kind, says, risk } of changesOf(before, after)) {
      note(kind, `${property} ${says}.`, risk);
    }
    if (!pointsToSame(before, after, successors)) {
      const message = `${property} ${target ? `must point to ${target}` : 'is no longer a relation'}.`;
      note('relation-changed', message, target ? 'needs-check' : 'safe');
    } else if (references) {
      const says = actionChange(before.references!, references);
      if (says) note('relation-action-changed', `The relation of ${property} ${says}.`, 'safe');
    }
    if (before.type === 'object' && after.type === 'object') {
      const inner = { path: after.path, prefix: `${property}.` };
      differences.push(
        ...compareMembers(before.properties ?? [], after.properties ?? [], inner, successors),
      );
    }
  }
  for (const before of dropped) {
    const property = holder.prefix + before.name;
    differences.push({
      kind: 'property-dropped',
      property,
      message: `${property} is dropped, with its values.`,
      risk: 'destructive',
      path: holder.path,
      possibleRename: renames.get(before),
    });
  }
  return differences;
}

function lacksValue(property: ResolvedProperty): boolean {
  if (
    !property.required ||
    property.generated ||
    (property.defaultTo ?? property.default) !== undefined
  )
    return false;
  return property.list || (property.properties?.some(lacksValue) ?? true);
}
