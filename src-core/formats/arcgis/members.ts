// Members of JSON that nobody has checked. One of another kind than expected counts as absent.
import type { Scalar } from '../../model/project';
import { isJsonObject, JsonNumber, type Json, type JsonObject } from '../geojson/read/json';

export function memberOf(owner: Json | undefined, ...path: string[]): Json | undefined {
  return path.reduce(
    (at, key) => (isJsonObject(at) ? (at.get(key) ?? undefined) : undefined),
    owner,
  );
}

export function numberOf(value: Json | undefined): number | undefined {
  if (value instanceof JsonNumber) return Number(value.text);
  return typeof value === 'number' ? value : undefined;
}

export function numberIn(owner: Json | undefined, ...path: string[]): number | undefined {
  return numberOf(memberOf(owner, ...path));
}

/** Empty text counts as absent. */
export function textIn(owner: Json | undefined, ...path: string[]): string | undefined {
  const value = memberOf(owner, ...path);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** A number with a fraction or many digits is given as it was written. */
export function scalarOf(value: Json | undefined): Scalar | undefined {
  if (value instanceof JsonNumber) return value.text;
  return typeof value === 'object' ? undefined : value;
}

export function listIn(owner: Json | undefined, ...path: string[]): Json[] {
  const value = memberOf(owner, ...path);
  return Array.isArray(value) ? value : [];
}

export function objectsIn(owner: Json | undefined, ...path: string[]): JsonObject[] {
  return listIn(owner, ...path).filter(isJsonObject);
}

export function entriesIn(owner: Json | undefined, ...path: string[]): [string, Json][] {
  const value = memberOf(owner, ...path);
  return isJsonObject(value) ? [...value] : [];
}
