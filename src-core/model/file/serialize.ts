import type { Project, PropertyType } from '../project';
import { dereference, memberSchema, projectSchema, type SchemaNode } from './schema';

const WIDTH = 120;
const INDENT = '  ';
/** Lists of these have an item a line however short, so that adding one changes one line. */
const LINE_EACH = /\/(FeatureType|PropertyType|Property)$/;

interface Place {
  schema: SchemaNode | undefined;
  indent: string;
  /** The characters before the value on its line. */
  column: number;
  sharedTypes: PropertyType[] | undefined;
}

// Projects are immutable, so an edit prints only the objects that it replaced.
const printed = new WeakMap<object, Place & { text: string }>();

/** The text of the project file: keys in the schema's order, and defaults left out. */
export function serializeProject(project: Project): string {
  const sharedTypes = project.propertyTypes;
  return `${print(project, { schema: projectSchema, indent: '', column: WIDTH, sharedTypes })}\n`;
}

/** A quick look at one changed type. False does not mean that the texts are the same. */
export function surelyDiffer(one: Project, other: Project): boolean {
  const at = one.featureTypes.findIndex((type, index) => type !== other.featureTypes[index]);
  const textOf = (project: Project): string =>
    serializeProject({ ...project, featureTypes: project.featureTypes.slice(at, at + 1) });
  return textOf(one) !== textOf(other);
}

function print(value: unknown, place: Place): string {
  if (typeof value !== 'object' || value === null) return printScalar(value);
  const known = printed.get(value);
  if (known && isSamePlace(known, place)) return known.text;
  const text = Array.isArray(value)
    ? printList(value, place)
    : printObject(value as Record<string, unknown>, place);
  printed.set(value, { ...place, text });
  return text;
}

function isSamePlace(a: Place, b: Place): boolean {
  return (
    a.schema === b.schema &&
    a.indent === b.indent &&
    a.column === b.column &&
    a.sharedTypes === b.sharedTypes
  );
}

function printScalar(value: unknown): string {
  // Written in full, a huge float would be read back as an exact 64-bit integer.
  const isHuge = Number.isInteger(value) && !Number.isSafeInteger(value);
  return isHuge ? (value as number).toExponential() : (JSON.stringify(value) ?? 'null');
}

function printList(items: unknown[], place: Place): string {
  if (items.length === 0) return '[]';
  const schema = dereference(place.schema)?.items;
  const indent = place.indent + INDENT;
  const inner = { ...place, schema, indent, column: indent.length };
  const parts = items.map((item) => print(item, inner));
  const isShort = !LINE_EACH.test(schema?.$ref ?? '') && fitsOneLine(parts, place);
  return isShort ? `[${parts.join(', ')}]` : `[${onLines(parts, place)}]`;
}

function printObject(object: Record<string, unknown>, place: Place): string {
  const known = dereference(place.schema)?.properties ?? {};
  const keys = [
    ...Object.keys(known).filter((key) => Object.hasOwn(object, key)),
    ...Object.keys(object).filter((key) => !Object.hasOwn(known, key)),
  ];
  const indent = place.indent + INDENT;
  const parts = keys.flatMap((key) => {
    const value = object[key];
    const schema = memberSchema(place.schema, key);
    if (value === undefined) return [];
    if (value === schema?.default && !overridesSharedType(object, key, place)) return [];
    const label = `${JSON.stringify(key)}: `;
    return label + print(value, { ...place, schema, indent, column: indent.length + label.length });
  });
  if (parts.length === 0) return '{}';
  return fitsOneLine(parts, place) ? `{ ${parts.join(', ')} }` : `{${onLines(parts, place)}}`;
}

function overridesSharedType(object: Record<string, unknown>, key: string, place: Place): boolean {
  if (object.propertyType === undefined) return false;
  const shared = place.sharedTypes?.find((type) => type.name === object.propertyType);
  return !shared || (shared[key as keyof PropertyType] ?? object[key]) !== object[key];
}

function fitsOneLine(parts: string[], place: Place): boolean {
  const width = parts.reduce((sum, part) => sum + part.length + 2, place.column + 2);
  return width <= WIDTH && !parts.some((part) => part.includes('\n'));
}

function onLines(parts: string[], { indent }: Place): string {
  // Not `join`, which would copy the text of every type at each edit.
  const lines = parts.map((part) => `\n${indent}${INDENT}${part}`);
  return `${lines.reduce((text, line) => `${text},${line}`)}\n${indent}`;
}
