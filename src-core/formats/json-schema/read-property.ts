import type { Constraints, GeometrySpec, Property, PropertyType } from '../../model/project';
import { GEOMETRY_TYPES } from '../../model/value-types';
import { takesConstraint } from '../../constraints/table';
import { listOf, objectOf, stringOf, type JsonObject, type JsonValue } from '../json/document';
import { NameScope } from '../../targets/name-scope';
import { literalOf, occurs } from '../../importing/constraints';
import { MOST_NESTING } from '../../importing/notes';
import { membersOf, optionsOf, typesOf, type Flat, type Resolver } from './read-resolve';
import { readScalar, scalarOf, takeCount } from './read-scalar';

/** Keywords that are read elsewhere, or that say nothing about values. */
const SILENT = new RegExp(
  '^(?:type|title|description|default|readOnly|examples?|nullable|\\$(?:schema|id|comment|defs|anchor)' +
    '|definitions|id|x-ogc-(?:role|propertySeq|unit|unitLang|nullValues|collectionId))$',
);

export class PropertyReader {
  readonly propertyTypes: PropertyType[] = [];
  /** The keywords of each property, for what only its feature type can make sense of. */
  readonly keywords = new Map<Property, JsonObject>();
  private readonly shared = new Map<JsonObject, PropertyType>();
  private readonly open: Flat[] = [];
  private readonly names = new NameScope();

  constructor(private readonly resolver: Resolver) {}

  /** Takes `properties` and `required` out of the keywords. */
  members(rest: JsonObject): Property[] {
    const required = new Set(listOf(rest.get('required')));
    const properties = [...membersOf(rest)]
      .filter(([, schema]) => schema !== false)
      .map(([name, schema]) => this.property(name, schema, required.has(name)));
    rest.delete('properties');
    rest.delete('required');
    if (typeof rest.get('additionalProperties') === 'boolean') rest.delete('additionalProperties');
    const placeOf = (one: Property): number =>
      Number(scalarOf(this.keywords.get(one)?.get('x-ogc-propertySeq')) ?? Number.MAX_VALUE);
    return properties.sort((a, b) => placeOf(a) - placeOf(b));
  }

  property(name: string, schema: JsonValue | undefined, isRequired: boolean): Property {
    const flat = this.resolver.flatten(schema);
    const { keywords } = flat;
    const isList =
      typesOf(keywords)
        .filter((type) => type !== 'null')
        .join() === 'array';
    const rest = new Map(keywords);
    const item =
      isList && objectOf(rest.get('items')) ? this.resolver.flatten(rest.get('items')) : undefined;
    if (item) rest.delete('items');
    const required = isRequired && !flat.isNullable;
    const [fewest = 0, most = Infinity] = ['minItems', 'maxItems'].map((key) =>
      takeCount(rest, key),
    );
    if (isList) this.report(name, rest, flat);

    const { value, shared } =
      isList && !item ? { value: { type: 'json' as const } } : this.content(name, item ?? flat);
    const text = (keyword: 'title' | 'description'): string | undefined => {
      const own = stringOf(keywords.get(keyword));
      return own === shared?.[keyword] ? undefined : own;
    };
    const property: Property = {
      name,
      title: text('title'),
      description: text('description'),
      ...(shared ? { propertyType: shared.name } : value),
      ...(isList ? occurs(required ? Math.max(fewest, 1) : 0, most) : occurs(required ? 1 : 0, 1)),
      unit: stringOf(keywords.get('x-ogc-unit')),
    };
    if (isList && !required && fewest > 1) this.report(name, new Map([['minItems', fewest]]), flat);
    this.addDefault(property, value, flat);
    if (keywords.get('readOnly') === true && /^(?:int|uuid)/.test(value.type ?? ''))
      property.generated = true;
    const nullValues = listOf(keywords.get('x-ogc-nullValues')).flatMap(
      (one) => scalarOf(one) ?? [],
    );
    if (nullValues.length > 0) property.nullValues = nullValues;
    this.keywords.set(property, new Map([...(item?.keywords ?? []), ...keywords]));
    return this.resolver.notes.readAt(flat.place, property);
  }

  /** Lists the keywords that were not read. */
  report(name: string, rest: JsonObject, { place }: Flat): void {
    const left = [...rest.keys()].filter((keyword) => !SILENT.test(keyword));
    if (left.length === 0) return;
    const keywords = left.map((keyword) => `"${keyword}"`).join(', ');
    this.resolver.notes.lost(
      place,
      `A design has no exact counterpart for ${keywords} of ${name}.`,
    );
  }

  private addDefault(property: Property, { type = 'text' }: Constraints, flat: Flat): void {
    const given = flat.keywords.get('default');
    const initial = scalarOf(Array.isArray(given) && given.length === 1 ? given[0] : given);
    if (initial !== undefined && takesConstraint(type, 'default'))
      property.default = literalOf(initial, type);
    else if (given !== undefined && given !== null) {
      this.resolver.notes.lost(
        flat.place,
        `The default of ${property.name} is not one plain value; it is left out.`,
      );
    }
  }

  private content(name: string, flat: Flat): { value: Constraints; shared?: PropertyType } {
    const { notes } = this.resolver;
    const geometry = this.shapeOf(flat);
    if (geometry) return { value: { type: 'geometry', geometry } };
    const { definition } = flat;
    let shared = definition && this.shared.get(definition.schema);
    if (shared) return { value: shared, shared };

    const isRecursive = this.open.some((outer) =>
      outer.sources.some((one) => flat.sources.at(0) === one),
    );
    if (isRecursive || this.open.length >= MOST_NESTING) {
      notes.lost(flat.place, `${name} contains itself or lies too deep. There it takes any JSON.`);
      return { value: { type: 'json' } };
    }
    const rest = new Map(flat.keywords);
    if (objectOf(rest.get('not'))?.get('type') === 'null') rest.delete('not');
    this.open.push(flat);
    const value: Constraints =
      membersOf(rest).size > 0 || rest.get('additionalProperties') === false
        ? { type: 'object', properties: this.members(rest) }
        : (readScalar(rest) ?? { type: 'json' });
    this.open.pop();
    this.report(
      name,
      value.type === 'json' && !rest.has('$ref') ? unread(flat.keywords, rest) : rest,
      flat,
    );
    if (!definition || value.type === 'json') return { value };

    const [title, description] = ['title', 'description'].map((key) =>
      stringOf(definition.schema.get(key)),
    );
    shared = { name: this.names.claim(definition.name || 'unnamed'), title, description, ...value };
    this.shared.set(definition.schema, shared);
    this.propertyTypes.push(notes.readAt(notes.placeOf(definition.schema), shared));
    return { value, shared };
  }

  /** A GeoJSON geometry: by OGC's format, by the address of its schema, or by its members. */
  private shapeOf({ keywords }: Flat, depth = 0): GeometrySpec | undefined {
    const format = /^geometry-(?:\w+-or-)?(\w+)$/.exec(stringOf(keywords.get('format')) ?? '')?.[1];
    const address = /(?:geojson\.org\/schema\/(\w+)\.json|(\w+)GeoJSON\.\w+)$/.exec(
      stringOf(keywords.get('$ref'))?.slice(-200) ?? '',
    );
    const members = membersOf(keywords);
    const hasParts = members.has('coordinates') || members.has('geometries');
    const constant = hasParts ? constantOf(this.resolver.flatten(members.get('type'))) : undefined;
    const name =
      (format === 'any' ? 'Geometry' : format) ?? address?.[1] ?? address?.[2] ?? constant;
    const type = GEOMETRY_TYPES.find((one) => one.toLowerCase() === name?.toLowerCase());
    if (type) return { type, z: this.hasHeights(members.get('coordinates')) };
    if (depth > 2) return undefined;

    const options = optionsOf(keywords).map((option) =>
      this.shapeOf(this.resolver.flatten(option), depth + 1),
    );
    if (options.length === 0 || !options.every((option) => option !== undefined)) return undefined;
    const multi = options.find((one) =>
      options.every((other) => [other.type, `Multi${other.type}`].includes(one.type)),
    );
    return { type: multi?.type ?? 'Geometry', z: options[0]!.z };
  }

  private hasHeights(coordinates: JsonValue | undefined): true | undefined {
    let list = this.resolver.flatten(coordinates).keywords;
    for (let depth = 0; depth < 4; depth++) {
      const items = this.resolver.flatten(list.get('items')).keywords;
      if (!items.has('items')) return Number(scalarOf(list.get('minItems'))) >= 3 || undefined;
      list = items;
    }
    return undefined;
  }
}

/** The one text that a schema allows. */
export function constantOf({ keywords }: Flat): string | undefined {
  const listed = listOf(keywords.get('enum'));
  return stringOf(listed.length === 1 ? listed[0] : keywords.get('const'));
}

/** Of a value that takes any JSON, the code list was not kept either. */
function unread(keywords: JsonObject, rest: JsonObject): JsonObject {
  return new Map(
    [...keywords].filter(([key]) => rest.has(key) || /^(?:enum|const|anyOf|oneOf)$/.test(key)),
  );
}
