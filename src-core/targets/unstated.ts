// What a format does not record though it changes no value, so that importing it cannot bring it back.
import type { ResolvedProperty, ResolvedType } from '../model/resolve';
import { memoize } from '../util/memoize';
import type { DiagnosticList } from '../model/diagnostic-list';
import { withNested } from './selection';

interface Kind {
  type?: (type: ResolvedType) => unknown;
  property?: (property: ResolvedProperty) => unknown;
  /** Continues the sentence after the name of the format. */
  says: string;
}

const KINDS = {
  inheritance: {
    type: (type) => type.extends ?? type.abstract,
    says: 'has no supertypes; each type that is not abstract gets all that it inherits.',
  },
  sharing: {
    property: (property) => property.propertyType,
    says: 'repeats a shared property type in each property that uses it.',
  },
  titles: {
    type: (type) => type.title,
    property: (property) => property.title,
    says: 'has no titles; each becomes the first sentence of a description.',
  },
  texts: {
    type: (type) => type.title ?? type.description,
    property: (property) => property.title ?? property.description,
    says: 'has no titles or descriptions.',
  },
  labels: {
    property: (property) => property.values?.some((code) => code.label ?? code.description),
    says: 'has the labels of codes only as words in a comment.',
  },
  keys: {
    type: (type) => type.primaryKey.length,
    says: 'states a key as required and unique values, and does not mark it as the key.',
  },
  'abstract-keys': {
    type: (type) => type.abstract,
    says: 'states the keys and relations of an abstract type only for its subtypes.',
  },
  identity: {
    property: ({ generated, required, type }) => generated && !required && type.startsWith('int'),
    says: 'requires a value in each column that it numbers itself.',
  },
  shapes: {
    type: () => true,
    says: 'says of a geometry only how to draw it: each feature has one, as GeoJSON in WGS 84.',
  },
  storage: {
    property: ({ type, list, values }) =>
      list || values?.length || !/^(?:text|boolean|float64|datetime|geometry)$/.test(type),
    says: 'says how a value is shown, not how it is stored.',
  },
  numbers: {
    property: ({ type }) => /^(?:int|float32|decimal)/.test(type),
    says: 'has bounds for numbers, and does not name every size and kind of them.',
  },
  generated: {
    property: (property) => property.generated,
    says: 'does not generate values.',
  },
  nillable: {
    property: (property) => property.nillable,
    says: 'does not tell a nil value from an absent one.',
  },
  geometry: {
    type: (type) => type.geometry,
    says: 'keeps the geometry apart from the properties, without its name or place.',
  },
  structure: {
    type: (type) => type.extends ?? (type.primaryKey.length || type.indexes.length),
    property: ({ list, type, nillable, references }) =>
      list || type === 'object' || type === 'binary' || nillable || references,
    says:
      'is imported without keys, relations or inheritance, and keeps lists, nesting, bytes and nil ' +
      'only with its XSD beside it. Import the XSD to get the design back.',
  },
  'default-geometry': {
    type: (type) => type.geometry !== type.properties.find((one) => one.type === 'geometry'),
    says: 'has no default geometry; most programs draw the first.',
  },
} satisfies Record<string, Kind>;

/** The first property of a type that has each kind. */
const firstUses = memoize((type: ResolvedType) => {
  const properties = withNested(type.properties);
  return new Map(
    Object.entries<Kind>(KINDS).map(([name, { property }]) => [
      name,
      property && properties.find(property),
    ]),
  );
});

/** One note for each of these kinds that the types use, at its first use. */
export function reportUnstated(
  types: readonly ResolvedType[],
  findings: DiagnosticList,
  kinds: (keyof typeof KINDS)[],
): void {
  for (const name of kinds) {
    const { type, says }: Kind = KINDS[name];
    const owner = types.find((each) => firstUses(each).get(name));
    const first = (type && types.find(type)) ?? (owner && firstUses(owner).get(name));
    if (first) findings.note(`${name}-dropped`, first.path, `${findings.format} ${says}`);
  }
}

/** For a format that cannot compare features. `why` is a sentence. */
export function reportKeys(type: ResolvedType, findings: DiagnosticList, why: string): void {
  const report = (what: string, key: string): void => {
    const message = `${findings.format} does not enforce ${what} of ${type.name}. ${why}`;
    findings.add('warning', 'not-enforced', `${type.path}/${key}`, message);
  };
  if (type.primaryKey.length > 0) report('the key', 'primaryKey');
  if (type.indexes.some(({ unique }) => unique)) report('the unique indexes', 'indexes');
}
