// Suggests row rules that the data already keeps.
import { rowRulesOf } from '../../constraints/rules';
import { ruleKey } from '../../constraints/rules/evaluate';
import { compareExact } from '../../constraints/rules/exact';
import type { Scalar } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import type { FeatureRule } from '../../model/rules';
import { Cache } from '../../util/cache';
import { counted, formatCount, freeName } from '../../util/text';
import { quoteName, quoteValue } from '../../values/cql';
import type { Column } from '../batch/batch';
import { valueAt } from '../batch/column';
import type { TypeData } from '../check';
import type { Suggestion } from '../profile/report';
import { FEWEST_ROWS } from './proposals';
import type { Survey } from './survey';

const MOST_DATES = 12;
const MOST_KINDS = 20;
/** On each side of "filled exactly when". */
const FEWEST_CASES = 10;

interface Finding {
  /** The property that the suggestion is shown with. */
  property: string;
  label: string;
  evidence: string;
  rule: FeatureRule;
}

/** Something that may hold between two properties. */
interface Candidate {
  names: [string, string];
  /** False as soon as a row contradicts it. */
  holdsIn(a: Column, b: Column, length: number): boolean;
  finding(): Finding | undefined;
}

const known = new Cache<Finding[]>(100);

/** `surveys` are of the properties whose values no other suggestion reads differently. */
export async function suggestRowRules(data: TypeData, surveys: Survey[]): Promise<Suggestion[]> {
  const { reader } = data;
  const { type } = reader;
  const dates = surveys
    .filter(({ property }) => property.type.startsWith('date'))
    .slice(0, MOST_DATES);
  const kinds = surveys.filter(
    ({ property, isComplete, counts }) =>
      property.type === 'boolean' ||
      (/^(?:text|int)/.test(property.type) &&
        isComplete &&
        counts.size > 1 &&
        counts.size <= MOST_KINDS),
  );
  const optional = surveys.filter(({ empty, blank }) => empty >= FEWEST_CASES && blank === 0);
  const isRuled = ({ names }: Candidate): boolean =>
    rowRulesOf(type).some(({ properties }) =>
      names.every((name) => properties.some((one) => one.name === name)),
    );
  const pairsOf = (first: Survey[], second: Survey[]): [ResolvedProperty, ResolvedProperty][] =>
    first.flatMap((a) =>
      second.flatMap((b): [ResolvedProperty, ResolvedProperty][] =>
        a === b ? [] : [[a.property, b.property]],
      ),
    );
  const candidates = [
    ...pairsOf(dates, dates).flatMap(([a, b]) => (a.type === b.type ? inOrder(a, b) : [])),
    ...pairsOf(kinds, optional).map(([kind, other]) => filledWhen(kind, other)),
  ].filter((one) => !isRuled(one));
  if (candidates.length === 0) return [];

  const properties = [...new Set(candidates.flatMap(({ names }) => names))];
  const key = reader.signature(properties) + JSON.stringify(candidates.map(({ names }) => names));
  const findings = known.get(key) ?? (await thoseThatHold(data, candidates, properties));
  known.set(key, findings);

  const taken = new Set(type.rules?.map(({ name }) => name));
  return findings.map(({ rule, ...finding }) => {
    const name = freeName(rule.name, (one) => taken.has(one));
    taken.add(name);
    const changes = [{ path: `${type.path}/rules/-`, value: { ...rule, name } }];
    return { ...finding, kind: 'rule', featureType: type.name, changes };
  });
}

async function thoseThatHold(
  { reader, progress }: TypeData,
  all: Candidate[],
  properties: string[],
): Promise<Finding[]> {
  let candidates = all;
  for await (const batch of reader.read({ properties, onProgress: progress })) {
    const columnOf = (name: string): Column => batch.properties.get(name)!.column;
    candidates = candidates.filter((one) =>
      one.holdsIn(columnOf(one.names[0]), columnOf(one.names[1]), batch.length),
    );
    if (candidates.length === 0) break;
  }
  return candidates.flatMap((one) => one.finding() ?? []);
}

function inOrder(earlier: ResolvedProperty, later: ResolvedProperty): Candidate {
  let [compared, apart] = [0, 0];
  const keyAt = (column: Column, index: number): number | string =>
    column.kind === 'date' ? column.values[index]! : ruleKey(valueAt(column, index), 'datetime')!;
  return {
    names: [earlier.name, later.name],
    holdsIn(a, b, length) {
      for (let index = 0; index < length; index++) {
        if (a.nulls[index] || b.nulls[index]) continue;
        const order = compareExact(keyAt(a, index), keyAt(b, index));
        if (order > 0) return false;
        compared++;
        if (order < 0) apart++;
      }
      return true;
    },
    finding() {
      if (compared < FEWEST_ROWS || apart < FEWEST_CASES) return undefined;
      return {
        property: later.name,
        label: `Keep it on or after ${earlier.name}`,
        evidence: `Never before ${earlier.name} in the ${counted(compared, 'row')} that have both.`,
        rule: {
          name: `${later.name}_after_${earlier.name}`,
          check: `${quoteName(later.name)} >= ${quoteName(earlier.name)}`,
        },
      };
    },
  };
}

function filledWhen(kind: ResolvedProperty, other: ResolvedProperty): Candidate {
  let code: Scalar | undefined;
  const withoutValue = new Set<Scalar>();
  let [filled, empty] = [0, 0];
  return {
    names: [kind.name, other.name],
    holdsIn(kinds, values, length) {
      for (let index = 0; index < length; index++) {
        const value = valueAt(kinds, index) as Scalar | null;
        if (!values.nulls[index]) {
          if (value === null || value !== (code ??= value)) return false;
          filled++;
        } else if (value !== null) {
          withoutValue.add(value);
          empty++;
        }
        if (code !== undefined && withoutValue.has(code)) return false;
      }
      return true;
    },
    finding() {
      if (code === undefined || empty < FEWEST_CASES) return undefined;
      const [a, b, value] = [
        quoteName(kind.name),
        quoteName(other.name),
        quoteValue(code, kind.type),
      ];
      return {
        property: other.name,
        label: `Require it exactly when ${kind.name} is ${value}`,
        evidence: `Filled in all ${counted(filled, 'row')} where ${kind.name} is ${value}, and in none of the other ${formatCount(empty)}.`,
        rule: {
          name: `${other.name}_by_${kind.name}`,
          check: `(${a} = ${value} AND ${b} IS NOT NULL) OR (${a} <> ${value} AND ${b} IS NULL)`,
        },
      };
    },
  };
}
