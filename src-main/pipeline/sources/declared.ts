// Lays a schema that came with the data, such as an XSD, over the fields that were found in it.
import type { AttributeType } from '../../../src-core/data/batch/column-builder';
import type { LayerSchema } from '../../../src-core/data/store';
import { widerType } from '../../../src-core/data/batch/widen';
import type { Diagnostic } from '../../../src-core/model/diagnostic';
import { InputError } from '../../../src-core/util/input-error';
import type { Project, Property } from '../../../src-core/model/project';
import { resolveTypes, type ResolvedProperty } from '../../../src-core/model/resolve';
import { isNumeric } from '../../../src-core/model/value-types';
import { VALUE_KEYS } from '../../../src-core/constraints/table';
import { warning } from '../row-warnings';
import { readDesignFile, recogniseDesign } from './design-file';

const NOTES = ['title', 'description', 'unit', 'nillable'] as const;
const RULES = [...VALUE_KEYS, 'default'] as const;

/** No design where there is no such file, or where it cannot be read. */
export async function declaredIn(
  path: string | undefined,
): Promise<{ design?: Project; diagnostics: Diagnostic[] }> {
  try {
    const found = path === undefined ? undefined : await recogniseDesign(path);
    const report = found && (await readDesignFile(found.reader, path!));
    return { design: report?.project, diagnostics: report?.diagnostics ?? [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `${error.message} The features are read without its rules.`;
    return { diagnostics: [warning('schema-unreadable', message)] };
  }
}

/**
 * Returns the names of the fields that the design describes. With `retype` the store converts its
 * values to whatever type the schema has; without it, only a type of number is widened.
 */
export function applyDeclared(
  schema: LayerSchema,
  design: Project,
  { retype }: { retype: boolean },
): string[] {
  const types = resolveTypes(design).filter(({ abstract }) => !abstract);
  const type =
    types.find(({ name }) => name === schema.name) ?? (types.length === 1 ? types[0] : undefined);
  if (!type) return [];
  if (type.title) schema.title ??= type.title;
  if (type.description) schema.description ??= type.description;

  const unclaimed = new Set(schema.properties);
  const ordered: Property[] = [];
  const absent: string[] = [];
  for (const declared of type.properties) {
    const property =
      [...unclaimed].find(({ name }) => name === declared.name) ??
      [...unclaimed].find((one) => declared === type.geometry && one.type === 'geometry');
    if (!property) {
      absent.push(`"${declared.name}"`);
      continue;
    }
    unclaimed.delete(property);
    ordered.push(property);
    describe(property, declared, retype);
  }
  if (absent.length > 0) {
    const message =
      `${schema.name}: its schema also declares ${absent.join(', ')}, which the rows lack or hold in ` +
      'nested parts. Import the schema by itself to get those.';
    schema.diagnostics.push(warning('not-represented', message));
  }
  // What identifies a feature is no part of its schema, and comes first.
  const ids = [...unclaimed].filter(({ name }) => ['gml_id', 'fid', 'id'].includes(name));
  schema.properties = [...new Set([...ids, ...ordered, ...unclaimed])];
  return ordered.map(({ name }) => name);
}

function describe(property: Property, declared: ResolvedProperty, retype: boolean): void {
  const copy = (keys: readonly (keyof ResolvedProperty & keyof Property)[]): void => {
    for (const key of keys)
      if (declared[key] !== undefined) Object.assign(property, { [key]: declared[key] });
  };
  copy(NOTES);
  if (declared.required && !declared.nillable) property.required = true;
  const isSingle = (type: Property['type']): boolean =>
    !['geometry', 'object', 'json'].includes(type!);
  if (declared.list || !isSingle(declared.type) || !isSingle(property.type)) return;
  copy(['unique']);
  if (retype) {
    property.type = declared.type;
    delete property.length;
  }
  const areNumbers = isNumeric(declared.type) && isNumeric(property.type ?? 'text');
  if (areNumbers)
    property.type = widerType(property.type as AttributeType, declared.type as AttributeType);
  if (property.type === declared.type) copy(RULES);
  else if (areNumbers) copy(['min', 'max']);
}
