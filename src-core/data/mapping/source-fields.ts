// The fields of a source, as expressions, filters and corrections name them.
import type { Diagnostic } from '../../model/diagnostic';
import type { Pointer } from '../../model/pointer';
import type { Property } from '../../model/project';
import type { ResolvedType } from '../../model/resolve';
import { closestWord, didYouMean } from '../../util/spelling';
import type { LayerSchema } from '../store';

/** Letter case counts only between fields that differ in nothing else. "geometry" is the shape. */
export function fieldNamed({ properties }: LayerSchema, name: string): Property | undefined {
  const exact = properties.find((field) => field.name === name);
  if (exact) return exact;
  const alike = properties.filter((field) => field.name.toLowerCase() === name.toLowerCase());
  if (alike.length === 1) return alike[0];
  return name === 'geometry' ? properties.find(({ type }) => type === 'geometry') : undefined;
}

export function unknownField(
  type: ResolvedType,
  schema: LayerSchema,
  name: string,
  purpose: string,
  path: Pointer,
): Diagnostic {
  const names = schema.properties.map((field) => field.name);
  const advice = didYouMean(closestWord(name, names)) || ` It has ${names.join(', ')}.`;
  const message = `The source of ${type.name} has no field "${name}" for ${purpose}.${advice}`;
  return { code: 'missing-field', severity: 'error', message, path };
}
