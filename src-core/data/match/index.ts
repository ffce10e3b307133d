// Proposes which field fills which property, from their names and from the values.
import type { Change } from '../../model/change';
import { changeEntry, effectiveEntry, entryOf, propertiesByPath } from '../../model/mapped-paths';
import type { MappingEntry } from '../../model/mapping';
import type { Property } from '../../model/project';
import type { ResolvedProperty, ResolvedType } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { groupBy } from '../../util/group';
import { convertValue } from '../../values/convert';
import { usualSourceFormats } from '../../values/source-formats';
import { countValues, type FieldValues } from '../mapping/count-values';
import { fieldsReadBy, withMembers } from '../mapping/plan';
import type { RowReader } from '../mapping/reader';
import { fieldNamed } from '../mapping/source-fields';
import { likenessOf, SURE_NAME } from './names';
import { readingOf, shareOf, type Reading } from './values';

export interface Match {
  path: string;
  field: string;
  entry: MappingEntry;
  /** Such as "The same title; all values fit." */
  evidence: string;
  /** False for a guess that the analyst should look at. */
  isSure: boolean;
}

interface Field extends FieldValues {
  definition: Property;
}

interface Target {
  path: string;
  property: ResolvedProperty;
}

type Kind = 'key' | 'code' | 'date' | 'number' | 'text';

const MOST_ROWS = 5000;
/** The share of values that must fit where little else speaks for a field. */
const MOSTLY = 0.75;

/** For the properties that the mapping does not fill yet, in their order. */
export async function matchFields(
  reader: RowReader,
  progress: (fraction: number) => void,
): Promise<Match[]> {
  const { type, layer } = reader;
  const steps = [...reader.steps.values()].flatMap(withMembers);
  const isSettled = (path: string): boolean => {
    const { from, value, expression } = effectiveEntry(type, path);
    if (from === undefined) return (value ?? expression) !== undefined;
    return from === '' || fieldNamed(layer.schema, from) !== undefined;
  };
  const taken = new Set(
    steps.flatMap((step) => (isSettled(step.path) ? fieldsReadBy({ ...step, members: [] }) : [])),
  );
  const free = layer.schema.properties.filter((one) => one.type !== 'geometry' && !taken.has(one));
  const counts = await countValues(
    layer,
    free.map(({ name }) => name),
    progress,
    MOST_ROWS,
  );
  const fields = new Set(
    free.map((definition) => ({ definition, ...counts.get(definition.name)! })),
  );

  // An object that reads an object of the source is whole.
  const whole = steps.flatMap(({ kind, path, property }) =>
    property.type === 'object' && kind === 'field' ? `${path}.` : [],
  );
  const all = [...propertiesByPath(type)].map(([path, property]) => ({ path, property }));
  const targets = new Set(
    all.filter(
      ({ path, property }) =>
        !['geometry', 'object'].includes(property.type) &&
        !isSettled(path) &&
        !whole.some((prefix) => path.startsWith(prefix) && !entryOf(type, path)),
    ),
  );

  const matches = new Map<string, Match>();
  const accept: Accept = (target, field, reading, reasons, isSure) => {
    const evidence = `${[...reasons, ...reading.evidence].join('; ')}.`;
    matches.set(target.path, {
      path: target.path,
      field: field.definition.name,
      entry: reading.entry,
      evidence: evidence[0]!.toUpperCase() + evidence.slice(1),
      isSure: isSure && !reading.isAmbiguous,
    });
    targets.delete(target);
    fields.delete(field);
  };
  matchByEvidence(targets, fields, accept);
  matchByElimination(type, targets, fields, accept);
  return all.flatMap(({ path }) => matches.get(path) ?? []);
}

/** A value map, format or fallback that the analyst has set stays. */
export function changesFor(type: ResolvedType, matches: Match[]): Change[] {
  return matches.map(({ path, entry }) => {
    const { from, ...kept } = entryOf(type, path) ?? {};
    return changeEntry(type, path, { from: undefined, ...entry, ...kept });
  });
}

type Accept = (
  target: Target,
  field: Field,
  reading: Reading,
  reasons: string[],
  isSure: boolean,
) => void;

/** By name, or by values that agree with a code list. The strongest pairs go first. */
function matchByEvidence(targets: Set<Target>, fields: Set<Field>, accept: Accept): void {
  const pairs = [...targets].flatMap((target) =>
    [...fields].flatMap((field) => {
      const { property, path } = target;
      const name = likenessOf(field.definition, property, path);
      const hasCodes = Boolean(property.values?.length);
      // Small numbers agree with any list of numbers.
      const hasWords = field.values.some(({ value }) => /\p{L}/u.test(String(value)));
      if (!name && !(hasCodes && hasWords)) return [];
      const reading = readingOf(field.definition, field, property);
      const agrees = hasCodes && reading.fit >= MOSTLY;
      const isNamed = (name?.score ?? 0) >= SURE_NAME;
      const isPossible = reading.fit >= MOSTLY || (hasCodes && couldBeCodes(field, property));
      if (!isNamed && !agrees && !(name && isPossible)) return [];
      const score = (name?.score ?? 0) + (agrees ? 60 : 0) + 3 * reading.fit;
      return { target, field, reading, name, score, isSure: isNamed || agrees };
    }),
  );
  pairs.sort((a, b) => b.score - a.score);
  for (const pair of pairs) {
    const { target, field, reading, name, score } = pair;
    if (!targets.has(target) || !fields.has(field)) continue;
    const isTied = pairs.some(
      (other) =>
        other !== pair &&
        other.score === score &&
        ((other.field === field && targets.has(other.target)) ||
          (other.target === target && fields.has(other.field))),
    );
    if (isTied && !pair.isSure) continue;
    accept(target, field, reading, name ? [name.evidence] : [], pair.isSure && !isTied);
  }
}

/** Guesses where only one field of a kind is left for one property, or as many dates as are asked. */
function matchByElimination(
  type: ResolvedType,
  targets: Set<Target>,
  fields: Set<Field>,
  accept: Accept,
): void {
  const byKind = groupBy([...targets], (target) => kindOfProperty(type, target));
  const kinds = new Map([...fields].map((field) => [field, kindOfField(field)]));
  for (const kind of ['key', 'code', 'date', 'number', 'text'] as const) {
    const pairs = (byKind.get(kind) ?? []).flatMap((target) =>
      [...fields].flatMap((field) => {
        if (field.values.length === 0) return [];
        const isOfKind =
          kind === 'key'
            ? isUnique(field) &&
              kinds.get(field) === (isNumeric(target.property.type) ? 'number' : 'text')
            : kind === 'code'
              ? couldBeCodes(field, target.property)
              : kinds.get(field) === kind;
        if (!isOfKind) return [];
        const reading = readingOf(field.definition, field, target.property);
        return kind === 'code' || reading.fit >= MOSTLY ? { target, field, reading } : [];
      }),
    );
    const byTarget = groupBy(pairs, ({ target }) => target);
    const byField = groupBy(pairs, ({ field }) => field);
    const isInOrder =
      kind === 'date' &&
      byTarget.size === 2 &&
      byField.size === 2 &&
      pairs.length === 4 &&
      pairs.some(({ target }) => isRequired(target));
    for (const [at, { target, field, reading }] of pairs.entries()) {
      const isSole = byTarget.get(target)!.length === 1 && byField.get(field)!.length === 1;
      // A wrong guess for an optional property would pass every check, so it takes a unit as well.
      const isAsked = isRequired(target) || reading.entry.expression !== undefined;
      if (isSole && isAsked) accept(target, field, reading, [SOLE[kind]], false);
      if (isInOrder && at % 3 === 0)
        accept(target, field, reading, ['two dates, taken in order'], false);
    }
  }
}

function isRequired({ path, property }: Target): boolean {
  return property.required && property.name === path;
}

const SOLE: Record<Kind, string> = {
  key: 'the only field that can be the key',
  code: 'the only field with as few values as there are codes',
  date: 'the only date left',
  number: 'the only number left',
  text: 'the only text left that fits',
};

function kindOfProperty(
  { primaryKey }: ResolvedType,
  { path, property }: Target,
): Kind | undefined {
  if (property.generated) return undefined;
  if (primaryKey.length === 1 && primaryKey[0] === path) return 'key';
  if (property.values?.length) return 'code';
  if (property.type === 'date' || property.type === 'datetime') return 'date';
  if (isNumeric(property.type)) return 'number';
  return property.type === 'text' ? 'text' : undefined;
}

function kindOfField({ values }: Field): Kind {
  const some = values.slice(0, 20);
  const readsAs = (type: 'datetime' | 'decimal'): boolean =>
    [undefined, ...usualSourceFormats(type)].some(
      (format) => shareOf(some, ({ value }) => convertValue(value, type, format).ok) >= MOSTLY,
    );
  return readsAs('decimal') ? 'number' : readsAs('datetime') ? 'date' : 'text';
}

/** A few repeats are faults in a key rather than proof that it is none. */
function isUnique({ values, rows }: Field): boolean {
  return values.length >= 0.95 * rows;
}

function couldBeCodes({ values, rows }: Field, { values: codes = [] }: ResolvedProperty): boolean {
  const distinct = new Set(values.map(({ value }) => String(value).toLowerCase())).size;
  return distinct > 1 && distinct <= codes.length && rows >= 2 * distinct;
}
