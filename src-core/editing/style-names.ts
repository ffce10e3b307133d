// Every place where a style names a property.
import { tryParseFilter } from '../values/cql/parse';
import { quoteName } from '../values/cql/print';
import { propertyNodes } from '../values/cql/tree';
import { templateSpans, type NameSpan } from '../values/format/template';
import { InputError } from '../util/input-error';
import type { Pointer } from '../model/pointer';
import type { PassOptions, Rule, Style } from '../model/style';
import type { Symbolizer } from '../model/symbolizer';

export interface StyleName {
  name: string;
  /** The text that holds the name. */
  path: Pointer;
  span?: NameSpan;
  /** The part of the style that means nothing without the property. */
  dependant: Pointer;
  /** What the place needs of the property. */
  needs?: 'number' | 'geometry';
  /** It need not be a property of the type. */
  isOptional?: boolean;
}

const TEXT_KEYS = ['nameLabel', 'innerTextProperty', 'modelUriProperty'] as const;
const NUMBER_KEYS = [
  'rotateProperty',
  'heightProperty',
  'modelScaleProperty',
  'modelMinimumPixelSizeProperty',
] as const;

/** The vendor options that list properties, separated by commas. */
export const LIST_OPTIONS = ['vt-attributes', 'vt-label-attributes'];

/** `path` is where the style is written. */
export function namesInStyle(style: Style, path: Pointer): StyleName[] {
  const { classification, iconUri, passes = [] } = style;
  const recipe = `${path}/classification`;
  return [
    ...TEXT_KEYS.flatMap((key) => plain(style[key], `${path}/${key}`)).map((one) => ({
      ...one,
      // csWeb's files spell out this default whether or not there is such a property.
      isOptional: one.path.endsWith('/nameLabel') && one.name === 'Name',
    })),
    ...NUMBER_KEYS.flatMap((key) => plain(style[key], `${path}/${key}`, 'number')),
    ...spanned(templateSpans(iconUri ?? ''), `${path}/iconUri`, `${path}/iconUri`),
    ...plain(classification?.property, `${recipe}/property`, undefined, recipe),
    ...namesInPass(style, path),
    ...passes.flatMap((pass, index) => namesInPass(pass, `${path}/passes/${index}`)),
  ];
}

function namesInPass(pass: PassOptions & { rules?: Rule[] }, path: Pointer): StyleName[] {
  const { sortBy = [], rules = [], vendorOptions = {}, transformation = '' } = pass;
  const names = [
    ...rules.flatMap((rule, index) => namesInRule(rule, `${path}/rules/${index}`)),
    ...sortBy.flatMap(({ property }, index) =>
      plain(property, `${path}/sortBy/${index}/property`, undefined, `${path}/sortBy/${index}`),
    ),
    ...spanned(
      transformationSpans(transformation),
      `${path}/transformation`,
      `${path}/transformation`,
    ),
    ...LIST_OPTIONS.flatMap((key) => {
      const at = `${path}/vendorOptions/${key}`;
      return spanned(listSpans(vendorOptions[key] ?? ''), at, at);
    }),
  ];
  // The rules see what a rendering transformation makes, which may have properties of its own.
  return pass.transformation ? names.map((one) => ({ ...one, isOptional: true })) : names;
}

function namesInRule({ filter, symbolizers }: Rule, path: Pointer): StyleName[] {
  return [
    ...spanned(filterSpans(filter ?? ''), `${path}/filter`, path),
    ...symbolizers.flatMap((one, index) => namesInSymbolizer(one, `${path}/symbolizers/${index}`)),
  ];
}

function namesInSymbolizer(symbolizer: Symbolizer, path: Pointer): StyleName[] {
  return [
    ...(['text', 'image'] as const).flatMap((key) =>
      spanned(templateSpans(symbolizer[key] ?? ''), `${path}/${key}`, path),
    ),
    ...(['colorRamp', 'sizeRamp'] as const).flatMap((key) =>
      plain(symbolizer[key]?.property, `${path}/${key}/property`, 'number', `${path}/${key}`),
    ),
    ...plain(symbolizer.rotationProperty, `${path}/rotationProperty`, 'number'),
    ...plain(symbolizer.geometry, `${path}/geometry`, 'geometry'),
  ];
}

function plain(
  name: string | undefined,
  path: Pointer,
  needs?: StyleName['needs'],
  dependant = path,
): StyleName[] {
  return name ? [{ name, path, dependant, needs }] : [];
}

function spanned(spans: NameSpan[], path: Pointer, dependant: Pointer): StyleName[] {
  return spans.map((span) => ({ name: span.names[0]!, path, span, dependant }));
}

export function filterSpans(text: string): NameSpan[] {
  const filter = tryParseFilter(text);
  return (filter ? propertyNodes(filter) : []).map(({ name, span }) => ({
    names: [name],
    start: span![0],
    end: span![1],
    spell: quoteName,
  }));
}

/** Its PropertyName elements, and the values of parameters such as weightAttr. */
function transformationSpans(xml: string): NameSpan[] {
  const places = /(?:<(?:\w+:)?PropertyName>|Attr<\/[\w:]+>\s*<(?:\w+:)?Literal>)([^<&]+)(?=<)/g;
  return [...xml.matchAll(places)].map(({ 0: whole, 1: name = '', index }) => ({
    names: [name.trim()],
    start: index + whole.length - name.length,
    end: index + whole.length,
    spell: spellInXml,
  }));
}

function spellInXml(name: string): string {
  if (!/[<&]/.test(name)) return name;
  throw new InputError('A transformation reads this property, so its name cannot contain < or &.');
}

function listSpans(text: string): NameSpan[] {
  return [...text.matchAll(/[^,\s](?:[^,]*[^,\s])?/g)].map(({ 0: name, index }) => ({
    names: [name],
    start: index,
    end: index + name.length,
    spell: spellInList,
  }));
}

function spellInList(name: string): string {
  if (!name.includes(',')) return name;
  throw new InputError('A style lists this property, so its name cannot contain a comma.');
}
