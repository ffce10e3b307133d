// Makes the rules of a thematic map from its recipe and the values of the data.
import { InputError } from '../util/input-error';
import type { Scalar } from '../model/project';
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import type { Classification, Rule } from '../model/style';
import type { Symbolizer } from '../model/symbolizer';
import { isNumeric } from '../model/value-types';
import { displayText, titleOf } from '../values/format/present';
import { shapeKindsOf } from './appearance';
import { classBreaks, roundest } from './breaks';
import { classesOf } from './classes';
import { quoteName, quoteValue } from '../values/cql';
import type { Distribution, Spread } from './distribution';
import { defined, singleSymbolOf } from './effective';
import { coloursOf, PALETTES, type Palette } from './palettes';
import { NO_VALUE_COLOUR } from './symbolizer-layers';

type Look = Pick<Symbolizer, 'color' | 'size' | 'colorRamp' | 'sizeRamp'>;

export const MOST_CATEGORIES = 30;
export const MOST_CLASSES = 12;
export const DEFAULT_CLASSES = 5;
export const DEFAULT_METHOD = 'natural-breaks';
const RAMP_STOPS = 5;
const SIZES = { line: [1, 9], marker: [6, 26] } as const;

export function paletteOf({ kind, palette }: Classification): Palette {
  const usual = kind === 'categories' ? 'okabe-ito' : 'viridis';
  return (
    PALETTES.find(({ name }) => name === palette) ?? PALETTES.find(({ name }) => name === usual)!
  );
}

export function canClassify(property: ResolvedProperty, kind: Classification['kind']): boolean {
  if (property.list || ['geometry', 'object', 'json', 'binary'].includes(property.type))
    return false;
  return kind === 'categories' || isNumeric(property.type);
}

export function categoryFilter({ name, type }: ResolvedProperty, value: Scalar): string {
  return `${quoteName(name)} = ${quoteValue(value, type)}`;
}

function breaksOf(
  { method = DEFAULT_METHOD, classes = DEFAULT_CLASSES }: Classification,
  spread: Spread,
): number[] {
  return classBreaks(spread, method, Math.min(classes, MOST_CLASSES));
}

/** Outlines, opacity and the like are kept from the rules that the type has. */
export function classify(
  type: ResolvedType,
  recipe: Classification,
  distribution: Distribution,
): Rule[] {
  const property = type.properties.find(({ name }) => name === recipe.property);
  if (!property) throw new InputError(`${type.name} has no property ${recipe.property}.`);
  const base = baseOf(type, recipe);
  const isSize = recipe.aspect === 'size';
  const [least, most] = SIZES[shapeKindsOf(type)[0] === 'line' ? 'line' : 'marker'];
  const varied = variedIn(base, isSize);
  const dressed = (look: Look): Symbolizer[] =>
    base.map((each) =>
      varied.includes(each)
        ? defined({
            ...each,
            colorRamp: isSize ? each.colorRamp : undefined,
            sizeRamp: isSize ? undefined : each.sizeRamp,
            ...look,
          })
        : each,
    );
  const looksFor = (count: number): Look[] => {
    const looks = coloursOf(paletteOf(recipe), count).map((color, index) =>
      isSize
        ? { size: Math.round(2 * (least + ((most - least) * index) / Math.max(1, count - 1))) / 2 }
        : { color },
    );
    return recipe.reversed ? looks.reverse() : looks;
  };
  const rest = (title: string): Rule => ({
    title,
    else: true,
    symbolizers: dressed({ color: NO_VALUE_COLOUR, ...(isSize && { size: least }) }),
  });
  const dress = (classes: Pick<Rule, 'title' | 'filter'>[]): Rule[] =>
    looksFor(classes.length).map((look, index) => ({
      ...classes[index],
      symbolizers: dressed(look),
    }));

  if (recipe.kind === 'categories')
    return [...dress(categoriesOf(property, distribution)), rest('Other')];

  const { spread, nulls } = distribution;
  if (!spread) throw new InputError(`${property.name} holds no numbers. Choose another property.`);
  const unknown = nulls > 0 ? [rest('No value')] : [];
  if (recipe.kind === 'classes')
    return [...dress(classesOf(property, breaksOf(recipe, spread), spread.whole)), ...unknown];

  const values = stopValues(spread);
  const stops = looksFor(values.length).map((look, index) => ({ value: values[index]!, ...look }));
  const ramp = { [isSize ? 'sizeRamp' : 'colorRamp']: { property: property.name, stops } };
  return [
    {
      title: titleOf(property),
      filter: `${quoteName(property.name)} IS NOT NULL`,
      symbolizers: dressed(ramp),
    },
    ...unknown,
  ];
}

/** The symbolizers that a recipe changes. */
function variedIn(symbolizers: Symbolizer[], isSize: boolean): Symbolizer[] {
  const kinds = isSize ? ['line', 'marker', 'icon'] : ['fill', 'line', 'marker'];
  return symbolizers.filter(({ kind }) => kinds.includes(kind));
}

function baseOf(type: ResolvedType, { aspect = 'color' }: Classification): Symbolizer[] {
  const { classification: before, rules, fillOpacity = 0.9 } = type.style ?? {};
  const isAlike = before
    ? (before.aspect ?? 'color') === aspect
    : rules?.length === 1 && aspect === 'color';
  if (isAlike && rules?.[0]?.symbolizers.length) return rules[0].symbolizers;

  const [kind] = shapeKindsOf(type);
  // A neutral outline suits every class; the layer's own would tint them all.
  const outline =
    kind === 'line' ? {} : { strokeColor: '#3d4349', strokeWidth: 0.5, strokeOpacity: 0.6 };
  const single = singleSymbolOf({ ...type, style: { ...outline, ...type.style, fillOpacity } });
  if (aspect === 'color' || kind !== 'polygon') return single;
  const color = single[0]?.color;
  return [
    { kind: 'fill', color: '#d9d9d9', opacity: 0.5, outlineColor: '#969696', outlineWidth: 0.5 },
    { kind: 'marker', color, opacity: 0.85, outlineColor: '#ffffff', outlineWidth: 1 },
  ];
}

/** The code list in its own order, else the commonest values of the data in theirs. */
function categoriesOf(
  property: ResolvedProperty,
  { top }: Distribution,
): Pick<Rule, 'title' | 'filter'>[] {
  const order = isNumeric(property.type)
    ? (a: Scalar, b: Scalar): number => Number(a) - Number(b)
    : (a: Scalar, b: Scalar): number => String(a).localeCompare(String(b), 'en', { numeric: true });
  const values = (property.values?.length ? property.values : top)
    .slice(0, MOST_CATEGORIES)
    .map(({ value }) => value);
  return (property.values?.length ? values : values.sort(order)).map((value) => ({
    title: displayText(property, value) || 'Empty text',
    filter: categoryFilter(property, value),
  }));
}

function stopValues({ min, max, whole }: Spread): number[] {
  if (min === max) return [min, min + Math.max(1, Math.abs(min))];
  const slack = (max - min) / 100;
  const values = Array.from({ length: RAMP_STOPS }, (_, index) => {
    const exact = min + ((max - min) * index) / (RAMP_STOPS - 1);
    return whole ? Math.round(exact) : roundest(exact - slack, exact + slack);
  });
  return [...new Set(values)];
}
