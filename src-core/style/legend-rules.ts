// A csWeb type without rules is coloured by the legend of its defaultLegendProperty.
import type { Legend, LegendEntry } from '../model/presentation';
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { Rule } from '../model/style';
import type { Symbolizer } from '../model/symbolizer';
import { quoteName, quoteValue } from '../values/cql';

export interface ActiveLegend {
  property: ResolvedProperty;
  legend: Legend;
}

const NO_MATCH_COLOUR = '#000000';
const WIDEST = 11;

export function activeLegendOf(
  type: ResolvedType,
  shared: Record<string, Legend> = {},
): ActiveLegend | undefined {
  for (const name of [type.defaultLegendProperty ?? []].flat()) {
    const property = type.properties.find((each) => each.name === name);
    const key = property?.legendType;
    const legend = key !== undefined && Object.hasOwn(shared, key) ? shared[key] : property?.legend;
    if (property && legend) return { property, legend };
  }
  return undefined;
}

/** Empty for a legend that does not change the symbol, such as a picture. */
export function legendRules({ property, legend }: ActiveLegend, single: Symbolizer[]): Rule[] {
  const { legendKind = 'discrete', visualAspect = 'strokeColor', legendEntries = [] } = legend;
  if (legendKind === 'image' || visualAspect === 'height' || legendEntries.length === 0) return [];
  const name = quoteName(property.name);
  // A marker's inner text must be readable on every colour of the legend.
  const base = single.map((each) =>
    each.kind === 'label' && visualAspect === 'fillColor'
      ? { ...each, color: '#ffffff', outlineColor: '#000000', outlineWidth: 0.75 }
      : each,
  );
  const entries = legendKind === 'discreteStrings' ? legendEntries : ascending(legendEntries);

  const widthOf = (entry: LegendEntry): number =>
    1 + ((WIDEST - 1) * Math.max(0, entries.indexOf(entry))) / Math.max(1, entries.length - 1);
  const lookOf = (entry: LegendEntry): Symbolizer[] =>
    base.map((symbolizer) => {
      const { kind } = symbolizer;
      const color = colourOf(entry);
      if (kind === 'label' || kind === 'icon') return symbolizer;
      if (visualAspect === 'strokeWidth')
        return { ...symbolizer, [kind === 'line' ? 'size' : 'outlineWidth']: widthOf(entry) };
      if (kind === 'line')
        return visualAspect === 'fillColor' ? symbolizer : { ...symbolizer, color };
      if (visualAspect === 'strokeColor') return { ...symbolizer, outlineColor: color };
      const alpha = entry.color?.length === 9 ? parseInt(entry.color.slice(7), 16) / 255 : 1;
      return { ...symbolizer, color, opacity: (symbolizer.opacity ?? 1) * alpha };
    });

  const fallback = entries.find(
    ({ label }) => label !== undefined && label === legend.defaultLabel,
  );
  const rest: Rule = {
    title: fallback?.label ?? 'Other',
    else: true,
    symbolizers: lookOf(fallback ?? {}),
  };

  if (legendKind === 'interpolated') {
    const valued = entries.filter((entry) => entry.value !== undefined);
    if (valued.length < 2) return [];
    const stops = valued.map((entry) => ({
      value: entry.value!,
      color: colourOf(entry),
      size: widthOf(entry),
    }));
    const ramp = { property: property.name, stops };
    const key = visualAspect === 'strokeWidth' ? 'sizeRamp' : 'colorRamp';
    // An outline cannot blend, so a line is drawn over it.
    const symbolizers = base.flatMap((each): Symbolizer[] => {
      if (each.kind === 'label' || each.kind === 'icon') return [each];
      if (each.kind === 'line' && visualAspect === 'fillColor') return [each];
      if (each.kind !== 'fill' || visualAspect === 'fillColor') return [{ ...each, [key]: ramp }];
      const { outlineColor: color, outlineWidth: size, ...inside } = each;
      return [inside, { kind: 'line', color, size, [key]: ramp }];
    });
    return [{ filter: `${name} IS NOT NULL`, symbolizers }, rest];
  }

  const filters =
    legendKind === 'discrete'
      ? classFilters(name, entries)
      : entries.map(({ stringValue }) =>
          stringValue === undefined ? undefined : `${name} = ${quoteValue(stringValue)}`,
        );
  const rules = entries.flatMap((entry, index) => {
    const filter = filters[index];
    return filter ? [{ title: entry.label, filter, symbolizers: lookOf(entry) }] : [];
  });
  return [...rules, rest];
}

/** A shared bound goes to the lower class, and values out of range to the classes at the ends. */
function classFilters(name: string, entries: LegendEntry[]): (string | undefined)[] {
  const ranged = entries.filter(
    ({ interval }) => interval?.min !== undefined || interval?.max !== undefined,
  );
  return entries.map((entry) => {
    const place = ranged.indexOf(entry);
    if (place < 0) return entry.value === undefined ? undefined : `${name} = ${entry.value}`;
    const { min, max } = entry.interval!;
    const below = ranged[place - 1]?.interval?.max;
    const isShared = below !== undefined && (min === undefined || below >= min);
    const tests = [
      isShared ? `${name} > ${below}` : place > 0 && min !== undefined && `${name} >= ${min}`,
      place < ranged.length - 1 && max !== undefined && `${name} <= ${max}`,
    ];
    return tests.filter(Boolean).join(' AND ') || `${name} IS NOT NULL`;
  });
}

function ascending(entries: LegendEntry[]): LegendEntry[] {
  const low = (entry: LegendEntry): number =>
    entry.interval?.min ?? entry.value ?? -Number.MAX_VALUE;
  return [...entries].sort((a, b) => low(a) - low(b));
}

function colourOf({ color = '' }: LegendEntry): string {
  return /^#(?:[\da-f]{6}|[\da-f]{3}$)/i.exec(color)?.[0] ?? NO_MATCH_COLOUR;
}
