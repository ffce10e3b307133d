// Projects that put export targets to work: one that uses the whole model, and random ones.
import fc from 'fast-check';
import { findTarget } from '../../src-core/formats/registry';
import type { ExportRequest } from '../../src-core/targets/target';
import type { FeatureType, Project, Property, Scalar } from '../../src-core/model/project';
import { GEOMETRY_TYPES, VALUE_TYPES } from '../../src-core/model/value-types';

export function planFor(format: string, project: Project, request: Partial<ExportRequest> = {}) {
  return findTarget(format)!.plan(project, { settings: {}, ...request });
}

export function projectOf(...featureTypes: FeatureType[]): Project {
  return { formatVersion: 1, name: 'test', featureTypes };
}

export const CADASTRE: Project = {
  formatVersion: 1,
  name: 'cadastre',
  namespace: { prefix: 'cad', uri: 'https://example.org/cadastre' },
  propertyTypes: [
    {
      name: 'LandUse',
      type: 'text',
      length: 20,
      values: [
        { value: 'office', label: 'Office' },
        { value: "baker's", label: 'Bakery' },
      ],
    },
    {
      name: 'Address',
      type: 'object',
      properties: [
        { name: 'street', required: true },
        { name: 'number', type: 'int16', min: 1 },
      ],
    },
  ],
  featureTypes: [
    {
      name: 'registered',
      abstract: true,
      primaryKey: ['id'],
      properties: [
        { name: 'id', type: 'int64', generated: true },
        { name: 'since', type: 'date', min: '1900-01-01' },
      ],
    },
    {
      name: 'parcel',
      title: 'Parcel',
      description: "The owner's land \\ <plot>",
      extends: 'registered',
      style: { fillColor: '#336699' },
      indexes: [{ properties: ['section', 'lot'], unique: true }, { properties: ['since', 'lot'] }],
      properties: [
        { name: 'code', required: true, unique: true, length: 8, pattern: '[A-Z]{2}\\.\\d+' },
        { name: 'section', length: 2 },
        { name: 'lot', type: 'int32' },
        { name: 'land_use', propertyType: 'LandUse', default: 'office', indexed: true },
        { name: 'share', type: 'float32', min: 0, max: 0.1 },
        { name: 'price', type: 'decimal', precision: 6, scale: 2, unit: 'EUR' },
        { name: 'ratio', type: 'decimal', scale: 4 },
        { name: 'deed', type: 'int64', max: '9007199254740993' },
        { name: 'floors', type: 'int16', min: 0, max: 9, maxOccurs: 2 },
        { name: 'former_uses', propertyType: 'LandUse', maxOccurs: 'unbounded' },
        { name: 'address', propertyType: 'Address' },
        { name: 'owner', type: 'int64', references: { featureType: 'owner', property: 'id' } },
        {
          name: 'geom',
          type: 'geometry',
          geometry: { type: 'MultiPolygon', crs: 'EPSG:28992', valid: true },
        },
        {
          name: 'marker',
          type: 'geometry',
          geometry: { type: 'Point', crs: 'EPSG:4326', z: true },
        },
      ],
    },
    {
      name: 'owner',
      extends: 'registered',
      properties: [
        { name: 'name', nillable: true, stringFormat: '{0}' },
        { name: 'home', type: 'int64', references: { featureType: 'parcel', property: 'id' } },
      ],
    },
  ],
};

const NAMES = [
  ...['order', 'natural', 'user', 'Name', 'name', 'NAME', 'xmin', 'ctid', 'geometry', 'pg_class'],
  ...['220_1_hsi', 'road name', 'road_name', 'a"b', "o'clock", 'back\\slash', '<a>&', 'a/b~c#%'],
  ...['名称', 'Straße', 'İl', 'улица', '🌍', '__proto__', 'constructor', '$$', ':x', 'a\nb', 'a\0'],
  ...['a', 'a_pkey', 'a_a_seq', 'aType', 'FeatureCollection', 'spatial_ref_sys', 'exclude', '--'],
  ...['x'.repeat(70), `${'x'.repeat(69)}y`, 'é'.repeat(35)],
];
const TEXTS = [...NAMES, "'); DROP TABLE t; --", '\\', ']]> -->', 'bell\u0007', ' tab\t', '\ud800'];

const LITERALS: Record<string, Scalar[]> = {
  text: TEXTS,
  boolean: [true],
  int16: [-32768, 0, 32767],
  int32: [-2147483648, 7, 2147483647],
  int64: ['-9223372036854775808', 0, '9223372036854775807'],
  float32: [-1e-7, 0.1, 3e38],
  float64: [-1e300, 1e-7, 1e21],
  decimal: ['-0.5', '1', '9.5'],
  date: ['0001-01-01', '2024-02-29', '9999-12-31'],
  time: ['00:00', '12:00:00.5', '23:59:59'],
  datetime: ['1999-12-31', '2024-02-29T12:00:00', '2030-01-01T00:00:00+02:00'],
  uuid: ['123e4567-e89b-12d3-a456-426614174000'],
};

const name = fc.constantFrom(...NAMES);
const sometimes = <T>(value: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 2 }, { arbitrary: value, weight: 1 });
const flag = sometimes(fc.constant(true));
const text = sometimes(fc.constantFrom(...TEXTS));
const distinct = <T extends { name: string }>(item: fc.Arbitrary<T>, maxLength: number) =>
  fc.uniqueArray(item, { selector: (one) => one.name, minLength: 1, maxLength });

const geometry = fc.record({
  type: fc.constantFrom(...GEOMETRY_TYPES),
  crs: fc.constantFrom(undefined, 'EPSG:4326', 'ESRI:102100', 'EPSG:65000', 'IGNF:LAMB93'),
  z: flag,
  m: flag,
  valid: flag,
});

/** Each property is sound by itself; the names that tie a project together may dangle or cycle. */
function property(depth: number): fc.Arbitrary<Property> {
  return fc.constantFrom(...Object.keys(VALUE_TYPES)).chain((type) => {
    const literals = LITERALS[type] ?? [];
    const initial = literals[Math.floor(literals.length / 2)];
    const isText = type === 'text';
    return fc.record({
      name,
      type: fc.constant(type),
      title: text,
      description: text,
      required: flag,
      unique: flag,
      indexed: flag,
      nillable: flag,
      generated: flag,
      maxOccurs: sometimes(fc.constantFrom(1, 3, 'unbounded')),
      length: sometimes(fc.constantFrom(100, 20_000_000)),
      precision: sometimes(fc.constantFrom(5, 2000)),
      scale: sometimes(fc.constantFrom(1, 3)),
      min: sometimes(fc.constant(isText ? undefined : literals[0])),
      max: sometimes(fc.constant(isText ? undefined : literals.at(-1))),
      default: sometimes(fc.constant(initial)),
      values: sometimes(fc.constant(literals.map((value) => ({ value, label: String(value) })))),
      pattern: sometimes(fc.constantFrom('[^]*', "[^]+|'\\\\$", '\\p{L}*|[^]*', '\\b[^]*|[^]*')),
      references: sometimes(fc.record({ featureType: name, property: name })),
      geometry: type === 'geometry' ? geometry : fc.constant(undefined),
      properties:
        type === 'object' && depth > 0 ? distinct(property(depth - 1), 3) : fc.constant(undefined),
    }) as fc.Arbitrary<Property>;
  });
}

const featureType = fc.record({
  name,
  description: text,
  abstract: flag,
  properties: distinct(property(2), 8),
});

/** The same projects on every run. */
export function randomProjects(count: number): Project[] {
  const parts = fc.tuple(
    distinct(featureType, 5),
    distinct(property(1), 2),
    fc.constantFrom(...TEXTS),
    fc.infiniteStream(fc.nat(1000)),
  );
  return fc
    .sample(parts, { seed: 20240229, numRuns: count })
    .map(([types, shared, title, dice]) => {
      const pick = <T>(items: T[]) => items[dice.next().value % items.length]!;
      const propertyTypes = shared.map(({ references, generated, ...rest }) => rest);
      const featureTypes = types.map((type): FeatureType => {
        const target = pick(types);
        const [key] = target.properties;
        const references = { featureType: target.name, property: key!.name };
        return {
          ...type,
          extends: pick([undefined, pick(types).name]),
          primaryKey: pick([
            undefined,
            [type.properties[0]!.name],
            [pick(type.properties).name, 'a'],
          ]),
          indexes: [
            {
              name: pick([undefined, pick(NAMES)]),
              properties: [pick(type.properties).name, pick(type.properties).name],
              unique: pick([true, false]),
            },
          ],
          properties: [
            ...type.properties,
            { name: 'link', type: key!.type, references },
            { name: 'shared', propertyType: pick(propertyTypes).name },
          ],
        };
      });
      const namespace = pick([
        undefined,
        { prefix: pick(NAMES), uri: `http://example.org/${title}` },
      ]);
      return JSON.parse(
        JSON.stringify({ ...projectOf(...featureTypes), title, namespace, propertyTypes }),
      );
    });
}

/** Patterns with texts that they take and texts that they refuse. */
export const PATTERN_CASES: [pattern: string, takes: string[], refuses: string[]][] = [
  ['\\d{4} ?[A-Z]{2}', ['1234AB', '1234 AB'], ['x1234AB', '1234AB\n', '١٢٣٤AB', '1234ab']],
  ['\\w+', ['a_1'], ['é', 'a+b', '']],
  ['a.c', ['abc', 'a🌍c', 'a\u2028c'], ['a\nc', 'a\rc', 'ac']],
  ['cat|dog', ['cat', 'dog'], ['cats', 'hotdog']],
  ['^a$|^(b|c$)', ['a', 'b', 'c'], ['^a$', 'ab']],
  ['\\$\\^\\.\\-\\\\\\/\\ ', ['$^.-\\/ '], ['$^x-\\/ ']],
  ['[\\w-.]+@[^\\s@]+', ['a.b-c@d'], ['a@b c', 'a,b@c']],
  ['[\\]\\[^\\\\-]+', ['][^\\-'], ['a']],
  ['[^\\W\\d]\\D', ['a-'], ['1a', 'a1']],
  ['(?:ab)+?(?<tail>c)?', ['abab', 'abc'], ['abb', 'c']],
  ['x{300,600}', ['x'.repeat(300), 'x'.repeat(600)], ['x'.repeat(299), 'x'.repeat(601)]],
  ["it's <\\u00e9&\\u{1F30D}>\\t", ["it's <é&🌍>\t"], ["it's <e&🌍>\t"]],
  ['a(|b)', ['a', 'ab'], ['b']],
  ['[^]{2}', ['\n🌍'], ['a']],
];
