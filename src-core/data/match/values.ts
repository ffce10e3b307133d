// How well the values of a field suit a property, and what it takes to read them.
import { checkValue } from '../../constraints/check-value';
import type { MappingEntry } from '../../model/mapping';
import type { Property, Replacement } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import { isNumeric } from '../../model/value-types';
import { formatCount } from '../../util/text';
import { convertValue } from '../../values/convert';
import { usualSourceFormats } from '../../values/source-formats';
import type { FieldValues } from '../mapping/count-values';
import type { ValueCount } from '../profile/report';
import { plain, unitConversion } from './names';

export interface Reading {
  entry: MappingEntry;
  /** The share of the values that then fit the property, from 0 to 1. */
  fit: number;
  evidence: string[];
  /** The values could as well be read in another way. */
  isAmbiguous?: boolean;
}

const MOST_TRIED = 200;

export function readingOf(
  field: Property,
  { values }: FieldValues,
  property: ResolvedProperty,
): Reading {
  const from = field.name;
  if (values.length === 0) return { entry: { from }, fit: 0, evidence: [] };
  if (property.values?.length) return asCodes(from, values, property);
  const tried = values.slice(0, MOST_TRIED);
  const shareRead = (format?: string): number =>
    shareOf(tried, ({ value }) => convertValue(value, property.type, format).ok);

  const conversion = isNumeric(property.type) && unitConversion(field, property);
  if (conversion) {
    const name = /^[A-Za-z_]\w*$/.test(from) ? `.${from}` : `[${JSON.stringify(from)}]`;
    const fit = shareOf(tried, ({ value }) => convertValue(value, 'float64').ok);
    return {
      entry: { expression: `source${name} ${conversion.operation}` },
      fit,
      evidence: [conversion.evidence],
    };
  }

  const asIs = shareRead();
  const [best, rival] = (asIs < 1 ? usualSourceFormats(property.type) : [])
    .map((format) => ({ format, share: shareRead(format) }))
    .filter(({ share }) => share > asIs)
    .sort((a, b) => b.share - a.share);
  const sourceFormat = best?.format;
  const fit = shareOf(tried, ({ value }) => {
    const converted = convertValue(value, property.type, sourceFormat);
    return converted.ok && checkValue(property, converted.value).length === 0;
  });
  const isAmbiguous = rival !== undefined && rival.share === best!.share;
  const written = `written as ${sourceFormat}${isAmbiguous ? `, or else as ${rival.format}` : ''}`;
  const fits = fit === 1 ? 'all values fit' : `${Math.floor(fit * 100)}% of the values fit`;
  return {
    entry: { from, ...(sourceFormat && { sourceFormat }) },
    fit,
    evidence: [...(sourceFormat ? [written] : []), fits],
    isAmbiguous,
  };
}

/** A value is taken for a code that it equals, or that it spells or labels in another way. */
function asCodes(
  from: string,
  values: ValueCount[],
  { values: codes = [] }: ResolvedProperty,
): Reading {
  const exact = new Set(codes.map(({ value }) => String(value)));
  const spellings = new Map<string, Replacement['to'] | undefined>();
  for (const { value, label = '' } of codes) {
    // The codes of INSPIRE are addresses that end in a word.
    const words = [String(value).replace(/^https?:.*\//, ''), label].filter((one) =>
      /\p{L}/u.test(one),
    );
    for (const word of new Set(words.map(plain)))
      spellings.set(word, spellings.has(word) ? undefined : value);
  }
  const valueMap = values.flatMap(({ value }): Replacement[] => {
    const to = exact.has(String(value)) ? undefined : spellings.get(plain(String(value)));
    return to === undefined ? [] : [{ from: value, to }];
  });
  const mapped = new Set(valueMap.map((one) => one.from));
  const agrees = ({ value }: ValueCount): boolean => exact.has(String(value)) || mapped.has(value);
  const agreeing = values.filter(agrees).length;
  const how = valueMap.length > 0 ? ', by spelling or label' : '';
  return {
    entry: { from, ...(valueMap.length > 0 && { valueMap }) },
    fit: shareOf(values, agrees),
    evidence: [
      agreeing > 0
        ? `${formatCount(agreeing)} of ${formatCount(values.length)} values agree with the code list${how}`
        : 'no value is a code as it stands',
    ],
  };
}

export function shareOf(values: ValueCount[], holds: (one: ValueCount) => boolean): number {
  const total = (some: ValueCount[]): number => some.reduce((sum, { count }) => sum + count, 0);
  return total(values.filter(holds)) / total(values);
}
