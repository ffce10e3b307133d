// Ready-made sentences that write a rule, for those who would rather not write CQL.
import type { Index, Scalar } from '../../model/project';
import type { ResolvedProperty } from '../../model/resolve';
import type { FeatureRule } from '../../model/rules';
import { isNumeric } from '../../model/value-types';
import { printFilter, quoteName, quoteValue } from '../../values/cql';
import { designValue } from '../constraint';
import { presenceFilter, type HowMany } from './presence';

type Suits = (property: ResolvedProperty) => boolean;

/** A blank in a sentence, which is filled with one or more texts. */
export type Slot = { label: string } & (
  | { kind: 'property' | 'properties'; suits: Suits }
  | { kind: 'choice'; choices: Record<string, string> }
  /** A value of the property in the slot before it, or else a number. */
  | { kind: 'value'; ofPrevious?: boolean }
);

export interface Sentence {
  label: string;
  slots: Slot[];
  /** Gets what fills each slot. */
  write(filled: string[][], propertyOf: (name: string) => ResolvedProperty): FeatureRule | Index;
}

const isAny: Suits = () => true;
const isSingle: Suits = ({ type, list }) =>
  !list && !/^(?:geometry|object|json|binary)$/.test(type);
const isDate: Suits = ({ type, list }) => !list && type.startsWith('date');
const isNumber: Suits = ({ type, list }) => !list && isNumeric(type);
const hasCodes: Suits = ({ values, list }) => !list && Boolean(values?.length);

const property = (label: string, suits: Suits): Slot => ({ kind: 'property', label, suits });
const choice = (label: string, choices: Record<string, string>): Slot => ({
  kind: 'choice',
  label,
  choices,
});
const VALUE: Slot = { kind: 'value', label: 'is', ofPrevious: true };

function ordered(
  label: string,
  suits: Suits,
  word: string,
  choices: Record<string, string>,
): Sentence {
  return {
    label,
    slots: [property('Property', suits), choice('is', choices), property('Other property', suits)],
    write(filled) {
      const [a = '', operator, b = ''] = filled.flat();
      return { name: `${a}_${word}_${b}`, check: `${quoteName(a)} ${operator} ${quoteName(b)}` };
    },
  };
}

function conditional(
  label: string,
  lead: string,
  suffix: string,
  check: string,
  operator: string,
): Sentence {
  return {
    label,
    slots: [property('Property', isAny), property(lead, isSingle), VALUE],
    write(filled, propertyOf) {
      const [a = '', b = '', text = ''] = filled.flat();
      const { type } = propertyOf(b);
      const value = quoteValue((designValue(text, type) as Scalar | null) ?? text, type);
      return {
        name: `${a}_${suffix}`,
        when: `${quoteName(b)} ${operator} ${value}`,
        check: `${quoteName(a)} ${check}`,
      };
    },
  };
}

export const SENTENCES: Sentence[] = [
  ordered('A is before B', isDate, 'before', { '<=': 'on or before', '<': 'before' }),
  ordered('A is at most B', isNumber, 'within', { '<=': 'at most', '<': 'less than' }),
  conditional('A is required when B is …', 'is required when', 'required', 'IS NOT NULL', '='),
  conditional('A is empty unless B is …', 'is empty unless', 'empty', 'IS NULL', '<>'),
  {
    label: 'Exactly one of … is filled',
    slots: [
      choice('Filled in are', {
        'exactly one': 'exactly one',
        'at least one': 'at least one',
        'at most one': 'at most one',
      }),
      { kind: 'properties', label: 'of', suits: ({ required }) => !required },
    ],
    write: ([howMany = [], names = []]) => ({
      name: names.join('_or_'),
      check: printFilter(
        presenceFilter(
          howMany[0] as HowMany,
          names.map((name) => ({ kind: 'property', name })),
        ),
      ),
      message: `Fill in ${howMany[0]} of ${names.join(', ')}.`,
    }),
  },
  {
    label: 'Unique together',
    slots: [{ kind: 'properties', label: 'No two features have the same', suits: isSingle }],
    write: ([properties = []]) => ({ properties, unique: true }),
  },
  {
    label: 'The codes of A depend on B',
    slots: [property('The codes of', hasCodes), property('depend on', hasCodes)],
    write(filled) {
      const [a = '', by = ''] = filled.flat();
      return { name: `${a}_by_${by}`, list: { property: a, by, cases: [] } };
    },
  },
  {
    label: 'A shape has at least or at most a size',
    slots: [
      choice('The', {
        area: 'area',
        geomLength: 'length or perimeter',
        numPoints: 'number of vertices',
      }),
      property(
        'of',
        ({ type, list, geometry }) => type === 'geometry' && !list && geometry?.type !== 'Point',
      ),
      choice('is', { '>=': 'at least', '<=': 'at most' }),
      { kind: 'value', label: 'Size, in the units of the CRS' },
    ],
    write(filled) {
      const [measure, shape = '', operator, size = ''] = filled.flat();
      return {
        name: `${shape}_size`,
        check: `${measure}(${quoteName(shape)}) ${operator} ${quoteValue(size, 'float64')}`,
      };
    },
  },
];

/** Each slot filled with a property that no earlier one has. Nothing where the type has too few. */
export function firstFilling(
  { slots }: Sentence,
  properties: ResolvedProperty[],
): string[][] | undefined {
  const free = new Set(properties);
  const filled: string[][] = [];
  for (const slot of slots) {
    if (slot.kind === 'choice' || slot.kind === 'value') {
      filled.push(slot.kind === 'choice' ? Object.keys(slot.choices).slice(0, 1) : []);
      continue;
    }
    const [first, second] = [...free].filter(slot.suits);
    if (!(slot.kind === 'property' ? first : second)) return undefined;
    free.delete(first!);
    filled.push(slot.kind === 'property' ? [first!.name] : []);
  }
  return filled;
}
