import type { ErrorObject } from 'ajv';
import type { Diagnostic, Fix } from '../diagnostic';
import { validate } from '../generated/validate.js';
import { child, segmentsOf, valueAt, type Pointer } from '../pointer';
import { dereference, schemaAt, type SchemaNode } from './schema';
import { closestWord, didYouMean } from '../../util/spelling';

const TYPE_WORDS: Record<string, string> = {
  string: 'text in double quotes',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
};

/** Ajv's findings in plain words, one for each place. */
export function schemaDiagnostics(document: unknown): Diagnostic[] {
  const byPlace = new Map<string, Diagnostic>();
  for (const error of errorsIn(document)) {
    const place = `${error.instancePath} ${error.params.missingProperty} ${error.params.additionalProperty}`;
    if (!byPlace.has(place)) byPlace.set(place, describe(error, document));
  }
  return [...byPlace.values()];
}

/** Typing leaves the other feature types the same objects, which need not be checked again. */
const validTypes = new WeakSet<object>();
const SMALLEST_TYPE = { name: 'valid', properties: [] };

const validated = (document: unknown): ErrorObject[] =>
  validate(document) ? [] : (validate.errors ?? []);

function errorsIn(document: unknown): ErrorObject[] {
  const types = valueAt(document, '/featureTypes') as object[];
  if (!Array.isArray(types)) return validated(document);
  const featureTypes = types.map((type) => (validTypes.has(type) ? SMALLEST_TYPE : type));
  const errors = validated({ ...(document as object), featureTypes });
  const faulty = new Set(errors.map(({ instancePath }) => instancePath.split('/', 3).join('/')));
  types.forEach((type, index) => faulty.has(`/featureTypes/${index}`) || validTypes.add(type));
  return errors;
}

function describe(error: ErrorObject, document: unknown): Diagnostic {
  const path = error.instancePath;
  const segments = segmentsOf(path);
  const schema = schemaAt(segments) ?? {};
  if (error.keyword === 'additionalProperties') {
    return unknownKey(document, path, String(error.params.additionalProperty), schema);
  }

  const subject = subjectOf(segments);
  if (error.keyword === 'required') {
    const message = `${subject} has no "${error.params.missingProperty}". Add it.`;
    return { code: 'missing-key', severity: 'error', message, path };
  }

  const value = valueAt(document, path);
  const meant = typeof value === 'string' ? closestWord(value, schema.enum ?? []) : undefined;
  const rule = error.keyword.match(/^min(Length|Items)$/)
    ? 'must not be empty'
    : `must be ${expectation(schema)}`;
  return {
    code: 'invalid-value',
    severity: 'error',
    message: `${subject} ${rule}.${didYouMean(meant)}`,
    path,
  };
}

function subjectOf(segments: string[]): string {
  const key = segments.at(-1);
  if (key === undefined) return 'The project';
  return /^\d+$/.test(key) ? `Item ${Number(key) + 1} of "${segments.at(-2)}"` : `"${key}"`;
}

function expectation(schema: SchemaNode): string {
  if (schema.anyOf) return schema.anyOf.map((one) => expectation(dereference(one)!)).join(', or ');
  if (schema.const !== undefined) return JSON.stringify(schema.const);
  if (schema.enum) return `one of ${schema.enum.join(', ')}`;
  if (schema.format === 'color') return 'a colour such as "#3366cc"';
  if (schema.items?.type === 'string') return 'a list in [ ] of texts in double quotes';
  const kinds = [schema.type ?? []].flat().map((type) => TYPE_WORDS[type] ?? type);
  const from = schema.minimum === undefined ? '' : ` from ${schema.minimum}`;
  const to = schema.maximum === undefined ? from && ' up' : ` to ${schema.maximum}`;
  return kinds.join(' or ') + from + to;
}

function unknownKey(
  document: unknown,
  parent: Pointer,
  key: string,
  schema: SchemaNode,
): Diagnostic {
  const path = child(parent, key);
  const owner = valueAt(document, parent) as object;
  const unused = Object.keys(schema.properties ?? {}).filter((name) => !Object.hasOwn(owner, name));
  const meant = closestWord(key, unused);
  const fixes: Fix[] = [{ label: `Remove "${key}"`, changes: [{ path }] }];
  if (meant) {
    const moved = { path: child(parent, meant), value: valueAt(document, path) };
    fixes.unshift({ label: `Change to "${meant}"`, changes: [{ path }, moved] });
  }
  return {
    code: 'unknown-key',
    severity: 'warning',
    message: `"${key}" is not a known key here. It is kept but has no effect.${didYouMean(meant)}`,
    path,
    fixes,
  };
}
