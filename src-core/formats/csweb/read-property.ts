import type { DisplayKind, Legend } from '../../model/presentation';
import type { Code, Constraints, Property, Scalar } from '../../model/project';
import { choicesOf } from '../../model/file/schema';
import { isNumeric } from '../../model/value-types';
import { takesConstraint } from '../../constraints/table';
import { designValue } from '../../constraints/constraint';
import {
  adopt,
  ENTRY_KEYS,
  isPlain,
  keep,
  LEGEND_KEYS,
  mapObjects,
  PROPERTY_KEYS,
  type Plain,
} from './keys';
import { defaultKindOf } from './kinds';

const LEGEND_KINDS = ['discrete', 'interpolated', 'discreteStrings', 'image'];
const LIST: Constraints = { type: 'text', maxOccurs: 'unbounded' };

/** How each kind of csWeb is stored, where that is not as text. */
const STORAGE = new Map<unknown, Constraints>([
  ['number', { type: 'float64' }],
  ['duration', { type: 'float64' }],
  ['boolean', { type: 'boolean' }],
  ['date', { type: 'datetime' }],
  ['category', { type: 'int32' }],
  ['matrix', { type: 'json' }],
  ['media', LIST],
  ['tags', LIST],
]);

/** The property that a csWeb property type describes. It is named by its label. */
export function readProperty(raw: Plain, key: string): Property {
  const { label, type: kind = 'text', expression, options, min, max, defaultValue, ...rest } = raw;
  if (isPlain(rest.legend)) rest.legend = readLegend(rest.legend);
  if (rest.languages) rest.languages = mapObjects(rest.languages, withKeyedOptions);

  const values = codesOf(options);
  const areWhole = values?.every(({ value }) => typeof value === 'number');
  const storage = STORAGE.get(kind) ?? { type: areWhole ? 'int32' : 'text' };
  const type = storage.type!;
  const property: Property = {
    name: typeof label === 'string' && label !== '' ? label : key,
    ...storage,
    ...adopt(rest, PROPERTY_KEYS, 'property'),
  };
  if (label !== property.name) keep(property, 'label', label);

  const fits = (value: unknown): value is Scalar =>
    typeof value !== 'object' && designValue(value as Scalar | undefined, type) !== null;
  if (values && takesConstraint(type, 'values') && values.every(({ value }) => fits(value))) {
    property.values = values.map((code) =>
      type === 'text' ? { ...code, value: String(code.value) } : code,
    );
  } else keep(property, 'options', options);

  for (const [name, bound] of [
    ['min', min],
    ['max', max],
  ] as const) {
    if (typeof bound === 'number' && isNumeric(type) && fits(bound)) property[name] = bound;
    else keep(property, name, bound);
  }
  if (takesConstraint(type, 'default') && fits(defaultValue)) property.default = defaultValue;
  else keep(property, 'defaultValue', defaultValue);
  if (typeof expression === 'string' && expression.trim() !== '') property.expression = expression;
  else keep(property, 'expression', expression);

  if (!choicesOf('DisplayKind').includes(kind as string)) keep(property, 'type', kind);
  else if (kind !== defaultKindOf(property)) property.display = kind as DisplayKind;
  return property;
}

export function readLegend(raw: Plain): Legend {
  const { legendKind, legendEntries } = raw;
  const written = typeof legendKind === 'string' ? legendKind.toLowerCase() : undefined;
  const legend = {
    ...raw,
    legendKind: LEGEND_KINDS.find((kind) => kind.toLowerCase() === written) ?? legendKind,
    legendEntries: Array.isArray(legendEntries)
      ? mapObjects(legendEntries, (entry) => adopt(entry, ENTRY_KEYS, 'entry'))
      : legendEntries,
  };
  return adopt(legend, LEGEND_KEYS, 'legend');
}

/** In a list the value is the position, and in an object the key. */
function codesOf(options: unknown): Code[] | undefined {
  const entries = typeof options === 'object' && options !== null ? Object.entries(options) : [];
  if (entries.length === 0 || entries.some(([, label]) => typeof label !== 'string'))
    return undefined;
  const areWhole = entries.every(([key]) => /^(?:0|-?[1-9]\d{0,8})$/.test(key));
  const codes = entries.map(([key, label]) => ({
    value: areWhole ? Number(key) : key,
    label: label as string,
  }));
  return areWhole ? codes.sort((a, b) => Number(a.value) - Number(b.value)) : codes;
}

function withKeyedOptions(translation: Plain): Plain {
  const { options } = translation;
  return Array.isArray(options)
    ? { ...translation, options: Object.fromEntries(options.entries()) }
    : translation;
}
