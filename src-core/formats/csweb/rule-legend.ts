// csWeb has no rules, but a legend can hold those that colour by one property.
import type { Legend, LegendEntry } from '../../model/presentation';
import type { Rule } from '../../model/style';
import { tryParseFilter } from '../../values/cql/parse';
import { spelledOut, type Filter } from '../../values/cql/tree';

export interface RuleLegend {
  property: string;
  legend: Legend;
}

type Test = Pick<LegendEntry, 'stringValue' | 'interval'> & { property: string };

/** Absent unless the rules are a colour ramp, categories or classes of one property. */
export function legendOfRules(rules: Rule[]): RuleLegend | undefined {
  const colouring = rules.flatMap((rule) => {
    const symbol = rule.symbolizers.find(({ kind }) => kind !== 'label');
    return symbol ? [{ rule, symbol }] : [];
  });
  const [first] = colouring;
  const visualAspect = first?.symbol.kind === 'line' ? 'strokeColor' : 'fillColor';
  const ramp = colouring.length === 1 && !first?.rule.filter ? first?.symbol.colorRamp : undefined;
  if (ramp) {
    const legendEntries = ramp.stops.map(({ value, color }) => ({
      label: String(value),
      value,
      color,
    }));
    const { property } = ramp;
    return {
      property,
      legend: { id: property, legendKind: 'interpolated', visualAspect, legendEntries },
    };
  }

  const tests: Test[] = [];
  const legendEntries: LegendEntry[] = [];
  let defaultLabel: string | undefined;
  for (const {
    rule,
    symbol: { color },
  } of colouring) {
    const test = rule.else ? undefined : testOf(tryParseFilter(rule.filter ?? ''));
    if (!color || (!rule.else && !test)) return undefined;
    const label = rule.title ?? test?.stringValue ?? rule.filter ?? 'Other';
    if (test) tests.push(test);
    else defaultLabel = label;
    legendEntries.push({
      label,
      color,
      stringValue: test?.stringValue,
      interval: closed(test?.interval),
    });
  }
  const { property, interval } = tests[0] ?? {};
  const areAlike = tests.every(
    (test) => test.property === property && !test.interval === !interval,
  );
  if (property === undefined || !areAlike) return undefined;
  // Classes need a range each: csWeb gives values outside them the colours of the ends.
  const legend: Legend = interval
    ? { legendKind: 'discrete', legendEntries: legendEntries.filter((entry) => entry.interval) }
    : { legendKind: 'discreteStrings', defaultLabel, legendEntries };
  return { property, legend: { id: property, visualAspect, ...legend } };
}

function testOf(filter: Filter | undefined): Test | undefined {
  if (filter?.kind === 'between') return testOf(spelledOut(filter));
  if (filter?.kind === 'and' && filter.parts.length === 2) {
    const [low, high] = filter.parts.map(testOf);
    if (!low?.interval || !high?.interval || low.property !== high.property) return undefined;
    return { property: low.property, interval: { ...low.interval, ...high.interval } };
  }
  if (filter?.kind !== 'compare' || filter.operator === '<>') return undefined;
  const { left, operator, right } = filter;
  if (left.kind !== 'property' || right.kind !== 'literal') return undefined;
  if (right.type === 'text' && operator === '=')
    return { property: left.name, stringValue: right.value };
  if (right.type !== 'number') return undefined;
  const bound = Number(right.value);
  const interval = {
    ...(!operator.startsWith('<') && { min: bound }),
    ...(!operator.startsWith('>') && { max: bound }),
  };
  return { property: left.name, interval };
}

/** csWeb needs both ends of a class. */
function closed(interval: LegendEntry['interval']): LegendEntry['interval'] {
  return interval && { min: -Number.MAX_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER, ...interval };
}
