// Suggests a tighter design that every row still fits. A property gets at most one suggestion
// that changes how its values are read, and none that such a change could make untrue, so any
// set of them can be applied together.
import { namesInStyle } from '../../editing/style-names';
import { child } from '../../model/pointer';
import { rowRulesOf } from '../../constraints/rules';
import { NON_SIZE_KEYS } from '../../constraints/table';
import { pathOfKey, resolveTypes, type ResolvedProperty } from '../../model/resolve';
import { counted } from '../../util/text';
import { tryCompile } from '../../values/expression/order';
import { thoseKeepingDesignValid } from '../check/fixes';
import { validityTest } from '../check/geometry-tests';
import { subtypesOf, uniqueKeysOf, type TypeData } from '../check';
import { runTests } from '../check/run-tests';
import { uniqueTest } from '../check/unique-test';
import { Cache } from '../../util/cache';
import { isStructured } from '../mapping/structured';
import type { Suggestion } from '../profile/report';
import { soundsLike } from './names';
import {
  FEWEST_ROWS,
  isIdentifier,
  limitLength,
  makeCodeList,
  narrowType,
  readTextAs,
  requireValue,
  set,
  treatMarkersAsNull,
  type Proposal,
} from './proposals';
import { isDeclaredUnique, RelationFinder } from './relations';
import { suggestRowRules } from './rules';
import { Survey } from './survey';
import { suggestTiling } from './tiling';
import { entryOf } from '../../model/mapped-paths';

const MOST_VALUES_AT_ONCE = 2_000_000;

const knownFacts = new Cache<Survey>(300);

export async function findSuggestions(data: TypeData): Promise<Suggestion[]> {
  const { project, reader } = data;
  if (reader.type.locked) return [];
  // These rows say nothing about those of a subtype, which would inherit every change.
  if (subtypesOf(project, reader.type).some((type) => type.source)) return [];

  const surveys = await surveyProperties(data);
  const relations = new RelationFinder(data);
  const proposals = new Map<Survey, (Proposal | undefined)[]>();
  const candidates: Survey[] = [];
  const steady: Survey[] = [];
  const isReliedOn = relianceOf(data);
  for (const survey of surveys) {
    const { property } = survey;
    const isFree = !isReliedOn(property);
    const markers = isFree ? treatMarkersAsNull(survey) : undefined;
    if (markers) {
      proposals.set(survey, [markers]);
      continue;
    }
    const relation = await relations.find(survey);
    const canRetype = isFree && !relation && isPlain(property);
    // Texts that differ may be one number or day, which would break a key they are part of.
    const reading = canRetype && !isInKey(data, property) ? readTextAs(survey) : undefined;
    const isOwn = !reading && property.propertyType === undefined;
    proposals.set(survey, [
      requireValue(survey),
      relation,
      reading,
      canRetype ? narrowType(survey) : undefined,
      isOwn && !relation && !property.references ? makeCodeList(survey) : undefined,
      isOwn && !relation ? limitLength(survey) : undefined,
      await requireValidShapes(data, survey),
    ]);
    if (!reading) steady.push(survey);
    if (!reading && isIdentifier(survey)) candidates.push(survey);
  }

  const identifiers = await uniqueAmong(data, candidates);
  const key = chooseKey(data, identifiers);
  for (const survey of identifiers) {
    const others = proposals
      .get(survey)!
      .filter((one) => survey !== key || one?.kind !== 'required');
    proposals.set(survey, [makeUnique(data, survey, survey === key), ...others]);
  }
  const suggestions = [...proposals].flatMap(([{ property }, list]) =>
    list.flatMap((proposal) =>
      proposal ? { ...proposal, featureType: reader.type.name, property: property.name } : [],
    ),
  );
  const rules = await suggestRowRules(data, steady);
  return thoseKeepingDesignValid(project, [
    ...suggestions,
    ...rules,
    ...(await suggestTiling(data)),
  ]);
}

/** Surveys the type's own properties that read enough values, all of which fit their type. */
async function surveyProperties({ reader, progress }: TypeData): Promise<Survey[]> {
  const surveys: Survey[] = [];
  const fresh: Survey[] = [];
  for (const { kind, property } of reader.steps.values()) {
    if (kind !== 'field' || property.inheritedFrom || isStructured(property)) continue;
    if (entryOf(reader.type, property.name)) continue;
    const survey = new Survey(property);
    const known = knownFacts.get(reader.signature([property.name]));
    surveys.push(known ? Object.assign(survey, known, { property }) : survey);
    if (!known) fresh.push(survey);
  }
  if (fresh.length > 0) {
    const properties = fresh.map(({ property }) => property.name);
    for await (const batch of reader.read({ properties, onProgress: progress })) {
      for (const survey of fresh)
        survey.add(batch.properties.get(survey.property.name)!, batch.length);
    }
    for (const survey of fresh) knownFacts.set(reader.signature([survey.property.name]), survey);
  }
  return surveys.filter(({ filled, failed }) => filled >= FEWEST_ROWS && failed === 0);
}

/** An expression, relation, rule or style would behave differently if the values were read differently. */
function relianceOf({ project, reader }: TypeData): (property: ResolvedProperty) => boolean {
  const family = [reader.type, ...subtypesOf(project, reader.type)];
  const expressions = family.flatMap(({ properties }) =>
    properties.flatMap(({ expression }) => expression ?? []),
  );
  const readsAny = expressions.some((expression) => /properties\s*\[/.test(expression));
  const pointedTo = resolveTypes(project)
    .flatMap(({ properties }) => properties.flatMap(({ references }) => references ?? []))
    .filter(({ featureType }) => family.some(({ name }) => name === featureType));
  const used = new Set([
    ...expressions.flatMap((expression) => tryCompile(expression)?.properties ?? []),
    ...family.flatMap(({ style = {} }) => namesInStyle(style, '').map(({ name }) => name)),
    ...family.flatMap((type) =>
      rowRulesOf(type).flatMap(({ properties }) => properties.map(({ name }) => name)),
    ),
    ...pointedTo.map(({ property }) => property),
  ]);
  return ({ name, references }) => readsAny || used.has(name) || references !== undefined;
}

function isInKey({ reader: { type } }: TypeData, { name, unique }: ResolvedProperty): boolean {
  return unique === true || uniqueKeysOf(type).some((key) => key.includes(name));
}

/** Nothing in the design is tied to the property's present type. */
function isPlain(property: ResolvedProperty): boolean {
  const keys = ['propertyType', ...NON_SIZE_KEYS, 'default', 'valueMap', 'sourceFormat'] as const;
  const isShown =
    property.type === 'text' && (property.display ?? property.stringFormat) !== undefined;
  return !isShown && keys.every((key) => property[key] === undefined);
}

/** One pass for many at once, because a text format has to read every column to reach one. */
async function uniqueAmong(data: TypeData, surveys: Survey[]): Promise<Survey[]> {
  const { reader } = data;
  const tick = (): void => data.progress(1);
  // A survey that has kept all its values has seen that none repeats.
  const open = surveys.filter(
    ({ isComplete, counts, filled }) => !isComplete || counts.size < filled,
  );
  const atOnce = Math.max(1, Math.floor(MOST_VALUES_AT_ONCE / (open[0]?.rows ?? 1)));
  const repeating = new Set<string | undefined>();
  for (let start = 0; start < open.length; start += atOnce) {
    const tests = open
      .slice(start, start + atOnce)
      .map(({ property }) => uniqueTest(reader, [property.name], tick));
    for (const { trail } of (await runTests(reader, tests, tick)).findings) repeating.add(trail[0]);
  }
  return surveys.filter(({ property }) => !repeating.has(property.name));
}

function chooseKey({ reader }: TypeData, identifiers: Survey[]): Survey | undefined {
  if (reader.type.primaryKey.length > 0) return undefined;
  const complete = identifiers.filter(({ empty, markers }) => empty === 0 && markers.size === 0);
  return complete.find(({ property }) => soundsLike(property.name, 'identifier')) ?? complete[0];
}

function makeUnique(
  { reader: { type } }: TypeData,
  { property, filled }: Survey,
  isKey: boolean,
): Proposal | undefined {
  if (isKey) {
    return {
      kind: 'key',
      label: 'Make it the key',
      evidence: `Filled and different in all ${counted(filled, 'row')}.`,
      changes: [{ path: child(type.path, 'primaryKey'), value: [property.name] }],
    };
  }
  if (isDeclaredUnique(type, property)) return undefined;
  const evidence = `All ${counted(filled, 'value')} are different.`;
  return {
    kind: 'unique',
    label: 'Make unique',
    evidence,
    changes: set(property, { unique: true }),
  };
}

async function requireValidShapes(
  data: TypeData,
  { property, filled }: Survey,
): Promise<Proposal | undefined> {
  const spec = property.declared.geometry;
  if (property.type !== 'geometry' || !spec?.type.endsWith('Polygon') || spec.valid)
    return undefined;
  const { findings } = await runTests(data.reader, [validityTest(property.name)], data.progress);
  if (findings.length > 0) return undefined;
  return {
    kind: 'valid',
    label: 'Require valid shapes',
    evidence: `All ${counted(filled, 'shape')} are valid.`,
    changes: [{ path: child(pathOfKey(property, 'geometry'), 'valid'), value: true }],
  };
}
