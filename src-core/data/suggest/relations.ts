// Finds a property of another type that a property's values all point to.
import { InputError } from '../../util/input-error';
import { resolveTypes, type ResolvedProperty, type ResolvedType } from '../../model/resolve';
import { VALUE_TYPES } from '../../model/value-types';
import { counted } from '../../util/text';
import { subtypesOf, uniqueKeysOf, type TypeData } from '../check';
import { KeySet, referenceTest } from '../check/reference-test';
import { runTests } from '../check/run-tests';
import type { RowReader } from '../mapping/reader';
import { soundsLike, wordsOf } from './names';
import { isIdentifier, set, type Proposal } from './proposals';
import type { Survey } from './survey';

const FEWEST_DISTINCT_WITH_NAME = 5;
const FEWEST_DISTINCT_WITHOUT_NAME = 20;
const SHORTEST_UNNAMED_KEY = 4;

export class RelationFinder {
  private readonly keySets = new Map<ResolvedProperty, KeySet>();

  constructor(private readonly data: TypeData) {}

  async find(survey: Survey): Promise<Proposal | undefined> {
    const { project, reader } = this.data;
    if (survey.property.references || survey.counts.size < FEWEST_DISTINCT_WITH_NAME)
      return undefined;
    const ownSource = JSON.stringify(reader.type.source);
    const candidates = resolveTypes(project)
      .filter((type) => type.source && !type.abstract && JSON.stringify(type.source) !== ownSource)
      .flatMap((type) =>
        type.properties.map((target) => ({
          type,
          target,
          score: plausibility(survey, type, target),
        })),
      )
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score);

    for (const { type, target } of candidates) {
      const isKey = isDeclaredUnique(type, target);
      const isShared = target.inheritedFrom || subtypesOf(project, type).some((one) => one.source);
      if ((!isKey && isShared) || !(await this.holds(survey, type, target))) continue;
      const references = { featureType: type.name, property: target.name };
      return {
        kind: 'relation',
        label: `Relate to ${type.name}`,
        evidence: `All ${counted(survey.filled, 'value')} occur in ${type.name}.${target.name}, which is unique.`,
        changes: [
          ...set(survey.property, { references }),
          ...(isKey ? [] : set(target, { unique: true })),
        ],
      };
    }
    return undefined;
  }

  private async holds(
    survey: Survey,
    type: ResolvedType,
    target: ResolvedProperty,
  ): Promise<boolean> {
    const tick = (): void => this.data.progress(1);
    let other: RowReader;
    let keys = this.keySets.get(target);
    try {
      other = (await this.data.readerOf(type))!;
      if (!keys) {
        keys = new KeySet(target.type);
        await keys.addAll(other, target.name, tick);
        this.keySets.set(target, keys);
      }
    } catch (error) {
      // The other type's own check reports a source that cannot be read.
      if (error instanceof InputError) return false;
      throw error;
    }
    const known = keys;
    if (known.size !== known.rows || ![...survey.counts.keys()].every((value) => known.has(value)))
      return false;
    const test = referenceTest(survey.property, target, [other], tick);
    return (await runTests(this.data.reader, [test], tick)).findings.length === 0;
  }
}

export function isDeclaredUnique(type: ResolvedType, { name, unique }: ResolvedProperty): boolean {
  return unique === true || uniqueKeysOf(type).some((key) => key.length === 1 && key[0] === name);
}

/** Small numbers lie within any run of ids, so numbers need their name to agree as well. */
function plausibility(survey: Survey, type: ResolvedType, target: ResolvedProperty): number {
  const { property } = survey;
  const isInteger = [property, target].every((one) => VALUE_TYPES[one.type].family === 'integer');
  const isText = property.type === target.type && ['text', 'uuid'].includes(target.type);
  if (
    (!isInteger && !isText) ||
    target.list ||
    target.expression !== undefined ||
    target.references
  )
    return 0;

  const isKey = isDeclaredUnique(type, target);
  const isKeyLike =
    isKey || soundsLike(target.name, 'identifier') || soundsLike(target.name, 'code');
  const words = wordsOf(property.name).map(singular);
  const namesType = wordsOf(type.name).some(
    (word) => word.length > 2 && words.includes(singular(word)),
  );
  const isSameName = property.name.toLowerCase() === target.name.toLowerCase();
  const isPointer =
    words.length === 1 ||
    soundsLike(property.name, 'identifier') ||
    soundsLike(property.name, 'code');
  if (namesType && isKeyLike && isPointer) return isSameName ? 5 : isKey ? 4 : 3;

  // Two layers that each number their own rows have nothing to do with each other.
  if (isIdentifier(survey)) return 0;
  const isSpecific = isText || words.length > 1;
  if (isSameName && isKeyLike && isSpecific) return 2;
  const isTelling =
    isText &&
    survey.counts.size >= FEWEST_DISTINCT_WITHOUT_NAME &&
    survey.shortestBytes >= SHORTEST_UNNAMED_KEY &&
    !survey.readings.some((reading) => reading.type === 'int64' && target.type === 'text');
  return isKey && isTelling ? 1 : 0;
}

function singular(word: string): string {
  return word.replace(/ies$/, 'y').replace(/s$/, '');
}
