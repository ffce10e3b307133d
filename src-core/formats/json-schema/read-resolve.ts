// Brings the many ways in which JSON Schema says one thing down to one schema object.
import { segmentsOf } from '../../model/pointer';
import { basename } from '../../util/path';
import { stemOf } from '../../importing/finish';
import { listOf, objectOf, stringOf, type JsonObject, type JsonValue } from '../json/document';
import { MOST_NESTING, type ImportNotes, type Place } from '../../importing/notes';
import type { Targets } from './read-files';

export interface Flat {
  /** With $ref and allOf merged in, and the choice of null taken out. */
  keywords: JsonObject;
  isNullable: boolean;
  /** The definition that it refers to and adds no rule to. */
  definition?: { name: string; schema: JsonObject };
  /** The definitions that were merged in. */
  sources: JsonObject[];
  place?: Place;
}

const ANNOTATION = /^(?:title|description|default|readOnly|examples|deprecated|\$\w+|x-.*)$/;

export class Resolver {
  constructor(
    private readonly targets: Targets,
    readonly notes: ImportNotes,
  ) {}

  flatten(value: JsonValue | undefined, depth = 0): Flat {
    const schema = objectOf(value) ?? new Map<string, JsonValue>();
    const place = this.notes.placeOf(schema);
    this.notes.step(place);
    if (depth > MOST_NESTING)
      throw this.notes.refuse(place, 'its $ref never leads to a definition.');

    const flat: Flat = { keywords: new Map(), isNullable: false, sources: [], place };
    const own = new Map(schema);
    const parts = [...listOf(own.get('allOf'))];
    own.delete('allOf');
    for (const keyword of ['anyOf', 'oneOf']) {
      const all = listOf(own.get(keyword));
      const options = all.filter((option) => !isNull(option));
      flat.isNullable ||= options.length < all.length;
      const isSingle = options.length === 1 && !objectOf(options[0])?.has('const');
      if (isSingle) parts.push(options[0]!);
      if (isSingle || options.length === 0) own.delete(keyword);
      else own.set(keyword, options);
    }
    const definition = this.follow(schema);
    if (definition) {
      own.delete('$ref');
      parts.unshift(definition.schema);
      flat.sources.push(definition.schema);
    }
    for (const part of parts) {
      const inner = this.flatten(part, depth + 1);
      merge(flat.keywords, inner.keywords);
      flat.isNullable ||= inner.isNullable;
      flat.sources.push(...inner.sources);
      flat.definition = definition ?? inner.definition;
    }
    if (parts.length > 1 || [...own.keys()].some((key) => !ANNOTATION.test(key)))
      delete flat.definition;
    merge(flat.keywords, own);
    flat.isNullable ||=
      typesOf(own).includes('null') ||
      listOf(own.get('enum')).includes(null) ||
      own.get('nullable') === true;
    return flat;
  }

  private follow(from: JsonObject): Flat['definition'] {
    const root = this.targets.get(from);
    if (!root) return undefined;
    const [address, fragment = ''] = stringOf(from.get('$ref'))!.split('#');
    if (fragment !== '' && !fragment.startsWith('/')) return undefined;
    const segments = segmentsOf(decoded(fragment));
    const schema = objectOf(
      segments.reduce<JsonValue | undefined>(
        (outer, key) => (Array.isArray(outer) ? outer[Number(key)] : objectOf(outer)?.get(key)),
        root,
      ),
    );
    return (
      schema && { name: segments.at(-1) ?? (address ? stemOf(basename(address)) : 'root'), schema }
    );
  }
}

export function typesOf(keywords: JsonObject): JsonValue[] {
  const type = keywords.get('type');
  return typeof type === 'string' ? [type] : listOf(type);
}

export function optionsOf(keywords: JsonObject): JsonValue[] {
  return listOf(keywords.get('anyOf') ?? keywords.get('oneOf'));
}

export function membersOf(keywords: JsonObject): JsonObject {
  return objectOf(keywords.get('properties')) ?? new Map<string, JsonValue>();
}

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function isNull(option: JsonValue): boolean {
  const schema = objectOf(option);
  return schema?.get('type') === 'null' || schema?.get('const') === null;
}

function merge(into: JsonObject, from: JsonObject): void {
  for (const [key, value] of from) {
    const known = into.get(key);
    if (key === 'required') into.set(key, [...listOf(known), ...listOf(value)]);
    else if (key === 'properties' && known instanceof Map && value instanceof Map) {
      const members = new Map(known);
      for (const [name, member] of value) {
        const earlier = members.get(name);
        members.set(name, earlier === undefined ? member : new Map([['allOf', [earlier, member]]]));
      }
      into.set(key, members);
    } else into.set(key, value);
  }
}
