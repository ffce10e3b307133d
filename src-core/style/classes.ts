// Classes of a number as rules: their filters and titles, and the way back from a filter.
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { Rule } from '../model/style';
import { InputError } from '../util/input-error';
import { quoteName, quoteValue, tryParseFilter } from '../values/cql';
import { nodesOf } from '../values/cql/tree';
import { displayText } from '../values/format/present';
import { formatString } from '../values/format/string-format';
import { defined } from './effective';

/** From `low`, up to but without `high`. */
interface Range {
  low?: number;
  high?: number;
}

/** With `whole` values, 10 up to 20 is called 10 – 19. */
export function classesOf(
  property: ResolvedProperty,
  breaks: number[],
  whole: boolean,
): Pick<Rule, 'title' | 'filter'>[] {
  return [undefined, ...breaks].map((low, index) => {
    const range = { low, high: breaks[index] };
    return { title: titleOfRange(property, range, whole), filter: filterOf(property, range) };
  });
}

/** Where the class of a rule starts, also when its filter was changed by hand. */
export function lowOf({ filter }: Rule): number {
  return rangeIn(filter).low ?? -Infinity;
}

/** Moves the start of the class at `index`, and the end of the one before it. */
export function moveBreak(
  type: ResolvedType,
  index: number,
  value: number,
  whole: boolean,
): Rule[] {
  const rules = type.style?.rules ?? [];
  const property = classified(type);
  const [below, above] = [rules[index - 1], rules[index]];
  if (!property || !below || !above) return rules;
  const { low } = rangeIn(below.filter);
  const { high } = rangeIn(above.filter);
  if (low !== undefined && value <= low) throw new InputError(`This break must be above ${low}.`);
  if (high !== undefined && value >= high)
    throw new InputError(`This break must be below ${high}.`);
  const refiltered = (rule: Rule, range: Range): Rule =>
    withFilter(type, rule, filterOf(property, range), whole);
  return rules
    .with(index - 1, refiltered(below, { low, high: value }))
    .with(index, refiltered(above, { low: value, high }));
}

/** A title that only says what the filter says follows it. One that the user wrote stays. */
export function withFilter(
  type: ResolvedType,
  rule: Rule,
  filter: string | undefined,
  whole?: boolean,
): Rule {
  const property = classified(type);
  const wasWhole = property && spellingOf(property, rule);
  if (!property || wasWhole === undefined) return defined({ ...rule, filter });
  const isWhole = whole ?? (wasWhole || property.type.startsWith('int'));
  return defined({ ...rule, filter, title: titleOfFilter(property, filter, isWhole) });
}

/** The title of a class in the property's present number format, unless the user wrote it. */
export function formattedTitle(
  property: ResolvedProperty,
  rule: Rule,
  locale?: string,
): string | undefined {
  const whole = spellingOf(property, rule);
  return whole === undefined ? undefined : titleOfFilter(property, rule.filter, whole, locale);
}

function classified({ properties, style }: ResolvedType): ResolvedProperty | undefined {
  return properties.find(({ name }) => name === style?.classification?.property);
}

/** Whether the title was made for whole numbers; undefined when it was not made from the filter. */
function spellingOf(property: ResolvedProperty, { title, filter }: Rule): boolean | undefined {
  if (title === undefined) return undefined;
  const formats = [property, { ...property, stringFormat: undefined }];
  return [false, true].find((whole) =>
    formats.some((format) => titleOfFilter(format, filter, whole) === title),
  );
}

/** Nothing for a filter that is neither one value nor one range: the legend then shows the filter. */
function titleOfFilter(
  property: ResolvedProperty,
  filter: string | undefined,
  whole: boolean,
  locale?: string,
): string | undefined {
  const parsed = tryParseFilter(filter ?? '');
  if (parsed?.kind === 'compare' && parsed.operator === '=') {
    const { left, right } = parsed;
    const isOwn = left.kind === 'property' && left.name === property.name;
    return isOwn && right.kind === 'literal'
      ? displayText(property, right.value, locale)
      : undefined;
  }
  const range = rangeIn(filter);
  const bare = (text = ''): string => text.replace(/[\s"]/g, '').toLowerCase();
  const isRange = bare(filterOf(property, range)) === bare(filter);
  return isRange ? titleOfRange(property, range, whole, locale) : undefined;
}

function rangeIn(filter = ''): Range {
  const parsed = tryParseFilter(filter);
  const range: Range = {};
  for (const node of parsed ? nodesOf(parsed) : []) {
    if (node.kind !== 'compare' || node.right.kind !== 'literal') continue;
    if (node.operator.startsWith('>')) range.low ??= Number(node.right.value);
    else if (/^<=?$/.test(node.operator)) range.high ??= Number(node.right.value);
  }
  return range;
}

function filterOf(property: ResolvedProperty, { low, high }: Range): string {
  const name = quoteName(property.name);
  const tests = [
    low !== undefined && `${name} >= ${quoteValue(low)}`,
    high !== undefined && `${name} < ${quoteValue(high)}`,
  ];
  return tests.filter(Boolean).join(' AND ') || `${name} IS NOT NULL`;
}

function titleOfRange(
  property: ResolvedProperty,
  { low, high }: Range,
  whole: boolean,
  locale?: string,
): string {
  const { stringFormat } = property;
  const text = (value: number): string =>
    stringFormat ? formatString(stringFormat, value, { locale }) : String(value);
  // A format says the unit itself, where it is wanted.
  const unit = property.unit && !stringFormat ? ` ${property.unit}` : '';
  if (low === undefined) return high === undefined ? 'Any value' : `Under ${text(high)}${unit}`;
  if (high === undefined) return `${text(low)}${unit} and over`;
  const last = whole && Number.isInteger(low) && Number.isInteger(high) ? high - 1 : high;
  return `${low === last ? text(low) : `${text(low)} – ${text(last)}`}${unit}`;
}
