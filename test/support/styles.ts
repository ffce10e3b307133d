// Styles that put the style formats to work, and rows to try their filters on.
import fc from 'fast-check';
import type { FeatureType, GeometryType, Property } from '../../src-core/model/project';
import type { Rule, Style } from '../../src-core/model/style';
import { quoteName, quoteValue } from '../../src-core/values/cql';
import { projectOf } from './export-models';

export const PROPERTIES: Property[] = [
  { name: 'TYPE', values: [{ value: 'office' }, { value: 'shop' }] },
  { name: 'floors', type: 'int32' },
  { name: 'Height', type: 'float64' },
  { name: 'built', type: 'date' },
  { name: 'listed', type: 'boolean' },
];

export function styled(
  style: Style,
  shape: GeometryType = 'MultiPolygon',
  properties = PROPERTIES,
) {
  const geom: Property = {
    name: 'geom',
    type: 'geometry',
    geometry: { type: shape, crs: 'EPSG:4326' },
  };
  return projectOf({
    name: 'Building',
    properties: [...properties, geom],
    style,
  } satisfies FeatureType);
}

export const filled = (color: string, rule: Partial<Rule> = {}): Rule => ({
  ...rule,
  symbolizers: [{ kind: 'fill', color }],
});

const TEXTS = ['office', 'Office', "baker's", 'a%b', 'a\\b', '01', '1', ' x ', 'é<&]]>'];
const DATES = ['1999-12-31', '2024-02-29'];

/** Rows of `PROPERTIES`, with missing values. */
export const ROWS = fc.sample(
  fc.record({
    TYPE: fc.constantFrom(null, ...TEXTS),
    floors: fc.constantFrom(null, 0, 1, 2, 3, 10),
    Height: fc.constantFrom(null, -1.5, 0, 2, 2.5),
    built: fc.constantFrom(null, ...DATES),
    listed: fc.constantFrom(null, true, false),
  }),
  { seed: 5, numRuns: 40 },
);

/** CQL over a text, a whole number and a number of these names, and `built` and `listed`. */
export function filters(names = ['TYPE', 'floors', 'Height']) {
  const [text, whole, real] = names.map(quoteName);
  const operator = fc.constantFrom('=', '<>', '<', '<=', '>', '>=');
  const word = fc.constantFrom(...TEXTS).map((one) => quoteValue(one));
  const number = fc.constantFrom(-1.5, 0, 1, 2, 2.5, 10);
  const not = fc.constantFrom('', 'NOT');
  const amount = fc.constantFrom(
    whole,
    real,
    `${whole} * 2 - ${real}`,
    `${real} / ${whole}`,
    `abs(${real})`,
  );
  const pattern = fc.constantFrom("'off%'", "'%ice'", "'%\\%%'", "'_ffice'", "'%'", "'%f%e'");
  const words = (...parts: unknown[]) =>
    fc
      .tuple(...parts.map((part) => (part instanceof fc.Arbitrary ? part : fc.constant(part))))
      .map((all) => all.join(' '));
  const test = fc.oneof(
    words(text, fc.constantFrom('=', '<>'), word),
    words(`strToLowerCase(${text}) =`, word),
    words(text, not, 'IN (', word, ',', word, ')'),
    words(text, not, fc.constantFrom('LIKE', 'ILIKE'), pattern),
    words(amount, operator, fc.oneof(number, fc.constant(real))),
    words(amount, not, 'BETWEEN', number, 'AND', fc.oneof(number, fc.constant(whole))),
    words(whole, not, 'IN (', number, ',', number, ')'),
    words(fc.constantFrom(text, whole), 'IS', not, 'NULL'),
    words('built', operator, fc.constantFrom(...DATES)),
    words('listed', fc.constantFrom('=', '<>'), fc.constantFrom('TRUE', 'FALSE')),
  );
  const join = fc.constantFrom('AND', 'OR');
  return fc.oneof(test, words(not, '(', test, join, test, ')', join, not, test));
}

const ODD_NAMES = [
  'road name',
  'AND',
  'a"b',
  "it's",
  '<&>',
  '2nd',
  'Größe',
  '名称',
  '__proto__',
  'a.b',
  'x%[#',
];

/** Seeded projects whose one type uses every part of a style, on awkward names. */
export function randomStyles(count: number) {
  const project = fc.shuffledSubarray(ODD_NAMES, { minLength: 3, maxLength: 3 }).chain((names) => {
    const [text, whole, real] = names;
    const some = (keys: object, requiredKeys: string[] = []) =>
      fc.record(keys, { requiredKeys, noNullPrototype: true });
    const pick = fc.constantFrom;
    const [colour, fraction, pixels] = [
      pick('#112233', '#ffcc00'),
      pick(0, 0.4, 1),
      pick(0, 1, 2.5, 12),
    ];
    const title = pick(...ODD_NAMES);
    const ramp = (key: string, ...outputs: unknown[]) =>
      fc.constant({
        property: real,
        stops: outputs.map((output, at) => ({ value: 5 * at, [key]: output })),
      });
    const symbolizer = some(
      {
        kind: pick('fill', 'line', 'marker', 'icon', 'label'),
        text: pick(`{${text}}`, ` {{{${text}}}} <${'&'}]]> {${whole}}`),
        image: pick(
          'pin.png',
          '../a b#100%.svg',
          `{${text}}.png`,
          'https://example.org/a.png?x=1&y=2',
        ),
        color: colour,
        colorRamp: ramp('color', '#000000', '#ff0000', '#ffffff'),
        opacity: fraction,
        size: pixels,
        sizeRamp: ramp('size', 1, 9),
        outlineColor: colour,
        outlineWidth: pixels,
        dashes: pick([4, 2], [3], []),
        cap: pick('butt', 'square'),
        join: pick('miter', 'bevel'),
        shape: pick('square', 'star', 'x'),
        rotationProperty: pick(whole),
        font: title,
        bold: fc.boolean(),
        placement: pick('point', 'line'),
        anchorX: fraction,
        offsetX: pick(-3, 4),
        offsetY: pick(-3, 4),
      },
      ['kind', 'text', 'image'],
    );
    const rule = some(
      {
        name: title,
        title,
        filter: filters(names),
        else: pick(false, false, true),
        minScale: pick(0, 1000),
        maxScale: pick(5000, 1e9),
        symbolizers: fc.array(symbolizer, { maxLength: 2 }),
      },
      ['symbolizers'],
    );
    const pass = some(
      {
        title,
        ruleEvaluation: pick('all', 'first'),
        sortBy: fc.constant([{ property: real, descending: true }]),
        semanticTypes: fc.constant(['generic:geometry']),
        rules: fc.array(rule, { minLength: 1, maxLength: 4 }),
      },
      ['rules'],
    );
    const properties = PROPERTIES.map((property, at) => ({
      ...property,
      name: names[at] ?? property.name,
    }));
    return fc
      .tuple(
        pass,
        fc.array(pass, { maxLength: 1 }),
        pick('Point', 'LineString', 'MultiPolygon', 'Geometry'),
      )
      .map(([first, passes, shape]) => styled({ ...first, passes }, shape, properties));
  });
  return fc.sample(project, { seed: 11, numRuns: count });
}
