// The lines of a map's legend.
import type { Legend } from '../model/presentation';
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { Rule } from '../model/style';
import type { Ramp, Stop, Symbolizer } from '../model/symbolizer';
import { displayText, titleOf } from '../values/format/present';
import { formattedTitle } from './classes';
import { categoryFilter } from './classify';
import { defined, hasRules, passesOf } from './effective';
import { activeLegendOf } from './legend-rules';
import type { Tally } from './tally';

export interface LegendLine {
  label: string;
  symbolizers: Symbolizer[];
  /** The pass and the rule that it stands for, unless it is one stop of a ramp. */
  place?: [pass: number, rule: number];
  isElse?: boolean;
}

export interface MapLegend {
  /** What the lines tell apart. */
  heading?: string;
  lines: LegendLine[];
  /** The picture of a legend of kind image. */
  picture?: string;
}

export function legendOf(
  type: ResolvedType,
  legends?: Record<string, Legend>,
  locale?: string,
): MapLegend {
  const passes = passesOf(type, legends);
  const active = hasRules(type) ? undefined : activeLegendOf(type, legends);
  const named = (name: string | undefined): ResolvedProperty | undefined =>
    type.properties.find((each) => each.name === name);
  const property = active?.property ?? named(type.style?.classification?.property);

  /** A category whose title is its code's label is translated with it. */
  function labelOf(rule: Rule): string {
    const code = property?.values?.find(
      ({ value }) => categoryFilter(property, value) === rule.filter,
    );
    const isCode = property && code && rule.title === displayText(property, code.value);
    if (isCode) return displayText(property, code.value, locale);
    return (property && formattedTitle(property, rule, locale)) || ruleLabel(rule);
  }

  const lines = passes.flatMap((pass, passIndex) =>
    pass.rules.flatMap((rule, ruleIndex): LegendLine[] => {
      const symbolizers = rule.symbolizers.filter(
        (each) => each.kind !== 'label' && isInLegend(each),
      );
      if (!isInLegend(pass) || !isInLegend(rule) || symbolizers.length === 0) return [];
      const ramp = symbolizers.map((each) => each.colorRamp ?? each.sizeRamp).find(Boolean);
      if (!ramp)
        return [
          { label: labelOf(rule), symbolizers, place: [passIndex, ruleIndex], isElse: rule.else },
        ];
      const measured = named(ramp.property);
      return ramp.stops.map(({ value }) => ({
        label:
          active?.legend.legendEntries?.find((entry) => entry.value === value)?.label ??
          (measured ? displayText(measured, value, locale) : String(value)),
        symbolizers: symbolizers.map((each) => atValue(each, value)),
      }));
    }),
  );
  const subject = property && (active || lines.length > 1) ? titleOf(property, locale) : undefined;
  return {
    heading: active?.legend.description || passes[0]?.title || subject,
    lines,
    picture: active?.legend.legendKind === 'image' ? active.legend.imageUrl : undefined,
  };
}

/** Without "Other" while no feature falls under it. */
export function linesInUse(lines: LegendLine[], tally: Tally | undefined): LegendLine[] {
  return lines.filter(
    ({ isElse, place }) => !isElse || !place || tally?.rules[place[0]]?.[place[1]] !== 0,
  );
}

export function ruleLabel(rule: Rule): string {
  return rule.title || rule.name || (rule.else ? 'Other' : rule.filter?.trim() || 'All features');
}

/** csWeb's legend drops the first pair of braces: "house-{label}.png" shows "house-label.png". */
export function legendIconOf(template: string): string {
  return template.replace('{', '').replace('}', '');
}

function isInLegend({ vendorOptions }: Pick<Rule, 'vendorOptions'>): boolean {
  return vendorOptions?.inclusion !== 'mapOnly';
}

function atValue({ colorRamp, sizeRamp, ...symbolizer }: Symbolizer, value: number): Symbolizer {
  const stopOf = (ramp: Ramp | undefined): Stop | undefined =>
    ramp?.stops.find((stop) => stop.value >= value) ?? ramp?.stops.at(-1);
  return {
    ...symbolizer,
    ...defined({ color: stopOf(colorRamp)?.color, size: stopOf(sizeRamp)?.size }),
  };
}
