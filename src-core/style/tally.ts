// Counts what a style does to the features: for each rule, for the legend and for the time slider.
import type { ResolvedType } from '../model/resolve';
import type { Pass, Rule } from '../model/style';
import { compileExpression, ExpressionError, type Expression } from '../values/expression';
import { createTotal, type TotalRequest } from '../values/expression/totals';
import { fillTemplate, templateProperties } from '../values/format/template';
import type { Value } from '../values/value';
import {
  distinct,
  needsOf,
  propertiesInFilter,
  rowReader,
  timeOf,
  type StyleTable,
} from './features';
import { isOnMap } from './layers';
import { isInScale } from './scale';

interface CountedRule extends Pick<Rule, 'filter' | 'else'> {
  /** It applies at the scale of the map. */
  applies: boolean;
  draws: boolean;
}

/** Holds no colour or size, so that changing those counts nothing again. */
export interface TallyRequest {
  passes: { firstOnly: boolean; rules: CountedRule[] }[];
  totals: string[];
  icons: string[];
  times: string[];
}

export interface Tally {
  features: number;
  /** By pass and rule: the features that the rule gets, when it applies. */
  rules: number[][];
  undrawn: number;
  totals: Value[];
  /** The files that icons need, as many as MOST_ICONS of each template. */
  icons: { path: string; count: number }[];
  timeRange?: [number, number];
}

export const MOST_ICONS = 200;

/** A label alone does not count as drawing a feature, unless the style has nothing else. */
export function drawingRules(passes: Pass[]): Set<Rule> {
  const rules = passes.filter(isOnMap).flatMap((pass) => pass.rules.filter(isOnMap));
  const shaping = rules.filter((rule) =>
    rule.symbolizers.some((each) => each.kind !== 'label' && isOnMap(each)),
  );
  return new Set(
    shaping.length > 0 ? shaping : rules.filter((rule) => rule.symbolizers.some(isOnMap)),
  );
}

/** Without a scale, every rule applies. */
export function tallyRequestOf(type: ResolvedType, passes: Pass[], scale?: number): TallyRequest {
  const drawing = drawingRules(passes);
  const symbolizers = passes.flatMap((pass) => pass.rules.flatMap((rule) => rule.symbolizers));
  return {
    passes: passes.map((pass) => ({
      firstOnly: pass.ruleEvaluation === 'first',
      rules: pass.rules.map((rule) => ({
        filter: rule.else || !rule.filter?.trim() ? undefined : rule.filter,
        else: rule.else,
        applies: isOnMap(rule) && (scale === undefined || isInScale(rule, scale)),
        draws: drawing.has(rule),
      })),
    })),
    totals: (type.legendExpr ?? []).map(({ expression = '' }) => expression),
    icons: distinct(symbolizers.map(({ kind, image }) => (kind === 'icon' ? image : undefined))),
    times: needsOf(type, passes).times,
  };
}

export function propertiesTallied({ passes, totals, icons, times }: TallyRequest): string[] {
  return distinct([
    ...passes.flatMap(({ rules }) =>
      rules.flatMap(({ filter }) => propertiesInFilter(filter ?? '')),
    ),
    ...totals.flatMap((text) => usable(text)?.properties ?? []),
    ...icons.flatMap(templateProperties),
    ...times,
  ]);
}

export function tally(table: StyleTable, request: TallyRequest): Tally {
  const drawn = new Uint8Array(table.length);
  const rules = request.passes.map((pass) => countPass(table, pass, drawn));
  return {
    features: table.length,
    rules,
    undrawn: drawn.reduce((left, flag) => left - flag, table.length),
    totals: request.totals.map((text) => totalOf(table, text)),
    icons: request.icons.flatMap((template) => iconsOf(table, template)),
    timeRange: rangeOf(request.times.map((name) => table.values(name))),
  };
}

function countPass(
  table: StyleTable,
  { firstOnly, rules }: TallyRequest['passes'][number],
  drawn: Uint8Array,
): number[] {
  const taken = new Uint8Array(table.length);
  const counts = new Map<CountedRule, number>();
  for (const rule of [
    ...rules.filter((each) => !each.else),
    ...rules.filter((each) => each.else),
  ]) {
    const flags = rule.filter === undefined ? undefined : table.flags(rule.filter);
    const yields = firstOnly || rule.else;
    const takes = rule.applies && (firstOnly || !rule.else);
    const draws = rule.applies && rule.draws;
    let count = 0;
    for (let row = 0; row < taken.length; row++) {
      if ((flags && !flags[row]) || (yields && taken[row])) continue;
      count++;
      if (takes) taken[row] = 1;
      if (draws) drawn[row] = 1;
    }
    counts.set(rule, count);
  }
  return rules.map((rule) => counts.get(rule)!);
}

/** Nothing for a formula that the design checks report as bad. */
function usable(text: string): Expression | undefined {
  try {
    return compileExpression(text);
  } catch (error) {
    if (error instanceof ExpressionError) return undefined;
    throw error;
  }
}

function totalOf(table: StyleTable, text: string): Value {
  function total(request: TotalRequest): number | null {
    const sum = createTotal(request);
    const rowAt = rowReader(table, request.properties);
    for (let row = 0; row < table.length; row++) sum.add(rowAt(row));
    return sum.result();
  }
  return usable(text)?.evaluate({ properties: {}, total, featureCount: table.length }) ?? null;
}

function iconsOf(table: StyleTable, template: string): Tally['icons'] {
  const names = templateProperties(template);
  if (names.length === 0) return [{ path: fillTemplate(template, {}), count: table.length }];
  const rowAt = rowReader(table, names);
  const counts = new Map<string, number>();
  for (let row = 0; row < table.length; row++) {
    const path = fillTemplate(template, rowAt(row));
    if (counts.size < MOST_ICONS || counts.has(path)) counts.set(path, (counts.get(path) ?? 0) + 1);
  }
  return [...counts].map(([path, count]) => ({ path, count }));
}

function rangeOf(columns: (readonly Value[])[]): Tally['timeRange'] {
  let [first, last] = [Infinity, -Infinity];
  for (const values of columns) {
    for (const value of values) {
      const time = timeOf(value);
      if (time !== undefined && time < first) first = time;
      if (time !== undefined && time > last) last = time;
    }
  }
  return first <= last ? [first, last] : undefined;
}
